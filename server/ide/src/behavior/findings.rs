//! The second wave of diagnostics: what only exploring shows.

use analysis::Analysis;
use explore::Witness;
use net::{Formula, Item, Net, PlaceId, Property, Question, TransitionId};

use super::{PropertyReport, Report, Request, Trace, Verdict};
use crate::wording::{counted, listed};
use crate::{Diagnostic, Document, Lint, Settings};

/// The codes that both waves have.
const OF_BOTH_WAVES: [Lint; 4] =
    [Lint::DEAD_TRANSITION, Lint::DEAD_BINDINGS, Lint::UNREACHABLE_COLORS, Lint::EMPTY_PLACE];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub diagnostic: Diagnostic,
    pub trace: Option<Trace>,
}

impl From<Diagnostic> for Finding {
    fn from(diagnostic: Diagnostic) -> Finding {
        Finding { diagnostic, trace: None }
    }
}

impl Report {
    /// Whether a finding says more than this diagnostic of the first wave.
    pub fn supersedes(&self, first_wave: &Diagnostic) -> bool {
        OF_BOTH_WAVES.iter().any(|lint| lint.code == first_wave.code)
            && first_wave.item.is_some_and(|item| self.refined.contains(&item))
    }

    /// The findings, and what the first wave has of their kinds, in source order.
    pub fn listed(&self, mut first_wave: Vec<Diagnostic>) -> Vec<Finding> {
        first_wave.retain(|it| {
            OF_BOTH_WAVES.iter().any(|lint| lint.code == it.code) && !self.supersedes(it)
        });
        let mut all = self.findings.clone();
        all.extend(first_wave.into_iter().map(Finding::from));
        all.sort_by_key(|it| (it.diagnostic.span.start, it.diagnostic.severity));
        all
    }
}

pub(super) struct Context<'a> {
    /// With the properties that were asked.
    pub(super) net: &'a Net,
    /// With those of its document.
    pub(super) own: &'a Net,
    pub(super) analysis: Option<&'a Analysis>,
    pub(super) report: &'a Report,
    pub(super) request: &'a Request,
}

