//! The steps that a command takes alike on the command line and in the server.

mod omissions;
mod selection;
mod verification;

use analysis::{Analysis, Cancellation, Count, Unfolding};
use ide::SizeReport;
use net::{Problem, Property, Question};
use queries::Query;

pub use self::omissions::{Ignorable, Omissions};
pub use self::selection::{Selection, UnknownName};
pub use self::verification::{Verification, Verified, deadline, repeated_id};

/// What `properties` ask of the unfolding. A refusal has its span in their file.
pub fn export(
    unfolding: &Unfolding,
    properties: &[Property],
) -> Result<Vec<Query>, analysis::Error> {
    let query = |property: &Property| {
        Query::new(property, &unfolding.flatten(property)?).map_err(|cause| {
            let message = format!("`{}` {cause}", property.name);
            let problem = Problem::new("unsupported", property.site.name, message);
            analysis::Error::Refused(Box::new(problem))
        })
    };
    properties.iter().map(query).collect()
}

/// The sizes, with the places that `unfold` adds for the bounds among `queries`.
pub fn size(
    analysis: &Analysis,
    queries: &[Vec<Property>],
    cancellation: &Cancellation,
) -> Result<SizeReport, analysis::Error> {
    let mut report = SizeReport::new(analysis, cancellation)?;
    let bounds = queries.iter().flatten().filter_map(|query| match &query.question {
        Question::Bound(places) => Some(places.as_slice()),
        Question::Holds(_) => None,
    });
    let spare = unfold::spare_places(bounds, |id| analysis.place_size(id).classes == Count::ZERO);
    report.approximation.places += spare.len();
    report.full.places += spare.len();
    for place in spare {
        report.places[place.index()].1.classes += 1_u32;
    }
    Ok(report)
}
