//! Shows cheaply that the state equation allows a step, which spares the solver nearly all.
//!
//! It works backwards from what the step needs: for each token that is missing it adds a step that
//! brings one, mostly the step nearest to the initial marking, until nothing is missing.
//! A marking that was hard to find is a good start for the steps that follow it.

use fastrand::Rng;

use super::counter_net::{CounterNet, Step};

const TRIES: u32 = 6;
/// How many of the latest markings it also starts from.
const STARTS: usize = 4;
/// How many steps one try may add, for each view.
const STEPS_PER_VIEW: usize = 2;
/// How many steps it goes from the latest marking, before it starts afresh.
const NEAR_STEPS: usize = 32;

pub(super) struct Guesser {
    /// For each view, the steps that lower it and those that raise it, in the order they came.
    changers: Vec<[Vec<usize>; 2]>,
    /// The totals beside a key, which are taken to be enough: the counter net without a key saw to them.
    ample: Vec<bool>,
    known: usize,
    starts: Vec<Vec<i64>>,
    /// The marking that enabled the last step without limits. Going on from there, a chain of steps
    /// is not followed back to its start for each of them.
    latest: Option<Vec<i64>>,
    random: Rng,
}

impl Guesser {
    pub(super) fn new(ample: Vec<bool>) -> Guesser {
        Guesser {
            changers: vec![Default::default(); ample.len()],
            ample,
            known: 0,
            starts: Vec::new(),
            latest: None,
            random: Rng::with_seed(0),
        }
    }

    /// Steps are only ever added to the counter net between calls.
    pub(super) fn allows(&mut self, net: &CounterNet, step: &Step) -> bool {
        for (index, (_, step)) in net.steps.iter().enumerate().skip(self.known) {
            step.changes.iter().for_each(|&(view, change)| {
                self.changers[view][usize::from(change > 0)].push(index)
            });
        }
        self.known = net.steps.len();
        let latest = self.latest.take_if(|_| step.limits.is_empty());
        let found = latest.and_then(|it| self.search(net, it, step, 0, NEAR_STEPS)).or_else(|| {
            (0..TRIES).find_map(|attempt| self.guess(net, net.initial.clone(), step, attempt))
        });
        if found.is_some() {
            if step.limits.is_empty() {
                self.latest = found;
            }
            return true;
        }
        let mut later =
            (0..self.starts.len()).rev().take(STARTS).flat_map(|start| [(start, 0), (start, 1)]);
        let found = later.find_map(|(start, attempt)| {
            self.guess(net, self.starts[start].clone(), step, attempt)
        });
        found.map(|marking| self.remember(marking, step)).is_some()
    }

    /// Notes the marking after a step, given one that enables it.
    pub(super) fn remember(&mut self, mut marking: Vec<i64>, step: &Step) {
        step.changes.iter().for_each(|&(view, change)| {
            marking[view] = marking[view].saturating_add(change).max(0)
        });
        self.starts.push(marking);
    }

    /// A marking that enables the step. `spare` is the marking to start from.
    fn guess(
        &mut self,
        net: &CounterNet,
        mut spare: Vec<i64>,
        wanted: &Step,
        attempt: u32,
    ) -> Option<Vec<i64>> {
        for view in (0..spare.len()).filter(|&it| self.ample[it] && wanted.limits.is_empty()) {
            spare[view] = i64::MAX / 2;
        }
        let most_steps = STEPS_PER_VIEW * spare.len();
        self.search(net, spare, wanted, attempt, most_steps)
    }

    fn search(
        &mut self,
        net: &CounterNet,
        mut spare: Vec<i64>,
        wanted: &Step,
        attempt: u32,
        most_steps: usize,
    ) -> Option<Vec<i64>> {
        wanted.needs.iter().for_each(|&(view, count)| spare[view] -= count);
        let mut touched: Vec<usize> = wanted.needs.iter().map(|&(view, _)| view).collect();
        for _ in 0..most_steps {
            while touched.pop_if(|view| spare[*view] >= 0).is_some() {}
            let excess = |&(view, most): &(usize, i64)| {
                let needed = wanted
                    .needs
                    .iter()
                    .find(|&&(other, _)| other == view)
                    .map_or(0, |&(_, count)| count);
                Some((view, (most - needed).checked_sub(spare[view])?)).filter(|&(_, gap)| gap < 0)
            };
            let missing = touched.last().map(|&view| (view, -spare[view]));
            let Some((view, amount)) = missing.or_else(|| wanted.limits.iter().find_map(excess))
            else {
                wanted
                    .needs
                    .iter()
                    .for_each(|&(view, count)| spare[view] = spare[view].saturating_add(count));
                return Some(spare);
            };
            let steps = &self.changers[view][usize::from(amount > 0)];
            let changes = |index: &usize| &net.steps[*index].1.changes;
            let new_debts = |index: &&usize| {
                changes(index)
                    .iter()
                    .filter(|&&(view, change)| change < 0 && spare[view] < -change)
                    .count()
            };
            let chosen = match self.random.u32(..TRIES * 2) {
                chance if chance < attempt => self.random.choice(steps),
                _ if attempt.is_multiple_of(2) => steps.first(),
                _ => steps.iter().min_by_key(new_debts),
            };
            let changes = changes(chosen?);
            let each = changes.iter().find(|&&(other, _)| other == view)?.1;
            let times = amount.unsigned_abs().div_ceil(each.unsigned_abs()) as i64;
            for &(view, change) in changes {
                spare[view] = spare[view]
                    .checked_add(change.checked_mul(times)?)
                    .filter(|&it| it > i64::MIN)?;
                touched.extend((change < 0).then_some(view));
            }
        }
        None
    }
}
