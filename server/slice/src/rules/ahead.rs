//! Fires a transition in the initial marking, if nothing else could use its tokens and no formula
//! minds. It has no variables, and takes from a place that nothing fills.
//!
//! Preserves CTL* without next, and the reaching of a deadlock: the step stays enabled until it is
//! taken and stops no other, so every run can take it first.

use net::{ArcKind, Multiset, Net, PlaceId, TransitionId};

use crate::draft::{Draft, Neighbors};
use crate::interest::Interest;
use crate::terms::{definedness, factors, sum, summands};

type Summands = Vec<(i64, Multiset)>;

pub(super) fn apply(draft: &mut Draft<'_>) -> bool {
    let (interest, neighbors) = (Interest::new(draft), draft.neighbors());
    let mut transitions = draft.transitions();
    transitions.retain(|&id| {
        interest.allows_hurry()
            && may_go_first(&draft.net, id, &interest, &neighbors)
            && fire(&mut draft.net, id).is_some()
    });
    for &id in &transitions {
        let is_spent = |arc: &net::Arc| {
            arc.kind == ArcKind::In
                && neighbors[arc.place.index()].producers.is_empty()
                && draft.net[arc.place].marking == Multiset::EMPTY
                && summands(&arc.tokens).iter().any(|(_, term)| matches!(term, Multiset::One(_)))
        };
        if draft.net[id].arcs.iter().any(is_spent) {
            draft.remove(id);
        }
    }
    !transitions.is_empty()
}

fn may_go_first(net: &Net, id: TransitionId, interest: &Interest, neighbors: &[Neighbors]) -> bool {
    let transition = &net[id];
    let is_harmless = |arc: &net::Arc| {
        let Neighbors { producers, consumers, is_tested, .. } = &neighbors[arc.place.index()];
        match arc.kind {
            ArcKind::In => {
                *consumers == [id]
                    && !producers.contains(&id)
                    && interest.may_lack(arc.place, *is_tested)
            }
            ArcKind::Out => interest.may_exceed(arc.place, *is_tested),
            ArcKind::Read | ArcKind::Unless => false,
        }
    };
    transition.guard.is_none()
        && transition.inhibitors.is_empty()
        && transition.arcs.iter().any(|arc| neighbors[arc.place.index()].producers.is_empty())
        && transition.arcs.iter().all(|arc| is_harmless(arc) && definedness(net, arc).is_none())
        && transition.variables().is_empty()
}

/// Fires it as often as the markings, as they are written, show that it can, and at least once.
fn fire(net: &mut Net, id: TransitionId) -> Option<()> {
    let arcs = &net[id].arcs;
    let mut places: Vec<PlaceId> = arcs.iter().map(|arc| arc.place).collect();
    places.sort_unstable();
    places.dedup();
    let (mut changes, mut times) = (Vec::new(), None::<i64>);
    for place in places {
        let own = || arcs.iter().filter(|arc| arc.place == place);
        let mut moved = Summands::new();
        for (count, term) in own().flat_map(|arc| normal(net, place, &arc.tokens)) {
            add(&mut moved, count, term)?;
        }
        let (marking, takes) =
            (normal(net, place, &net[place].marking), own().any(|arc| arc.kind == ArcKind::In));
        for (count, term) in moved.iter().filter(|_| takes) {
            let enough = marking.iter().find(|(_, other)| *other == *term)?.0 / count;
            times = Some(times.map_or(enough, |times| times.min(enough)));
        }
        changes.push((place, marking, moved, if takes { -1 } else { 1 }));
    }
    let times = times.filter(|&times| times > 0)?;
    for (_, marking, moved, sign) in &mut changes {
        for (count, term) in moved.drain(..) {
            add(marking, count.checked_mul(times)? * *sign, term)?;
        }
    }
    changes.into_iter().for_each(|(place, marking, ..)| net[place].marking = sum(marking));
    Some(())
}

fn normal(net: &Net, place: PlaceId, tokens: &Multiset) -> Summands {
    let one_form =
        |term| factors(net, term, net[place].sort).map_or_else(|| term.clone(), Multiset::product);
    summands(tokens).into_iter().map(|(count, term)| (count, one_form(term))).collect()
}

fn add(tokens: &mut Summands, count: i64, term: Multiset) -> Option<()> {
    match tokens.iter_mut().find(|(_, other)| *other == term) {
        Some((so_far, _)) => *so_far = so_far.checked_add(count)?,
        None => tokens.push((count, term)),
    }
    Some(())
}
