//! Removes the transitions that help nothing that is wanted. What a helping transition needs to be
//! enabled is wanted too.
//!
//! Preserves what can be reached, however `reachable`, `always` and "some run until" are nested:
//! a run without these transitions is still a run, and is at least as good in every place. It
//! does not preserve deadlocks, next, or what all runs come to, since the slice may stop sooner.

use analysis::slicing::Effect;
use net::TransitionId;

use crate::draft::Draft;
use crate::interest::{Detail, Interest, Sign, Want, enabling};

pub(super) fn apply(draft: &mut Draft<'_>) -> bool {
    let interest = Interest::new(draft);
    if interest.sees_ends || interest.sees_deadlock() {
        return false;
    }
    let mut changers = vec![Vec::new(); draft.net.places.len()];
    for id in draft.transitions() {
        for effect in draft.effects(id).iter() {
            changers[effect.place.index()].push((id, effect.clone()));
        }
    }
    let Interest { mut wants, named, follows_runs, .. } = interest;
    let sign = if follows_runs { Sign::Both } else { Sign::Plus };
    let mut is_helping = vec![false; named.len()];
    // Whatever outranks a transition that matters must be enabled just where it was.
    let priority = |id: &TransitionId| draft.net[*id].priority;
    let mut not_outranking = draft.transitions();
    not_outranking.sort_by_key(priority);
    let mut lowest = not_outranking
        .iter()
        .filter(|id| named[id.index()])
        .map(priority)
        .min()
        .unwrap_or(i64::MAX);
    let mut pending: Vec<_> = draft.net.place_ids().collect();
    loop {
        let rivals =
            not_outranking.split_off(not_outranking.partition_point(|id| priority(id) <= lowest));
        let mut found: Vec<_> = rivals.into_iter().map(|id| (id, Sign::Both)).collect();
        if let Some(place) = pending.pop() {
            let useful = changers[place.index()].iter().filter(|(id, effect)| {
                !is_helping[id.index()] && helps(effect, wants[place.index()])
            });
            found.extend(useful.map(|&(id, _)| (id, sign)));
        } else if found.is_empty() {
            break;
        }
        for (id, sign) in found {
            (is_helping[id.index()], lowest) = (true, lowest.min(priority(&id)));
            for (needed, sign, detail) in enabling(&draft.net[id], sign) {
                let before = wants[needed.index()];
                wants[needed.index()].add(sign, detail);
                pending.extend((wants[needed.index()] != before).then_some(needed));
            }
        }
    }
    let mut useless = draft.transitions();
    useless.retain(|id| !is_helping[id.index()] && !named[id.index()]);
    useless.iter().for_each(|&id| draft.remove(id));
    !useless.is_empty()
}

fn helps(effect: &Effect, want: Want) -> bool {
    let moves = |detail, some_color: bool, total: bool| match detail {
        Detail::Nothing => false,
        Detail::Total => some_color && total,
        Detail::Colors => some_color,
    };
    let change = effect.change.as_ref();
    moves(want.more, effect.raises, change.is_none_or(|change| *change.end() > 0))
        || moves(want.fewer, effect.lowers, change.is_none_or(|change| *change.start() < 0))
}
