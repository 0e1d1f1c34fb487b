//! Why an analysis or an unfolding ends without a result.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use net::{Code, Net, Problem, Span, Undefined, limits};

use crate::budget;
use crate::diagram::Stop;

/// Asks running work to end early. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error("cancelled")]
    Cancelled,
    /// The net passes a limit, or has a marking that is undefined.
    #[error("{}", .0.message)]
    Refused(Box<Problem>),
}

impl Error {
    pub fn is_limit(&self) -> bool {
        matches!(self, Error::Refused(problem) if problem.code == Code::LimitExceeded)
    }
}

#[derive(Clone)]
pub(crate) enum Cause {
    Halted(Stop),
    Undefined(Undefined),
    Unsupported(&'static str),
    Formula,
    Variables,
    Components,
    Bits,
    Arcs,
    Nodes,
}

impl From<Stop> for Cause {
    fn from(stop: Stop) -> Cause {
        Cause::Halted(stop)
    }
}

impl Cause {
    /// The error for the node named `subject`.
    pub(crate) fn at(self, net: &Net, subject: &str, span: Span) -> Error {
        let (code, complaint) = match self {
            Cause::Halted(Stop::Cancelled) => return Error::Cancelled,
            Cause::Halted(Stop::Overflow) => {
                (Code::ArithmeticError, format!("has a token count above {}", limits::TOKENS))
            }
            Cause::Halted(Stop::IntegerOverflow) => (
                Code::ArithmeticError,
                "computes an integer that does not fit in 64 bits".to_owned(),
            ),
            Cause::Halted(Stop::Undefined) => {
                (Code::OutOfRange, "has a term without a value".to_owned())
            }
            Cause::Undefined(reason) => (
                if reason == Undefined::DivisionByZero {
                    Code::ArithmeticError
                } else {
                    Code::OutOfRange
                },
                format!("has a term that {}", net.explain(&reason)),
            ),
            Cause::Unsupported(what) => (Code::Unsupported, what.to_owned()),
            Cause::Halted(Stop::Budget) => (
                Code::LimitExceeded,
                "relates too many large values at once to be analysed; split it, or use smaller \
                 color sets"
                    .to_owned(),
            ),
            Cause::Halted(Stop::Memory) => (
                Code::LimitExceeded,
                format!("takes the analysis past its memory of {} diagram nodes", budget::NODES),
            ),
            Cause::Variables => (
                Code::LimitExceeded,
                format!("has more than {} scalar variables", budget::VARIABLES),
            ),
            Cause::Components => (
                Code::LimitExceeded,
                format!("has colors of more than {} components", budget::COMPONENTS),
            ),
            Cause::Bits => (
                Code::LimitExceeded,
                format!("has colors or bindings of over {} bits", budget::BITS),
            ),
            Cause::Arcs => (
                Code::LimitExceeded,
                format!("unfolds to a transition with more than {} arcs", budget::ARCS),
            ),
            Cause::Formula => (
                Code::LimitExceeded,
                format!("unfolds to a formula of more than {} parts", budget::FORMULA_PARTS),
            ),
            Cause::Nodes => (Code::LimitExceeded, "unfolds to more than 2^63 nodes".to_owned()),
        };
        let mut problem = Problem::new(code, span, format!("`{subject}` {complaint}"));
        problem.subject = Some(subject.to_owned());
        Error::Refused(Box::new(problem))
    }
}
