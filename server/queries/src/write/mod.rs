//! Questions about an unfolding, as the contest's XML.
//!
//! The only comparison that the contest's manual has is `<=`, and it has no truth values. `lower`
//! brings a formula down to that, with the help of `sum`, and `stream` spells it.

mod lower;
mod stream;
mod sum;

use std::io::{self, Write};

use net::flat::Test;
use net::{Formula, PlaceId, Property, Question, TransitionId};

pub use self::stream::write;
use self::sum::Sum;

/// The P/T nodes of an unfolding, summation places aside.
pub trait Nodes {
    fn place_count(&self, place: PlaceId) -> u64;

    fn transition_count(&self, transition: TransitionId) -> u64;

    /// Writes the id, which needs no escaping, of one of a colored place's P/T places.
    fn write_place(&self, place: PlaceId, number: u64, out: &mut dyn Write) -> io::Result<()>;

    /// Hands over the id of each of a colored transition's P/T transitions.
    fn visit_transitions(
        &self,
        transition: TransitionId,
        visit: &mut dyn FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()>;
}

/// A property that the contest's language can say.
#[derive(Clone, Debug)]
pub struct Query {
    id: String,
    description: Option<String>,
    question: Question<AtMost>,
}

/// The left side is at most the right. Neither has a negative part.
#[derive(Clone, Debug)]
struct AtMost(Sum, Sum);

/// Why a question is beyond the contest's language. The text follows the property's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unsayable {
    #[error("divides a count of tokens, which the contest's query language cannot say")]
    Division,
    #[error("splits into too many cases for the contest's query language, which has no `if`")]
    Cases,
    #[error("needs a number past 64 bits")]
    Overflow,
}

impl Query {
    /// `question` is what `property` asks of the unfolding.
    pub fn new(property: &Property, question: &Question<Test>) -> Result<Query, Unsayable> {
        let question = match question {
            Question::Bound(places) => Question::Bound(places.clone()),
            Question::Holds(formula) => Question::Holds(match lower::lowered(formula)? {
                // In this form it belongs to every one of the contest's logics.
                constant @ Formula::Constant(_) => constant.always(),
                formula => formula,
            }),
        };
        Ok(Query { id: property.name.clone(), description: property.description.clone(), question })
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    /// The places whose bound it asks. [`write`] needs a P/T place for at least one of them.
    pub fn bounded_places(&self) -> &[PlaceId] {
        match &self.question {
            Question::Bound(places) => places,
            Question::Holds(_) => &[],
        }
    }

    pub fn largest_constant(&self) -> i64 {
        self.sums().into_iter().map(Sum::largest_constant).max().unwrap_or(0)
    }

    /// Whether it needs `<integer-product>`, which not every checker reads.
    pub fn multiplies(&self) -> bool {
        self.sums().into_iter().any(Sum::multiplies)
    }

    fn sums(&self) -> Vec<&Sum> {
        fn collect<'a>(formula: &'a Formula<AtMost>, found: &mut Vec<&'a Sum>) {
            match formula {
                Formula::Atom(AtMost(left, right)) => found.extend([left, right]),
                _ => formula.parts(&mut |part| collect(part, found)),
            }
        }
        let mut found = Vec::new();
        if let Question::Holds(formula) = &self.question {
            collect(formula, &mut found);
        }
        found
    }
}
