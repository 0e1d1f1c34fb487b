//! Fuses the transitions on both sides of a place, which then stays empty.
//!
//! Those on one side are *helpers*: they move one token on the place, and have arcs of only the
//! opposite kind besides. Each *main* transition, on the other side, takes over their work.

mod image;
mod unify;

use analysis::Count;
use net::{ArcKind, Color, Multiset, Net, PlaceId, Term, Transition, TransitionId, limits};

use crate::draft::{Draft, Neighbors};
use crate::terms::{conjoin, definedness, is_plain, single, sum, summands};

/// A fused transition has at most so many parts in its terms.
const MOST_PARTS: usize = 5_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    /// The helpers consume.
    Early,
    /// The helpers produce.
    Late,
}

pub(crate) struct Helper {
    id: TransitionId,
    /// Its token on the place.
    color: Color,
}

impl Helper {
    pub(crate) fn new(
        net: &Net,
        id: TransitionId,
        place: PlaceId,
        direction: Direction,
    ) -> Option<Helper> {
        let (near, far) = match direction {
            Direction::Early => (ArcKind::In, ArcKind::Out),
            Direction::Late => (ArcKind::Out, ArcKind::In),
        };
        let Transition { arcs, inhibitors, .. } = &net[id];
        let is_right = |arc: &net::Arc| arc.kind == if arc.place == place { near } else { far };
        if !inhibitors.is_empty() || !arcs.iter().all(is_right) {
            return None;
        }
        Some(Helper { id, color: single(&tokens_on(&net[id], place))? })
    }

    /// Whether its token tells its whole binding.
    pub(crate) fn is_determined(&self, net: &Net) -> bool {
        let mut untold = net[self.id].variables();
        self.color.visit_variables(&mut |told| untold.retain(|&other| other != told));
        is_plain(&self.color) && untold.is_empty()
    }
}

/// Tries each place that nothing tests, and whose surroundings no earlier fusion has changed.
pub(crate) fn each_place(
    draft: &mut Draft<'_>,
    mut fuse: impl FnMut(&mut Draft<'_>, PlaceId, &[Neighbors]) -> bool,
) -> bool {
    let (neighbors, mut is_changed) = (draft.neighbors(), false);
    for (place, around) in draft.net.place_ids().zip(&neighbors) {
        let mut transitions = around.producers.iter().chain(&around.consumers);
        if !around.is_tested
            && !around.consumers.is_empty()
            && !transitions.any(|&id| draft.is_removed(id))
            && !draft.cancellation.is_cancelled()
        {
            is_changed |= fuse(draft, place, &neighbors);
        }
    }
    is_changed
}

/// Does nothing if the terms do not allow it, or the net would grow.
pub(crate) fn fuse(
    draft: &mut Draft<'_>,
    place: PlaceId,
    mains: &[TransitionId],
    helpers: &[Helper],
    direction: Direction,
) -> bool {
    if helpers.is_empty() || mains.len() * helpers.len() > 2 * (mains.len() + helpers.len()) {
        return false;
    }
    let moved = match (draft.initial_total(place), helpers) {
        (Some(0), _) => Some(Vec::new()),
        (_, [only]) if direction == Direction::Early => {
            image::arcs(&draft.net, only, place, &draft.net[place].marking)
                .filter(|arcs| arcs.iter().all(|arc| is_shallow(Term::Multiset(&arc.tokens))))
        }
        _ => None,
    };
    let fused = mains.iter().map(|&main| with_helpers(&mut draft.net, main, place, helpers));
    let Some((moved, fused)) = moved.and_then(|it| Some((it, fused.collect::<Option<Vec<_>>>()?)))
    else {
        return false;
    };
    let heirs: Vec<Vec<TransitionId>> = (mains.iter().zip(fused))
        .map(|(&main, fused)| fused.into_iter().map(|it| draft.add(it, main)).collect())
        .collect();
    let old: Vec<_> = mains.iter().copied().chain(helpers.iter().map(|it| it.id)).collect();
    if is_smaller(draft, place, &old, &heirs.concat()) != Some(true) {
        draft.take_back(heirs.concat().len());
        return false;
    }
    for (&main, mut heirs) in mains.iter().zip(heirs) {
        heirs.retain(|&id| {
            let is_dead = draft.probe.as_ref().is_some_and(|it| it.is_dead(&draft.net, id));
            if is_dead {
                draft.remove(id);
            }
            !is_dead
        });
        draft.replace(main, &heirs);
    }
    helpers.iter().for_each(|helper| draft.remove(helper.id));
    draft.net[place].marking = Multiset::EMPTY;
    for arc in moved {
        let marking = &mut draft.net[arc.place].marking;
        let both = summands(marking).into_iter().chain(summands(&arc.tokens));
        *marking = sum(both.map(|(count, term)| (count, term.clone())).collect::<Vec<_>>());
    }
    true
}

fn tokens_on(transition: &Transition, place: PlaceId) -> Multiset {
    let arcs = transition.arcs.iter().filter(|arc| arc.place == place);
    sum(arcs.flat_map(|arc| summands(&arc.tokens)).map(|(count, term)| (count, term.clone())))
}

/// A transition without its arcs on a place, but with the same bindings.
fn without_place(net: &Net, transition: &Transition, place: PlaceId) -> Transition {
    let mut rest = transition.clone();
    let own = transition.arcs.iter().filter(|arc| arc.place == place);
    rest.guard = conjoin(rest.guard.into_iter().chain(own.filter_map(|it| definedness(net, it))));
    rest.arcs.retain(|arc| arc.place != place);
    rest
}

/// The transitions that replace a main one.
fn with_helpers(
    net: &mut Net,
    main: TransitionId,
    place: PlaceId,
    helpers: &[Helper],
) -> Option<Vec<Transition>> {
    let (tokens, mut rest) = (tokens_on(&net[main], place), without_place(net, &net[main], place));
    let fused = if let [only] = helpers
        && let Some(arcs) = image::arcs(net, only, place, &tokens)
    {
        rest.arcs.extend(arcs);
        vec![rest]
    } else {
        let color = single(&tokens)?;
        helpers.iter().map(|helper| unify::joined(net, &rest, &color, helper, place)).collect()
    };
    fused.iter().all(is_small).then_some(fused)
}

fn is_small(transition: &Transition) -> bool {
    let arcs = transition.arcs.iter().map(|arc| Term::Multiset(&arc.tokens));
    let (mut terms, mut parts) = (arcs.chain(transition.guard.iter().map(Term::from)), 0);
    terms.clone().for_each(|term| term.walk(&mut |_| parts += 1));
    parts <= MOST_PARTS && terms.all(is_shallow)
}

/// It leaves room for a sum around the term.
fn is_shallow(term: Term<'_>) -> bool {
    fn depth(term: Term<'_>) -> usize {
        let mut deepest = 0;
        term.parts(&mut |part| deepest = deepest.max(depth(part)));
        deepest + 1
    }
    depth(term) < limits::TERM_DEPTH / 2
}

/// Goes by bindings and colors, since what the quotient merges is not known yet.
fn is_smaller(
    draft: &Draft<'_>,
    place: PlaceId,
    old: &[TransitionId],
    new: &[TransitionId],
) -> Option<bool> {
    let probe = draft.probe.as_ref()?;
    let bindings = |ids: &[TransitionId]| -> Option<Count> {
        ids.iter().map(|&id| probe.bindings(&draft.net, id)).sum()
    };
    Some(bindings(new)? <= bindings(old)? + probe.colors(place))
}
