//! The steps that a command takes alike on the command line and in the server.

mod omissions;
mod selection;
mod size;
mod slicing;
pub mod sweep;
mod verification;

use analysis::Unfolding;
use net::{Code, Problem, Property};
use queries::Query;

pub use self::omissions::{Ignorable, Omissions};
pub use self::selection::{Selection, UnknownName};
pub use self::size::{NOT_ALL_REACHED, Sizes, far_fewer_reached, sliced_size};
pub use self::slicing::NOTHING_TO_SLICE_FOR;
pub use self::verification::{
    Verification, Verified, deadline, has_failed, one_line, verifiable, why_over,
};

/// What `properties` ask of the unfolding. A refusal has its span in their file.
pub fn export(
    unfolding: &Unfolding,
    properties: &[Property],
) -> Result<Vec<Query>, analysis::Error> {
    let query = |property: &Property| {
        Query::new(property, &unfolding.flatten(property)?).map_err(|cause| {
            let message = format!("`{}` {cause}", property.name);
            let problem = Problem::new(Code::Unsupported, property.site.name, message);
            analysis::Error::Refused(Box::new(problem))
        })
    };
    properties.iter().map(query).collect()
}
