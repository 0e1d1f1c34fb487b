//! Formulas over colored markings, with their quantifiers written out.

use net::{
    Color, Condition, Evaluator, Formula, Multiset, Net, Ordinals, Statement, Term, Undefined,
    VariableId,
};

use crate::{Game, Marking};

const STEPS: u64 = 1_000_000;

/// A guard, with the values of the variables that quantifiers around it bind.
#[derive(Clone)]
pub(super) struct Atom<'a> {
    guard: &'a Condition,
    values: Vec<(VariableId, Ordinals)>,
}

/// `None` if that takes too many steps.
pub(super) fn expand<'a>(net: &Net, formula: &'a Formula) -> Option<Formula<Atom<'a>>> {
    expand_within(&Evaluator::new(net, STEPS / 100), formula, &[]).ok()
}

fn expand_within<'a>(
    evaluator: &Evaluator<'_>,
    formula: &'a Formula,
    bound: &[VariableId],
) -> Result<Formula<Atom<'a>>, Undefined> {
    let of = |part| expand_within(evaluator, part, bound);
    Ok(match formula {
        Formula::Atom(Statement::Guard(guard)) => {
            let value = |&id: &VariableId| Ok((id, evaluator.color(&Color::Variable(id))?));
            Formula::Atom(Atom {
                guard,
                values: bound.iter().map(value).collect::<Result<_, _>>()?,
            })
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
    let is_enabled = |id| match game.bindings(marking, id, &[], 1) {
        bindings if bindings.found.is_empty() && bindings.has_more => None,
        bindings => Some(!bindings.found.is_empty()),
    };
    let of = |part| value(game, part, marking);
    let not = |value: Option<bool>| value.map(|value| !value);
    match formula {
        Formula::Constant(value) => Some(*value),
        Formula::Atom(Atom { guard, values }) => {
            let is_unlisted = |term| matches!(term, Term::Multiset(&Multiset::Marking(at)) if marking.bag(at).is_none());
            if Term::from(*guard).any(&is_unlisted) {
                return None;
            }
            let mut evaluator = Evaluator::new(net, STEPS);
            evaluator.marking = marking.bags();
            values.iter().for_each(|(variable, color)| evaluator.set(*variable, color));
            match evaluator.holds(guard) {
                Err(Undefined::Exhausted | Undefined::Overflow) => None,
                holds => Some(holds == Ok(true)),
            }
        }
        Formula::Deadlock => not(any(net.transition_ids().map(is_enabled))),
        Formula::Enabled(transitions) => any(transitions.iter().copied().map(is_enabled)),
        Formula::Not(part) => not(of(part)),
        Formula::And(parts) => not(any(parts.iter().map(of).map(not))),
        Formula::Or(parts) => any(parts.iter().map(of)),
        Formula::Runs(..) | Formula::Temporal(_) => None,
    }
}

fn any(values: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(false);
    for value in values {
        match value {
            Some(true) => return value,
            Some(false) => {}
            None => result = None,
        }
    }
    result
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
