//! PNML to [`net::Net`] and back, and the queries of the Model Checking Contest.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod boxes;
mod ids;
mod limits;
pub mod queries;
mod read;
mod tags;
mod write;

pub use ids::NodeIds;
pub use read::{Document, NetElement, read};
pub use write::write;
