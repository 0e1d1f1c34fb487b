//! Splits a counter's classes without a round for each color.
//!
//! Where the one token that a transition takes from a place decides the one color it brings to
//! another, equivalent colors must lead to equivalent colors. Such functions compose. Around a
//! cycle, squaring the function carries a split back any number of rounds at once. Only pairs
//! that refinement would take apart anyway are removed.
//!
//! With `x + 1` up to 100, the first round parts 100 from the rest. `x + 2` then parts 98 and 99,
//! `x + 4` the next four, and so on.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Flow;
use super::refinement::Refinement;
use crate::approximation::patience;
use crate::budget::{CLOSURE_STEPS, ROUND_STEPS, SHORTCUT_STEPS, TRANSITION_STEPS};
use crate::diagram::{Node, Op, both, in_lane};
use crate::model::{Side, Singles};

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
        let is_function = |&steps: &Node| {
            let defined = store.exists(steps, &in_lane(fields, 1));
            store.count(steps, &both(fields, &in_lane(fields, 1))) == store.count(defined, fields)
        };
        let (cycles, choices): (Vec<Node>, Vec<Node>) = cycles.into_iter().partition(is_function);
        for &function in &cycles {
            for index in 0..fields.len() {
                let finer = self.pinned_apart(place, function, index);
                self.classes[place].relation = finer.unwrap_or(self.classes[place].relation);
            }
        }
        let end = store.steps() + store.allowance(CLOSURE_STEPS);
        for mut function in cycles {
            while store.steps() < end && !self.classes[place].is_discrete() {
                let relation = self.classes[place].relation;
                let doubled = store.optional(SHORTCUT_STEPS, || {
                    let finer = store.and(relation, self.leading_alike(place, function));
                    (finer != relation).then(|| (finer, store.compose(function, function, fields)))
                });
                let Some(Some(next)) = doubled else { break };
                (self.classes[place].relation, function) = next;
            }
        }
        choices.into_iter().for_each(|steps| self.double_choices(place, steps));
        if !self.classes[place].is_discrete() {
            self.pin(place);
        }
    }

    /// The same where a color has several successors: equivalent ones reach the same classes.
    fn double_choices(&mut self, place: usize, mut steps: Node) {
        let (store, fields) = (self.store, &self.model.places[place].fields);
        let (end, targets) =
            (store.steps() + store.allowance(TRANSITION_STEPS), in_lane(fields, 2));
        while store.steps() < end && !self.classes[place].is_discrete() {
            let classes = &self.classes[place];
            let finer = store.optional(ROUND_STEPS, || {
                let first = store.change_lane(classes.representatives(store, fields), fields, 0, 1);
                let reached = store.compose(steps, store.and(classes.relation, first), fields);
                let reached = store.change_lane(reached, fields, 1, 2);
                let other = store.change_lane(reached, fields, 0, 1);
                let missed = store.somewhere(
                    Op::Without,
                    store.and(classes.relation, reached),
                    other,
                    &targets,
                );
                store.without(classes.relation, store.or(missed, store.converse(missed, fields)))
            });
            let Some(finer) = finer.filter(|&finer| finer != classes.relation) else { break };
            self.classes[place].relation = finer;
            let Some(twice) = store.optional(ROUND_STEPS, || store.compose(steps, steps, fields))
            else {
                break;
            };
            steps = twice;
        }
    }

    /// A class is *pinned* when its colors agree in the component at `index`. If a function keeps
    /// the values of that component apart, whatever leads to a pinned class is pinned too. This
    /// follows a set rather than pairs, so it costs less than squaring.
    fn pinned_apart(&self, place: usize, function: Node, index: usize) -> Option<Node> {
        let (store, fields) = (self.store, &self.model.places[place].fields);
        let (relation, field) = (self.classes[place].relation, fields[index]);
        let (pairs, ends) = (both(fields, &in_lane(fields, 1)), [field, field.in_lane(1)]);
        let (pinned, backwards) = store.optional(SHORTCUT_STEPS, || {
            let moves = store.project(function, &pairs, |at| at % fields.len() == index);
            let targets = store.exists(moves, &ends[..1]);
            let varying = store.without(relation, store.identity(&[field]));
            let [colors, loose] =
                [relation, varying].map(|it| store.exists(it, &in_lane(fields, 1)));
            (!loose.is_empty() && store.count(moves, &ends) == store.count(targets, &ends[1..]))
                .then(|| (store.without(colors, loose), store.converse(function, fields)))
        })??;
        let pinned = store.closure(pinned, backwards, fields).ok()?;
        store.optional(SHORTCUT_STEPS, || {
            let other = store.change_lane(pinned, fields, 0, 1);
            let agreeing = store.all([pinned, other, store.identity(&[field])]);
            store.and(relation, store.or(agreeing, store.not(store.or(pinned, other))))
        })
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
        if cycles.len() > 1 {
            let joined = [
                self.first_defined(start, cycles.iter()),
                self.first_defined(start, cycles.iter().rev()),
            ];
            cycles.extend(joined);
            cycles.dedup();
        }
        (cycles, visited)
    }

    /// Joins functions that take turns, as those of nested loops do.
    fn first_defined<'f>(&self, place: usize, functions: impl Iterator<Item = &'f Node>) -> Node {
        let (store, targets) = (self.store, in_lane(&self.model.places[place].fields, 1));
        functions.fold(Node::ZERO, |joined, &next| {
            store.or(joined, store.without(next, store.exists(joined, &targets)))
        })
    }

    /// Each function from a place's colors (lane 0) to those of a busy place (lane 1), and each
    /// relation to its own.
    fn functions_from(&self, place: usize) -> Vec<(usize, Node)> {
        let (store, model) = (self.store, self.model);
        let mut functions = Vec::new();
        for id in &model.places[place].consumers {
            let effects = self.effects(id.transition);
            let sides = effects.flows.chunk_by(Flow::shares_side_with);
            let sides =
                sides.filter_map(|parts| if let [only] = parts { Some(only) } else { None });
            let is_taken = |flow: &&Flow| flow.port == id.port && flow.side == Side::Input;
            let Some(input) = sides.clone().find(is_taken) else { continue };
            let from = effects.port(input);
            // As written, since folding has only taken out colors that come back at once.
            let terms = |flow: &Flow| from.side(flow.side)[flow.part?].singles.as_ref();
            let Some(&[taken]) = terms(input).map(Singles::supports) else { continue };
            for output in sides.filter(|flow| flow.side == Side::Output) {
                let (to, returns) = (effects.port(output), output.port == id.port);
                let singles = if returns { terms(output) } else { output.singles.as_ref() };
                let support = match singles.map(Singles::supports) {
                    _ if self.rounds[to.place].0 < 2 => continue,
                    Some(&[only]) => only,
                    Some(&[read, other] | &[other, read]) if returns && read == taken => other,
                    _ => continue,
                };
                let taken = store.and(self.live[id.transition], input.support);
                let brought = store.change_lane(support, &to.fields, 0, 1);
                let relation =
                    store.join(taken, brought, model.transitions[id.transition].fields());
                let sources = &model.places[place].fields;
                let targets = in_lane(&model.places[to.place].fields, 1);
                let ends = both(sources, &targets);
                let relation =
                    store.rename(relation, &both(&from.fields, &in_lane(&to.fields, 1)), &ends);
                let defined = store.exists(relation, &targets);
                if returns || store.count(relation, &ends) == store.count(defined, sources) {
                    functions.push((to.place, relation));
                }
            }
        }
        functions
    }
}
