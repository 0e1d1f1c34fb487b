//! The breadth-first search over colored markings.

use std::ops::ControlFlow;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use net::{Formula, PlaceId, TransitionId};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::atoms::{self, Atom};
use crate::colored::{Coverage, Order};
use crate::graph::{Graph, Labels, path_to};
use crate::meter::{Meter, Options};
use crate::rows::Rows;
use crate::{Game, Marking, Overflow, Refusal, Step, Stop, Trace, Witness};

/// Of one marking. With more, the search ends.
const MOST_SUCCESSORS: usize = 20_000;

pub(super) struct Search<'a> {
    pub(super) game: &'a Game<'a>,
    pub(super) markings: IndexSet<Marking, FxBuildHasher>,
    pub(super) fired: FxHashSet<Step>,
    pub(super) overflow: Option<Overflow>,
    parents: Vec<u32>,
    /// The colored transitions that each marking of the graph enables.
    enabled: Rows<u32>,
}

/// What a marking takes in memory, roughly.
pub(super) fn bytes(marking: &Marking) -> usize {
    marking.bags().iter().map(|bag| 50 + bag.len().div_ceil(8) * 600).sum()
}

impl<'a> Search<'a> {
    pub(super) fn new(game: &'a Game<'a>, initial: Marking) -> Search<'a> {
        let markings = [initial].into_iter().collect();
        Search {
            game,
            markings,
            fired: FxHashSet::default(),
            overflow: None,
            parents: vec![0],
            enabled: Rows::default(),
        }
    }

    /// Goes on until the graph has `until` markings, or all.
    pub(super) fn advance(
        &mut self,
        graph: &mut Graph,
        until: usize,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        while graph.len() < self.markings.len().min(until) {
            let (number, mut successors) = (graph.len(), Vec::new());
            let ((steps, unfinished), size) =
                (self.steps_from(number), bytes(&self.markings[number]));
            meter.spend(1_000 * self.game.net().transitions.len())?;
            self.fired.extend(steps.iter().cloned());
            for step in &steps {
                let mut marking = self.markings[number].clone();
                self.game.fire(&mut marking, step).map_err(|refusal| match refusal {
                    Refusal::Overflow(place) => self.note_overflow(number, step.transition, place),
                    _ => Stop::Limit,
                })?;
                let count = self.markings.len() as u64;
                let is_full =
                    count >= options.most_markings() || count * size as u64 > options.most_bytes();
                if (is_full || meter.work > options.most_work())
                    && !self.markings.contains(&marking)
                {
                    return Err(Stop::Limit);
                }
                successors.push(self.markings.insert_full(marking).0 as u32);
                self.parents.resize(self.markings.len(), number as u32);
                meter.spend(2_000 + size / 2)?;
            }
            match unfinished {
                Some((id, Coverage::Overflow)) => return Err(self.note_overflow(number, id, None)),
                Some(_) => return Err(Stop::Limit),
                None => {}
            }
            graph.push(successors);
            self.enabled.push(steps.iter().map(|step| step.transition.0));
            meter.progress.markings = self.markings.len() as u64;
            meter.progress.waiting = (self.markings.len() - graph.len()) as u64;
        }
        Ok(())
    }

    fn note_overflow(
        &mut self,
        number: usize,
        transition: TransitionId,
        place: Option<PlaceId>,
    ) -> Stop {
        self.overflow = Some(Overflow { transition, place, witness: self.witness(number, true) });
        Stop::Overflow
    }

    /// With the transition whose steps were too many, or were not all found.
    fn steps_from(&self, number: usize) -> (Vec<Step>, Option<(TransitionId, Coverage)>) {
        let (marking, mut steps) = (&self.markings[number], Vec::new());
        for transition in self.game.net().firing_ids() {
            let coverage =
                self.game.search(marking, transition, &[], Order::Ascending, &mut |binding, _| {
                    steps.push(Step { transition, binding: binding.to_vec() });
                    if steps.len() < MOST_SUCCESSORS {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                });
            if coverage != Coverage::Whole {
                return (steps, Some((transition, coverage)));
            }
        }
        (steps, None)
    }

    pub(super) fn path_to(&self, number: usize) -> Vec<u32> {
        path_to(&self.parents, number as u32)
    }

    pub(super) fn witness(&self, number: usize, is_shortest: bool) -> Witness {
        Witness { trace: self.trace(&self.path_to(number), None), is_shortest }
    }

    pub(super) fn trace(&self, path: &[u32], loop_start: Option<usize>) -> Option<Arc<Trace>> {
        let steps = path.windows(2).map(|pair| {
            let (steps, _) = self.steps_from(pair[0] as usize);
            steps.into_iter().find(|step| {
                let mut marking = self.markings[pair[0] as usize].clone();
                self.game.fire(&mut marking, step).is_ok()
                    && marking == self.markings[pair[1] as usize]
            })
        });
        Some(Arc::new(Trace { steps: steps.collect::<Option<_>>()?, loop_start }))
    }
}

impl<'a> Labels for Search<'a> {
    type Atom = Atom<'a>;

    fn markings(&self) -> usize {
        self.markings.len()
    }

    fn satisfying(
        &mut self,
        formulas: &[&Formula<Atom<'a>>],
        meter: &mut Meter<'_>,
    ) -> Result<Vec<FixedBitSet>, Stop> {
        let mut sets = vec![FixedBitSet::with_capacity(self.markings.len()); formulas.len()];
        for (set, formula) in sets.iter_mut().zip(formulas) {
            for (number, marking) in self.markings.iter().enumerate() {
                meter.spend(atoms::work(self.game.net(), formula, marking))?;
                set.set(number, atoms::value(self.game, formula, marking).ok_or(Stop::Limit)?);
            }
        }
        Ok(sets)
    }

    fn each_enabled(&mut self, marking: u32, visit: &mut dyn FnMut(usize)) -> usize {
        self.enabled[marking].iter().for_each(|&transition| visit(transition as usize));
        self.enabled[marking].len()
    }
}
