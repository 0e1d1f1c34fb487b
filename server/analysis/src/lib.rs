//! Symbolic color analysis. TEMPORARY: signatures only.
#![allow(unused_variables, dead_code, clippy::todo)]
use net::{Net, PlaceId, SortId, Span, TransitionId, VariableId};
use std::ops::Range;
use std::sync::Arc;

pub use num_bigint::BigUint as Count;

/// Which reductions run. `FULL` is the default; `--naive` is `NAIVE`; each `--no-X` flag clears one field of `FULL`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reductions {
    pub approximation: bool,
    pub folding: bool,
    pub quotient: bool,
}
impl Reductions {
    pub const FULL: Reductions = Reductions { approximation: true, folding: true, quotient: true };
    pub const NAIVE: Reductions =
        Reductions { approximation: false, folding: false, quotient: false };
}

/// Shared flag; clones see the same state.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<std::sync::atomic::AtomicBool>);
impl Cancellation {
    pub fn cancel(&self) {
        self.0.store(true, std::sync::atomic::Ordering::Relaxed)
    }
    pub fn is_cancelled(&self) -> bool {
        self.0.load(std::sync::atomic::Ordering::Relaxed)
    }
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error("cancelled")]
    Cancelled,
    /// Token overflow, division by zero, analysis memory: an error diagnostic with a span.
    #[error("{}", .0.message)]
    Refused(Box<net::Problem>),
}

/// A set of colors or bindings as a person reads it: `3..5`, `(1, 3..4)`, cut with a count when long. Plain text, no braces; empty for no members.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SetText {
    pub count: Count,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Size {
    pub places: Count,
    pub transitions: Count,
    pub exact: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlaceSize {
    pub colors: Count,
    pub reachable: Count,
    /** P/T places, a summation place aside */
    pub classes: Count,
    pub summed: bool,
    pub exact: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TransitionSize {
    pub bindings: Count,
    pub live: Count,
    pub unfolded: Count,
    pub exact: bool,
}

/// The four sizes of `size --format json`.
#[derive(Clone, Debug)]
pub struct Sizes {
    pub naive: Size,
    pub approximation: Size,
    pub quotient: Size,
    pub full: Size,
}

/// Why bindings are dead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Blocker {
    /// No binding passes the guard.
    Guard,
    /// `arcs[arc]` needs `colors`, which never reach its place.
    Missing { arc: usize, colors: SetText },
    /// `arcs[arc]` needs more tokens of `colors` than its place ever holds.
    TooFew { arc: usize, colors: SetText },
}

/// Why one output arc does not bring the colors that never reach its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Starvation {
    pub transition: TransitionId,
    pub arc: usize,
    /// The unreachable colors that this arc's inscription could denote. Arcs that could denote none are not listed.
    pub colors: SetText,
    /// `Guard`: the guard rejects every binding that would bring them.
    pub blocker: Blocker,
}

/// Two colors of a place that are in different classes, and what tells them apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Distinction {
    pub colors: [String; 2],
    pub transition: TransitionId,
    pub cause: Separator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Guard,
    /// This input arc names or matches the color, or needs it in its place.
    Input {
        arc: usize,
    },
    /// This output arc carries the color to a place where it matters.
    Output {
        arc: usize,
    },
}

/// A guard, or a largest part of it, that has one value for every binding of its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConstantGuard {
    pub span: Span,
    pub value: bool,
    pub whole: bool,
}

/// The result of one run. `Send + Sync`. Sizes are ready; the other questions are answered on demand, quickly.
pub struct Analysis {}

impl Analysis {
    /// Runs on its own large-stack thread if it needs one, so any thread may call it.
    pub fn new(
        net: Arc<Net>,
        reductions: Reductions,
        cancellation: &Cancellation,
    ) -> Result<Analysis, Error> {
        todo!()
    }
    pub fn net(&self) -> &Arc<Net> {
        todo!()
    }
    pub fn size(&self) -> Size {
        todo!()
    }
    /// Runs the other three configurations; `self` must be `Reductions::FULL`.
    pub fn sizes(&self, cancellation: &Cancellation) -> Result<Sizes, Error> {
        todo!()
    }
    /// `exact: false`: a budget ran out here, and the result is sound but not the least.
    pub fn place_size(&self, place: PlaceId) -> &PlaceSize {
        todo!()
    }
    pub fn transition_size(&self, transition: TransitionId) -> &TransitionSize {
        todo!()
    }

