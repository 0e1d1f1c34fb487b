//! What a net does: it fires transitions in colors, and explores the markings of the unfolding.
//! It does no I/O, and knows no editor.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod agenda;
mod campaign;
mod ceilings;
mod colored;
mod direct;
mod flat;
mod formulas;
mod graph;
mod hunt;
mod lifting;
mod meter;
mod outcome;
mod reason;
mod rows;
mod slices;
mod space;
mod verify;

pub use agenda::Asides;
pub use colored::{Bindings, Blocked, Effect, Game, Marking, Refusal, blocked_outputs};
pub use meter::{Options, Progress, most_trace_steps, until};
pub use outcome::{
    Answer, Outcome, Overflow, PlaceOutcome, Step, Stop, Trace, TransitionOutcome, Verdict, Witness,
};
pub use reason::Reason;
pub use verify::verify;
