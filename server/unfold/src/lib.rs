//! Streams a P/T net to a writer.
//!
//! `plan` cuts the net into jobs, `render` turns a job into bytes in one of the `formats`, and
//! `pipeline` runs jobs on several threads and writes them in order. The bytes of a node depend
//! on that node alone, so neither the cuts nor the threads show in the output.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod caveats;
mod file;
mod flat;
mod formats;
mod ids;
mod limit;
mod map;
mod pipeline;
mod plan;
mod render;
mod skeleton;
mod text;

use std::io;

pub use caveats::query_caveats;
pub use file::{OutputFile, discard_drafts, same_file};
pub use flat::{FlatNet, spare_places};
pub use formats::Format;
pub use ids::Naming;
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
