//! Symbolic analysis of a colored net: which colors reach a place, which bindings are live, which
//! colors behave alike, and the P/T net that remains. It does no I/O, and never loops over a
//! color set. Where that is too wide, it works on a [`Listing`] of the values that occur.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod analysis;
mod approximation;
mod bounds;
mod budget;
mod coding;
mod diagram;
mod error;
mod linear_programs;
mod model;
mod questions;
mod quotient;
mod reduction;
mod sizes;
mod unfolding;
mod worklist;

pub use analysis::Analysis;
pub use bounds::{Invariant, Share};
pub use error::{Cancellation, Error};
pub use linear_programs::farkas;
pub use model::{Listing, is_too_wide};
pub use num_bigint::BigUint as Count;
pub use questions::{
    Blocker, Blockers, ConstantGuard, Distinction, Gains, Repair, Separator, SetText, Starvation,
    TokenBound, UndefinedOutput, Wrapping, slicing,
};
pub use reduction::Reductions;
pub use sizes::{PlaceSize, Size, Sizes, TransitionSize, sort_size};
pub use unfolding::{FlatArc, FlatTransition, Slot, Transitions, Unfolding};
