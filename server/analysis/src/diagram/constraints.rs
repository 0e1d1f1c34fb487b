//! Builds the diagrams of ranges, comparisons and tables.

use net::Interval;
use rustc_hash::FxHashMap;

use super::engine::Engine;
use super::field::{Bit, bits_in_order};
use super::{Field, Node, Op, Stop, Store, in_lane};

impl Engine {
    /// Where the lowest `bits` bits of the field are within `first..=last`.
    fn within(&mut self, field: Field, bits: u32, first: i64, last: i64) -> Node {
        let largest = (1i64 << bits) - 1;
        if last < 0 || first > largest || first > last {
            return Node::ZERO;
        }
        if first <= 0 && last >= largest {
            return Node::ONE;
        }
        let half = 1i64 << (bits - 1);
        let (first, last) = (first.max(0), last.min(largest));
        let low = self.within(field, bits - 1, first, last);
        let high = self.within(field, bits - 1, first - half, last - half);
        self.decide(field.level(bits - 1), low, high)
    }

    /// Where the lowest `bits` bits of `left`, less those of `right`, are within `first..=last`.
    fn difference(
        &mut self,
        [left, right]: [Field; 2],
        bits: u32,
        [first, last]: [i64; 2],
        known: &mut FxHashMap<(u32, i64, i64), Node>,
    ) -> Node {
        let largest = (1i64 << bits) - 1;
        let (first, last) = (first.max(-largest), last.min(largest));
        if first > last {
            return Node::ZERO;
        }
        if first == -largest && last == largest {
            return Node::ONE;
        }
        if let Some(&node) = known.get(&(bits, first, last)) {
            return node;
        }
        let half = 1i64 << (bits - 1);
        let [behind, even, ahead] = [-half, 0, half].map(|lead| {
            self.difference([left, right], bits - 1, [first - lead, last - lead], known)
        });
        let low = self.branch(right.level(bits - 1), even, behind);
        let high = self.branch(right.level(bits - 1), ahead, even);
        let node = self.branch(left.level(bits - 1), low, high);
        known.insert((bits, first, last), node);
        node
    }

    fn table(&mut self, bits: &[Bit], rows: &mut [(&[u64], i64)]) -> Node {
        let Some((bit, below)) = bits.split_first().filter(|_| !rows.is_empty()) else {
            let total = rows.iter().try_fold(0i64, |total, row| total.checked_add(row.1));
            return match total {
                Some(total) => self.leaf(total),
                None => self.halt(Stop::Overflow),
            };
        };
        let mut zeros = 0;
        for index in 0..rows.len() {
            if bit.of(rows[index].0) == 0 {
                rows.swap(zeros, index);
                zeros += 1;
            }
        }
        let (low, high) = rows.split_at_mut(zeros);
        let (low, high) = (self.table(below, low), self.table(below, high));
        self.decide(bit.level, low, high)
    }
}

impl Store {
    /// Where the field is within `first..=last`, and within its size.
    pub(crate) fn within(&self, field: Field, first: i64, last: i64) -> Node {
        self.engine.borrow_mut().within(field, field.bits(), first, last.min(field.size as i64 - 1))
    }

    /// Where every field is within its size.
    pub(crate) fn domain(&self, fields: &[Field]) -> Node {
        self.all(fields.iter().map(|&field| self.within(field, 0, i64::MAX)))
    }

    pub(crate) fn in_box(&self, fields: &[Field], intervals: &[Interval]) -> Node {
        self.all(fields.iter().zip(intervals).map(|(&field, interval)| {
            self.within(field, interval.first as i64, interval.last as i64)
        }))
    }

    pub(crate) fn union_of(&self, fields: &[Field], boxes: &[Vec<Interval>]) -> Node {
        let is_point = |sides: &&Vec<Interval>| sides.iter().all(|side| side.first == side.last);
        let (points, wider): (Vec<_>, Vec<_>) = boxes.iter().partition(is_point);
        let points: Vec<Vec<u64>> =
            points.iter().map(|sides| sides.iter().map(|it| it.first).collect()).collect();
        let mut rows: Vec<_> = points.iter().map(|point| (point.as_slice(), 1)).collect();
        let points = self.support(self.table(fields, &mut rows));
        self.or(points, self.any(wider.iter().map(|sides| self.in_box(fields, sides))))
    }

    pub(crate) fn point(&self, fields: &[Field], values: &[u64]) -> Node {
        self.table(fields, &mut [(values, 1)])
    }

    /// The multiset with these counts at these points. Repeated points add up.
    pub(crate) fn table(&self, fields: &[Field], rows: &mut [(&[u64], i64)]) -> Node {
        self.engine.borrow_mut().table(&bits_in_order(fields), rows)
    }

    /// Where `left - right` is within `first..=last`. The fields have the same size.
    pub(crate) fn difference(&self, left: Field, right: Field, first: i64, last: i64) -> Node {
        let engine = &mut *self.engine.borrow_mut();
        if let Some(&node) = engine.differences.get(&(left, right, first, last)) {
            return node;
        }
        let known = &mut FxHashMap::default();
        let node = engine.difference([left, right], left.bits(), [first, last], known);
        if engine.stop.is_none() {
            engine.differences.insert((left, right, first, last), node);
        }
        node
    }

    /// Where lanes 0 and 1 are equal.
    pub(crate) fn identity(&self, fields: &[Field]) -> Node {
        self.all(fields.iter().map(|&field| self.difference(field, field.in_lane(1), 0, 0)))
    }

    /// Where lane 1 comes before lane 0, in a total order of its own.
    pub(crate) fn precedence(&self, fields: &[Field]) -> Node {
        let engine = &mut *self.engine.borrow_mut();
        bits_in_order(fields).iter().rfold(Node::ZERO, |tied, bit| {
            let low = engine.decide(bit.level + 1, tied, Node::ZERO);
            let high = engine.decide(bit.level + 1, Node::ONE, tied);
            engine.decide(bit.level, low, high)
        })
    }

    /// The class of one color under an equivalence.
    pub(crate) fn class_of(&self, equivalence: Node, fields: &[Field], color: &[u64]) -> Node {
        let other = in_lane(fields, 1);
        self.join(equivalence, self.point(&other, color), &other)
    }

    /// The first member of `set` in each class of an equivalence.
    pub(crate) fn representatives(&self, set: Node, equivalence: Node, fields: &[Field]) -> Node {
        let earlier = self.and(self.precedence(fields), self.change_lane(set, fields, 0, 1));
        self.without(set, self.somewhere(Op::And, equivalence, earlier, &in_lane(fields, 1)))
    }
}
