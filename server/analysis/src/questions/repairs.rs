//! What would change if one cause were repaired.

use net::{PlaceId, TransitionId};

use crate::Analysis;
use crate::approximation::Approximation;
use crate::budget::SHORTCUT_STEPS;
use crate::diagram::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repair {
    /// Every binding passes it.
    Guard(TransitionId),
    /// It starts with every color.
    Marking(PlaceId),
}

/// For each node, whether it gains colors or bindings.
#[derive(Clone, Debug)]
pub struct Gains {
    pub places: Vec<bool>,
    pub transitions: Vec<bool>,
}

impl Analysis {
    /// `None` when a budget ran out.
    pub fn gains(&self, repair: Repair) -> Option<Gains> {
        let (store, model, reduced) = (&*self.store(), &self.model, &self.reduced);
        let search = || {
            // What folding has ruled out stays so, so that every gain is the repair's.
            let allowed = model.transitions.iter().enumerate().map(|(index, transition)| {
                let folded = store.without(reduced.unfolded.live[index], reduced.found.live[index]);
                let is_opened = repair == Repair::Guard(TransitionId(index as u32))
                    && transition.confined.is_none();
                store.without(
                    if is_opened { transition.domain } else { transition.compiled() },
                    folded,
                )
            });
            let mut start = reduced.found.clone();
            if let Repair::Marking(place) = repair {
                start.reachable[place.index()] = model.places[place.index()].domain;
            }
            let after: Approximation = start.grown(store, model, &allowed.collect::<Vec<_>>());
            let differ = |before: &[Node], after: &[Node]| {
                before.iter().zip(after).map(|(old, new)| old != new).collect()
            };
            (after.rough == reduced.found.rough).then(|| Gains {
                places: differ(&reduced.found.reachable, &after.reachable),
                transitions: differ(&reduced.found.live, &after.live),
            })
        };
        store.optional(SHORTCUT_STEPS, search).flatten()
    }
}
