//! Finds colors that are alone in their class, without a round for each.
//!
//! A color is *pinned* when no other is like it. Say a transfer takes the balance 8, and with the
//! same payee brings the pinned balances 7 and 1. No other balance could do that in its place, so
//! 8 is pinned too. That is a step between sets of colors, not pairs, and its closure is cheap.

use super::refinement::Refinement;
use super::{Classes, Effects, Replacement};
use crate::budget::{ROUND_STEPS, SHORTCUT_STEPS};
use crate::diagram::{Node, Op, in_lane};
use crate::model::{PortId, Side};

impl Refinement<'_> {
    pub(super) fn pin(&mut self, place: usize) {
        let (store, fields) = (self.store, &self.model.places[place].fields);
        let Classes { relation, colors, .. } = self.classes[place];
        let alone = || {
            store.without(
                colors,
                store.exists(self.classes[place].proper_pairs(store), &in_lane(fields, 1)),
            )
        };
        let Some(start) = store.optional(SHORTCUT_STEPS, alone).filter(|it| !it.is_empty()) else {
            return;
        };
        let ports = self.model.places[place].consumers.iter();
        let steps = ports
            .filter_map(|&id| store.optional(ROUND_STEPS, || self.pinning(id, start)).flatten());
        let steps = store.any(steps.collect::<Vec<_>>());
        let (Ok(pinned) | Err(pinned)) = store.closure(start, steps, fields);
        let finer = store.optional(SHORTCUT_STEPS, || {
            let either = store.or(pinned, store.change_lane(pinned, fields, 0, 1));
            store.without(relation, store.without(either, store.identity(fields)))
        });
        self.classes[place].relation = finer.unwrap_or(relation);
    }

    /// Relates a color that the port brings back (lane 0) to those (lane 1) that are pinned once
    /// it is, where all else that comes back is `pinned` already.
    fn pinning(&self, id: PortId, pinned: Node) -> Option<Node> {
        let (store, model) = (self.store, self.model);
        let (transition, port) = model.port(id);
        let sides = self.effects(id.transition).whole_sides();
        let own = |side| sides.iter().position(|flow| flow.port == id.port && flow.side == side);
        let (input, output) = (own(Side::Input)?, sides[own(Side::Output)?].singles?);
        let mut classes = self.classes.clone();
        classes[port.place].give_up();
        let (effects, live) =
            (Effects { flows: &sides, ..self.effects(id.transition) }, self.live[id.transition]);
        let replacement =
            Replacement { effects, bindings: live, counterparts: live, classes: &classes };
        let fields = &model.places[port.place].fields;
        let others = store.rename_relation(
            self.classes[port.place].proper_pairs(store),
            fields,
            &port.fields,
        );
        let replaced =
            store.join(replacement.replacements(input)?, others, &in_lane(&port.fields, 1));
        let taken = store.change_lane(
            store.without(store.and(live, sides[input].support), replaced),
            &port.fields,
            0,
            1,
        );
        let pinned = model.at_port(store, port, pinned);
        let terms = output.supports();
        let through = (0..terms.len()).map(|own| {
            let loose = (0..terms.len())
                .filter(|&it| it != own)
                .map(|it| store.somewhere(Op::Without, terms[it], pinned, &port.fields));
            store.join(store.without(taken, store.any(loose)), terms[own], transition.fields())
        });
        Some(store.rename_relation(store.any(through), &port.fields, fields))
    }
}
