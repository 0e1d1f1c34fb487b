//! Terms that denote tokens.

use net::{Arithmetic, Color, Multiset, Net, Number, Problem, SortId, Span, limits};

use super::expr::{Expr, Form, Shape};
use super::{Checked, Checker, Failed, collect_all, replacement};
use crate::{Expected, codes};

impl<'a> Checker<'a> {
    /// A whole marking or inscription.
    pub(super) fn tokens(&mut self, expr: &Expr<'a>, sort: SortId) -> Checked<Multiset> {
        let tokens = self.multiset(expr, sort)?;
        if token_bounds(&self.net, &tokens).0 > limits::TOKENS {
            let message = format!("this is more than the limit of {} tokens", limits::TOKENS);
            return Err(self.error(codes::LIMIT, expr.span, message));
        }
        Ok(tokens)
    }

    /// Among plain tokens, an integer counts them.
    pub(super) fn multiset(&mut self, expr: &Expr<'a>, sort: SortId) -> Checked<Multiset> {
        if sort == SortId::DOT && expr.shape == Shape::Integer {
            let count = self.number(expr)?;
            return self.scale(count, Multiset::One(Color::DOT), expr.span);
        }
        self.colored(expr, sort)
    }

    fn colored(&mut self, expr: &Expr<'a>, sort: SortId) -> Checked<Multiset> {
        match &expr.form {
            Form::Empty => Ok(Multiset::EMPTY),
            Form::All(found) if self.same_sort(*found, sort) => Ok(Multiset::All(*found)),
            Form::Subset(subset) if self.same_sort(self.net[*subset].of, sort) => {
                Ok(Multiset::Subset(*subset))
            }
            Form::Counted(pair) => {
                let (count, tokens) = (self.number(&pair[0]), self.colored(&pair[1], sort));
                self.scale(count?, tokens?, pair[0].span)
            }
            Form::Tuple(parts) => {
                let factors = self.factors(expr.span, parts, sort)?;
                let parts = parts.iter().zip(factors).map(|(part, it)| self.colored(part, it));
                collect_all(parts).map(tuple)
            }
            Form::Sum(chain) if expr.shape == Shape::Multiset => self.sum(expr, chain, sort),
            // As a shift of the only color, `dot + 1` would be one token.
            Form::Sum(chain) if sort == SortId::DOT && expr.shape == Shape::Color => {
                self.sum(expr, chain, sort)
            }
            Form::Product(chain) if expr.shape == Shape::Multiset => {
                self.multiple(expr, chain, sort)
            }
            Form::Set(..) if self.lacks_all(expr, sort) => {
                Err(self.unexpected(expr, Expected::Tokens(sort)))
            }
            Form::All(_) | Form::Subset(_) | Form::Undeclared(_) => {
                Err(self.unexpected(expr, Expected::Tokens(sort)))
            }
            _ => self.strict_color(expr, sort).map(Multiset::One),
        }
    }

    fn scale(&mut self, count: Number, tokens: Multiset, span: Span) -> Checked<Multiset> {
        if let Number::Literal(count @ ..0) = count {
            let message = format!("a count cannot be negative, and this is {count}");
            return Err(self.error(codes::OUT_OF_RANGE, span, message));
        }
        Ok(Multiset::Scale(count, Box::new(tokens)))
    }

