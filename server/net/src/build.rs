//! Constructors of terms, which leave out what says nothing.

use crate::{Color, Condition, Guard, Multiset, Net, Number, Quantifier, Span};

/// For a guard that stands nowhere in the source.
impl From<Guard> for Condition {
    fn from(guard: Guard) -> Condition {
        Condition { guard, span: Span::default() }
    }
}

impl Condition {
    pub fn negated(self) -> Condition {
        let span = self.span;
        match self.guard {
            Guard::Constant(value) => Condition { guard: Guard::Constant(!value), span },
            Guard::Not(part) => *part,
            _ => Condition { guard: Guard::Not(Box::new(self)), span },
        }
    }

    /// The conjunction (`All`) or disjunction (`Any`). A part that decides it stays among the
    /// others, since one before it may be undefined.
    pub fn joined(
        how: Quantifier,
        parts: impl IntoIterator<Item = Condition>,
        span: Span,
    ) -> Condition {
        let neutral = Guard::Constant(how == Quantifier::All);
        let mut parts: Vec<_> = parts.into_iter().filter(|it| it.guard != neutral).collect();
        match (parts.len(), how) {
            (0 | 1, _) => parts.pop().unwrap_or(Condition { guard: neutral, span }),
            (_, Quantifier::All) => Condition { guard: Guard::And(parts), span },
            (_, Quantifier::Any) => Condition { guard: Guard::Or(parts), span },
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Condition>, span: Span) -> Condition {
        Condition::joined(Quantifier::All, parts, span)
    }

    pub fn any(parts: impl IntoIterator<Item = Condition>, span: Span) -> Condition {
        Condition::joined(Quantifier::Any, parts, span)
    }

    pub fn implies(self, conclusion: Condition) -> Condition {
        let span = conclusion.span;
        Condition::any([self.negated(), conclusion], span)
    }
}

impl Multiset {
    pub const EMPTY: Multiset = Multiset::Sum(Vec::new());

    /// `count` plain tokens.
    pub fn dots(count: i64) -> Multiset {
        Multiset::Scale(Number::Literal(count), Box::new(Multiset::One(Color::DOT)))
    }

    pub fn scaled(factor: Number, tokens: Multiset) -> Multiset {
        if factor == Number::Literal(1) {
            tokens
        } else {
            Multiset::Scale(factor, Box::new(tokens))
        }
    }

    pub fn sum(mut terms: Vec<Multiset>) -> Multiset {
        if terms.len() == 1 { terms.remove(0) } else { Multiset::Sum(terms) }
    }

    /// Of no factors, one plain token.
    pub fn product(mut factors: Vec<Multiset>) -> Multiset {
        if factors.len() < 2 {
            return factors.pop().unwrap_or(Multiset::One(Color::DOT));
        }
        let color = |factor: &Multiset| match factor {
            Multiset::One(color) => Some(color.clone()),
            _ => None,
        };
        match factors.iter().map(color).collect() {
            Some(colors) => Multiset::One(Color::Tuple(colors)),
            None => Multiset::Product(factors),
        }
    }
}

impl Net {
    /// How many tokens a term has wherever it is defined, if its form shows that.
    pub fn evident_count(&self, tokens: &Multiset) -> Option<i64> {
        let count = |tokens| self.evident_count(tokens);
        match tokens {
            Multiset::One(_) => Some(1),
            Multiset::All(sort) if self.is_full(*sort) => {
                self.components(*sort).iter().try_fold(1_i64, |product, &scalar| {
                    product.checked_mul(self.scalar_size(scalar)?.try_into().ok()?)
                })
            }
            Multiset::Scale(Number::Literal(factor), tokens) => {
                count(tokens)?.checked_mul(*factor.max(&0))
            }
            Multiset::Sum(terms) => {
                terms.iter().try_fold(0, |sum, term| count(term)?.checked_add(sum))
            }
            Multiset::Product(factors) => {
                factors.iter().try_fold(1, |product, factor| count(factor)?.checked_mul(product))
            }
            _ => None,
        }
    }
}
