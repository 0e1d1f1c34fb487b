//! Random color sets and subsets.

use net::{Interval, Multiset, RecordField, Site, Sort, SortId, SortKind, Span, Subset, SubsetId};

use super::Generator;
use crate::interpret::Evaluator;

/// The most colors that a product may have.
const PRODUCT_COLORS: usize = 900;

impl Generator {
    pub(super) fn add_sorts(&mut self, is_large: bool) {
        let sizes: &[u64] = if is_large {
            &[10, 11, 12, 13, 17, 20, 24, 30, 33, 40]
        } else {
            &[1, 2, 3, 3, 4, 4, 5]
        };
        let size = self.pick(sizes);
        let main = self.scalar(size);
        self.sorts = vec![main; 3];
        if self.chance(0.4) {
            let size = if self.chance(0.5) { self.pick(sizes) } else { self.random.u64(2..=3) };
            let second = self.scalar(size);
            self.sorts.push(second);
        }
        for built_in in [SortId::DOT, SortId::BOOL] {
            if self.chance(0.2) {
                self.sorts.push(built_in);
            }
        }
        if self.chance(0.2) {
            let partition = self.partition(main);
            self.sorts.push(partition);
        }
        if self.is_modern {
            self.add_modern_sorts();
        }
        for _ in 0..self.pick(&[0, 1, 1, 1, 2]) {
            let most = self.pick(&[2, 2, 3]);
            let factors = self.several(2..=most, Self::any_sort);
            if factors.iter().map(|&factor| self.size(factor)).product::<usize>() <= PRODUCT_COLORS
            {
                let field = |(at, &sort)| RecordField {
                    name: format!("f{at}"),
                    span: Span::default(),
                    sort,
                };
                let kind = match self.is_modern && self.chance(0.4) {
                    true => SortKind::Record(factors.iter().enumerate().map(field).collect()),
                    false => SortKind::Product(factors),
                };
                let product = self.add_sort(kind);
                self.sorts.extend([product; 2]);
                self.add_subset_sort(product);
            }
        }
    }

    fn add_modern_sorts(&mut self) {
        self.add_subset_sort(self.sorts[0]);
        let (item, capacity) = (self.any_sort(), self.random.i64(1..=4));
        if self.size(item).pow(capacity as u32) * (capacity as usize + 1) <= PRODUCT_COLORS / 2 {
            let length = self.add_sort(SortKind::Int { first: 0, last: capacity });
            let list = self.add_sort(SortKind::List { item, length });
            self.sorts.extend([list; 2]);
        }
    }

    fn add_subset_sort(&mut self, of: SortId) {
        if self.is_modern && self.net.is_full(of) && self.chance(0.2) {
            let subset = self.subset(of);
            let sort = self.add_sort(SortKind::Subset(subset));
            self.net[sort].name = self.net[subset].name.clone();
            self.sorts.push(sort);
        }
    }

    fn add_sort(&mut self, kind: SortKind) -> SortId {
        let name = format!("S{}", self.net.sorts.len());
        self.net.add_sort(Sort { name, kind, site: Site::default() })
    }

    fn scalar(&mut self, size: u64) -> SortId {
        let kind = if self.chance(0.3) {
            let letter = char::from(b'a' + self.net.sorts.len() as u8);
            SortKind::Enum((0..size).map(|n| (format!("{letter}{n}"), Span::default())).collect())
        } else {
            let first = self.pick(&[0, 0, 1, 1, -2, 7]);
            let last = first + size as i64 - 1;
            if self.is_modern && self.chance(0.7) {
                SortKind::Int { first, last }
            } else {
                SortKind::Range { first, last }
            }
        };
        self.add_sort(kind)
    }

    /// Runs of colors dealt to the parts in turn.
    fn partition(&mut self, of: SortId) -> SortId {
        let size = self.size(of) as u64;
        let mut members = vec![Vec::new(); self.random.usize(2..=3)];
        let mut first = 0;
        for part in (0..members.len()).cycle() {
            let last = (first + self.random.u64(..size.div_ceil(2))).min(size - 1);
            members[part].push(vec![Interval { first, last }]);
            first = last + 1;
            if first == size {
                break;
            }
        }
        members.retain(|boxes| !boxes.is_empty());
        let parts = members.into_iter().map(|boxes| self.add_subset(of, boxes)).collect();
        self.add_sort(SortKind::Partition { of, parts })
    }

    pub(super) fn subset(&mut self, of: SortId) -> SubsetId {
        let of = self.net.base(of);
        if !self.net.is_full(of) || self.computes() {
            let outer = (
                self.variables.take(),
                std::mem::take(&mut self.bound),
                std::mem::take(&mut self.is_property),
            );
            let ruled = self.binding(1, |this| this.tokens(of, 0));
            let ruled = ruled.map(|(binder, body)| Multiset::For(binder.into(), body.into()));
            let has_colors = |rule: &Multiset| {
                Evaluator::new(&self.net).tokens_of(rule, of).is_some_and(|it| !it.is_empty())
            };
            let rule = ruled.filter(has_colors).unwrap_or_else(|| Multiset::One(self.constant(of)));
            (self.variables, self.bound, self.is_property) = outer;
            let subset = self.add_subset(of, Vec::new());
            self.net[subset].rule = Some(rule);
            return subset;
        }
        let components = self.net.components(of);
        let longest = if components.len() == 1 { u64::MAX } else { 4 };
        let members = self.several(1..=3, |this| {
            let side = |&component: &SortId| {
                let size = this.size(component) as u64;
                let first = this.random.u64(..size);
                Interval { first, last: first + this.random.u64(..(size - first).min(longest)) }
            };
            components.iter().map(side).collect()
        });
        self.add_subset(of, members)
    }

    fn add_subset(&mut self, of: SortId, members: Vec<Vec<Interval>>) -> SubsetId {
        let name = format!("U{}", self.net.subsets.len());
        self.net.add_subset(Subset { rule: None, name, of, members, site: Site::default() })
    }
}
