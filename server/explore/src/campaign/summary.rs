//! Says in colors what a campaign has found.

use analysis::Unfolding;
use net::{PlaceId, TransitionId};

use super::Campaign;
use crate::graph::{losses, other_deadlocks};
use crate::lifting::Lifter;
use crate::meter::Meter;
use crate::space::Breadth;
use crate::{Answer, Outcome, Overflow};

/// Up to so many P/T nodes, the colors and bindings that occur are listed.
const LISTED_NODES: usize = 200_000;

impl<'a> Campaign<'a> {
    pub(crate) fn lifter(&self, unfolding: &'a Unfolding) -> Lifter<'a> {
        let steps = crate::most_trace_steps(self.options.background);
        Lifter::new(self.analysis, unfolding, self.net, steps)
    }

    pub(crate) fn answer(&self, case: usize, lifter: &mut Lifter<'_>) -> Answer {
        let case = &self.cases[case];
        let witness = case.run(&self.seen).map(|run| lifter.witness(&run));
        Answer {
            witness,
            values: case.values.clone(),
            ..case.verdict(&self.breadth, &self.seen).into()
        }
    }

    /// Everything but the colors. Answers that `outcome` already has are kept.
    pub(crate) fn summarize(
        &mut self,
        mut lifter: Lifter<'_>,
        outcome: &mut Outcome,
        meter: &mut Meter<'_>,
    ) {
        let (breadth, seen) = (&self.breadth, &self.seen);
        self.count(outcome);
        outcome.deadlock = seen.deadlock.as_ref().map(|run| lifter.witness(run));
        for case in (0..self.cases.len()).filter(|&case| self.has_decided(case)) {
            outcome.answers[case] = self.answer(case, &mut lifter);
        }
        for (index, place) in outcome.places.iter_mut().enumerate() {
            (place.most, place.is_bound) = (seen.most[index], breadth.is_complete());
            place.unbounded = seen.pumps[index].as_ref().map(|run| lifter.witness(run));
        }
        let Breadth { space, dead, .. } = &mut self.breadth;
        for marking in other_deadlocks(dead, |marking| space.totals(marking)) {
            outcome.other_deadlocks.push(lifter.witness(&space.run_to(marking, false)));
        }
        outcome.overflow = space.overflow.map(|(marking, transition, place)| Overflow {
            transition: TransitionId(self.net.origins[transition as usize]),
            place,
            witness: lifter.witness(&space.run_to(marking, true)),
        });
        self.add_liveness(&mut lifter, outcome, meter);
    }

    pub(crate) fn count(&self, outcome: &mut Outcome) {
        outcome.markings = self.breadth.space.len().into();
        outcome.dead_markings = self.breadth.dead_markings.max(self.seen.deadlock.is_some().into());
        for (id, transition) in (0..).map(TransitionId).zip(&mut outcome.transitions) {
            let fired = self.net.transitions_of(id).filter(|&at| self.seen.fired[at as usize]);
            transition.fired = fired.count() as u64;
        }
    }

    fn add_liveness(
        &mut self,
        lifter: &mut Lifter<'_>,
        outcome: &mut Outcome,
        meter: &mut Meter<'_>,
    ) {
        let fire: Vec<bool> = outcome.transitions.iter().map(|it| it.fired > 0).collect();
        let (is_complete, breadth) = (self.breadth.is_complete(), &mut self.breadth);
        // A deadlock settles it, so a large graph is not gone through for nearer markings.
        let is_needed = outcome.deadlock.is_none() || is_complete && breadth.graph.len() < 200_000;
        let found =
            is_needed.then(|| losses(&breadth.graph, &mut breadth.space, &fire, meter).ok());
        let found = found.flatten();
        let mut runs = rustc_hash::FxHashMap::default();
        for (index, transition) in outcome.transitions.iter_mut().enumerate() {
            let loss = found.as_ref().and_then(|losses| losses[index]).map(|loss| {
                let witness = runs.entry((loss.marking, loss.is_nearest)).or_insert_with(|| {
                    lifter.witness(&breadth.space.run_to(loss.marking, loss.is_nearest))
                });
                witness.clone()
            });
            transition.settle_liveness(loss, &outcome.deadlock, is_complete, found.is_some());
        }
    }

    /// The search is complete, and the net has no quotient.
    pub(crate) fn list_colors(&self, unfolding: &Unfolding, outcome: &mut Outcome) {
        if self.net.initial.len() + self.net.origins.len() > LISTED_NODES {
            return;
        }
        let marked = self.breadth.space.ever_marked();
        for (id, place) in (0..).map(PlaceId).zip(&mut outcome.places) {
            let classes = (0..).zip(self.net.places_of(id)).filter(|&(_, at)| marked[at as usize]);
            place.colors =
                Some(classes.flat_map(|(class, _)| unfolding.class_colors(id, class)).collect());
        }
        for (id, transition) in (0..).map(TransitionId).zip(&mut outcome.transitions) {
            let (mut all, mut bindings) = (unfolding.transitions(id, 0..u64::MAX), Vec::new());
            for at in self.net.transitions_of(id) {
                if all.advance().is_some() && self.seen.fired[at as usize] {
                    bindings.push(all.ordinals().to_vec());
                }
            }
            transition.bindings = Some(bindings);
        }
    }
}
