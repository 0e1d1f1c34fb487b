//! Turns runs into traces in colors, by firing them on the colored net.

use std::sync::Arc;

use firing::{Game, LiveBindings, Marking, Step};
use net::Net;
use rustc_hash::FxHashMap;

use crate::findings::Run;
use crate::system::System;
use crate::{Trace, Witness};

/// A loop of classes may take several rounds to come back to the same colors.
const MOST_ROUNDS: usize = 300;
/// The evaluator steps in which all traces together search for other bindings.
const MOST_SEARCHING: u64 = 8_000_000;

/// Has `fire` make a step of each move, and go round the loop until its steps can be repeated.
pub(crate) fn replay<T>(
    game: &Game<'_>,
    moves: &[T],
    loop_start: Option<usize>,
    fire: &mut dyn FnMut(&T, &mut Marking) -> Option<Step>,
) -> Option<Trace> {
    let mut marking = game.initial().clone();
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
            marking.covers(before) && game.can_repeat(&steps, *start)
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

pub(crate) struct Tracer<'a> {
    net: &'a Net,
    live: Option<&'a dyn LiveBindings>,
    /// Made for the first trace.
    game: Option<Game<'a>>,
    /// For all traces together.
    steps_left: usize,
    known: FxHashMap<Run, Witness>,
}

impl<'a> Tracer<'a> {
    pub(crate) fn new(
        net: &'a Net,
        live: Option<&'a dyn LiveBindings>,
        steps: usize,
    ) -> Tracer<'a> {
        Tracer { net, live, game: None, steps_left: steps, known: FxHashMap::default() }
    }

    pub(crate) fn witness(&mut self, system: &impl System, run: &Run) -> Witness {
        if let Some(known) = self.known.get(run) {
            return known.clone();
        }
        let witness =
            Witness { trace: self.trace(system, run).map(Arc::new), is_shortest: run.is_shortest };
        self.known.insert(run.clone(), witness.clone());
        witness
    }

    fn trace(&mut self, system: &impl System, run: &Run) -> Option<Trace> {
        self.game = self.game.take().or_else(|| Game::new(self.net, self.live).ok());
        let (game, steps_left) = (self.game.as_ref()?, &mut self.steps_left);
        if run.events.len() > *steps_left {
            return None;
        }
        replay(game, &run.events, run.loop_start, &mut |&event, marking| {
            *steps_left = steps_left.checked_sub(1)?;
            let mut step = system.step(event)?;
            if game.fire(marking, &step).is_err() {
                (game.spent() < MOST_SEARCHING).then_some(())?;
                step = system.alternative(event, game, marking)?;
                game.fire(marking, &step).ok()?;
            }
            Some(step)
        })
    }
}
