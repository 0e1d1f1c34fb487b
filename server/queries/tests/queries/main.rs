//! Contest queries, read for a colored net and written for its unfolding.

mod reading;
mod writing;
