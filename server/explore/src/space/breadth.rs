//! The breadth-first search, which can be paused. What it finds first is nearest.

use net::PlaceId;

use super::Space;
use super::layout::unrolled;
use super::store::hash_each;
use crate::Stop;
use crate::flat::{Goal, Run, Sightings, find_loop};
use crate::graph::{COMPARED_DEADLOCKS, Graph};
use crate::meter::{Meter, Options};

/// The successors that are looked up together, and the words that they may have.
const BATCH: usize = 128;
const BATCH_WORDS: usize = 1 << 13;

/// Among so many markings, each is compared with its ancestors. Later ones are only when a place
/// has more tokens than ever.
const EARLY_MARKINGS: u32 = 500;

/// Work for finding loops, beyond a tenth of the search's own.
const LOOP_WORK: u64 = 2_000_000;

pub(crate) struct Breadth<'a> {
    pub(crate) space: Space<'a>,
    pub(crate) graph: Graph,
    pub(crate) dead_markings: u64,
    /// The first of them.
    pub(crate) dead: Vec<u32>,
    pub(crate) work: u64,
    /// The markings before this one have been looked at.
    visited: u32,
    /// By colored place, the most tokens in a stored marking.
    records: Vec<u128>,
    /// Markings that may end a loop, each with the colored place that has just gained tokens.
    suspects: Vec<(u32, u32)>,
    loop_work: u64,
    most_markings: u32,
    most_bytes: u64,
    /// A marking could not be stored, so the rest are only looked at.
    is_full: bool,
    batch: Batch,
}

/// Successors that are yet to be looked up.
#[derive(Default)]
struct Batch {
    words: Vec<u64>,
    hashes: Vec<u64>,
    /// The marking that each follows, and by which transition.
    sources: Vec<(u32, u32)>,
}

