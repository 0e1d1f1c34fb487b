//! Bounds that only PNML needs; the others are in [`net::limits`].

/// The XML tags of one file, counted by their `<` so that a refusal needs no parsing.
pub const TAGS: usize = 10_000_000;

/// The nets of one file.
pub const NETS: usize = 10_000;

/// The terms that expanding named operators and partitions may add to a file.
pub const EXPANSION: usize = 2_000_000;

/// The parameters of one named operator.
pub const PARAMETERS: usize = 64;

/// The errors reported for one net or query file.
pub const PROBLEMS: usize = 200;
