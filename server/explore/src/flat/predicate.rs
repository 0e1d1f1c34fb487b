//! What a formula says of one P/T marking, without negations.

use std::ops::Range;

use net::flat::{Tally, Test};
use net::{Arithmetic, Comparison, Formula};
use num_bigint::{BigInt, Sign};

use super::FlatNet;

/// One marking, as predicates read it.
#[derive(Clone)]
pub(crate) struct View {
    pub(crate) tokens: Vec<u64>,
    /// By [`FlatNet::owners`].
    pub(crate) totals: Vec<u128>,
    /// How many transitions of each colored one are enabled.
    pub(crate) enabled: Vec<u32>,
    pub(crate) is_dead: bool,
}

impl View {
    pub(crate) fn empty(net: &FlatNet) -> View {
        View {
            tokens: vec![0; net.initial.len()],
            totals: vec![0; net.colored_places() + 1],
            enabled: vec![0; net.colored_transitions()],
            is_dead: false,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Predicate {
    Compare(Comparison, Amount, Amount),
    Dead(bool),
    /// Whether one of these colored transitions is enabled.
    Enabled(Vec<u32>, bool),
    All(Vec<Predicate>),
    Any(Vec<Predicate>),
}

#[derive(Clone, Debug)]
pub(crate) enum Amount {
    Constant(i128),
    /// The tokens of whole colored places, and of parts of others.
    Tokens {
        whole: Vec<u32>,
        parts: Vec<Range<u32>>,
    },
    Arithmetic(Arithmetic, Box<Amount>, Box<Amount>),
    If(Box<(Predicate, Amount, Amount)>),
}

impl Predicate {
    /// That a local formula has `value`.
    pub(crate) fn new(net: &FlatNet, formula: &Formula<Test>, value: bool) -> Predicate {
        let each = |parts: &[Formula<Test>], needs_all: bool| {
            let parts = parts.iter().map(|part| Predicate::new(net, part, value)).collect();
            if needs_all { Predicate::All(parts) } else { Predicate::Any(parts) }
        };
        match formula {
            Formula::Constant(own) => each(&[], *own == value),
            Formula::Atom(Test { comparison, left, right }) => {
                let comparison = if value { *comparison } else { opposite(*comparison) };
                Predicate::Compare(comparison, Amount::new(net, left), Amount::new(net, right))
            }
            Formula::Deadlock => Predicate::Dead(value),
            Formula::Enabled(ids) => Predicate::Enabled(ids.iter().map(|id| id.0).collect(), value),
            Formula::Not(part) => Predicate::new(net, part, !value),
            Formula::And(parts) => each(parts, value),
            Formula::Or(parts) => each(parts, !value),
            Formula::Runs(..) | Formula::Temporal(_) => unreachable!("the formula is local"),
        }
    }

    pub(crate) fn holds(&self, view: &View) -> bool {
        match self {
            Predicate::Compare(comparison, left, right) => {
                match left.value(view).zip(right.value(view)) {
                    Some((left, right)) => comparison.holds(left, right),
                    None => comparison.holds(left.large_value(view), right.large_value(view)),
                }
            }
            Predicate::Dead(value) => view.is_dead == *value,
            Predicate::Enabled(transitions, value) => {
                transitions.iter().any(|&at| view.enabled[at as usize] > 0) == *value
            }
            Predicate::All(parts) => parts.iter().all(|part| part.holds(view)),
            Predicate::Any(parts) => parts.iter().any(|part| part.holds(view)),
        }
    }

    /// The work of evaluating all of it.
    pub(crate) fn size(&self) -> usize {
        1 + match self {
            Predicate::Compare(_, left, right) => left.size() + right.size(),
            Predicate::Dead(_) => 0,
            Predicate::Enabled(transitions, _) => transitions.len(),
            Predicate::All(parts) | Predicate::Any(parts) => {
                parts.iter().map(Predicate::size).sum()
            }
        }
    }
}

fn opposite(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Equal => Comparison::NotEqual,
        Comparison::NotEqual => Comparison::Equal,
        Comparison::Less => Comparison::GreaterOrEqual,
        Comparison::LessOrEqual => Comparison::Greater,
        Comparison::Greater => Comparison::LessOrEqual,
        Comparison::GreaterOrEqual => Comparison::Less,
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
                    let all = net.places_of(*place);
                    match all.start + numbers.start as u32..all.start + numbers.end as u32 {
                        part if part == all => whole.push(place.0),
                        part => parts.push(part),
                    }
                }
                Amount::Tokens { whole, parts }
            }
            Tally::Arithmetic(operation, left, right) => {
                Amount::Arithmetic(*operation, Box::new(of(left)), Box::new(of(right)))
            }
            Tally::If(condition, then, otherwise) => Amount::If(Box::new((
                Predicate::new(net, condition, true),
                of(then),
                of(otherwise),
            ))),
        }
    }

    /// `None` if it, or a part of it, passes 128 bits.
    pub(crate) fn value(&self, view: &View) -> Option<i128> {
        match self {
            Amount::Constant(value) => Some(*value),
            Amount::Tokens { whole, parts } => {
                let whole: u128 = whole.iter().map(|&place| view.totals[place as usize]).sum();
                let places = parts.iter().flat_map(Range::clone);
                let parts: u128 = places.map(|at| u128::from(view.tokens[at as usize])).sum();
                Some((whole + parts) as i128)
            }
            Amount::Arithmetic(operation, left, right) => {
                let (left, right) = (left.value(view)?, right.value(view)?);
                if operation.divides() && right == 0 {
                    Some(0)
                } else {
                    operation.apply(left, right)
                }
            }
            Amount::If(choice) => {
                if choice.0.holds(view) { &choice.1 } else { &choice.2 }.value(view)
            }
        }
    }

    #[cold]
    fn large_value(&self, view: &View) -> BigInt {
        match self {
            Amount::Constant(_) | Amount::Tokens { .. } => self.value(view).unwrap_or(0).into(),
            Amount::Arithmetic(operation, left, right) => {
                let (left, right) = (left.large_value(view), right.large_value(view));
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
            Amount::If(choice) => {
                if choice.0.holds(view) { &choice.1 } else { &choice.2 }.large_value(view)
            }
        }
    }

    fn size(&self) -> usize {
        1 + match self {
            Amount::Constant(_) => 0,
            Amount::Tokens { whole, parts } => {
                whole.len() + parts.iter().map(Range::len).sum::<usize>()
            }
            Amount::Arithmetic(_, left, right) => left.size() + right.size(),
            Amount::If(choice) => choice.0.size() + choice.1.size() + choice.2.size(),
        }
    }
}
