//! PNML to [`net::Net`] and back.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod boxes;
mod limits;
mod read;
mod tags;
mod write;

pub use read::{read, read_tree};
pub use tags::Tree;
pub use write::write;
pub use xml::Document;

/// For the reader of a format whose labels are PNML's.
pub mod dialect {
    pub use crate::read::labels::display_name;
    pub use crate::read::nodes::Endpoint;
    pub use crate::read::pages::{Contents, position};
    pub use crate::read::project::{PROJECT_PARTS, Project};
    pub use crate::read::reader::Reader;
    pub use crate::read::{best_reading, fault, steps_for};
    pub use crate::tags::{Node, Tag, Tree};
}
