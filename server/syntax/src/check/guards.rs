//! Terms that are true or false of a binding.

use net::{Color, Comparison, Condition, Guard, Item, SortId, SortKind, Span};

use super::expr::{Expr, Form, Shape};
use super::{Checked, Checker, Failed, collect_all};
use crate::Expected;

/// Where an integer lies in a range, as an ordinal that may be past either end.
type Position = i128;

impl<'a> Checker<'a> {
    pub(super) fn condition(&mut self, expr: &Expr<'a>) -> Checked<Condition> {
        let outer = self.context.outside.take();
        let guard = self.guard(expr);
        self.context.outside = outer;
        Ok(Condition { guard: guard?, span: expr.span })
    }

    fn conditions(&mut self, parts: &[Expr<'a>]) -> Checked<Vec<Condition>> {
        collect_all(parts.iter().map(|part| self.condition(part)))
    }

    fn guard(&mut self, expr: &Expr<'a>) -> Checked<Guard> {
        Ok(match &expr.form {
            Form::Color(SortId::BOOL, ordinal) => Guard::Constant(*ordinal == 1),
            Form::Not(inner) => Guard::Not(Box::new(self.condition(inner)?)),
            Form::And(parts) => Guard::And(self.conditions(parts)?),
            Form::Or(parts) => Guard::Or(self.conditions(parts)?),
            Form::Comparison(comparison, sides) => {
                self.comparison(*comparison, sides, expr.span)?
            }
            Form::In(sides) => self.membership(sides, expr.span)?,
            Form::Contains(sides) => {
                let sort = self.common_sort(&sides.each_ref())?;
                let [whole, part] = sides.each_ref().map(|side| self.multiset(side, sort));
                Guard::Contains { sort, whole: whole?, part: part? }
            }
            _ => {
                let truth = Color::Constant { sort: SortId::BOOL, ordinal: 1 };
                Guard::Colors(Comparison::Equal, self.color(expr, SortId::BOOL)?, truth)
            }
        })
    }

    fn comparison(
        &mut self,
        comparison: Comparison,
        sides: &[Expr<'a>; 2],
        span: Span,
    ) -> Checked<Guard> {
        let either = |shape| sides.iter().any(|side| side.shape == shape);
        let counts = |side: &Expr<'a>| {
            side.shape == Shape::Integer && !matches!(side.form, Form::Integer(_))
        };
        if sides.iter().all(|side| side.shape == Shape::Integer)
            || sides.iter().any(counts) && !either(Shape::Multiset)
        {
            let [left, right] = sides.each_ref().map(|side| self.number(side));
            return Ok(Guard::Numbers(comparison, left?, right?));
        }
        let sort = self.common_sort(&sides.each_ref())?;
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        if sides.iter().any(|side| side.shape == Shape::Multiset && !is_color_sum(side)) {
            let [left, right] = sides.each_ref().map(|side| self.multiset(side, sort));
            let same = Guard::SameTokens { sort, left: left?, right: right? };
            return match comparison {
                Comparison::Equal => Ok(same),
                Comparison::NotEqual => Ok(Guard::Not(Box::new(Condition { guard: same, span }))),
                _ => Err(self.mismatch(span, "multisets have no order; use `contains(a, b)`")),
            };
        }
        self.context.outside = Some(false);
        let [left, right] = sides.each_ref().map(|side| self.color(side, sort));
        let is_outside = self.context.outside.take() == Some(true);
        let (left, right) = (left?, right?);
        if !is_equality && self.net.scalar_size(sort).is_none() {
            return Err(self.mismatch(span, "tuples have no order; compare their components"));
        }
        if !is_outside {
            return Ok(Guard::Colors(comparison, left, right));
        }
        Ok(match sides.each_ref().map(|side| self.position(side, sort)) {
            [None, Some(literal)] => decided(comparison.holds(0, literal), left, sort),
            [Some(literal), None] => decided(comparison.holds(literal, 0), right, sort),
            _ => {
                let guard = Guard::Colors(comparison, left, right);
                overruled(comparison == Comparison::NotEqual, guard, span)
            }
        })
    }

    fn position(&self, expr: &Expr<'a>, sort: SortId) -> Option<Position> {
        match (&expr.form, &self.net[sort].kind) {
            (Form::Integer(value), SortKind::Range { first, .. }) => {
                Some(Position::from(*value) - Position::from(*first))
            }
            _ => None,
        }
    }

    fn membership(&mut self, [color, set]: &[Expr<'a>; 2], span: Span) -> Checked<Guard> {
        let subset = match &set.form {
            Form::Range(bounds) => return self.between(color, bounds, span),
            Form::Subset(subset) => Item::Subset(*subset),
            Form::Set(_, index) => self.scope.definitions[*index].item.ok_or(Failed)?,
            Form::Overloaded(name) | Form::Undeclared(name) => {
                let sort = self.sort_of(color);
                self.unresolved.push((name.span, sort.map_or(Expected::Anything, Expected::Color)));
                self.set(name)?
            }
            Form::Failed => return Err(Failed),
            _ => return Err(self.mismatch(set.span, "expected a subset or a range after `in`")),
        };
        let Item::Subset(subset) = subset else {
            let message =
                format!("`{}` is a whole color set, not a subset", self.excerpt(set.span));
            return Err(self.mismatch(set.span, message));
        };
        self.context.outside = Some(false);
        let guard = Guard::Member(self.color(color, self.net[subset].of)?, subset);
        Ok(if self.context.outside == Some(true) { overruled(false, guard, span) } else { guard })
    }

    /// `x in low..high`, without a bound that every color passes.
    fn between(&mut self, color: &Expr<'a>, bounds: &[Expr<'a>; 2], span: Span) -> Checked<Guard> {
        let sort = self.common_sort(&[color, &bounds[0], &bounds[1]])?;
        let Some(size) = self.net.scalar_size(sort) else {
            return Err(self.mismatch(span, "tuples have no order; compare their components"));
        };
        let color = self.color(color, sort);
        let [low, high] = bounds.each_ref().map(|bound| match self.position(bound, sort) {
            Some(position) => Ok(position),
            None => self.constant_ordinal(bound, sort).map(Position::from),
        });
        let (color, last) = (color?, Position::from(size) - 1);
        let (low, high) = (low?.max(0), high?.min(last));
        let compare = |comparison, ordinal: Position| {
            Guard::Colors(
                comparison,
                color.clone(),
                Color::Constant { sort, ordinal: ordinal as u64 },
            )
        };
        let at_least = || compare(Comparison::GreaterOrEqual, low);
        let at_most = || compare(Comparison::LessOrEqual, high);
        Ok(match (low == 0, high == last) {
            _ if low > high => decided(false, color, sort),
            (_, true) => at_least(),
            (true, false) => at_most(),
            (false, false) => {
                Guard::And([at_least(), at_most()].map(|guard| Condition { guard, span }).into())
            }
        })
    }
}

/// `x + y`, which in a comparison is more likely arithmetic than a sum of tokens.
fn is_color_sum(side: &Expr<'_>) -> bool {
    let is_scalar = |term: &Expr<'_>| matches!(term.shape, Shape::Color | Shape::Integer);
    matches!(&side.form, Form::Sum(chain) if chain.iter().all(|it| is_scalar(&it.1)))
}

/// A comparison that has one value for every color, and still mentions the variables of `color`.
fn decided(value: bool, color: Color, sort: SortId) -> Guard {
    let comparison = if value { Comparison::GreaterOrEqual } else { Comparison::Less };
    Guard::Colors(comparison, color, Color::Constant { sort, ordinal: 0 })
}

/// A guard that has `value`, and still mentions the variables of `guard`.
fn overruled(value: bool, guard: Guard, span: Span) -> Guard {
    let parts = [Guard::Constant(value), guard].map(|guard| Condition { guard, span }).into();
    if value { Guard::Or(parts) } else { Guard::And(parts) }
}
