//! Integer terms, and counts of tokens.

use net::{Arithmetic, Color, Guard, Multiset, Net, Number, Role, SortId, SortKind, Term};

use super::Printer;
use super::guards::Binding;
use super::helpers::Helper;

impl Printer<'_> {
    pub(super) fn number(&mut self, number: &Number, binding: Binding) {
        match number {
            Number::Literal(value) => self.write(&value.to_string()),
            Number::Arithmetic(operator, left, right) => {
                self.arithmetic(*operator, [left, right], binding)
            }
            Number::Absolute(inner) => self.of_numbers("abs", [&**inner]),
            Number::If(choice) => self.choice(choice, true, binding, Self::number),
            Number::Length { list, .. } => self.of_color("len", list),
            Number::Value { sort, color } => self.value(*sort, color, binding),
            Number::Natural(_) => {
                self.write("count(");
                self.count(number, Binding::Tight);
                self.write("'dot.all)");
            }
            Number::Cardinality { sort, of } => self.counted(*sort, of, false, |_| {}),
            Number::Occurrences { sort, of, color } => {
                self.counted(*sort, of, self.is_anchored(color), |printer| {
                    printer.write(", ");
                    printer.color(color, Binding::Loose);
                });
            }
            Number::Among { sort, of, among } => {
                self.counted(*sort, of, self.are_anchored(among), |printer| {
                    printer.write(", ");
                    printer.multiset(among, Some(*sort));
                });
            }
        }
    }

    fn of_numbers<const N: usize>(&mut self, function: &str, arguments: [&Number; N]) {
        self.write(function);
        self.tuple(arguments, |printer, it| printer.number(it, Binding::Loose));
    }

    fn arithmetic(&mut self, operator: Arithmetic, [left, right]: [&Number; 2], binding: Binding) {
        let (sign, own, tighter) = match operator {
            Arithmetic::Add => (" + ", Binding::Operand, Binding::Factor),
            Arithmetic::Subtract => (" - ", Binding::Operand, Binding::Factor),
            Arithmetic::Multiply => (" * ", Binding::Factor, Binding::Tight),
            Arithmetic::Divide => (" / ", Binding::Factor, Binding::Tight),
            Arithmetic::Remainder => (" % ", Binding::Factor, Binding::Tight),
            Arithmetic::Modulo => return self.of_numbers("mod", [left, right]),
            Arithmetic::Minimum => return self.of_numbers("min", [left, right]),
            Arithmetic::Maximum => return self.of_numbers("max", [left, right]),
        };
        self.parenthesized(binding > own, |printer| {
            printer.number(left, own);
            printer.write(sign);
            printer.number(right, tighter);
        });
    }

    fn counted(
        &mut self,
        sort: SortId,
        of: &Multiset,
        is_anchored: bool,
        rest: impl FnOnce(&mut Self),
    ) {
        self.write("count");
        self.parenthesized(true, |printer| {
            printer.inferred(is_anchored || printer.are_anchored(of), |printer| {
                printer.multiset(of, Some(sort));
                rest(printer);
            });
        });
    }

    fn value(&mut self, sort: SortId, color: &Color, binding: Binding) {
        match (self.offset(sort), &self.net[self.net.base(sort)].kind) {
            (_, SortKind::Int { .. }) => {
                self.inferred(true, |printer| printer.color(color, binding))
            }
            (Some(0), _) => self.of_color("int", color),
            (Some(offset), _) => self.parenthesized(binding > Binding::Operand, |printer| {
                printer.of_color("int", color);
                printer.write(&format!(" - {offset}"));
            }),
            (None, _) => {
                self.helper(Helper::Index(self.net.base(sort)));
                self.argument(|printer| printer.color(color, Binding::Loose));
            }
        }
    }

    /// A factor of tokens. Below zero, one in the forms of a symmetric net gives no tokens and any
    /// other is undefined, so the text must be of the right kind.
    pub(super) fn count(&mut self, count: &Number, binding: Binding) {
        match (constant_value(count), count) {
            (Some(count), _) => self.write(&count.max(0).to_string()),
            (_, Number::Natural(inner)) if Term::Number(inner).any(&shows_as_new) => {
                self.number(inner, binding)
            }
            (_, Number::Natural(inner)) => self.of_numbers("int", [&**inner]),
            _ if is_natural(self.net, count) || is_symmetric(self.net, count) => {
                self.number(count, binding)
            }
            _ => self.of_numbers("max", [count, &Number::Literal(0)]),
        }
    }
}

pub(super) fn constant_value(number: &Number) -> Option<i64> {
    match number {
        Number::Literal(value) => Some(*value),
        Number::Arithmetic(operator, left, right) => {
            operator.apply(constant_value(left)?, constant_value(right)?)
        }
        _ => None,
    }
}

fn is_natural(net: &Net, number: &Number) -> bool {
    match number {
        Number::Literal(value) => *value >= 0,
        Number::Arithmetic(Arithmetic::Modulo, ..) => true,
        Number::Arithmetic(Arithmetic::Subtract, ..) => false,
        Number::Arithmetic(Arithmetic::Maximum, left, right) => {
            is_natural(net, left) || is_natural(net, right)
        }
        Number::Arithmetic(_, left, right) => is_natural(net, left) && is_natural(net, right),
        Number::Value { sort, .. } => net.first_value(*sort) >= 0,
        Number::If(choice) => is_natural(net, &choice.then) && is_natural(net, &choice.otherwise),
        _ => true,
    }
}

/// Its text is surely none of a symmetric net.
fn shows_as_new(term: Term<'_>) -> bool {
    match term {
        Term::Number(Number::Value { color, .. }) => {
            matches!(**color, Color::Variable(_) | Color::Field { .. })
        }
        Term::Number(number) => {
            matches!(number, Number::If(_) | Number::Length { .. } | Number::Absolute(_))
        }
        _ => false,
    }
}

/// Its text is surely that of a symmetric net.
pub(super) fn is_symmetric(net: &Net, number: &Number) -> bool {
    let is_plain = |sort| {
        net.is_full(sort)
            && !net.components(sort).iter().any(|&it| matches!(net[it].kind, SortKind::Int { .. }))
    };
    !Term::Number(number).any(&|term| match term {
        Term::Color(Color::Variable(it)) => {
            net[*it].role != Role::Declared || !is_plain(net[*it].sort)
        }
        Term::Color(Color::Constant { sort, .. }) => !is_plain(*sort),
        Term::Color(color) => !matches!(
            color,
            Color::Shift { .. } | Color::Tuple(_) | Color::Truth(_) | Color::Part { .. }
        ),
        Term::Multiset(tokens) => {
            matches!(tokens, Multiset::If(_) | Multiset::For(..) | Multiset::Marking(_))
        }
        Term::Number(Number::Arithmetic(operator, ..)) => {
            matches!(operator, Arithmetic::Modulo | Arithmetic::Minimum | Arithmetic::Maximum)
        }
        Term::Number(number) => !matches!(
            number,
            Number::Literal(_) | Number::Cardinality { .. } | Number::Occurrences { .. }
        ),
        Term::Guard(guard) => matches!(guard, Guard::If(_) | Guard::Quantified(..)),
    })
}
