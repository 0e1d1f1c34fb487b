//! Comparisons of the tokens in cells.

use std::ops::Range;

use net::flat::{Tally, Test};
use net::{Arithmetic, Comparison, Formula, PlaceId, TransitionId};
use num_bigint::{BigInt, Sign};

use super::FlatNet;
use crate::system::{Atom, Predicate, View};

/// The tokens of one marking.
pub(super) trait Counts {
    fn count(&self, cell: u32) -> u64;

    fn total(&self, place: PlaceId) -> u128;
}

#[derive(Clone, Debug)]
pub(crate) struct Compare {
    pub(super) comparison: Comparison,
    pub(super) left: Amount,
    pub(super) right: Amount,
}

#[derive(Clone, Debug)]
pub(super) enum Amount {
    Constant(i128),
    Cell(u32),
    /// The tokens of whole colored places, and of parts of others.
    Tokens {
        whole: Vec<PlaceId>,
        parts: Vec<Range<u32>>,
    },
    Arithmetic(Arithmetic, Box<Amount>, Box<Amount>),
    If(Box<(Predicate<Compare>, Amount, Amount)>),
}

/// For a condition inside a count, which asks only for tokens.
struct OnlyTokens<'c, C>(&'c C);

impl<C: Counts> View<Compare> for OnlyTokens<'_, C> {
    fn holds(&self, atom: &Compare) -> Option<bool> {
        Some(atom.holds(self.0))
    }

    fn is_enabled(&self, _: TransitionId) -> Option<bool> {
        None
    }

    fn is_dead(&self) -> Option<bool> {
        None
    }
}

pub(super) fn on_cells(net: &FlatNet, formula: &Formula<Test>) -> Formula<Compare> {
    formula.map_atoms(&mut |Test { comparison, left, right }| {
        let (left, right) = (Amount::new(net, left), Amount::new(net, right));
        Formula::Atom(Compare { comparison: *comparison, left, right })
    })
}

impl Atom for Compare {
    fn negated(&self) -> Compare {
        Compare { comparison: self.comparison.opposite(), ..self.clone() }
    }

    fn size(&self) -> usize {
        self.left.size() + self.right.size()
    }
}

impl Compare {
    #[inline]
    pub(super) fn holds(&self, counts: &impl Counts) -> bool {
        match (&self.left, &self.right) {
            (&Amount::Cell(cell), &Amount::Constant(value)) => {
                self.comparison.holds(counts.count(cell).into(), value)
            }
            _ => self.holds_in_general(counts),
        }
    }

    fn holds_in_general(&self, counts: &impl Counts) -> bool {
        let Compare { comparison, left, right } = self;
        match left.value(counts).zip(right.value(counts)) {
            Some((left, right)) => comparison.holds(left, right),
            None => comparison.holds(left.large_value(counts), right.large_value(counts)),
        }
    }

    /// How far a marking is from satisfying it; zero if it does.
    pub(super) fn distance(&self, counts: &impl Counts) -> u64 {
        let Some((left, right)) = self.left.value(counts).zip(self.right.value(counts)) else {
            return if self.holds(counts) { 0 } else { u64::MAX };
        };
        let gap = u64::try_from(left.abs_diff(right)).unwrap_or(u64::MAX);
        match self.comparison.holds(left, right) {
            true => 0,
            false => gap.saturating_add((!self.comparison.holds(0, 0)).into()),
        }
    }
}

impl Amount {
    fn new(net: &FlatNet, tally: &Tally) -> Amount {
        let of = |tally| Amount::new(net, tally);
        match tally {
            Tally::Constant(value) => Amount::Constant((*value).into()),
            Tally::Tokens(classes) => {
                let (mut whole, mut parts) = (Vec::new(), Vec::new());
                for net::flat::Classes { place, numbers } in classes {
                    let all = net.cells_of(*place);
                    match all.start + numbers.start as u32..all.start + numbers.end as u32 {
                        part if part.len() == 1 && classes.len() == 1 => {
                            return Amount::Cell(part.start);
                        }
                        part if part == all => whole.push(*place),
                        part => parts.push(part),
                    }
                }
                Amount::Tokens { whole, parts }
            }
            Tally::Arithmetic(operation, left, right) => {
                Amount::Arithmetic(*operation, Box::new(of(left)), Box::new(of(right)))
            }
            Tally::If(condition, then, otherwise) => {
                let condition = Predicate::new(&on_cells(net, condition), true);
                Amount::If(Box::new((condition, of(then), of(otherwise))))
            }
        }
    }

    /// `None` if it, or a part of it, passes 128 bits.
    pub(super) fn value(&self, counts: &impl Counts) -> Option<i128> {
        match self {
            Amount::Constant(value) => Some(*value),
            Amount::Cell(cell) => Some(counts.count(*cell).into()),
            Amount::Tokens { whole, parts } => {
                let whole: u128 = whole.iter().map(|&place| counts.total(place)).sum();
                let cells = parts.iter().flat_map(Range::clone);
                Some(
                    (whole + cells.map(|cell| u128::from(counts.count(cell))).sum::<u128>())
                        as i128,
                )
            }
            Amount::Arithmetic(operation, left, right) => {
                let (left, right) = (left.value(counts)?, right.value(counts)?);
                if operation.divides() && right == 0 {
                    Some(0)
                } else {
                    operation.apply(left, right)
                }
            }
            Amount::If(choice) => chosen(choice, counts).value(counts),
        }
    }

    #[cold]
    fn large_value(&self, counts: &impl Counts) -> BigInt {
        match self {
            Amount::Arithmetic(operation, left, right) => {
                let (left, right) = (left.large_value(counts), right.large_value(counts));
                match operation {
                    _ if operation.divides() && right.sign() == Sign::NoSign => right,
                    Arithmetic::Add => left + right,
                    Arithmetic::Subtract => left - right,
                    Arithmetic::Multiply => left * right,
                    Arithmetic::Divide => left / right,
                    Arithmetic::Remainder => left % right,
                    Arithmetic::Modulo => {
                        let modulus = BigInt::from(right.into_parts().1);
                        (left % &modulus + &modulus) % modulus
                    }
                    Arithmetic::Minimum => left.min(right),
                    Arithmetic::Maximum => left.max(right),
                }
            }
            Amount::If(choice) => chosen(choice, counts).large_value(counts),
            _ => self.value(counts).unwrap_or(0).into(),
        }
    }

    fn size(&self) -> usize {
        1 + match self {
            Amount::Constant(_) | Amount::Cell(_) => 0,
            Amount::Tokens { whole, parts } => {
                whole.len() + parts.iter().map(Range::len).sum::<usize>()
            }
            Amount::Arithmetic(_, left, right) => left.size() + right.size(),
            Amount::If(choice) => choice.0.size() + choice.1.size() + choice.2.size(),
        }
    }
}

fn chosen<'c>(
    (condition, then, otherwise): &'c (Predicate<Compare>, Amount, Amount),
    counts: &impl Counts,
) -> &'c Amount {
    if condition.holds(&OnlyTokens(counts)) { then } else { otherwise }
}
