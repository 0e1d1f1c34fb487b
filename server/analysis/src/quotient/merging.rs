//! Keeps one binding for each distinct input and output.
//!
//! Each pass drops a binding only where an equal one stays, so any of them may be skipped. They
//! go from cheap to exact, and each leaves less for the next.

use super::{Classes, Effects, Flow};
use crate::budget::{ROUND_STEPS, SHORTCUT_STEPS};
use crate::diagram::{Field, Node, Op, in_lane};
use crate::model::Mentioned;

/// The bindings to unfold, and whether a budget ran out so that some of them may be equal.
pub(crate) fn distinct_bindings(
    effects: Effects<'_>,
    live: Node,
    classes: &[Classes],
) -> (Node, bool) {
    let (store, merger) = (effects.store, Merger { effects, classes });
    if live.is_empty() || merger.shows_every_variable() {
        return (live, false);
    }
    let Some(bindings) =
        store.optional(ROUND_STEPS, || merger.first_of_equals(live, effects.flows))
    else {
        return (live, true);
    };
    if !effects.has_sums() {
        return (bindings, false);
    }
    let ordered = store.optional(SHORTCUT_STEPS, || merger.order_symmetric(bindings));
    let bindings = ordered.unwrap_or(bindings);
    let exact =
        store.optional(ROUND_STEPS, || merger.first_of_equals(bindings, &effects.whole_sides()));
    (exact.unwrap_or(bindings), exact.is_none())
}

struct Merger<'a> {
    effects: Effects<'a>,
    classes: &'a [Classes],
}

impl Merger<'_> {
    fn fields(&self) -> &[Field] {
        self.effects.model.transitions[self.effects.transition].fields()
    }

    fn classes_of(&self, flow: &Flow) -> &Classes {
        &self.classes[self.effects.port(flow).place]
    }

    /// Whether the binding can be read off the arcs that carry one color of its own class.
    fn shows_every_variable(&self) -> bool {
        let mut shown: Mentioned = 0;
        for parts in self.effects.flows.chunk_by(Flow::shares_side_with) {
            if let [flow] = parts
                && self.effects.is_plain(flow)
                && self.classes_of(flow).is_discrete()
            {
                shown |= flow.mentioned;
            }
        }
        self.fields()
            .iter()
            .enumerate()
            .all(|(index, field)| field.size == 1 || shown >> index & 1 == 1)
    }

    fn first_of_equals(&self, bindings: Node, flows: &[Flow]) -> Node {
        let (store, fields) = (self.effects.store, self.fields());
        let mut pairs = store.and(self.effects.primed(bindings), store.precedence(fields));
        if flows.iter().any(Flow::is_counted) {
            pairs = store.and(pairs, bindings);
        }
        let flows = flows.iter().map(|flow| (flow, Some(self.classes_of(flow))));
        let equal = self.effects.agreeing(pairs, flows);
        store.without(bindings, store.exists(equal, &in_lane(fields, 1)))
    }

    /// Drops each binding that has the same effect with two of its values exchanged into order.
    fn order_symmetric(&self, mut bindings: Node) -> Node {
        let (store, fields) = (self.effects.store, self.fields());
        let sides = self.effects.whole_sides();
        let sums: Vec<Node> = sides
            .iter()
            .map(|side| self.effects.class_sums(side, Some(self.classes_of(side))))
            .collect();
        let shown_on = |index: usize| sides.iter().map(move |side| side.mentioned >> index & 1);
        for (second, &later) in fields.iter().enumerate() {
            for (first, &earlier) in fields[..second].iter().enumerate() {
                if earlier.size != later.size || !shown_on(first).eq(shown_on(second)) {
                    continue;
                }
                let exchanged =
                    |diagram| store.rename(diagram, &[earlier, later], &[later, earlier]);
                let descending = store.difference(earlier, later, 1, i64::MAX);
                let mut dropped = store.and(descending, exchanged(bindings));
                for (side, &sums) in sides.iter().zip(&sums) {
                    let colors = &self.effects.port(side).fields;
                    let changed = store.somewhere(Op::Differ, sums, exchanged(sums), colors);
                    dropped = store.without(dropped, changed);
                }
                bindings = store.without(bindings, dropped);
            }
        }
        bindings
    }
}
