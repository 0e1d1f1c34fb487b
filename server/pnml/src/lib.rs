//! PNML to [`net::Net`] and back, and TAPAAL projects, which are a dialect of it.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod boxes;
mod limits;
mod read;
mod tags;
mod write;

pub use read::{is_tapaal_project, read, read_tapaal_project, read_tree};
pub use tags::Tree;
pub use write::write;
pub use xml::Document;
