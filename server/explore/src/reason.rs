//! What in a formula gives it its value, as far as the last marking of a trace shows.

use std::cell::OnceCell;

use firing::{Game, Marking};
use net::{
    Binder, Condition, Evaluator, Formula, Guard, Quantifier, Statement, Temporal, Undefined,
    Valuation,
};

const STEPS: u64 = 1_000_000;

#[derive(Clone, Debug, Default)]
pub struct Reason<'f> {
    /// Of the quantifiers that one value decides, the outermost first.
    pub values: Valuation,
    /// The innermost guard that decides it alone, with the value that it has.
    pub guard: Option<(&'f Condition, Result<bool, Undefined>)>,
}

impl<'f> Reason<'f> {
    /// `marking` ends a run, and `is_initial` if that has no step. `None` unless it shows the value.
    pub fn new(
        game: &Game<'_>,
        (formula, value): (&'f Formula, bool),
        marking: &Marking,
        is_initial: bool,
    ) -> Option<Reason<'f>> {
        let mut evaluator = Evaluator::new(game.net(), STEPS);
        evaluator.marking = marking.bags().into();
        let judge = Judge { game, marking, evaluator, is_dead: OnceCell::new() };
        judge.value(formula, is_initial).filter(|&own| own == value)?;
        let mut reason = Reason::default();
        judge.explain(formula, value, is_initial, &mut reason);
        Some(reason)
    }
}

struct Judge<'a, 'n> {
    game: &'a Game<'n>,
    marking: &'a Marking,
    evaluator: Evaluator<'a>,
    is_dead: OnceCell<Option<bool>>,
}

impl Judge<'_, '_> {
    fn is_dead(&self) -> Option<bool> {
        let any_step = || Formula::Enabled(self.game.net().firing_ids().collect());
        *self.is_dead.get_or_init(|| self.value(&any_step().negated(), true))
    }

    /// The value of a formula in the marking if `is_here`, and else in an earlier one of the run.
    fn value(&self, formula: &Formula, is_here: bool) -> Option<bool> {
        self.evaluator.spend(1).ok()?;
        match formula {
            Formula::Constant(value) => Some(*value),
            Formula::Not(part) => self.value(part, is_here).map(|value| !value),
            Formula::And(parts) => {
                Quantifier::All.of(parts.iter().map(|it| self.value(it, is_here)))
            }
            Formula::Or(parts) => {
                Quantifier::Any.of(parts.iter().map(|it| self.value(it, is_here)))
            }
            Formula::Atom(Statement::Quantified(how, binder, body)) => {
                let mut values = Vec::new();
                let mut note = || {
                    values.push(self.value(body, is_here));
                    Ok(())
                };
                self.evaluator.for_each(binder, &mut note).ok()?;
                how.of(values.into_iter())
            }
            Formula::Runs(..) | Formula::Temporal(_) => {
                let (runs, temporal) = formula.as_temporal()?;
                let (Temporal::Globally(part) | Temporal::Finally(part)) = temporal else {
                    return None;
                };
                let is_always = matches!(temporal, Temporal::Globally(_));
                // One marking refutes `always` and proves `reachable`, also for those before it.
                let is_settled = |&value: &bool| match value != is_always {
                    true => is_here || is_always == (runs == Quantifier::All),
                    false => is_here && self.is_dead() == Some(true),
                };
                self.value(part, true).filter(is_settled)
            }
            _ if !is_here => None,
            Formula::Deadlock => self.is_dead(),
            Formula::Enabled(ids) => {
                Quantifier::Any.of(ids.iter().map(|&id| self.game.is_enabled(self.marking, id)))
            }
            Formula::Atom(Statement::Guard(guard)) if !self.marking.lists_all_for(guard) => None,
            Formula::Atom(Statement::Guard(guard)) => self.evaluator.statement(guard),
        }
    }

    /// Follows the parts that have the value, where one is enough.
    fn explain<'f>(
        &self,
        formula: &'f Formula,
        value: bool,
        is_here: bool,
        reason: &mut Reason<'f>,
    ) {
        let has_value = |part: &Formula| self.value(part, is_here) == Some(value);
        match (formula, formula.as_temporal()) {
            (_, Some((_, Temporal::Globally(part) | Temporal::Finally(part)))) => {
                self.explain(part, value, true, reason);
            }
            (Formula::Not(part), _) => self.explain(part, !value, is_here, reason),
            (Formula::And(parts) | Formula::Or(parts), _) => {
                // Where all parts are needed, the last is the conclusion of an `implies`.
                let needs_all = value == matches!(formula, Formula::And(_));
                let part =
                    if needs_all { parts.last() } else { parts.iter().find(|it| has_value(it)) };
                part.into_iter().for_each(|part| self.explain(part, value, is_here, reason));
            }
            (Formula::Atom(Statement::Quantified(how, binder, body)), _)
                if self.choose(*how, binder, value, &|| has_value(body), reason) =>
            {
                self.explain(body, value, is_here, reason);
            }
            (Formula::Atom(Statement::Guard(guard)), _) => self.explain_guard(guard, reason),
            _ => {}
        }
    }

    fn explain_guard<'f>(&self, condition: &'f Condition, reason: &mut Reason<'f>) {
        let outcome = self.evaluator.holds(condition);
        reason.guard = Some((condition, outcome.clone()));
        let Ok(value) = outcome else { return };
        let has_value = |part: &Condition| self.evaluator.holds(part) == Ok(value);
        let part = match &condition.guard {
            Guard::Not(part) => Some(&**part),
            Guard::And(parts) if !value => parts.iter().find(|it| has_value(it)),
            Guard::Or(parts) if value => parts.iter().find(|it| has_value(it)),
            Guard::If(choice) => match self.evaluator.holds(&choice.condition) {
                Ok(true) => Some(&choice.then),
                _ => Some(&choice.otherwise),
            },
            Guard::Quantified(how, binder, body) => {
                self.choose(*how, binder, value, &|| has_value(body), reason).then_some(&**body)
            }
            _ => None,
        };
        if let Some(part) = part.filter(|part| !matches!(part.guard, Guard::Constant(_))) {
            self.explain_guard(part, reason);
        }
    }

    /// Sets the binder's variables to the first value that decides its quantifier, if one does.
    fn choose(
        &self,
        how: Quantifier,
        binder: &Binder,
        value: bool,
        decides: &dyn Fn() -> bool,
        reason: &mut Reason<'_>,
    ) -> bool {
        if value == (how == Quantifier::All) {
            return false;
        }
        let mut is_found = false;
        // The error ends the loop, and leaves the variables as they are.
        let _ = self.evaluator.for_each(binder, &mut || {
            is_found = decides();
            if is_found { Err(Undefined::Exhausted) } else { Ok(()) }
        });
        if is_found {
            reason.values.extend(self.evaluator.valuation(&binder.variables));
        }
        is_found
    }
}
