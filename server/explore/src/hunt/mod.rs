//! Looks for witnesses far from the initial marking, by seeded random runs.
//!
//! Each run is after one goal, and has a [`Habit`]. The habit that came nearest to a goal is kept
//! and varied.

mod guide;
mod habit;
mod shorten;
mod walker;

use fastrand::Rng;
use net::PlaceId;

use guide::{Guide, distance};
use habit::Habit;
use shorten::shorten;
use walker::Walker;

use crate::Stop;
use crate::flat::{FlatNet, Predicate, Run, Sightings, find_loop};
use crate::meter::Meter;

const SEED: u64 = 1;
const LONGEST_RUN: usize = 1 << 18;
const LONGEST_LOOP: usize = 2_000;
const DEADLOCK: Predicate = Predicate::Dead(true);

pub(crate) struct Hunt<'a> {
    walker: Walker<'a>,
    guide: Guide<'a>,
    rng: Rng,
    /// By goal, and last for the deadlock.
    best: Vec<Option<Best>>,
    work: u64,
    loop_work: u64,
}

#[derive(Clone)]
struct Best {
    habit: Habit,
    distance: u64,
    /// When it was nearest.
    step: usize,
}

impl<'a> Hunt<'a> {
    pub(crate) fn new(net: &'a FlatNet, seen: &Sightings) -> Hunt<'a> {
        Hunt {
            walker: Walker::new(net),
            guide: Guide::new(net),
            rng: Rng::with_seed(SEED),
            best: vec![None; seen.goals.len() + 1],
            work: 0,
            loop_work: 0,
        }
    }

    /// Goes on for about so much work: after the open goals while there are any, or else after a
    /// deadlock and whatever it comes across.
    pub(crate) fn advance(
        &mut self,
        work: u64,
        is_for_goals: bool,
        seen: &mut Sightings,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let limit = meter.work.saturating_add(work);
        while meter.work < limit {
            let open: Vec<usize> =
                (0..seen.goals.len()).filter(|&at| seen.goals[at].is_open()).collect();
            let pursued: Vec<_> = open.iter().filter(|&&at| seen.goals[at].is_pursued()).collect();
            let aim = self.rng.choice(pursued).copied().filter(|_| is_for_goals);
            if is_for_goals && aim.is_none() {
                break;
            }
            self.run(aim, &open, limit, seen, meter)?;
        }
        Ok(())
    }

    /// One run, after a goal or else the deadlock.
    fn run(
        &mut self,
        aim: Option<usize>,
        open: &[usize],
        limit: u64,
        seen: &mut Sightings,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let (slot, rng) = (aim.unwrap_or(seen.goals.len()), &mut self.rng);
        // Each length gets about the same work.
        let mut length = (32 << rng.u32(..).trailing_zeros().min(13)).min(LONGEST_RUN);
        let habit = match self.best[slot].as_ref().filter(|_| rng.bool()) {
            Some(best) => best.habit.varied(rng),
            None => Habit::random(self.walker.net.colored_transitions(), rng),
        };
        self.walker.reset();
        self.walker.work += 4 * self.walker.net.colored_transitions();
        let mut own = Best { habit, distance: u64::MAX, step: 0 };
        while self.walker.steps.len() < length && meter.work < limit {
            let goal = aim.map_or(&DEADLOCK, |aim| &seen.goals[aim].predicate);
            let (walker, rng) = (&mut self.walker, &mut self.rng);
            let distance = distance(goal, walker.view());
            if distance < own.distance {
                (own.distance, own.step) = (distance, walker.steps.len());
                // A run goes on while it gets nearer.
                length = length.max(2 * own.step).min(LONGEST_RUN);
            }
            let is_pulled = rng.u8(..) < own.habit.pull;
            let pulled = is_pulled.then(|| self.guide.choose(goal, own.habit.salt, walker, rng));
            let chosen = pulled.flatten().or_else(|| own.habit.choose(walker, rng));
            if !chosen.is_some_and(|transition| walker.fire(transition))
                || self.observe(open, seen, meter)?
            {
                break;
            }
        }
        if self.best[slot].as_ref().is_none_or(|best| own.distance <= best.distance) {
            self.best[slot] = Some(own);
        }
        self.charge(meter)
    }

    fn charge(&mut self, meter: &mut Meter<'_>) -> Result<(), Stop> {
        self.work += self.walker.work as u64;
        meter.spend(std::mem::take(&mut self.walker.work))
    }

    /// Looks at the marking after a step. Returns whether that ended the run.
    fn observe(
        &mut self,
        open: &[usize],
        seen: &mut Sightings,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Stop> {
        let (net, walker) = (self.walker.net, &mut self.walker);
        while let Some(transition) = walker.woken.pop() {
            seen.fired[transition as usize] |= walker.obstacles()[transition as usize] == 0;
        }
        let mut grown = None;
        for change in walker.steps.last().map_or(&[][..], |&last| &net.changes[last]) {
            let owner = net.owners[change.place as usize];
            let total = walker.view().totals[owner as usize];
            if total > seen.most[owner as usize] {
                seen.most[owner as usize] = total;
                grown = seen.lacks_pump(owner).then_some(PlaceId(owner)).or(grown);
            }
        }
        seen.peaks.iter_mut().for_each(|peak| peak.observe(walker.view()));
        walker.work += open.iter().map(|&at| 2 * seen.goals[at].size).sum::<usize>();
        if let Some(&met) = open.iter().find(|&&at| seen.goals[at].predicate.holds(walker.view())) {
            let goal = &mut seen.goals[met];
            let steps = shorten(walker, meter, &|walker| goal.predicate.holds(walker.view()));
            goal.run = Some(Run { steps, ..Run::default() });
            return Ok(true);
        }
        if walker.view().is_dead && seen.deadlock.is_none() {
            let steps = shorten(walker, meter, &|walker| walker.view().is_dead);
            seen.deadlock = Some(Run { steps, ..Run::default() });
            return Ok(true);
        }
        let has_found_loop = grown.is_some_and(|place| self.seek_loop(place, seen, meter));
        self.charge(meter).map(|()| has_found_loop)
    }

    fn seek_loop(&mut self, place: PlaceId, seen: &mut Sightings, meter: &mut Meter<'_>) -> bool {
        let loop_start = |walker: &Walker<'_>| {
            let first = walker.steps.len().saturating_sub(LONGEST_LOOP);
            find_loop(walker.net, &walker.steps[first..], place).map(|start| first + start)
        };
        if self.loop_work > 200_000 + self.work / 10 {
            return false;
        }
        self.loop_work += 50 * self.walker.steps.len().min(LONGEST_LOOP) as u64;
        if loop_start(&self.walker).is_none() {
            return false;
        }
        let steps = shorten(&mut self.walker, meter, &|walker| loop_start(walker).is_some());
        let loop_start = find_loop(self.walker.net, &steps, place);
        seen.pumps[place.index()] = Some(Run { steps, loop_start, is_shortest: false });
        true
    }
}
