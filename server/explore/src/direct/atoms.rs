//! Formulas over colored markings, with their quantifiers written out.

use net::Quantifier::{All, Any};
use net::{Condition, Evaluator, Formula, Net, Statement, Undefined, Valuation, VariableId};

use crate::formulas::Instances;
use crate::reason::joined;
use crate::{Game, Marking};

const STEPS: u64 = 1_000_000;

/// A guard, with the values of the variables that quantifiers around it bind.
#[derive(Clone)]
pub(super) struct Atom<'a> {
    guard: &'a Condition,
    values: Valuation,
}

/// `None` if that takes too many steps.
pub(super) fn expand<'a>(net: &Net, formula: &'a Formula) -> Option<Formula<Atom<'a>>> {
    expand_within(&Evaluator::new(net, STEPS / 100), formula, &[]).ok()
}

/// The same, with one part for each of the instances.
pub(super) fn expand_each<'a>(net: &Net, instances: &'a Instances) -> Option<Formula<Atom<'a>>> {
    let evaluator = Evaluator::new(net, STEPS / 100);
    let parts = instances.valuations.iter().map(|values| {
        evaluator.assign(values);
        let bound: Vec<VariableId> = values.iter().map(|&(variable, _)| variable).collect();
        expand_within(&evaluator, &instances.body, &bound).ok()
    });
    Some(instances.joined(parts.collect::<Option<_>>()?))
}

fn expand_within<'a>(
    evaluator: &Evaluator<'_>,
    formula: &'a Formula,
    bound: &[VariableId],
) -> Result<Formula<Atom<'a>>, Undefined> {
    let of = |part| expand_within(evaluator, part, bound);
    Ok(match formula {
        Formula::Atom(Statement::Guard(guard)) => {
            Formula::Atom(Atom { guard, values: evaluator.valuation(bound) })
        }
        Formula::Atom(Statement::Quantified(how, binder, body)) => {
            let (bound, mut parts) = ([bound, &binder.variables].concat(), Vec::new());
            evaluator.for_each(binder, &mut || {
                expand_within(evaluator, body, &bound).map(|part| parts.push(part))
            })?;
            Formula::joined(*how, parts)
        }
        Formula::Constant(value) => Formula::Constant(*value),
        Formula::Deadlock => Formula::Deadlock,
        Formula::Enabled(transitions) => Formula::Enabled(transitions.clone()),
        Formula::Not(part) => of(part)?.negated(),
        Formula::And(parts) => Formula::And(parts.iter().map(of).collect::<Result<_, _>>()?),
        Formula::Or(parts) => Formula::Or(parts.iter().map(of).collect::<Result<_, _>>()?),
        Formula::Runs(runs, part) => Formula::Runs(*runs, Box::new(of(part)?)),
        Formula::Temporal(temporal) => {
            let mut parts = temporal.parts();
            let mapped =
                temporal.try_map(|_| parts.next().map_or(Err(Undefined::Exhausted), of))?;
            Formula::Temporal(Box::new(mapped))
        }
    })
}

/// The value of a local formula; `None` where a budget ran out.
pub(super) fn value(
    game: &Game<'_>,
    formula: &Formula<Atom<'_>>,
    marking: &Marking,
) -> Option<bool> {
    let net = game.net();
    let is_enabled = |id| game.is_enabled(marking, id);
    let of = |part| value(game, part, marking);
    let not = |value: Option<bool>| value.map(|value| !value);
    match formula {
        Formula::Constant(value) => Some(*value),
        Formula::Atom(Atom { guard, values }) => {
            if !marking.lists_all_for(guard) {
                return None;
            }
            let mut evaluator = Evaluator::new(net, STEPS);
            evaluator.marking = marking.bags();
            evaluator.assign(values);
            match evaluator.holds(guard) {
                Err(Undefined::Exhausted | Undefined::Overflow) => None,
                holds => Some(holds == Ok(true)),
            }
        }
        Formula::Deadlock => not(joined(Any, net.firing_ids().map(is_enabled))),
        Formula::Enabled(transitions) => joined(Any, transitions.iter().copied().map(is_enabled)),
        Formula::Not(part) => not(of(part)),
        Formula::And(parts) => joined(All, parts.iter().map(of)),
        Formula::Or(parts) => joined(Any, parts.iter().map(of)),
        Formula::Runs(..) | Formula::Temporal(_) => None,
    }
}

/// The work of [`value`], roughly.
pub(super) fn work(net: &Net, formula: &Formula<Atom<'_>>, marking: &Marking) -> usize {
    let mut work = match formula {
        Formula::Atom(_) => 200 + 50 * marking.bags().iter().map(|bag| bag.len()).sum::<usize>(),
        Formula::Deadlock => 1_000 * net.transitions.len(),
        Formula::Enabled(transitions) => 1_000 * transitions.len(),
        _ => 0,
    };
    formula.parts(&mut |part| work += self::work(net, part, marking));
    work
}
