//! The breadth-first search, which can be paused. What it finds first is nearest.

use fixedbitset::FixedBitSet;
use net::flat::Test;
use net::{Formula, PlaceId};

use super::Space;
use crate::Stop;
use crate::flat::{Predicate, Run, Sightings, find_loop};
use crate::graph::{Graph, Labels};
use crate::meter::{Meter, Options};

/// Among so many markings, each is compared with its ancestors. Later ones are only when a place
/// has more tokens than ever.
const EARLY_MARKINGS: u32 = 500;

/// Work for finding loops, beyond a tenth of the search's own.
const LOOP_WORK: u64 = 2_000_000;

pub(crate) struct Breadth<'a> {
    pub(crate) space: Space<'a>,
    pub(crate) graph: Graph,
    pub(crate) dead_markings: u64,
    pub(crate) work: u64,
    /// The markings before this one have been looked at.
    visited: u32,
    /// As [`Sightings::most`], but of this search alone.
    records: Vec<u128>,
    loop_work: u64,
    most_markings: u32,
    most_bytes: u64,
    /// A marking could not be stored, so the rest are only looked at.
    is_full: bool,
}

impl<'a> Breadth<'a> {
    pub(crate) fn new(space: Space<'a>, options: &Options) -> Breadth<'a> {
        Breadth {
            records: vec![0; space.view.totals.len()],
            space,
            graph: Graph::default(),
            dead_markings: 0,
            work: 0,
            visited: 0,
            loop_work: 0,
            most_markings: options.most_markings() as u32,
            most_bytes: options.most_bytes(),
            is_full: false,
        }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.graph.len() == self.space.len() as usize
    }

    /// It is complete, or can store no more and has looked at what it has.
    pub(crate) fn is_over(&self) -> bool {
        self.visited == self.space.len()
    }

    /// Goes on for about so much work.
    pub(crate) fn advance(
        &mut self,
        work: u64,
        seen: &mut Sightings,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let (start, mut successors, mut outcome) = (meter.work, Vec::new(), Ok(()));
        let earlier = self.work;
        while outcome.is_ok() && !self.is_over() && meter.work - start < work {
            outcome = self.visit(&mut successors, seen, meter);
            self.work = earlier + (meter.work - start);
        }
        seen.most.iter_mut().zip(&self.records).for_each(|(most, own)| *most = (*most).max(*own));
        if self.is_over() {
            self.space.store.drop_index();
        }
        outcome
    }

    #[inline]
    fn visit(
        &mut self,
        successors: &mut Vec<u32>,
        seen: &mut Sightings,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let number = self.visited;
        let mut work = self.space.load(number);
        if number < EARLY_MARKINGS {
            // Traces then prefer the first transition and the first color.
            self.space.enabled.sort_unstable();
        }
        self.space.enabled.iter().for_each(|&transition| seen.fired[transition as usize] = true);
        if number.is_multiple_of(256) {
            let bytes = self.space.bytes() + 4 * (self.graph.items().len() + self.graph.len());
            self.is_full |= bytes as u64 > self.most_bytes || self.graph.items().len() > 1 << 31;
        }
        if !self.is_full {
            successors.clear();
            match self.expand(successors, meter) {
                Ok(()) => self.graph.push(successors.iter().copied()),
                Err(Stop::Limit) => self.is_full = true,
                Err(stop) => return Err(stop),
            }
        }
        work += self.observe(number, seen);
        self.visited += 1;
        meter.progress.markings = self.space.len().into();
        meter.progress.waiting = (self.space.len() - self.visited).into();
        meter.spend(work)
    }

    #[inline]
    fn expand(&mut self, successors: &mut Vec<u32>, meter: &mut Meter<'_>) -> Result<(), Stop> {
        for index in 0..self.space.enabled.len() {
            successors.push(self.space.follow(
                self.space.enabled[index],
                self.most_markings,
                meter,
            )?);
        }
        Ok(())
    }

    /// Looks at the loaded marking. Returns the work.
    #[inline]
    fn observe(&mut self, number: u32, seen: &mut Sightings) -> usize {
        let Space { net, view, marked, .. } = &self.space;
        let (mut work, mut grown, mut met) = (0, Vec::new(), Vec::new());
        for &place in marked {
            let owner = net.owners[place as usize];
            let (total, record) = (view.totals[owner as usize], &mut self.records[owner as usize]);
            if total > *record || number < EARLY_MARKINGS {
                *record = total.max(*record);
                if seen.lacks_pump(owner) && grown.last() != Some(&owner) {
                    grown.push(owner);
                }
            }
        }
        seen.peaks.iter_mut().for_each(|peak| peak.observe(view));
        for (index, goal) in seen.goals.iter().enumerate().filter(|it| it.1.wants_shortest()) {
            work += goal.size;
            met.extend(goal.predicate.holds(view).then_some(index));
        }
        self.dead_markings += u64::from(view.is_dead);
        let is_first_deadlock = view.is_dead && self.dead_markings == 1;
        if is_first_deadlock || !met.is_empty() {
            let run = self.run_to(number);
            met.into_iter().for_each(|index| seen.goals[index].run = Some(run.clone()));
            if is_first_deadlock {
                seen.deadlock = Some(run);
            }
        }
        if !grown.is_empty() && self.loop_work < LOOP_WORK + self.work / 10 {
            self.seek_loops(number, &grown, seen);
        }
        work
    }

    #[cold]
    fn seek_loops(&mut self, number: u32, places: &[u32], seen: &mut Sightings) {
        let Space { layout, store, net, .. } = &self.space;
        let (net, path) = (*net, self.space.path_to(number));
        self.loop_work += 4 * path.len() as u64;
        let is_covered =
            |&at: &u32| at != number && layout.covers(store.get(number), store.get(at));
        let Some(first) = path.iter().position(is_covered) else { return };
        let work = (path.len() - first) * (self.space.load(number) + 50 * places.len());
        self.loop_work += work as u64;
        let last_steps = self.space.steps_along(&path[first..]);
        for &place in places {
            if let Some(start) = find_loop(net, &last_steps, PlaceId(place)) {
                let (steps, loop_start) = (self.space.steps_along(&path), Some(first + start));
                seen.pumps[place as usize] = Some(Run { steps, loop_start, is_shortest: false });
            }
        }
    }

    #[cold]
    fn run_to(&mut self, number: u32) -> Run {
        let steps = self.space.steps_along(&self.space.path_to(number));
        Run { steps, loop_start: None, is_shortest: true }
    }
}

impl Labels for Space<'_> {
    type Atom = Test;

    fn markings(&self) -> usize {
        self.len() as usize
    }

    fn satisfying(
        &mut self,
        formulas: &[&Formula<Test>],
        meter: &mut Meter<'_>,
    ) -> Result<Vec<FixedBitSet>, Stop> {
        let predicates: Vec<_> =
            formulas.iter().map(|it| Predicate::new(self.net, it, true)).collect();
        let size: usize = predicates.iter().map(Predicate::size).sum();
        let mut sets = vec![FixedBitSet::with_capacity(self.markings()); formulas.len()];
        for number in 0..self.len() {
            meter.spend(self.load(number) + size)?;
            for (set, predicate) in sets.iter_mut().zip(&predicates) {
                set.set(number as usize, predicate.holds(&self.view));
            }
        }
        Ok(sets)
    }

    fn each_enabled(&mut self, marking: u32, visit: &mut dyn FnMut(usize)) -> usize {
        let work = self.load(marking);
        self.enabled.iter().for_each(|&at| visit(self.net.origins[at as usize] as usize));
        work
    }
}
