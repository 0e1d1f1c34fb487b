//! What a formula says of the colors in a marking. Each guard is evaluated once for the tokens in
//! the places that it reads.

use std::cell::RefCell;
use std::sync::Arc;

use firing::{Engine, Tokens};
use net::{
    Bag, Condition, Evaluator, Formula, Net, PlaceId, Term, Undefined, Valuation, VariableId,
};
use rustc_hash::FxHashMap;

use super::tokens::Holdings;
use crate::system::Atom;

/// For one guard in one marking, and for writing out the quantifiers around temporal operators.
const STEPS: u64 = 1_000_000;
const WRITING_STEPS: u64 = 20_000;
/// What one thread remembers, in words.
const MEMORY: usize = 500_000;

#[derive(Clone)]
pub(crate) struct Statement {
    instance: Arc<Instance>,
    /// The value that is wanted of its guard. One that is undefined is false.
    value: bool,
}

struct Instance {
    guard: Condition,
    /// Of the variables that quantifiers around it bind.
    values: Valuation,
    /// Those that it reads, each with whether it needs more than their totals.
    places: Vec<(PlaceId, bool)>,
}

impl Atom for Statement {
    fn negated(&self) -> Statement {
        Statement { value: !self.value, ..self.clone() }
    }

    fn size(&self) -> usize {
        20 + 30 * self.instance.places.len()
    }
}

/// The formula under each valuation. `None` if that takes too many steps.
pub(super) fn written_out(
    net: &Net,
    formula: &Formula,
    valuations: &[Valuation],
) -> Option<Vec<Formula<Statement>>> {
    let evaluator = Evaluator::new(net, WRITING_STEPS);
    let instance = |values: &Valuation| {
        evaluator.assign(values);
        write_out(
            &evaluator,
            formula,
            &Vec::from_iter(values.iter().map(|&(variable, _)| variable)),
        )
    };
    valuations.iter().map(instance).collect()
}

fn write_out(
    evaluator: &Evaluator<'_>,
    formula: &Formula,
    bound: &[VariableId],
) -> Option<Formula<Statement>> {
    let mut is_whole = true;
    let written = formula.map_atoms(&mut |statement| match statement {
        net::Statement::Guard(guard) => {
            let (places, values) = (Term::from(guard).places(), evaluator.valuation(bound));
            let instance = Arc::new(Instance { guard: guard.clone(), values, places });
            Formula::Atom(Statement { instance, value: true })
        }
        net::Statement::Quantified(how, binder, body) => {
            let (bound, mut parts) = ([bound, &binder.variables].concat(), Vec::new());
            let outcome = evaluator.each_binding(&binder.variables, &mut || {
                match binder.filter.as_ref().map(|filter| evaluator.holds(filter)) {
                    Some(Err(reason)) if reason.is_unsettled() => return Err(reason),
                    Some(Ok(false) | Err(_)) => {}
                    _ => {
                        parts.push(write_out(evaluator, body, &bound).ok_or(Undefined::Exhausted)?)
                    }
                }
                Ok(())
            });
            is_whole &= outcome.is_ok();
            Formula::joined(*how, parts)
        }
    });
    is_whole.then_some(written)
}

/// One thread's evaluator, and the values that it has found.
pub(super) struct Judge<'a>(RefCell<Memory<'a>>);

struct Known {
    value: Option<bool>,
    /// It is kept, so that no other gets its address.
    _instance: Arc<Instance>,
}

struct Memory<'a> {
    evaluator: Evaluator<'a>,
    /// By the address of an instance, and what it reads.
    known: FxHashMap<Box<[u64]>, Known>,
    words: usize,
    key: Vec<u64>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(net: &'a Net) -> Judge<'a> {
        let evaluator = Evaluator::new(net, 0);
        Judge(Memory { evaluator, known: FxHashMap::default(), words: 0, key: Vec::new() }.into())
    }

    pub(super) fn holds(
        &self,
        engine: &Engine<'_>,
        holdings: &Holdings,
        atom: &Statement,
    ) -> Option<bool> {
        let Memory { evaluator, known, words, key } = &mut *self.0.borrow_mut();
        key.clear();
        key.push(Arc::as_ptr(&atom.instance).addr() as u64);
        for &(place, needs_colors) in &atom.instance.places {
            let total = holdings.total(place);
            key.extend([(total >> 64) as u64, total as u64]);
            let tokens =
                if needs_colors { &holdings.places[place.index()].tokens[..] } else { &[] };
            tokens.iter().for_each(|token| key.extend([token.cell.into(), token.count]));
        }
        if let Some(&Known { value, .. }) = known.get(&key[..]) {
            return Some(value? == atom.value);
        }
        let value = evaluate(evaluator, engine, holdings, &atom.instance);
        if *words > MEMORY {
            (*known, *words) = Default::default();
        }
        *words += key.len() + 6;
        known.insert(key[..].into(), Known { value, _instance: atom.instance.clone() });
        Some(value? == atom.value)
    }
}

fn evaluate(
    evaluator: &mut Evaluator<'_>,
    engine: &Engine<'_>,
    holdings: &Holdings,
    Instance { guard, values, places }: &Instance,
) -> Option<bool> {
    let bags = evaluator.marking.to_mut();
    bags.resize(holdings.places.len(), Bag::new());
    for &(place, needs_colors) in places {
        let tokens = holdings.places[place.index()].tokens.iter();
        bags[place.index()] = match engine.initial().is_listed(place) {
            true => tokens.map(|token| (engine.color(token.cell).1.into(), token.count)).collect(),
            false if needs_colors => return None,
            // Any color will do for a total.
            false => Bag::from([(Default::default(), u64::try_from(holdings.total(place)).ok()?)]),
        };
    }
    evaluator.allow(STEPS);
    evaluator.assign(values);
    evaluator.statement(guard)
}
