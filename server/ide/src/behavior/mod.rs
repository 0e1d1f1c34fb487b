//! What exploring a net shows: findings, verdicts and the token game.

mod colors;
mod deadlock;
mod facts;
mod findings;
mod game;
mod idleness;
mod position;
mod report;
#[cfg(test)]
mod tests;
mod trace;

use std::sync::Arc;
use std::time::Instant;

use analysis::{Analysis, Cancellation, Reductions};
use explore::Options;
pub use explore::Progress;
use net::{Net, Problem, Property};

pub use findings::Finding;
pub use game::{Play, play};
pub use position::{PlaceState, Position, Refused, Token, TransitionState, VariableState};
pub use report::{PlaceReport, PropertyReport, Report, TransitionReport, Verdict};
pub use trace::{Named, Step, Trace};

use crate::{Analyses, Document, Settings};

#[derive(Clone, Debug)]
pub struct Request {
    /// Asked instead of the net's own properties.
    pub queries: Option<Vec<Property>>,
    /// The names of the properties or queries to decide; empty for all.
    pub only: Vec<String>,
    pub quotient: bool,
    /// The most markings to store. Without it, as many as fit in 2 GB.
    pub states: Option<u64>,
    pub deadline: Option<Instant>,
    /// Nobody waits for it, so its work and memory stay in proportion to `states`.
    pub background: bool,
}

impl Default for Request {
    fn default() -> Request {
        Request {
            queries: None,
            only: Vec::new(),
            quotient: true,
            states: None,
            deadline: None,
            background: false,
        }
    }
}

impl Request {
    /// For the diagnostics that follow an edit.
    pub fn background(states: u64) -> Request {
        Request { states: Some(states), background: true, ..Request::default() }
    }

    /// The net with the properties that are asked.
    fn applied(&self, net: &Arc<Net>) -> Arc<Net> {
        let all = self.queries.as_ref().unwrap_or(&net.properties).iter();
        let chosen = all.filter(|it| self.only.is_empty() || self.only.contains(&it.name));
        match chosen.cloned().collect::<Vec<_>>() {
            properties if properties == net.properties => net.clone(),
            properties => Arc::new(Net { properties, ..Net::clone(net) }),
        }
    }
}

/// Explores a net that has no errors. When it is stopped, it reports what it knows by then.
pub fn verify(
    document: &Document,
    net: usize,
    analyses: &Analyses,
    settings: &Settings,
    request: &Request,
    cancellation: &Cancellation,
    progress: &mut dyn FnMut(Progress),
) -> Result<Report, Problem> {
    let (own, asked) = (&document.nets()[net], request.applied(&document.nets()[net]));
    let options = Options {
        quotient: request.quotient,
        markings: request.states,
        deadline: request.deadline,
        only_properties: request.queries.is_some() || !request.only.is_empty(),
        background: request.background,
    };
    let fresh = match (analyses.get(net), analyses.refusal(net)) {
        (None, None) => explore::until(request.deadline, cancellation, |cancellation| {
            Analysis::new(asked.clone(), Reductions::FULL, cancellation).ok()
        }),
        _ => None,
    };
    let analysis = analyses.get(net).or(fresh.as_ref());
    let reduced = analysis.filter(|analysis| Arc::ptr_eq(analysis.net(), &asked));
    let outcome = explore::verify(&asked, reduced, &options, cancellation, progress)?;
    let mut report = Report::new(&asked, analysis, outcome, request.queries.is_none());
    let context = findings::Context { net: &asked, own, analysis, report: &report, request };
    (report.findings, report.refined) = context.findings(document, settings);
    Ok(report)
}
