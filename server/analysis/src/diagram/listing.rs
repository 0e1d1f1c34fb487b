//! Follows a relation one color at a time, where its diagrams are large but its colors few.
//!
//! To find all successors of a color takes a search, but to check one takes a single path. So the
//! *moves* that searches have shown, such as `(+1, 0, -1)`, are tried on other colors, and what
//! they miss is caught by an image of all that was listed.

use rustc_hash::FxHashSet;

use super::{Field, Frozen, Node, Op, Scratch, Store, both, in_lane};
use crate::budget::LISTED_COLORS;

const MOST_MOVES: usize = 12;
/// The colors that are searched from after a search has shown something new.
const SEARCHES: usize = 64;

struct Listing<'a> {
    store: &'a Store,
    fields: &'a [Field],
    /// The relation, for searching and for checking.
    successors: Frozen,
    pairs: Frozen,
    scratch: Scratch,
    seen: FxHashSet<u128>,
    /// One after the other.
    colors: Vec<u64>,
    moves: Vec<Vec<u64>>,
}

impl Store {
    /// The closure of `set` under `relation`, for a step each time that is followed.
    pub(super) fn listed_closure(
        &self,
        mut set: Node,
        relation: Node,
        fields: &[Field],
    ) -> Option<Node> {
        let (targets, bits) =
            (in_lane(fields, 1), fields.iter().map(|field| field.bits()).sum::<u32>());
        if fields.is_empty() || bits > u128::BITS || self.count(set, fields) > LISTED_COLORS.into()
        {
            return None;
        }
        // What follows from any color at all is in the set by now, and need not be met each time.
        let common = self.not(self.somewhere(Op::Without, self.domain(fields), relation, fields));
        let relation =
            self.without(relation, self.and(common, self.change_lane(set, fields, 0, 1)));
        let mut listing = Listing {
            store: self,
            fields,
            successors: Frozen::new(self, relation, fields, &targets),
            pairs: Frozen::new(self, relation, &both(fields, &targets), &[]),
            scratch: Scratch::default(),
            seen: FxHashSet::default(),
            colors: Vec::new(),
            moves: Vec::new(),
        };
        let mut new = set;
        while !new.is_empty() {
            set = self.or(set, listing.spread(new)?);
            new =
                self.without(self.change_lane(self.join(set, relation, fields), fields, 1, 0), set);
        }
        Some(set)
    }
}

impl Listing<'_> {
    fn key(&self, color: &[u64]) -> u128 {
        self.fields
            .iter()
            .zip(color)
            .fold(0, |high, (field, &it)| high << field.bits() | u128::from(it))
    }

    /// Tells whether the color is new.
    fn add(&mut self, color: &[u64]) -> bool {
        let is_new = self.seen.insert(self.key(color));
        if is_new {
            self.colors.extend_from_slice(color);
        }
        is_new
    }

    /// The points of a diagram, one after the other, unless the steps run out.
    fn points(
        store: &Store,
        set: &Frozen,
        given: &[u64],
        width: usize,
        scratch: &mut Scratch,
    ) -> Option<Vec<u64>> {
        let mut points = Vec::new();
        let whole = set.try_for_each(given, width, scratch, &mut |point, _| {
            points.extend_from_slice(point);
            store.spend(1)
        });
        whole.then_some(points)
    }

    /// The `start` colors, and most of those that follow from them.
    fn spread(&mut self, start: Node) -> Option<Node> {
        let (store, fields, width) = (self.store, self.fields, self.fields.len());
        self.colors.clear();
        let start = Self::points(
            store,
            &Frozen::new(store, start, &[], fields),
            &[],
            width,
            &mut self.scratch,
        )?;
        start.chunks(width).for_each(|color| _ = self.add(color));
        let (mut pair, mut done, mut searches) = (vec![0; 2 * width], 0, SEARCHES);
        while done < self.colors.len() {
            pair[..width].copy_from_slice(&self.colors[done..][..width]);
            self.try_moves(&mut pair);
            if searches > 0 || (done / width).is_multiple_of(SEARCHES) {
                searches = if self.search(&pair[..width])? {
                    SEARCHES
                } else {
                    searches.saturating_sub(1)
                };
            }
            done += store.spend(1).then_some(width)?;
        }
        let mut rows: Vec<_> = self.colors.chunks(width).map(|color| (color, 1)).collect();
        Some(store.table(fields, &mut rows))
    }

    /// `pair` has a color, and room for another.
    fn try_moves(&mut self, pair: &mut [u64]) {
        let width = self.fields.len();
        for index in 0..self.moves.len() {
            for (at, field) in self.fields.iter().enumerate() {
                let moved = pair[at] + self.moves[index][at];
                pair[width + at] = if moved >= field.size { moved - field.size } else { moved };
            }
            if !self.seen.contains(&self.key(&pair[width..])) && self.pairs.value(pair) != 0 {
                self.add(&pair[width..]);
            }
        }
    }

    /// Adds every successor of a color, and tells whether one was new.
    fn search(&mut self, color: &[u64]) -> Option<bool> {
        let (width, before) = (color.len(), self.colors.len());
        for next in Self::points(self.store, &self.successors, color, width, &mut self.scratch)?
            .chunks(width)
        {
            if self.add(next) && self.moves.len() < MOST_MOVES {
                let moved = |at: usize| {
                    (next[at] + self.fields[at].size - color[at]) % self.fields[at].size
                };
                self.moves.push((0..width).map(moved).collect());
            }
        }
        Some(self.colors.len() > before)
    }
}
