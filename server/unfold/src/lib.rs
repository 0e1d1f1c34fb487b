//! Writes P/T nets.
