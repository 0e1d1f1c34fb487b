//! Splits classes until every input treats the colors of a class alike.

use super::{Classes, Effects, Flow, Replacement};
use crate::approximation::Approximation;
use crate::bounds::Bounds;
use crate::budget::{ROUND_STEPS, SHORTCUT_STEPS, TRANSITION_STEPS};
use crate::diagram::{Node, Op, Store};
use crate::model::{Model, PortId, Side};
use crate::worklist::Worklist;

/// How many splits of a place are kept to explain its classes.
const EXPLAINED_SPLITS: usize = 4;

pub(super) struct Refinement<'a> {
    pub(super) store: &'a Store,
    pub(super) model: &'a Model,
    pub(super) live: &'a [Node],
    pub(super) flows: &'a [Vec<Flow>],
    pub(super) classes: Vec<Classes>,
    /// For each place, how often it was split, and how often by the last doubling.
    pub(super) rounds: Vec<(u32, u32)>,
    steps: Vec<u64>,
    /// Plain transitions, then those with sums or folded colors. The latter cost more and explain
    /// less, and are often spared by the former leaving every color alone.
    pending: [Worklist; 2],
}

/// The coarsest stable partition of each place's reachable colors.
pub(crate) fn refine(
    store: &Store,
    model: &Model,
    found: &Approximation,
    bounds: &Bounds,
    flows: &[Vec<Flow>],
) -> Vec<Classes> {
    let start = model.places.iter().enumerate().map(|(index, place)| {
        let together = if place.open { Node::ZERO } else { found.reachable[index] };
        let takes = |id: &PortId| {
            flows[id.transition].iter().any(|it| it.port == id.port && it.side == Side::Input)
        };
        let classes =
            Classes::new(store, model, found, index, together, place.consumers.iter().any(takes));
        Classes { is_safe: bounds.safe.contains(&index), ..classes }
    });
    let count = model.transitions.len();
    let mut refinement = Refinement {
        store,
        model,
        live: &found.live,
        flows,
        classes: start.collect(),
        rounds: vec![(0, 0); model.places.len()],
        steps: vec![0; count],
        pending: [Worklist::new(count), Worklist::new(count)],
    };
    // Splits travel against the arcs, and nets are mostly written along them.
    (0..count).rev().for_each(|transition| refinement.schedule(transition));
    while let Some(transition) = refinement.pending.iter_mut().find_map(Worklist::pop) {
        if store.halted().is_some() {
            break;
        }
        refinement.visit(transition);
    }
    refinement.classes
}

impl<'a> Refinement<'a> {
    pub(super) fn effects(&self, transition: usize) -> Effects<'a> {
        Effects { store: self.store, model: self.model, transition, flows: &self.flows[transition] }
    }

    fn schedule(&mut self, transition: usize) {
        let effects = self.effects(transition);
        let waits = effects.has_sums() || effects.flows.iter().any(|flow| flow.is_masked);
        self.pending[usize::from(waits)].push(transition);
    }

    fn visit(&mut self, transition: usize) {
        let effects = self.effects(transition);
        let inputs = effects.flows.chunk_by(Flow::shares_side_with).map(|parts| &parts[0]);
        for flow in inputs.filter(|flow| flow.side == Side::Input) {
            let (id, place) = (PortId { transition, port: flow.port }, effects.port(flow).place);
            if self.classes[place].is_discrete() {
                continue;
            }
            let (before, start) = (self.classes[place].relation, self.store.steps());
            self.split(id, place);
            if self.classes[place].relation != before {
                self.rounds[place].0 += 1;
                self.double(place);
                let producers = &self.model.places[place].producers;
                producers.iter().for_each(|port| self.schedule(port.transition));
            }
            self.steps[transition] += self.store.steps() - start;
        }
    }

    fn split(&mut self, id: PortId, place: usize) {
        let (store, effects) = (self.store, self.effects(id.transition));
        let within_budget = self.steps[id.transition] < store.allowance(TRANSITION_STEPS);
        let by_parts = || store.optional(ROUND_STEPS, || self.separated(effects, id.port, place));
        let Some(mut apart) = within_budget.then(by_parts).flatten() else {
            return self.classes[place].give_up();
        };
        if !apart.is_empty() && effects.has_sums() {
            let by_sides = store.optional(SHORTCUT_STEPS, || {
                if store.without(apart, self.taken_or_not(effects, id, place)).is_empty() {
                    return apart;
                }
                self.separated(Effects { flows: &effects.whole_sides(), ..effects }, id.port, place)
            });
            self.classes[place].rough |= by_sides.is_none();
            apart = by_sides.unwrap_or(apart);
        }
        let classes = &mut self.classes[place];
        classes.relation = store.without(classes.relation, apart);
        let is_news = !apart.is_empty() && classes.splits.iter().all(|&(port, _)| port != id);
        if is_news && classes.splits.len() < EXPLAINED_SPLITS {
            classes.splits.push((id, apart));
        }
    }

    /// The pairs of which the port takes just one color, so that no sum can make them alike.
    fn taken_or_not(&self, effects: Effects<'_>, id: PortId, place: usize) -> Node {
        let (store, fields) = (self.store, &self.model.places[place].fields);
        let inputs =
            effects.flows.iter().filter(|flow| flow.port == id.port && flow.side == Side::Input);
        let taken =
            self.model.image(store, id, inputs.map(|flow| flow.support), self.live[id.transition]);
        store.apply(Op::Differ, taken, store.change_lane(taken, fields, 0, 1))
    }

    /// The pairs within a class of which one cannot replace the other on this port.
    fn separated(&self, effects: Effects<'_>, port: usize, place: usize) -> Node {
        let (store, live) = (self.store, self.live[effects.transition]);
        let replacement =
            Replacement { effects, bindings: live, counterparts: live, classes: &self.classes };
        let failures = store.and(self.classes[place].relation, replacement.failures(port));
        store.or(failures, store.converse(failures, &self.model.places[place].fields))
    }
}
