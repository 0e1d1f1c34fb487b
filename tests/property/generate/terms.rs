//! Random colors, multisets, numbers and guards.

use net::{
    Arithmetic, Color, Comparison, Condition, Guard, Multiset, Net, Number, SortId, SortKind, Span,
    Term,
};

use super::Generator;
use crate::interpret::{colors, ordinals};

/// The most colors that `Set.all` may have inside a transition.
const WIDEST_ARC: usize = 40;

pub const COMPARISONS: [Comparison; 6] = [
    Comparison::Equal,
    Comparison::NotEqual,
    Comparison::Less,
    Comparison::LessOrEqual,
    Comparison::Greater,
    Comparison::GreaterOrEqual,
];

pub fn times(count: i64, tokens: Multiset) -> Multiset {
    Multiset::Scale(Number::Literal(count), Box::new(tokens))
}

fn literal(net: &Net, sort: SortId, mut ordinals: &[u64]) -> Color {
    let (sort, first) = (net.base(sort), ordinals[0]);
    let Some(factors) = net.factors(sort) else { return Color::Constant { sort, ordinal: first } };
    let parts = factors.into_iter().map(|it| literal(net, it, net.take_color(it, &mut ordinals)));
    match net[sort].kind {
        SortKind::Record(_) => Color::Record { sort, fields: parts.collect() },
        SortKind::List { .. } => {
            Color::List { sort, items: parts.skip(1).take(first as usize).collect() }
        }
        _ => Color::Tuple(parts.collect()),
    }
}

impl Generator {
    pub(super) fn constant(&mut self, sort: SortId) -> Color {
        // Low ordinals are common, so that constants meet.
        let colors = colors(&self.net, sort);
        let is_scalar = self.net.factors(sort).is_none();
        let limit =
            self.pick(&[if is_scalar { colors.len().min(3) } else { colors.len() }, colors.len()]);
        match self.factors(sort) {
            Some(factors) => Color::Tuple(factors.into_iter().map(|f| self.constant(f)).collect()),
            None => literal(
                &self.net,
                sort,
                &ordinals(&self.net, sort, colors[self.random.usize(..limit)]),
            ),
        }
    }

    /// A new variable for each component, as far as they can be afforded.
    pub(super) fn pattern(&mut self, sort: SortId) -> Color {
        if let Some(factors) = self.factors(sort) {
            return Color::Tuple(factors.into_iter().map(|factor| self.pattern(factor)).collect());
        }
        let variable = self.new_variable(sort).or_else(|| self.old_variable(sort));
        variable.map_or_else(|| self.constant(sort), Color::Variable)
    }

    pub(super) fn shifted(&mut self, color: Color) -> Color {
        let by = self.pick(&[1, 1, 1, 1, -1, -1, 2, -2, 3, 5, -7, 0, 41]);
        let Some(sort) = self.net.sort_of(&color) else { return color };
        let is_restricted = matches!(color, Color::Variable(it) if self.net[it].sort != sort);
        match self.net[sort].kind {
            SortKind::Int { .. } if !is_restricted && !matches!(color, Color::Constant { .. }) => {
                let value = Box::new(Number::Value { sort, color: Box::new(color) });
                Color::Integer {
                    sort,
                    value: Number::Arithmetic(
                        Arithmetic::Add,
                        value,
                        Number::Literal(by % 7).into(),
                    )
                    .into(),
                }
            }
            SortKind::Int { .. }
            | SortKind::Record(_)
            | SortKind::List { .. }
            | SortKind::Product(_) => color,
            _ => Color::Shift { color: Box::new(color), by },
        }
    }

    pub(super) fn variable(&mut self, sort: SortId, reuse: f64) -> Option<Color> {
        let old = self.old_variable(sort);
        let reused = old.filter(|_| self.chance(reuse));
        reused.or_else(|| self.new_variable(sort)).or(old).map(Color::Variable)
    }

