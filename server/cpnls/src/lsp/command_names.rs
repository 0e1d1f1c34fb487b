//! The names of the commands.

pub(super) const UNFOLD: &str = "cpnls.unfold";
pub(super) const SIZE: &str = "cpnls.size";
pub(super) const CONVERT: &str = "cpnls.convert";
pub(super) const PREVIEW: &str = "cpnls.preview";
pub(super) const ALL: [&str; 4] = [UNFOLD, SIZE, CONVERT, PREVIEW];
