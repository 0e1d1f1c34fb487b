//! Plans how a binding's arcs are worked out.

use net::PlaceId;

use super::places::{PlacePlan, split_key};
use crate::diagram::{Frozen, Node};
use crate::model::{Atom, Side};
use crate::quotient::{Classes, Effects, Flow};

/// The arcs on one side of one port.
pub(super) struct SidePlan {
    pub(super) place: PlaceId,
    pub(super) side: Side,
    pub(super) direct: Vec<DirectTerm>,
    /// Tokens of each class, by its key, for parts that are not plain or whose classes are not.
    pub(super) indirect: Vec<Frozen>,
    /// At most this many arcs, a summation place's aside.
    pub(super) arc_bound: u64,
    /// No arc weighs more, the summation place's included.
    pub(super) weight_bound: u128,
}

/// A term whose components are the key of its class.
pub(super) struct DirectTerm {
    pub(super) weight: u64,
    /// Each with the size of its sort.
    pub(super) key: Vec<(Atom, u64)>,
}

pub(super) struct SidePlanner<'a> {
    pub(super) effects: Effects<'a>,
    pub(super) bindings: Node,
    pub(super) place: &'a PlacePlan,
    pub(super) classes: &'a Classes,
    pub(super) representatives: Node,
}

impl SidePlanner<'_> {
    /// `flows` are those of one side of one port.
    pub(super) fn plan(&self, flows: &[Flow]) -> SidePlan {
        let mut plan = SidePlan {
            place: PlaceId(self.effects.port(&flows[0]).place as u32),
            side: flows[0].side,
            direct: Vec::new(),
            indirect: Vec::new(),
            arc_bound: 0,
            weight_bound: 0,
        };
        flows.iter().for_each(|flow| self.add(flow, &mut plan));
        plan.arc_bound = plan.arc_bound.min(self.place.count);
        plan
    }

    fn add(&self, flow: &Flow, plan: &mut SidePlan) {
        let (store, port) = (self.effects.store, self.effects.port(flow));
        let (key_fields, other_fields) = split_key(&port.fields, &self.place.key);
        let by_key = || {
            let representatives = self.effects.model.at_port(store, port, self.representatives);
            let sums = self.effects.class_sums(flow, Some(self.classes));
            store.sum_of_product(sums, representatives, &other_fields)
        };
        let is_direct = || {
            let unfolded = |weight| store.times(weight, self.bindings);
            self.classes.is_discrete()
                || self.place.count == 1
                || unfolded(by_key()) == unfolded(store.sum(flow.weight, &other_fields))
        };
        let part = flow.part.filter(|_| !flow.is_masked).map(|part| &port.side(flow.side)[part]);
        if let Some(patterns) = part.and_then(|part| part.patterns.as_ref()).filter(|_| is_direct())
        {
            for pattern in patterns {
                let key =
                    self.place.key.iter().map(|&at| (pattern.atoms[at], port.fields[at].size));
                plan.direct.push(DirectTerm { weight: pattern.count as u64, key: key.collect() });
                plan.arc_bound = plan.arc_bound.saturating_add(1);
                plan.weight_bound += pattern.count as u128;
            }
            return;
        }
        let weight = by_key();
        let largest = |diagram| store.largest_value(store.times(diagram, self.bindings)) as u64;
        let arcs = largest(store.sum(store.support(weight), &key_fields));
        let is_summed = self.place.sum_marking.is_some() && flow.side != Side::Test;
        let heaviest = largest(if is_summed { store.sum(weight, &key_fields) } else { weight });
        plan.arc_bound = plan.arc_bound.saturating_add(arcs);
        plan.weight_bound += u128::from(heaviest);
        let variables = self.effects.model.transitions[self.effects.transition].fields();
        plan.indirect.push(Frozen::new(store, weight, variables, &key_fields));
    }
}
