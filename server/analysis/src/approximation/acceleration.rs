//! Takes a counter to its end without a round for each color.
//!
//! When a transition keeps bringing new colors, we ask which colors follow from *one more* color
//! in its output place, for every such color at once. What comes back to that place is a relation,
//! and its closure follows the cycle any number of times. Only colors of the least
//! fixed point are ever added, so giving up at any point is harmless.
//!
//! With `in p: x; out p: x + 2`, the relation leads from each `x` to `x + 2`, and its closure from
//! `{0}` is all even colors.

use rustc_hash::FxHashMap;

use super::{Search, enabled, output_ports};
use crate::budget::SHORTCUT_STEPS;
use crate::diagram::{Field, Node};
use crate::model::Side;
use crate::worklist::Worklist;

/// Rounds before the first acceleration. Small color sets fill up sooner without one.
pub(crate) fn patience(fields: &[Field]) -> u32 {
    if fields.iter().any(|field| field.size > 128) { 4 } else { 160 }
}

impl Search<'_> {
    pub(super) fn accelerate(&mut self, transition: usize, grown: &[usize]) {
        let (places, effort) = (&self.model.places, self.efforts[transition]);
        let is_due = |&&place: &&usize| {
            effort.rounds >= patience(&places[place].fields).max(2 * effort.accelerated_at)
        };
        let due: Vec<usize> = grown.iter().filter(is_due).copied().collect();
        let start = self.store.steps();
        for &place in &due {
            // Counters that advance in step are only a cycle together.
            let alike = |other: &usize| places[*other].fields == places[place].fields;
            let together: Vec<usize> = due.iter().copied().filter(alike).collect();
            self.close_cycle(&[place]);
            if together.len() > 1 && together[0] == place {
                self.close_cycle(&together);
            }
        }
        if !due.is_empty() {
            self.efforts[transition].accelerated_at = effort.rounds;
            self.efforts[transition].steps += (self.store.steps() - start) / 2;
        }
    }

    /// Adds to the `anchors` what cycles through them bring.
    fn close_cycle(&mut self, anchors: &[usize]) {
        let (store, fields) = (self.store, &self.model.places[anchors[0]].fields);
        let Some((leads_to, visited)) = store.optional(SHORTCUT_STEPS, || self.cycle(anchors))
        else {
            return;
        };
        for transition in visited {
            self.efforts[transition].accelerated_at = self.efforts[transition].rounds;
        }
        let start = store.all(anchors.iter().map(|&place| self.found.reachable[place]));
        let (Ok(colors) | Err(colors)) = store.closure(start, leads_to, fields);
        for &place in anchors {
            self.raise(place, store.or(self.found.reachable[place], colors));
        }
    }

    /// The relation from a color in all `anchors` (lane 0) to those that follow in all of them
    /// (lane 1), and the transitions that were tried.
    fn cycle(&self, anchors: &[usize]) -> (Node, Vec<usize>) {
        let (store, model) = (self.store, self.model);
        let fields = &model.places[anchors[0]].fields;
        let known = |place: usize| self.found.reachable[place];
        // While it is built, the assumed color is in lane 1, so that sets stay in lane 0.
        let assumed = store.and(store.identity(fields), model.places[anchors[0]].domain);
        let mut available = FxHashMap::<usize, Node>::default();
        let mut returned = FxHashMap::<usize, Node>::default();
        let mut visits = FxHashMap::<usize, u32>::default();
        let mut pending = Worklist::new(model.transitions.len());
        let busy_consumers = |place: usize| {
            let consumers = model.places[place].consumers.iter().map(|port| port.transition);
            consumers.filter(|&transition| self.efforts[transition].rounds >= 2)
        };
        for &place in anchors {
            available.insert(place, store.or(known(place), assumed));
            pending.extend(busy_consumers(place));
        }
        while let Some(transition) = pending.pop().filter(|_| store.halted().is_none()) {
            let count = visits.entry(transition).or_default();
            *count += 1;
            // An inner cycle is left to an acceleration of its own.
            if *count > 3 {
                continue;
            }
            let colors = |place| available.get(&place).copied().unwrap_or(known(place));
            let bindings = enabled(store, model, transition, self.allowed[transition], colors);
            let bindings = store.without(bindings, self.found.live[transition]);
            for (port, place) in output_ports(model, transition) {
                let brought = model.moved(store, port, Side::Output, bindings);
                if anchors.contains(&place) {
                    let so_far = returned.entry(place).or_insert(Node::ZERO);
                    *so_far = store.or(*so_far, brought);
                    continue;
                }
                let so_far = available.entry(place).or_insert(known(place));
                let more = store.or(*so_far, brought);
                if std::mem::replace(so_far, more) != more {
                    pending.extend(busy_consumers(place));
                }
            }
        }
        let in_all = anchors.iter().map(|place| returned.get(place).copied().unwrap_or(Node::ZERO));
        (store.converse(store.all(in_all), fields), visits.into_keys().collect())
    }
}
