//! Checks that repairing a root cause would help, before it is named as one.

use std::sync::{Arc, Mutex, PoisonError};

use analysis::{Analysis, Blocker, Gains, Repair};
use net::{Item, Net, PlaceId};
use rustc_hash::FxHashMap;

use super::Step;

/// Each takes another approximation, so one net gets no more.
const MOST_TRIALS: usize = 24;

#[derive(Default)]
pub(super) struct Trials(Mutex<FxHashMap<Repair, Option<Arc<Gains>>>>);

impl Trials {
    fn gains(&self, analysis: &Analysis, repair: Repair) -> Option<Arc<Gains>> {
        let known = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() >= MOST_TRIALS {
            return known.get(&repair)?.clone();
        }
        known.entry(repair).or_insert_with(|| analysis.gains(repair).map(Arc::new)).clone()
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
        self.gains(analysis, repair).is_some_and(|gains| match node {
            Item::Place(place) => gains.places[place.index()],
            Item::Transition(transition) => gains.transitions[transition.index()],
            _ => false,
        })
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
            let gains = self.gains(analysis, Repair::Marking(place));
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
