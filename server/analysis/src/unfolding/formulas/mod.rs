//! Turns a property into one over the P/T places, with each quantifier spelled out.

mod counts;
mod terms;

use std::cell::RefCell;

use net::flat::Test;
use net::{Evaluator, Formula, Property, Question, Statement, Undefined, Valuation};
use rustc_hash::FxHashMap;

use super::Unfolding;
use crate::Error;
use crate::budget::{ESSENTIAL_STEPS, FORMULA_PARTS};
use crate::diagram::{Stop, Store};
use crate::error::Cause;
use crate::model::told_apart;

type Flat = Formula<Test>;

struct Flattener<'a> {
    unfolding: &'a Unfolding,
    store: &'a Store,
    /// It holds the values of the bound variables.
    evaluator: Evaluator<'a>,
    /// By the address of the term and by place.
    selections: RefCell<FxHashMap<(usize, net::PlaceId), counts::Selector>>,
}

impl From<Undefined> for Cause {
    fn from(reason: Undefined) -> Cause {
        match reason {
            Undefined::Exhausted => Cause::Formula,
            Undefined::Overflow => Stop::IntegerOverflow.into(),
            other => Cause::Undefined(other),
        }
    }
}

impl Unfolding {
    /// A property that names colors must be among the net's own, so that those were kept apart.
    pub fn flatten(&self, property: &Property) -> Result<Question<Test>, Error> {
        match &property.question {
            Question::Bound(places) => Ok(Question::Bound(places.clone())),
            Question::Holds(formula) => {
                let mut flat = self.flatten_each(property, formula, &[Valuation::new()])?;
                Ok(Question::Holds(flat.swap_remove(0)))
            }
        }
    }

    /// A formula that is made of the parts of `property`, under each value of its free variables.
    pub fn flatten_each(
        &self,
        property: &Property,
        formula: &Formula,
        valuations: &[Valuation],
    ) -> Result<Vec<Flat>, Error> {
        let flat = self.with_store(|store| {
            self.check_apart(store, property)?;
            let evaluator = Evaluator::new(&self.net, FORMULA_PARTS);
            let flattener =
                Flattener { unfolding: self, store, evaluator, selections: RefCell::default() };
            let instance = |values: &Valuation| {
                flattener.evaluator.assign(values);
                flattener.formula(formula)
            };
            valuations.iter().map(instance).collect::<Result<_, _>>()
        });
        flat.map_err(|cause| cause.at(&self.net, &property.name, property.site.name))
    }

    fn check_apart(&self, store: &Store, property: &Property) -> Result<(), Cause> {
        for (place, apart) in told_apart(store, &self.coding, &self.layout, property) {
            let plan = &self.places[place.index()];
            let among_reachable = |relation| {
                let pairs = store.and(store.and(relation, apart), plan.colors);
                store.and(pairs, store.change_lane(plan.colors, &plan.fields, 0, 1))
            };
            let merged =
                plan.relation.map(|it| store.attempt(ESSENTIAL_STEPS, || among_reachable(it)));
            if merged.transpose()?.is_some_and(|merged| !merged.is_empty()) {
                return Err(Cause::Unsupported(
                    "names colors that this unfolding does not keep apart",
                ));
            }
        }
        Ok(())
    }
}

impl Flattener<'_> {
    fn formula(&self, formula: &Formula) -> Result<Flat, Cause> {
        self.evaluator.spend(1)?;
        let each = |parts: &[Formula]| -> Result<Vec<Flat>, Cause> {
            parts.iter().map(|part| self.formula(part)).collect()
        };
        Ok(match formula {
            Formula::Constant(value) => Formula::Constant(*value),
            Formula::Deadlock => Formula::Deadlock,
            Formula::Enabled(transitions) => Formula::Enabled(transitions.clone()),
            Formula::Not(part) => self.formula(part)?.negated(),
            Formula::And(parts) => Formula::joined(net::Quantifier::All, each(parts)?),
            Formula::Or(parts) => Formula::joined(net::Quantifier::Any, each(parts)?),
            Formula::Runs(quantifier, part) => {
                Formula::Runs(*quantifier, Box::new(self.formula(part)?))
            }
            Formula::Temporal(temporal) => {
                Formula::Temporal(Box::new(temporal.try_map(|part| self.formula(part))?))
            }
            Formula::Atom(Statement::Guard(condition)) => self.statement(condition)?,
            Formula::Atom(Statement::Quantified(quantifier, binder, body)) => {
                let mut parts = Vec::new();
                self.each_value(binder, &mut || {
                    match binder.filter.as_ref().map(|filter| self.statement(filter)).transpose()? {
                        Some(Formula::Constant(false)) => {}
                        _ => parts.push(self.formula(body)?),
                    }
                    Ok(())
                })?;
                Formula::joined(*quantifier, parts)
            }
        })
    }

    /// Runs `body` for each value of a binder's variables, whatever its filter says.
    fn each_value(
        &self,
        binder: &net::Binder,
        body: &mut dyn FnMut() -> Result<(), Cause>,
    ) -> Result<(), Cause> {
        let mut failure = None;
        let outcome = self.evaluator.each_binding(&binder.variables, &mut || {
            failure = body().err();
            if failure.is_some() { Err(Undefined::Exhausted) } else { Ok(()) }
        });
        failure.map_or(outcome.map_err(Cause::from), Err)
    }
}
