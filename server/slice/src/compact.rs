//! Ends a round: leaves out what the rules removed, and numbers the rest anew.

use net::{
    Drawing, Formula, Multiset, Net, PlaceId, Question, TermMut, TransitionId, rewrite_properties,
    rewrite_statements,
};
use rustc_hash::FxHashSet;

use crate::draft::Draft;
use crate::interest::Interest;

/// The net of a draft, and the transition of `whole` that each of its own comes from.
pub(crate) fn finish(draft: Draft<'_>, whole: &Net) -> (Net, Vec<TransitionId>) {
    let mut is_needed = Interest::new(&draft).mentioned;
    let Draft { mut net, origins, .. } = draft;
    let transitions = std::mem::take(&mut net.transitions).into_iter().zip(&origins).enumerate();
    let mut transitions: Vec<_> =
        transitions.filter_map(|(old, (kept, origin))| Some(((*origin)?, old, kept))).collect();
    transitions.sort_by_key(|&(origin, old, _)| (origin, old));

    let (mut transition_ids, mut new_origins) = (vec![None; origins.len()], Vec::new());
    for (origin, old, transition) in transitions {
        let arcs = transition.arcs.iter().map(|arc| arc.place);
        let resets = transition.resets.iter().map(|it| it.place);
        for place in arcs.chain(transition.inhibitors.iter().map(|it| it.place)).chain(resets) {
            is_needed[place.index()] = true;
        }
        transition_ids[old] = Some(net.add_transition(transition));
        new_origins.push(origin);
    }
    let places = std::mem::take(&mut net.places).into_iter().zip(is_needed);
    let place_ids: Vec<_> =
        places.map(|(place, is_needed)| is_needed.then(|| net.add_place(place))).collect();
    renumber(&mut net, &place_ids, &transition_ids);
    make_names_unique(&mut net, whole);
    (net.references, net.drawing) = (Vec::new(), Drawing::default());
    (net, new_origins)
}

pub(crate) fn is_same(left: &Net, right: &Net) -> bool {
    left.transitions == right.transitions
        && left.places == right.places
        && left.properties == right.properties
}

fn renumber(net: &mut Net, places: &[Option<PlaceId>], transitions: &[Option<TransitionId>]) {
    let renumber = |place: &mut PlaceId| *place = places[place.index()].unwrap_or(*place);
    for transition in &mut net.transitions {
        transition.arcs.iter_mut().for_each(|arc| renumber(&mut arc.place));
        transition.inhibitors.iter_mut().for_each(|inhibitor| renumber(&mut inhibitor.place));
        transition.resets.iter_mut().for_each(|reset| renumber(&mut reset.place));
    }
    net.kept = net.kept.iter().filter_map(|place| places[place.index()]).collect();
    for property in &mut net.properties {
        if let Question::Bound(summed) = &mut property.question {
            summed.iter_mut().for_each(renumber);
        }
    }
    rewrite_statements(&mut net.properties, &mut |part| {
        if let TermMut::Multiset(Multiset::Marking(place)) = part {
            renumber(place);
        }
    });
    rewrite_properties(&mut net.properties, &mut |formula| {
        if let Formula::Enabled(named) = formula {
            *named = named.iter().filter_map(|id| transitions[id.index()]).collect();
            if named.is_empty() {
                *formula = Formula::Constant(false);
            }
        }
    });
}

/// The first node of each name keeps it. No other takes a name that `whole` uses.
fn make_names_unique(net: &mut Net, whole: &Net) {
    let names = |net: &Net| -> Vec<String> {
        let places = net.places.iter().map(|it| it.name.clone());
        places.chain(net.transitions.iter().map(|it| it.name.clone())).collect()
    };
    let mut taken: FxHashSet<String> = names(whole).into_iter().chain(names(net)).collect();
    let mut seen = FxHashSet::default();
    let places = net.places.iter_mut().map(|it| (&mut it.name, &mut it.label));
    for (name, label) in
        places.chain(net.transitions.iter_mut().map(|it| (&mut it.name, &mut it.label)))
    {
        if !seen.insert(name.clone()) {
            let numbered = (2..).map(|number| format!("{name}_{number}"));
            let free = numbered.into_iter().find(|it| taken.insert(it.clone()));
            (*name, *label) = (free.unwrap_or_default(), None);
        }
    }
}
