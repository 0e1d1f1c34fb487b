//! What `verify` reports. Counts are strings in its JSON, as they are everywhere.

use std::fmt::{self, Display, Formatter};

use analysis::{Analysis, SetText};
use explore::{Answer, Outcome, Stop};
use net::{Item, Net, Site};
use serde::{Serialize, Serializer};

use super::Finding;
use super::trace::{Named, Trace};
use crate::wording::{counted, grouped};

#[derive(Debug, Serialize)]
pub struct Report {
    /// Every reachable marking was seen.
    pub complete: bool,
    /// Why not.
    pub stopped: Option<&'static str>,
    /// The counts are those of the colored net, and not of its quotient.
    pub exact_colors: bool,
    pub summary: String,
    pub markings: String,
    pub dead_markings: String,
    pub places: Named<PlaceReport>,
    pub transitions: Named<TransitionReport>,
    pub properties: Named<PropertyReport>,
    /// What the first diagnostics do not say.
    #[serde(skip)]
    pub findings: Vec<Finding>,
    /// The nodes of which more is known than the first diagnostics say.
    #[serde(skip)]
    pub(super) refined: Vec<Item>,
    #[serde(skip)]
    pub(super) outcome: Outcome,
}

#[derive(Debug, Serialize)]
pub struct PlaceReport {
    /// A number, `unbounded` or `unknown`.
    pub bound: String,
    /// The most tokens that were seen in it.
    pub seen: String,
    /// The colors that reach it, and the others.
    #[serde(skip)]
    pub(super) colors: Option<[SetText; 2]>,
}

#[derive(Debug, Serialize)]
pub struct TransitionReport {
    pub fired: String,
    pub live: Option<bool>,
    /// The bindings that fire, and the others that pass the guard.
    #[serde(skip)]
    pub(super) bindings: Option<[SetText; 2]>,
}

#[derive(Clone, Debug, Serialize)]
pub struct PropertyReport {
    pub verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    #[serde(flatten)]
    pub trace: Option<Trace>,
    /// `None` for a query from another file.
    #[serde(skip)]
    pub site: Option<Site>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    True,
    False,
    Unknown,
    Bound(u128),
    Unbounded,
}

impl Display for Verdict {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Verdict::True => formatter.write_str("true"),
            Verdict::False => formatter.write_str("false"),
            Verdict::Unknown => formatter.write_str("unknown"),
            Verdict::Bound(tokens) => tokens.fmt(formatter),
            Verdict::Unbounded => formatter.write_str("unbounded"),
        }
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Report {
    /// `are_own` says that the properties stand in the net's document.
    pub(super) fn new(
        net: &Net,
        analysis: Option<&Analysis>,
        mut outcome: Outcome,
        are_own: bool,
    ) -> Report {
        let places = net.place_ids().zip(&mut outcome.places).map(|(id, place)| {
            let bound = match (place.is_bound, &place.unbounded) {
                (true, _) => Verdict::Bound(place.most),
                (false, Some(_)) => Verdict::Unbounded,
                (false, None) => Verdict::Unknown,
            };
            let colors = place.colors.take().and_then(|boxes| analysis?.split_colors(id, &boxes));
            let (bound, seen) = (bound.to_string(), place.most.to_string());
            (net[id].name.clone(), PlaceReport { bound, seen, colors })
        });
        let places = Named(places.collect());
        let transitions = net.transition_ids().zip(&mut outcome.transitions).map(|(id, own)| {
            let bindings =
                own.bindings.take().and_then(|fired| analysis?.split_bindings(id, &fired));
            let report =
                TransitionReport { fired: own.fired.to_string(), live: own.live, bindings };
            (net[id].name.clone(), report)
        });
        let transitions = Named(transitions.collect());
        let properties = net.properties.iter().zip(&outcome.answers).map(|(property, answer)| {
            let site = are_own.then_some(property.site);
            (property.name.clone(), PropertyReport::new(net, answer, &outcome, site))
        });
        Report {
            complete: outcome.stop.is_none(),
            stopped: outcome.stop.map(|stop| match stop {
                Stop::Limit => "states",
                Stop::Deadline => "timeout",
                Stop::Cancelled => "cancelled",
                Stop::Infinite => "infinite",
                Stop::Decided => "decided",
            }),
            exact_colors: outcome.exact_colors,
            summary: summary(&outcome),
            markings: outcome.markings.to_string(),
            dead_markings: outcome.dead_markings.to_string(),
            places,
            transitions,
            properties: Named(properties.collect()),
            findings: Vec::new(),
            refined: Vec::new(),
            outcome,
        }
    }

    pub fn fails(&self) -> bool {
        self.properties.0.iter().any(|(_, property)| property.verdict == Verdict::False)
    }

    pub fn is_undecided(&self) -> bool {
        self.properties.0.iter().any(|(_, property)| property.verdict == Verdict::Unknown)
    }
}

