//! What a source says and its net leaves out.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// Rates and firing weights, which do not change what can happen.
    Rates,
    /// Leaving it out only adds behavior.
    Time,
    /// A timed net without any bound can still wait for ever. Leaving that out loses these runs.
    Waiting,
    /// Priorities that differ. Leaving them out only adds behavior.
    Priorities,
    /// An element that is not understood, beside or on nodes and arcs.
    Element,
    /// A formula that only a tool for stochastic nets, or for another logic, can answer.
    Measure,
}

/// A net has one for each feature, and one for each name of an unknown element or a skipped query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Omission {
    pub feature: Feature,
    /// The whole text of the diagnostic. It names no flag or setting.
    pub message: String,
    /// Its first occurrence.
    pub span: Span,
}
