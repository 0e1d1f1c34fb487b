//! Drives the real binary through its command line.

mod check;
mod convert;
#[cfg(unix)]
mod files;
mod fmt;
mod formats;
mod names;
mod omissions;
mod queries;
mod size;
mod support;
mod unfold;
mod verify;
