//! Real numbers, which matter to the net only where they are compared or rounded.
//!
//! Among reals, GreatSPN's grammar reads an integer expression wherever an operand is an integer
//! in parentheses or an integer function, and that expression takes in all the integers after it.
//! So `Ceil[5/2]` is 3, `Ceil[(5)/2]` is 2, and `Ceil[2*(4)+1]` is 10.

use net::{Arithmetic, Span};

use super::tables::Real;
use crate::expression::{Expr, Kind};
use crate::reader::{Reader, Result};

/// An operand, with the operator before it. The first one's means nothing.
type Link<T> = (Arithmetic, T);

/// The operands of a chain of `+ - * /`, from the left.
fn flatten<'e>(before: Arithmetic, expression: &'e Expr, chain: &mut Vec<Link<&'e Expr>>) {
    let Kind::Arithmetic(operation, left, right) = &expression.kind else {
        return chain.push((before, expression));
    };
    for (before, side) in [(before, &**left), (*operation, &**right)] {
        if side.is_enclosed { chain.push((before, side)) } else { flatten(before, side, chain) }
    }
}

/// Joins a chain that is not empty, products first.
fn by_precedence<T>(
    chain: Vec<Link<T>>,
    mut join: impl FnMut(Arithmetic, T, T) -> Result<T>,
) -> Result<T> {
    let mut summands: Vec<Link<T>> = Vec::new();
    for (operation, operand) in chain {
        let is_factor = matches!(operation, Arithmetic::Multiply | Arithmetic::Divide);
        let summand = match summands.pop_if(|_| is_factor) {
            Some((sign, product)) => (sign, join(operation, product, operand)?),
            None => (operation, operand),
        };
        summands.push(summand);
    }
    let (_, first) = summands.remove(0);
    summands.into_iter().try_fold(first, |sum, (sign, summand)| join(sign, sum, summand))
}

fn in_floating_point(operation: Arithmetic, left: Real, right: Real) -> Result<Real> {
    let function: fn(f64, f64) -> f64 = match operation {
        Arithmetic::Add => |left, right| left + right,
        Arithmetic::Subtract => |left, right| left - right,
        Arithmetic::Multiply => |left, right| left * right,
        _ => |left, right| left / right,
    };
    Ok(Real::Binary(function, Box::new([left, right])))
}

impl<'t> Reader<'t> {
    /// Whether GreatSPN computes it in floating point.
    pub fn is_real(&self, expression: &Expr) -> bool {
        match &expression.kind {
            Kind::Real(_) => true,
            Kind::Name(name) => self.is_real_constant(name),
            Kind::Negate(part) => self.is_real(part),
            Kind::Arithmetic(_, left, right) => self.is_real(left) || self.is_real(right),
            Kind::Call(function, operands) => match function.as_str() {
                "CN" | "Ceil" | "Floor" | "Round" => false,
                name => real_function(name).is_some() || operands.iter().any(|it| self.is_real(it)),
            },
            _ => false,
        }
    }

    fn starts_integers(&self, operand: &Expr) -> bool {
        let is_atom = matches!(
            operand.kind,
            Kind::Integer(_) | Kind::Name(_) | Kind::Negate(_) | Kind::Arithmetic(..)
        );
        (operand.is_enclosed || !is_atom) && !self.is_real(operand)
    }

    pub fn real(&mut self, expression: &Expr) -> Result<Real> {
        Ok(match &expression.kind {
            _ if self.starts_integers(expression) => Real::Integer(self.number(expression)?),
            Kind::Real(value) => Real::Constant(*value),
            Kind::Name(name) => Real::Constant(self.real_constant(name, expression.span)?),
            Kind::Negate(part) => Real::Unary(|value| -value, Box::new(self.real(part)?)),
            Kind::Arithmetic(..) => {
                let mut chain = Vec::new();
                flatten(Arithmetic::Add, expression, &mut chain);
                self.real_chain(&chain, expression.span)?
            }
            Kind::Call(function, operands) => self.real_call(expression, function, operands)?,
            _ => Real::Integer(self.number(expression)?),
        })
    }

