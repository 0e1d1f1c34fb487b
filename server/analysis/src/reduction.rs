//! Runs the reductions in order: approximation, folding, quotient, merging.

use crate::approximation::{Approximation, Folded, fold};
use crate::diagram::{Node, Store};
use crate::model::Model;
use crate::quotient::{Classes, Effects, Flow, distinct_bindings, refine};

/// Which reductions run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reductions {
    pub approximation: bool,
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
    pub(crate) flows: Vec<Vec<Flow>>,
    pub(crate) classes: Vec<Classes>,
    /// One color of each class.
    pub(crate) representatives: Vec<Node>,
    /// One binding for each P/T transition, and whether some may still be equal.
    pub(crate) distinct: Vec<(Node, bool)>,
}

impl Reduced {
    pub(crate) fn new(store: &Store, model: &Model, reductions: Reductions) -> Reduced {
        let mut start = Approximation::everything(model);
        if reductions.approximation {
            start = Approximation::least(store, model, &start.live);
        }
        Reduced::from_approximation(store, model, reductions, start)
    }

    pub(crate) fn from_approximation(
        store: &Store,
        model: &Model,
        reductions: Reductions,
        unfolded: Approximation,
    ) -> Reduced {
        let mut found = unfolded.clone();
        let folded = match reductions.folding {
            true => fold(store, model, &mut found, reductions.approximation),
            false => Folded::nothing(model),
        };
        let transitions = 0..model.transitions.len();
        let flows: Vec<_> = transitions
            .clone()
            .map(|transition| Flow::of_transition(store, model, &found, &folded, transition))
            .collect();
        let classes = if reductions.quotient {
            refine(store, model, &found, &flows)
        } else {
            let places = folded.constant.iter().enumerate();
            places
                .map(|(place, &constant)| Classes::new(store, model, &found, place, constant))
                .collect()
        };
        let places = model.places.iter().zip(&found.reachable).zip(&classes);
        let representatives = places.map(|((place, &all), classes)| match classes.is_discrete() {
            true => all,
            false => store.representatives(all, classes.relation, &place.fields),
        });
        let distinct = transitions.map(|transition| {
            let effects = Effects { store, model, transition, flows: &flows[transition] };
            match reductions.quotient {
                true => distinct_bindings(effects, found.live[transition], &classes),
                false => (found.live[transition], false),
            }
        });
        let (representatives, distinct) = (representatives.collect(), distinct.collect());
        Reduced { reductions, unfolded, found, folded, flows, classes, representatives, distinct }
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
