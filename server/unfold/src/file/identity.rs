//! Which file a path leads to.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use super::drafts;

/// Whether writing one path would destroy what the other holds or is about to hold.
pub fn same_file(left: &Path, right: &Path) -> bool {
    if is_windows_device(left) || is_windows_device(right) {
        return false;
    }
    match (fs::metadata(left), fs::metadata(right)) {
        #[cfg(unix)]
        (Ok(left), Ok(right)) => {
            use std::os::unix::fs::MetadataExt;
            left.is_file() && (left.dev(), left.ino()) == (right.dev(), right.ino())
        }
        #[cfg(windows)]
        (Ok(found), Ok(_)) => {
            found.is_file() && same_file::is_same_file(left, right).unwrap_or(false)
        }
        (Err(_), Err(_)) => match (location(left), location(right)) {
            (Some((folder, name)), Some((other_folder, other_name))) => {
                folder == other_folder && same_name(&folder, &name, &other_name)
            }
            _ => false,
        },
        _ => false,
    }
}

/// The folder and the name of a file that does not exist yet.
fn location(path: &Path) -> Option<(PathBuf, OsString)> {
    // On Windows this also drops the dots and spaces that end a name.
    let target = std::path::absolute(follow_links(path)).ok()?;
    Some((folder_of(&target).canonicalize().ok()?, target.file_name()?.to_owned()))
}

/// Whether case or the composition of accents matters is up to each folder, so this asks it.
fn same_name(folder: &Path, left: &OsStr, right: &OsStr) -> bool {
    if left == right || left.is_ascii() && right.is_ascii() && !left.eq_ignore_ascii_case(right) {
        return left == right;
    }
    let Ok(probe) = drafts::names().tempdir_in(folder) else { return false };
    fs::write(probe.path().join(left), "").is_ok() && probe.path().join(right).exists()
}

/// Such as `NUL`, `CON` or a named pipe.
pub(super) fn is_windows_device(path: &Path) -> bool {
    use std::path::{Component, Prefix};
    let is_device = |path: PathBuf| match path.components().next() {
        // `\\.\C:\` only spells a drive.
        Some(Component::Prefix(prefix)) => {
            matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.to_string_lossy().ends_with(':'))
        }
        _ => false,
    };
    cfg!(windows) && std::path::absolute(path).is_ok_and(is_device)
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
pub(super) fn follow_links(path: &Path) -> PathBuf {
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
pub(super) fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc") && folder_of(path).ends_with("fd")
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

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
