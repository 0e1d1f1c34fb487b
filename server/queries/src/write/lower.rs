//! Brings every test down to `<=` between sums.
//!
//! `if`, `min` and `max` become cases: `max(a, b) <= 3` is `a <= b and b <= 3 or not a <= b and
//! a <= 3`.

use net::Quantifier::{All, Any};
use net::flat::{Tally, Test};
use net::{Arithmetic, Comparison, Formula};

use super::sum::Sum;
use super::{AtMost, Unsayable};

/// How much one test may copy while it splits into cases.
const BUDGET: usize = 1_000_000;

type Lowered = Formula<AtMost>;

/// The value of a tally where a condition holds.
type Case = (Lowered, Sum);

pub(super) fn lowered(formula: &Formula<Test>) -> Result<Lowered, Unsayable> {
    let all = |parts: &[Formula<Test>]| parts.iter().map(lowered).collect::<Result<Vec<_>, _>>();
    Ok(match formula {
        Formula::Constant(value) => Formula::Constant(*value),
        Formula::Atom(test) => Splitter { budget: BUDGET }.test(test)?,
        Formula::Deadlock => Formula::Deadlock,
        Formula::Enabled(transitions) => Formula::Enabled(transitions.clone()),
        Formula::Not(part) => lowered(part)?.negated(),
        Formula::And(parts) => Formula::joined(All, all(parts)?),
        Formula::Or(parts) => Formula::joined(Any, all(parts)?),
        Formula::Runs(quantifier, part) => Formula::Runs(*quantifier, Box::new(lowered(part)?)),
        Formula::Temporal(temporal) => Formula::Temporal(Box::new(temporal.try_map(lowered)?)),
    })
}

fn at_most(left: &Sum, right: &Sum) -> Result<Lowered, Unsayable> {
    let (left, right) = left.clone().plus(-1, right)?.reduced().sides()?;
    Ok(match (left.as_constant(), right.as_constant()) {
        (Some(0), _) => Formula::Constant(true),
        (_, Some(0)) if left.constant > 0 => Formula::Constant(false),
        _ => Formula::Atom(AtMost(left, right)),
    })
}

fn compared(comparison: Comparison, left: &Sum, right: &Sum) -> Result<Lowered, Unsayable> {
    Ok(match comparison {
        Comparison::LessOrEqual => at_most(left, right)?,
        Comparison::GreaterOrEqual => at_most(right, left)?,
        Comparison::Less => at_most(right, left)?.negated(),
        Comparison::Greater => at_most(left, right)?.negated(),
        Comparison::Equal => Formula::joined(All, [at_most(left, right)?, at_most(right, left)?]),
        Comparison::NotEqual => compared(Comparison::Equal, left, right)?.negated(),
    })
}

fn size(formula: &Lowered) -> usize {
    let mut total = match formula {
        Formula::Atom(AtMost(left, right)) => left.size() + right.size(),
        _ => 1,
    };
    formula.parts(&mut |part| total += size(part));
    total
}

/// The cases under one more condition, less those that it rules out.
fn given(condition: &Lowered, cases: Vec<Case>) -> impl Iterator<Item = Case> {
    let narrowed = |(own, value)| (Formula::joined(All, [condition.clone(), own]), value);
    cases.into_iter().map(narrowed).filter(|(it, _)| !matches!(it, Formula::Constant(false)))
}

fn plainly(value: Sum) -> Vec<Case> {
    vec![(Formula::Constant(true), value)]
}

struct Splitter {
    budget: usize,
}

impl Splitter {
    fn test(&mut self, Test { comparison, left, right }: &Test) -> Result<Lowered, Unsayable> {
        let mut ways = Vec::new();
        for (condition, left, right) in self.pairs(left, right)? {
            ways.push(Formula::joined(All, [condition, compared(*comparison, &left, &right)?]));
        }
        Ok(Formula::joined(Any, ways))
    }

    /// In each marking, exactly one case holds.
    fn cases(&mut self, tally: &Tally) -> Result<Vec<Case>, Unsayable> {
        match tally {
            Tally::Constant(value) => Sum::constant(*value).map(plainly),
            Tally::Tokens(places) => Sum::tokens(places).map(plainly),
            Tally::If(condition, then, otherwise) => match lowered(condition)? {
                Formula::Constant(holds) => self.cases(if holds { then } else { otherwise }),
                condition => {
                    let (then, otherwise) = (self.cases(then)?, self.cases(otherwise)?);
                    self.choice(condition, then, otherwise)
                }
            },
            Tally::Arithmetic(operation, left, right) => {
                let mut all = Vec::new();
                for (condition, left, right) in self.pairs(left, right)? {
                    all.extend(given(&condition, self.apply(*operation, left, right)?));
                }
                Ok(all)
            }
        }
    }

    fn pairs(
        &mut self,
        left: &Tally,
        right: &Tally,
    ) -> Result<Vec<(Lowered, Sum, Sum)>, Unsayable> {
        let (mut lefts, mut rights) = (self.cases(left)?, self.cases(right)?);
        if lefts.len() == 1 && rights.len() == 1 {
            let ((_, left), (_, right)) = (lefts.remove(0), rights.remove(0));
            return Ok(vec![(Formula::Constant(true), left, right)]);
        }
        let mut pairs = Vec::new();
        for (condition, left) in &lefts {
            for (other, right) in &rights {
                self.spend(size(condition) + size(other) + left.size() + right.size())?;
                let both = Formula::joined(All, [condition.clone(), other.clone()]);
                pairs.push((both, left.clone(), right.clone()));
            }
        }
        Ok(pairs)
    }

    fn apply(&mut self, how: Arithmetic, left: Sum, right: Sum) -> Result<Vec<Case>, Unsayable> {
        match how {
            Arithmetic::Add => left.plus(1, &right).map(plainly),
            Arithmetic::Subtract => left.plus(-1, &right).map(plainly),
            Arithmetic::Multiply => {
                let product = left.times(&right)?;
                self.spend(product.size())?;
                Ok(plainly(product))
            }
            Arithmetic::Minimum => {
                self.choice(at_most(&left, &right)?, plainly(left), plainly(right))
            }
            Arithmetic::Maximum => {
                self.choice(at_most(&right, &left)?, plainly(left), plainly(right))
            }
            Arithmetic::Divide | Arithmetic::Remainder | Arithmetic::Modulo => {
                match (left.as_constant(), right.as_constant()) {
                    // Where it divides by zero, the value does not matter.
                    (_, Some(0)) => Ok(plainly(Sum::default())),
                    (Some(left), Some(right)) => {
                        let value = how.apply(left, right).ok_or(Unsayable::Overflow)?;
                        Sum::constant(value).map(plainly)
                    }
                    _ => Err(Unsayable::Division),
                }
            }
        }
    }

    fn choice(
        &mut self,
        condition: Lowered,
        then: Vec<Case>,
        otherwise: Vec<Case>,
    ) -> Result<Vec<Case>, Unsayable> {
        self.spend(size(&condition).saturating_mul(then.len() + otherwise.len()))?;
        let opposite = condition.clone().negated();
        Ok(given(&condition, then).chain(given(&opposite, otherwise)).collect())
    }

    fn spend(&mut self, cost: usize) -> Result<(), Unsayable> {
        self.budget = self.budget.checked_sub(cost).ok_or(Unsayable::Cases)?;
        Ok(())
    }
}
