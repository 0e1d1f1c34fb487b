//! Guards, integers and colors that depend on the marking.

use std::cell::RefCell;

use net::flat::{Tally, Test};
use net::{
    Arithmetic, Choice, Color, Comparison, Condition, Formula, Guard, Number, Quantifier, SortId,
    Term, Undefined,
};

use super::{Flat, Flattener};
use crate::coding::Coding;
use crate::diagram::Stop;
use crate::error::Cause;

/// Flattens one term, and gathers when it is defined.
pub(super) struct Terms<'a> {
    pub(super) outer: &'a Flattener<'a>,
    pub(super) needs: RefCell<Vec<Flat>>,
}

pub(super) fn both(left: Flat, right: Flat) -> Flat {
    Formula::joined(Quantifier::All, [left, right])
}

fn either(left: Flat, right: Flat) -> Flat {
    Formula::joined(Quantifier::Any, [left, right])
}

fn branching(condition: &Flat, then: Flat, otherwise: Flat) -> Flat {
    either(both(condition.clone(), then), both(condition.clone().negated(), otherwise))
}

pub(super) fn compare(comparison: Comparison, left: Tally, right: Tally) -> Flat {
    match (left, right) {
        (Tally::Constant(left), Tally::Constant(right)) => {
            Formula::Constant(comparison.holds(left, right))
        }
        (Tally::If(condition, then, otherwise), right @ Tally::Constant(_)) => branching(
            &condition,
            compare(comparison, *then, right.clone()),
            compare(comparison, *otherwise, right),
        ),
        (left, right) => Formula::Atom(Test { comparison, left, right }),
    }
}

pub(super) fn select(condition: &Flat, then: Tally, otherwise: Tally) -> Tally {
    match condition {
        Formula::Constant(false) => otherwise,
        Formula::Constant(true) => then,
        _ if then == otherwise => then,
        _ => Tally::If(Box::new(condition.clone()), Box::new(then), Box::new(otherwise)),
    }
}

pub(super) fn combine(operation: Arithmetic, left: Tally, right: Tally) -> Result<Tally, Cause> {
    use Arithmetic::{Add, Multiply, Subtract};
    Ok(match (operation, left, right) {
        (_, _, Tally::Constant(0)) if operation.divides() => Tally::Constant(0),
        (_, Tally::Constant(left), Tally::Constant(right)) => {
            Tally::Constant(operation.apply(left, right).ok_or(Stop::IntegerOverflow)?)
        }
        (Add, Tally::Tokens(mut left), Tally::Tokens(right)) => {
            left.extend(right);
            Tally::Tokens(left)
        }
        (Add, Tally::Constant(0), other)
        | (Add | Subtract, other, Tally::Constant(0))
        | (Multiply, Tally::Constant(1), other)
        | (Multiply, other, Tally::Constant(1)) => other,
        (Multiply, Tally::Constant(0), _) | (Multiply, _, Tally::Constant(0)) => Tally::Constant(0),
        (_, left, right) => Tally::Arithmetic(operation, Box::new(left), Box::new(right)),
    })
}

/// Adds in a balanced tree, so that a long sum does not nest deeply.
pub(super) fn total(mut terms: Vec<Tally>) -> Result<Tally, Cause> {
    if terms.len() <= 1 {
        return Ok(terms.pop().unwrap_or(Tally::Constant(0)));
    }
    let second_half = terms.split_off(terms.len() / 2);
    combine(Arithmetic::Add, total(terms)?, total(second_half)?)
}

impl Flattener<'_> {
    /// Where a guard is defined and true.
    pub(super) fn statement(&self, condition: &Condition) -> Result<Flat, Cause> {
        let terms = Terms { outer: self, needs: RefCell::default() };
        let holds = terms.guard(condition)?;
        Ok(Formula::joined(Quantifier::All, terms.needs.take().into_iter().chain([holds])))
    }
}

