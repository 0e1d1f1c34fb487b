//! Takes the detours out of a random run.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::walker::Walker;
use crate::flat::FlatNet;
use crate::meter::Meter;

const WORK: u64 = 20_000_000;

/// A part of the walker's run whose end is still `wanted`. When stopped, it has the best so far.
pub(super) fn shorten(
    walker: &mut Walker<'_>,
    meter: &mut Meter<'_>,
    wanted: &dyn Fn(&Walker<'_>) -> bool,
) -> Vec<u32> {
    let (mut best, limit) = (walker.steps.clone(), meter.work + WORK);
    let direct = without_cycles(walker.net, &best);
    if replay(walker, direct.iter(), wanted) {
        best.clone_from(&walker.steps);
    }
    let mut gap = best.len().div_ceil(2);
    while gap > 0 {
        let (length, mut end) = (best.len(), best.len());
        while end > 0 {
            if meter.spend(std::mem::take(&mut walker.work)).is_err() || meter.work > limit {
                return best;
            }
            let start = end.saturating_sub(gap);
            if replay(walker, best[..start].iter().chain(&best[end..]), wanted) {
                best.clone_from(&walker.steps);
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
fn replay<'a>(
    walker: &mut Walker<'_>,
    steps: impl Iterator<Item = &'a u32>,
    wanted: &dyn Fn(&Walker<'_>) -> bool,
) -> bool {
    walker.reset();
    steps.for_each(|&transition| _ = walker.fire(transition));
    wanted(walker)
}

/// Markings are told apart by a sum of random numbers, so the result needs a replay.
fn without_cycles(net: &FlatNet, steps: &[u32]) -> Vec<u32> {
    let key = |place: u32| Rng::with_seed(place.into()).u64(..);
    let sums = steps.iter().scan(0u64, |sum, &transition| {
        for change in &net.changes[transition] {
            *sum = sum.wrapping_add(key(change.place).wrapping_mul(change.by as u64));
        }
        Some(*sum)
    });
    let sums: Vec<u64> = [0].into_iter().chain(sums).collect();
    let last_visits: FxHashMap<u64, usize> = sums.iter().copied().zip(0..).collect();
    let next = |&at: &usize| sums.get(at + 1).map(|sum| last_visits[sum]);
    let visits = std::iter::successors(Some(last_visits[&0]), next);
    visits.filter_map(|at| steps.get(at).copied()).collect()
}
