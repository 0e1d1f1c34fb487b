//! Terms that denote one color.

use net::{Arithmetic, Color, Item, Problem, SortId, SortKind, Span};

use super::expr::{Expr, Form, Shape};
use super::{Checked, Checker, Failed, collect_all, replacement};
use crate::{Expected, codes};

impl<'a> Checker<'a> {
    pub(super) fn color(&mut self, expr: &Expr<'a>, sort: SortId) -> Checked<Color> {
        let constant = |ordinal| Ok(Color::Constant { sort, ordinal });
        match &expr.form {
            Form::Integer(value) => constant(self.ordinal(expr, *value, sort)?),
            Form::Color(found, ordinal) if *found == sort => constant(*ordinal),
            Form::Overloaded(name) if sort == SortId::DOT && name.text == "dot" => constant(0),
            Form::Overloaded(name) | Form::Set(name, _) => {
                let Some((ordinal, index)) = self.scope.member(sort, &name.text) else {
                    return Err(self.unexpected(expr, Expected::Color(sort)));
                };
                if matches!(expr.form, Form::Overloaded(_)) {
                    self.scope.record(name.span, index);
                }
                constant(ordinal)
            }
            Form::Variable(variable) if self.same_sort(self.net[*variable].sort, sort) => {
                Ok(Color::Variable(*variable))
            }
            Form::Conversion(to, inner) if self.same_sort(*to, sort) => {
                self.conversion(inner, sort)
            }
            Form::Tuple(parts) => {
                let factors = self.factors(expr.span, parts, sort)?;
                let colors = parts.iter().zip(factors).map(|(part, it)| self.color(part, it));
                collect_all(colors).map(Color::Tuple)
            }
            Form::Sum(chain) if matches!(expr.shape, Shape::Color | Shape::Unknown) => {
                self.shift(expr, chain, sort)
            }
            Form::Sum(chain)
                if chain.iter().all(|it| it.1.shape != Shape::Multiset)
                    && expr.shape == Shape::Multiset =>
            {
                Err(self.mismatch(
                    expr.span,
                    "a color can be shifted only by a constant, as in `x + 1`",
                ))
            }
            Form::Comparison(..)
            | Form::In(_)
            | Form::Contains(_)
            | Form::Not(_)
            | Form::And(_)
            | Form::Or(_)
                if sort == SortId::BOOL =>
            {
                Ok(Color::Truth(Box::new(self.condition(expr)?)))
            }
            _ => Err(self.unexpected(expr, Expected::Color(sort))),
        }
    }

    /// A color whose literals must be in range, even inside a comparison.
    pub(super) fn strict_color(&mut self, expr: &Expr<'a>, sort: SortId) -> Checked<Color> {
        let outer = self.context.outside.take();
        let color = self.color(expr, sort);
        self.context.outside = outer;
        color
    }

    fn ordinal(&mut self, expr: &Expr<'a>, value: i64, sort: SortId) -> Checked<u64> {
        let SortKind::Range { first, last } = self.net[sort].kind else {
            return Err(self.unexpected(expr, Expected::Color(sort)));
        };
        if (first..=last).contains(&value) {
            return Ok(value.abs_diff(first));
        }
        if let Some(outside) = &mut self.context.outside {
            *outside = true;
            return Ok(0);
        }
        let (text, name) = (self.excerpt(expr.span), self.sort_name(sort));
        let subject = match text == value.to_string() {
            true => format!("`{text}` is"),
            false => format!("`{text}` is {value},"),
        };
        let message = format!("{subject} outside `{name}`, which is {first}..{last}");
        Err(self.error(codes::OUT_OF_RANGE, expr.span, message))
    }

