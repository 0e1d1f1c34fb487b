//! XML with source spans, and what the readers of XML formats share.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

pub mod limits;
mod name_characters;
mod parse;
mod report;
mod tree;
mod vocabulary;

pub use name_characters::{continues_name, starts_name};
pub use report::{Report, Reported, quoted, quoted_tag};
pub use tree::{Attribute, Node, Tree};
pub use vocabulary::{Role, Vocabulary};
