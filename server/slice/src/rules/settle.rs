//! Puts constants for the parts of a formula that never change or that the initial marking
//! decides, and a place without arcs for a bound that the initial marking attains.
//!
//! Preserves everything: each part has the same value wherever it is asked. A traceable slice
//! keeps its temporal operators, since those have the traces.

use net::{
    Formula, Guard, Multiset, Place, PlaceId, Quantifier, Question, SortId, Statement, Temporal,
    Term,
};

use super::Reach;
use crate::counting::Counting;
use crate::draft::Draft;
use crate::initial::{Initial, read_places};
use crate::interest::is_state;
use crate::linear::Linear;
use crate::refute::is_never;
use crate::terms::{parts_mut, rewrite_formula};

/// For the linear programs of one property and of all together, in places times transitions.
const ALLOWANCE: u64 = 2_000_000;
const TOTAL_ALLOWANCE: u64 = 16_000_000;

/// How many parts of a conjunction or disjunction are assumed while its others are simplified.
const MOST_ASSUMED: usize = 64;

pub(super) fn apply(draft: &mut Draft<'_>, reach: Reach) {
    let counting = Counting::new(draft);
    let mut is_constant = vec![true; draft.net.places.len()];
    for id in draft.transitions() {
        for effect in draft.effects(id).iter() {
            is_constant[effect.place.index()] &= !effect.raises && !effect.lowers;
        }
    }
    let (mut properties, mut attained) = (draft.net.properties.clone(), Vec::new());
    let initial = Initial::new(draft, &counting);
    let settler = Settler { draft, counting: &counting, initial, is_constant, reach };
    let allowance = ALLOWANCE.min(TOTAL_ALLOWANCE / properties.len().max(1) as u64);
    for (index, property) in properties.iter_mut().enumerate() {
        counting.allow(if draft.cancellation.is_cancelled() { 0 } else { allowance });
        match &mut property.question {
            Question::Holds(formula) => settler.property(formula),
            Question::Bound(places) => {
                attained.extend(settler.bound(places).map(|tokens| (index, places[0], tokens)));
            }
        }
    }
    for (index, like, tokens) in attained {
        let marking = Multiset::dots(tokens);
        let place = Place { sort: SortId::DOT, marking, ..draft.net[like].clone() };
        properties[index].question = Question::Bound(vec![draft.net.add_place(place)]);
    }
    draft.net.properties = properties;
}

struct Settler<'a> {
    draft: &'a Draft<'a>,
    counting: &'a Counting,
    initial: Initial<'a>,
    is_constant: Vec<bool>,
    reach: Reach,
}

impl Settler<'_> {
    /// The bound, if it is the initial total and not settled yet.
    fn bound(&self, places: &[PlaceId]) -> Option<i64> {
        match *places {
            [] => return None,
            [only]
                if self.is_constant[only.index()] && self.draft.net[only].sort == SortId::DOT =>
            {
                return None;
            }
            _ => {}
        }
        let mut each = places.iter().map(|&place| Linear::at_least(place, 0));
        let sum = each.try_fold(Linear::default(), |sum, total| sum.plus(1, &total))?;
        let initial = i64::try_from(self.counting.initial_value(&sum)?).ok()?;
        let more = Linear::constant(-initial - 1).plus(1, &sum)?;
        self.counting.excludes(&[more]).then_some(initial)
    }

    fn property(&self, formula: &mut Formula) {
        rewrite_formula(formula, &mut open_up);
        // Atoms go first, since their proofs are the cheapest.
        for are_compounds_tried in [false, true] {
            self.at_first(formula);
            rewrite_formula(formula, &mut |part| {
                self.fold(part);
                let is_compound = matches!(part, Formula::And(_) | Formula::Or(_));
                if is_compound == are_compounds_tried
                    && let Some(value) = self.lasting_value(part)
                {
                    *part = Formula::Constant(value);
                }
            });
            use_siblings(formula, &mut Vec::new());
            rewrite_formula(formula, &mut |part| self.fold(part));
        }
        self.at_first(formula);
    }

    /// Simplifies the parts that are asked of the initial marking only.
    fn at_first(&self, formula: &mut Formula) {
        if self.reach == Reach::Traceable {
            return;
        }
        if let Some(value) = self.initial.value(formula) {
            *formula = Formula::Constant(value);
        } else if !matches!(formula, Formula::Temporal(_)) {
            parts_mut(formula).into_iter().for_each(|part| self.at_first(part));
            self.fold(formula);
        }
    }

    /// The value of an atom, a conjunction or a disjunction in all reachable markings.
    fn lasting_value(&self, formula: &Formula) -> Option<bool> {
        if matches!(formula, Formula::Constant(_) | Formula::Not(_)) || !is_state(formula) {
            return None;
        }
        let initial = self.initial.value(formula);
        if let Formula::Atom(Statement::Guard(condition)) = formula {
            let mut is_constant = true;
            read_places(condition, &mut |place| is_constant &= self.is_constant[place.index()]);
            if is_constant && initial.is_some() {
                return initial;
            }
        }
        let mut candidates = [false, true].into_iter().filter(|&it| initial != Some(!it));
        candidates.find(|&value| is_never(self.draft, self.counting, formula, !value))
    }

    /// Works out an operator from its parts alone.
    fn fold(&self, formula: &mut Formula) {
        let folds_time = self.reach != Reach::Traceable;
        *formula = match std::mem::replace(formula, Formula::Deadlock) {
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
            Formula::Runs(how, runs) if folds_time => fold_runs(how, *runs),
            Formula::Temporal(temporal) if folds_time => fold_temporal(*temporal),
            other => other,
        };
    }
}

/// Makes the connectives of a guard those of the formula, so that its atoms are settled one by one.
fn open_up(formula: &mut Formula) {
    let Formula::Atom(Statement::Guard(condition)) = formula else { return };
    if Term::from(&*condition).may_be_undefined() {
        return;
    }
    let atom = |part: &net::Condition| {
        let mut atom = Formula::Atom(Statement::Guard(part.clone()));
        open_up(&mut atom);
        atom
    };
    *formula = match &condition.guard {
        Guard::Constant(value) => Formula::Constant(*value),
        Guard::Not(part) => atom(part).negated(),
        Guard::And(parts) => Formula::joined(Quantifier::All, parts.iter().map(atom)),
        Guard::Or(parts) => Formula::joined(Quantifier::Any, parts.iter().map(atom)),
        _ => return,
    };
}

/// In `a and (a or b)`, the second `a` is true wherever it matters.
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
            None => parts_mut(formula).into_iter().for_each(|it| use_siblings(it, &mut Vec::new())),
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
