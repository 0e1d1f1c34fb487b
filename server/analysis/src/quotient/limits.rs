//! Colors that must stay apart, whatever the arcs that move them allow.

use crate::approximation::Approximation;
use crate::diagram::{Node, Op, Store};
use crate::model::Model;

/// The pairs of a place's colors that a property, `--keep` or an `unless` arc tells apart.
///
/// An inhibitor arc on a class tests its total. That is right if each binding tests all of the
/// class or none, and for no token at all: two tokens in a class need not be two of one color.
pub(super) fn kept_apart(
    store: &Store,
    model: &Model,
    found: &Approximation,
    place: usize,
) -> Node {
    let compiled = &model.places[place];
    let tested = compiled.testers.iter().map(|&id| {
        let ((transition, port), live) = (model.port(id), found.live[id.transition]);
        let Some(test) = &port.test else { return Node::ZERO };
        let own = store.and(test.support, live);
        let other = store.change_lane(own, &port.fields, 0, 1);
        let unequal = store.somewhere(Op::Differ, own, other, transition.fields());
        let counted = model.image(store, id, [store.apply(Op::Less, Node::ONE, test.weight)], live);
        let counted = store.or(counted, store.change_lane(counted, &compiled.fields, 0, 1));
        store.or(counted, store.rename_relation(unequal, &port.fields, &compiled.fields))
    });
    store.any(tested.chain([compiled.observed]))
}
