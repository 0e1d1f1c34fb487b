//! Removes fields from a diagram, by "exists" or by summing over them.

use super::engine::{Engine, LEAF};
use super::field::bits_in_order;
use super::{Field, Node, Op, Store};

const EXISTS_TAG: u32 = 16;
const SUM_TAG: u32 = 32;

impl Engine {
    /// A chain with one node for each bit of the fields.
    fn cube(&mut self, fields: &[Field]) -> Node {
        if let Some(&cube) = self.cubes.get(fields) {
            return cube;
        }
        let bits = bits_in_order(fields);
        let cube =
            bits.iter().rfold(Node::ONE, |rest, bit| self.decide(bit.level, Node::ZERO, rest));
        self.cubes.insert(fields.into(), cube);
        cube
    }

    fn exists(&mut self, op: Op, left: Node, right: Node, mut cube: Node) -> Node {
        let (left, right) = op.order(left, right);
        if let Some(result @ (Node::ZERO | Node::ONE)) = op.shortcut(left, right) {
            return result;
        }
        let (first, second) = (self.get(left), self.get(right));
        let level = first.level.min(second.level);
        let mut next = self.get(cube);
        while next.level < level && level != LEAF {
            cube = next.high;
            next = self.get(cube);
        }
        if cube == Node::ONE || level == LEAF {
            return self.apply(op, left, right);
        }
        let key = [EXISTS_TAG | op as u32, left.id(), right.id(), cube.id()];
        if let Some(result) = self.recall(key) {
            return result;
        }
        let ((left_low, left_high), (right_low, right_high)) =
            (first.split(left, level), second.split(right, level));
        let removed = next.level == level;
        let rest = if removed { next.high } else { cube };
        let low = self.exists(op, left_low, right_low, rest);
        if removed && low == Node::ONE {
            return self.remember(key, low);
        }
        let high = self.exists(op, left_high, right_high, rest);
        let result =
            if removed { self.apply(Op::Or, low, high) } else { self.decide(level, low, high) };
        self.remember(key, result)
    }

    fn sum_of_product(&mut self, left: Node, right: Node, cube: Node) -> Node {
        let (left, right) = Op::Multiply.order(left, right);
        if left.is_empty() || cube == Node::ONE {
            return self.apply(Op::Multiply, left, right);
        }
        let key = [SUM_TAG, left.id(), right.id(), cube.id()];
        if let Some(result) = self.recall(key) {
            return result;
        }
        let (first, second, next) = (self.get(left), self.get(right), self.get(cube));
        let level = first.level.min(second.level).min(next.level);
        let ((left_low, left_high), (right_low, right_high)) =
            (first.split(left, level), second.split(right, level));
        let removed = next.level == level;
        let rest = if removed { next.high } else { cube };
        let low = self.sum_of_product(left_low, right_low, rest);
        let high = self.sum_of_product(left_high, right_high, rest);
        let result =
            if removed { self.apply(Op::Add, low, high) } else { self.decide(level, low, high) };
        self.remember(key, result)
    }
}

impl Store {
    /// Where `op`, which must give a set, holds for some value of `fields`.
    pub(crate) fn somewhere(&self, op: Op, left: Node, right: Node, fields: &[Field]) -> Node {
        let engine = &mut *self.engine.borrow_mut();
        let cube = engine.cube(fields);
        engine.exists(op, left, right, cube)
    }

    pub(crate) fn exists(&self, set: Node, fields: &[Field]) -> Node {
        self.join(set, Node::ONE, fields)
    }

    /// The intersection of two sets, with `fields` removed.
    pub(crate) fn join(&self, left: Node, right: Node, fields: &[Field]) -> Node {
        self.somewhere(Op::And, left, right, fields)
    }

    /// The sum, over all values of `fields`, of the product of two diagrams.
    pub(crate) fn sum_of_product(&self, left: Node, right: Node, fields: &[Field]) -> Node {
        let engine = &mut *self.engine.borrow_mut();
        let cube = engine.cube(fields);
        engine.sum_of_product(left, right, cube)
    }

    pub(crate) fn sum(&self, tokens: Node, fields: &[Field]) -> Node {
        self.sum_of_product(tokens, Node::ONE, fields)
    }
}
