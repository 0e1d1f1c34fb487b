//! Terms that are true or false.

use net::{Color, Comparison, Condition, Guard, Number, Span, VariableId};

use super::tables::Real;
use crate::expression::{Expr, Kind};
use crate::reader::{Reader, Result};

impl<'t> Reader<'t> {
    /// GreatSPN evaluates every operand of `&&` and `||`, so each adds its needs outright.
    pub fn condition(&mut self, expression: &Expr) -> Result<Condition> {
        let span = expression.span;
        let mut each = |parts: &[Expr]| -> Result<Vec<Condition>> {
            parts.iter().map(|part| self.condition(part)).collect()
        };
        let guard = match &expression.kind {
            Kind::Name(name) if name == "True" || name == "False" => {
                Guard::Constant(name == "True")
            }
            Kind::And(parts) => Guard::And(each(parts)?),
            Kind::Or(parts) => Guard::Or(each(parts)?),
            Kind::Not(part) => Guard::Not(Box::new(self.condition(part)?)),
            Kind::Implies(premise, conclusion) => {
                Condition::implies(self.condition(premise)?, self.condition(conclusion)?).guard
            }
            Kind::Equivalent(left, right) => {
                let truth = |condition| Color::Truth(Box::new(condition));
                let (left, right) = (self.condition(left)?, self.condition(right)?);
                Guard::Colors(Comparison::Equal, truth(left), truth(right))
            }
            Kind::In(color, set) => {
                let member = self.color(color, None)?;
                self.set(set, Some(member.class))?.0.contains(&member.color, span).guard
            }
            Kind::Compare(comparison, left, right) => {
                self.comparison(*comparison, left, right, span)?
            }
            _ => return Err(self.mismatch(span, "a condition", "another kind of term")),
        };
        Ok(Condition { guard, span })
    }

    fn comparison(
        &mut self,
        comparison: Comparison,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> Result<Guard> {
        if self.is_color(left) && self.is_color(right) {
            return self.compare_colors(comparison, left, right, span);
        }
        if self.is_real(left) || self.is_real(right) {
            let holds = Real::Compare(comparison, Box::new([self.real(left)?, self.real(right)?]));
            return Ok(match self.tabulated(&holds, span)? {
                Number::Literal(value) => Guard::Constant(value == 1),
                table => Guard::Numbers(Comparison::Equal, table, Number::Literal(1)),
            });
        }
        Ok(match (self.number(left)?, self.number(right)?) {
            (Number::Literal(left), Number::Literal(right)) => {
                Guard::Constant(comparison.holds(left, right))
            }
            (left, right) => Guard::Numbers(comparison, left, right),
        })
    }

    /// With a color that has left its class, every comparison is false, even `!=`.
    fn compare_colors(
        &mut self,
        comparison: Comparison,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> Result<Guard> {
        let (left, mut parts) = self.stepped(left, None)?;
        let (right, mut more) = self.stepped(right, Some(left.class))?;
        parts.append(&mut more);
        parts.push(Condition { guard: Guard::Colors(comparison, left.color, right.color), span });
        Ok(Condition::all(parts, span).guard)
    }
}

/// Makes a variable part of a binding, and asks nothing of it.
pub fn mention(variable: VariableId, span: Span) -> Condition {
    let color = Color::Variable(variable);
    Condition { guard: Guard::Colors(Comparison::Equal, color.clone(), color), span }
}
