//! Moves a diagram from some fields to others.

use super::engine::{Engine, LEAF};
use super::field::BIT_MASK;
use super::{Field, Fields, Node, Store, both, in_lane};

const BRANCH_TAG: u32 = 48;
const RENAME_TAG: u32 = 49;

impl Engine {
    /// Like `decide`, for a level that may lie anywhere in the branches.
    pub(super) fn branch(&mut self, level: u32, low: Node, high: Node) -> Node {
        let (first, second) = (self.get(low), self.get(high));
        let top = first.level.min(second.level);
        if level <= top || low == high {
            let (low, high) = (first.split(low, level).0, second.split(high, level).1);
            return if level <= top { self.decide(level, low, high) } else { low };
        }
        let key = [BRANCH_TAG, low.id(), high.id(), level];
        if let Some(result) = self.recall(key) {
            return result;
        }
        let ((low_0, low_1), (high_0, high_1)) = (first.split(low, top), second.split(high, top));
        let when_0 = self.branch(level, low_0, high_0);
        let when_1 = self.branch(level, low_1, high_1);
        let result = self.decide(top, when_0, when_1);
        self.remember(key, result)
    }

    fn rename(&mut self, node: Node, renaming: u32, from: &[Field], to: &[Field]) -> Node {
        let decision = self.get(node);
        if decision.level == LEAF {
            return node;
        }
        let key = [RENAME_TAG, node.id(), renaming, 0];
        if let Some(result) = self.recall(key) {
            return result;
        }
        let low = self.rename(decision.low, renaming, from, to);
        let high = self.rename(decision.high, renaming, from, to);
        let base = decision.level & !BIT_MASK;
        let moved = from.iter().position(|field| field.base == base);
        let level = moved.map_or(base, |index| to[index].base) | decision.level & BIT_MASK;
        let result = self.branch(level, low, high);
        self.remember(key, result)
    }
}

impl Store {
    /// Replaces each field of `from` by the one of `to` with the same index, all at once.
    pub(crate) fn rename(&self, node: Node, from: &[Field], to: &[Field]) -> Node {
        let engine = &mut *self.engine.borrow_mut();
        if from == to || engine.get(node).level == LEAF {
            return node;
        }
        let fresh = engine.renamings.len() as u32;
        let renaming = *engine.renamings.entry(both(from, to)).or_insert(fresh);
        engine.rename(node, renaming, from, to)
    }

    pub(crate) fn change_lane(&self, node: Node, fields: &[Field], from: u32, to: u32) -> Node {
        self.rename(node, &in_lane(fields, from), &in_lane(fields, to))
    }

    /// Renames lanes 0 and 1 alike.
    pub(crate) fn rename_relation(&self, relation: Node, from: &[Field], to: &[Field]) -> Node {
        self.rename(relation, &pairs(from), &pairs(to))
    }

    /// Exchanges lanes 0 and 1.
    pub(crate) fn converse(&self, relation: Node, fields: &[Field]) -> Node {
        self.rename(relation, &pairs(fields), &both(&in_lane(fields, 1), fields))
    }

    /// Follows `first`, then `second`. Each leads from lane 0 to lane 1, and they meet in `middle`.
    pub(crate) fn compose(&self, first: Node, second: Node, middle: &[Field]) -> Node {
        let first = self.change_lane(first, middle, 1, 2);
        self.join(first, self.change_lane(second, middle, 0, 2), &in_lane(middle, 2))
    }
}

fn pairs(fields: &[Field]) -> Fields {
    both(fields, &in_lane(fields, 1))
}