impl<'a> Breadth<'a> {
    pub(crate) fn new(space: Space<'a>, options: &Options) -> Breadth<'a> {
        Breadth {
            records: space.totals(0),
            suspects: Vec::new(),
            space,
            graph: Graph::default(),
            dead_markings: 0,
            dead: Vec::new(),
            work: 0,
            visited: 0,
            loop_work: 0,
            most_markings: options.most_markings() as u32,
            most_bytes: options.most_bytes(),
            is_full: false,
            batch: Batch::default(),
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
        let (start, earlier, mut outcome) = (meter.work, self.work, Ok(()));
        while outcome.is_ok() && !self.is_over() && meter.work - start < work {
            outcome = self.visit(seen, meter);
            self.work = earlier + (meter.work - start);
            if self.is_over() {
                self.look_up();
            }
        }
        self.look_up();
        self.seek_loops(seen);
        seen.most.iter_mut().zip(&self.records).for_each(|(most, own)| *most = (*most).max(*own));
        if self.is_over() {
            self.space.store.drop_index();
        }
        outcome
    }

    #[inline]
    fn visit(&mut self, seen: &mut Sightings, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let number = self.visited;
        let mut work = self.space.load(number);
        if number < EARLY_MARKINGS {
            // Traces then prefer the first transition and the first color.
            self.space.enabled.sort_unstable();
        }
        self.space.enabled.iter().for_each(|&transition| seen.fired[transition as usize] = true);
        match self.expand(meter) {
            Ok(()) => {}
            Err(Stop::Limit) => {
                self.look_up();
                self.is_full = true;
            }
            Err(stop) => return Err(stop),
        }
        work += self.observe(number, seen);
        self.visited += 1;
        meter.progress.markings = self.space.len().into();
        meter.progress.waiting = (self.space.len() - self.visited).into();
        meter.spend(work)
    }

    /// Puts the successors of the loaded marking in the batch.
    #[inline]
    fn expand(&mut self, meter: &mut Meter<'_>) -> Result<(), Stop> {
        for index in 0..self.space.enabled.len() {
            if self.is_full {
                break;
            }
            let transition = self.space.enabled[index];
            while !self.space.fire(transition, &mut self.batch.words) {
                self.space.widen(transition, &mut self.batch.words, self.most_bytes, meter)?;
            }
            self.batch.sources.push((self.visited, transition));
            if self.batch.sources.len() >= BATCH || self.batch.words.len() >= BATCH_WORDS {
                self.look_up();
            }
            meter.spend(20 + 2 * self.space.layout.words())?;
        }
        Ok(())
    }

    /// Stores the batch, and gives the graph the edges of the markings that have been visited.
    fn look_up(&mut self) {
        unrolled(
            self.space.layout.words(),
            #[inline(always)]
            |words| self.look_up_markings_of(words),
        );
    }

    #[inline(always)]
    fn look_up_markings_of(&mut self, words: usize) {
        let Breadth { space, graph, batch, .. } = self;
        let successors = batch.words.chunks_exact(words);
        hash_each(&batch.words, words, &mut batch.hashes);
        if !self.is_full && !batch.hashes.is_empty() {
            space.store.fetch(&batch.hashes);
            let bytes = space.bytes() + 4 * (graph.items().len() + graph.len());
            self.is_full = bytes as u64 > self.most_bytes || graph.items().len() > 1 << 31;
        }
        for ((marking, &hash), &(source, transition)) in
            successors.zip(&batch.hashes).zip(&batch.sources)
        {
            if self.is_full {
                break;
            }
            graph.end_rows_before(source);
            let Some(number) = space.store.find_or_add(marking, hash, self.most_markings) else {
                self.is_full = true;
                break;
            };
            if number as usize == space.parents.len() {
                space.parents.push(source);
                for &place in &space.net.gains[transition] {
                    let (total, record) =
                        (space.totals.of(place, marking), &mut self.records[place as usize]);
                    if total > *record || number < EARLY_MARKINGS {
                        *record = total.max(*record);
                        self.suspects.push((number, place));
                    }
                }
            }
            graph.add_to_open_row(number);
        }
        if !self.is_full {
            graph.end_rows_before(self.visited);
        }
        batch.words.clear();
        batch.sources.clear();
        if space.len() >= space.next_tuning {
            space.tune();
        }
    }

    /// Looks at the loaded marking. Returns the work.
    #[inline]
    fn observe(&mut self, number: u32, seen: &mut Sightings) -> usize {
        let (mut work, mut met) = (0, Vec::new());
        if !seen.peaks.is_empty() || seen.goals.iter().any(Goal::wants_shortest) {
            work += self.space.unpack();
            seen.peaks.iter_mut().for_each(|peak| peak.observe(&self.space.view));
            for (index, goal) in seen.goals.iter().enumerate().filter(|it| it.1.wants_shortest()) {
                work += goal.size;
                met.extend(goal.predicate.holds(&self.space.view).then_some(index));
            }
        }
        let is_dead = self.space.enabled.is_empty();
        self.dead_markings += u64::from(is_dead);
        if is_dead && self.dead.len() < COMPARED_DEADLOCKS {
            self.dead.push(number);
        }
        let is_first_deadlock = is_dead && self.dead_markings == 1;
        if is_first_deadlock || !met.is_empty() {
            let run = self.space.run_to(number, true);
            met.into_iter().for_each(|index| seen.goals[index].run = Some(run.clone()));
            if is_first_deadlock {
                seen.deadlock = Some(run);
            }
        }
        if !self.suspects.is_empty() {
            self.seek_loops(seen);
        }
        work
    }

    #[cold]
    fn seek_loops(&mut self, seen: &mut Sightings) {
        for (number, place) in std::mem::take(&mut self.suspects) {
            if seen.lacks_pump(place) && self.loop_work < LOOP_WORK + self.work / 10 {
                seen.pumps[place as usize] = self.pump(number, PlaceId(place));
            }
        }
    }

    /// The run to a marking, if it ends in a loop that adds to a place.
    fn pump(&mut self, number: u32, place: PlaceId) -> Option<Run> {
        let Space { layout, store, net, .. } = &self.space;
        let (net, path) = (*net, self.space.path_to(number));
        self.loop_work += 4 * path.len() as u64;
        let is_covered =
            |&at: &u32| at != number && layout.covers(store.get(number), store.get(at));
        let first = path.iter().position(is_covered)?;
        self.loop_work += ((path.len() - first) * (self.space.load(number) + 100)) as u64;
        let start = first + find_loop(net, &self.space.steps_along(&path[first..]), place)?;
        let steps = self.space.steps_along(&path);
        Some(Run { steps, loop_start: Some(start), is_shortest: false })
    }
}
