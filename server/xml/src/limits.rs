//! Bounds on every XML file; the others are in [`net::limits`].

/// The tags of one file, counted by their `<` so that a refusal needs no parsing.
pub const TAGS: usize = 10_000_000;

/// The nets of one file.
pub const NETS: usize = 10_000;

/// The errors reported for one net or query file.
pub const PROBLEMS: usize = 200;