impl Terms<'_> {
    pub(super) fn need(&self, formula: Flat) {
        self.needs.borrow_mut().push(formula);
    }

    /// The value of a term that reads no marking, or `None` if it is undefined.
    pub(super) fn known<T>(&self, value: Result<T, Undefined>) -> Result<Option<T>, Cause> {
        match value {
            Err(reason) if reason.is_unsettled() => return Err(reason.into()),
            Err(_) => self.need(Formula::Constant(false)),
            Ok(_) => {}
        }
        Ok(value.ok())
    }

    /// Flattens a term that is needed only where `condition()` holds.
    pub(super) fn only_if<T>(
        &self,
        condition: impl FnOnce() -> Flat,
        flatten: impl FnOnce() -> Result<T, Cause>,
    ) -> Result<T, Cause> {
        let earlier = self.needs.take();
        let value = flatten()?;
        let own = Formula::joined(Quantifier::All, self.needs.replace(earlier));
        if own != Formula::Constant(true) {
            self.need(either(condition().negated(), own));
        }
        Ok(value)
    }

    pub(super) fn choice<T, U>(
        &self,
        choice: &Choice<T>,
        flatten: impl Fn(&T) -> Result<U, Cause>,
        join: impl FnOnce(&Flat, U, U) -> U,
    ) -> Result<U, Cause> {
        match self.guard(&choice.condition)? {
            Formula::Constant(true) => flatten(&choice.then),
            Formula::Constant(false) => flatten(&choice.otherwise),
            holds => {
                let then = self.only_if(|| holds.clone(), || flatten(&choice.then))?;
                let other =
                    self.only_if(|| holds.clone().negated(), || flatten(&choice.otherwise))?;
                Ok(join(&holds, then, other))
            }
        }
    }

    /// Runs `body` for each value of a binder, with where that passes the filter.
    pub(super) fn each_passing(
        &self,
        binder: &net::Binder,
        body: &mut dyn FnMut(&Flat) -> Result<(), Cause>,
    ) -> Result<(), Cause> {
        self.outer.each_value(binder, &mut || match binder
            .filter
            .as_ref()
            .map_or(Ok(Formula::Constant(true)), |it| self.guard(it))?
        {
            Formula::Constant(false) => Ok(()),
            passes => self.only_if(|| passes.clone(), || body(&passes)),
        })
    }

    fn guard(&self, condition: &Condition) -> Result<Flat, Cause> {
        let evaluator = &self.outer.evaluator;
        evaluator.spend(1)?;
        if !Term::from(condition).reads_marking() {
            return Ok(Formula::Constant(self.known(evaluator.holds(condition))? == Some(true)));
        }
        Ok(match &condition.guard {
            Guard::Constant(value) => Formula::Constant(*value),
            Guard::Not(part) => self.guard(part)?.negated(),
            Guard::And(parts) => self.in_turn(Quantifier::All, parts)?,
            Guard::Or(parts) => self.in_turn(Quantifier::Any, parts)?,
            Guard::Numbers(comparison, left, right) => {
                compare(*comparison, self.number(left)?, self.number(right)?)
            }
            Guard::Colors(comparison, left, right) => {
                compare_colors(*comparison, self.color(left)?, self.color(right)?)
            }
            Guard::Member(color, subset) => {
                let members = net::Multiset::Subset(*subset);
                let count = self.occurrences(&members, color)?;
                compare(Comparison::Greater, count, Tally::Constant(0))
            }
            Guard::SameTokens { left, right, .. } => {
                self.each_color(Comparison::Equal, left, right)?
            }
            Guard::Contains { whole, part, .. } => {
                self.each_color(Comparison::GreaterOrEqual, whole, part)?
            }
            Guard::If(choice) => self.choice(choice, |branch| self.guard(branch), branching)?,
            Guard::Quantified(quantifier, binder, body) => {
                let mut parts = Vec::new();
                self.each_passing(binder, &mut |passes| {
                    parts.push(match quantifier {
                        Quantifier::All => either(passes.clone().negated(), self.guard(body)?),
                        Quantifier::Any => both(passes.clone(), self.guard(body)?),
                    });
                    Ok(())
                })?;
                Formula::joined(*quantifier, parts)
            }
        })
    }

    fn in_turn(&self, how: Quantifier, parts: &[Condition]) -> Result<Flat, Cause> {
        let mut flat = Vec::new();
        for part in parts {
            let goes_on = || match (Formula::joined(how, flat.clone()), how) {
                (so_far, Quantifier::All) => so_far,
                (so_far, Quantifier::Any) => so_far.negated(),
            };
            flat.push(self.only_if(goes_on, || self.guard(part))?);
        }
        Ok(Formula::joined(how, flat))
    }

    pub(super) fn number(&self, number: &Number) -> Result<Tally, Cause> {
        if !Term::Number(number).reads_marking() {
            return self.closed_number(number).map(Tally::Constant);
        }
        let zero = Tally::Constant(0);
        match number {
            Number::Arithmetic(operation, left, right) => {
                let (left, right) = (self.number(left)?, self.number(right)?);
                if operation.divides() {
                    self.need(compare(Comparison::NotEqual, right.clone(), zero));
                }
                combine(*operation, left, right)
            }
            Number::Absolute(number) => {
                let value = self.number(number)?;
                let negated = combine(Arithmetic::Subtract, zero, value.clone())?;
                combine(Arithmetic::Maximum, value, negated)
            }
            Number::Natural(number) => {
                let value = self.number(number)?;
                self.need(compare(Comparison::GreaterOrEqual, value.clone(), zero));
                Ok(value)
            }
            Number::Value { sort, color } => {
                let first = Tally::Constant(self.outer.unfolding.net.first_value(*sort));
                combine(Arithmetic::Add, self.color(color)?.swap_remove(0), first)
            }
            Number::Length { list, .. } => Ok(self.color(list)?.swap_remove(0)),
            Number::If(choice) => self.choice(choice, |branch| self.number(branch), select),
            _ => self.count(number),
        }
    }

    /// A row of colors, with all slots of its lists.
    pub(super) fn slots(&self, sorts: &[SortId], colors: &[u64]) -> Vec<u64> {
        Coding::new(self.outer.unfolding.net.clone()).encode(sorts, colors).unwrap_or_default()
    }

    pub(super) fn constant(&self, sorts: &[SortId], colors: &[u64]) -> Vec<Tally> {
        self.slots(sorts, colors)
            .into_iter()
            .map(|ordinal| Tally::Constant(ordinal as i64))
            .collect()
    }

    /// The ordinal of each component.
    pub(super) fn color(&self, color: &Color) -> Result<Vec<Tally>, Cause> {
        let net = &self.outer.unfolding.net;
        if !Term::Color(color).reads_marking() {
            let ordinals = self.known(self.outer.evaluator.color(color))?;
            let blank = || vec![Tally::Constant(0); net.color_width(color)];
            return Ok(
                ordinals.map_or_else(blank, |it| self.constant(&net.color_sorts(color), &it))
            );
        }
        let size = || net.sort_of(color).and_then(|sort| net.scalar_size(sort)).unwrap_or(1) as i64;
        Ok(match color {
            Color::Truth(condition) => {
                vec![select(&self.guard(condition)?, Tally::Constant(1), Tally::Constant(0))]
            }
            Color::Integer { sort, value } => {
                let (value, first) = (self.number(value)?, net.first_value(*sort));
                self.need(compare(
                    Comparison::GreaterOrEqual,
                    value.clone(),
                    Tally::Constant(first),
                ));
                self.need(compare(
                    Comparison::LessOrEqual,
                    value.clone(),
                    Tally::Constant(first + (size() - 1)),
                ));
                vec![combine(Arithmetic::Subtract, value, Tally::Constant(first))?]
            }
            Color::Shift { color, by } => {
                let by = Tally::Constant(by.rem_euclid(size()));
                let moved = combine(Arithmetic::Add, self.color(color)?.swap_remove(0), by)?;
                vec![combine(Arithmetic::Modulo, moved, Tally::Constant(size()))?]
            }
            Color::Tuple(colors) | Color::Record { fields: colors, .. } => {
                colors.iter().map(|it| self.color(it)).collect::<Result<Vec<_>, _>>()?.concat()
            }
            Color::Field { sort, of, index } => {
                self.color(of)?[net.factor_positions(*sort, *index)].to_vec()
            }
            Color::If(choice) => self.choice(
                choice,
                |branch| self.color(branch),
                |holds, then, other| {
                    then.into_iter()
                        .zip(other)
                        .map(|(then, other)| select(holds, then, other))
                        .collect()
                },
            )?,
            _ => {
                return Err(Cause::Unsupported(
                    "builds a list or a member of a subset from a marking, which a formula cannot",
                ));
            }
        })
    }
}

pub(super) fn compare_colors(comparison: Comparison, left: Vec<Tally>, right: Vec<Tally>) -> Flat {
    let mut pairs = left.into_iter().zip(right).rev();
    let Some((left, right)) = pairs.next() else { return Formula::Constant(true) };
    pairs.fold(compare(comparison, left, right), |later, (left, right)| {
        let tied = compare(Comparison::Equal, left.clone(), right.clone());
        match comparison {
            Comparison::Equal => both(tied, later),
            _ => branching(&tied, later, compare(comparison, left, right)),
        }
    })
}
