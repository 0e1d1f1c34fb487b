//! Says what a deadlock looks like, and who waits for what in it.

use explore::{Game, Marking, Witness};
use net::{Arc, Net, Span, Transition};

use super::colors::tokens_text;
use super::findings::Context;
use super::idleness::least_tokens;
use super::{Finding, Trace};
use crate::wording::{counted, listed};
use crate::{Diagnostic, Lint};

/// How many transitions and places it links to.
const LINKED: usize = 8;

impl Context<'_> {
    /// It stands on the transition that fires last.
    pub(super) fn deadlock(&self, witness: &Witness) -> Finding {
        let (net, steps) = (self.net, witness.trace.as_ref().map(|trace| &trace.steps));
        let game = Game::new(net, None);
        let initial = game.initial().ok();
        let marking = steps.and_then(|steps| {
            let mut marking = initial.clone()?;
            steps.iter().all(|step| game.fire(&mut marking, step).is_ok()).then_some(marking)
        });
        let waits = initial
            .as_ref()
            .zip(marking.as_ref())
            .map_or(Vec::new(), |(first, last)| waits(net, first, last));
        let mut message = match steps.map(Vec::len) {
            None => "The net can deadlock".to_owned(),
            Some(0) => "The net is dead from the start".to_owned(),
            Some(length) => format!("The net can deadlock after {}", counted(length, "step")),
        };
        let reasons: Vec<String> = waits.iter().take(2).map(|(_, _, text)| text.clone()).collect();
        message += &match listed(reasons) {
            reasons if reasons.is_empty() || reasons.chars().count() > 140 => {
                ": nothing can fire.".to_owned()
            }
            reasons => format!(": {reasons}."),
        };

        let last = steps.and_then(|steps| steps.last()).map(|step| &net[step.transition]);
        let blamed = last.or(waits.first().map(|wait| wait.0)).or(net.transitions.first());
        let site = blamed.map(|it| it.site).or(net.places.first().map(|it| it.site));
        let span = site.map_or(Span::default(), |site| site.name);
        let mut diagnostic =
            Diagnostic { owner: site, ..Diagnostic::lint(Lint::DEADLOCK, span, message) };
        diagnostic
            .related
            .extend(waits.into_iter().take(LINKED).map(|(_, span, text)| (span, text)));
        if let Some(marking) = &marking {
            for id in net.place_ids().filter(|&id| marking.total(id) > 0).take(LINKED) {
                let note =
                    format!("`{}` then holds {}", net[id].name, tokens_text(net, marking, id, 70));
                diagnostic.related.push((net[id].site.name, note));
            }
        }
        Finding { diagnostic, trace: Trace::new(net, witness) }
    }
}

/// The transitions for which some place has enough tokens, and just one has too few or too many.
/// Only the most telling are kept: what is missing was there at first, or what waits was not.
fn waits<'a>(
    net: &'a Net,
    initial: &Marking,
    marking: &Marking,
) -> Vec<(&'a Transition, Span, String)> {
    let waits = net.transitions.iter().filter_map(|transition| {
        let inputs = transition.arcs.iter().filter(|arc| arc.kind.consumes());
        let is_short = |arc: &&Arc| marking.total(arc.place) < least_tokens(net, &arc.tokens);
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
        Some((rank, (transition, span, text)))
    });
    let waits: Vec<_> = waits.collect();
    let best = waits.iter().map(|wait| wait.0).max();
    waits.into_iter().filter(|wait| Some(wait.0) == best).map(|wait| wait.1).collect()
}