    pub(super) fn color(&mut self, sort: SortId, depth: u8) -> Color {
        if let SortKind::Subset(subset) = self.net[sort].kind {
            let own = if self.chance(0.5) { self.variable(sort, 0.7) } else { None };
            return match own.ok_or_else(|| self.color(self.net[subset].of, depth)) {
                Ok(variable) => variable,
                Err(color)
                    if Term::Color(&color)
                        .any(&|it| matches!(it, Term::Color(Color::Variable(_)))) =>
                {
                    Color::Within { subset, color: Box::new(color) }
                }
                Err(_) => self.constant(sort),
            };
        }
        if depth > 0
            && self.computes()
            && let Some(color) = self.computed_color(sort, depth - 1)
        {
            return color;
        }
        match self.net[sort].kind.clone() {
            SortKind::Record(fields) if self.chance(0.6) => {
                return Color::Record {
                    sort,
                    fields: fields.iter().map(|it| self.color(it.sort, depth)).collect(),
                };
            }
            SortKind::List { item, .. } if self.chance(0.4) => {
                let most = self.net.capacity(sort).min(2);
                return Color::List {
                    sort,
                    items: self.several(0..=most, |this| this.color(item, 0)),
                };
            }
            _ => {}
        }
        if let Some(factors) = self.factors(sort) {
            let is_whole =
                self.old_variable(sort).is_some() && self.chance(0.6) || self.chance(0.2);
            let whole = if is_whole { self.variable(sort, 0.7) } else { None };
            return whole.unwrap_or_else(|| {
                Color::Tuple(factors.into_iter().map(|factor| self.color(factor, depth)).collect())
            });
        }
        match self.net[sort].kind.clone() {
            SortKind::Bool if depth > 0 && self.chance(0.4) => {
                return Color::Truth(Box::new(self.condition(depth - 1)));
            }
            SortKind::Partition { of, .. } if self.chance(0.5) => {
                return Color::Part { partition: sort, color: Box::new(self.color(of, depth)) };
            }
            _ => {}
        }
        if depth > 0 && self.chance(self.oddity * 0.8) {
            let color = self.color(sort, depth - 1);
            return self.shifted(color);
        }
        let variable = if self.chance(self.oddity * 0.6) { None } else { self.variable(sort, 0.6) };
        variable.unwrap_or_else(|| self.constant(sort))
    }

    pub(super) fn tokens(&mut self, sort: SortId, depth: u8) -> Multiset {
        if depth > 0
            && self.computes()
            && let Some(tokens) = self.computed_tokens(sort, depth - 1)
        {
            tokens
        } else if depth > 0 && (self.is_odd() || self.chance(0.08)) {
            self.odd_tokens(sort, depth)
        } else {
            Multiset::One(self.color(sort, depth.max(1)))
        }
    }

    pub(super) fn odd_tokens(&mut self, sort: SortId, depth: u8) -> Multiset {
        let inner = depth - 1;
        match self.random.u8(..16) {
            0 | 1 => self.all(sort),
            2 => Multiset::Subset(self.subset(sort)),
            3..=5 => times(self.pick(&[2, 2, 2, 3, 1, 0]), self.tokens(sort, inner)),
            6 => Multiset::Scale(self.number(inner + 1), Box::new(self.tokens(sort, inner))),
            7 | 8 => Multiset::Sum(self.several(2..=3, |this| this.tokens(sort, inner))),
            9 => Multiset::Sum(self.several(0..=1, |this| this.tokens(sort, inner))),
            10 | 11 => {
                let mut terms = vec![self.all(sort)];
                terms.extend(self.several(1..=2, |this| this.tokens(sort, inner)));
                Multiset::Difference(terms)
            }
            12 => Multiset::Difference(self.several(2..=3, |this| this.tokens(sort, inner))),
            _ => self.product(sort, |this, factor| this.odd_tokens(factor, 1)),
        }
    }

    /// `Set.all`, or of one factor only where the set is too wide to enumerate for each binding.
    fn all(&mut self, sort: SortId) -> Multiset {
        if self.variables.is_none() || self.size(sort) <= WIDEST_ARC {
            Multiset::All(sort)
        } else {
            self.product(sort, Self::all)
        }
    }

    /// A tuple with `special` in one of its factors.
    fn product(&mut self, sort: SortId, special: fn(&mut Self, SortId) -> Multiset) -> Multiset {
        let Some(factors) = self.factors(sort) else { return self.tokens(sort, 0) };
        let chosen = self.random.usize(..factors.len());
        let term = |(index, factor)| {
            if index == chosen || self.size(sort) <= WIDEST_ARC && self.chance(0.3) {
                special(self, factor)
            } else {
                self.tokens(factor, 0)
            }
        };
        Multiset::Product(factors.into_iter().enumerate().map(term).collect())
    }

