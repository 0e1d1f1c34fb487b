//! Finds a color set where no place gives one, as in a comparison.

use net::{Problem, Site, Sort, SortId, SortKind, limits};

use super::expr::{Expr, Form, Shape};
use super::{Checked, Checker, Failed, replacement};
use crate::{Expected, codes};

/// A color set with holes: `(x, 1)` tells only its first factor.
enum Partial {
    Unknown,
    Sort(SortId),
    Tuple(Vec<Partial>),
}

impl Partial {
    /// Where the two disagree the first wins, and checking the second reports it.
    fn merge(self, other: Partial) -> Partial {
        match (self, other) {
            (Partial::Tuple(left), Partial::Tuple(right)) if left.len() == right.len() => {
                Partial::Tuple(left.into_iter().zip(right).map(|(a, b)| a.merge(b)).collect())
            }
            (Partial::Unknown, other) | (Partial::Tuple(_), other @ Partial::Sort(_)) => other,
            (first, _) => first,
        }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn same_sort(&self, left: SortId, right: SortId) -> bool {
        left == right
            || match (&self.net[left].kind, &self.net[right].kind) {
                (SortKind::Product(left), SortKind::Product(right)) => {
                    left.len() == right.len()
                        && left.iter().zip(right).all(|(&a, &b)| self.same_sort(a, b))
                }
                _ => false,
            }
    }

    pub(super) fn fits_components(&self, factors: &[SortId]) -> bool {
        factors.len() <= limits::COMPONENTS
            && factors.iter().map(|&it| self.net.components(it).len()).sum::<usize>()
                <= limits::COMPONENTS
    }

    /// A product with these factors: a declared one, or else a new one without a name of its own.
    pub(super) fn product(&mut self, factors: Vec<SortId>) -> SortId {
        if let Some(&known) = self.products.get(&factors) {
            return known;
        }
        let name = crate::print::factors(&self.net, &factors);
        let kind = SortKind::Product(factors.clone());
        let sort = self.net.add_sort(Sort { name, kind, site: Site::default() });
        self.products.insert(factors, sort);
        sort
    }

    fn partial(&self, expr: &Expr<'a>) -> Partial {
        let merged = |operands: &mut dyn Iterator<Item = &Expr<'a>>| {
            operands.fold(Partial::Unknown, |known, next| known.merge(self.partial(next)))
        };
        match &expr.form {
            Form::Color(sort, _) | Form::All(sort) | Form::Conversion(sort, _) => {
                Partial::Sort(*sort)
            }
            Form::Variable(variable) => Partial::Sort(self.net[*variable].sort),
            Form::Subset(subset) => Partial::Sort(self.net[*subset].of),
            Form::Tuple(parts) => Partial::Tuple(parts.iter().map(|it| self.partial(it)).collect()),
            Form::Counted(pair) => self.partial(&pair[1]),
            Form::Range(bounds) => merged(&mut bounds.iter()),
            Form::Sum(chain) | Form::Product(chain) => merged(&mut chain.iter().map(|it| &it.1)),
            Form::Comparison(..)
            | Form::In(_)
            | Form::Contains(_)
            | Form::Not(_)
            | Form::And(_)
            | Form::Or(_) => Partial::Sort(SortId::BOOL),
            _ => Partial::Unknown,
        }
    }

    fn complete(&mut self, partial: Partial) -> Option<SortId> {
        match partial {
            Partial::Unknown => None,
            Partial::Sort(sort) => Some(sort),
            Partial::Tuple(parts) => {
                let factors = parts.into_iter().map(|part| self.complete(part));
                let factors = factors.collect::<Option<Vec<_>>>()?;
                self.fits_components(&factors).then(|| self.product(factors))
            }
        }
    }

    pub(super) fn sort_of(&mut self, expr: &Expr<'a>) -> Option<SortId> {
        self.complete(self.partial(expr))
    }

    /// The color set that the expressions must share.
    pub(super) fn common_sort(&mut self, exprs: &[&Expr<'a>]) -> Checked<SortId> {
        let partial = exprs.iter().fold(Partial::Unknown, |it, next| it.merge(self.partial(next)));
        if let Some(sort) = self.complete(partial) {
            return Ok(sort);
        }
        if exprs.iter().filter(|expr| self.report_undeclared(expr)).count() > 0 || self.is_silent()
        {
            return Err(Failed);
        }
        let Some(name) = exprs.iter().find_map(|expr| match &expr.form {
            Form::Overloaded(name) => Some(name),
            _ => None,
        }) else {
            let example = if exprs[0].shape == Shape::Multiset { "1'Set(3)" } else { "Set(3)" };
            let message = format!(
                "cannot tell the color set of `{}`; name it, as in `{example}` or `Set.color`",
                self.excerpt(exprs[0].span)
            );
            return Err(self.mismatch(exprs[0].span, message));
        };
        let owners = self.net.sort_ids().filter(|&it| self.scope.member(it, &name.text).is_some());
        let qualified = owners.map(|sort| {
            format!("{}.{}", crate::quote(&self.net[sort].name), crate::quote_member(&name.text))
        });
        let fixes = qualified.map(|text| replacement(name.span, text)).collect();
        let message =
            format!("`{}` has several meanings; name its color set", self.excerpt(name.span));
        Err(self
            .report(Problem { fixes, ..Problem::new(codes::AMBIGUOUS_NAME, name.span, message) }))
    }

    /// Reports the undeclared names in an expression that is checked no further. Tells whether it
    /// has any, or a part that failed, which would make any other report a guess.
    pub(super) fn report_undeclared(&mut self, expr: &Expr<'a>) -> bool {
        match &expr.form {
            Form::Failed => true,
            Form::Undeclared(name) => {
                self.unknown_value(name, Expected::Anything);
                true
            }
            _ => {
                let mut found = false;
                expr.for_each_operand(&mut |operand| found |= self.report_undeclared(operand));
                found
            }
        }
    }
}
