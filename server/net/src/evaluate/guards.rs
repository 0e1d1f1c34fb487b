//! Guards and integers.

use super::{Evaluator, Undefined, Value};
use crate::{Condition, Guard, Multiset, Number, Quantifier};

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
                // Asked even of no tokens, since it may be undefined.
                if crate::Term::Multiset(among).may_be_undefined() {
                    self.has(among, &vec![0; crate::limits::COMPONENTS])?;
                }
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

    /// Whether a multiset has the color at the start of `color`. It does not list `Set.all`.
    fn has(&self, tokens: &Multiset, color: &[u64]) -> Value<bool> {
        match tokens {
            Multiset::All(sort) => self.is_color(*sort, &color[..self.net.width(*sort)]),
            Multiset::Subset(subset) => {
                self.is_member(*subset, &color[..self.net.width(self.net[*subset].of)])
            }
            Multiset::Sum(terms) => {
                terms.iter().try_fold(false, |found, term| Ok(self.has(term, color)? || found))
            }
            Multiset::Product(factors) => {
                let (mut found, mut rest) = (true, color);
                for factor in factors {
                    found &= self.has(factor, rest)?;
                    rest = &rest[self.net.tokens_width(factor).unwrap_or(0)..];
                }
                Ok(found)
            }
            _ => Ok(self.tokens(tokens)?.keys().any(|own| color.starts_with(own))),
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