    pub fn reachable(&self, place: PlaceId) -> SetText {
        todo!()
    }
    pub fn unreachable(&self, place: PlaceId) -> SetText {
        todo!()
    }
    pub fn may_reach(&self, place: PlaceId, ordinals: &[u64]) -> bool {
        todo!()
    }
    /// The first `limit` classes, those with several colors first.
    pub fn classes(&self, place: PlaceId, limit: usize) -> Vec<SetText> {
        todo!()
    }
    pub fn distinctions(&self, place: PlaceId, limit: usize) -> Vec<Distinction> {
        todo!()
    }
    /// Empty when no arc could denote an unreachable color.
    pub fn starvation(&self, place: PlaceId) -> Vec<Starvation> {
        todo!()
    }
    /// No live binding changes the place's marking.
    pub fn never_changes(&self, place: PlaceId) -> bool {
        todo!()
    }

    /// Such as `x = 1..2, y = 3; x = 4, y = 1..4`.
    pub fn dead_bindings(&self, transition: TransitionId) -> SetText {
        todo!()
    }
    /// The ordinals of `Transition::variables()`, in order, products flattened.
    pub fn is_live(&self, transition: TransitionId, binding: &[u64]) -> bool {
        todo!()
    }
    /// Every cause of dead bindings, or `[Guard]`. An arc that blocks all bindings comes first.
    pub fn blockers(&self, transition: TransitionId) -> Vec<Blocker> {
        todo!()
    }
    /// Over the live bindings.
    pub fn variable_values(&self, transition: TransitionId, variable: VariableId) -> SetText {
        todo!()
    }
    /// How many values of each variable the unfolded transitions tell apart, largest first.
    pub fn variable_spread(&self, transition: TransitionId) -> Vec<(VariableId, Count)> {
        todo!()
    }
    pub fn arc_colors(&self, transition: TransitionId, arc: usize) -> SetText {
        todo!()
    }
    pub fn constant_guards(&self, transition: TransitionId) -> Vec<ConstantGuard> {
        todo!()
    }
    /// Arcs where a subtraction goes below zero in a live binding, each with one such binding.
    pub fn underflows(&self, transition: TransitionId) -> Vec<(usize, String)> {
        todo!()
    }
    /// A subtraction in the initial marking goes below zero.
    pub fn marking_underflows(&self, place: PlaceId) -> bool {
        todo!()
    }

    /// Refused when a count passes 2^63.
    pub fn unfolding(&self) -> Result<Unfolding, Error> {
        todo!()
    }
}

pub fn sort_size(net: &Net, sort: SortId) -> Count {
    todo!()
}

/// The P/T net, never materialised. Immutable, `Send + Sync`; any range can be visited on any thread.
pub struct Unfolding {}

/// A P/T place within a colored place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Slot {
    Class(u64),
    Sum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FlatArc {
    pub place: PlaceId,
    pub slot: Slot,
    pub weight: u64,
}

/// Each list has a P/T place at most once and no zero weight.
#[derive(Debug, Default)]
pub struct FlatTransition {
    pub inputs: Vec<FlatArc>,
    pub outputs: Vec<FlatArc>,
    pub inhibitors: Vec<FlatArc>,
}

/// A lending iterator.
pub struct Transitions<'a> {
    unfolding: &'a Unfolding,
}
impl Transitions<'_> {
    pub fn advance(&mut self) -> Option<&FlatTransition> {
        todo!()
    }
    /// A binding behind the transition last returned, as variables and color names.
    pub fn binding(&self) -> Vec<(VariableId, String)> {
        todo!()
    }
}

impl Unfolding {
    pub fn net(&self) -> &Net {
        todo!()
    }
    /// Its P/T places are `Slot::Class(0..n)`.
    pub fn place_count(&self, place: PlaceId) -> u64 {
        todo!()
    }
    /// The initial marking of its summation place, if it has one.
    pub fn sum_marking(&self, place: PlaceId) -> Option<u64> {
        todo!()
    }
    pub fn markings(&self, place: PlaceId, classes: Range<u64>) -> impl Iterator<Item = u64> + '_ {
        std::iter::empty()
    }
    /// The colors of a class, whole: disjoint boxes with one interval for each scalar component.
    pub fn class_colors(&self, place: PlaceId, class: u64) -> Vec<Vec<net::Interval>> {
        todo!()
    }
    pub fn transition_count(&self, transition: TransitionId) -> u64 {
        todo!()
    }
    /// An upper bound on the arcs of one of its P/T transitions, to size chunks of work.
    pub fn arc_bound(&self, transition: TransitionId) -> u64 {
        todo!()
    }
    /// Seeks to `range.start` without enumerating what comes before.
    pub fn transitions(&self, transition: TransitionId, range: Range<u64>) -> Transitions<'_> {
        todo!()
    }
}
