//! Finds which terms and hard cases a net exercises, to prove that the generator makes them all.

use std::collections::BTreeSet;

use net::{
    Arc, ArcKind, Color, Guard, Multiset, Net, Number, SortId, SortKind, Term, Transition,
    VariableId,
};

use crate::ground::Ground;
use crate::walk::{fired_bindings, walk};

#[rustfmt::skip]
pub const FEATURES: &[&str] = &[
    "dot", "bool", "range", "enumeration", "partition", "product", "nested product",
    "constant", "variable", "shift", "tuple", "truth value", "part of a color",
    "one", "all", "subset", "scale", "sum", "empty sum", "difference", "product of multisets",
    "literal", "cardinality", "occurrences", "Add", "Subtract", "Multiply", "Divide", "Remainder",
    "constant guard", "not", "and", "or", "numbers compared", "member", "same tokens", "contains",
    "Equal", "NotEqual", "Less", "LessOrEqual", "Greater", "GreaterOrEqual",
    "In", "Out", "Read", "inhibitor", "two arcs that add up",
    "variable on two input arcs", "variable twice in a tuple", "2'x on an input arc",
    "all on an input arc", "subtraction on an input arc", "shift on an input arc", "x == y",
    "variables compared", "shifts on both sides", "product variable", "no input arc",
    "variable only on output arcs", "range that does not start at 1", "count of zero",
    "place with only an inhibitor arc", "look-up table", "symmetric sum", "counter",
    "Unless", "undefined arc", "undefined guard", "tuples in order",
    "SortKind::Int", "SortKind::Record", "SortKind::List", "SortKind::Subset",
    "Color::Integer", "Color::If", "Color::Within", "Color::Record", "Color::Field", "Color::List",
    "Color::Concat", "Color::Head", "Color::Tail", "Multiset::If", "Multiset::For", "Number::Among",
    "Number::Absolute", "Number::Natural", "Number::Value", "Number::Length", "Number::If",
    "Modulo", "Minimum", "Maximum", "Guard::If", "Guard::Quantified",
];

struct Survey<'a> {
    net: &'a Net,
    found: BTreeSet<String>,
    on_input: bool,
}

/// Counts only transitions that fire.
pub fn features(net: &Net) -> BTreeSet<String> {
    let ground = Ground::new(net);
    let fired = fired_bindings(&ground, &walk(&ground));
    let fired: BTreeSet<usize> = fired.into_iter().map(|b| ground.bindings[b].transition).collect();
    let mut survey = Survey { net, found: BTreeSet::new(), on_input: false };
    for transition in fired.into_iter().map(|index| &net.transitions[index]) {
        survey.transition(transition);
        let guards = transition.guard.iter().map(Term::from);
        let terms = guards.chain(transition.arcs.iter().map(|arc| Term::Multiset(&arc.tokens)));
        terms.for_each(|term| term.walk(&mut |part| survey.form(part)));
        for evaluator in ground.assignments(&transition.variables()) {
            survey.note_if(
                transition.guard.iter().any(|it| evaluator.holds(&it.guard).is_none()),
                "undefined guard",
            );
            let is_undefined =
                |arc: &Arc| evaluator.tokens_of(&arc.tokens, net[arc.place].sort).is_none();
            survey.note_if(transition.arcs.iter().any(is_undefined), "undefined arc");
        }
    }
    survey.found
}

fn variables<'a>(arcs: impl IntoIterator<Item = &'a Arc>) -> BTreeSet<VariableId> {
    let mut found = BTreeSet::new();
    arcs.into_iter().for_each(|arc| arc.tokens.visit_variables(&mut |v| _ = found.insert(v)));
    found
}

