//! Formulas about the net's behavior, and the markings that they read.

use net::{
    Arithmetic, Formula, Item, Multiset, Number, Quantifier, Span, Statement, Temporal, Term,
};

use crate::expression::{Expr, Kind, Modality};
use crate::reader::{Named, Reader, Result};

impl Reader<'_> {
    pub fn formula(&mut self, expression: &Expr) -> Result<Formula> {
        let temporal = |temporal| Formula::Temporal(Box::new(temporal));
        let mut each = |how, parts: &[Expr]| {
            let parts = parts.iter().map(|part| self.formula(part));
            Ok(Formula::joined(how, parts.collect::<Result<Vec<_>>>()?))
        };
        Ok(match &expression.kind {
            Kind::And(parts) => each(Quantifier::All, parts)?,
            Kind::Or(parts) => each(Quantifier::Any, parts)?,
            Kind::Not(part) => self.formula(part)?.negated(),
            Kind::Implies(premise, conclusion) => {
                let parts = [self.formula(premise)?.negated(), self.formula(conclusion)?];
                Formula::joined(Quantifier::Any, parts)
            }
            Kind::Modal(modality, part) => match (modality, self.formula(part)?) {
                (Modality::Runs(runs), part) => Formula::Runs(*runs, Box::new(part)),
                (Modality::Next, part) => temporal(Temporal::Next(part)),
                (Modality::Finally, part) => temporal(Temporal::Finally(part)),
                (Modality::Globally, part) => temporal(Temporal::Globally(part)),
            },
            Kind::Until(before, reach) => temporal(Temporal::Until {
                before: self.formula(before)?,
                reach: self.formula(reach)?,
            }),
            Kind::Call(function, operands) if function == "en" => Formula::Enabled(
                operands.iter().map(|it| self.transition(it)).collect::<Result<_>>()?,
            ),
            Kind::Name(name) => match self.keyword(name) {
                Some(formula) => formula,
                None if name == "True" || name == "False" => Formula::Constant(name == "True"),
                None => {
                    let message = format!("{} is not read", xml::quoted(name));
                    return Err(self.unsupported(expression.span, message));
                }
            },
            _ => self.atom(expression)?,
        })
    }

    fn keyword(&self, name: &str) -> Option<Formula> {
        let of_every_transition = |claim: fn(Formula) -> Formula| {
            let claims = self.net.transition_ids().map(|id| claim(Formula::Enabled(vec![id])));
            Formula::joined(Quantifier::All, claims)
        };
        Some(match name {
            "deadlock" => Formula::Deadlock,
            "ndeadlock" => Formula::Deadlock.negated(),
            "has_deadlock" => Formula::Deadlock.reachable(),
            "quasi_liveness" => of_every_transition(Formula::reachable),
            "liveness" => of_every_transition(|it| it.reachable().always()),
            _ => return None,
        })
    }

    fn atom(&mut self, expression: &Expr) -> Result<Formula> {
        let condition = self.condition(expression)?;
        let divides =
            |term| matches!(term, Term::Number(Number::Arithmetic(Arithmetic::Divide, ..)));
        if Term::from(&condition).any(&divides) {
            let message = "it divides a count of tokens, which GreatSPN's checker does not round";
            return Err(self.unsupported(expression.span, message));
        }
        Ok(Formula::Atom(Statement::Guard(condition)))
    }

    fn transition(&mut self, operand: &Expr) -> Result<net::TransitionId> {
        let (Kind::Name(name), span) = (&operand.kind, operand.span) else {
            return Err(self.mismatch(operand.span, "a transition", "another kind of term"));
        };
        match self.look_up(name, span, "transition")? {
            Named::Transition(id) => {
                self.refer(span, Item::Transition(id));
                Ok(id)
            }
            named => Err(self.wrong_name(span, "a transition", name, named)),
        }
    }

    /// `#P`, of all colors together.
    pub fn marking(&mut self, name: &str, span: Span) -> Result<Number> {
        match self.look_up(name, span, "place")? {
            Named::Place(id) => {
                self.refer(Span { start: span.start + 1, ..span }, Item::Place(id));
                let of = Box::new(Multiset::Marking(id));
                Ok(Number::Cardinality { sort: self.net[id].sort, of })
            }
            named => Err(self.wrong_name(span, "a place", name, named)),
        }
    }
}
