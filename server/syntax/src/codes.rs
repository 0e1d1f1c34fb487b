//! The diagnostic codes of errors in a source.

pub const SYNTAX: &str = "syntax-error";
pub const UNKNOWN_NAME: &str = "unknown-name";
pub const DUPLICATE_NAME: &str = "duplicate-name";
pub const AMBIGUOUS_NAME: &str = "ambiguous-name";
pub const AMBIGUOUS_SUM: &str = "ambiguous-sum";
pub const TYPE_MISMATCH: &str = "type-mismatch";
pub const OUT_OF_RANGE: &str = "out-of-range";
pub const INVALID_DECLARATION: &str = "invalid-declaration";
pub const RECURSIVE: &str = "recursive-definition";
pub const ARITHMETIC: &str = "arithmetic-error";
pub const LIMIT: &str = "limit-exceeded";
