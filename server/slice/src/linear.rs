//! Comparisons of the places' totals, as linear inequalities.

use std::collections::BTreeMap;

use net::{Arithmetic, Comparison, Guard, Multiset, Number, PlaceId, Term};

/// The most tokens in a place that have a color of a term. Without an answer, its total stands in.
pub(crate) type Ceiling<'a> = &'a dyn Fn(PlaceId, Term<'_>) -> Option<i64>;

/// A weighted sum of totals, plus a constant. As an inequality, it says that this is not negative.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Linear {
    /// None is zero.
    pub(crate) weights: BTreeMap<PlaceId, i64>,
    pub(crate) constant: i64,
}

impl Linear {
    pub(crate) fn constant(constant: i64) -> Linear {
        Linear { weights: BTreeMap::new(), constant }
    }

    /// That a place has at least `count` tokens.
    pub(crate) fn at_least(place: PlaceId, count: i64) -> Linear {
        Linear { weights: [(place, 1)].into(), constant: count.saturating_neg() }
    }

    /// That a place has at most `count` tokens.
    pub(crate) fn at_most(place: PlaceId, count: i64) -> Linear {
        Linear { weights: [(place, -1)].into(), constant: count }
    }

    /// `None` on overflow.
    pub(crate) fn plus(mut self, times: i64, other: &Linear) -> Option<Linear> {
        for (&place, weight) in &other.weights {
            let sum = self.weights.remove(&place).unwrap_or(0);
            let sum = sum.checked_add(weight.checked_mul(times)?)?;
            self.weights.extend((sum != 0).then_some((place, sum)));
        }
        self.constant = self.constant.checked_add(other.constant.checked_mul(times)?)?;
        Some(self)
    }

    pub(crate) fn value(&self, total: impl Fn(PlaceId) -> Option<i64>) -> Option<i128> {
        self.weights.iter().try_fold(i128::from(self.constant), |sum, (&place, &weight)| {
            sum.checked_add(i128::from(weight) * i128::from(total(place)?))
        })
    }

    /// At least `times` the number, and just that if it counts no colors.
    fn above(number: &Number, times: i64, ceiling: Option<Ceiling<'_>>) -> Option<Linear> {
        let above = |number, times| Linear::above(number, times, ceiling);
        let whole = match number {
            Number::Literal(value) => Linear::constant(*value),
            Number::Cardinality { of, .. } => Linear::of_tokens(of)?,
            Number::Occurrences { of, color, .. } => {
                Linear::of_selected(of, Term::Color(color), times, ceiling?)?
            }
            Number::Among { of, among, .. } => {
                Linear::of_selected(of, Term::Multiset(among), times, ceiling?)?
            }
            Number::Arithmetic(operation, left, right) => {
                return match (operation, &**left, &**right) {
                    (Arithmetic::Add, left, right) => {
                        above(left, times)?.plus(1, &above(right, times)?)
                    }
                    (Arithmetic::Subtract, left, right) => {
                        above(left, times)?.plus(1, &above(right, times.checked_neg()?)?)
                    }
                    (Arithmetic::Multiply, Number::Literal(factor), other)
                    | (Arithmetic::Multiply, other, Number::Literal(factor)) => {
                        above(other, times.checked_mul(*factor)?)
                    }
                    _ => None,
                };
            }
            _ => return None,
        };
        Linear::default().plus(times, &whole)
    }

    fn of_selected(
        of: &Multiset,
        selection: Term<'_>,
        times: i64,
        ceiling: Ceiling<'_>,
    ) -> Option<Linear> {
        match *of {
            _ if times < 0 => Some(Linear::default()),
            Multiset::Marking(place) if !selection.reads_marking() => {
                Some(ceiling(place, selection).map_or(Linear::at_least(place, 0), Linear::constant))
            }
            _ => Linear::of_tokens(of),
        }
    }

    fn of_tokens(tokens: &Multiset) -> Option<Linear> {
        match tokens {
            Multiset::Marking(place) => Some(Linear::at_least(*place, 0)),
            Multiset::Sum(terms) => terms
                .iter()
                .try_fold(Linear::default(), |sum, term| sum.plus(1, &Linear::of_tokens(term)?)),
            _ => None,
        }
    }
}

/// The ways for a guard to be true, or else false. Each is some inequalities that hold together.
///
/// With a `ceiling` it takes counts of some colors too, and the ways only follow from the guard.
pub(crate) fn ways(
    guard: &Guard,
    is_true: bool,
    ceiling: Option<Ceiling<'_>>,
) -> Option<Vec<Vec<Linear>>> {
    let Guard::Numbers(comparison, left, right) = guard else { return None };
    if !is_true && Term::Guard(guard).may_be_undefined() {
        return None;
    }
    let beyond = |sign: i64, gap: i64| {
        let (left, right) =
            (Linear::above(left, sign, ceiling)?, Linear::above(right, -sign, ceiling)?);
        Linear::constant(-gap).plus(1, &left)?.plus(1, &right)
    };
    Some(match (comparison, is_true) {
        (Comparison::GreaterOrEqual, true) | (Comparison::Less, false) => vec![vec![beyond(1, 0)?]],
        (Comparison::Greater, true) | (Comparison::LessOrEqual, false) => vec![vec![beyond(1, 1)?]],
        (Comparison::LessOrEqual, true) | (Comparison::Greater, false) => {
            vec![vec![beyond(-1, 0)?]]
        }
        (Comparison::Less, true) | (Comparison::GreaterOrEqual, false) => {
            vec![vec![beyond(-1, 1)?]]
        }
        (Comparison::Equal, true) | (Comparison::NotEqual, false) => {
            vec![vec![beyond(1, 0)?, beyond(-1, 0)?]]
        }
        (Comparison::NotEqual, true) | (Comparison::Equal, false) => {
            vec![vec![beyond(1, 1)?], vec![beyond(-1, 1)?]]
        }
    })
}
