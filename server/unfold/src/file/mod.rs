//! Replaces a file all at once, or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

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

    /// The file to remove if the process has to end without dropping this.
    pub fn draft_path(&self) -> Option<&Path> {
        if let Draft::Named(path) = &self.draft { Some(path) } else { None }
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
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => draft_names()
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

/// Whether writing one path would destroy what the other holds or is about to hold.
pub fn same_file(left: &Path, right: &Path) -> bool {
    let location = |path: &Path| {
        let target = follow_links(path);
        Some(folder_of(&target).canonicalize().ok()?.join(target.file_name()?))
    };
    match (fs::metadata(left), fs::metadata(right)) {
        #[cfg(unix)]
        (Ok(left), Ok(right)) => {
            use std::os::unix::fs::MetadataExt;
            left.is_file() && (left.dev(), left.ino()) == (right.dev(), right.ino())
        }
        #[cfg(not(unix))]
        (Ok(found), Ok(_)) => {
            found.is_file() && left.canonicalize().ok() == right.canonicalize().ok()
        }
        (Err(_), Err(_)) => location(left).is_some_and(|left| Some(left) == location(right)),
        _ => false,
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
    let (file, path) = draft_names().make_in(folder, |path| File::create_new(path))?.into_parts();
    Ok((file, Draft::Named(path)))
}

fn draft_names() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".cpnls-").suffix(".tmp");
    builder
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

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    // The kernel's own bound. It reports a longer chain when the path is opened.
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) if !is_descriptor(&path) => path = folder_of(&path).join(next),
            _ => break,
        }
    }
    path
}

/// `/dev/stdout` leads here. The file behind it is open elsewhere, and must not be replaced.
fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc") && folder_of(path).ends_with("fd")
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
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

    #[cfg(unix)]
    #[test]
    fn one_file_is_recognised_under_every_name() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::write(path("a"), "").unwrap();
        fs::write(path("b"), "").unwrap();
        fs::hard_link(path("a"), path("hard")).unwrap();
        std::os::unix::fs::symlink("a", path("soft")).unwrap();
        std::os::unix::fs::symlink("new", path("dangling")).unwrap();
        for (left, right) in [("a", "hard"), ("a", "soft"), ("new", "./new"), ("new", "dangling")] {
            assert!(same_file(&path(left), &path(right)), "{left} and {right}");
        }
        for (left, right) in
            [("a", "b"), ("a", "new"), ("new", "newer"), ("/dev/null", "/dev/null")]
        {
            assert!(!same_file(&path(left), &path(right)), "{left} and {right}");
        }
    }
}
