//! The drafts that have a name, and so would outlive the process.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// `None` once they have been discarded.
static DRAFTS: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn drafts() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a process that ends while other threads write: removes their drafts, and allows no more.
pub fn discard_drafts() {
    drafts().take().into_iter().flatten().for_each(|path| _ = fs::remove_file(path));
}

pub(super) fn names() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".cpnls-").suffix(".tmp");
    builder
}

pub(super) fn open(folder: &Path) -> io::Result<(File, TempPath)> {
    let mut drafts = drafts();
    let drafts = drafts.as_mut().ok_or_else(|| io::Error::other("the process is ending"))?;
    let (file, path) = names().make_in(folder, |path| File::create_new(path))?.into_parts();
    drafts.retain(|earlier| earlier.exists());
    drafts.push(path.to_path_buf());
    Ok((file, path))
}
