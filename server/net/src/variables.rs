//! Finds the variables that a term mentions.

use crate::{Color, Guard, Multiset, Number, VariableId};

type Visitor<'a> = &'a mut dyn FnMut(VariableId);

impl Color {
    pub fn visit_variables(&self, visit: Visitor<'_>) {
        match self {
            Color::Constant { .. } => {}
            Color::Variable(variable) => visit(*variable),
            Color::Shift { color, .. } | Color::Part { color, .. } => color.visit_variables(visit),
            Color::Tuple(colors) => colors.iter().for_each(|color| color.visit_variables(visit)),
            Color::Truth(condition) => condition.guard.visit_variables(visit),
        }
    }
}

impl Multiset {
    pub fn visit_variables(&self, visit: Visitor<'_>) {
        match self {
            Multiset::One(color) => color.visit_variables(visit),
            Multiset::All(_) | Multiset::Subset(_) => {}
            Multiset::Scale(factor, tokens) => {
                factor.visit_variables(visit);
                tokens.visit_variables(visit);
            }
            Multiset::Sum(terms) | Multiset::Difference(terms) | Multiset::Product(terms) => {
                terms.iter().for_each(|term| term.visit_variables(visit));
            }
        }
    }
}

impl Number {
    pub fn visit_variables(&self, visit: Visitor<'_>) {
        match self {
            Number::Literal(_) => {}
            Number::Cardinality { of, .. } => of.visit_variables(visit),
            Number::Occurrences { of, color, .. } => {
                of.visit_variables(visit);
                color.visit_variables(visit);
            }
            Number::Arithmetic(_, left, right) => {
                left.visit_variables(visit);
                right.visit_variables(visit);
            }
        }
    }
}

impl Guard {
    pub fn visit_variables(&self, visit: Visitor<'_>) {
        match self {
            Guard::Constant(_) => {}
            Guard::Not(part) => part.guard.visit_variables(visit),
            Guard::And(parts) | Guard::Or(parts) => {
                parts.iter().for_each(|part| part.guard.visit_variables(visit));
            }
            Guard::Colors(_, left, right) => {
                [left, right].into_iter().for_each(|color| color.visit_variables(visit));
            }
            Guard::Numbers(_, left, right) => {
                [left, right].into_iter().for_each(|number| number.visit_variables(visit));
            }
            Guard::Member(color, _) => color.visit_variables(visit),
            Guard::SameTokens { left, right, .. }
            | Guard::Contains { whole: left, part: right, .. } => {
                [left, right].into_iter().for_each(|tokens| tokens.visit_variables(visit));
            }
        }
    }
}
