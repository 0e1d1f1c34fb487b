//! Runs the reductions in order: approximation, folding with token bounds, quotient, merging.

use net::Net;

use crate::Count;
use crate::approximation::{Approximation, Folded, fold};
use crate::bounds::{Bounder, Bounds};
use crate::budget::{BOUND_ROUNDS, LISTING_STEPS};
use crate::diagram::{Node, Store};
use crate::model::Model;
use crate::quotient::{Classes, Effects, Flow, Lister, distinct_bindings, refine};

/// Which reductions run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reductions {
    pub approximation: bool,
    /// Also applies token bounds.
    pub folding: bool,
    /// Also merges equal bindings.
    pub quotient: bool,
}

impl Reductions {
    pub const FULL: Reductions = Reductions { approximation: true, folding: true, quotient: true };
    pub const NAIVE: Reductions =
        Reductions { approximation: false, folding: false, quotient: false };
}

/// A P/T net, described by diagrams.
pub(crate) struct Reduced {
    pub(crate) reductions: Reductions,
    /// The approximation before folding.
    pub(crate) unfolded: Approximation,
    pub(crate) found: Approximation,
    pub(crate) folded: Folded,
    pub(crate) bounds: Bounds,
    pub(crate) flows: Vec<Vec<Flow>>,
    pub(crate) classes: Vec<Classes>,
    /// One color of each class.
    pub(crate) representatives: Vec<Node>,
    /// One binding for each P/T transition, and whether some may still be equal.
    pub(crate) distinct: Vec<(Node, bool)>,
}

/// The nodes that some classes give.
struct Nodes {
    flows: Vec<Vec<Flow>>,
    classes: Vec<Classes>,
    representatives: Vec<Node>,
    distinct: Vec<(Node, bool)>,
}

struct Reducer<'a> {
    store: &'a Store,
    net: &'a Net,
    model: &'a Model,
    reductions: Reductions,
}

impl Reduced {
    pub(crate) fn new(store: &Store, net: &Net, model: &Model, reductions: Reductions) -> Reduced {
        let mut start = Approximation::everything(model);
        if reductions.approximation {
            start = Approximation::least(store, model, &start.live);
        }
        Reduced::from_approximation(store, net, model, reductions, (start, true))
    }

    /// Token bounds are of no use where all bindings are known to fire.
    pub(crate) fn from_approximation(
        store: &Store,
        net: &Net,
        model: &Model,
        reductions: Reductions,
        (unfolded, has_bounds): (Approximation, bool),
    ) -> Reduced {
        let reducer = Reducer { store, net, model, reductions };
        let (mut found, mut folded, mut bounds) =
            (unfolded.clone(), Folded::nothing(model), Bounds::default());
        let mut unbounded = None;
        if reductions.folding {
            folded = fold(store, model, &mut found, reductions.approximation);
            let before = (found.clone(), folded.clone());
            unbounded = (has_bounds && reducer.bound(&mut found, &mut folded, &mut bounds))
                .then_some(before);
        }
        let flows = reducer.flows(&found, &folded);
        let classes = reducer.classes(&found, &folded, &bounds, &flows);
        let mut nodes = reducer.nodes(&found, flows, classes);
        // A binding that is never enabled can be what makes colors alike: `x == y` in `1'x + 1'y`.
        // So the classes from before the bounds are tried too, with the bindings from after.
        if let Some((earlier, masked)) = unbounded.filter(|_| reducer.refines()) {
            let mut classes =
                reducer.classes(&earlier, &masked, &bounds, &reducer.flows(&earlier, &masked));
            if !classes.iter().all(Classes::is_discrete) {
                (0..classes.len())
                    .for_each(|place| classes[place].confine(store, model, &found, place));
                let other = reducer.nodes(&found, reducer.flows(&found, &masked), classes);
                if reducer.count(&other) < reducer.count(&nodes) {
                    (nodes, folded.constant) = (other, masked.constant);
                }
            }
        }
        let Nodes { flows, classes, representatives, distinct } = nodes;
        Reduced {
            reductions,
            unfolded,
            found,
            folded,
            bounds,
            flows,
            classes,
            representatives,
            distinct,
        }
    }

