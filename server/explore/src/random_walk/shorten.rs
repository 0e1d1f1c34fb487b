//! Takes the detours out of a random walk.

use fastrand::Rng;
use firing::GroundNet;
use rustc_hash::FxHashMap;

use crate::meter::Meter;
use crate::system::Walker;

const WORK: u64 = 20_000_000;

/// A part of the walker's run whose end is still `wanted`. When stopped, it has the best so far.
pub(super) fn shorten<A, W: Walker<A>>(
    walker: &mut W,
    meter: &mut Meter<'_>,
    wanted: &dyn Fn(&W) -> bool,
) -> Vec<u32> {
    let (mut best, limit) = (walker.run().to_vec(), meter.work + WORK);
    let direct = without_cycles(walker.ground(), &best);
    if replay(walker, direct.iter(), wanted) {
        best = walker.run().to_vec();
    }
    let mut gap = best.len().div_ceil(2);
    while gap > 0 {
        let (length, mut end) = (best.len(), best.len());
        while end > 0 {
            if meter.spend(walker.take_work()).is_err() || meter.work > limit {
                return best;
            }
            let start = end.saturating_sub(gap);
            if replay(walker, best[..start].iter().chain(&best[end..]), wanted) {
                best = walker.run().to_vec();
            }
            end = start;
        }
        if gap > 1 || best.len() == length {
            gap /= 2;
        }
    }
    best
}

/// Fires those of the steps that are enabled in their turn.
fn replay<'a, A, W: Walker<A>>(
    walker: &mut W,
    steps: impl Iterator<Item = &'a u32>,
    wanted: &dyn Fn(&W) -> bool,
) -> bool {
    walker.restart();
    steps.for_each(|&event| _ = walker.fire(event));
    wanted(walker)
}

/// Markings are told apart by a sum of random numbers, so the result needs a replay.
fn without_cycles(net: &GroundNet, steps: &[u32]) -> Vec<u32> {
    let key = |cell: u32| Rng::with_seed(cell.into()).u64(..);
    let sums = steps.iter().scan(0u64, |sum, &event| {
        for change in &net.changes[event] {
            *sum = sum.wrapping_add(key(change.cell).wrapping_mul(change.by as u64));
        }
        Some(*sum)
    });
    let sums: Vec<u64> = [0].into_iter().chain(sums).collect();
    let last_visits: FxHashMap<u64, usize> = sums.iter().copied().zip(0..).collect();
    let next = |&at: &usize| sums.get(at + 1).map(|sum| last_visits[sum]);
    let visits = std::iter::successors(Some(last_visits[&0]), next);
    visits.filter_map(|at| steps.get(at).copied()).collect()
}
