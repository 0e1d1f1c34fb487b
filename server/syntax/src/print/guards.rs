//! Guards, and the choices and binders that other terms share with them.

use net::{
    Binder, Choice, Color, Comparison, Condition, Evaluator, Guard, Multiset, Net, Number,
    Quantifier, SortId, Term,
};

use super::Printer;

/// How tightly the place of a term binds it, which decides on parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Loose,
    InOr,
    InAnd,
    /// After `always` and its like.
    InNot,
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
            Guard::And(parts) => self.connective(parts, Binding::InAnd, binding, Self::condition),
            Guard::Or(parts) => self.connective(parts, Binding::InOr, binding, Self::condition),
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
                printer.inferred(anchored, |printer| {
                    printer.color(left, Binding::Operand);
                    printer.write(sign(*comparison));
                    printer.color(right, Binding::Operand);
                });
            }),
            Guard::Numbers(comparison, left, right) => self.parenthesized(is_operand, |printer| {
                printer.number(left, Binding::Operand);
                printer.write(sign(*comparison));
                printer.number(right, Binding::Operand);
            }),
            Guard::Member(color, subset) => self.parenthesized(is_operand, |printer| {
                printer.inferred(true, |printer| printer.color(color, Binding::Operand));
                printer.write(" in ");
                printer.write(&crate::quote(printer.names.subset(printer.net, *subset)));
            }),
            Guard::If(choice) if choice.otherwise.guard == Guard::Constant(true) => {
                self.parenthesized(binding != Binding::Loose, |printer| {
                    printer.condition(&choice.condition, Binding::InOr);
                    printer.line.breakable_space();
                    printer.write("implies ");
                    printer.condition(&choice.then, Binding::Loose);
                });
            }
            Guard::If(choice) => self.choice(choice, true, binding, Self::condition),
            Guard::Quantified(quantifier, binder, body) => {
                self.quantified(*quantifier, binder, |printer| {
                    printer.condition(body, Binding::Loose)
                });
            }
        }
    }

    fn condition(&mut self, condition: &Condition, binding: Binding) {
        self.guard(&condition.guard, binding);
    }

    /// A guard that is no part of another.
    pub(super) fn whole_guard(&mut self, guard: &Guard, binding: Binding) {
        let is_deferred = has_undefined_constant(self.net, Term::Guard(guard));
        self.parenthesized(is_deferred, |printer| {
            printer.write(if is_deferred { "true implies " } else { "" });
            printer.guard(guard, binding);
        });
    }

    /// An `and` inside an `or` gets parentheses too, for the reader.
    pub(super) fn connective<T>(
        &mut self,
        parts: &[T],
        own: Binding,
        binding: Binding,
        write: fn(&mut Self, &T, Binding),
    ) {
        let (word, neutral) = if own == Binding::InAnd { ("and", "true") } else { ("or", "false") };
        match parts {
            [] => self.write(neutral),
            [only] => write(self, only, binding),
            _ => self.parenthesized(binding != Binding::Loose && binding != own, |printer| {
                printer.joined(parts, word, |printer, part| write(printer, part, own));
            }),
        }
    }

    pub(super) fn choice<T>(
        &mut self,
        choice: &Choice<T>,
        has_else: bool,
        binding: Binding,
        write: impl Fn(&mut Self, &T, Binding),
    ) {
        self.parenthesized(binding != Binding::Loose, |printer| {
            printer.write("if ");
            printer.condition(&choice.condition, Binding::Loose);
            printer.line.breakable_space();
            printer.write("then ");
            write(printer, &choice.then, Binding::InOr);
            if has_else {
                printer.line.breakable_space();
                printer.write("else ");
                write(printer, &choice.otherwise, Binding::Loose);
            }
        });
    }

    pub(super) fn quantified(
        &mut self,
        quantifier: Quantifier,
        binder: &Binder,
        body: impl FnOnce(&mut Self),
    ) {
        self.write(if quantifier == Quantifier::All { "all" } else { "any" });
        self.parenthesized(true, |printer| {
            body(printer);
            printer.binder(binder);
        });
    }

    pub(super) fn binder(&mut self, binder: &Binder) {
        self.line.breakable_space();
        self.write("for ");
        self.joined(&binder.variables, ",", |printer, &variable| {
            printer.write(&printer.names.variable(printer.net, variable));
            printer.write(": ");
            printer.sort(printer.net[variable].sort);
        });
        if binder.variables.is_empty() {
            self.write(&format!("{}: dot", self.names.spare));
        }
        if let Some(filter) = &binder.filter {
            self.line.breakable_space();
            self.write("if ");
            self.condition(filter, Binding::Loose);
        }
    }

    fn multisets(&mut self, sides: [&Multiset; 2], sign: &str, sort: SortId) {
        self.inferred(sides.iter().any(|side| self.are_anchored(side)), |printer| {
            printer.joined(sides, sign, |printer, side| printer.multiset(side, Some(sort)));
        });
    }
}

/// Whether a part is undefined under every binding. Outside a branch, the reader calls it an error.
pub(super) fn has_undefined_constant(net: &Net, term: Term<'_>) -> bool {
    const STEPS: u64 = 1000;
    let is_closed = |term: Term<'_>| {
        !term.any(&|it| matches!(it, Term::Color(Color::Variable(_)))) && !term.reads_marking()
    };
    let evaluator = || Evaluator::new(net, STEPS);
    let is_undefined = match term {
        Term::Color(Color::List { sort, items }) => items.len() > net.capacity(*sort),
        Term::Color(color @ (Color::Integer { .. } | Color::Within { .. })) => {
            is_closed(term) && evaluator().color(color).is_err()
        }
        Term::Number(Number::Arithmetic(operator, _, divisor)) if operator.divides() => {
            is_closed(Term::Number(divisor)) && evaluator().number(divisor) == Ok(0)
        }
        Term::Number(number @ Number::Natural(_)) => {
            is_closed(term) && evaluator().number(number).is_err()
        }
        _ => false,
    };
    let is_choice = matches!(
        term,
        Term::Color(Color::If(_))
            | Term::Number(Number::If(_))
            | Term::Multiset(Multiset::If(_))
            | Term::Guard(Guard::If(_))
    );
    let (mut found, mut is_eager) = (is_undefined, term.binder().is_none());
    term.parts(&mut |part| {
        found = found || is_eager && has_undefined_constant(net, part);
        is_eager &= !is_choice;
    });
    found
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