    pub(crate) fn effects<'a>(
        &'a self,
        store: &'a Store,
        model: &'a Model,
        transition: usize,
    ) -> Effects<'a> {
        Effects { store, model, transition, flows: &self.flows[transition] }
    }
}

impl Reducer<'_> {
    /// Relations between listed values follow no pattern, so their quotient is found by listing.
    fn refines(&self) -> bool {
        self.reductions.quotient && !self.model.coding.is_listed()
    }

    /// Applies token bounds, and tells whether they removed a binding.
    fn bound(&self, found: &mut Approximation, folded: &mut Folded, bounds: &mut Bounds) -> bool {
        let (store, model, mut rounds) = (self.store, self.model, 0);
        let bounder = Bounder::new(store, self.net, model, store.cancellation());
        while rounds < BOUND_ROUNDS && bounder.may_repeat() && bounder.prune(bounds, found) {
            if self.reductions.approximation {
                *found = Approximation::least(store, model, &found.live);
            }
            *folded = fold(store, model, found, self.reductions.approximation);
            rounds += 1;
        }
        bounder.settle(bounds, found, self.reductions.quotient);
        rounds > 0
    }

    fn flows(&self, found: &Approximation, folded: &Folded) -> Vec<Vec<Flow>> {
        let of =
            |transition| Flow::of_transition(self.store, self.model, found, folded, transition);
        (0..self.model.transitions.len()).map(of).collect()
    }

    fn classes(
        &self,
        found: &Approximation,
        folded: &Folded,
        bounds: &Bounds,
        flows: &[Vec<Flow>],
    ) -> Vec<Classes> {
        if self.refines() {
            return refine(self.store, self.model, found, bounds, flows);
        }
        let constant = folded.constant.iter().enumerate();
        constant
            .map(|(place, &colors)| {
                Classes::new(self.store, self.model, found, place, colors, false)
            })
            .collect()
    }

    fn nodes(&self, found: &Approximation, flows: Vec<Vec<Flow>>, classes: Vec<Classes>) -> Nodes {
        let (store, model) = (self.store, self.model);
        let representatives = self.representatives(&classes);
        let distinct = flows.iter().enumerate().map(|(transition, flows)| {
            let effects = Effects { store, model, transition, flows };
            match self.refines() {
                true => distinct_bindings(effects, found.live[transition], &classes),
                false => (found.live[transition], self.reductions.quotient),
            }
        });
        let distinct = distinct.collect();
        let nodes = Nodes { flows, classes, representatives, distinct };
        let is_rough = nodes.classes.iter().any(|it| it.rough)
            || nodes.distinct.iter().any(|&(_, is_rough)| is_rough);
        if is_rough && self.reductions.quotient { self.listed(found, nodes) } else { nodes }
    }

    /// The same nodes, unless listing finds the exact ones.
    fn listed(&self, found: &Approximation, nodes: Nodes) -> Nodes {
        let (store, model) = (self.store, self.model);
        let list = || {
            let (classes, distinct) =
                Lister { store, model, found, flows: &nodes.flows }.quotient(&nodes.classes)?;
            Some((self.representatives(&classes), classes, distinct))
        };
        let Ok(Some((representatives, classes, distinct))) = store.attempt(LISTING_STEPS, list)
        else {
            return nodes;
        };
        let distinct = distinct.into_iter().map(|bindings| (bindings, false)).collect();
        Nodes { classes, representatives, distinct, ..nodes }
    }

    fn representatives(&self, classes: &[Classes]) -> Vec<Node> {
        let places = self.model.places.iter().zip(classes);
        places.map(|(place, classes)| classes.representatives(self.store, &place.fields)).collect()
    }

    fn count(&self, nodes: &Nodes) -> Count {
        let (places, transitions) = (self.model.places.iter(), self.model.transitions.iter());
        let places =
            places.zip(&nodes.representatives).map(|(it, &set)| self.store.count(set, &it.fields));
        let transitions =
            transitions.zip(&nodes.distinct).map(|(it, set)| self.store.count(set.0, it.fields()));
        places.chain(transitions).sum()
    }
}
