//! Color quotienting: the coarsest classes of colors that can stand in for each other, and one
//! binding for each distinct effect on those classes.

mod doubling;
mod flows;
mod limits;
mod matching;
mod merging;
mod refinement;
mod replacement;

pub(crate) use flows::{Effects, Flow};
pub(crate) use merging::distinct_bindings;
pub(crate) use refinement::refine;
pub(crate) use replacement::Replacement;

use crate::approximation::Approximation;
use crate::budget::ROUND_STEPS;
use crate::diagram::{Node, Store};
use crate::model::{Model, PortId};

/// A partition of one place's reachable colors.
#[derive(Clone)]
pub(crate) struct Classes {
    /// Relates each color (lane 0) to those of its class (lane 1).
    pub(crate) relation: Node,
    /// The relation where every color is its own class.
    discrete: Node,
    /// The relation with one class, if it started as that.
    whole: Option<Node>,
    /// The first ports that split classes, each with the pairs it took apart.
    pub(crate) splits: Vec<(PortId, Node)>,
    /// A budget ran out, so classes may be finer than they need be.
    pub(crate) rough: bool,
}

impl Classes {
    /// The colors of `together` are one class, as far as they may be, and each other reachable
    /// color is its own.
    pub(crate) fn new(
        store: &Store,
        model: &Model,
        found: &Approximation,
        place: usize,
        together: Node,
    ) -> Classes {
        let (fields, reachable) = (&model.places[place].fields, found.reachable[place]);
        let discrete = store.and(reachable, store.identity(fields));
        let joined = store.optional(ROUND_STEPS, || {
            let class = store.and(together, store.change_lane(together, fields, 0, 1));
            let apart = if class.is_empty() {
                class
            } else {
                limits::kept_apart(store, model, found, place)
            };
            (
                store.or(discrete, store.without(class, apart)),
                (together == reachable).then_some(class),
            )
        });
        let (relation, whole) = joined.unwrap_or((discrete, None));
        Classes {
            relation,
            discrete,
            whole,
            splits: Vec::new(),
            rough: joined.is_none() && !together.is_empty(),
        }
    }

    pub(crate) fn is_discrete(&self) -> bool {
        self.relation == self.discrete
    }

    fn is_whole(&self) -> bool {
        self.whole == Some(self.relation)
    }

    /// Every color alone is always a stable partition.
    fn give_up(&mut self) {
        self.rough |= !self.is_discrete();
        self.relation = self.discrete;
    }

    /// The pairs of different colors in one class.
    pub(crate) fn proper_pairs(&self, store: &Store) -> Node {
        store.without(self.relation, self.discrete)
    }
}
