//! Comparisons and `in`. What is compared needs no set, so no integer is out of range here.

use net::{
    Color, Comparison, Condition, Guard, Item, Multiset, Number, Problem, SortId, SortKind, Span,
    SubsetId, Term,
};

use super::bounds::Bounds;
use super::expr::{Expr, Form, Shape, is_int, item_sort};
use super::locals::Blank;
use super::{Checked, Checker, Failed, collect_all};
use crate::{Expected, codes, replacement};

/// Where an integer lies in a range, as an ordinal that may be past either end.
type Position = i128;

impl<'a> Checker<'a> {
    fn part(&self, guard: Guard, span: Span) -> Condition {
        Condition { guard, span: self.condition_span(span) }
    }

    pub(super) fn multisets(
        &mut self,
        sides: [&Expr<'a>; 2],
        sort: SortId,
    ) -> Checked<[Multiset; 2]> {
        let [left, right] =
            self.with_blank(Blank::ForAll, |it| sides.map(|side| it.multiset(side, sort)));
        Ok([left?, right?])
    }

    pub(super) fn comparison(
        &mut self,
        comparison: Comparison,
        sides: [&Expr<'a>; 2],
        span: Span,
    ) -> Checked<Guard> {
        let either = |shape| sides.iter().any(|side| side.shape == shape);
        let is_computed = |side: &&Expr<'a>| {
            side.shape == Shape::Integer && !matches!(side.form, Form::Integer(_))
        };
        if sides.iter().all(|side| side.shape == Shape::Integer)
            || sides.iter().any(is_computed) && !either(Shape::Multiset)
            || sides.iter().any(|side| self.is_cyclic_arithmetic(side))
        {
            let [left, right] = sides.map(|side| self.value(side));
            return Ok(Guard::Numbers(comparison, left?, right?));
        }
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let mut sort = self.common_sort(&sides)?;
        if sides.iter().any(|side| side.shape == Shape::Multiset && !is_color_sum(side)) {
            if !is_equality {
                return Err(self.unordered_tokens(sides, span));
            }
            let [left, right] = self.multisets(sides, sort)?;
            let same = Guard::SameTokens { sort, left, right };
            return Ok(match comparison {
                Comparison::Equal => same,
                _ => Guard::Not(Box::new(self.part(same, span))),
            });
        }
        if !is_equality && self.net.scalar_size(sort).is_none() {
            sort = self.covering_sort(&sides)?;
        }
        self.context.outside = Some(false);
        let [left, right] = sides.map(|side| self.color(side, sort));
        let is_outside = self.context.outside.take() == Some(true);
        let (left, right) = (left?, right?);
        if !is_equality && !self.is_ordered(sort) {
            return Err(self.mismatch(span, "lists have no order; compare their `len`"));
        }
        if !is_outside {
            return Ok(Guard::Colors(comparison, left, right));
        }
        Ok(match sides.map(|side| self.position(side, sort)) {
            [None, Some(literal)] => decided(comparison.holds(0, literal), left, sort),
            [Some(literal), None] => decided(comparison.holds(literal, 0), right, sort),
            _ => {
                let guard = Guard::Colors(comparison, left, right);
                self.overruled(comparison == Comparison::NotEqual, guard, span)
            }
        })
    }

    fn unordered_tokens(&mut self, sides: [&Expr<'a>; 2], span: Span) -> Failed {
        if sides.iter().filter(|side| self.report_undeclared(side)).count() > 0 {
            return Failed;
        }
        let [tokens, _] = match sides.map(|side| side.shape) {
            [_, Shape::Integer] => sides,
            [Shape::Integer, _] => [sides[1], sides[0]],
            _ => {
                return self
                    .mismatch(span, "multisets have no order; use `contains(a, b)` or `count(a)`");
            }
        };
        let counted = format!("count({})", &self.text[tokens.span.range()]);
        let message = format!("tokens are no number; write `{}`", crate::shorten(&counted));
        let fixes = vec![replacement(tokens.span, counted)];
        self.report(Problem { fixes, ..Problem::new(codes::TYPE_MISMATCH, tokens.span, message) })
    }

    fn position(&self, expr: &Expr<'a>, sort: SortId) -> Option<Position> {
        match (&expr.form, Bounds::of(&self.net, sort)) {
            (Form::Integer(value), Some(bounds)) => {
                Some(Position::from(*value) - Position::from(bounds.least))
            }
            _ => None,
        }
    }

    /// A guard that has `value` wherever `guard` is defined, and still mentions its variables.
    fn overruled(&self, value: bool, guard: Guard, span: Span) -> Guard {
        let is_partial = Term::Guard(&guard).may_be_undefined();
        let mut parts: Vec<_> =
            [Guard::Constant(value), guard].map(|it| self.part(it, span)).into();
        parts.rotate_left(usize::from(is_partial));
        if value { Guard::Or(parts) } else { Guard::And(parts) }
    }

    pub(super) fn membership(
        &mut self,
        [color, set]: &[Expr<'a>; 2],
        span: Span,
    ) -> Checked<Guard> {
        let item = match &set.form {
            Form::Range(bounds) => return self.between(color, bounds, span),
            Form::Braces(members) if !members.is_empty() => {
                return self.listed(color, set, members, span);
            }
            Form::Subset(subset) => Item::Subset(*subset),
            Form::Set(_, index) => self.scope.definitions[*index].item.ok_or(Failed)?,
            Form::Overloaded(name) | Form::Undeclared(name) => {
                let sort = self.sort_of(color);
                self.unresolved.push((name.span, sort.map_or(Expected::Anything, Expected::Color)));
                self.set(name)?
            }
            _ if set.shape == Shape::Multiset => return self.occurs(color, set),
            _ => return Err(self.not_a_set(set)),
        };
        match item {
            Item::Subset(subset) => self.in_subset(color, subset, set.span, span),
            Item::Sort(sort) => match self.net[sort].kind {
                SortKind::Subset(subset) => self.in_subset(color, subset, set.span, span),
                _ if color.form.declared_sort(&self.net) != Some(sort) && !color.is_symmetric => {
                    self.occurs(color, &Expr::new(&self.net, Form::All(sort), set.span))
                }
                _ => {
                    let text = self.excerpt(set.span);
                    Err(self
                        .mismatch(set.span, format!("`{text}` is a whole color set, not a subset")))
                }
            },
            _ => Err(Failed),
        }
    }

    fn not_a_set(&mut self, set: &Expr<'a>) -> Failed {
        if self.report_undeclared(set) {
            return Failed;
        }
        let message = "expected a subset, a range or `{ a, b }` after `in`";
        let mut problem = Problem::new(codes::TYPE_MISMATCH, set.span, message);
        let text = &self.text[set.span.range()];
        if matches!(set.form, Form::List(_) | Form::Tuple(_)) && !text.starts_with("((") {
            let members = text.get(1..text.len() - 1).unwrap_or_default().trim();
            problem.fixes.push(replacement(set.span, format!("{{ {members} }}")));
        } else if self.sort_of(set).is_some_and(|it| item_sort(&self.net, it).is_some()) {
            problem.message += "; a list is read with `head`, `tail` and `len`";
        }
        self.report(problem)
    }

    fn in_subset(
        &mut self,
        color: &Expr<'a>,
        subset: SubsetId,
        set: Span,
        span: Span,
    ) -> Checked<Guard> {
        let (of, all) = (self.net[subset].of, Expr::new(&self.net, Form::Subset(subset), set));
        let sort = self.common_sort(&[&all, color])?;
        if !self.same_base(sort, of) && self.fits(of, sort) {
            return self.occurs(color, &all);
        }
        let sort = self.widened(of);
        self.context.outside = Some(false);
        let guard = Guard::Member(self.color(color, sort)?, subset);
        Ok(if self.context.outside == Some(true) {
            self.overruled(false, guard, span)
        } else {
            guard
        })
    }

    /// `x in { a, b }` as comparisons, unless these would leave an undefined member unevaluated.
    fn listed(
        &mut self,
        color: &Expr<'a>,
        set: &Expr<'a>,
        members: &[Expr<'a>],
        span: Span,
    ) -> Checked<Guard> {
        let is_single =
            |it: &Expr<'a>| it.shape != Shape::Multiset || matches!(it.form, Form::Range(_));
        if color.shape == Shape::Multiset
            || !members.iter().all(is_single)
            || self.sort_of(color).is_none()
        {
            return self.occurs(color, set);
        }
        self.spend(color.size * members.len(), span)?;
        // A fault in the color is reported once, not for each member.
        let sort = self.common_sort(&[color])?;
        self.color(color, sort)?;
        let parts = collect_all(members.iter().map(|member| {
            let guard = match &member.form {
                Form::Range(bounds) => self.between(color, bounds, span),
                _ => self.comparison(Comparison::Equal, [color, member], span),
            };
            Ok(self.part(guard?, span))
        }))?;
        let is_partial = |part: &Condition| Term::from(part).may_be_undefined();
        let is_total = |member: &Expr<'a>| member.is_symmetric;
        match parts[1..].iter().any(is_partial) && !members.iter().all(is_total) {
            true => self.spend(set.size, span).and_then(|()| self.occurs(color, set)),
            false => Ok(Guard::Or(parts)),
        }
    }

    fn occurs(&mut self, color: &Expr<'a>, tokens: &Expr<'a>) -> Checked<Guard> {
        let sort = self.covering_sort(&[color, tokens])?;
        let (of, color) = self.lazily(|it| (it.colored(tokens, sort), it.color(color, sort)));
        let count = Number::Occurrences { sort, of: Box::new(of?), color: Box::new(color?) };
        Ok(Guard::Numbers(Comparison::Greater, count, Number::Literal(0)))
    }

    pub(super) fn between(
        &mut self,
        color: &Expr<'a>,
        bounds: &[Expr<'a>; 2],
        span: Span,
    ) -> Checked<Guard> {
        let sort = self.common_sort(&[color, &bounds[0], &bounds[1]])?;
        let Some(size) = self.net.scalar_size(sort) else {
            return Err(self.mismatch(span, "a range has single colors for its bounds, not tuples"));
        };
        let varies = |form: &Form<'a>| matches!(form, Form::Variable(_) | Form::Count(..));
        let is_constant = |bound: &Expr<'a>| bound.is_symmetric && !bound.any(&varies);
        if color.shape != Shape::Integer
            && !is_int(&self.net, sort)
            && bounds.iter().all(is_constant)
        {
            return self.between_constants(color, bounds, sort, size, span);
        }
        self.spend(color.size, span)?;
        let at_least = self.comparison(Comparison::GreaterOrEqual, [color, &bounds[0]], span)?;
        let at_most = self.comparison(Comparison::LessOrEqual, [color, &bounds[1]], span)?;
        Ok(Guard::And([at_least, at_most].map(|guard| self.part(guard, span)).into()))
    }

    /// `x in low..high`, without a bound that every color passes.
    fn between_constants(
        &mut self,
        color: &Expr<'a>,
        bounds: &[Expr<'a>; 2],
        sort: SortId,
        size: u64,
        span: Span,
    ) -> Checked<Guard> {
        let color = self.color(color, sort);
        let [low, high] = bounds.each_ref().map(|bound| match self.position(bound, sort) {
            Some(position) => Ok(position),
            None => self.constant_ordinal(bound, sort).map(Position::from),
        });
        let (color, last) = (color?, Position::from(size) - 1);
        let (low, high) = (low?.max(0), high?.min(last));
        let again = self.copy(&color, span)?;
        let compare = |comparison, color, ordinal: Position| {
            Guard::Colors(comparison, color, Color::Constant { sort, ordinal: ordinal as u64 })
        };
        let at_least = |color| compare(Comparison::GreaterOrEqual, color, low);
        let at_most = |color| compare(Comparison::LessOrEqual, color, high);
        Ok(match (low == 0, high == last) {
            _ if low > high => decided(false, color, sort),
            (_, true) => at_least(color),
            (true, false) => at_most(color),
            (false, false) => {
                Guard::And([at_least(color), at_most(again)].map(|it| self.part(it, span)).into())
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