    fn sum(
        &mut self,
        expr: &Expr<'a>,
        chain: &[(Arithmetic, Expr<'a>)],
        sort: SortId,
    ) -> Checked<Multiset> {
        let lacks_count = |term: &Expr<'a>| match term.shape {
            Shape::Color => !self.lacks_all(term, sort),
            Shape::Integer => sort != SortId::DOT,
            _ => false,
        };
        if chain.iter().any(|(_, term)| lacks_count(term)) {
            return Err(match self.report_undeclared(expr) {
                true => Failed,
                false => self.ambiguous_sum(chain, sort),
            });
        }
        let terms = collect_all(chain.iter().map(|(_, term)| self.multiset(term, sort)))?;
        let wrap = |operator, run| match operator {
            Arithmetic::Add => Multiset::Sum(run),
            _ => Multiset::Difference(run),
        };
        let (mut run, mut current) = (Vec::new(), chain[1].0);
        for ((operator, _), term) in chain.iter().zip(terms) {
            if !run.is_empty() && *operator != current {
                run = vec![wrap(current, run)];
                current = *operator;
            }
            run.push(term);
        }
        Ok(wrap(current, run))
    }

    /// A set by itself, where only `Set.all` could stand.
    fn lacks_all(&self, term: &Expr<'a>, sort: SortId) -> bool {
        matches!(&term.form, Form::Set(name, _) if self.scope.member(sort, &name.text).is_none())
    }

    /// `n * tokens` or `tokens * n`.
    fn multiple(
        &mut self,
        expr: &Expr<'a>,
        chain: &[(Arithmetic, Expr<'a>)],
        sort: SortId,
    ) -> Checked<Multiset> {
        let index = chain.iter().position(|(_, factor)| !factor.may_be_integer()).ok_or(Failed)?;
        let (before, (_, term), after) = (&chain[..index], &chain[index], &chain[index + 1..]);
        if chain[index..].iter().any(|(operator, _)| *operator != Arithmetic::Multiply) {
            let message = "only integers can be divided; a count goes in parentheses: `(N / 2)'x`";
            return Err(self.mismatch(expr.span, message));
        }
        if after.iter().any(|(_, factor)| !factor.may_be_integer()) {
            let message =
                "tokens can be multiplied only by an integer; a product is a tuple: `(a, b)`";
            return Err(self.mismatch(expr.span, message));
        }
        if term.shape == Shape::Color {
            let message = "a color cannot be multiplied; for several tokens of it, write `2'x`";
            let mut problem = Problem::new(codes::TYPE_MISMATCH, expr.span, message);
            if let ([(_, count)], []) | ([], [(_, count)]) = (before, after) {
                let [count, color] = [count, term].map(|it| &self.text[it.span.range()]);
                problem.fixes.push(replacement(expr.span, format!("{count}'{color}")));
            }
            return Err(self.report(problem));
        }
        let mut tokens = self.colored(term, sort);
        for factors in [after, before].into_iter().filter(|factors| !factors.is_empty()) {
            let count = self.fold(factors, expr.span)?;
            tokens = self.scale(count, tokens?, expr.span);
        }
        tokens
    }
}

fn tuple(parts: Vec<Multiset>) -> Multiset {
    if !parts.iter().all(|part| matches!(part, Multiset::One(_))) {
        return Multiset::Product(parts);
    }
    let colors = parts.into_iter().filter_map(|part| match part {
        Multiset::One(color) => Some(color),
        _ => None,
    });
    Multiset::One(Color::Tuple(colors.collect()))
}

/// The fewest and the most tokens under any binding. `u64::MAX` stands for anything larger.
fn token_bounds(net: &Net, tokens: &Multiset) -> (u64, u64) {
    let fold = |terms: &[Multiset], start, step: fn(u64, u64) -> u64| {
        let bounds = terms.iter().map(|term| token_bounds(net, term));
        bounds.fold(start, |total: (u64, u64), next| (step(total.0, next.0), step(total.1, next.1)))
    };
    match tokens {
        Multiset::One(_) => (1, 1),
        Multiset::All(sort) => {
            let sizes = net.components(*sort).into_iter().filter_map(|it| net.scalar_size(it));
            let size = sizes.fold(1, u64::saturating_mul);
            (size, size)
        }
        Multiset::Scale(Number::Literal(count), inner) => {
            let count = count.unsigned_abs();
            fold(std::slice::from_ref(inner), (count, count), u64::saturating_mul)
        }
        Multiset::Subset(_) | Multiset::Scale(..) => (0, u64::MAX),
        Multiset::Sum(terms) => fold(terms, (0, 0), u64::saturating_add),
        Multiset::Product(terms) => fold(terms, (1, 1), u64::saturating_mul),
        Multiset::Difference(terms) => {
            let (fewest, most) = token_bounds(net, &terms[0]);
            (fewest.saturating_sub(fold(&terms[1..], (0, 0), u64::saturating_add).1), most)
        }
        _ => todo!(),
    }
}
