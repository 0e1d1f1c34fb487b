//! Says `enabled(t)` in token counts, where any tokens will do for `t` and nothing outranks it.
//! The formula then sees no colors, and `t` may go.
//!
//! Preserves everything: both forms have the same value in every marking.

use net::{
    ArcKind, Comparison, Condition, Formula, Guard, Multiset, Net, Number, PlaceId, Quantifier,
    Statement, Transition, rewrite_properties,
};

use crate::draft::Draft;
use crate::terms::{definedness, factor_sorts, factors, summands, variable_of};

/// A formula that names more transitions at once is left as it is, since it would grow too much.
const MOST_NAMED: usize = 32;

pub(super) fn apply(draft: &mut Draft<'_>) {
    let mut properties = std::mem::take(&mut draft.net.properties);
    rewrite_properties(&mut properties, &mut |formula| {
        let Formula::Enabled(named) = formula else { return };
        named.retain(|&id| !draft.is_removed(id));
        if named.len() <= MOST_NAMED {
            let each = named.iter().map(|&id| {
                in_counts(&draft.net, &draft.net[id])
                    .filter(|_| draft.rivals(id).next().is_none())
                    .unwrap_or(Formula::Enabled(vec![id]))
            });
            *formula = Formula::joined(Quantifier::Any, each.collect::<Vec<_>>());
        }
    });
    draft.net.properties = properties;
}

fn in_counts(net: &Net, transition: &Transition) -> Option<Formula> {
    let is_conditional =
        |arc: &net::Arc| arc.kind == ArcKind::Unless || definedness(net, arc).is_some();
    if transition.guard.is_some() || transition.arcs.iter().any(is_conditional) {
        return None;
    }
    let (mut needs, mut variables) = (Vec::<(PlaceId, i64)>::new(), Vec::new());
    for arc in transition.arcs.iter().filter(|arc| arc.kind.consumes()) {
        let sort = net[arc.place].sort;
        for (count, summand) in summands(&arc.tokens) {
            for (factor, sort) in factors(net, summand, sort)?.iter().zip(factor_sorts(net, sort)) {
                let variable = variable_of(factor)?;
                if count > 1 || net[variable].sort != sort || variables.contains(&variable) {
                    return None;
                }
                variables.push(variable);
            }
            match needs.iter_mut().find(|need| need.0 == arc.place) {
                Some((_, so_far)) => *so_far = so_far.checked_add(count)?,
                None => needs.push((arc.place, count)),
            }
        }
    }
    let mut parts: Vec<_> = needs
        .into_iter()
        .map(|(place, count)| total_is(net, place, Comparison::GreaterOrEqual, count))
        .collect();
    for inhibitor in &transition.inhibitors {
        let threshold = inhibitor.threshold.try_into().ok()?;
        parts.push(total_is(net, inhibitor.place, Comparison::Less, threshold));
    }
    Some(Formula::joined(Quantifier::All, parts))
}

fn total_is(net: &Net, place: PlaceId, comparison: Comparison, count: i64) -> Formula {
    let (sort, of) = (net.base(net[place].sort), Box::new(Multiset::Marking(place)));
    let guard =
        Guard::Numbers(comparison, Number::Cardinality { sort, of }, Number::Literal(count));
    Formula::Atom(Statement::Guard(Condition::from(guard)))
}
