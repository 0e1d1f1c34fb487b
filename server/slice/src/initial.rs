//! What the initial marking alone says of a formula.

use std::cell::{OnceCell, RefCell};

use net::{
    Bag, Condition, Evaluator, Formula, Quantifier, Statement, Temporal, Term, TransitionId,
};
use rustc_hash::FxHashMap;

use crate::counting::Counting;
use crate::draft::Draft;
use crate::interest::Interest;
use crate::linear::ways;

/// For listing one place's tokens, and for one statement about colors.
const EVALUATION_STEPS: u64 = 20_000;

pub(crate) struct Initial<'a> {
    draft: &'a Draft<'a>,
    counting: &'a Counting<'a>,
    enabled: RefCell<FxHashMap<TransitionId, Option<bool>>>,
    /// The tokens of each place that a property reads, and whether they could be listed.
    marking: OnceCell<(Vec<Bag>, Vec<bool>)>,
}

impl<'a> Initial<'a> {
    pub(crate) fn new(draft: &'a Draft<'a>, counting: &'a Counting<'a>) -> Initial<'a> {
        Initial { draft, counting, enabled: RefCell::default(), marking: OnceCell::new() }
    }

    /// The value that a formula has on every run from the initial marking, if that shows already.
    pub(crate) fn value(&self, formula: &Formula) -> Option<bool> {
        match formula {
            Formula::Constant(value) => Some(*value),
            Formula::Atom(Statement::Guard(condition)) => self.condition(condition),
            Formula::Atom(Statement::Quantified(_, binder, _)) if binder.filter.is_some() => None,
            // No sort is empty, and a value that shows does not depend on the variables.
            Formula::Atom(Statement::Quantified(_, _, body)) => self.value(body),
            Formula::Deadlock => self.any_enabled(&self.draft.transitions()).map(|any| !any),
            Formula::Enabled(named) => self.any_enabled(named),
            Formula::Not(part) => self.value(part).map(|value| !value),
            Formula::And(parts) => Quantifier::All.of(parts.iter().map(|it| self.value(it))),
            Formula::Or(parts) => Quantifier::Any.of(parts.iter().map(|it| self.value(it))),
            Formula::Runs(_, part) => self.value(part),
            Formula::Temporal(temporal) => match &**temporal {
                Temporal::Next(_) => None,
                Temporal::Finally(part) => self.value(part).filter(|&holds| holds),
                Temporal::Globally(part) => self.value(part).filter(|&holds| !holds),
                Temporal::Until { before, reach } => {
                    self.value(reach).filter(|&holds| holds || self.value(before) == Some(false))
                }
            },
        }
    }

    fn any_enabled(&self, transitions: &[TransitionId]) -> Option<bool> {
        let Draft { net, probe, .. } = self.draft;
        let has_tokens = |id| {
            *self
                .enabled
                .borrow_mut()
                .entry(id)
                .or_insert_with(|| probe.as_ref()?.is_enabled_at_first(net, id))
        };
        let is_first =
            |id| Quantifier::Any.of(self.draft.rivals(id).map(has_tokens)).map(|any| !any);
        let values =
            transitions.iter().filter(|&&id| !self.draft.is_removed(id)).map(
                |&id| match has_tokens(id) {
                    Some(false) => Some(false),
                    own => Quantifier::All.of([own, is_first(id)].into_iter()),
                },
            );
        Quantifier::Any.of(values)
    }

    fn condition(&self, condition: &Condition) -> Option<bool> {
        if let Some(ways) = ways(&condition.guard, true, None) {
            let values = ways.iter().map(|way| {
                let values = way.iter().map(|it| Some(self.counting.initial_value(it)? >= 0));
                Quantifier::All.of(values)
            });
            return Quantifier::Any.of(values);
        }
        let (marking, is_listed) = self.marking.get_or_init(|| self.list_marking());
        let mut is_known = true;
        condition.guard.visit_variables(&mut |_| is_known = false);
        is_known &=
            Term::from(condition).places().iter().all(|(place, _)| is_listed[place.index()]);
        let mut evaluator = Evaluator::new(&self.draft.net, EVALUATION_STEPS);
        evaluator.marking = marking.into();
        is_known.then(|| evaluator.statement(condition))?
    }

    fn list_marking(&self) -> (Vec<Bag>, Vec<bool>) {
        let net = &self.draft.net;
        let is_read = Interest::new(self.draft).mentioned;
        let evaluator = Evaluator::new(net, 0);
        let listed = net.places.iter().zip(is_read).map(|(place, is_read)| {
            evaluator.allow(EVALUATION_STEPS);
            let tokens = is_read.then(|| evaluator.tokens(&place.marking).ok()).flatten();
            tokens.map_or((Bag::new(), false), |tokens| (tokens, true))
        });
        listed.unzip()
    }
}
