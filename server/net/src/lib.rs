//! The colored net, with source spans. It knows no file format.
//!
//! Front ends hand over well-typed nets only, within [`limits`]: whatever they could not read
//! is left out, and the nodes it may affect are marked `damaged`.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod digits;
mod ids;
pub mod limits;
mod model;
mod problem;
mod sort;
mod span;
mod term;
mod variables;

pub use digits::grouped;
pub use ids::{Item, PlaceId, SortId, SubsetId, TransitionId, VariableId};
pub use model::{Arc, ArcKind, Condition, Inhibitor, Net, Place, Reference, Transition, Variable};
pub use problem::{Edit, Fix, Problem, closest_name};
pub use sort::{Interval, Sort, SortKind, Subset};
pub use span::{Site, Span};
pub use term::{Arithmetic, Color, Comparison, Guard, Multiset, Number};
