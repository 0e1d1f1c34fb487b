//! Multisets as sums of products.

use net::{Color, Multiset, Net, Number, SortId, SortKind, VariableId};

/// The terms of a sum, each with its count, which is positive.
pub(crate) fn summands(tokens: &Multiset) -> Vec<(i64, &Multiset)> {
    fn collect<'a>(tokens: &'a Multiset, count: i64, found: &mut Vec<(i64, &'a Multiset)>) {
        match tokens {
            Multiset::Sum(terms) => terms.iter().for_each(|term| collect(term, count, found)),
            Multiset::Scale(Number::Literal(factor @ 1..), term) => {
                match count.checked_mul(*factor) {
                    Some(count) => collect(term, count, found),
                    None => found.push((count, tokens)),
                }
            }
            _ => found.push((count, tokens)),
        }
    }
    let mut found = Vec::new();
    collect(tokens, 1, &mut found);
    found
}

fn only_summand(tokens: &Multiset) -> Option<&Multiset> {
    match summands(tokens)[..] {
        [(1, term)] => Some(term),
        _ => None,
    }
}

/// The color of a multiset that is one token by its form.
pub(crate) fn single(tokens: &Multiset) -> Option<Color> {
    match only_summand(tokens)? {
        Multiset::One(color) => Some(color.clone()),
        Multiset::Product(factors) => {
            factors.iter().map(single).collect::<Option<_>>().map(Color::Tuple)
        }
        _ => None,
    }
}

pub(crate) fn variable_of(factor: &Multiset) -> Option<VariableId> {
    match factor {
        Multiset::One(Color::Variable(variable)) => Some(*variable),
        _ => None,
    }
}

/// A product has its own, plain tokens have none, and any other sort is its only one.
pub(crate) fn factor_sorts(net: &Net, sort: SortId) -> Vec<SortId> {
    match &net[sort].kind {
        SortKind::Dot => Vec::new(),
        SortKind::Product(factors) => factors.clone(),
        _ => vec![sort],
    }
}

/// A summand as one term for each of the [`factor_sorts`], each a `One` or an `All`. For plain
/// tokens it leaves out the color, which may be undefined.
pub(crate) fn factors(net: &Net, summand: &Multiset, sort: SortId) -> Option<Vec<Multiset>> {
    let sorts = factor_sorts(net, sort);
    let simple = |term: &Multiset| match only_summand(term)? {
        all @ Multiset::All(_) => Some(all.clone()),
        other => single(other).map(Multiset::One),
    };
    let factors: Vec<Multiset> = match (summand, sorts.len()) {
        (_, 0) => return simple(summand).map(|_| Vec::new()),
        (_, 1) => vec![simple(summand)?],
        (Multiset::One(Color::Tuple(colors)), _) => {
            colors.iter().cloned().map(Multiset::One).collect()
        }
        (Multiset::Product(terms), _) => terms.iter().map(simple).collect::<Option<_>>()?,
        (Multiset::All(all), _) => factor_sorts(net, *all).into_iter().map(Multiset::All).collect(),
        _ => return None,
    };
    let widths = factors.iter().map(|factor| net.tokens_width(factor));
    widths.eq(sorts.iter().map(|&sort| Some(net.width(sort)))).then_some(factors)
}

/// Equal neighbours become one term.
pub(crate) fn sum(summands: impl IntoIterator<Item = (i64, Multiset)>) -> Multiset {
    let mut joined: Vec<(i64, Multiset)> = Vec::new();
    for (count, term) in summands.into_iter().filter(|summand| summand.0 > 0) {
        match joined.last_mut() {
            Some((so_far, last)) if *last == term && *so_far <= i64::MAX - count => {
                *so_far += count
            }
            _ => joined.push((count, term)),
        }
    }
    let scaled = |(count, term)| Multiset::scaled(Number::Literal(count), term);
    Multiset::sum(joined.into_iter().map(scaled).collect())
}