    fn number(&mut self, depth: u8) -> Number {
        let Some(inner) = depth.checked_sub(1) else {
            return Number::Literal(self.random.i64(0..4));
        };
        let sort = self.any_sort();
        let sort = self.net.base(sort);
        match self.random.u8(..8) {
            0 => Number::Literal(self.random.i64(-1..4)),
            1 | 2 => Number::Cardinality { sort, of: Box::new(self.tokens(sort, inner)) },
            3 | 4 => {
                let of = Box::new(self.tokens(sort, inner));
                Number::Occurrences { sort, of, color: Box::new(self.color(sort, 0)) }
            }
            _ => {
                use Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
                let operator = self.pick(&[Add, Subtract, Multiply, Divide, Remainder]);
                let right = match operator {
                    Divide | Remainder => Number::Literal(self.pick(&[1, 2, 2, 3, -2])),
                    _ => self.number(inner),
                };
                Number::Arithmetic(operator, Box::new(self.number(inner)), Box::new(right))
            }
        }
    }

    pub(super) fn condition(&mut self, depth: u8) -> Condition {
        let guard = if depth > 0
            && self.computes()
            && let Some(guard) = self.computed_guard(depth - 1)
        {
            guard
        } else if depth > 0 && self.chance(0.3) {
            match self.random.u8(..5) {
                0 => Guard::Not(Box::new(self.condition(depth - 1))),
                1 | 2 => Guard::And(self.several(2..=3, |this| this.condition(depth - 1))),
                _ => Guard::Or(self.several(2..=3, |this| this.condition(depth - 1))),
            }
        } else if depth > 0 && (self.is_odd() || self.chance(0.1)) {
            self.odd_guard(depth)
        } else {
            self.comparison(depth)
        };
        Condition { guard, span: Span::default() }
    }

    /// Mostly the sort of a variable on an arc.
    fn guard_sort(&mut self) -> SortId {
        match self.random.choice(
            self.bound.last().map(|&it| vec![it]).or(self.variables.clone()).unwrap_or_default(),
        ) {
            Some(variable) if self.chance(0.85) => self.net[variable].sort,
            _ => self.any_sort(),
        }
    }

    fn comparison(&mut self, depth: u8) -> Guard {
        let sort = self.guard_sort();
        let is_ordered = self.net.factors(sort).is_none()
            || self.is_modern && !self.net.has_list(sort) && self.factors(sort).is_some();
        let allowed = if !is_ordered { 2 } else { COMPARISONS.len() };
        let comparison = self.pick(&COMPARISONS[..allowed]);
        let mut left = match self.variable(sort, 0.95) {
            Some(variable) if !self.is_odd() => variable,
            _ => self.color(sort, depth),
        };
        let mut right =
            if self.chance(0.5) { self.constant(sort) } else { self.color(sort, depth) };
        if right == left {
            right = self.pattern(sort);
        }
        if allowed > 2 && self.chance(0.12) {
            (left, right) = (self.shifted(left), self.shifted(right));
        }
        if self.chance(0.2) {
            (left, right) = (right, left);
        }
        Guard::Colors(comparison, left, right)
    }

    fn odd_guard(&mut self, depth: u8) -> Guard {
        let (sort, inner) = (self.guard_sort(), depth - 1);
        let sort = self.net.base(sort);
        let side =
            |this: &mut Self| Multiset::Sum(this.several(1..=2, |this| this.tokens(sort, inner)));
        match self.random.u8(..10) {
            0 => Guard::Constant(self.chance(0.7)),
            1..=3 => Guard::Member(self.color(sort, inner), self.subset(sort)),
            4 => Guard::SameTokens { sort, left: side(self), right: side(self) },
            5 | 6 => Guard::Contains { sort, whole: side(self), part: self.tokens(sort, inner) },
            _ => Guard::Numbers(self.pick(&COMPARISONS), self.number(depth), self.number(inner)),
        }
    }
}
