//! Folding: what follows from colors that no binding increases, or that none changes.
//!
//! A table that is only ever read holds each row once for good. So a binding that needs a row twice
//! is dead, and the others need no arcs to it.

use super::Approximation;
use crate::budget::{FOLDING_ROUNDS, ROUND_STEPS};
use crate::diagram::{Node, Op, Store};
use crate::model::{Model, PortId, Side};

#[derive(Clone)]
pub(crate) struct Folded {
    /// For each place, the colors that never have more tokens than at the start.
    pub(crate) capped: Vec<Node>,
    /// For each place, the colors whose count never changes, and is enough for every live
    /// binding. Their arcs can go.
    pub(crate) constant: Vec<Node>,
}

impl Folded {
    pub(crate) fn nothing(model: &Model) -> Folded {
        let empty = vec![Node::ZERO; model.places.len()];
        Folded { capped: empty.clone(), constant: empty }
    }

    pub(crate) fn is_nothing(&self) -> bool {
        self.constant.iter().all(|colors| colors.is_empty())
    }
}

/// Removes the bindings that need more of a capped color than there is, until none is left.
/// With `approximate`, each removal is followed by a new, smaller approximation.
pub(crate) fn fold(
    store: &Store,
    model: &Model,
    found: &mut Approximation,
    approximate: bool,
) -> Folded {
    let places = 0..model.places.len();
    let mut capped = Vec::new();
    for round in 1..=FOLDING_ROUNDS {
        capped =
            places.clone().map(|place| never(store, model, found, place, Side::Output)).collect();
        let before = found.live.clone();
        for place in places.clone() {
            remove_overdrawing(store, model, found, place, &mut capped[place]);
        }
        if found.live == before || store.halted().is_some() {
            break;
        }
        if round == FOLDING_ROUNDS {
            let shrunk = found.live.iter().zip(&before).map(|(now, before)| now != before);
            found.rough.iter_mut().zip(shrunk).for_each(|(rough, shrunk)| *rough |= shrunk);
        } else if approximate {
            *found = Approximation::least(store, model, &found.live);
        }
    }
    let constant = places.map(|place| match capped[place] {
        _ if model.places[place].is_reset => Node::ZERO,
        Node::ZERO => Node::ZERO,
        capped => store.and(capped, never(store, model, found, place, Side::Input)),
    });
    Folded { constant: constant.collect(), capped }
}

/// The reachable colors of which no live binding has more on this side than on the other.
fn never(store: &Store, model: &Model, found: &Approximation, place: usize, more: Side) -> Node {
    let compiled = &model.places[place];
    let (ports, fewer) = match more {
        Side::Input => (&compiled.consumers, Side::Output),
        _ => (&compiled.producers, Side::Input),
    };
    let mut colors = if compiled.open { Node::ZERO } else { found.reachable[place] };
    for &id in ports {
        if colors.is_empty() {
            break;
        }
        let (port, live) = (model.port(id).1, found.live[id.transition]);
        let remaining = store.optional(ROUND_STEPS, || {
            let exceeded = if port.side(fewer).is_empty() {
                model.moved(store, id, more, live)
            } else {
                let exceeds =
                    store.apply(Op::Less, port.weight(store, fewer), port.weight(store, more));
                model.image(store, id, [exceeds], live)
            };
            store.without(colors, exceeded)
        });
        colors = remaining.unwrap_or(Node::ZERO);
    }
    colors
}

/// Relates each binding to the `capped` colors of which it needs more than there are.
pub(crate) fn overdrawing(store: &Store, model: &Model, id: PortId, capped: Node) -> Node {
    let port = model.port(id).1;
    let marking = model.at_port(store, port, model.places[port.place].marking);
    let needed = store.times(port.weight(store, Side::Input), model.at_port(store, port, capped));
    store.apply(Op::Less, marking, needed)
}

fn remove_overdrawing(
    store: &Store,
    model: &Model,
    found: &mut Approximation,
    place: usize,
    capped: &mut Node,
) {
    for &id in &model.places[place].consumers {
        if capped.is_empty() {
            return;
        }
        let (fields, live) = (&model.port(id).1.fields, &mut found.live[id.transition]);
        let dead = || store.exists(overdrawing(store, model, id, *capped), fields);
        match store.optional(ROUND_STEPS, || store.without(*live, dead())) {
            Some(remaining) => *live = remaining,
            // Some live binding may now overdraw, so no arc of this place may be dropped.
            None => (*capped, found.rough[id.transition]) = (Node::ZERO, true),
        }
    }
}