fn summary(outcome: &Outcome) -> String {
    let mut markings = counted(outcome.markings, "marking");
    if !outcome.exact_colors && outcome.markings > 0 {
        markings += " of the reduced net";
    }
    let dead = match (outcome.dead_markings, outcome.stop) {
        (0, None) => "none is dead".to_owned(),
        (0, Some(_)) => "no deadlock was found".to_owned(),
        (1, None) => "1 is dead".to_owned(),
        (dead, None) => format!("{} are dead", grouped(dead)),
        (_, Some(_)) => "a deadlock was found".to_owned(),
    };
    let when = match outcome.stop {
        None if outcome.markings == 1 => return format!("Explored the only marking; {dead}."),
        None => return format!("Explored all {markings}; {dead}."),
        Some(Stop::Limit) => "Stopped at the limit",
        Some(Stop::Deadline) => "Stopped at the timeout",
        Some(Stop::Cancelled) => "Interrupted",
        Some(Stop::Infinite) => "The markings never end. Stopped",
        Some(Stop::Decided) => "Decided all that was asked",
    };
    format!("{when} after {markings}; {dead}.")
}

impl PropertyReport {
    fn new(net: &Net, answer: &Answer, outcome: &Outcome, site: Option<Site>) -> PropertyReport {
        let trace = answer.witness.as_ref().and_then(|witness| Trace::new(net, witness));
        let note = match (answer.verdict, outcome.stop) {
            (explore::Verdict::Unsupported, _) => {
                Some("it is an LTL formula; `cpnls unfold --queries` writes it for a model checker")
            }
            (explore::Verdict::Unknown, None) => {
                Some("it could not be worked out within the limits")
            }
            (explore::Verdict::Unknown, Some(Stop::Infinite)) => {
                Some("the markings never end, and those that were seen do not decide it")
            }
            (explore::Verdict::Unknown, Some(_)) => {
                Some("the markings that were seen do not decide it")
            }
            _ if answer.witness.is_some() && trace.is_none() => {
                Some("its trace is too long to show")
            }
            _ => None,
        };
        let verdict = match answer.verdict {
            explore::Verdict::True => Verdict::True,
            explore::Verdict::False => Verdict::False,
            explore::Verdict::Bound(tokens) => Verdict::Bound(tokens),
            explore::Verdict::Unbounded => Verdict::Unbounded,
            explore::Verdict::Unknown | explore::Verdict::Unsupported => Verdict::Unknown,
        };
        PropertyReport { verdict, note: note.map(str::to_owned), trace, site }
    }

    /// A few words to show beside it.
    pub fn label(&self) -> String {
        let steps = |trace: &Trace| counted(trace.steps.len(), "step");
        match (self.verdict, &self.trace) {
            (Verdict::True, Some(trace))
                if trace.loop_start.is_none() && !trace.steps.is_empty() =>
            {
                format!("holds, as a run of {} shows", steps(trace))
            }
            (Verdict::True, _) => "holds".to_owned(),
            (Verdict::False, None) => "fails".to_owned(),
            (Verdict::False, Some(trace)) => match (trace.loop_start, trace.steps.len()) {
                (Some(_), _) => "fails on a run that never ends".to_owned(),
                (None, 0) => "fails in the initial marking".to_owned(),
                (None, _) => format!("fails after {}", steps(trace)),
            },
            (Verdict::Unknown, _) => "undecided".to_owned(),
            (Verdict::Bound(tokens), _) => format!("at most {}", grouped(tokens)),
            (Verdict::Unbounded, _) => "unbounded".to_owned(),
        }
    }
}
