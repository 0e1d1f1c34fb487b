//! Puts a step off until its token is needed, and takes both together (pre-agglomeration). The
//! place starts empty, and each of its producers brings one token there and nothing else.
//!
//! Preserves only whether a goal can be reached, and bounds: the tokens that wait for the step
//! stop nothing, and no goal minds them. The slice may lose deadlocks, and commits later.

use net::{ArcKind, PlaceId};

use crate::draft::{Draft, Neighbors};
use crate::fusion::{Direction, Helper, each_place, fuse};
use crate::interest::Interest;

pub(super) fn apply(draft: &mut Draft<'_>) -> bool {
    let interest = Interest::new(draft);
    !interest.follows_runs
        && !interest.sees_deadlock()
        && each_place(draft, |draft, place, neighbors| {
            let Some(helpers) = helpers(draft, place, neighbors, &interest) else { return false };
            fuse(draft, place, &neighbors[place.index()].consumers, &helpers, Direction::Late)
        })
}

fn helpers(
    draft: &Draft<'_>,
    place: PlaceId,
    neighbors: &[Neighbors],
    interest: &Interest,
) -> Option<Vec<Helper>> {
    let (net, Neighbors { producers, consumers, .. }) = (&draft.net, &neighbors[place.index()]);
    if !interest.may_lack(place, false)
        || producers.iter().chain(consumers).any(|id| interest.named[id.index()])
    {
        return None;
    }
    let helpers = producers.iter().map(|&id| Helper::new(net, id, place, Direction::Late));
    let helpers: Vec<_> = helpers.collect::<Option<_>>()?;
    let mut inputs = producers.iter().flat_map(|&id| &net[id].arcs);
    let is_harmless = inputs.all(|arc| {
        arc.kind == ArcKind::Out
            || interest.may_exceed(arc.place, neighbors[arc.place.index()].is_tested)
    });
    (is_harmless && draft.initial_total(place)? == 0).then_some(helpers)
}
