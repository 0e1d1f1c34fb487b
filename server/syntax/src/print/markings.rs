//! Finds the short form of a marking that PNML lists token by token.

use net::{Color, Multiset, Net, Number, SortId, SortKind};
use rustc_hash::FxHashSet;

use super::multisets::simplified;

/// Such as `2'A.all` or `(A.all, idle)`, for a sum that lists just those tokens.
pub(super) fn as_product(net: &Net, tokens: &Multiset, sort: SortId) -> Option<Multiset> {
    let Multiset::Sum(terms) = tokens else { return None };
    let (counts, colors): (FxHashSet<i64>, FxHashSet<Vec<u64>>) =
        terms.iter().map(constant_term).collect::<Option<_>>()?;
    let count =
        counts.iter().next().filter(|_| counts.len() == 1 && colors.len() == terms.len())?;
    let factors = match &net[sort].kind {
        SortKind::Product(factors) => factors.clone(),
        _ => vec![sort],
    };
    let (mut parts, mut size) = (Vec::new(), 1_usize);
    for (position, factor) in factors.into_iter().enumerate() {
        let ordinals: FxHashSet<u64> =
            colors.iter().map(|color| color.get(position).copied()).collect::<Option<_>>()?;
        size = size.checked_mul(ordinals.len())?;
        parts.push(match (net.scalar_size(factor)?, ordinals.len()) {
            (all, listed) if all == listed as u64 && net.is_full(factor) => Multiset::All(factor),
            (_, 1) => Multiset::One(Color::Constant {
                sort: net.base(factor),
                ordinal: ordinals.into_iter().next()?,
            }),
            _ => return None,
        });
    }
    let product = if parts.len() == 1 { parts.pop()? } else { Multiset::Product(parts) };
    (size == terms.len() && size > 1)
        .then(|| Multiset::Scale(Number::Literal(*count), Box::new(product)))
}

/// The count and the ordinals of a term such as `2'(1, idle)`.
fn constant_term(term: &Multiset) -> Option<(i64, Vec<u64>)> {
    let ordinal = |color: &Color| match color {
        Color::Constant { ordinal, .. } => Some(*ordinal),
        _ => None,
    };
    let (count, token) = match simplified(term) {
        Multiset::Scale(Number::Literal(count), inner) => (*count, simplified(inner)),
        token => (1, token),
    };
    match token {
        Multiset::One(Color::Tuple(parts)) => {
            Some((count, parts.iter().map(ordinal).collect::<Option<_>>()?))
        }
        Multiset::One(color) => Some((count, vec![ordinal(color)?])),
        _ => None,
    }
}
