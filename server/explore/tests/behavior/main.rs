//! The explorer and the token game, on nets as people write them.

mod contest;
mod findings;
mod game;
mod limits;
mod properties;
mod samples;
mod support;