    /// The factors of `sort`, one for each of a tuple's parts.
    pub(super) fn factors(
        &mut self,
        span: Span,
        parts: &[Expr<'a>],
        sort: SortId,
    ) -> Checked<Vec<SortId>> {
        let (name, length) = (&self.net[sort].name, parts.len());
        let message = match &self.net[sort].kind {
            SortKind::Product(factors) if factors.len() == length => return Ok(factors.clone()),
            SortKind::Product(factors) => {
                // The tuple may be half typed, and completion wants to know what comes next.
                let undeclared =
                    parts.iter().zip(factors).filter(|it| matches!(it.0.form, Form::Undeclared(_)));
                self.unresolved
                    .extend(undeclared.map(|(part, &it)| (part.span, Expected::Tokens(it))));
                format!("`{name}` has {} components, but this tuple has {length}", factors.len())
            }
            _ => format!("expected a color of `{name}`, found a tuple"),
        };
        Err(self.mismatch(span, message))
    }

    fn conversion(&mut self, inner: &Expr<'a>, to: SortId) -> Checked<Color> {
        let is_converted = self.sort_of(inner) == Some(to);
        match self.net[to].kind {
            SortKind::Partition { of, .. } if !is_converted => {
                Ok(Color::Part { partition: to, color: Box::new(self.strict_color(inner, of)?) })
            }
            _ => self.strict_color(inner, to),
        }
    }

    fn shift(
        &mut self,
        expr: &Expr<'a>,
        chain: &[(Arithmetic, Expr<'a>)],
        sort: SortId,
    ) -> Checked<Color> {
        let color = self.strict_color(&chain[0].1, sort);
        let steps = collect_all(chain[1..].iter().map(|(_, step)| self.integer(step)));
        let (color, steps) = (color?, steps?);
        let Some(size) = self.net.scalar_size(sort) else {
            return Err(self.mismatch(expr.span, "a tuple cannot be shifted; shift a component"));
        };
        let mut steps = chain[1..].iter().zip(steps);
        let by = steps.try_fold(0, |by, (it, step)| self.apply(it.0, by, step, expr.span))?;
        Ok(match color {
            Color::Constant { ordinal, .. } => {
                let shifted = (i128::from(ordinal) + i128::from(by)).rem_euclid(size.into());
                Color::Constant { sort, ordinal: shifted as u64 }
            }
            color => Color::Shift { color: Box::new(color), by },
        })
    }

    /// Reports an expression that cannot be what is expected.
    pub(super) fn unexpected(&mut self, expr: &Expr<'a>, expected: Expected) -> Failed {
        if let Form::Undeclared(name) = &expr.form {
            return self.unknown_value(name, expected);
        }
        if self.report_undeclared(expr) || self.is_silent() {
            return Failed;
        }
        let text = self.excerpt(expr.span);
        let wanted = match expected {
            Expected::Tokens(sort) => format!("tokens of `{}`", self.sort_name(sort)),
            Expected::Color(SortId::BOOL) => "a truth value".to_owned(),
            Expected::Color(sort) => format!("a color of `{}`", self.sort_name(sort)),
            Expected::Integer | Expected::Anything => "an integer".to_owned(),
        };
        let mut problem = Problem::new(codes::TYPE_MISMATCH, expr.span, String::new());
        let found = match (&expr.form, self.sort_of(expr)) {
            (Form::Set(_, index), _) => {
                let definition = &self.scope.definitions[*index];
                let fits =
                    |found| matches!(expected, Expected::Tokens(it) if self.same_sort(it, found));
                if match definition.item {
                    Some(Item::Sort(sort)) => fits(sort),
                    Some(Item::Subset(subset)) => fits(self.net[subset].of),
                    _ => false,
                } {
                    let all = format!("{}.all", crate::quote(&definition.name));
                    problem.fixes.push(replacement(expr.span, all));
                }
                format!("a {}", definition.kind.noun())
            }
            (Form::Range(_), _) => "a range".to_owned(),
            (Form::Overloaded(_), _) => "not one of them".to_owned(),
            (Form::Integer(_), _) => "an integer".to_owned(),
            _ if expr.shape == Shape::Integer => "a count of tokens".to_owned(),
            (_, Some(sort)) if expr.shape == Shape::Multiset => {
                format!("a multiset of `{}`", self.sort_name(sort))
            }
            _ if expr.shape == Shape::Multiset => "a multiset".to_owned(),
            (_, Some(SortId::BOOL)) => "a truth value".to_owned(),
            (_, Some(sort)) => format!("a color of `{}`", self.sort_name(sort)),
            _ => "a color".to_owned(),
        };
        if let Form::Variable(variable) = expr.form {
            problem.related.push((self.net[variable].site.name, "declared here".to_owned()));
        }
        problem.message = format!("expected {wanted}, but `{text}` is {found}");
        self.report(problem)
    }
}
