//! Takes terms apart, and builds new ones.

mod conditions;
mod rewrite;
mod sums;

pub(crate) use conditions::{
    condition, conjoin, definedness, is_plain, substitute, without_equalities,
};
pub(crate) use rewrite::{
    Part, parts_mut, rewrite_formula, rewrite_properties, rewrite_statements, rewrite_transition,
};
pub(crate) use sums::{
    color_count, factor_sorts, factors, product, single, sum, summands, variable_of,
};
