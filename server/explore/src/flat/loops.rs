//! Proves a place unbounded.
//!
//! Steps that together take from no place, and add to one, can be repeated for ever, unless an
//! inhibitor arc of one of them tests a place that they add to.

use net::PlaceId;
use rustc_hash::FxHashMap;

use super::FlatNet;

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

/// Where the shortest end of a run starts that is such a loop for `place`.
pub(crate) fn find_loop(net: &FlatNet, steps: &[u32], place: PlaceId) -> Option<usize> {
    let mut balances: FxHashMap<u32, Balance> = FxHashMap::default();
    let (mut obstacles, mut gain) = (0isize, 0i128);
    steps.iter().rposition(|&transition| {
        let tested = net.inhibitors[transition].iter().map(|arc| (arc.place, 0, true));
        let changed = net.changes[transition].iter().map(|it| (it.place, it.by.into(), false));
        for (at, change, is_tested) in tested.chain(changed) {
            let balance = balances.entry(at).or_default();
            obstacles -= isize::from(balance.ends_loop());
            balance.change += change;
            balance.is_tested |= is_tested;
            obstacles += isize::from(balance.ends_loop());
            gain += if net.owners[at as usize] == place.0 { change } else { 0 };
        }
        obstacles == 0 && gain > 0
    })
}
