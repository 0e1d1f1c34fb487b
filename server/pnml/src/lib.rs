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
pub use read::{read, read_tree};
pub use tags::Tree;
pub use write::write;
pub use xml::Document;
