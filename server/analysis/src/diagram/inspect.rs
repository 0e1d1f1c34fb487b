//! Reads diagrams: counts, members and ranges.

use std::ops::{Add, ControlFlow, Shl};

use net::Interval;
use rustc_hash::{FxHashMap, FxHashSet};

use super::engine::{Engine, LEAF};
use super::field::{Bit, bits_in_order};
use super::{Field, Node, Op, Store};
use crate::Count;

impl Engine {
    /// The members of `set` over the bits from `depth` on.
    fn count<T>(&self, set: Node, bits: &[Bit], depth: usize, known: &mut FxHashMap<Node, T>) -> T
    where
        T: Clone + From<u8> + Add<Output = T> + Shl<usize, Output = T>,
    {
        let decision = self.get(set);
        let skipped = bits[depth..].iter().take_while(|bit| bit.level < decision.level).count();
        let depth = depth + skipped;
        if decision.level == LEAF || depth == bits.len() {
            return T::from(u8::from(!set.is_empty())) << skipped;
        }
        if let Some(count) = known.get(&set) {
            return count.clone() << skipped;
        }
        let count = self.count(decision.low, bits, depth + 1, known)
            + self.count(decision.high, bits, depth + 1, known);
        known.insert(set, count.clone());
        count << skipped
    }

    /// The least value from `from` on, over the lowest `bits` bits of a field, that is in `set`
    /// or, without `is_member`, outside it. The set depends on no other field.
    fn next_value(
        &self,
        set: Node,
        field: Field,
        bits: u32,
        from: u64,
        is_member: bool,
    ) -> Option<u64> {
        let decision = self.get(set);
        if decision.level == LEAF || bits == 0 {
            return (set.is_empty() != is_member).then_some(from);
        }
        let half = 1 << (bits - 1);
        let (low, high) = decision.split(set, field.level(bits - 1));
        let below = |set, from| self.next_value(set, field, bits - 1, from, is_member);
        let in_low = if from < half { below(low, from) } else { None };
        in_low.or_else(|| Some(half + below(high, from.saturating_sub(half))?))
    }
}

impl Store {
    /// The members of a set that depends on no other fields.
    pub(crate) fn count(&self, set: Node, fields: &[Field]) -> Count {
        let [count] = self.count_each([set], fields);
        count
    }

    pub(crate) fn count_each<const N: usize>(
        &self,
        sets: [Node; N],
        fields: &[Field],
    ) -> [Count; N] {
        let (engine, bits) = (self.engine.borrow(), bits_in_order(fields));
        if bits.len() < 128 {
            let known = &mut FxHashMap::default();
            sets.map(|set| engine.count::<u128>(set, &bits, 0, known).into())
        } else {
            let known = &mut FxHashMap::default();
            sets.map(|set| engine.count(set, &bits, 0, known))
        }
    }

    pub(crate) fn largest_value(&self, diagram: Node) -> i64 {
        let engine = self.engine.borrow();
        let (mut largest, mut seen, mut pending) = (i64::MIN, FxHashSet::default(), vec![diagram]);
        while let Some(node) = pending.pop() {
            match engine.value(node) {
                Some(value) => largest = largest.max(value),
                None if seen.insert(node) => {
                    pending.extend([engine.get(node).low, engine.get(node).high]);
                }
                None => {}
            }
        }
        largest
    }

    /// Whether a diagram has so many nodes that its square would be costly.
    pub(crate) fn is_large(&self, diagram: Node) -> bool {
        const MANY: usize = 64;
        let (engine, mut seen, mut pending) =
            (self.engine.borrow(), FxHashSet::default(), vec![diagram]);
        while let Some(node) = pending.pop().filter(|_| seen.len() <= MANY) {
            if engine.value(node).is_none() && seen.insert(node) {
                pending.extend([engine.get(node).low, engine.get(node).high]);
            }
        }
        seen.len() > MANY
    }

