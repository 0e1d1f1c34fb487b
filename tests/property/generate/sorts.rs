//! Random color sets and subsets.

use net::{Interval, Site, Sort, SortId, SortKind, Span, Subset, SubsetId};

use super::Generator;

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
        for _ in 0..self.pick(&[0, 1, 1, 1, 2]) {
            let most = self.pick(&[2, 2, 3]);
            let factors = self.several(2..=most, Self::any_sort);
            if factors.iter().map(|&factor| self.size(factor)).product::<usize>() <= PRODUCT_COLORS
            {
                let product = self.add_sort(SortKind::Product(factors));
                self.sorts.extend([product; 2]);
            }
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
            SortKind::Range { first, last: first + size as i64 - 1 }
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
