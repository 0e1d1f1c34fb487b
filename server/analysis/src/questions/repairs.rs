//! What would change if one cause were repaired.

use net::{Item, PlaceId, TransitionId};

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
    /// `None` when a budget ran out. Once a `goal` gains, the gains of others may be missing.
    pub fn gains(&self, repair: Repair, goal: Option<Item>) -> Option<Gains> {
        if self.is_listed() {
            return None;
        }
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
            let before = &reduced.found;
            let is_more = |old: Node, new: Node| store.without(new, old) != Node::ZERO;
            let goal_gains = |now: &Approximation| match goal {
                Some(Item::Place(id)) => {
                    is_more(before.reachable[id.index()], now.reachable[id.index()])
                }
                Some(Item::Transition(id)) => {
                    is_more(before.live[id.index()], now.live[id.index()])
                }
                _ => false,
            };
            let after = start.grown_until(store, model, &allowed.collect::<Vec<_>>(), goal_gains);
            let differ = |before: &[Node], after: &[Node]| {
                before.iter().zip(after).map(|(&old, &new)| is_more(old, new)).collect()
            };
            let is_as_exact = after.rough.iter().zip(&before.rough).all(|(new, old)| new <= old);
            is_as_exact.then(|| Gains {
                places: differ(&before.reachable, &after.reachable),
                transitions: differ(&before.live, &after.live),
            })
        };
        store.optional(SHORTCUT_STEPS, search).flatten()
    }
}
