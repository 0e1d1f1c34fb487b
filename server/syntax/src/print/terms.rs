//! Colors and multisets.

use net::{Color, Multiset, Number, SortId, SortKind};

use super::Printer;
use super::guards::{Binding, constant_value};
use super::naming::is_unnamed;
use crate::quote_member;

impl Printer<'_> {
    pub(super) fn constant(&mut self, sort: SortId, ordinal: u64) {
        let (net, names, index) = (self.net, self.names, ordinal as usize);
        let mut qualified = |member| {
            self.sort(sort);
            self.write(".");
            self.write(&quote_member(member));
        };
        let bare = match (names.first_number(net, sort), &net[sort].kind) {
            (Some(first), _) => first.wrapping_add_unsigned(ordinal).to_string(),
            (_, SortKind::Partition { parts, .. }) => {
                return qualified(names.subset(net, parts[index]));
            }
            (_, SortKind::Enum(colors)) => match names.shared_color(sort, index) {
                Some(name) => return qualified(name),
                None => return self.write(&names.color(sort, index, &colors[index].0)),
            },
            _ => net.color_name(sort, &[ordinal]),
        };
        if self.explicit {
            self.sort(sort);
        }
        self.parenthesized(self.explicit, |printer| printer.write(&bare));
    }

    /// `Binding::Tight` is for a color after a count.
    pub(super) fn color(&mut self, color: &Color, binding: Binding) {
        match color {
            Color::Constant { sort, ordinal } => self.constant(*sort, *ordinal),
            Color::Variable(variable) => self.write(&self.names.variable(self.net, *variable)),
            Color::Shift { .. } => self.shift(color, binding),
            Color::Tuple(parts) => {
                self.tuple(parts, |printer, it| printer.color(it, Binding::Loose))
            }
            Color::Truth(condition) => self.guard(&condition.guard, binding),
            Color::Part { partition, color } => {
                self.sort(*partition);
                self.parenthesized(true, |printer| printer.color(color, Binding::Loose));
            }
            _ => todo!(),
        }
    }

    fn shift(&mut self, mut color: &Color, binding: Binding) {
        let mut total = 0;
        while let Color::Shift { color: inner, by } = color {
            total += i128::from(*by);
            color = inner;
        }
        let sort = match color {
            Color::Constant { sort, .. } | Color::Part { partition: sort, .. } => *sort,
            Color::Variable(variable) => self.net[*variable].sort,
            _ => SortId::BOOL,
        };
        let size = i128::from(self.net.scalar_size(sort).unwrap_or(1));
        if total.abs() > i128::from(i64::MAX) || self.is_dot(sort) {
            total %= size;
        }
        match color {
            Color::Constant { ordinal, .. } => {
                self.constant(sort, (i128::from(*ordinal) + total).rem_euclid(size) as u64);
            }
            _ if total == 0 => self.color(color, binding),
            _ => self.parenthesized(binding == Binding::Tight, |printer| {
                printer.color(color, Binding::Operand);
                printer.write(&format!(" {} {}", if total < 0 { '-' } else { '+' }, total.abs()));
            }),
        }
    }

    /// All that follows the `:` of an arc or the `=` of a place.
    pub(super) fn inscription(&mut self, tokens: &Multiset, sort: Option<SortId>) {
        match (self.plain_count(tokens), simplified(tokens)) {
            (Some(count), _) => self.write(&count.to_string()),
            // A bare number would look like a count.
            (_, Multiset::One(color @ Color::Constant { .. })) if !self.is_anchored(color) => {
                self.multiset(tokens, sort);
            }
            _ => self.component(tokens, sort),
        }
    }

    pub(super) fn plain_count(&self, tokens: &Multiset) -> Option<i64> {
        match simplified(tokens) {
            Multiset::One(Color::Constant { sort, .. }) | Multiset::All(sort) => {
                self.is_dot(*sort).then_some(1)
            }
            Multiset::Scale(count, inner) => {
                self.plain_count(inner)?.checked_mul(constant_value(count)?.max(0))
            }
            _ => None,
        }
    }

    /// Where one color needs no count.
    fn component(&mut self, tokens: &Multiset, sort: Option<SortId>) {
        match simplified(tokens) {
            Multiset::One(color) => self.color(color, Binding::Loose),
            tokens => self.multiset(tokens, sort),
        }
    }

    pub(super) fn multiset(&mut self, tokens: &Multiset, sort: Option<SortId>) {
        match simplified(tokens) {
            Multiset::One(color) => {
                self.write("1'");
                self.color(color, Binding::Tight);
            }
            Multiset::All(sort) => self.all(*sort),
            Multiset::Subset(subset) => {
                self.write(&crate::quote(self.names.subset(self.net, *subset)));
                self.write(".all");
            }
            Multiset::Scale(count, inner) => self.scale(count, simplified(inner), sort),
            Multiset::Sum(terms) | Multiset::Difference(terms) if terms.is_empty() => match sort {
                Some(sort) if self.explicit || self.names.hides_empty => {
                    self.write("0'");
                    self.all(sort);
                }
                _ => self.write("empty"),
            },
            Multiset::Sum(terms) => self.chain(terms, "+", sort),
            Multiset::Difference(terms) => self.chain(terms, "-", sort),
            Multiset::Product(parts) => {
                let factors = match sort.map(|sort| &self.net[sort].kind) {
                    Some(SortKind::Product(factors)) => &factors[..],
                    _ => &[],
                };
                self.tuple(parts.iter().enumerate(), |printer, (index, part)| {
                    printer.component(part, factors.get(index).copied());
                });
            }
            _ => todo!(),
        }
    }

    pub(super) fn all(&mut self, sort: SortId) {
        match &self.net[sort].kind {
            SortKind::Product(factors) if is_unnamed(self.net, sort) => {
                self.tuple(factors, |printer, &factor| printer.all(factor));
            }
            _ => {
                self.sort(sort);
                self.write(".all");
            }
        }
    }

    fn chain(&mut self, terms: &[Multiset], sign: &str, sort: Option<SortId>) {
        self.joined(terms.iter().enumerate(), sign, |printer, (index, term)| {
            let regroups =
                is_chain(term) && index > 0 && (sign == "-" || starts_with_difference(term));
            printer.parenthesized(regroups, |printer| printer.multiset(term, sort));
        });
    }

    fn scale(&mut self, count: &Number, inner: &Multiset, sort: Option<SortId>) {
        match constant_value(count) {
            Some(count) => self.write(&count.max(0).to_string()),
            None => self.number(count, Binding::Tight),
        }
        let is_compound = match inner {
            Multiset::Sum(_) | Multiset::Difference(_) | Multiset::Scale(..) => true,
            Multiset::One(color) => {
                self.write("'");
                return self.color(color, Binding::Tight);
            }
            _ => false,
        };
        self.write(if is_compound { " * " } else { "'" });
        self.parenthesized(is_compound, |printer| printer.multiset(inner, sort));
    }

    /// Whether the text of a color tells its color set.
    pub(super) fn is_anchored(&self, color: &Color) -> bool {
        match color {
            Color::Constant { sort, .. } if self.is_dot(*sort) => !self.names.hides_dot,
            Color::Constant { sort, .. } => self.names.first_number(self.net, *sort).is_none(),
            Color::Shift { color, .. } => self.is_anchored(color),
            Color::Tuple(parts) => parts.iter().all(|part| self.is_anchored(part)),
            Color::Variable(_) | Color::Truth(_) | Color::Part { .. } => true,
            _ => todo!(),
        }
    }

    pub(super) fn are_anchored(&self, tokens: &Multiset) -> bool {
        match tokens {
            Multiset::One(color) => self.is_anchored(color),
            Multiset::All(_) | Multiset::Subset(_) => true,
            Multiset::Scale(_, inner) => self.are_anchored(inner),
            Multiset::Sum(terms) | Multiset::Difference(terms) => {
                terms.iter().any(|term| self.are_anchored(term))
            }
            Multiset::Product(parts) => parts.iter().all(|part| self.are_anchored(part)),
            _ => todo!(),
        }
    }
}

/// Without the sums of one term and the counts of 1 that PNML is full of.
pub(super) fn simplified(tokens: &Multiset) -> &Multiset {
    match tokens {
        Multiset::Scale(Number::Literal(1), inner) => simplified(inner),
        Multiset::Sum(terms) | Multiset::Difference(terms) if terms.len() == 1 => {
            simplified(&terms[0])
        }
        _ => tokens,
    }
}

fn is_chain(tokens: &Multiset) -> bool {
    matches!(simplified(tokens), Multiset::Sum(terms) | Multiset::Difference(terms) if !terms.is_empty())
}

/// Whether its text has a `-` outside all parentheses.
fn starts_with_difference(tokens: &Multiset) -> bool {
    match simplified(tokens) {
        Multiset::Sum(terms) => terms.first().is_some_and(starts_with_difference),
        tokens => is_chain(tokens),
    }
}
