//! Drops the factors of a place's colors that nothing looks at: each consumer takes any value
//! there, and passes it on only to other such factors. The quotient would merge these colors too,
//! but without them more steps can be fused and joined.
//!
//! Preserves everything but the colors in a trace: the nets are bisimilar.

use net::{
    ArcKind, Multiset, Net, Number, PlaceId, Site, Sort, SortId, SortKind, Term, TermMut,
    Transition, VariableId, rewrite_statements,
};

use crate::draft::Draft;
use crate::terms::{factor_sorts, factors, sum, summands, variable_of};

/// For each place, whether each of its factors is needed.
type Needed = Vec<Vec<bool>>;

pub(super) fn apply(draft: &mut Draft<'_>) {
    let transitions = draft.transitions();
    let (net, mut needed) = (&draft.net, plainly_needed(draft));
    let mut pending = transitions.clone();
    let neighbors = draft.neighbors();
    while let Some(id) = pending.pop() {
        for place in follow(net, &net[id], &mut needed) {
            pending.extend(&neighbors[place.index()].producers);
        }
    }
    for (place, needed) in draft.net.place_ids().zip(needed) {
        let Some(around) = neighbors.get(place.index()).filter(|_| needed.contains(&false)) else {
            continue;
        };
        let net = &mut draft.net;
        for id in around.movers() {
            for index in 0..net[id].arcs.len() {
                if net[id].arcs[index].place == place {
                    net[id].arcs[index].tokens =
                        cut(net, place, &net[id].arcs[index].tokens, &needed);
                }
            }
        }
        net[place].marking = cut(net, place, &net[place].marking, &needed);
        let sorts = factor_sorts(net, net[place].sort).into_iter().zip(needed);
        net[place].sort = product_sort(
            net,
            sorts.filter(|&(_, is_kept)| is_kept).map(|(sort, _)| sort).collect(),
        );
    }
    let sorts: Vec<_> = draft.net.places.iter().map(|it| draft.net.base(it.sort)).collect();
    rewrite_statements(&mut draft.net.properties, &mut |part| {
        if let TermMut::Number(Number::Cardinality { sort, of }) = part
            && let Multiset::Marking(place) = **of
        {
            *sort = sorts[place.index()];
        }
    });
}

/// The factors that a formula or an `unless` arc sees, or that a term does not let go.
fn plainly_needed(draft: &Draft<'_>) -> Needed {
    let net = &draft.net;
    let each =
        |place: &net::Place| vec![!net.is_full(place.sort); factor_sorts(net, place.sort).len()];
    let mut needed: Needed = net.places.iter().map(each).collect();
    let mut check = |place: PlaceId, tokens: &Multiset| {
        let needed = &mut needed[place.index()];
        // No count overflows if that of all tokens does not.
        let mut total = Some(0i64);
        for (count, term) in summands(tokens) {
            let Some(own) = factors(net, term, net[place].sort) else { return needed.fill(true) };
            let all = own.iter().try_fold(count, |all, it| all.checked_mul(net.evident_count(it)?));
            total = total.and_then(|total| total.checked_add(all?));
            for (is_needed, factor) in needed.iter_mut().zip(&own) {
                *is_needed |= total.is_none() || Term::Multiset(factor).may_be_undefined();
            }
        }
    };
    net.place_ids().for_each(|place| check(place, &net[place].marking));
    let transitions = draft.transitions();
    let arcs = || transitions.iter().flat_map(|&id| &net[id].arcs);
    arcs().for_each(|arc| check(arc.place, &arc.tokens));

    let tested = arcs().filter(|arc| arc.kind == ArcKind::Unless).map(|arc| arc.place);
    let mut whole: Vec<PlaceId> = tested.chain(net.kept.iter().copied()).collect();
    for property in &net.properties {
        let net::Question::Holds(formula) = &property.question else { continue };
        formula.walk(&mut |part| {
            if let net::Formula::Atom(net::Statement::Guard(condition)) = part {
                seen_in_colors(condition.into(), &mut whole);
            }
        });
    }
    whole.into_iter().for_each(|place| needed[place.index()].fill(true));
    needed
}

fn seen_in_colors(term: Term<'_>, found: &mut Vec<PlaceId>) {
    match term {
        Term::Number(Number::Cardinality { of, .. }) if matches!(**of, Multiset::Marking(_)) => {}
        Term::Multiset(&Multiset::Marking(place)) => found.push(place),
        _ => term.parts(&mut |part| seen_in_colors(part, found)),
    }
}

/// Marks the factors that a transition looks at as needed, and gives the places that gained one.
fn follow(net: &Net, transition: &Transition, needed: &mut Needed) -> Vec<PlaceId> {
    let mut uses = Vec::<VariableId>::new();
    transition.guard.iter().for_each(|it| it.guard.visit_variables(&mut |id| uses.push(id)));
    let mut taken = Vec::new();
    for arc in &transition.arcs {
        let (sort, needed) = (net[arc.place].sort, &needed[arc.place.index()]);
        if !needed.contains(&false) {
            arc.tokens.visit_variables(&mut |id| uses.push(id));
            continue;
        }
        for (count, term) in summands(&arc.tokens) {
            let own = factors(net, term, sort).unwrap_or_default();
            for (at, (factor, sort)) in own.iter().zip(factor_sorts(net, sort)).enumerate() {
                let has_choice = net.evident_count(&Multiset::All(sort)) != Some(1);
                let is_taken = arc.kind.consumes() && has_choice;
                if is_taken || needed[at] {
                    factor.visit_variables(&mut |id| uses.push(id));
                }
                // Two tokens of one color agree in all factors.
                let free = variable_of(factor).filter(|&id| count == 1 && net[id].sort == sort);
                taken.extend(is_taken.then_some((arc.place, at, free)));
            }
        }
    }
    let mut grown = Vec::new();
    for (place, at, free) in taken {
        let is_free = free.is_some_and(|id| uses.iter().filter(|&&it| it == id).count() == 1);
        if !is_free && !std::mem::replace(&mut needed[place.index()][at], true) {
            grown.push(place);
        }
    }
    grown
}

/// Some tokens of a place, with the needed factors only.
fn cut(net: &Net, place: PlaceId, tokens: &Multiset, needed: &[bool]) -> Multiset {
    sum(summands(tokens).into_iter().map(|(mut count, term)| {
        let (own, mut kept) = (factors(net, term, net[place].sort).unwrap_or_default(), Vec::new());
        for (factor, &is_needed) in own.into_iter().zip(needed) {
            match is_needed {
                true => kept.push(factor),
                false => count *= net.evident_count(&factor).unwrap_or(1),
            }
        }
        (count, Multiset::product(kept))
    }))
}

fn product_sort(net: &mut Net, factors: Vec<SortId>) -> SortId {
    if factors.len() < 2 {
        return factors.first().copied().unwrap_or(SortId::DOT);
    }
    let names: Vec<_> = factors.iter().map(|&factor| net[factor].name.as_str()).collect();
    let (name, kind) = (names.join(" * "), SortKind::Product(factors));
    let known = net.sort_ids().find(|&sort| net[sort].kind == kind);
    known.unwrap_or_else(|| net.add_sort(Sort { name, kind, site: Site::default() }))
}
