//! The names of the commands.

pub(super) const UNFOLD: &str = "cpnls.unfold";
pub(super) const SIZE: &str = "cpnls.size";
pub(super) const CONVERT: &str = "cpnls.convert";
pub(super) const PREVIEW: &str = "cpnls.preview";
pub(super) const VERIFY: &str = "cpnls.verify";
pub(super) const SIMULATE: &str = "cpnls.simulate";
pub(super) const ALL: [&str; 6] = [UNFOLD, SIZE, CONVERT, PREVIEW, VERIFY, SIMULATE];

/// The client carries this one out.
pub(super) const PLAY_TRACE: &str = "cpnls.playTrace";
