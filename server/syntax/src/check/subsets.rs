//! Subsets, and the partitions made of them.

use net::{Color, Interval, Item, SortId, SortKind, Subset, SubsetId};

use super::expr::{Expr, Form};
use super::partition::{self, Flaw};
use super::scope::Namespace;
use super::{Checked, Checker, Failed, collect_all};
use crate::tree::Element;
use crate::{Kind, codes};

impl<'a> Checker<'a> {
    pub(super) fn define_subset(&mut self, index: usize, node: Element<'a>) -> Checked<SubsetId> {
        let of = self.declared_sort(node);
        let list = node.child(Kind::Members).ok_or(Failed)?;
        let members = collect_all(list.expressions().map(|member| {
            let (member, mut intervals) = (self.resolve(member, 0), Vec::new());
            self.intervals(&member, of?, &mut intervals).map(|()| intervals)
        }));
        let (of, members) = (of?, self.whole(members)?);
        let definition = &self.scope.definitions[index];
        let subset = Subset {
            rule: None,
            name: definition.name.clone(),
            of,
            members,
            site: definition.site,
        };
        Ok(self.net.add_subset(subset))
    }

    /// Adds one interval for each scalar component of `sort`.
    fn intervals(
        &mut self,
        expr: &Expr<'a>,
        sort: SortId,
        found: &mut Vec<Interval>,
    ) -> Checked<()> {
        match &expr.form {
            Form::Tuple(parts) => {
                let factors = self.factors(expr.span, parts, sort)?;
                collect_all(
                    parts.iter().zip(factors).map(|(part, it)| self.intervals(part, it, found)),
                )?;
            }
            Form::All(all) if self.same_sort(*all, sort) => {
                let sizes =
                    self.net.components(sort).into_iter().filter_map(|it| self.net.scalar_size(it));
                found.extend(sizes.map(|size| Interval { first: 0, last: size - 1 }));
            }
            Form::Range(bounds) => {
                let [first, last] = bounds.each_ref().map(|it| self.constant_ordinal(it, sort));
                let (first, last) = (first?, last?);
                if first > last {
                    let message = format!("`{}` has no colors", self.excerpt(expr.span));
                    return Err(self.error(codes::INVALID_DECLARATION, expr.span, message));
                }
                found.push(Interval { first, last });
            }
            _ => {
                let ordinal = self.constant_ordinal(expr, sort)?;
                found.push(Interval { first: ordinal, last: ordinal });
            }
        }
        Ok(())
    }

    pub(super) fn constant_ordinal(&mut self, expr: &Expr<'a>, sort: SortId) -> Checked<u64> {
        match self.strict_color(expr, sort)? {
            Color::Constant { ordinal, .. } => Ok(ordinal),
            _ => Err(self.mismatch(expr.span, "expected a number or a named color")),
        }
    }

    pub(super) fn define_partition(&mut self, index: usize, list: Element<'a>) -> Checked<SortId> {
        let names: Vec<_> = list.children_of(Kind::SortName).map(|it| self.name(it)).collect();
        let parts = collect_all(names.iter().map(|name| match self.set(name)? {
            Item::Subset(subset) => Ok(subset),
            _ => Err(self.mismatch(name.span, "the parts of a partition are subsets")),
        }));
        let parts = self.whole(parts)?;
        let Some(of) = parts.first().map(|&part| self.net[part].of) else {
            return Err(self.error(
                codes::INVALID_DECLARATION,
                list.span,
                "a partition needs a part",
            ));
        };
        for (name, &part) in names.iter().zip(&parts) {
            let message = if !self.same_sort(self.net[part].of, of) {
                format!("is not a subset of `{}`, as the first part is", self.sort_name(of))
            } else if self.net[part].members.is_empty() {
                "has no colors".to_owned()
            } else {
                continue;
            };
            let message = format!("`{}` {message}", self.excerpt(name.span));
            return Err(self.error(codes::INVALID_DECLARATION, name.span, message));
        }
        if let Err(flaw) = partition::verify(&self.net, of, &parts) {
            let color = |ordinals: &[u64]| crate::shorten(&self.net.color_name(of, ordinals));
            let (code, span, message) = match flaw {
                Flaw::Gap(at) => (
                    codes::INVALID_DECLARATION,
                    list.span,
                    format!("no part holds `{}`", color(&at)),
                ),
                Flaw::Overlap(at, [first, second]) => {
                    let other = self.excerpt(names[first].span);
                    let message = format!("`{}` is already in the part `{other}`", color(&at));
                    (codes::INVALID_DECLARATION, names[second].span, message)
                }
                Flaw::TooIntricate => {
                    (codes::LIMIT, list.span, "these parts are too intricate to check".to_owned())
                }
            };
            return Err(self.error(code, span, message));
        }
        let sort = self.add_sort(index, SortKind::Partition { of, parts });
        for (ordinal, name) in names.into_iter().enumerate() {
            let part = self.scope.get(Namespace::Sets, &name.text).ok_or(Failed)?;
            self.scope.add_member(sort, name.text, ordinal as u64, part);
        }
        Ok(sort)
    }
}
