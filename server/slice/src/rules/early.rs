//! Takes a step at once, together with the one that brings its token (post-agglomeration). Each
//! consumer of the place needs one token from it and nothing else, and every token has a consumer.
//!
//! Preserves what can be reached, deadlocks included, and LTL without next: nothing can stop the
//! step, it stops no other, and no formula minds that it comes sooner. With only one way to go on
//! from each token it preserves CTL* without next too. A choice would be made too soon for that.

use net::{ArcKind, PlaceId};

use crate::draft::{Draft, Neighbors};
use crate::fusion::{Direction, Helper, each_place, fuse};
use crate::interest::Interest;

pub(super) fn apply(draft: &mut Draft<'_>) -> bool {
    let interest = Interest::new(draft);
    interest.allows_hurry()
        && each_place(draft, |draft, place, neighbors| {
            let Some(helpers) = helpers(draft, place, neighbors, &interest) else { return false };
            fuse(draft, place, &neighbors[place.index()].producers, &helpers, Direction::Early)
        })
}

fn helpers(
    draft: &Draft<'_>,
    place: PlaceId,
    neighbors: &[Neighbors],
    interest: &Interest,
) -> Option<Vec<Helper>> {
    let (net, consumers) = (&draft.net, &neighbors[place.index()].consumers);
    if !interest.may_lack(place, false) {
        return None;
    }
    let helpers = consumers.iter().map(|&id| Helper::new(net, id, place, Direction::Early));
    let helpers: Vec<_> = helpers.collect::<Option<_>>()?;
    let mut outputs = consumers.iter().flat_map(|&id| &net[id].arcs);
    let is_harmless = outputs.all(|arc| {
        arc.kind == ArcKind::In
            || interest.may_exceed(arc.place, neighbors[arc.place.index()].is_tested)
    });
    let has_no_choice = matches!(&helpers[..], [only] if only.is_determined(net));
    (is_harmless
        && (has_no_choice || !interest.sees_branching)
        && draft.probe.as_ref()?.take_all(net, consumers, place))
    .then_some(helpers)
}
