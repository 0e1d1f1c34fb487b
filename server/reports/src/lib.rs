//! What cpnls says about a document, to the command line and to an editor alike: diagnostics,
//! verdicts and sizes, in words and with byte offsets. No protocol types, no I/O.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod analyses;
pub mod behavior;
pub mod causes;
pub mod certainty;
mod convert;
mod diagnostics;
mod document;
pub mod explain;
#[cfg(any(test, feature = "fixture"))]
pub mod fixture;
pub mod items;
mod line_index;
mod settings;
pub mod signature;
mod size_report;
pub mod wording;

pub use analyses::{Analyses, Analyzed, Cancelled};
pub use convert::*;
pub use diagnostics::*;
pub use document::*;
pub use line_index::{Encoding, LineIndex, Position};
pub use settings::{Settings, Severity, lints};
pub use size_report::{NetSize, PlaceEntry, SizeReport, TransitionEntry, explain_size, spread};
