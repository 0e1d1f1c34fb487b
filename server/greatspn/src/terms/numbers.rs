//! Terms that denote integers. Constant arithmetic is done here, so its faults have a position.

use net::{Arithmetic, Choice, Code, Color, Condition, Guard, Number, Span, Term};
use xml::quoted;

use super::tables::Real;
use crate::expression::{Expr, Kind};
use crate::reader::{Reader, Result};

/// The highest power of a term with variables, that is written out as a product.
const POWER: i64 = 4;

impl<'t> Reader<'t> {
    pub fn integer(&mut self, expression: &Expr) -> Result<i64> {
        match self.number(expression)? {
            Number::Literal(value) => Ok(value),
            _ => Err(self.unsupported(expression.span, "this must be a constant to be unfolded")),
        }
    }

    pub fn number(&mut self, expression: &Expr) -> Result<Number> {
        let span = expression.span;
        match &expression.kind {
            &Kind::Integer(value) => Ok(Number::Literal(value)),
            &Kind::Real(value) => self.whole(value, span).map(Number::Literal),
            Kind::Name(name) => self.integer_constant(name, span).map(Number::Literal),
            Kind::Negate(part) => {
                let part = self.number(part)?;
                self.arithmetic(Arithmetic::Subtract, Number::Literal(0), part, span)
            }
            Kind::Arithmetic(operation, left, right) => self.binary(*operation, left, right, span),
            Kind::Cardinality(summands) => self.cardinality(summands, span),
            Kind::Marking(name) => self.marking(name, span),
            Kind::Call(function, operands) => self.call(expression, function, operands),
            _ => Err(self.mismatch(span, "an integer", "another kind of term")),
        }
    }

    fn call(&mut self, call: &Expr, function: &str, operands: &[Expr]) -> Result<Number> {
        let span = call.span;
        let operation = match function {
            "Min" => Arithmetic::Minimum,
            "Max" => Arithmetic::Maximum,
            "Mod" => Arithmetic::Remainder,
            "Fract" => Arithmetic::Divide,
            "If" => {
                return self.choice(call, operands, Self::number, |it| Number::If(Box::new(it)));
            }
            "Pow" => return self.power(call, operands),
            "CN" => return self.position(call, operands),
            "Abs" => {
                let [operand] = self.operands(call, operands)?;
                return Ok(match self.number(operand)? {
                    Number::Literal(value) => Number::Literal(value.saturating_abs()),
                    number => Number::Absolute(Box::new(number)),
                });
            }
            "Subclass" => return Err(self.mismatch(span, "an integer", "a set of colors")),
            _ => {
                let value = self.real_call(call, function, operands)?;
                return self.tabulated(&value, span);
            }
        };
        let [left, right] = self.operands(call, operands)?;
        self.binary(operation, left, right, span)
    }

