//! Linear programs. The solver computes in floating point, so its answer is only a guess: it is
//! rounded to integers, and checked in them before anything rests on it.

pub mod farkas;
mod rounding;
mod simplex;

pub(crate) use rounding::{LARGEST, whole_multiple};
pub(crate) use simplex::optimum;
