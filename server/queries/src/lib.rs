//! The query language of the Model Checking Contest.
//!
//! [`read`] takes queries about a colored net. A [`Query`] is a question about its unfolding, put
//! in the few words that every checker knows, and [`write`] streams those.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod read;
mod write;

pub use read::{embedded, read};
pub use write::{Nodes, Query, Unsayable, write};