    fn real_chain(&mut self, mut rest: &[Link<&Expr>], span: Span) -> Result<Real> {
        let mut chain = Vec::new();
        while let Some(&(before, operand)) = rest.first() {
            if !self.starts_integers(operand) {
                chain.push((before, self.real(operand)?));
                rest = &rest[1..];
                continue;
            }
            let integers;
            let length = rest.iter().take_while(|(_, operand)| !self.is_real(operand)).count();
            (integers, rest) = rest.split_at(length);
            if let Some((_, next)) =
                rest.first().filter(|(_, next)| self.negates_an_integer_first(next))
            {
                let message = "GreatSPN takes the start of this for an integer, and the rest for a \
                    real; add parentheses to say which is meant";
                return Err(self.unsupported(next.span, message));
            }
            let numbers = integers.iter().map(|&(before, it)| Ok((before, self.number(it)?)));
            let number =
                by_precedence(numbers.collect::<Result<_>>()?, |operation, left, right| {
                    self.arithmetic(operation, left, right, span)
                })?;
            chain.push((before, Real::Integer(number)));
        }
        by_precedence(chain, in_floating_point)
    }

    /// As in `-2 * 0.5`.
    fn negates_an_integer_first(&self, operand: &Expr) -> bool {
        let Kind::Negate(part) = &operand.kind else { return false };
        let mut chain = Vec::new();
        flatten(Arithmetic::Add, part, &mut chain);
        let first = chain[0].1;
        !operand.is_enclosed
            && !part.is_enclosed
            && (!self.is_real(first) || self.negates_an_integer_first(first))
    }

    /// A function of reals. `Factorial` and `Binomial` of integers are worked out here too.
    pub(super) fn real_call(&mut self, call: &Expr, name: &str, operands: &[Expr]) -> Result<Real> {
        let takes_reals = self.is_real(call) || matches!(name, "Ceil" | "Floor" | "Round");
        let operand = |reader: &mut Self, operand: &Expr| match takes_reals {
            true => reader.real(operand),
            false => reader.number(operand).map(Real::Integer),
        };
        let unary: Option<fn(f64) -> f64> = match name {
            "Ceil" => Some(f64::ceil),
            "Floor" => Some(f64::floor),
            "Round" => Some(|value| (value + 0.5).floor()),
            "Abs" => Some(f64::abs),
            "Factorial" => Some(|value| falling(value, value)),
            _ => real_function(name),
        };
        if let Some(function) = unary {
            let [only] = self.operands(call, operands)?;
            return Ok(Real::Unary(function, Box::new(operand(self, only)?)));
        }
        let binary: fn(f64, f64) -> f64 = match name {
            "Min" => f64::min,
            "Max" => f64::max,
            "Pow" => f64::powf,
            "Mod" => |left, right| left % right,
            "Fract" => |left, right| left / right,
            "Binomial" => {
                |n, k| (falling(n, k.min(n - k)) / falling(k.min(n - k), k.min(n - k))).round()
            }
            "If" => {
                return self.choice(call, operands, Self::real, |it| {
                    Real::If(it.condition, Box::new([it.then, it.otherwise]))
                });
            }
            _ => return Err(self.mismatch(call.span, "a number", "another kind of term")),
        };
        let [left, right] = self.operands(call, operands)?;
        Ok(Real::Binary(binary, Box::new([operand(self, left)?, operand(self, right)?])))
    }
}

fn real_function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "Sqrt" => f64::sqrt,
        "Exp" => f64::exp,
        "Log" => f64::ln,
        "Sin" => f64::sin,
        "Cos" => f64::cos,
        "Tan" => f64::tan,
        "Asin" => f64::asin,
        "Acos" => f64::acos,
        "Atan" => f64::atan,
        _ => return None,
    })
}

/// `top * (top - 1) * ...`, with `count` factors. Past 170 of them no float holds the product.
fn falling(top: f64, count: f64) -> f64 {
    if !(0.0..=170.0).contains(&count) {
        return f64::NAN;
    }
    (0..count as u32).map(|index| top - f64::from(index)).product()
}
