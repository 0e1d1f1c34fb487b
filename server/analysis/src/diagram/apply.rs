//! Pointwise operations on two diagrams.

use super::engine::{Engine, LEAF};
use super::{Node, Stop, Store};

/// `And`, `Or` and `Without` are for sets only. Comparisons give sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    And = 1,
    Or,
    Without,
    Differ,
    Less,
    Add,
    /// Subtraction that stops at zero.
    Monus,
    Multiply,
    /// The binary digit of the left value that the right one numbers.
    Digit,
    /// The lesser of two values, where zero stands for none.
    Lowest,
}

impl Op {
    #[inline]
    pub(super) fn order(self, left: Node, right: Node) -> (Node, Node) {
        let commutes = matches!(self, Op::And | Op::Or | Op::Differ | Op::Add | Op::Multiply);
        if commutes && left > right { (right, left) } else { (left, right) }
    }

    /// The result where it is plain without descending. Operands are in [`Op::order`].
    #[inline]
    pub(super) fn shortcut(self, left: Node, right: Node) -> Option<Node> {
        const ZERO: Node = Node::ZERO;
        const ONE: Node = Node::ONE;
        match (self, left, right) {
            (Op::And | Op::Multiply | Op::Without, ZERO, _) | (Op::Without, _, ONE) => Some(ZERO),
            (Op::And | Op::Multiply, ONE, _) | (Op::Or | Op::Add, ZERO, _) => Some(right),
            (Op::Or, ONE, _) => Some(ONE),
            (Op::Without, _, ZERO) => Some(left),
            _ if left != right => None,
            (Op::And | Op::Or, ..) => Some(left),
            (Op::Without | Op::Differ | Op::Less | Op::Monus, ..) => Some(ZERO),
            _ => None,
        }
    }

    fn on_values(self, left: i64, right: i64) -> Result<i64, Stop> {
        let value = match self {
            Op::And => Some(left & right),
            Op::Or => Some(left | right),
            Op::Without => Some(left & !right),
            Op::Differ => Some(i64::from(left != right)),
            Op::Less => Some(i64::from(left < right)),
            Op::Add => left.checked_add(right),
            Op::Monus => left.checked_sub(right).map(|difference| difference.max(0)),
            Op::Multiply => left.checked_mul(right),
            Op::Digit => Some(left >> right & 1),
            Op::Lowest if left == 0 || right == 0 => Some(left | right),
            Op::Lowest => Some(left.min(right)),
        };
        value.ok_or(Stop::Overflow)
    }
}

impl Engine {
    #[inline]
    pub(super) fn apply(&mut self, op: Op, left: Node, right: Node) -> Node {
        let (left, right) = op.order(left, right);
        op.shortcut(left, right).unwrap_or_else(|| self.descend(op, left, right))
    }

    fn descend(&mut self, op: Op, left: Node, right: Node) -> Node {
        let (first, second) = (self.get(left), self.get(right));
        let level = first.level.min(second.level);
        if level == LEAF {
            let values = [left, right].map(|leaf| self.value(leaf).unwrap_or_default());
            return match op.on_values(values[0], values[1]) {
                Ok(value) => self.leaf(value),
                Err(stop) => self.halt(stop),
            };
        }
        let key = [op as u32, left.id(), right.id(), 0];
        if let Some(result) = self.recall(key) {
            return result;
        }
        let ((left_low, left_high), (right_low, right_high)) =
            (first.split(left, level), second.split(right, level));
        let low = self.apply(op, left_low, right_low);
        let high = self.apply(op, left_high, right_high);
        let result = self.decide(level, low, high);
        self.remember(key, result)
    }
}

impl Store {
    pub(crate) fn apply(&self, op: Op, left: Node, right: Node) -> Node {
        self.engine.borrow_mut().apply(op, left, right)
    }

    pub(crate) fn and(&self, left: Node, right: Node) -> Node {
        self.apply(Op::And, left, right)
    }

    pub(crate) fn or(&self, left: Node, right: Node) -> Node {
        self.apply(Op::Or, left, right)
    }

    pub(crate) fn without(&self, set: Node, removed: Node) -> Node {
        self.apply(Op::Without, set, removed)
    }

    pub(crate) fn not(&self, set: Node) -> Node {
        self.without(Node::ONE, set)
    }

    pub(crate) fn times(&self, left: Node, right: Node) -> Node {
        self.apply(Op::Multiply, left, right)
    }

    /// Where a diagram is above zero.
    pub(crate) fn support(&self, tokens: Node) -> Node {
        self.apply(Op::Less, Node::ZERO, tokens)
    }

    /// Where a diagram has this value.
    pub(crate) fn where_equal(&self, diagram: Node, value: i64) -> Node {
        self.not(self.apply(Op::Differ, diagram, self.constant(value)))
    }

    pub(crate) fn all(&self, sets: impl IntoIterator<Item = Node>) -> Node {
        self.combine(Op::And, sets).unwrap_or(Node::ONE)
    }

    pub(crate) fn any(&self, sets: impl IntoIterator<Item = Node>) -> Node {
        self.combine(Op::Or, sets).unwrap_or(Node::ZERO)
    }

    pub(crate) fn total(&self, terms: impl IntoIterator<Item = Node>) -> Node {
        self.combine(Op::Add, terms).unwrap_or(Node::ZERO)
    }

    /// Combines in a balanced tree, so that a long list does not cost its square.
    fn combine(&self, op: Op, operands: impl IntoIterator<Item = Node>) -> Option<Node> {
        let mut pending = smallvec::SmallVec::<[Node; 8]>::new();
        for (index, mut operand) in operands.into_iter().enumerate() {
            for _ in 0..index.trailing_ones() {
                operand = self.apply(op, pending.pop()?, operand);
            }
            pending.push(operand);
        }
        pending.into_iter().rev().reduce(|right, left| self.apply(op, left, right))
    }
}