    fn binary(
        &mut self,
        operation: Arithmetic,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> Result<Number> {
        let (left, right) = (self.number(left)?, self.number(right)?);
        self.arithmetic(operation, left, right, span)
    }

    pub(super) fn arithmetic(
        &mut self,
        operation: Arithmetic,
        left: Number,
        right: Number,
        span: Span,
    ) -> Result<Number> {
        let message = match (&left, &right) {
            (_, Number::Literal(0)) if operation.divides() => "division by zero",
            (&Number::Literal(left), &Number::Literal(right)) => match operation.apply(left, right)
            {
                Some(value) => return Ok(Number::Literal(value)),
                None => "the result does not fit in a signed 64-bit integer",
            },
            _ => return Ok(Number::Arithmetic(operation, Box::new(left), Box::new(right))),
        };
        Err(self.report.error(Code::ArithmeticError, span, message))
    }

    /// `CN[x]` counts from 1, whatever the number in the color's name.
    fn position(&mut self, call: &Expr, operands: &[Expr]) -> Result<Number> {
        let [operand] = self.operands(call, operands)?;
        let color = self.color(operand, None)?;
        if let Color::Constant { ordinal, .. } = color.color {
            return Ok(Number::Literal(ordinal as i64 + 1));
        }
        let first = self.net.first_value(color.class);
        let value = Number::Value { sort: color.class, color: Box::new(color.color) };
        match first {
            1 => Ok(value),
            0 => self.arithmetic(Arithmetic::Add, value, Number::Literal(1), call.span),
            _ => {
                self.arithmetic(Arithmetic::Subtract, value, Number::Literal(first - 1), call.span)
            }
        }
    }

    /// `If[condition, then, otherwise]`, of integers or of reals.
    pub(super) fn choice<T>(
        &mut self,
        call: &Expr,
        operands: &[Expr],
        branch: fn(&mut Self, &Expr) -> Result<T>,
        join: fn(Choice<T>) -> T,
    ) -> Result<T> {
        let [condition, then, otherwise] = self.operands(call, operands)?;
        let condition = self.condition(condition)?;
        if let Guard::Constant(holds) = condition.guard {
            return branch(self, if holds { then } else { otherwise });
        }
        let then = self.only_where(&condition, |reader| branch(reader, then))?;
        let otherwise = self.only_where(&Condition::negated(condition.clone()), |reader| {
            branch(reader, otherwise)
        })?;
        Ok(join(Choice { condition, then, otherwise }))
    }

    fn power(&mut self, call: &Expr, operands: &[Expr]) -> Result<Number> {
        let [base, exponent] = self.operands(call, operands)?;
        match (self.number(base)?, self.number(exponent)?) {
            (Number::Literal(base), Number::Literal(exponent)) => {
                let value = u32::try_from(exponent).ok().and_then(|it| base.checked_pow(it));
                let message = "the result is no signed 64-bit integer";
                let fault = || self.report.error(Code::ArithmeticError, call.span, message);
                value.map(Number::Literal).ok_or_else(fault)
            }
            (base, Number::Literal(exponent @ 1..=POWER)) => {
                (1..exponent).try_fold(base.clone(), |product, _| {
                    self.spend(Term::Number(&base), call.span)?;
                    self.arithmetic(Arithmetic::Multiply, product, base.clone(), call.span)
                })
            }
            (base, exponent) => {
                let power = |base: f64, exponent| base.powf(exponent).trunc();
                self.tabulated(
                    &Real::Binary(power, Box::new([base, exponent].map(Real::Integer))),
                    call.span,
                )
            }
        }
    }

    pub fn operands<'e, const N: usize>(
        &mut self,
        call: &Expr,
        operands: &'e [Expr],
    ) -> Result<&'e [Expr; N]> {
        operands.try_into().map_err(|_| {
            let message = format!("this function takes {N} operands, but has {}", operands.len());
            self.report.error(Code::SyntaxError, call.span, message)
        })
    }

    pub fn whole(&mut self, value: f64, span: Span) -> Result<i64> {
        // Past this, a float no longer tells neighboring integers apart.
        const EXACT: f64 = (1u64 << 53) as f64;
        if value.fract() == 0.0 && value.abs() <= EXACT {
            return Ok(value as i64);
        }
        Err(self.mismatch(span, "an integer", &quoted(&value.to_string())))
    }

    /// Whether the form of a number shows that it is never below `floor`.
    pub fn is_at_least(&self, number: &Number, floor: i64) -> bool {
        let at_least = |number| self.is_at_least(number, floor);
        let natural = |number| self.is_at_least(number, 0);
        match number {
            Number::Literal(value) => *value >= floor,
            Number::Value { sort, .. } => self.net.first_value(*sort) >= floor,
            Number::If(choice) => at_least(&choice.then) && at_least(&choice.otherwise),
            Number::Arithmetic(operation, left, right) => match (operation, &**right) {
                (Arithmetic::Add, Number::Literal(step)) => {
                    self.is_at_least(left, floor.saturating_sub(*step))
                }
                (Arithmetic::Subtract, Number::Literal(step)) => {
                    self.is_at_least(left, floor.saturating_add(*step))
                }
                (Arithmetic::Subtract, _) => false,
                (Arithmetic::Maximum, _) => at_least(left) || at_least(right),
                _ => floor <= 0 && natural(left) && natural(right),
            },
            _ => floor <= 0,
        }
    }
}
