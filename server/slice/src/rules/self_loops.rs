//! Removes the places that start with all that is ever taken from them, and always get it back.
//!
//! Preserves everything: such a place never stops a step, so the nets are bisimilar.

use crate::draft::Draft;
use crate::interest::Interest;

pub(super) fn apply(draft: &mut Draft<'_>) -> bool {
    let (mentioned, mut is_changed) = (Interest::new(draft).mentioned, false);
    for (place, around) in draft.net.place_ids().zip(draft.neighbors()) {
        let Some(probe) = &draft.probe else { break };
        let consumers = &around.consumers;
        if !mentioned[place.index()]
            && !around.is_tested
            && !around.is_reset
            && !consumers.is_empty()
            && consumers.iter().all(|id| around.producers.binary_search(id).is_ok())
            && consumers.iter().all(|&id| probe.only_borrows(&draft.net, id, place))
        {
            draft.cut_off(place, &around);
            is_changed = true;
        }
    }
    is_changed
}
