//! What the contest tests and the benchmark share: the contest's data and the real binary.

mod contest;
mod product;

use std::path::{Path, PathBuf};

pub use contest::{Instance, Nodes, Recorded, instances};
pub use product::{Profile, Sizes, build, count_written_nodes};

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is in the repository")
}

/// The folder of nets and tools that may not be redistributed, if it is beside the repository.
pub fn shared() -> Option<PathBuf> {
    Some(repository().parent()?.join("shared")).filter(|folder| folder.join("contest").is_dir())
}
