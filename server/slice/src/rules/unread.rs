//! Removes the places that no transition takes from or tests, and that no formula reads.
//!
//! Preserves everything: the nets are bisimilar, step for step.

use crate::draft::Draft;
use crate::interest::Interest;

pub(super) fn apply(draft: &mut Draft<'_>) -> bool {
    let mentioned = Interest::new(draft).mentioned;
    let is_unread: Vec<bool> = (draft.neighbors().iter().zip(mentioned))
        .map(|(around, is_read)| !is_read && !around.is_tested && around.consumers.is_empty())
        .collect();
    let transitions = draft.transitions().into_iter();
    let changed = transitions.filter(|&id| {
        draft.net[id].resets.retain(|reset| !is_unread[reset.place.index()]);
        draft.drop_arcs(id, |arc| is_unread[arc.place.index()])
    });
    changed.count() > 0
}