    /// The different values of a diagram, unless there are more than `most`.
    pub(crate) fn values(&self, diagram: Node, most: usize) -> Option<Vec<i64>> {
        let engine = self.engine.borrow();
        let (mut values, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![diagram]);
        while let Some(node) = pending.pop().filter(|_| values.len() <= most) {
            match engine.value(node) {
                _ if !seen.insert(node) => {}
                Some(value) => values.push(value),
                None => pending.extend([engine.get(node).low, engine.get(node).high]),
            }
        }
        values.sort_unstable();
        (values.len() <= most).then_some(values)
    }

    pub(crate) fn contains(&self, set: Node, fields: &[Field], values: &[u64]) -> bool {
        let engine = self.engine.borrow();
        let leaf = bits_in_order(fields).iter().fold(set, |node, bit| {
            let (low, high) = engine.get(node).split(node, bit.level);
            [low, high][bit.of(values)]
        });
        !leaf.is_empty()
    }

    /// A member of a set that depends on no other fields; for one field, the least.
    pub(crate) fn first_member(&self, set: Node, fields: &[Field]) -> Option<Vec<u64>> {
        self.outermost_member(set, fields, 0)
    }

    pub(crate) fn last_member(&self, set: Node, fields: &[Field]) -> Option<Vec<u64>> {
        self.outermost_member(set, fields, 1)
    }

    fn outermost_member(&self, set: Node, fields: &[Field], preferred: usize) -> Option<Vec<u64>> {
        let engine = self.engine.borrow();
        let mut values = vec![0; fields.len()];
        bits_in_order(fields).iter().fold(set, |node, bit| {
            let children: [Node; 2] = engine.get(node).split(node, bit.level).into();
            let side = preferred ^ usize::from(children[preferred].is_empty());
            bit.set(&mut values, side);
            children[side]
        });
        (!set.is_empty()).then_some(values)
    }

    /// The set with all of `fields` but those that `keep` accepts, by index, removed.
    pub(crate) fn project(
        &self,
        set: Node,
        fields: &[Field],
        keep: impl Fn(usize) -> bool,
    ) -> Node {
        let others = fields.iter().enumerate().filter(|&(index, _)| !keep(index));
        self.exists(set, &others.map(|(_, &field)| field).collect::<super::Fields>())
    }

    /// The first `limit` of the disjoint boxes that make up a set, in lexicographic order.
    pub(crate) fn boxes(&self, set: Node, fields: &[Field], limit: usize) -> Vec<Vec<Interval>> {
        let mut boxes = Vec::new();
        let _ = self.visit_boxes(set, fields, &mut Vec::new(), &mut |found| {
            boxes.push(found.to_vec());
            if boxes.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        boxes
    }

    fn visit_boxes(
        &self,
        set: Node,
        fields: &[Field],
        prefix: &mut Vec<Interval>,
        visit: &mut dyn FnMut(&[Interval]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Some((&field, rest)) = fields.split_first() else {
            return if set.is_empty() { ControlFlow::Continue(()) } else { visit(prefix) };
        };
        let next = |values: Node, from: u64, is_member: bool| {
            let engine = self.engine.borrow();
            let search = || engine.next_value(values, field, field.bits(), from, is_member);
            (from < field.size).then(search)?.filter(|&value| value < field.size)
        };
        let present = self.exists(set, rest);
        let mut from = 0;
        while let Some(first) = next(present, from, true) {
            if self.halted().is_some() {
                return ControlFlow::Break(());
            }
            let (tail, end) = if rest.is_empty() {
                (Node::ONE, next(set, first + 1, false))
            } else {
                let tail = self.join(set, self.point(&[field], &[first]), &[field]);
                (tail, next(self.somewhere(Op::Differ, set, tail, rest), first + 1, true))
            };
            from = end.unwrap_or(field.size);
            prefix.push(Interval { first, last: from - 1 });
            self.visit_boxes(tail, rest, prefix, visit)?;
            prefix.pop();
        }
        ControlFlow::Continue(())
    }
}
