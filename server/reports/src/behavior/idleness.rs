//! Dead transitions and bindings, empty places and unreachable colors that the analysis missed.

use std::collections::hash_map::Entry;

use analysis::{Count, SetText};
use net::{Arc, Code, Item, Net, PlaceId, Question, TransitionId};
use rustc_hash::FxHashMap;

use super::{Context, Report};
use crate::diagnostics::{is_only_bounded, partial_loss};
use crate::wording::{counted, grouped, is_zero, listed};
use crate::{Diagnostic, Severity, items};

impl Context<'_> {
    pub(super) fn idleness(&self, report: &Report) -> Vec<Diagnostic> {
        let Context { net, analysis, outcome, .. } = *self;
        let (mut idle, mut found) = (Vec::new(), Vec::new());
        for (id, place) in net.place_ids().zip(&outcome.places) {
            let expected = analysis.map(|analysis| &analysis.place_size(id).reachable);
            if place.is_bound && place.most == 0 && !expected.is_some_and(is_zero) {
                idle.push(Item::Place(id));
            } else {
                let colors = &report.places.0[id.index()].1.colors;
                found.extend(self.partial(Item::Place(id), colors, expected));
            }
        }
        for (id, transition) in net.transition_ids().zip(&outcome.transitions) {
            let expected = analysis.map(|analysis| &analysis.transition_size(id).live);
            if report.complete && transition.fired == 0 && !expected.is_some_and(is_zero) {
                idle.push(Item::Transition(id));
            } else {
                let bindings = &report.transitions.0[id.index()].1.bindings;
                found.extend(self.partial(Item::Transition(id), bindings, expected));
            }
        }
        let roots = self.roots(&idle);
        let mut effects: FxHashMap<Item, Vec<Item>> = FxHashMap::default();
        for &node in &idle {
            roots.get(&node).iter().for_each(|&&root| effects.entry(root).or_default().push(node));
        }
        found.extend(idle.iter().map(|node| {
            self.idle(*node, roots.get(node).copied(), effects.get(node).map_or(&[], Vec::as_slice))
        }));
        found
    }

    /// If fewer colors or bindings occur than the analysis `expected`.
    fn partial(
        &self,
        node: Item,
        sets: &Option<[SetText; 2]>,
        expected: Option<&Count>,
    ) -> Option<Diagnostic> {
        let sets = sets.as_ref().filter(|[kept, _]| expected.is_some_and(|it| kept.count < *it))?;
        let is_place = matches!(node, Item::Place(_));
        let lint = if is_place { Code::UnreachableColors } else { Code::DeadBindings };
        let message = partial_loss(self.net, node, sets).text + ".";
        let found = Diagnostic::about(lint, self.net, node, message);
        let severity =
            if is_only_bounded(self.net, node) { Severity::Hint } else { found.severity };
        Some(Diagnostic { severity, ..found })
    }

    /// Whether a property reads the place, which may be meant to stay empty.
    fn is_watched(&self, place: PlaceId) -> bool {
        self.own.properties.iter().any(|property| {
            matches!(&property.question, Question::Holds(it) if it.places().contains(&place))
        })
    }

    fn idle(&self, node: Item, root: Option<Item>, effects: &[Item]) -> Diagnostic {
        let net = self.net;
        let (mut message, mut related) = (verdict(net, node), Vec::new());
        match (root, node) {
            (Some(root), _) => {
                message += &format!(", because {}.", verdict(net, root));
                related.push((items::site(net, root).name, verdict(net, root)));
            }
            (None, Item::Transition(id)) => match self.short_input(id) {
                Some((arc, reason)) => {
                    message += &format!(": it {reason}.");
                    related.push((arc.site.name, format!("`{}` {reason}", net[id].name)));
                }
                None => {
                    let rivals = crate::explain::rivals(net, id)
                        .map(|it| format!(" while {it}, of a higher priority, cannot fire"));
                    message += &format!(
                        ": no reachable marking enables it{}.",
                        rivals.unwrap_or_default()
                    );
                }
            },
            (None, _) => message += ": no run brings it a token.",
        }
        let names =
            listed(effects.iter().map(|&it| format!("`{}`", items::name(net, it))).collect());
        if !effects.is_empty() && message.len() + names.len() < 180 {
            message += &format!(" This idles {names}.");
        }
        related.extend(
            effects
                .iter()
                .take(20)
                .map(|&it| (items::site(net, it).name, format!("so {}", verdict(net, it)))),
        );
        let is_transition = matches!(node, Item::Transition(_));
        let lint = if is_transition { Code::DeadTransition } else { Code::EmptyPlace };
        let mut diagnostic = Diagnostic::about(lint, net, node, message);
        if matches!(node, Item::Place(place) if self.is_watched(place)) {
            diagnostic.severity = Severity::Hint;
        }
        Diagnostic { related, unnecessary: is_transition, follows: root.is_some(), ..diagnostic }
    }

    /// An arc that needs more tokens than its place ever holds.
    fn short_input(&self, id: TransitionId) -> Option<(&Arc, String)> {
        self.net[id].arcs.iter().filter(|arc| arc.kind.consumes()).find_map(|arc| {
            let most = self.outcome.places[arc.place.index()].most;
            let (needed, place) = (self.net.least_tokens(&arc.tokens), &self.net[arc.place].name);
            let holds = match most {
                0 => "is always empty".to_owned(),
                _ => format!("holds at most {}", grouped(most)),
            };
            let reason =
                format!("needs {} from `{place}`, which {holds}", counted(needed, "token"));
            (needed > most).then_some((arc, reason))
        })
    }

    /// For each idle node that is so only because of another, the first such.
    fn roots(&self, idle: &[Item]) -> FxHashMap<Item, Item> {
        let (net, outcome) = (self.net, self.outcome);
        let mut effects: FxHashMap<Item, Vec<Item>> =
            idle.iter().map(|&node| (node, Vec::new())).collect();
        let mut has_live_producer = vec![false; net.places.len()];
        for id in net.transition_ids().filter(|id| outcome.transitions[id.index()].fired > 0) {
            let outputs = net[id].arcs.iter().filter(|arc| arc.kind.produces());
            outputs.for_each(|arc| has_live_producer[arc.place.index()] = true);
        }
        let mut caused = rustc_hash::FxHashSet::default();
        for id in net.transition_ids() {
            for arc in &net[id].arcs {
                let (place, transition) = (Item::Place(arc.place), Item::Transition(id));
                let (cause, effect) = match arc.kind {
                    net::ArcKind::Out if !has_live_producer[arc.place.index()] => {
                        (transition, place)
                    }
                    kind if kind.consumes() && net.least_tokens(&arc.tokens) > 0 => {
                        (place, transition)
                    }
                    _ => continue,
                };
                if effects.contains_key(&effect) && effects.contains_key(&cause) {
                    effects.entry(cause).or_default().push(effect);
                    caused.insert(effect);
                }
            }
        }
        let mut roots = FxHashMap::default();
        for &root in idle.iter().filter(|node| !caused.contains(node)) {
            let mut pending = effects[&root].clone();
            while let Some(node) = pending.pop() {
                if let Entry::Vacant(entry) = roots.entry(node) {
                    entry.insert(root);
                    pending.extend(&effects[&node]);
                }
            }
        }
        roots
    }
}

fn verdict(net: &Net, node: Item) -> String {
    match node {
        Item::Place(id) => format!("`{}` is always empty", net[id].name),
        _ => format!("`{}` can never fire", items::name(net, node)),
    }
}