impl Context<'_> {
    /// With the nodes whose first diagnostics they replace.
    pub(super) fn findings(
        &self,
        document: &Document,
        settings: &Settings,
    ) -> (Vec<Finding>, Vec<Item>) {
        let (net, outcome) = (self.net, &self.report.outcome);
        let idle = self.idleness();
        let refined = idle.iter().filter_map(|diagnostic| diagnostic.item).collect();
        let mut found: Vec<Finding> = idle.into_iter().map(Finding::from).collect();
        let deadlock = outcome.deadlock.as_ref().filter(|_| !self.may_end());
        found.extend(deadlock.map(|witness| self.deadlock(witness)));
        for (id, place) in net.place_ids().zip(&outcome.places) {
            found.extend(place.unbounded.as_ref().map(|witness| self.unbounded(id, witness)));
        }
        for (id, transition) in net.transition_ids().zip(&outcome.transitions) {
            found.extend(
                transition.lost.as_ref().map(|it| self.not_live(id, it, deadlock.is_some())),
            );
        }
        let properties = net.properties.iter().zip(&self.report.properties.0);
        found.extend(
            properties.filter_map(|(property, (_, report))| self.failure(property, report)),
        );
        (tuned(document, settings, found), refined)
    }

    /// Whether a deadlock is no fault of its own.
    fn may_end(&self) -> bool {
        let mut is_mentioned = false;
        for property in self.own.properties.iter().chain(&self.net.properties) {
            if let Question::Holds(formula) = &property.question {
                formula.walk(&mut |part| is_mentioned |= *part == Formula::Deadlock);
            }
        }
        // Someone has only begun to type the net.
        is_mentioned || self.request.background && self.net.transitions.is_empty()
    }

    fn unbounded(&self, place: PlaceId, witness: &Witness) -> Finding {
        let (net, name) = (self.net, &self.net[place].name);
        let mut round: Vec<TransitionId> = Vec::new();
        if let Some(trace) = &witness.trace {
            round.extend(
                trace.steps[trace.loop_start.unwrap_or(0)..].iter().map(|it| it.transition),
            );
        }
        let length = round.len();
        round.sort_unstable();
        round.dedup();
        let names = listed(round.iter().map(|&id| format!("`{}`", net[id].name)).collect());
        let how = match length {
            0 => "a loop adds tokens to it each time round".to_owned(),
            1 => format!("{names} can fire for ever, and adds tokens each time"),
            _ => format!(
                "a loop of {} by {names} adds tokens each time round",
                counted(length, "step")
            ),
        };
        let message = format!("`{name}` is unbounded: {how}.");
        let mut diagnostic =
            Diagnostic::about(Lint::UNBOUNDED_PLACE, net, Item::Place(place), message);
        for &id in &round {
            let arcs =
                net[id].arcs.iter().filter(|it| it.place == place && it.kind == net::ArcKind::Out);
            let note = format!("`{}` puts tokens in `{name}`", net[id].name);
            diagnostic.related.extend(arcs.map(|arc| (arc.site.name, note.clone())));
        }
        Finding { diagnostic, trace: Trace::new(net, witness) }
    }

    fn not_live(&self, id: TransitionId, witness: &Witness, follows: bool) -> Finding {
        let trace = Trace::new(self.net, witness);
        let run = trace.as_ref().map_or("some run".to_owned(), |it| {
            format!("a run of {}", counted(it.steps.len(), "step"))
        });
        let message =
            format!("`{}` is not live: after {run} it can never fire again.", self.net[id].name);
        let diagnostic = Diagnostic::about(Lint::NOT_LIVE, self.net, Item::Transition(id), message);
        Finding { diagnostic: Diagnostic { follows, ..diagnostic }, trace }
    }

    fn failure(&self, property: &Property, report: &PropertyReport) -> Option<Finding> {
        let site = report.site.filter(|_| report.verdict == Verdict::False)?;
        let detail = match &report.trace {
            Some(Trace { steps, loop_start: Some(start) }) => {
                let mut seen = rustc_hash::FxHashSet::default();
                let round = steps[*start..].iter().filter(|step| seen.insert(&step.transition));
                let names = round.map(|step| format!("`{}`", step.transition));
                format!(": it repeats {}", listed(names.collect()))
            }
            Some(Trace { steps, .. }) => match steps.last() {
                Some(last) if steps.len() > 1 => format!(", the last by `{}`", last.transition),
                Some(only) => format!(", by `{}`", only.transition),
                None if lacks_parentheses(property) => {
                    ": what follows `and` is asked there, unless parentheses join the two"
                        .to_owned()
                }
                None => String::new(),
            },
            None if report.note.is_none() && is_reachability(property) => {
                ": no reachable marking satisfies it".to_owned()
            }
            None => String::new(),
        };
        let message = format!("`{}` {}{detail}.", property.name, report.label());
        let diagnostic = Diagnostic {
            subject: Some(property.name.clone()),
            owner: Some(site),
            ..Diagnostic::lint(Lint::PROPERTY_FAILS, site.name, message)
        };
        Some(Finding { diagnostic, trace: report.trace.clone() })
    }
}

/// As in `reachable a and b`, where `reachable` takes only `a`.
fn lacks_parentheses(property: &Property) -> bool {
    matches!(&property.question, Question::Holds(Formula::And(parts))
        if matches!(parts[..], [Formula::Runs(..), .., Formula::Atom(_)]))
}

fn is_reachability(property: &Property) -> bool {
    matches!(&property.question, Question::Holds(Formula::Runs(net::Quantifier::Any, runs))
        if matches!(&**runs, Formula::Temporal(it) if matches!(**it, net::Temporal::Finally(_))))
}

/// Leaves out what is silenced or turned off, and gives the rest the user's severities.
fn tuned(document: &Document, settings: &Settings, found: Vec<Finding>) -> Vec<Finding> {
    let key = |it: &Diagnostic| (it.code, it.subject.clone());
    let mut traces = rustc_hash::FxHashMap::default();
    let diagnostics = found.into_iter().map(|Finding { diagnostic, trace }| {
        traces.extend(trace.map(|trace| (key(&diagnostic), trace)));
        diagnostic
    });
    let mut shown = crate::diagnostics::tuned(document, settings, diagnostics.collect());
    shown.sort_by_key(|diagnostic| (diagnostic.span.start, diagnostic.severity));
    shown
        .into_iter()
        .map(|it| Finding { trace: traces.remove(&key(&it)), diagnostic: it })
        .collect()
}
