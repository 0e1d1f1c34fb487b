//! Puts constants for the parts of a formula that never change or that the initial marking
//! decides, and a place without arcs for a bound that the initial marking attains.
//!
//! Preserves everything: each part has the same value wherever it is asked. A traceable slice
//! keeps its temporal operators, since those have the traces.

use net::{
    Condition, Formula, Guard, Multiset, Place, PlaceId, Quantifier, Question, SortId, Statement,
    Term,
};

use super::Reach;
use crate::counting::Counting;
use crate::draft::Draft;
use crate::initial::Initial;
use crate::interest::is_state;
use crate::linear::Linear;
use crate::refute::is_never;

/// For the linear programs of one property and of all together, in places times transitions.
const ALLOWANCE: u64 = 2_000_000;
const TOTAL_ALLOWANCE: u64 = 16_000_000;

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
    counting: &'a Counting<'a>,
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
        formula.rewrite(&mut Formula::open_up);
        // Atoms go first, since their proofs are the cheapest.
        for are_compounds_tried in [false, true] {
            self.at_first(formula);
            formula.rewrite(&mut |part| {
                self.fold(part);
                let is_compound = matches!(part, Formula::And(_) | Formula::Or(_));
                if is_compound == are_compounds_tried
                    && !matches!(part, Formula::Not(_))
                    && let Some(value) = self.lasting_value(part)
                {
                    *part = Formula::Constant(value);
                }
            });
            formula.use_siblings();
            formula.rewrite(&mut |part| self.fold(part));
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
            formula.parts_mut().into_iter().for_each(|part| self.at_first(part));
            self.fold(formula);
        }
    }

    /// The value that a formula has in all reachable markings.
    fn lasting_value(&self, formula: &Formula) -> Option<bool> {
        if matches!(formula, Formula::Constant(_)) || !is_state(formula) {
            return None;
        }
        let initial = self.initial.value(formula);
        if let Formula::Atom(Statement::Guard(condition)) = formula {
            let is_constant = Term::from(condition)
                .places()
                .iter()
                .all(|(place, _)| self.is_constant[place.index()]);
            if is_constant && initial.is_some() {
                return initial;
            }
            if let Guard::Quantified(how, binder, body) = &condition.guard
                && !Term::from(condition).may_be_undefined()
            {
                let mut body = Formula::Atom(Statement::Guard(Condition::clone(body)));
                body.open_up();
                let value = self.lasting_value(&body);
                return value
                    .filter(|&it| binder.filter.is_none() || it == (*how == Quantifier::All));
            }
        }
        let mut candidates = [false, true].into_iter().filter(|&it| initial != Some(!it));
        candidates.find(|&value| is_never(self.draft, self.counting, formula, !value))
    }

    fn fold(&self, formula: &mut Formula) {
        let is_temporal = matches!(formula, Formula::Runs(..) | Formula::Temporal(_));
        if !(is_temporal && self.reach == Reach::Traceable) {
            formula.fold();
        }
    }
}
