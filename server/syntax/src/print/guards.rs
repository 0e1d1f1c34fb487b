//! Guards and integer terms.

use net::{Arithmetic, Comparison, Condition, Guard, Multiset, Number, SortId};

use super::Printer;

/// How tightly the place of a term binds it, which decides on parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Loose,
    InOr,
    InAnd,
    /// Of a comparison, a sum or `not`.
    Operand,
    Factor,
    Tight,
}

impl Printer<'_> {
    pub(super) fn guard(&mut self, guard: &Guard, binding: Binding) {
        let is_operand = binding >= Binding::Operand;
        match guard {
            Guard::Constant(value) => self.write(&value.to_string()),
            Guard::And(parts) => self.connective(parts, "and", Binding::InAnd, binding),
            Guard::Or(parts) => self.connective(parts, "or", Binding::InOr, binding),
            Guard::Contains { sort, whole, part } => {
                self.write("contains");
                self.parenthesized(true, |printer| printer.multisets([whole, part], ",", *sort));
            }
            Guard::Not(inner) => self.parenthesized(is_operand, |printer| match &inner.guard {
                Guard::SameTokens { sort, left, right } => {
                    printer.multisets([left, right], "!=", *sort)
                }
                inner => {
                    printer.write("not ");
                    printer.guard(inner, Binding::Operand);
                }
            }),
            Guard::SameTokens { sort, left, right } => {
                self.parenthesized(is_operand, |printer| {
                    printer.multisets([left, right], "==", *sort)
                });
            }
            Guard::Colors(comparison, left, right) => self.parenthesized(is_operand, |printer| {
                let anchored = printer.is_anchored(left) || printer.is_anchored(right);
                printer.unless_anchored(anchored, |printer| {
                    printer.color(left, Binding::Operand);
                    printer.write(sign(*comparison));
                    printer.color(right, Binding::Operand);
                });
            }),
            Guard::Numbers(comparison, left, right) => self.parenthesized(is_operand, |printer| {
                printer.number(left, Binding::Loose);
                printer.write(sign(*comparison));
                printer.number(right, Binding::Loose);
            }),
            Guard::Member(color, subset) => self.parenthesized(is_operand, |printer| {
                printer.unless_anchored(true, |printer| printer.color(color, Binding::Operand));
                printer.write(" in ");
                printer.write(&crate::quote(printer.names.subset(printer.net, *subset)));
            }),
            _ => todo!(),
        }
    }

    /// An `and` inside an `or` gets parentheses too, for the reader.
    fn connective(&mut self, parts: &[Condition], word: &str, own: Binding, binding: Binding) {
        match parts {
            [] => self.write(if own == Binding::InAnd { "true" } else { "false" }),
            [only] => self.guard(&only.guard, binding),
            _ => self.parenthesized(binding != Binding::Loose && binding != own, |printer| {
                printer.joined(parts, word, |printer, part| printer.guard(&part.guard, own));
            }),
        }
    }

    fn unless_anchored(&mut self, anchored: bool, write: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.explicit, !anchored);
        write(self);
        self.explicit = outer;
    }

    fn multisets(&mut self, sides: [&Multiset; 2], sign: &str, sort: SortId) {
        self.unless_anchored(sides.iter().any(|side| self.are_anchored(side)), |printer| {
            printer.joined(sides, sign, |printer, side| printer.multiset(side, Some(sort)));
        });
    }

    pub(super) fn number(&mut self, number: &Number, binding: Binding) {
        let (sort, of, color) = match number {
            Number::Literal(value) => return self.write(&value.to_string()),
            Number::Arithmetic(operator, left, right) => {
                let (sign, own, tighter) = match operator {
                    Arithmetic::Add => (" + ", Binding::Operand, Binding::Factor),
                    Arithmetic::Subtract => (" - ", Binding::Operand, Binding::Factor),
                    Arithmetic::Multiply => (" * ", Binding::Factor, Binding::Tight),
                    Arithmetic::Divide => (" / ", Binding::Factor, Binding::Tight),
                    Arithmetic::Remainder => (" % ", Binding::Factor, Binding::Tight),
                    _ => todo!(),
                };
                return self.parenthesized(binding > own, |printer| {
                    printer.number(left, own);
                    printer.write(sign);
                    printer.number(right, tighter);
                });
            }
            Number::Cardinality { sort, of } => (*sort, of, None),
            Number::Occurrences { sort, of, color } => (*sort, of, Some(color)),
            _ => todo!(),
        };
        let anchored = self.are_anchored(of) || color.is_some_and(|it| self.is_anchored(it));
        self.write("count");
        self.parenthesized(true, |printer| {
            printer.unless_anchored(anchored, |printer| {
                printer.multiset(of, Some(sort));
                if let Some(color) = color {
                    printer.write(", ");
                    printer.color(color, Binding::Loose);
                }
            });
        });
    }
}

pub(super) fn constant_value(number: &Number) -> Option<i64> {
    match number {
        Number::Literal(value) => Some(*value),
        Number::Arithmetic(operator, left, right) => {
            operator.apply(constant_value(left)?, constant_value(right)?)
        }
        Number::Cardinality { .. } | Number::Occurrences { .. } => None,
        _ => todo!(),
    }
}

fn sign(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => " == ",
        Comparison::NotEqual => " != ",
        Comparison::Less => " < ",
        Comparison::LessOrEqual => " <= ",
        Comparison::Greater => " > ",
        Comparison::GreaterOrEqual => " >= ",
    }
}