impl Survey<'_> {
    fn note(&mut self, feature: &str) {
        self.note_if(true, feature);
    }

    fn note_if(&mut self, holds: bool, feature: &str) {
        if holds {
            self.found.insert(feature.to_owned());
        }
    }

    /// Notes the name of a variant, such as `Color::If`.
    fn variant(&mut self, kind: &str, value: &dyn std::fmt::Debug) {
        let name: String =
            format!("{value:?}").chars().take_while(char::is_ascii_alphabetic).collect();
        self.note(&format!("{kind}::{name}"));
    }

    fn form(&mut self, term: Term) {
        match term {
            Term::Number(Number::Arithmetic(operator, ..)) => self.note(&format!("{operator:?}")),
            Term::Guard(
                Guard::Colors(net::Comparison::Less | net::Comparison::Greater, Color::Tuple(_), _)
                | Guard::Colors(net::Comparison::Less | net::Comparison::Greater, _, Color::Tuple(_)),
            ) => self.note("tuples in order"),
            Term::Color(color) => self.variant("Color", color),
            Term::Multiset(tokens) => self.variant("Multiset", tokens),
            Term::Number(number) => self.variant("Number", number),
            Term::Guard(guard) => self.variant("Guard", guard),
        }
    }

    fn transition(&mut self, transition: &Transition) {
        let all_arcs: Vec<&Arc> = self.net.transitions.iter().flat_map(|t| &t.arcs).collect();
        let inputs: Vec<&Arc> = transition.arcs.iter().filter(|arc| arc.kind.consumes()).collect();
        self.note_if(inputs.is_empty(), "no input arc");
        let bound = variables(inputs.iter().copied());
        let mentions: usize = inputs.iter().map(|&arc| variables([arc]).len()).sum();
        self.note_if(mentions > bound.len(), "variable on two input arcs");
        let is_free = variables(&transition.arcs) != bound && transition.guard.is_none();
        self.note_if(is_free, "variable only on output arcs");
        for inhibitor in &transition.inhibitors {
            self.note("inhibitor");
            let is_alone = all_arcs.iter().all(|arc| arc.place != inhibitor.place);
            self.note_if(is_alone, "place with only an inhibitor arc");
        }
        for (index, arc) in transition.arcs.iter().enumerate() {
            self.note(&format!("{:?}", arc.kind));
            self.sort(self.net[arc.place].sort);
            self.on_input = arc.kind.consumes();
            self.tokens(&arc.tokens);
            let is_table = all_arcs.iter().all(|a| a.place != arc.place || a.kind == ArcKind::Read);
            let is_row = matches!(arc.tokens, Multiset::One(Color::Tuple(_)));
            self.note_if(is_table && is_row, "look-up table");
            for earlier in transition.arcs[..index].iter().filter(|a| a.place == arc.place) {
                self.note_if(earlier.kind == arc.kind, "two arcs that add up");
                if let (Multiset::One(before), Multiset::One(Color::Shift { color, .. })) =
                    (&earlier.tokens, &arc.tokens)
                {
                    let moves = (earlier.kind, arc.kind) == (ArcKind::In, ArcKind::Out);
                    self.note_if(moves && *before == **color, "counter");
                }
            }
        }
        self.on_input = false;
        transition.guard.iter().for_each(|condition| self.guard(&condition.guard));
    }

    fn sort(&mut self, sort: SortId) {
        self.variant("SortKind", &self.net[sort].kind);
        match &self.net[sort].kind {
            SortKind::Dot => self.note("dot"),
            SortKind::Bool => self.note("bool"),
            SortKind::Range { first: 1, .. } => self.note("range"),
            SortKind::Range { .. } => self.note("range that does not start at 1"),
            SortKind::Enum(_) => self.note("enumeration"),
            SortKind::Partition { .. } => self.note("partition"),
            SortKind::Product(factors) => {
                self.note("product");
                self.note_if(self.net.components(sort).len() > factors.len(), "nested product");
            }
            _ => {}
        }
    }

    fn color(&mut self, color: &Color) {
        match color {
            Color::Constant { .. } => self.note("constant"),
            Color::Variable(variable) => {
                self.note("variable");
                let is_product = self.net.components(self.net[*variable].sort).len() > 1;
                self.note_if(is_product, "product variable");
            }
            Color::Shift { color, .. } => {
                self.note("shift");
                self.note_if(self.on_input, "shift on an input arc");
                self.color(color);
            }
            Color::Tuple(colors) => {
                self.note("tuple");
                let is_repeated = matches!(&colors[..], [x @ Color::Variable(_), y, ..] if x == y);
                self.note_if(is_repeated && self.on_input, "variable twice in a tuple");
                colors.iter().for_each(|color| self.color(color));
            }
            Color::Truth(condition) => {
                self.note("truth value");
                self.guard(&condition.guard);
            }
            Color::Part { color, .. } => {
                self.note("part of a color");
                self.color(color);
            }
            _ => {}
        }
    }

    fn tokens(&mut self, tokens: &Multiset) {
        let is_variable = |term: &Multiset| matches!(term, Multiset::One(Color::Variable(_)));
        let inner: &[Multiset] = match tokens {
            Multiset::One(color) => {
                self.note("one");
                return self.color(color);
            }
            Multiset::All(_) => {
                self.note("all");
                return self.note_if(self.on_input, "all on an input arc");
            }
            Multiset::Subset(_) => return self.note("subset"),
            Multiset::Scale(factor, tokens) => {
                self.note("scale");
                self.note_if(*factor == Number::Literal(0), "count of zero");
                let is_double = *factor == Number::Literal(2) && is_variable(tokens);
                self.note_if(is_double && self.on_input, "2'x on an input arc");
                self.number(factor);
                return self.tokens(tokens);
            }
            Multiset::Sum(terms) => {
                self.note(if terms.is_empty() { "empty sum" } else { "sum" });
                let is_symmetric =
                    matches!(&terms[..], [x, y, ..] if is_variable(x) && is_variable(y) && x != y);
                self.note_if(is_symmetric && self.on_input, "symmetric sum");
                terms
            }
            Multiset::Difference(terms) => {
                self.note("difference");
                self.note_if(self.on_input, "subtraction on an input arc");
                terms
            }
            Multiset::Product(terms) => {
                self.note("product of multisets");
                terms
            }
            _ => &[],
        };
        inner.iter().for_each(|term| self.tokens(term));
    }

    fn number(&mut self, number: &Number) {
        match number {
            Number::Literal(_) => self.note("literal"),
            Number::Cardinality { .. } => self.note("cardinality"),
            Number::Occurrences { .. } => self.note("occurrences"),
            Number::Arithmetic(operator, left, right) => {
                self.note(&format!("{operator:?}"));
                [left, right].into_iter().for_each(|number| self.number(number));
            }
            _ => {}
        }
    }

    fn guard(&mut self, guard: &Guard) {
        match guard {
            Guard::Constant(_) => self.note("constant guard"),
            Guard::Not(part) => {
                self.note("not");
                self.guard(&part.guard);
            }
            Guard::And(parts) | Guard::Or(parts) => {
                self.note(if matches!(guard, Guard::And(_)) { "and" } else { "or" });
                parts.iter().for_each(|part| self.guard(&part.guard));
            }
            Guard::Colors(comparison, left, right) => {
                self.note(&format!("{comparison:?}"));
                match (left, right) {
                    (Color::Variable(x), Color::Variable(y)) if x != y => {
                        let is_equal = *comparison == net::Comparison::Equal;
                        self.note(if is_equal { "x == y" } else { "variables compared" });
                    }
                    (Color::Shift { .. }, Color::Shift { .. }) => self.note("shifts on both sides"),
                    _ => {}
                }
                [left, right].into_iter().for_each(|color| self.color(color));
            }
            Guard::Numbers(_, left, right) => {
                self.note("numbers compared");
                [left, right].into_iter().for_each(|number| self.number(number));
            }
            Guard::Member(..) => self.note("member"),
            Guard::SameTokens { .. } => self.note("same tokens"),
            Guard::Contains { .. } => self.note("contains"),
            _ => {}
        }
    }
}
