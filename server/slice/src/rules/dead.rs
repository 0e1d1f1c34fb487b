//! Removes transitions that never fire, and inhibitor arcs that never block.
//!
//! Preserves everything: the state graph stays the same.

use net::ArcKind;

use crate::counting::Counting;
use crate::draft::Draft;
use crate::linear::Linear;

/// For linear programs, in places times transitions.
const ALLOWANCE: u64 = 500_000;

pub(super) fn apply(draft: &mut Draft<'_>) {
    for id in draft.transitions() {
        if draft.probe.as_ref().is_some_and(|probe| probe.is_dead(&draft.net, id)) {
            draft.remove(id);
        }
    }
    if !draft.neighbors().iter().any(|around| around.is_tested) {
        return;
    }
    let counting = Counting::new(draft);
    counting.allow(ALLOWANCE);
    let never_has = |place, count: u64| {
        i64::try_from(count).is_ok_and(|count| counting.excludes(&[Linear::at_least(place, count)]))
    };
    let mut idle = Vec::new();
    for id in draft.transitions() {
        let mut inhibitors = draft.net[id].inhibitors.clone();
        inhibitors.retain(|it| !never_has(it.place, it.threshold));
        let tests = draft.net[id].arcs.iter().filter(|arc| arc.kind == ArcKind::Unless);
        let empty: Vec<_> = tests.map(|arc| arc.place).filter(|&it| never_has(it, 1)).collect();
        idle.push((id, inhibitors, empty));
    }
    for (id, inhibitors, empty) in idle {
        draft.drop_arcs(id, |arc| arc.kind == ArcKind::Unless && empty.contains(&arc.place));
        draft.net[id].inhibitors = inhibitors;
    }
}
