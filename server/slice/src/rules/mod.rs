//! The rules, and their order. Each says whether it changed the net.

mod ahead;
mod dead;
mod early;
mod equalities;
mod fireability;
mod forget;
mod implied;
mod late;
mod parallel;
mod relevance;
mod self_loops;
mod settle;
mod unread;

use crate::draft::Draft;

/// How often the rules are tried in one round.
const PASSES: usize = 40;

/// How far the rules may go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Each step of the slice is one of the whole net.
    Traceable,
    Removing,
    Fusing,
}

pub(crate) fn apply(draft: &mut Draft<'_>, reach: Reach) {
    dead::apply(draft);
    equalities::apply(draft);
    fireability::apply(draft);
    settle::apply(draft, reach);
    let mut attempts = implied::Attempts::default();
    for _ in 0..PASSES {
        let is_changed = relevance::apply(draft)
            | unread::apply(draft)
            | self_loops::apply(draft)
            | parallel::apply(draft, reach)
            // These rest on steps that commute, and on tokens that only arcs take.
|| reach == Reach::Fusing && !draft.has_priorities_or_resets() && (ahead::apply(draft)
                    || early::apply(draft)
                    || implied::apply(draft, &mut attempts)
                    || late::apply(draft));
        if !is_changed || draft.cancellation.is_cancelled() {
            break;
        }
    }
    // It comes last, since the analysis does not know the new sorts.
    if reach != Reach::Traceable {
        forget::apply(draft);
    }
}
