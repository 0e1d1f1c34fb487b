//! Compares the tokens of two bindings term by term, which costs far less than counting them.

use smallvec::SmallVec;

use super::{Classes, Effects};
use crate::diagram::{Node, Op, in_lane};
use crate::model::{Port, Singles};

/// For each term of a binding (lane 0) and each of its partner (lane 1), where they are alike.
pub(super) struct Matching<'a> {
    effects: Effects<'a>,
    alike: SmallVec<[Node; 16]>,
    terms: usize,
}

impl<'a> Matching<'a> {
    /// Terms are alike when they have the same color or, with `classes`, the same class. So are
    /// two that have no color.
    pub(super) fn new(
        effects: Effects<'a>,
        port: &Port,
        singles: &Singles,
        classes: Option<&Classes>,
    ) -> Matching<'a> {
        let (store, supports) = (effects.store, singles.supports());
        let relation = effects.relation_at(port, classes);
        let mut alike = SmallVec::new();
        for &support in supports {
            let class = relation.map_or(support, |relation| {
                let class = store.join(support, relation, &port.fields);
                store.rename(class, &in_lane(&port.fields, 1), &port.fields)
            });
            let meets = |&other: &Node| {
                let other = effects.primed(other);
                let meets = store.join(class, other, &port.fields);
                match singles.is_optional {
                    true => store.or(
                        meets,
                        store.not(store.somewhere(Op::Or, support, other, &port.fields)),
                    ),
                    false => meets,
                }
            };
            alike.extend(supports.iter().map(meets));
        }
        Matching { effects, alike, terms: supports.len() }
    }

    /// Those of `pairs` whose terms are alike in some order.
    pub(super) fn complete(&self, pairs: Node) -> Node {
        self.apart_from(pairs, 0, 0)
    }

    /// The same, with one term of each binding left out.
    pub(super) fn but_for(&self, pairs: Node, own: usize, partner: usize) -> Node {
        self.apart_from(pairs, 1 << own, 1 << partner)
    }

    fn apart_from(&self, pairs: Node, own: u8, partner: u8) -> Node {
        let store = self.effects.store;
        let mut orders = Vec::new();
        self.extend(Node::ONE, own, partner, &mut orders);
        store.any(orders.into_iter().map(|order| store.and(pairs, order)))
    }

    /// Pairs up the terms that are not yet in the bit sets `own` and `partner`, in every way.
    fn extend(&self, so_far: Node, own: u8, partner: u8, orders: &mut Vec<Node>) {
        let unused = |used: u8| (0..self.terms).filter(move |term| used >> term & 1 == 0);
        let Some(next) = unused(own).next() else { return orders.push(so_far) };
        for other in unused(partner) {
            let narrowed = self.effects.store.and(so_far, self.alike[next * self.terms + other]);
            if !narrowed.is_empty() {
                self.extend(narrowed, own | 1 << next, partner | 1 << other, orders);
            }
        }
    }
}
