//! The declaration of a subset.

use std::slice::Iter;

use net::{Interval, Multiset, SortId, SortKind, SubsetId};

use super::Printer;
use super::multisets::simplified;
use crate::quote;

enum Member<'a> {
    Box(&'a [Interval]),
    Rule(&'a Multiset),
}

impl Printer<'_> {
    pub(super) fn subset(&mut self, id: SubsetId) {
        let (subset, of) = (&self.net[id], self.net[id].of);
        self.write(&format!("subset {} of ", quote(self.names.subset(self.net, id))));
        self.sort(of);
        self.write(" = ");
        let rules = match subset.rule.as_ref().map(simplified) {
            Some(rule @ Multiset::For(..)) if subset.members.is_empty() => {
                return self.multiset(rule, Some(of));
            }
            Some(Multiset::Sum(terms)) => terms.iter().collect(),
            rule => Vec::from_iter(rule),
        };
        let boxes = merged(subset.members.clone());
        let members =
            boxes.iter().map(|it| Member::Box(it)).chain(rules.into_iter().map(Member::Rule));
        self.braced(members, |printer, member| match member {
            Member::Box(sides) => printer.member(of, &mut sides.iter()),
            Member::Rule(rule) => printer.component(rule, Some(of)),
        });
    }

    fn member(&mut self, sort: SortId, sides: &mut Iter<'_, Interval>) {
        let (net, each) = (self.net, &self.names.spare);
        let tests: Vec<String> = match &net[net.base(sort)].kind {
            SortKind::Product(factors) => {
                return self.tuple(factors, |printer, &factor| printer.member(factor, sides));
            }
            SortKind::Record(fields) => (fields.iter().enumerate())
                .map(|(index, field)| {
                    let name = self.text(|printer| printer.field_name(sort, index));
                    self.test(&format!("{each}.{name}"), field.sort, sides)
                })
                .collect(),
            _ => {
                let Some(&Interval { first, last }) = sides.next() else { return };
                self.constant(sort, first);
                if first != last {
                    self.write("..");
                    self.constant(sort, last);
                }
                return;
            }
        };
        self.write(&format!("{{ {each} for {each}: "));
        self.sort(sort);
        self.write(" if ");
        self.joined(tests, "and", |printer, test| printer.write(&test));
        self.write(" }");
    }

    fn test(&mut self, term: &str, sort: SortId, sides: &mut Iter<'_, Interval>) -> String {
        format!("{term} in {{ {} }}", self.text(|printer| printer.member(sort, sides)))
    }
}

/// Joins the boxes that differ only in their last sides, where those meet.
fn merged(mut boxes: Vec<Vec<Interval>>) -> Vec<Vec<Interval>> {
    boxes.sort_unstable();
    boxes.dedup_by(|next, kept| match (next.split_last(), kept.split_last_mut()) {
        (Some((next, head)), Some((kept, kept_head)))
            if head == kept_head && next.first <= kept.last + 1 =>
        {
            kept.last = kept.last.max(next.last);
            true
        }
        _ => false,
    });
    boxes
}
