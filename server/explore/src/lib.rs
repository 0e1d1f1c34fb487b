//! What a net does: it fires transitions in colors, and explores the markings of the unfolding.
//! It does no I/O, and knows no editor.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod campaign;
mod colored;
mod direct;
mod flat;
mod formulas;
mod graph;
mod hunt;
mod lifting;
mod meter;
mod outcome;
mod rows;
mod slices;
mod space;
mod verify;

pub use colored::{Bindings, Game, Marking, Refusal};
pub use meter::{Options, Progress, until};
pub use outcome::{
    Answer, Outcome, PlaceOutcome, Step, Stop, Trace, TransitionOutcome, Verdict, Witness,
};
pub use verify::verify;
