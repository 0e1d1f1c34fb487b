//! Finds the colors that cannot stand in for each other on an input.
//!
//! A color `d` can replace `c` when each live binding that takes a `c` has a live counterpart
//! that takes a `d` instead, takes all else unchanged, and brings the same count of each class.
//! If that holds both ways within every class, then markings with equal class counts are
//! bisimilar: one turns a binding into one that the other marking enables, a token at a time.

use super::matching::Matching;
use super::{Classes, Effects, Flow};
use crate::diagram::{Node, Op, in_lane};
use crate::model::Side;

pub(crate) struct Replacement<'a> {
    pub(crate) effects: Effects<'a>,
    /// The bindings that need a counterpart.
    pub(crate) bindings: Node,
    /// The bindings that may be one.
    pub(crate) counterparts: Node,
    pub(crate) classes: &'a [Classes],
}

impl Replacement<'_> {
    /// The pairs of a place's colors where lane 1 cannot replace lane 0 on a port. With one flow
    /// for each part it may report more pairs than with whole sides, but costs less.
    pub(crate) fn failures(&self, port: usize) -> Node {
        let Effects { store, model, transition, flows } = self.effects;
        let compiled = &model.transitions[transition].ports[port];
        let inputs = (0..flows.len())
            .filter(|&index| flows[index].port == port && flows[index].side == Side::Input);
        let failures = store.any(inputs.map(|index| self.failures_in(index)));
        let fields = &model.places[compiled.place].fields;
        store.without(
            store.rename_relation(failures, &compiled.fields, fields),
            store.identity(fields),
        )
    }

    fn failures_in(&self, index: usize) -> Node {
        let Effects { store, model, transition, flows } = self.effects;
        let (flow, variables) = (&flows[index], model.transitions[transition].fields());
        let Some(replacements) = self.replacements(index) else {
            let (port, taken) =
                (self.effects.port(flow), store.join(self.bindings, flow.support, variables));
            let is_alone = flows.iter().filter(|other| other.shares_side_with(flow)).count() == 1;
            // As many tokens as a class has colors are one of each, if none can be there twice.
            return match is_alone && self.classes[port.place].is_safe {
                true => store.without(taken, store.change_lane(taken, &port.fields, 0, 1)),
                false => taken,
            };
        };
        store.somewhere(
            Op::Without,
            store.and(self.bindings, flow.support),
            replacements,
            variables,
        )
    }

    /// Relates a binding and a color of the flow at `index` to those (lane 1) that can replace
    /// it. `None` for a flow that is the same under every binding.
    pub(super) fn replacements(&self, index: usize) -> Option<Node> {
        let Effects { store, flows, .. } = self.effects;
        let flow = Some(&flows[index]).filter(|flow| flow.mentioned != 0)?;
        let others = flows.iter().enumerate().filter(|&(other, _)| other != index);
        let others = others.map(|(_, other)| {
            let classes = &self.classes[self.effects.port(other).place];
            (other, (other.side == Side::Output).then_some(classes))
        });
        let mut pairs = self.effects.primed(self.counterparts);
        if flows.iter().any(Flow::is_counted) {
            pairs = store.and(pairs, self.bindings);
        }
        Some(self.replaceable(flow, self.effects.agreeing(pairs, others)))
    }

    /// Relates a binding, a color it takes and another (lane 1) that its partner in `pairs`
    /// takes instead.
    fn replaceable(&self, flow: &Flow, pairs: Node) -> Node {
        let effects = self.effects;
        let (store, colors) = (effects.store, &effects.port(flow).fields);
        let partner = in_lane(effects.model.transitions[effects.transition].fields(), 1);
        let instead = |tokens: Node| store.change_lane(tokens, colors, 0, 1);
        if let Some(singles) = &flow.singles {
            let gains = |pairs, term| store.join(pairs, instead(effects.primed(term)), &partner);
            return match singles.supports() {
                // Its counts differ from its partner's by more than one token, or not at all.
                _ if singles.count > 1 => Node::ZERO,
                &[only] => gains(pairs, only),
                terms => {
                    let matching = Matching::new(effects, effects.port(flow), singles, None);
                    store.any(terms.iter().enumerate().map(|(own, &lost)| {
                        let gained = terms.iter().enumerate().map(|(other, &gained)| {
                            gains(matching.but_for(pairs, own, other), gained)
                        });
                        store.and(lost, store.any(gained))
                    }))
                }
            };
        }
        let [own, other] =
            [flow.weight, effects.primed(flow.weight)].map(|weight| store.times(pairs, weight));
        let (lost, gained) =
            (store.apply(Op::Monus, own, other), store.apply(Op::Monus, other, own));
        let one_token =
            [lost, gained].map(|tokens| store.where_equal(store.sum(tokens, colors), 1));
        let one_for_one = store.all(one_token);
        let [lost, gained] = [lost, gained].map(|tokens| store.times(one_for_one, tokens));
        store.join(lost, instead(gained), &partner)
    }
}
