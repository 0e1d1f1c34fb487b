//! Decision diagrams over the bits of ordinals, with integers at the leaves.
//!
//! A diagram whose leaves are 0 and 1 is a set or a relation; any other is a multiset. Diagrams
//! are hash-consed, so equal functions are equal [`Node`]s. Ordinals that are compared have their
//! bits interleaved, which gives `x < K`, `x != y` and `y == x + 1` a size that is linear in the
//! number of bits.
//!
//! An operation never fails by itself. When a budget runs out the store *halts*: every operation
//! returns nonsense at once, and the enclosing [`Store::attempt`] discards the result. So a
//! closure given to `attempt` must not keep anything but its return value.

mod apply;
mod closure;
mod constraints;
mod engine;
mod field;
mod frozen;
mod inspect;
mod listing;
mod quantify;
mod rename;
mod word;

use std::cell::RefCell;

pub(crate) use apply::Op;
use engine::Engine;
pub(crate) use engine::{Node, Stop};
pub(crate) use field::{Field, Fields, SMALL, both, in_lane};
pub(crate) use frozen::{Frozen, Layers, Scratch};
pub(crate) use word::Word;

use crate::Cancellation;
use crate::budget::MOST_MEMORY;

#[derive(Clone)]
pub(crate) struct Store {
    engine: RefCell<Engine>,
}

impl Store {
    pub(crate) fn new(cancellation: &Cancellation, ample_steps: u64) -> Store {
        Store { engine: RefCell::new(Engine::new(cancellation.clone(), ample_steps)) }
    }

    /// A copy that never halts for memory, for work whose result is as large as the work.
    pub(crate) fn unbounded_copy(&self) -> Store {
        let copy = self.clone();
        copy.engine.borrow_mut().node_limit = usize::MAX;
        copy
    }

    pub(crate) fn obey(&self, cancellation: &Cancellation) {
        self.engine.borrow_mut().cancellation = cancellation.clone();
    }

    /// Cancels whatever goes on after so many steps in all, times the effort.
    pub(crate) fn give_up_after(&self, steps: u64) {
        let last_step = self.scaled(steps);
        self.engine.borrow_mut().last_step = last_step;
    }

    pub(crate) fn cancellation(&self) -> Cancellation {
        self.engine.borrow().cancellation.clone()
    }

    pub(crate) fn multiply_budgets(&self, effort: u32) {
        let engine = &mut *self.engine.borrow_mut();
        engine.effort = effort.max(1).into();
        engine.node_limit *= effort.clamp(1, MOST_MEMORY) as usize;
    }

    /// Runs `work` for at most `steps` steps, times the effort.
    pub(crate) fn attempt<T>(&self, steps: u64, work: impl FnOnce() -> T) -> Result<T, Stop> {
        self.within_steps(self.scaled(steps), work)
    }

    fn within_steps<T>(&self, steps: u64, work: impl FnOnce() -> T) -> Result<T, Stop> {
        let outer = self.engine.borrow_mut().begin_attempt(steps)?;
        let value = work();
        self.engine.borrow_mut().end_attempt(outer).map(|()| value)
    }

    /// An attempt at work that has a sound fallback.
    pub(crate) fn optional<T>(&self, steps: u64, work: impl FnOnce() -> T) -> Option<T> {
        self.within_steps(self.allowance(steps), work).ok()
    }

    pub(crate) fn scaled(&self, steps: u64) -> u64 {
        steps.saturating_mul(self.engine.borrow().effort)
    }

    /// What is left of a budget. It shrinks once much was spent, so that a net full of hard parts
    /// still ends promptly.
    pub(crate) fn allowance(&self, steps: u64) -> u64 {
        self.scaled(steps) / if self.is_strained() { 50 } else { 1 }
    }

    pub(crate) fn is_strained(&self) -> bool {
        self.engine.borrow().is_strained()
    }

    /// Counts steps of other work, and tells whether to go on.
    pub(crate) fn spend(&self, steps: u64) -> bool {
        let engine = &mut *self.engine.borrow_mut();
        engine.steps += steps.saturating_sub(1);
        !engine.is_out_of_steps()
    }

    /// Ends the enclosing attempt.
    pub(crate) fn halt(&self, stop: Stop) -> Node {
        self.engine.borrow_mut().halt(stop)
    }

    /// The diagram that `build` gave the first time for this name.
    pub(crate) fn remembered(&self, name: u32, build: impl FnOnce() -> Node) -> Node {
        if let Some(&known) = self.engine.borrow().named.get(&name) {
            return known;
        }
        let built = build();
        if self.halted().is_none() {
            self.engine.borrow_mut().named.insert(name, built);
        }
        built
    }

    pub(crate) fn halted(&self) -> Option<Stop> {
        self.engine.borrow().stop
    }

    pub(crate) fn steps(&self) -> u64 {
        self.engine.borrow().steps
    }

    pub(crate) fn node_count(&self) -> usize {
        self.engine.borrow().node_count()
    }

    pub(crate) fn constant(&self, value: i64) -> Node {
        self.engine.borrow_mut().leaf(value)
    }
}

#[cfg(test)]
mod tests;
