//! Guards and integers.

use super::{Evaluator, Undefined, Value};
use crate::{Condition, Guard, Multiset, Number, Quantifier, Term};

impl Evaluator<'_> {
    pub fn number(&self, number: &Number) -> Value<i64> {
        let total = |counts: &mut dyn Iterator<Item = u64>| {
            i64::try_from(counts.map(u128::from).sum::<u128>()).map_err(|_| Undefined::Overflow)
        };
        match number {
            Number::Literal(value) => Ok(*value),
            Number::Cardinality { of, .. } => total(&mut self.tokens(of)?.into_values()),
            Number::Occurrences { of, color, .. } => {
                total(&mut self.tokens(of)?.remove(&self.color(color)?).into_iter())
            }
            Number::Among { of, among, .. } => {
                let mut counts = Vec::new();
                let tokens = self.tokens(of)?;
                self.require_defined(among)?;
                for (color, count) in tokens {
                    counts.extend(self.has(among, &color)?.then_some(count));
                }
                total(&mut counts.into_iter())
            }
            Number::Arithmetic(operation, left, right) => {
                match (self.number(left)?, self.number(right)?) {
                    (_, 0) if operation.divides() => Err(Undefined::DivisionByZero),
                    (left, right) => operation.apply(left, right).ok_or(Undefined::Overflow),
                }
            }
            Number::Absolute(number) => {
                self.number(number)?.checked_abs().ok_or(Undefined::Overflow)
            }
            Number::Natural(number) => match self.number(number)? {
                count @ ..0 => Err(Undefined::NegativeCount(count)),
                count => Ok(count),
            },
            Number::Value { sort, color } => {
                Ok(self.net.first_value(*sort).wrapping_add_unsigned(self.color(color)?[0]))
            }
            Number::Length { list, .. } => Ok(self.color(list)?[0] as i64),
            Number::If(choice) => self.number(self.chosen(choice)?),
        }
    }

    /// Fails where a multiset is undefined. It does not list `Set.all`.
    pub fn require_defined(&self, tokens: &Multiset) -> Value<()> {
        match tokens {
            _ if !Term::Multiset(tokens).may_be_undefined() => Ok(()),
            Multiset::Sum(terms) | Multiset::Product(terms) => {
                terms.iter().try_for_each(|term| self.require_defined(term))
            }
            _ => self.tokens(tokens).map(drop),
        }
    }

    /// Whether a multiset that is defined has a color. It does not list `Set.all`.
    pub fn has(&self, tokens: &Multiset, color: &[u64]) -> Value<bool> {
        Ok(self.after_member(tokens, color)?.is_some())
    }

    /// What follows the color of a multiset that `ordinals` start with, if they do.
    fn after_member<'o>(&self, tokens: &Multiset, ordinals: &'o [u64]) -> Value<Option<&'o [u64]>> {
        let (net, mut rest) = (self.net, ordinals);
        let is_member = match tokens {
            Multiset::All(sort) => self.is_color(*sort, net.take_color(*sort, &mut rest))?,
            Multiset::Subset(id) => self.is_member(*id, net.take_color(net[*id].of, &mut rest))?,
            Multiset::Sum(terms) => {
                let mut each = terms.iter().map(|term| self.after_member(term, ordinals));
                return each.find_map(Result::transpose).transpose();
            }
            Multiset::Product(factors) => {
                for factor in factors {
                    let Some(after) = self.after_member(factor, rest)? else { return Ok(None) };
                    rest = after;
                }
                true
            }
            _ => {
                return Ok(self.tokens(tokens)?.keys().find_map(|it| ordinals.strip_prefix(&**it)));
            }
        };
        Ok(is_member.then_some(rest))
    }

    /// A guard in a property, which is false where it is undefined. `None` where the steps run out
    /// or an integer overflows.
    pub fn statement(&self, condition: &Condition) -> Option<bool> {
        match self.holds(condition) {
            Err(reason) if reason.is_unsettled() => None,
            holds => Some(holds == Ok(true)),
        }
    }

    pub fn holds(&self, condition: &Condition) -> Value<bool> {
        Ok(match &condition.guard {
            Guard::Constant(value) => *value,
            Guard::Not(part) => !self.holds(part)?,
            Guard::And(parts) | Guard::Or(parts) => {
                let decisive = matches!(condition.guard, Guard::Or(_));
                for part in parts {
                    if self.holds(part)? == decisive {
                        return Ok(decisive);
                    }
                }
                !decisive
            }
            Guard::Colors(comparison, left, right) => {
                comparison.holds(self.color(left)?, self.color(right)?)
            }
            Guard::Numbers(comparison, left, right) => {
                comparison.holds(self.number(left)?, self.number(right)?)
            }
            Guard::Member(color, subset) => self.is_member(*subset, &self.color(color)?)?,
            Guard::SameTokens { left, right, .. } => self.tokens(left)? == self.tokens(right)?,
            Guard::Contains { whole, part, .. } => {
                let whole = self.tokens(whole)?;
                self.tokens(part)?.iter().all(|(color, count)| whole.get(color) >= Some(count))
            }
            Guard::If(choice) => self.holds(self.chosen(choice)?)?,
            Guard::Quantified(quantifier, binder, body) => {
                let (decisive, mut decided) = (*quantifier == Quantifier::Any, false);
                self.for_each(binder, &mut || {
                    decided |= self.holds(body)? == decisive;
                    Ok(())
                })?;
                decided == decisive
            }
        })
    }
}
