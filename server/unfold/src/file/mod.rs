//! Replaces a file all at once, or not at all.

mod drafts;
mod identity;

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

pub use self::drafts::discard_drafts;
pub use self::identity::same_file;
use self::identity::{folder_of, follow_links, is_descriptor, is_windows_device};

/// Nothing shows at the path until [`OutputFile::commit`]; dropping it leaves no trace.
/// A device or a pipe cannot be replaced, and is written directly.
pub struct OutputFile {
    file: File,
    draft: Draft,
    /// With symbolic links followed, so that they stay links.
    target: PathBuf,
}

enum Draft {
    None,
    /// The file has no name yet, so it vanishes even if the process is killed.
    #[cfg(target_os = "linux")]
    Unnamed,
    Named(TempPath),
}

impl OutputFile {
    pub fn create(path: &Path) -> io::Result<OutputFile> {
        OutputFile::create_with(path, open_draft)
    }

    fn create_with(
        path: &Path,
        open_draft: fn(&Path) -> io::Result<(File, Draft)>,
    ) -> io::Result<OutputFile> {
        if is_windows_device(path) {
            let file = OpenOptions::new().write(true).open(path)?;
            return Ok(OutputFile { file, draft: Draft::None, target: path.to_owned() });
        }
        let target = follow_links(path);
        // Opening the old file also refuses a folder and a file that is read-only.
        let old = match OpenOptions::new().append(true).open(path) {
            Ok(file) if is_descriptor(&target) || !file.metadata()?.is_file() => {
                return Ok(OutputFile { file, draft: Draft::None, target });
            }
            Ok(file) => Some(file.metadata()?),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let folder = folder_of(&target);
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        if names_folder || !folder.is_dir() {
            let missing = if names_folder { path } else { folder };
            let message = format!("the folder {} does not exist", missing.display());
            return Err(io::Error::new(io::ErrorKind::NotFound, message));
        }
        let (file, draft) = open_draft(folder)?;
        if let Some(old) = old {
            inherit_access(&file, &old);
        }
        Ok(OutputFile { file, draft, target })
    }

    /// Whether a process that ends without dropping this must call [`discard_drafts`].
    pub fn has_named_draft(&self) -> bool {
        matches!(self.draft, Draft::Named(_))
    }

    /// Waits for the disk, so that the commit survives a power failure too.
    pub fn sync(&self) -> io::Result<()> {
        if matches!(self.draft, Draft::None) { Ok(()) } else { self.file.sync_all() }
    }

    pub fn commit(self) -> io::Result<()> {
        let draft = match self.draft {
            Draft::None => return Ok(()),
            #[cfg(target_os = "linux")]
            Draft::Unnamed => match unnamed::link(&self.file, &self.target) {
                // Only a rename can replace a file.
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => drafts::names()
                    .make_in(folder_of(&self.target), |path| unnamed::link(&self.file, path))?
                    .into_temp_path(),
                result => return result,
            },
            Draft::Named(path) => path,
        };
        drop(self.file);
        draft.persist(&self.target).map_err(|failure| failure.error)
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn open_draft(folder: &Path) -> io::Result<(File, Draft)> {
    #[cfg(target_os = "linux")]
    if let Some(file) = unnamed::open(folder) {
        return Ok((file, Draft::Unnamed));
    }
    open_named_draft(folder)
}

fn open_named_draft(folder: &Path) -> io::Result<(File, Draft)> {
    drafts::open(folder).map(|(file, path)| (file, Draft::Named(path)))
}

/// As far as the user's rights and the file system allow.
fn inherit_access(file: &File, old: &fs::Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    let _ = file.set_permissions(old.permissions());
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` where the file system has no unnamed files, or `/proc` is not there to name one.
    pub(super) fn open(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        descriptor_path(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn descriptor_path(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_kind_of_draft_shows_only_after_its_commit() {
        for open in [open_draft, open_named_draft] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("out");
            let write = |text: &str| {
                let mut file = OutputFile::create_with(&path, open).unwrap();
                file.write_all(text.as_bytes()).unwrap();
                file
            };
            write("first").commit().unwrap();
            drop(write("abandoned"));
            let second = write("second");
            assert_eq!(fs::read_to_string(&path).unwrap(), "first");
            second.commit().unwrap();
            assert_eq!(fs::read_to_string(&path).unwrap(), "second");
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        }
    }
}
