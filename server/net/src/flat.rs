//! What a formula says of the P/T places of an unfolding.

use std::ops::Range;

use crate::{Arithmetic, Comparison, Formula, PlaceId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    pub comparison: Comparison,
    pub left: Tally,
    pub right: Tally,
}

/// An integer that depends on the marking.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tally {
    Constant(i64),
    /// The tokens in all of these, of which there is at least one. One that repeats counts again.
    Tokens(Vec<Classes>),
    /// It divides by zero only where its value does not matter.
    Arithmetic(Arithmetic, Box<Tally>, Box<Tally>),
    /// The condition speaks of one marking.
    If(Box<Formula<Test>>, Box<Tally>, Box<Tally>),
}

/// Some P/T places of one colored place, by their numbers. The range is not empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Classes {
    pub place: PlaceId,
    pub numbers: Range<u64>,
}
