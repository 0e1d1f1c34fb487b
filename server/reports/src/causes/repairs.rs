//! Checks that repairing a root cause would help, before it is named as one.

use std::sync::{Arc, Mutex, PoisonError};

use analysis::{Analysis, Blocker, Gains, Repair};
use net::{Item, Net, PlaceId};
use rustc_hash::FxHashMap;

use super::Step;

/// Each takes up to two more approximations, so one net gets no more.
const MOST_TRIALS: usize = 24;

struct Trial {
    gains: Option<Arc<Gains>>,
    /// It did not stop at the gain of one node.
    is_whole: bool,
}

#[derive(Default)]
pub(super) struct Trials(Mutex<FxHashMap<Repair, Trial>>);

fn has_gained(gains: &Gains, node: Item) -> bool {
    match node {
        Item::Place(place) => gains.places[place.index()],
        Item::Transition(transition) => gains.transitions[transition.index()],
        _ => false,
    }
}

impl Trials {
    /// A repair's first trial ends when the `goal` gains, which spares following a counter to its end.
    fn gains(&self, analysis: &Analysis, repair: Repair, goal: Option<Item>) -> Option<Arc<Gains>> {
        let known = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let meets = |gains: &Option<Arc<Gains>>, goal: Option<Item>| {
            gains.as_ref().zip(goal).is_some_and(|(gains, goal)| has_gained(gains, goal))
        };
        let goal = match known.get(&repair) {
            Some(it) if it.is_whole || meets(&it.gains, goal) => return it.gains.clone(),
            Some(_) => None,
            None if known.len() >= MOST_TRIALS => return None,
            None => goal,
        };
        let gains = analysis.gains(repair, goal).map(Arc::new);
        known.insert(repair, Trial { is_whole: !meets(&gains, goal), gains: gains.clone() });
        gains
    }

    /// Whether `node` gains by a repair of the last step of its chain.
    pub(super) fn helps(&self, analysis: &Analysis, root: &Step<'_>, node: Item) -> bool {
        let repair = match *root {
            Step::Blocked(id, Blocker::Guard) => Repair::Guard(id),
            Step::Withheld(_, arc) if arc.blocker == Blocker::Guard => {
                Repair::Guard(arc.transition)
            }
            Step::Unsupplied(place, _) | Step::Cycle(place) => Repair::Marking(place),
            // Counts and undefined terms have no one repair to try.
            _ => return root.is_root(),
        };
        self.gains(analysis, repair, Some(node)).is_some_and(|gains| has_gained(&gains, node))
    }

    /// Of empty places that wait for each other, those where a marking would let most transitions
    /// fire, the likeliest first, and how many those are.
    pub(super) fn best_to_mark(
        &self,
        analysis: &Analysis,
        mut places: Vec<PlaceId>,
    ) -> (Vec<PlaceId>, usize) {
        const TRIED: usize = 8;
        places.sort_by_cached_key(|&place| !is_awaited(analysis.net(), place));
        let revived = |&place: &PlaceId| {
            let gains = self.gains(analysis, Repair::Marking(place), None);
            gains.map_or(0, |gains| gains.transitions.iter().filter(|&&gains| gains).count())
        };
        let counts: Vec<usize> = places.iter().take(TRIED).map(revived).collect();
        let most = counts.iter().copied().max().unwrap_or(0);
        let best = places.into_iter().zip(counts).filter(|&(_, count)| count == most && most > 0);
        (best.map(|(place, _)| place).collect(), most)
    }
}

/// A transition takes from it and from a place that starts with tokens, as from a forgotten lock.
fn is_awaited(net: &Net, place: PlaceId) -> bool {
    net.transitions.iter().any(|transition| {
        let inputs =
            || transition.arcs.iter().filter(|arc| arc.kind.consumes()).map(|arc| arc.place);
        inputs().any(|it| it == place) && inputs().any(|it| net[it].marking != net::Multiset::EMPTY)
    })
}
