//! What the form of a formula tells.

use net::{Formula, Quantifier, Statement, Temporal};

pub(crate) fn is_ctl(formula: &Formula) -> bool {
    match formula {
        Formula::Runs(_, part) => match &**part {
            Formula::Temporal(temporal) => temporal.parts().all(is_ctl),
            part => is_ctl(part),
        },
        Formula::Temporal(_) => false,
        Formula::Atom(Statement::Quantified(_, _, body)) => is_ctl(body),
        _ => {
            let mut are_ctl = true;
            formula.parts(&mut |part| are_ctl &= is_ctl(part));
            are_ctl
        }
    }
}

/// Whether it speaks of one marking alone.
pub(crate) fn is_local<A>(formula: &Formula<A>) -> bool {
    let mut are_local = !matches!(formula, Formula::Runs(..) | Formula::Temporal(_));
    formula.parts(&mut |part| are_local = are_local && is_local(part));
    are_local
}

/// The value of a formula that has it in every marking of every net.
pub(crate) fn settled<A>(formula: &Formula<A>) -> Option<bool> {
    let joined = |parts: &[Formula<A>], decisive: bool| {
        let values: Vec<_> = parts.iter().map(settled).collect();
        match values.contains(&Some(decisive)) {
            true => Some(decisive),
            false => (!values.contains(&None)).then_some(!decisive),
        }
    };
    match formula {
        Formula::Constant(value) => Some(*value),
        Formula::Not(part) => settled(part).map(|value| !value),
        Formula::And(parts) => joined(parts, false),
        Formula::Or(parts) => joined(parts, true),
        Formula::Runs(runs, part) => match &**part {
            Formula::Temporal(temporal) => match &**temporal {
                Temporal::Next(part) => {
                    settled(part).filter(|&it| it == (*runs == Quantifier::All))
                }
                Temporal::Finally(part) | Temporal::Globally(part) => settled(part),
                Temporal::Until { reach, .. } => settled(reach),
            },
            part => settled(part),
        },
        Formula::Atom(_) | Formula::Deadlock | Formula::Enabled(_) | Formula::Temporal(_) => None,
    }
}

/// A kind of marking that decides a formula if it can be reached.
pub(crate) struct Target<A> {
    pub(crate) marking: Formula<A>,
    /// The value of the formula then.
    pub(crate) verdict: bool,
    /// If none can be reached, the formula has the other value.
    pub(crate) is_exact: bool,
}

pub(crate) fn target<A: Clone>(formula: &Formula<A>) -> Option<Target<A>> {
    match formula {
        Formula::Not(part) => target(part).map(|it| Target { verdict: !it.verdict, ..it }),
        Formula::Runs(quantifier, part) => {
            let Formula::Temporal(temporal) = &**part else { return target(part) };
            let (part, verdict) = match (quantifier, &**temporal) {
                (Quantifier::Any, Temporal::Finally(part)) => (part, true),
                (Quantifier::All, Temporal::Globally(part)) => (part, false),
                _ => return None,
            };
            Some(Target { marking: enough_for(part, verdict), verdict, is_exact: is_local(part) })
        }
        _ => None,
    }
}

/// A local formula under which this one has `value`. For example, `reachable f` is false in a
/// deadlock where `f` is.
fn enough_for<A: Clone>(formula: &Formula<A>, value: bool) -> Formula<A> {
    let each = |parts: &[Formula<A>], needs_all: bool| {
        let how = if needs_all { Quantifier::All } else { Quantifier::Any };
        Formula::joined(how, parts.iter().map(|part| enough_for(part, value)))
    };
    let at_the_end = |last| Formula::joined(Quantifier::All, [Formula::Deadlock, last]);
    match formula {
        Formula::Not(part) => enough_for(part, !value),
        Formula::And(parts) => each(parts, value),
        Formula::Or(parts) => each(parts, !value),
        Formula::Runs(quantifier, part) => match &**part {
            Formula::Temporal(temporal) => match (&**temporal, value) {
                (Temporal::Next(_), _) => {
                    at_the_end(Formula::Constant(value == (*quantifier == Quantifier::All)))
                }
                (Temporal::Finally(part) | Temporal::Until { reach: part, .. }, true)
                | (Temporal::Globally(part), false) => enough_for(part, value),
                (Temporal::Finally(part) | Temporal::Until { reach: part, .. }, false)
                | (Temporal::Globally(part), true) => at_the_end(enough_for(part, value)),
            },
            part => enough_for(part, value),
        },
        Formula::Temporal(_) => Formula::Constant(false),
        _ if value => formula.clone(),
        _ => formula.clone().negated(),
    }
}
