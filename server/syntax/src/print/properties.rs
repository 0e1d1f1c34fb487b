//! Properties, as far as `.cpnet` can say them.

use net::{
    Formula, Multiset, Net, Number, Property, Quantifier, Question, SortKind, Statement, Temporal,
    Term,
};

use super::Printer;
use super::guards::Binding;
use crate::quote;

/// What keeps a property from being written as `.cpnet`, such as "`until`".
pub fn unprintable(net: &Net, property: &Property) -> Option<&'static str> {
    match &property.question {
        Question::Holds(formula) => obstacle(net, formula),
        Question::Bound(_) => Some("a question for a bound"),
    }
}

fn obstacle(net: &Net, formula: &Formula) -> Option<&'static str> {
    const LINEAR: &str = "a formula about single runs (LTL)";
    match formula {
        Formula::Runs(_, part) => match &**part {
            Formula::Temporal(temporal) => match &**temporal {
                Temporal::Finally(part) | Temporal::Globally(part) => obstacle(net, part),
                Temporal::Next(_) => Some("`next`"),
                Temporal::Until { .. } => Some("`until`"),
            },
            part => obstacle(net, part),
        },
        Formula::Temporal(_) => Some(LINEAR),
        Formula::Atom(Statement::Quantified(_, _, body)) => obstacle(net, body),
        Formula::Atom(Statement::Guard(condition)) => {
            is_misread(net, condition.into()).then_some("a place that has the name of a color here")
        }
        _ => {
            let mut found = None;
            formula.parts(&mut |part| found = found.or_else(|| obstacle(net, part)));
            found
        }
    }
}

/// Only in what `count` counts is a name sure to be the place, and not a color.
fn is_misread(net: &Net, term: Term<'_>) -> bool {
    let counted = match term {
        Term::Multiset(Multiset::Marking(place)) => {
            let is_it = |name: &str| name == net[*place].name;
            return net.sorts.iter().any(|sort| match &sort.kind {
                SortKind::Enum(colors) => colors.iter().any(|(name, _)| is_it(name)),
                _ => false,
            });
        }
        Term::Color(net::Color::Constant { sort, .. }) if net[*sort].kind == SortKind::Dot => {
            return net.places.iter().any(|place| place.name == "dot");
        }
        Term::Number(
            Number::Cardinality { of, .. }
            | Number::Occurrences { of, .. }
            | Number::Among { of, .. },
        ) => Some(&**of),
        _ => None,
    };
    let is_place = |tokens: &Multiset| matches!(tokens, Multiset::Marking(_));
    let is_safe = |tokens: &&Multiset| match tokens {
        Multiset::Sum(terms) => terms.iter().all(is_place),
        tokens => is_place(tokens),
    };
    let (mut skips, mut found) = (counted.filter(is_safe).is_some(), false);
    term.parts(&mut |part| found |= !std::mem::take(&mut skips) && is_misread(net, part));
    found
}

impl Printer<'_> {
    pub(super) fn property(&mut self, property: &Property, out: &mut String) {
        let name = quote(&property.name);
        let (Question::Holds(formula), None) =
            (&property.question, unprintable(self.net, property))
        else {
            let obstacle = unprintable(self.net, property).unwrap_or_default();
            *out +=
                &format!("// The property {name} is left out: `.cpnet` cannot say {obstacle}.\n");
            return;
        };
        let text = self.text(|printer| printer.state(formula, Binding::Loose));
        let description = property.description.as_deref().filter(|it| *it != text);
        for line in description.into_iter().flat_map(|it| it.split(['\r', '\n'])) {
            *out += &format!("/// {}\n", line.trim());
        }
        self.write(&format!("property {name}: "));
        self.state(formula, Binding::Loose);
        self.end_statement(out);
    }

    /// A whole formula, or the operand of `always` and its like.
    fn state(&mut self, formula: &Formula, binding: Binding) {
        match formula {
            Formula::Atom(Statement::Guard(condition)) => {
                self.whole_guard(&condition.guard, binding)
            }
            _ => self.formula(formula, binding),
        }
    }

    fn formula(&mut self, formula: &Formula, binding: Binding) {
        match formula {
            Formula::Constant(value) => self.write(&value.to_string()),
            Formula::Deadlock => self.write("deadlock"),
            Formula::Enabled(transitions) if transitions.is_empty() => self.write("false"),
            Formula::Enabled(transitions) => {
                self.write("enabled");
                self.tuple(transitions, |printer, &it| {
                    printer.write(&quote(&printer.net[it].name))
                });
            }
            // Read as part of a larger guard, it would leave all of that undefined.
            Formula::Atom(Statement::Guard(condition))
                if Term::from(condition).may_be_undefined() =>
            {
                self.parenthesized(true, |printer| {
                    printer.whole_guard(&condition.guard, Binding::InOr);
                    printer.write(" and reachable true");
                });
            }
            Formula::Atom(Statement::Guard(condition)) => self.guard(&condition.guard, binding),
            Formula::Atom(Statement::Quantified(quantifier, binder, body)) => {
                self.quantified(*quantifier, binder, |printer| {
                    printer.formula(body, Binding::Loose)
                });
            }
            Formula::Not(part) => {
                self.write("not ");
                self.formula(part, Binding::Operand);
            }
            Formula::And(parts) => self.connective(parts, Binding::InAnd, binding, Self::formula),
            Formula::Or(parts) => self.connective(parts, Binding::InOr, binding, Self::formula),
            Formula::Runs(quantifier, part) => match &**part {
                Formula::Temporal(temporal) => self.temporal(*quantifier, temporal),
                part => self.formula(part, binding),
            },
            Formula::Temporal(_) => {}
        }
    }

    fn temporal(&mut self, quantifier: Quantifier, temporal: &Temporal<Formula>) {
        let (words, part) = match (quantifier, temporal) {
            (Quantifier::All, Temporal::Globally(part)) => ("always ", part),
            (Quantifier::Any, Temporal::Finally(part)) => ("reachable ", part),
            (Quantifier::All, Temporal::Finally(part)) => ("eventually ", part),
            (Quantifier::Any, Temporal::Globally(part)) => {
                self.write("not eventually not ");
                return self.formula(part, Binding::Operand);
            }
            _ => return,
        };
        self.write(words);
        self.state(part, Binding::InNot);
    }
}
