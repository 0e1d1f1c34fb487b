//! Integers that depend on the marking, with like terms collected.

use std::collections::BTreeMap;

use net::PlaceId;
use net::flat::Classes;

use super::Unsayable;

/// Tokens that count more often than this are multiplied rather than listed again.
const MOST_REPEATS: i64 = 1000;

#[derive(Clone, Debug, Default)]
pub(super) struct Sum {
    pub(super) constant: i64,
    /// By how much the weight of tokens changes at each P/T place. No change is zero.
    steps: BTreeMap<(PlaceId, u64), i64>,
    /// Each with its weight.
    pub(super) products: Vec<(i64, [Sum; 2])>,
}

/// P/T places whose tokens count `times` times.
pub(super) struct Layer {
    pub(super) places: Vec<Classes>,
    pub(super) times: i64,
}

impl Layer {
    pub(super) fn is_multiplied(&self) -> bool {
        self.times > MOST_REPEATS
    }
}

fn checked(number: Option<i64>) -> Result<i64, Unsayable> {
    // Leaving out the lowest lets every number be negated.
    number.filter(|&number| number != i64::MIN).ok_or(Unsayable::Overflow)
}

impl Sum {
    pub(super) fn constant(constant: i64) -> Result<Sum, Unsayable> {
        Ok(Sum { constant: checked(Some(constant))?, ..Sum::default() })
    }

    pub(super) fn tokens(places: &[Classes]) -> Result<Sum, Unsayable> {
        let mut sum = Sum::default();
        places.iter().try_for_each(|classes| sum.add_tokens(classes, 1))?;
        Ok(sum)
    }

    pub(super) fn as_constant(&self) -> Option<i64> {
        (self.steps.is_empty() && self.products.is_empty()).then_some(self.constant)
    }

    /// How much there is to copy.
    pub(super) fn size(&self) -> usize {
        1 + self.steps.len() + self.factors().map(Sum::size).sum::<usize>()
    }

    /// Adds `other`, `times` times.
    pub(super) fn plus(mut self, times: i64, other: &Sum) -> Result<Sum, Unsayable> {
        let scaled = |weight: i64| checked(weight.checked_mul(times));
        self.constant = checked(self.constant.checked_add(scaled(other.constant)?))?;
        for (&at, &change) in &other.steps {
            self.step(at, scaled(change)?)?;
        }
        for (weight, factors) in other.products.iter().filter(|_| times != 0) {
            self.products.push((scaled(*weight)?, factors.clone()));
        }
        Ok(self)
    }

    pub(super) fn times(self, other: &Sum) -> Result<Sum, Unsayable> {
        match (self.as_constant(), other.as_constant()) {
            (Some(factor), _) => Sum::default().plus(factor, other),
            (_, Some(factor)) => Sum::default().plus(factor, &self),
            _ => {
                // Multiplied out by signs, so that no factor has a negative part.
                let signed = |(more, less)| [(1, more), (-1, less)];
                let (lefts, rights) = (signed(self.sides()?), signed(other.sides()?));
                let pairs = lefts.iter().flat_map(|left| rights.iter().map(move |it| (left, it)));
                let mut sum = Sum::default();
                for ((sign, left), (other_sign, right)) in pairs {
                    let product = match (left.as_constant(), right.as_constant()) {
                        (None, None) => {
                            let products = vec![(1, [left.clone(), right.clone()])];
                            Sum { products, ..Sum::default() }
                        }
                        _ => left.clone().times(right)?,
                    };
                    sum = sum.plus(sign * other_sign, &product)?;
                }
                Ok(sum)
            }
        }
    }

    /// Two sums without a negative part, whose difference it is.
    pub(super) fn sides(&self) -> Result<(Sum, Sum), Unsayable> {
        let side = |sign: i64| {
            let mut side = Sum::constant((self.constant * sign).max(0))?;
            for (classes, weight) in self.runs()? {
                side.add_tokens(&classes, (weight * sign).max(0))?;
            }
            let products = self.products.iter().filter(|(weight, _)| weight.signum() == sign);
            side.products = products.map(|(weight, it)| (weight.abs(), it.clone())).collect();
            Ok(side)
        };
        Ok((side(1)?, side(-1)?))
    }

    /// Divides by the weights' common factor, and keeps whether the sum is at most zero.
    pub(super) fn reduced(mut self) -> Sum {
        let weights = self.steps.values().chain(self.products.iter().map(|(weight, _)| weight));
        let divisor =
            weights.fold(0, |divisor, weight| common_factor(divisor, weight.abs())).max(1);
        self.steps.values_mut().for_each(|change| *change /= divisor);
        self.products.iter_mut().for_each(|(weight, _)| *weight /= divisor);
        self.constant = -(-self.constant).div_euclid(divisor);
        self
    }

    /// The tokens of one of [`Sum::sides`], in lists that have no P/T place twice: some checkers
    /// read a list as a set.
    pub(super) fn layers(&self) -> Vec<Layer> {
        let mut by_weight: BTreeMap<i64, Vec<Classes>> = BTreeMap::new();
        for (classes, weight) in self.runs().unwrap_or_default() {
            by_weight.entry(weight).or_default().push(classes);
        }
        by_weight.into_iter().map(|(times, places)| Layer { places, times }).collect()
    }

    pub(super) fn multiplies(&self) -> bool {
        !self.products.is_empty() || self.layers().iter().any(Layer::is_multiplied)
    }

    pub(super) fn largest_constant(&self) -> i64 {
        let layers = self.layers().into_iter().map(|layer| layer.times);
        let weights = layers.chain(self.products.iter().map(|(weight, _)| *weight));
        weights.chain(self.factors().map(Sum::largest_constant)).fold(self.constant, i64::max)
    }

    fn factors(&self) -> impl Iterator<Item = &Sum> {
        self.products.iter().flat_map(|(_, factors)| factors)
    }

    /// The P/T places that have a weight, in order.
    fn runs(&self) -> Result<Vec<(Classes, i64)>, Unsayable> {
        let (mut runs, mut start, mut weight) = (Vec::new(), 0, 0_i64);
        for (&(place, number), &change) in &self.steps {
            if weight != 0 {
                runs.push((Classes { place, numbers: start..number }, weight));
            }
            (start, weight) = (number, checked(weight.checked_add(change))?);
        }
        Ok(runs)
    }

    fn add_tokens(&mut self, classes: &Classes, weight: i64) -> Result<(), Unsayable> {
        self.step((classes.place, classes.numbers.start), weight)?;
        self.step((classes.place, classes.numbers.end), -weight)
    }

    fn step(&mut self, at: (PlaceId, u64), change: i64) -> Result<(), Unsayable> {
        let total = checked(self.steps.remove(&at).unwrap_or(0).checked_add(change))?;
        if total != 0 {
            self.steps.insert(at, total);
        }
        Ok(())
    }
}

fn common_factor(left: i64, right: i64) -> i64 {
    if right == 0 { left } else { common_factor(right, left % right) }
}
