//! Bounds that only PNML needs; the others are in [`net::limits`].

/// The terms that expanding named operators and partitions may add to a file.
pub const EXPANSION: usize = 2_000_000;

/// The parameters of one named operator.
pub const PARAMETERS: usize = 64;
