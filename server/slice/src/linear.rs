//! Comparisons of the places' totals, as linear inequalities.

use std::collections::BTreeMap;

use net::{Arithmetic, Comparison, Guard, Multiset, Number, PlaceId};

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

    fn of_number(number: &Number) -> Option<Linear> {
        match number {
            Number::Literal(value) => Some(Linear::constant(*value)),
            Number::Cardinality { of, .. } => Linear::of_tokens(of),
            Number::Arithmetic(operation, left, right) => {
                let (left, right) = (Linear::of_number(left)?, Linear::of_number(right)?);
                match operation {
                    Arithmetic::Add => left.plus(1, &right),
                    Arithmetic::Subtract => left.plus(-1, &right),
                    Arithmetic::Multiply if left.weights.is_empty() => {
                        Linear::default().plus(left.constant, &right)
                    }
                    Arithmetic::Multiply if right.weights.is_empty() => {
                        Linear::default().plus(right.constant, &left)
                    }
                    _ => None,
                }
            }
            _ => None,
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
pub(crate) fn ways(guard: &Guard, is_true: bool) -> Option<Vec<Vec<Linear>>> {
    let Guard::Numbers(comparison, left, right) = guard else { return None };
    let excess = Linear::of_number(left)?.plus(-1, &Linear::of_number(right)?)?;
    let beyond = |sign, gap: i64| Linear::constant(-gap).plus(sign, &excess);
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
