//! Rewrites formulas into ones that mean the same in every net.

use crate::{Condition, Formula, Guard, Quantifier, Statement, Temporal, Term};

/// How many parts of a conjunction or disjunction are assumed while its others are simplified.
const MOST_ASSUMED: usize = 64;

impl<A> Formula<A> {
    /// The value that it has in every marking of every net, whatever its atoms say.
    pub fn constant_value(&self) -> Option<bool> {
        // Folding takes no two unknowns for the same, so any one can stand for them all.
        let mut shape = self.map_atoms(&mut |_| Formula::Deadlock);
        shape.rewrite(&mut Formula::fold);
        if let Formula::Constant(value) = shape { Some(value) } else { None }
    }
}

impl Formula {
    /// Makes the connectives of a guard those of the formula, so that its atoms are settled one by one.
    pub fn open_up(&mut self) {
        let Formula::Atom(Statement::Guard(condition)) = self else { return };
        if Term::from(&*condition).may_be_undefined() {
            return;
        }
        let atom = |part: &Condition| {
            let mut atom = Formula::Atom(Statement::Guard(part.clone()));
            atom.open_up();
            atom
        };
        *self = match &condition.guard {
            Guard::Constant(value) => Formula::Constant(*value),
            Guard::Not(part) => atom(part).negated(),
            Guard::And(parts) => Formula::joined(Quantifier::All, parts.iter().map(atom)),
            Guard::Or(parts) => Formula::joined(Quantifier::Any, parts.iter().map(atom)),
            _ => return,
        };
    }

    /// Works out its outermost operator from that operator's parts alone.
    pub fn fold(&mut self) {
        *self = match std::mem::replace(self, Formula::Deadlock) {
            Formula::Not(part) => part.negated(),
            Formula::And(parts) => Formula::joined(Quantifier::All, parts),
            Formula::Or(parts) => Formula::joined(Quantifier::Any, parts),
            Formula::Atom(Statement::Quantified(how, binder, body))
                if *body == Formula::Constant(how == Quantifier::All)
                    && !binder.filter.iter().any(|it| Term::from(it).may_be_undefined())
                    || matches!(*body, Formula::Constant(_)) && binder.filter.is_none() =>
            {
                *body
            }
            Formula::Runs(how, runs) => fold_runs(how, *runs),
            Formula::Temporal(temporal) => fold_temporal(*temporal),
            other => other,
        };
    }

    /// In `a and (a or b)`, the second `a` is true wherever it matters.
    pub fn use_siblings(&mut self) {
        use_siblings(self, &mut Vec::new());
    }
}

fn use_siblings(formula: &mut Formula, assumed: &mut Vec<(Formula, bool)>) {
    let is_and = matches!(formula, Formula::And(_));
    match formula {
        Formula::And(parts) | Formula::Or(parts) if parts.len() <= MOST_ASSUMED => {
            let outer = assumed.len();
            for index in 0..parts.len() {
                let siblings = parts[..index].iter().chain(&parts[index + 1..]);
                assumed.extend(siblings.filter_map(|sibling| literal(sibling, is_and)));
                use_siblings(&mut parts[index], assumed);
                assumed.truncate(outer);
            }
        }
        Formula::Not(part) => use_siblings(part, assumed),
        _ => match assumed.iter().find(|(atom, _)| atom == formula) {
            Some(&(_, value)) => *formula = Formula::Constant(value),
            None => formula.parts_mut().into_iter().for_each(Formula::use_siblings),
        },
    }
}

fn literal(formula: &Formula, value: bool) -> Option<(Formula, bool)> {
    match formula {
        Formula::Not(part) => literal(part, !value),
        Formula::Atom(Statement::Guard(_)) | Formula::Enabled(_) | Formula::Deadlock => {
            Some((formula.clone(), value))
        }
        _ => None,
    }
}

/// Whether its value depends on the marking alone, and not on the run that follows.
fn ignores_run(formula: &Formula) -> bool {
    match formula {
        Formula::Temporal(_) => false,
        Formula::Runs(..) => true,
        Formula::Atom(Statement::Quantified(_, _, body)) => ignores_run(body),
        _ => {
            let mut all = true;
            formula.parts(&mut |part| all &= ignores_run(part));
            all
        }
    }
}

fn fold_runs(how: Quantifier, runs: Formula) -> Formula {
    if ignores_run(&runs) {
        return runs;
    }
    let at_the_end = Formula::Constant(how == Quantifier::All);
    if matches!(&runs, Formula::Temporal(it) if **it == Temporal::Next(at_the_end.clone())) {
        return at_the_end;
    }
    // What can be reached in the end can be reached, and what always stays so always is.
    if let Formula::Temporal(outer) = &runs
        && let Temporal::Finally(Formula::Runs(_, inner))
        | Temporal::Globally(Formula::Runs(_, inner)) = &**outer
        && let Formula::Temporal(inner) = &**inner
    {
        match (how, &**outer, &**inner) {
            (
                Quantifier::Any,
                Temporal::Finally(_),
                Temporal::Finally(reach) | Temporal::Until { reach, .. },
            ) if ignores_run(reach) => return reach.clone().reachable(),
            (Quantifier::All, Temporal::Globally(_), Temporal::Globally(safe))
                if ignores_run(safe) =>
            {
                return safe.clone().always();
            }
            _ => {}
        }
    }
    Formula::Runs(how, Box::new(runs))
}

/// Next stays, since it is not constant where a run can end.
fn fold_temporal(temporal: Temporal<Formula>) -> Formula {
    match temporal {
        Temporal::Finally(part @ Formula::Constant(_))
        | Temporal::Globally(part @ Formula::Constant(_))
        | Temporal::Until { reach: part @ Formula::Constant(_), .. }
        | Temporal::Until { before: Formula::Constant(false), reach: part } => part,
        Temporal::Until { before: Formula::Constant(true), reach } => {
            Formula::Temporal(Box::new(Temporal::Finally(reach)))
        }
        other => Formula::Temporal(Box::new(other)),
    }
}
