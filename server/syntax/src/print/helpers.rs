//! Functions for what a net can say and `.cpnet` has no form for.

use net::{SortId, SortKind};

use super::{Printer, Told};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Helper {
    /// The position of a color in a set that is no range.
    Index(SortId),
    /// The color at a position.
    At(SortId),
    /// One component of a tuple.
    Factor(SortId, usize),
}

impl Printer<'_> {
    /// Writes its name, and sees to it that it is declared.
    pub(super) fn helper(&mut self, helper: Helper) {
        let (sort, suffix) = match helper {
            Helper::Index(sort) => (sort, "index".to_owned()),
            Helper::At(sort) => (sort, "at".to_owned()),
            Helper::Factor(sort, index) => (sort, format!("part{}", index + 1)),
        };
        if !self.helpers.contains(&helper) {
            self.helpers.push(helper);
        }
        self.write(&self.names.helper(self.net, sort, &suffix));
    }

    pub(super) fn helper_declaration(&mut self, helper: Helper) {
        self.write("fun ");
        self.helper(helper);
        match helper {
            Helper::Index(sort) => {
                let sort = self.text(|printer| printer.sort(sort));
                self.write(&format!("(c: {sort}) = count({{ d for d: {sort} if d < c }})"));
            }
            Helper::At(sort) => {
                let last = self.net.scalar_size(sort).unwrap_or(1) - 1;
                self.write(&format!("({}: int 0..{last}) = ", self.names.spare));
                self.told(Told::Not, |printer| printer.search(sort, 0, last));
            }
            Helper::Factor(sort, index) => {
                let factors = self.net.factors(sort).unwrap_or_default();
                let names: Vec<_> = (1..=factors.len()).map(|it| format!("c{it}")).collect();
                let typed = names.iter().zip(&factors).map(|(name, &factor)| {
                    format!("{name}: {}", self.text(|printer| printer.sort(factor)))
                });
                let binder = typed.collect::<Vec<_>>().join(", ");
                let binder = format!("for {binder} if ({}) == whole", names.join(", "));
                let body = self.rebuilt(factors[index], &names[index], &binder);
                let sort = self.text(|printer| printer.sort(sort));
                self.write(&format!("(whole: {sort}) = {body}"));
            }
        }
    }

    /// Halves the positions, so that a long enumeration does not nest deep.
    fn search(&mut self, sort: SortId, first: u64, last: u64) {
        if first == last {
            return self.constant(sort, first);
        }
        let middle = first.midpoint(last);
        self.write(&format!("if {} <= {middle} then ", self.names.spare));
        self.parenthesized(first < middle, |printer| printer.search(sort, first, middle));
        self.line.breakable_space();
        self.write("else ");
        self.search(sort, middle + 1, last);
    }

    /// The color that `term` is for the only value of `binder`. Only a count leads out of a
    /// comprehension, so each scalar in it is read as one.
    fn rebuilt(&mut self, sort: SortId, term: &str, binder: &str) -> String {
        let (net, sort) = (self.net, self.net.base(sort));
        let read = |number: &str| format!("count({{ ({number})'dot.all {binder} }})");
        let name = self.text(|printer| printer.sort(sort));
        let factors = net.factors(sort).unwrap_or_default().into_iter().enumerate();
        match (&net[sort].kind, self.names.first_number(net, sort)) {
            (_, Some(first)) => {
                format!("{name}({} + {first})", read(&format!("int({term}) - {first}")))
            }
            (SortKind::Product(_), _) => {
                let parts = factors.map(|(index, factor)| {
                    let part = self.text(|printer| printer.helper(Helper::Factor(sort, index)));
                    self.rebuilt(factor, &format!("{part}({term})"), binder)
                });
                format!("({})", parts.collect::<Vec<_>>().join(", "))
            }
            (SortKind::Record(_), _) => {
                let fields = factors.map(|(index, factor)| {
                    let field = self.text(|printer| printer.field_name(sort, index));
                    format!("{field}: {}", self.rebuilt(factor, &format!("{term}.{field}"), binder))
                });
                format!("{name}({})", fields.collect::<Vec<_>>().join(", "))
            }
            (&SortKind::List { item, .. }, _) => {
                let length = read(&format!("len({term})"));
                let slots = (0..net.capacity(sort)).map(|index| {
                    let item = self.rebuilt(item, &item_at(term, index), binder);
                    format!("(if {length} > {index} then [{item}] else [])")
                });
                format!("{name}({})", slots.collect::<Vec<_>>().join(" ++ "))
            }
            _ => {
                let [index, at] = [Helper::Index(sort), Helper::At(sort)]
                    .map(|it| self.text(|printer| printer.helper(it)));
                format!("{at}({})", read(&format!("{index}({term})")))
            }
        }
    }
}

pub(super) fn item_at(list: &str, index: usize) -> String {
    format!("head({}{list}{})", "tail(".repeat(index), ")".repeat(index))
}
