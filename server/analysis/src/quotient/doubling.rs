//! Splits a counter's classes in a logarithmic number of steps.
//!
//! Where the one token that a transition takes from a place decides the one color it brings to
//! another, equivalent colors must lead to equivalent colors. Such functions compose. Around a
//! cycle, squaring the function carries a split back any number of rounds at once. Only pairs
//! that refinement would take apart anyway are removed.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Flow;
use super::refinement::Refinement;
use crate::approximation::patience;
use crate::budget::SHORTCUT_STEPS;
use crate::diagram::{Node, both, in_lane};
use crate::model::Side;

/// How many cycles through a place are tried at a time.
const CYCLES: usize = 4;

impl Refinement<'_> {
    pub(super) fn double(&mut self, place: usize) {
        let (store, fields) = (self.store, &self.model.places[place].fields);
        let (rounds, doubled_at) = self.rounds[place];
        if rounds < patience(fields).max(2 * doubled_at) || self.classes[place].is_discrete() {
            return;
        }
        let (cycles, visited) =
            store.optional(SHORTCUT_STEPS, || self.cycles(place)).unwrap_or_default();
        for place in visited.into_iter().chain([place]) {
            self.rounds[place].1 = self.rounds[place].0;
        }
        for mut function in cycles {
            for _ in 0..=fields.iter().map(|field| field.bits()).sum() {
                let relation = self.classes[place].relation;
                let doubled = store.optional(SHORTCUT_STEPS, || {
                    let finer = store.and(relation, self.leading_alike(place, function));
                    (finer != relation).then(|| (finer, store.compose(function, function, fields)))
                });
                let Some(Some(next)) = doubled else { break };
                (self.classes[place].relation, function) = next;
            }
        }
    }

    /// The pairs of colors that a function takes to one class, or is undefined for.
    fn leading_alike(&self, place: usize, function: Node) -> Node {
        let (store, fields) = (self.store, &self.model.places[place].fields);
        let to_class = store.compose(function, self.classes[place].relation, fields);
        let alike = store.compose(to_class, store.converse(function, fields), fields);
        let undefined = store.not(store.exists(function, &in_lane(fields, 1)));
        store.or(alike, store.and(undefined, store.change_lane(undefined, fields, 0, 1)))
    }

    /// Functions from a place back to itself through places that keep being split, and those places.
    fn cycles(&self, start: usize) -> (Vec<Node>, FxHashSet<usize>) {
        let (mut cycles, mut visited) = (Vec::new(), FxHashSet::default());
        let mut pending = VecDeque::from([(start, None)]);
        while let Some((place, so_far)) = pending.pop_front() {
            let middle = &self.model.places[place].fields;
            for (target, step) in self.functions_from(place) {
                let function = so_far.map_or(step, |first| self.store.compose(first, step, middle));
                if target == start && cycles.len() < CYCLES {
                    cycles.push(function);
                } else if target != start && visited.insert(target) {
                    pending.push_back((target, Some(function)));
                }
            }
        }
        (cycles, visited)
    }

    /// Each function from a place's colors (lane 0) to those of a busy place (lane 1).
    fn functions_from(&self, place: usize) -> Vec<(usize, Node)> {
        let (store, model) = (self.store, self.model);
        let mut functions = Vec::new();
        for id in &model.places[place].consumers {
            let effects = self.effects(id.transition);
            let singles = effects.flows.chunk_by(Flow::shares_side_with).filter_map(|parts| {
                (parts.len() == 1 && parts[0].is_single()).then_some(&parts[0])
            });
            let (inputs, outputs): (Vec<&Flow>, Vec<&Flow>) =
                singles.partition(|flow| flow.side == Side::Input);
            let Some(input) = inputs.iter().find(|flow| flow.port == id.port) else { continue };
            for output in outputs {
                let (from, to) = (effects.port(input), effects.port(output));
                if self.rounds[to.place].0 < 2 {
                    continue;
                }
                let taken = store.and(self.live[id.transition], input.support);
                let brought = store.change_lane(output.support, &to.fields, 0, 1);
                let relation =
                    store.join(taken, brought, model.transitions[id.transition].fields());
                let sources = &model.places[place].fields;
                let targets = in_lane(&model.places[to.place].fields, 1);
                let ends = both(sources, &targets);
                let relation =
                    store.rename(relation, &both(&from.fields, &in_lane(&to.fields, 1)), &ends);
                let defined = store.exists(relation, &targets);
                if store.count(relation, &ends) == store.count(defined, sources) {
                    functions.push((to.place, relation));
                }
            }
        }
        functions
    }
}
