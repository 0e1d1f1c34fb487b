//! Takes terms apart, and builds new ones.

mod conditions;
mod sums;

pub(crate) use conditions::{conjoin, definedness, is_plain, substitute, without_equalities};
pub(crate) use sums::{factor_sorts, factors, single, sum, summands, variable_of};
