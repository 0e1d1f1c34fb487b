//! Slices are held to what exploring the whole net says, and to the contest's verdicts.

mod contest;
mod generate;
mod random;
mod rules;
mod support;
