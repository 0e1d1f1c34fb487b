//! Leads a run toward a goal.
//!
//! Some events would bring a false part of the goal nearer. If none is enabled, those that
//! bring their missing tokens are asked in turn, and so on backwards.

use fastrand::Rng;
use firing::Rows;
use net::{Arithmetic, Comparison, TransitionId};

use super::FlatNet;
use super::comparisons::{Amount, Compare};
use super::walker::IncrementalWalker;
use crate::system::{Predicate, View};

pub(super) struct Guide<'a> {
    net: &'a FlatNet,
    /// By cell, the events that lower it, and those that raise it.
    movers: [Rows<u32>; 2],
    /// By the address of a comparison and the way it must go, the events that help it.
    helpers: rustc_hash::FxHashMap<(usize, bool), Vec<u32>>,
    /// The round in which each event was last queued, and each cell's movers were.
    queued: Vec<u64>,
    asked: [Vec<u64>; 2],
    round: u64,
    queue: Vec<u32>,
    work: usize,
}

impl<'a> Guide<'a> {
    pub(super) fn new(net: &'a FlatNet) -> Guide<'a> {
        let movers = [false, true].map(|raises| {
            let pairs = net.events().flat_map(move |event| {
                let changes = net.changes[event].iter();
                changes.filter(move |it| (it.by > 0) == raises).map(move |it| (it.cell, event))
            });
            Rows::grouped(net.initial.len(), pairs)
        });
        Guide {
            net,
            movers,
            helpers: Default::default(),
            queued: vec![0; net.origins.len()],
            asked: [(); 2].map(|()| vec![0; net.initial.len()]),
            round: 0,
            queue: Vec::new(),
            work: 0,
        }
    }

    /// An enabled event that may help, and the work.
    pub(super) fn choose(
        &mut self,
        goal: &Predicate<Compare>,
        salt: u64,
        walker: &IncrementalWalker<'_>,
        rng: &mut Rng,
    ) -> (Option<u32>, usize) {
        self.round += 1;
        self.queue.clear();
        self.want(goal, &mut Rng::with_seed(salt), walker, rng);
        (self.search(walker, rng), std::mem::take(&mut self.work))
    }

    /// Queues what helps a predicate that is false.
    fn want(
        &mut self,
        goal: &Predicate<Compare>,
        plan: &mut Rng,
        walker: &IncrementalWalker<'_>,
        rng: &mut Rng,
    ) {
        self.work += goal.size();
        match goal {
            Predicate::Joined(_, parts) if parts.is_empty() => {}
            Predicate::Joined(_, parts) => {
                let (earlier, later) = parts.split_at(plan.usize(..parts.len()));
                if let Some(part) = later.iter().chain(earlier).find(|part| !part.holds(walker)) {
                    self.want(part, plan, walker, rng);
                }
            }
            Predicate::Atom(Compare { comparison, left, right }) => {
                let must_grow = match comparison {
                    Comparison::Greater | Comparison::GreaterOrEqual => true,
                    Comparison::Less | Comparison::LessOrEqual => false,
                    Comparison::Equal => left.value(&walker.state) < right.value(&walker.state),
                    Comparison::NotEqual => plan.bool(),
                };
                let net = self.net;
                let helpers = self
                    .helpers
                    .entry((std::ptr::from_ref(goal).addr(), must_grow))
                    .or_insert_with(|| {
                        if must_grow {
                            helpers(net, left, right)
                        } else {
                            helpers(net, right, left)
                        }
                    });
                self.queue.extend_from_slice(helpers);
                self.focus(plan, walker);
            }
            Predicate::Enabled(origins, true) => {
                for &origin in origins {
                    self.queue.extend(self.net.events_of(origin));
                }
                self.focus(plan, walker);
            }
            Predicate::Enabled(origins, false) => {
                let active =
                    origins.iter().filter(|&&origin| walker.is_enabled(origin) == Some(true));
                let origin = rng.choice(active.collect::<Vec<_>>());
                self.want_disabled(origin.copied(), walker, rng);
            }
            Predicate::Dead(_) => {
                self.want_disabled(rng.choice(walker.transitions()).copied(), walker, rng)
            }
        }
    }

    /// Keeps all that is queued, or one event, or those with the fewest obstacles.
    fn focus(&mut self, plan: &mut Rng, walker: &IncrementalWalker<'_>) {
        self.work += self.queue.len();
        let obstacles = |&event: &u32| walker.state.obstacles[event as usize];
        let fewest = self.queue.iter().map(obstacles).min();
        match plan.u8(..4) {
            _ if self.queue.is_empty() => {}
            0 => {}
            1 => self.queue.retain(|event| Some(obstacles(event)) == fewest),
            2 if fewest != Some(0) => {
                let (earlier, later) = self.queue.split_at(plan.usize(..self.queue.len()));
                let nearest = later.iter().chain(earlier).copied().min_by_key(obstacles);
                self.queue.splice(.., nearest);
            }
            _ if fewest != Some(0) => {
                let kept = plan.choice(&self.queue).copied();
                self.queue.splice(.., kept);
            }
            _ => {}
        }
    }

    fn want_disabled(
        &mut self,
        origin: Option<TransitionId>,
        walker: &IncrementalWalker<'_>,
        rng: &mut Rng,
    ) {
        let Some(&event) = origin.and_then(|at| rng.choice(walker.events_of(at))) else {
            return;
        };
        let net = self.net;
        net.inputs[event].iter().for_each(|arc| self.ask(arc.cell, false));
        net.inhibitors[event].iter().for_each(|arc| self.ask(arc.cell, true));
    }

    fn ask(&mut self, cell: u32, raises: bool) {
        let (side, round) = (usize::from(raises), self.round);
        if std::mem::replace(&mut self.asked[side][cell as usize], round) != round {
            self.work += self.movers[side][cell].len();
            let is_new =
                |&&at: &&u32| std::mem::replace(&mut self.queued[at as usize], round) != round;
            self.queue.extend(self.movers[side][cell].iter().filter(is_new));
        }
    }

    /// One of the enabled events that are fewest steps back from the queued ones.
    fn search(&mut self, walker: &IncrementalWalker<'_>, rng: &mut Rng) -> Option<u32> {
        let (net, tokens, mut first) = (self.net, &walker.state.tokens, 0);
        while first < self.queue.len() {
            let level = first..self.queue.len();
            let enabled = self.queue[level.clone()].iter().filter(|&&at| walker.can_fire(at));
            let count = enabled.clone().count();
            if count > 0 {
                return enabled.copied().nth(rng.usize(..count));
            }
            first = level.end;
            for index in level {
                let event = self.queue[index];
                self.work += 3 + net.inputs[event].len();
                for (arcs, raises) in [(&net.inputs[event], true), (&net.inhibitors[event], false)]
                {
                    for arc in
                        arcs.iter().filter(|arc| (tokens[arc.cell as usize] < arc.weight) == raises)
                    {
                        self.ask(arc.cell, raises);
                    }
                }
            }
        }
        None
    }
}

/// The events that raise `up` against `down`, as far as the two are sums.
fn helpers(net: &FlatNet, up: &Amount, down: &Amount) -> Vec<u32> {
    let mut factors = vec![0.0; net.initial.len()];
    add_factors(net, up, 1.0, &mut factors);
    add_factors(net, down, -1.0, &mut factors);
    let gain = |event| {
        net.changes[event].iter().map(|it| factors[it.cell as usize] * it.by as f64).sum::<f64>()
    };
    net.events().filter(|&event| gain(event) > 0.0).collect()
}

fn add_factors(net: &FlatNet, amount: &Amount, factor: f64, factors: &mut [f64]) {
    match amount {
        Amount::Constant(_) => {}
        Amount::Cell(cell) => factors[*cell as usize] += factor,
        Amount::Tokens { whole, parts } => {
            let whole = whole.iter().flat_map(|&place| net.cells_of(place));
            whole
                .chain(parts.iter().cloned().flatten())
                .for_each(|at| factors[at as usize] += factor);
        }
        Amount::Arithmetic(operation, left, right) => {
            let (for_left, for_right) = match (operation, &**left, &**right) {
                (Arithmetic::Subtract, ..) => (1.0, -1.0),
                (Arithmetic::Multiply, &Amount::Constant(by), _)
                | (Arithmetic::Multiply, _, &Amount::Constant(by)) => (by as f64, by as f64),
                _ => (1.0, 1.0),
            };
            add_factors(net, left, factor * for_left, factors);
            add_factors(net, right, factor * for_right, factors);
        }
        Amount::If(choice) => {
            [&choice.1, &choice.2].into_iter().for_each(|it| add_factors(net, it, factor, factors));
        }
    }
}
