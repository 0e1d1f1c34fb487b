//! Writes `y` for `x` where the guard says `x == y`, so that other rules see equal arcs as equal.
//!
//! Preserves everything: the state graph stays the same.

use crate::draft::Draft;
use crate::terms::without_equalities;

pub(super) fn apply(draft: &mut Draft<'_>) {
    for id in draft.transitions() {
        let mut transition = draft.net[id].clone();
        if without_equalities(&draft.net, &mut transition) {
            draft.net[id] = transition;
        }
    }
}
