//! Sources that are not open in the editor.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::decode;

pub(super) fn read(path: &Path) -> Result<String, String> {
    // Opening a pipe would wait for ever.
    if !fs::metadata(path).map_err(|error| error.to_string())?.is_file() {
        return Err("it is not a regular file".to_owned());
    }
    let bytes =
        File::open(path).and_then(decode::read_limited).map_err(|error| error.to_string())?;
    decode::decode(bytes).map_err(|error| error.to_string())
}

/// The `.cpnet` files under `folders`. PNML files are left out: most are large and generated.
pub(super) fn sources(folders: &[PathBuf]) -> Vec<PathBuf> {
    /// Keeps a search quick when the workspace is a home folder.
    const ENTRIES: usize = 50_000;
    let mut pending = std::collections::VecDeque::from(folders.to_vec());
    let (mut found, mut seen) = (Vec::new(), 0);
    while let Some(folder) = pending.pop_front() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(ENTRIES - seen) {
            seen += 1;
            let name = entry.file_name();
            let name = name.to_string_lossy();
            if name.starts_with('.') || name == "node_modules" || name == "target" {
                continue;
            }
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                pending.push_back(entry.path());
            } else if name.ends_with(".cpnet") {
                found.push(entry.path());
            }
        }
    }
    found.sort();
    found.dedup();
    found
}
