//! Color quotienting: the coarsest classes of colors that can stand in for each other, and one
//! binding for each distinct effect on those classes.
//!
//! `refinement` and `replacement` find a stable partition, as in the paper's section "Computing
//! stable partitions", and `merging` gives its classes of bindings. `doubling`, `pinning` and
//! `listed` are not in the paper, and only reach the same partition by other ways.

mod doubling;
mod flows;
mod limits;
mod listed;
mod matching;
mod merging;
mod pinning;
mod refinement;
mod replacement;

pub(crate) use flows::{Effects, Flow};
pub(crate) use listed::Lister;
pub(crate) use merging::distinct_bindings;
pub(crate) use refinement::refine;
pub(crate) use replacement::Replacement;

use crate::approximation::Approximation;
use crate::budget::ROUND_STEPS;
use crate::diagram::{Field, Node, Store};
use crate::model::{Model, PortId};

/// A partition of one place's reachable colors.
#[derive(Clone)]
pub(crate) struct Classes {
    /// Relates each color (lane 0) to those of its class (lane 1). Where no arc takes from the
    /// place, it relates colors that are never there too: the square of a table is large.
    pub(crate) relation: Node,
    /// The reachable colors.
    pub(crate) colors: Node,
    /// No color is ever there twice.
    is_safe: bool,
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
    /// color is its own. `is_taken` says that an arc takes some of `together`.
    pub(crate) fn new(
        store: &Store,
        model: &Model,
        found: &Approximation,
        place: usize,
        together: Node,
        is_taken: bool,
    ) -> Classes {
        let (fields, colors) = (&model.places[place].fields, found.reachable[place]);
        let discrete = store.and(colors, store.identity(fields));
        let is_open_ended = !is_taken && together == colors && store.is_large(colors);
        let joined = store.optional(ROUND_STEPS, || {
            let class = match is_open_ended {
                true => Node::ONE,
                false => store.and(together, store.change_lane(together, fields, 0, 1)),
            };
            let apart = if class.is_empty() {
                class
            } else {
                limits::kept_apart(store, model, found, place)
            };
            (store.or(discrete, store.without(class, apart)), (together == colors).then_some(class))
        });
        let (relation, whole) = joined.unwrap_or((discrete, None));
        let rough = joined.is_none() && !together.is_empty();
        Classes { relation, colors, is_safe: false, discrete, whole, splits: Vec::new(), rough }
    }

    /// Leaves out the colors that are not reachable after all.
    pub(crate) fn confine(
        &mut self,
        store: &Store,
        model: &Model,
        found: &Approximation,
        place: usize,
    ) {
        let (fields, colors) = (&model.places[place].fields, found.reachable[place]);
        if std::mem::replace(&mut self.colors, colors) == colors {
            return;
        }
        self.discrete = store.and(self.discrete, colors);
        let within =
            |pairs| store.and(store.and(pairs, colors), store.change_lane(colors, fields, 0, 1));
        let splits = || self.splits.iter().map(|&(port, apart)| (port, within(apart))).collect();
        // Other classes were found for these, so they cannot be given up.
        let (relation, splits) = store
            .optional(ROUND_STEPS, || (within(self.relation), splits()))
            .unwrap_or((self.relation, Vec::new()));
        (self.whole, self.relation, self.splits) =
            (self.is_whole().then_some(relation), relation, splits);
    }

    /// The first color of each class.
    pub(crate) fn representatives(&self, store: &Store, fields: &[Field]) -> Node {
        match self.is_discrete() {
            true => self.colors,
            false => store.representatives(self.colors, self.relation, fields),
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
