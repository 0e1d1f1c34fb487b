//! Turns a run of the P/T net into a trace in colors, by firing it on the colored net.
//!
//! A P/T transition stands for many bindings, and the one that names it may not be enabled. Any
//! enabled one does that changes each class of colors by as much.

use std::collections::BTreeMap;

use analysis::{Analysis, Unfolding};
use fastrand::Rng;
use net::{PlaceId, TransitionId};
use rustc_hash::FxHashMap;

use crate::colored::{Effect, Order};
use crate::flat::{FlatNet, Run};
use crate::{Game, Marking, Step, Trace, Witness};

/// A loop of classes may take several rounds to come back to the same colors.
const MOST_ROUNDS: usize = 300;

/// Has `fire` make a step of each move, and go round the loop until its steps can be repeated.
pub(crate) fn replay<T>(
    game: &Game<'_>,
    mut marking: Marking,
    moves: &[T],
    loop_start: Option<usize>,
    fire: &mut dyn FnMut(&T, &mut Marking) -> Option<Step>,
) -> Option<Trace> {
    let (stem, round) = moves.split_at(loop_start.unwrap_or(moves.len()));
    let mut steps: Vec<Step> =
        stem.iter().map(|it| fire(it, &mut marking)).collect::<Option<_>>()?;
    if loop_start.is_none() {
        return Some(Trace { steps, loop_start });
    }
    let mut starts = Vec::new();
    while starts.len() < MOST_ROUNDS {
        starts.push((steps.len(), marking.clone()));
        for next in round {
            steps.push(fire(next, &mut marking)?);
        }
        let repeats = |(start, before): &&(usize, Marking)| {
            game.can_repeat(&steps[*start..], before, &marking)
        };
        if let Some(&(mut start, _)) = starts.iter().rfind(repeats) {
            // `a`, then `b a` for ever, is `a b` for ever.
            while start > 0 && steps.last() == steps.get(start - 1) {
                steps.pop();
                start -= 1;
            }
            return Some(Trace { steps, loop_start: Some(start) });
        }
    }
    None
}

pub(crate) struct Lifter<'a> {
    game: Game<'a>,
    initial: Option<Marking>,
    unfolding: &'a Unfolding,
    flat: &'a FlatNet,
    /// For all traces together.
    steps_left: usize,
    known: FxHashMap<Run, Witness>,
}

impl<'a> Lifter<'a> {
    pub(crate) fn new(
        analysis: &'a Analysis,
        unfolding: &'a Unfolding,
        flat: &'a FlatNet,
        steps: usize,
    ) -> Lifter<'a> {
        let game = Game::new(analysis.net(), Some(analysis));
        Lifter {
            game,
            initial: None,
            unfolding,
            flat,
            steps_left: steps,
            known: FxHashMap::default(),
        }
    }

    pub(crate) fn witness(&mut self, run: &Run) -> Witness {
        if let Some(known) = self.known.get(run) {
            return known.clone();
        }
        let witness =
            Witness { trace: self.trace(run).map(Into::into), is_shortest: run.is_shortest };
        self.known.insert(run.clone(), witness.clone());
        witness
    }

    fn trace(&mut self, run: &Run) -> Option<Trace> {
        self.initial = self.initial.take().or_else(|| self.game.initial().ok());
        let mut steps_left = self.steps_left;
        if run.steps.len() > steps_left {
            return None;
        }
        let mut fire = |&transition: &u32, marking: &mut Marking| {
            steps_left = steps_left.checked_sub(1)?;
            let mut step = self.model(transition)?;
            if self.game.fire(marking, &step).is_err() {
                step = self.equivalent(transition, &step, marking)?;
                self.game.fire(marking, &step).ok()?;
            }
            Some(step)
        };
        let trace =
            replay(&self.game, self.initial.clone()?, &run.steps, run.loop_start, &mut fire);
        self.steps_left = steps_left;
        trace
    }

    /// The binding that names a P/T transition.
    fn model(&self, transition: u32) -> Option<Step> {
        let origin = TransitionId(self.flat.origins[transition as usize]);
        let number = u64::from(transition - self.flat.transitions_of(origin).start);
        let mut one = self.unfolding.transitions(origin, number..number + 1);
        one.advance()?;
        Some(Step { transition: origin, binding: one.ordinals().to_vec() })
    }

    fn equivalent(&self, transition: u32, model: &Step, marking: &Marking) -> Option<Step> {
        let flat = self.flat;
        let changes = flat.changes[transition].iter();
        let of_classes =
            changes.filter(|it| (flat.owners[it.place as usize] as usize) < flat.colored_places());
        let wanted: BTreeMap<u32, i128> = of_classes.map(|it| (it.place, it.by.into())).collect();
        let mut accept = |effect: &Effect| self.by_class(effect).is_some_and(|own| own == wanted);
        // Colors whose count never changes have no arcs, so the last two orders admit any token.
        let admits = |place: PlaceId, color: &[u64]| {
            let own = flat.places_of(place);
            let mut taken =
                flat.inputs[transition].iter().filter(|arc| own.contains(&arc.place)).peekable();
            let class = self.unfolding.class_of(place, color).map(|class| own.start + class as u32);
            taken.peek().is_none() || taken.any(|arc| Some(arc.place) == class)
        };
        let orders = [
            Order::Like(&model.binding, &admits),
            Order::Among(&admits),
            Order::Ascending,
            Order::Random(Rng::with_seed(0)),
        ];
        orders
            .into_iter()
            .find_map(|order| self.game.find(marking, model.transition, order, &mut accept))
    }

    fn by_class(&self, effect: &Effect) -> Option<BTreeMap<u32, i128>> {
        let mut changes = BTreeMap::new();
        for ((place, color), change) in effect {
            let class = self.unfolding.class_of(*place, color)? as u32;
            *changes.entry(self.flat.places_of(*place).start + class).or_default() += change;
        }
        changes.retain(|_, change| *change != 0);
        Some(changes)
    }
}
