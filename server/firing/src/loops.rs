//! Finds steps that can be repeated for ever, as Karp and Miller do to prove a place unbounded.
//!
//! Steps that together take from no cell can fire again. But more tokens can also stop them: by an
//! inhibitor arc, by enabling a higher priority, or by being lost to a reset arc.

use std::collections::BTreeSet;

use net::{Net, PlaceId, Transition};
use rustc_hash::FxHashMap;

use crate::GroundNet;

/// Of the loops at the end of one run that take from no cell.
const MOST_CANDIDATES: usize = 8;

#[derive(Clone, Copy, Default)]
struct Balance {
    change: i128,
    is_tested: bool,
}

impl Balance {
    fn ends_loop(self) -> bool {
        self.change < 0 || self.is_tested && self.change > 0
    }
}

/// Where the shortest end of a run starts that can be repeated and adds to `place`. It looks no
/// further back than `first`.
pub fn find_loop(
    net: &Net,
    ground: &GroundNet,
    run: &[u32],
    first: usize,
    place: PlaceId,
) -> Option<usize> {
    let mut balances: FxHashMap<u32, Balance> = FxHashMap::default();
    let (mut obstacles, mut gain) = (0isize, 0i128);
    let is_reset: BTreeSet<u32> = net.resets().map(|reset| reset.place.0).collect();
    let candidates = (first..run.len()).rev().filter(|&start| {
        let tested = ground.inhibitors[run[start]].iter().map(|arc| (arc.cell, 0, true));
        let changed = ground.changes[run[start]].iter().map(|it| (it.cell, it.by.into(), false));
        for (cell, change, is_tested) in tested.chain(changed) {
            let owner = ground.owners[cell as usize];
            gain += if owner == place.0 { change } else { 0 };
            // What a reset arc takes shows only when the run is replayed.
            if ground.place(cell).is_some() && !is_reset.contains(&owner) {
                let balance = balances.entry(cell).or_default();
                obstacles -= isize::from(balance.ends_loop());
                balance.change += change;
                balance.is_tested |= is_tested;
                obstacles += isize::from(balance.ends_loop());
            }
        }
        obstacles == 0 && gain > 0
    });
    let grows =
        |&start: &usize| growth(net, ground, run, start).is_some_and(|it| it.contains(&place));
    candidates.take(MOST_CANDIDATES).find(grows)
}

/// The places that gain tokens in each round, if a run can be repeated from `start` on.
pub(crate) fn growth(
    net: &Net,
    ground: &GroundNet,
    run: &[u32],
    start: usize,
) -> Option<BTreeSet<PlaceId>> {
    let (stem, round) = run.split_at(start);
    let mut before = Replay::new(net, ground);
    // Otherwise a step does the same wherever it fires.
    if net.has_priorities() || net.resets().next().is_some() {
        stem.iter().for_each(|&event| before.fire(event));
    }
    let mut after = before.clone();
    round.iter().for_each(|&event| after.fire(event));
    let gain = |cell: u32| after.count(cell) - before.count(cell);
    let cells = || before.cells().chain(after.cells());
    if cells().any(|cell| gain(cell) < 0) {
        return None;
    }
    let grown: BTreeSet<PlaceId> =
        cells().filter(|&cell| gain(cell) > 0).filter_map(|cell| ground.place(cell)).collect();
    let takes_grown = |it: &&Transition| {
        it.arcs.iter().any(|arc| arc.kind.consumes() && grown.contains(&arc.place))
    };
    let rivals: Vec<&Transition> =
        net.firing_ids().map(|id| &net[id]).filter(takes_grown).collect();
    let mut now = before.clone();
    let stays_enabled = |&event: &u32| {
        let own = ground.transition(net, event);
        let tested = own.inhibitors.iter().map(|it| it.place);
        let is_stopped = ground.inhibitors[event].iter().any(|arc| gain(arc.cell) > 0)
            || tested.chain(own.resets.iter().map(|it| it.place)).any(|it| grown.contains(&it))
            || rivals.iter().any(|it| it.priority > own.priority && !now.starves(it, &grown));
        now.fire(event);
        !is_stopped
    };
    round.iter().all(stays_enabled).then_some(grown)
}

/// The marking along a run.
#[derive(Clone)]
struct Replay<'a> {
    net: &'a Net,
    ground: &'a GroundNet,
    /// By colored place: the cells that have changed, and in one that can be reset, all.
    counts: Vec<FxHashMap<u32, i128>>,
    totals: Vec<i128>,
}

impl<'a> Replay<'a> {
    fn new(net: &'a Net, ground: &'a GroundNet) -> Replay<'a> {
        let totals = ground.initial_totals.iter().map(|&total| total as i128).collect();
        let mut counts = vec![FxHashMap::default(); net.places.len()];
        let is_reset: BTreeSet<u32> = net.resets().map(|reset| reset.place.0).collect();
        let cells = (0..).zip(&ground.owners).take_while(|_| !is_reset.is_empty());
        for (cell, &owner) in cells.filter(|(_, owner)| is_reset.contains(owner)) {
            counts[owner as usize].insert(cell, ground.initial[cell as usize].into());
        }
        Replay { net, ground, counts, totals }
    }

    fn cells(&self) -> impl Iterator<Item = u32> {
        self.counts.iter().flat_map(|own| own.keys().copied())
    }

    fn count(&self, cell: u32) -> i128 {
        let changed = self.ground.place(cell).and_then(|it| self.counts[it.index()].get(&cell));
        changed.copied().unwrap_or(self.ground.initial[cell as usize].into())
    }

    fn fire(&mut self, event: u32) {
        let ground = self.ground;
        for reset in &ground.transition(self.net, event).resets {
            self.counts[reset.place.index()].values_mut().for_each(|count| *count = 0);
            self.totals[reset.place.index()] = 0;
        }
        for change in &ground.changes[event] {
            let Some(place) = ground.place(change.cell) else { continue };
            let count = self.count(change.cell) + i128::from(change.by);
            self.counts[place.index()].insert(change.cell, count);
            self.totals[place.index()] += i128::from(change.by);
        }
    }

    /// Whether a transition lacks tokens in a place that does not grow.
    fn starves(&self, transition: &Transition, grown: &BTreeSet<PlaceId>) -> bool {
        let steady = transition.arcs.iter().filter(|arc| !grown.contains(&arc.place));
        steady.filter(|arc| arc.kind.consumes()).any(|arc| {
            (self.totals[arc.place.index()] as u128) < self.net.least_tokens(&arc.tokens)
        })
    }
}
