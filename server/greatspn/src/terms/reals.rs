//! Real numbers, which matter to the net only as constants that are compared or rounded.

use net::Arithmetic;

use crate::expression::{Expr, Kind};
use crate::reader::{Reader, Result};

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

    pub fn real(&mut self, expression: &Expr) -> Result<f64> {
        Ok(match &expression.kind {
            Kind::Real(value) => *value,
            Kind::Name(name) => self.real_constant(name, expression.span)?,
            Kind::Negate(part) => -self.real(part)?,
            Kind::Arithmetic(operation, left, right) => {
                let (left, right) = (self.real(left)?, self.real(right)?);
                match operation {
                    Arithmetic::Add => left + right,
                    Arithmetic::Subtract => left - right,
                    Arithmetic::Multiply => left * right,
                    _ => left / right,
                }
            }
            Kind::Call(function, operands) => self.real_call(expression, function, operands)?,
            _ => self.integer(expression)? as f64,
        })
    }

    fn real_call(&mut self, call: &Expr, name: &str, operands: &[Expr]) -> Result<f64> {
        let unary: Option<fn(f64) -> f64> = match name {
            "Ceil" => Some(f64::ceil),
            "Floor" => Some(f64::floor),
            "Round" => Some(|value| (value + 0.5).floor()),
            "Abs" => Some(f64::abs),
            "Factorial" => Some(|value| falling(value, value)),
            _ => real_function(name),
        };
        if let Some(function) = unary {
            let [operand] = self.operands(call, operands)?;
            return self.real(operand).map(function);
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
            _ => return self.integer(call).map(|value| value as f64),
        };
        let [left, right] = self.operands(call, operands)?;
        Ok(binary(self.real(left)?, self.real(right)?))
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
