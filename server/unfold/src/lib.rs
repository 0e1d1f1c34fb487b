//! Streams a P/T net to a writer.
//!
//! `plan` cuts the net into jobs, `render` turns a job into bytes in one of the `formats`, and
//! `pipeline` runs jobs on several threads and writes them in order. The bytes of a node depend
//! on that node alone, so neither the cuts nor the threads show in the output.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod file;
mod formats;
mod limit;
mod map;
mod pipeline;
mod plan;
mod render;
mod skeleton;
mod text;

use std::io;

pub use file::{OutputFile, same_file};
pub use formats::Format;
pub use limit::{DEFAULT_LIMIT, TooLarge, check_limit};
pub use map::write_map;
pub use render::{Totals, write};
pub use skeleton::{SKELETON_REDUCTIONS, skeleton};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cancelled")]
    Cancelled,
    /// The format cannot express this net.
    #[error("{0}")]
    Unsupported(String),
    #[error(transparent)]
    Io(#[from] io::Error),
}
