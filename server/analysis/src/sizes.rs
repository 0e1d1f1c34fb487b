//! Counts the nodes of an unfolding without building it.

use net::{Net, SortId};

use crate::budget::ESSENTIAL_STEPS;
use crate::diagram::Store;
use crate::model::{Layout, Model};
use crate::reduction::Reduced;
use crate::{Cancellation, Count, Reductions};

/// `exact: false` means that a budget ran out. The counts are still those of the net that is
/// written, but only an upper bound on what the reductions could reach.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Size {
    pub places: Count,
    pub transitions: Count,
    pub exact: bool,
}

/// The size with no reduction, each of the paper's two alone, and all together.
#[derive(Clone, Debug)]
pub struct Sizes {
    pub naive: Size,
    pub approximation: Size,
    pub quotient: Size,
    pub full: Size,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlaceSize {
    pub colors: Count,
    pub reachable: Count,
    /// Its P/T places, a summation place aside.
    pub classes: Count,
    /// It has a summation place.
    pub summed: bool,
    pub exact: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TransitionSize {
    /// Those that pass the guard.
    pub bindings: Count,
    /// Otherwise the guard was too hard to work out for dead bindings, and all of those count.
    pub is_guard_known: bool,
    pub live: Count,
    pub unfolded: Count,
    pub exact: bool,
}

/// An upper bound, if the sort is too hard for the analysis.
pub fn sort_size(net: &Net, sort: SortId) -> Count {
    if !net.is_full(sort) {
        let (store, layout) = (Store::new(&Cancellation::default(), u64::MAX), Layout::new(net));
        let fields = layout.color(net, sort);
        if let Ok(colors) =
            store.attempt(ESSENTIAL_STEPS, || layout.domain(&store, net, sort, &fields))
        {
            return store.count(colors, &fields);
        }
    }
    net.components(sort).into_iter().filter_map(|scalar| net.scalar_size(scalar)).product()
}

pub(crate) struct Census {
    pub(crate) places: Vec<PlaceSize>,
    pub(crate) transitions: Vec<TransitionSize>,
}

impl Census {
    pub(crate) fn new(store: &Store, model: &Model, reduced: &Reduced) -> Census {
        Census::with(store, model, reduced, reduced.reductions)
    }

    /// For other `reductions` that give the same classes and bindings.
    pub(crate) fn with(
        store: &Store,
        model: &Model,
        reduced: &Reduced,
        reductions: Reductions,
    ) -> Census {
        let Reduced { found, .. } = reduced;
        let places = model.places.iter().enumerate().map(|(index, place)| {
            let sets = [place.domain, found.reachable[index], reduced.representatives[index]];
            let [colors, reachable, classes] = store.count_each(sets, &place.fields);
            let mut inhibited = place.inhibits.iter();
            let summed = match reductions.folding {
                // One class is its own sum, and an inhibitor of a dead transition needs none.
                true => {
                    classes.bits() > 1
                        && inhibited.any(|&(by, threshold)| {
                            !found.live[by].is_empty()
                                && !reduced.bounds.never_blocks(index, threshold)
                        })
                }
                false => inhibited.next().is_some(),
            };
            let mut ports = place.producers.iter().chain(&place.consumers);
            let rough = reduced.classes[index].rough || ports.any(|id| found.rough[id.transition]);
            PlaceSize { colors, reachable, classes, summed, exact: !rough }
        });
        let transitions = model.transitions.iter().enumerate().map(|(index, transition)| {
            let (distinct, may_repeat) = reduced.distinct[index];
            let sets = [transition.guard, found.live[index], distinct];
            let [bindings, live, unfolded] = store.count_each(sets, transition.fields());
            let is_guard_known = transition.confined.is_none_or(|it| it.is_guard_known);
            TransitionSize {
                bindings,
                is_guard_known,
                live,
                unfolded,
                exact: !(may_repeat || found.rough[index]),
            }
        });
        Census { places: places.collect(), transitions: transitions.collect() }
    }

    pub(crate) fn total(&self) -> Size {
        Size {
            places: self.places.iter().map(|place| &place.classes + u8::from(place.summed)).sum(),
            transitions: self.transitions.iter().map(|transition| &transition.unfolded).sum(),
            exact: self.places.iter().all(|place| place.exact)
                && self.transitions.iter().all(|transition| transition.exact),
        }
    }
}
