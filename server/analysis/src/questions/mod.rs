//! Answers that editors ask for, worked out on demand from a finished analysis.
//!
//! Each has a budget. One that runs out says less, and never more than is proved.

mod blockers;
mod bounds;
mod distinctions;
mod guards;
mod repairs;
mod sets;
pub mod slicing;
mod text;
mod wrapping;

pub use blockers::{Blocker, Blockers, Starvation};
pub use bounds::TokenBound;
pub use distinctions::{Distinction, Separator};
pub use guards::{ConstantGuard, UndefinedOutput};
pub use repairs::{Gains, Repair};
pub use text::SetText;
pub use wrapping::Wrapping;
