//! Guards: builds them, and solves their equalities.

use net::{
    Color, Comparison, Condition, Guard, Multiset, Net, Number, SortId, Term, TermMut, Transition,
    VariableId,
};

use super::{factor_sorts, factors, single, summands};

/// `None` for a guard that always passes.
pub(crate) fn conjoin(parts: impl IntoIterator<Item = Condition>) -> Option<Condition> {
    let parts: Vec<Condition> = parts.into_iter().collect();
    let conjuncts: Vec<_> = parts.iter().flat_map(Condition::conjuncts).cloned().collect();
    let span = conjuncts.first()?.span;
    Some(Condition::all(conjuncts, span))
}

/// A guard that passes exactly where an arc is defined; `None` if its form shows that it always is.
pub(crate) fn definedness(net: &Net, arc: &net::Arc) -> Option<Condition> {
    let (tokens, own) = (&arc.tokens, net[arc.place].sort);
    let fits =
        net.is_full(own) || summands(tokens).iter().all(|(_, term)| is_within(net, term, own));
    if fits && !Term::Multiset(tokens).may_be_undefined() {
        return None;
    }
    let guard = match single(tokens).filter(|_| fits) {
        Some(color) => Guard::Colors(Comparison::Equal, color.clone(), color),
        None => {
            let (sort, of) = (net.base(own), Box::new(tokens.clone()));
            let among = Number::Among { sort, of: of.clone(), among: Box::new(Multiset::All(own)) };
            Guard::Numbers(Comparison::Equal, among, Number::Cardinality { sort, of })
        }
    };
    Some(Condition { guard, span: arc.site.whole })
}

/// Whether a summand's form shows that it has only colors of `sort`.
fn is_within(net: &Net, summand: &Multiset, sort: SortId) -> bool {
    let is_declared = |term: &Multiset, sort: SortId| match *term {
        Multiset::One(Color::Variable(variable)) => net[variable].sort == sort,
        Multiset::All(all) => all == sort,
        _ => false,
    };
    is_declared(summand, sort)
        || factors(net, summand, sort).is_some_and(|factors| {
            let mut pairs = factors.iter().zip(factor_sorts(net, sort));
            pairs.all(|(factor, sort)| net.is_full(sort) || is_declared(factor, sort))
        })
}

/// Whether it is always defined, may be copied, and tells the values of its variables.
pub(crate) fn is_plain(color: &Color) -> bool {
    match color {
        Color::Constant { .. } | Color::Variable(_) => true,
        Color::Shift { color, .. } => is_plain(color),
        Color::Tuple(colors) => colors.iter().all(is_plain),
        _ => false,
    }
}

/// A change that puts plain colors in the place of variables, all at once.
pub(crate) fn substitute(values: &[(VariableId, Color)]) -> impl FnMut(TermMut<'_>) {
    move |part| {
        let TermMut::Color(color) = part else { return };
        match color {
            Color::Variable(variable) => {
                if let Some((_, value)) = values.iter().find(|value| value.0 == *variable) {
                    *color = value.clone();
                }
            }
            // Shifts would otherwise nest deeper with each substitution.
            Color::Shift { color: inner, by } => {
                if let Color::Shift { color: shifted, by: more } = &**inner
                    && let Some(by) = by.checked_add(*more)
                {
                    *color = Color::Shift { color: shifted.clone(), by };
                }
            }
            _ => {}
        }
    }
}

/// Removes each variable that the guard equates with a plain color, the left one first.
pub(crate) fn without_equalities(net: &Net, transition: &mut Transition) -> bool {
    let mut is_changed = false;
    loop {
        let parts = transition.guard.iter().flat_map(Condition::conjuncts).cloned();
        let mut parts: Vec<_> = parts.flat_map(|part| by_component(net, part)).collect();
        let solved = parts.iter().enumerate().find_map(|(index, part)| match &part.guard {
            Guard::Colors(Comparison::Equal, left, right) if left == right && is_plain(left) => {
                Some((index, None))
            }
            Guard::Colors(Comparison::Equal, left, right) => Some((
                index,
                Some(solution(net, left, right).or_else(|| solution(net, right, left))?),
            )),
            _ => None,
        });
        let Some((index, value)) = solved else { return is_changed };
        parts.remove(index);
        transition.guard = conjoin(parts);
        transition.rewrite(&mut substitute(value.as_slice()));
        is_changed = true;
    }
}

/// Splits an equality of two tuples.
fn by_component(net: &Net, part: Condition) -> Vec<Condition> {
    let Guard::Colors(Comparison::Equal, Color::Tuple(left), Color::Tuple(right)) = &part.guard
    else {
        return vec![part];
    };
    let width = |color| net.color_width(color);
    if !left.iter().map(width).eq(right.iter().map(width)) {
        return vec![part];
    }
    let pairs = left.iter().cloned().zip(right.iter().cloned());
    let equalities = pairs.map(|(left, right)| Guard::Colors(Comparison::Equal, left, right));
    equalities.flat_map(|guard| by_component(net, Condition { guard, span: part.span })).collect()
}

fn solution(net: &Net, unknown: &Color, value: &Color) -> Option<(VariableId, Color)> {
    let &Color::Variable(variable) = unknown else { return None };
    let (sort, mut is_circular) = (net[variable].sort, false);
    value.visit_variables(&mut |other| is_circular |= other == variable);
    let fits = match *value {
        Color::Variable(other) if net[other].sort == sort => true,
        _ => net.is_full(sort) && net.sort_of(value) == Some(sort),
    };
    (is_plain(value) && fits && !is_circular).then(|| (variable, value.clone()))
}
