//! Follows a relation one color at a time, where its diagrams are large but its colors few.

use rustc_hash::FxHashSet;

use super::{Field, Frozen, Node, Op, Scratch, Store, in_lane};
use crate::budget::LISTED_COLORS;

impl Store {
    /// The closure of `start` under `relation`, for a step each time that is followed.
    pub(super) fn listed_closure(
        &self,
        start: Node,
        relation: Node,
        fields: &[Field],
    ) -> Option<Node> {
        let (width, bits) = (fields.len(), fields.iter().map(|field| field.bits()).sum::<u32>());
        if width == 0 || bits > u128::BITS || self.count(start, fields) > LISTED_COLORS.into() {
            return None;
        }
        let (mut seen, mut colors, scratch) =
            (FxHashSet::default(), Vec::new(), &mut Scratch::default());
        let mut note = |color: &[u64], colors: &mut Vec<u64>| {
            let packed = fields
                .iter()
                .zip(color)
                .fold(0, |high: u128, (field, &it)| high << field.bits() | u128::from(it));
            if seen.insert(packed) {
                colors.extend_from_slice(color);
            }
        };
        Frozen::new(self, start, &[], fields)
            .for_each(&[], width, scratch, &mut |color, _| note(color, &mut colors));
        // What follows from any color at all is in `start` by now, and need not be met each time.
        let common = self.not(self.somewhere(Op::Without, self.domain(fields), relation, fields));
        let relation =
            self.without(relation, self.and(common, self.change_lane(start, fields, 0, 1)));
        let (next, mut from) =
            (Frozen::new(self, relation, fields, &in_lane(fields, 1)), Vec::new());
        let mut done = 0;
        while done < colors.len() {
            from.clear();
            from.extend_from_slice(&colors[done..][..width]);
            let whole = next.try_for_each(&from, width, scratch, &mut |color, _| {
                note(color, &mut colors);
                self.spend_step()
            });
            done += whole.then_some(width)?;
        }
        let mut rows: Vec<_> = colors.chunks(width).map(|color| (color, 1)).collect();
        Some(self.table(fields, &mut rows))
    }
}
