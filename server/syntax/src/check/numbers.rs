//! Integer terms.

use net::{Arithmetic, Number, Span};

use super::expr::{Expr, Form};
use super::{Checked, Checker, Failed, collect_all};
use crate::{Expected, codes};

impl<'a> Checker<'a> {
    pub(super) fn apply(
        &mut self,
        operator: Arithmetic,
        left: i64,
        right: i64,
        span: Span,
    ) -> Checked<i64> {
        operator.apply(left, right).ok_or_else(|| match right {
            0 => self.error(codes::ARITHMETIC, span, "this divides by zero"),
            _ => self.error(codes::ARITHMETIC, span, "this overflows a signed 64-bit integer"),
        })
    }

    /// An integer that is known without a binding.
    pub(super) fn integer(&mut self, expr: &Expr<'a>) -> Checked<i64> {
        match self.number(expr)? {
            Number::Literal(value) => Ok(value),
            _ => Err(self.mismatch(expr.span, "expected a constant integer, without `count`")),
        }
    }

    pub(super) fn number(&mut self, expr: &Expr<'a>) -> Checked<Number> {
        match &expr.form {
            Form::Integer(value) => Ok(Number::Literal(*value)),
            Form::Negation(inner) => {
                let inner = self.number(inner)?;
                self.combine(Arithmetic::Subtract, Number::Literal(0), inner, expr.span)
            }
            Form::Sum(chain) | Form::Product(chain) => self.fold(chain, expr.span),
            Form::Count(tokens, None) => {
                let sort = self.common_sort(&[tokens])?;
                Ok(Number::Cardinality { sort, of: Box::new(self.multiset(tokens, sort)?) })
            }
            Form::Count(tokens, Some(color)) => {
                let sort = self.common_sort(&[tokens, color])?;
                let (of, color) = (self.multiset(tokens, sort), self.strict_color(color, sort));
                Ok(Number::Occurrences { sort, of: Box::new(of?), color: Box::new(color?) })
            }
            _ => Err(self.unexpected(expr, Expected::Integer)),
        }
    }

    /// The value of a chain, whose first operator is left out.
    pub(super) fn fold(&mut self, chain: &[(Arithmetic, Expr<'a>)], span: Span) -> Checked<Number> {
        let numbers = collect_all(chain.iter().map(|(_, operand)| self.number(operand)))?;
        let mut operands = chain.iter().map(|it| it.0).zip(numbers);
        let (_, first) = operands.next().ok_or(Failed)?;
        operands
            .try_fold(first, |left, (operator, right)| self.combine(operator, left, right, span))
    }

    fn combine(
        &mut self,
        operator: Arithmetic,
        left: Number,
        right: Number,
        span: Span,
    ) -> Checked<Number> {
        match (&left, &right) {
            (Number::Literal(left), Number::Literal(right)) => {
                return self.apply(operator, *left, *right, span).map(Number::Literal);
            }
            (_, Number::Literal(0)) => _ = self.apply(operator, 0, 0, span)?,
            _ => {}
        }
        Ok(Number::Arithmetic(operator, Box::new(left), Box::new(right)))
    }
}
