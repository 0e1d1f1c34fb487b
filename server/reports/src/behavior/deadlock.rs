//! Says what a deadlock looks like, and who waits for what in it.

use explore::Witness;
use firing::{Marking, blocked_outputs};
use net::{Arc, Code, Net, OutputArc, Span, Transition};

use super::colors::{place_text, tokens_text};
use super::outputs::blockage;
use super::trace::Replay;
use super::{Context, Finding};
use crate::Diagnostic;
use crate::wording::{counted, fitting, listed};

/// How many transitions and places it links to.
const LINKED: usize = 8;

/// Why one transition cannot fire.
pub(super) struct Wait<'a> {
    transition: &'a Transition,
    span: Span,
    text: String,
    /// The arc that alone keeps it from firing, by being undefined.
    output: Option<OutputArc>,
}

/// The first two of them, and then the first alone, for where that is too long.
pub(super) fn reasons(waits: &[Wait<'_>]) -> Vec<String> {
    let first = |count: usize| listed(waits.iter().take(count).map(|it| it.text.clone()).collect());
    (1..=waits.len().min(2)).rev().map(first).collect()
}

impl<'a> Context<'a> {
    /// It stands on an output that causes it, or else on the transition that fires last. It comes
    /// with the outputs that it tells of.
    pub(super) fn deadlock(&self, witness: &Witness) -> (Finding, Vec<OutputArc>) {
        let (net, replay) = (self.net, self.tracer.replay(witness));
        let waits = replay.as_ref().map(|replay| self.waits(&replay.end)).unwrap_or_default();
        let claim = match replay.as_ref().map(|replay| replay.trace.steps.len()) {
            None => "The net can deadlock".to_owned(),
            Some(0) => "The net is dead from the start".to_owned(),
            Some(length) => format!("The net can deadlock after {}", counted(length, "step")),
        };
        let reasons = reasons(&waits).into_iter().chain(["nothing can fire".to_owned()]);
        let message = fitting(reasons.map(|reason| format!("{claim}: {reason}.")));

        let last =
            replay.as_ref().and_then(|it| it.trace.fired.last()).map(|it| &net[it.transition]);
        let blamed = last.or(waits.first().map(|wait| wait.transition)).or(net.transitions.first());
        let site = blamed.map(|it| it.site).or(net.places.first().map(|it| it.site));
        let cause = waits.first().filter(|wait| wait.output.is_some());
        let span = cause.map(|wait| wait.span).or(site.map(|site| site.name)).unwrap_or_default();
        let told = cause.and_then(|wait| wait.output).into_iter().collect();
        let diagnostic =
            Diagnostic { owner: site, ..Diagnostic::lint(Code::Deadlock, span, message) };
        let mut finding = self.traced(diagnostic, replay.as_deref());
        if let Some(replay) = replay {
            self.describe_end(&replay, Some(waits), &mut finding);
        }
        (finding, told)
    }

    /// Links a finding to the marking that its trace ends in. That is dead if it has `waits`.
    pub(super) fn describe_end(
        &self,
        replay: &Replay,
        waits: Option<Vec<Wait<'_>>>,
        finding: &mut Finding,
    ) {
        let (net, end, is_dead) = (self.net, &replay.end, waits.is_some());
        let Finding { diagnostic: Diagnostic { message, related, .. }, remarks, .. } = finding;
        for Wait { span, text, .. } in waits.into_iter().flatten().take(LINKED) {
            remarks.extend((!message.contains(&text) && remarks.len() < 2).then(|| text.clone()));
            related.push((span, text));
        }
        for id in net.place_ids().filter(|&id| end.total(id) > 0).take(LINKED) {
            let note = format!("`{}` then holds {}", net[id].name, tokens_text(net, end, id, 70));
            related.push((net[id].site.name, note));
        }
        let first = self.outcome.deadlock.as_ref().and_then(|witness| self.tracer.replay(witness));
        let is_first = is_dead && first.is_some_and(|first| first.end == *end);
        let others = self.outcome.other_deadlocks.iter().filter(|_| is_first);
        for other in others.filter_map(|witness| self.tracer.replay(witness)) {
            let differs =
                |&id: &_| !end.tokens(id).take(1_000).eq(other.end.tokens(id).take(1_000));
            let places: Vec<_> = net.place_ids().filter(differs).collect();
            let Some(&place) = places.first() else { continue };
            let state = listed(places.iter().map(|&id| place_text(net, &other.end, id)).collect());
            let steps = counted(other.trace.steps.len(), "step");
            let note = format!("another dead marking, after {steps}, has {state}");
            remarks.push(note.clone());
            related.push((net[place].site.name, note));
        }
    }

    /// An output that is undefined tells more than any token that is missing.
    pub(super) fn waits(&self, dead: &Marking) -> Vec<Wait<'a>> {
        let net = self.net;
        let blocked = blocked_outputs(net, dead, &Vec::from_iter(net.partial_outputs()));
        let blocked = blocked.iter().map(|blocked| Wait {
            transition: &net[blocked.output.transition],
            span: net[blocked.output].site.whole,
            text: blockage(net, blocked),
            output: Some(blocked.output),
        });
        match (Vec::from_iter(blocked), self.tracer.game()) {
            (blocked, Some(game)) if blocked.is_empty() => token_waits(net, game.initial(), dead),
            (blocked, _) => blocked,
        }
    }
}

/// The transitions for which some place has enough tokens, and just one has too few or too many.
/// Only the most telling are kept: what is missing was there at first, or what waits was not.
fn token_waits<'a>(net: &'a Net, initial: &Marking, marking: &Marking) -> Vec<Wait<'a>> {
    let waits = net.transitions.iter().filter_map(|transition| {
        let inputs = transition.arcs.iter().filter(|arc| arc.kind.consumes());
        let is_short = |arc: &&Arc| marking.total(arc.place) < net.least_tokens(&arc.tokens);
        let (short, served): (Vec<&Arc>, Vec<&Arc>) = inputs.partition(is_short);
        let mut blocking = transition.inhibitors.iter();
        let blocking = blocking.find(|arc| marking.total(arc.place) >= arc.threshold.into());
        let (span, verb, place) = match (&short[..], blocking) {
            ([], Some(arc)) => (arc.site.name, "is inhibited by", arc.place),
            ([arc], None) if served.iter().any(|arc| marking.total(arc.place) > 0) => {
                (arc.site.name, "waits for", arc.place)
            }
            _ => return None,
        };
        let has_changed = marking.total(place) < initial.total(place) || blocking.is_some();
        let rank = (has_changed, served.iter().any(|arc| initial.total(arc.place) == 0));
        let text = format!("`{}` {verb} `{}`", transition.name, net[place].name);
        Some((rank, Wait { transition, span, text, output: None }))
    });
    let waits: Vec<_> = waits.collect();
    let best = waits.iter().map(|wait| wait.0).max();
    waits.into_iter().filter(|wait| Some(wait.0) == best).map(|wait| wait.1).collect()
}
