//! The `cpnls` binary.

fn main() {}
