//! Leads a run toward a goal.
//!
//! Some transitions would bring a false part of the goal nearer. If none is enabled, those that
//! bring their missing tokens are asked in turn, and so on backwards.

use fastrand::Rng;
use net::{Arithmetic, Comparison, PlaceId, TransitionId};

use super::walker::Walker;
use crate::flat::{Amount, FlatNet, Predicate, View};
use crate::rows::Rows;

/// How far a marking is from satisfying a predicate; zero if it does.
pub(super) fn distance(predicate: &Predicate, view: &View) -> u64 {
    match predicate {
        Predicate::Compare(comparison, left, right) => {
            let Some((left, right)) = left.value(view).zip(right.value(view)) else {
                return if predicate.holds(view) { 0 } else { u64::MAX };
            };
            let gap = u64::try_from(left.abs_diff(right)).unwrap_or(u64::MAX);
            match comparison.holds(left, right) {
                true => 0,
                false => gap.saturating_add((!comparison.holds(0, 0)).into()),
            }
        }
        Predicate::Dead(true) => view.enabled.iter().map(|&count| u64::from(count)).sum(),
        Predicate::Enabled(origins, false) => {
            origins.iter().map(|&origin| u64::from(view.enabled[origin as usize])).sum()
        }
        Predicate::Dead(false) | Predicate::Enabled(_, true) => (!predicate.holds(view)).into(),
        Predicate::All(parts) => {
            parts.iter().map(|part| distance(part, view)).fold(0, u64::saturating_add)
        }
        Predicate::Any(parts) => {
            parts.iter().map(|part| distance(part, view)).min().unwrap_or(u64::MAX)
        }
    }
}

pub(super) struct Guide<'a> {
    net: &'a FlatNet,
    /// By place, the transitions that lower it, and those that raise it.
    movers: [Rows<u32>; 2],
    /// By the address of a comparison and the way it must go, the transitions that help it.
    helpers: rustc_hash::FxHashMap<(*const Predicate, bool), Vec<u32>>,
    /// The round in which each transition was last queued, and each place's movers were.
    queued: Vec<u64>,
    asked: [Vec<u64>; 2],
    round: u64,
    queue: Vec<u32>,
    work: usize,
}

impl<'a> Guide<'a> {
    pub(super) fn new(net: &'a FlatNet) -> Guide<'a> {
        let movers = [false, true].map(|raises| {
            let pairs = net.transitions().flat_map(move |transition| {
                let changes = net.changes[transition].iter();
                changes
                    .filter(move |it| (it.by > 0) == raises)
                    .map(move |it| (it.place, transition))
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

    /// An enabled transition that may help. Runs with one `salt` go for the same parts of the goal.
    pub(super) fn choose(
        &mut self,
        goal: &Predicate,
        salt: u64,
        walker: &mut Walker<'_>,
        rng: &mut Rng,
    ) -> Option<u32> {
        self.round += 1;
        self.queue.clear();
        self.want(goal, &mut Rng::with_seed(salt), walker, rng);
        let chosen = self.search(walker, rng);
        walker.work += std::mem::take(&mut self.work);
        chosen
    }

    /// Queues what helps a predicate that is false.
    fn want(&mut self, goal: &Predicate, plan: &mut Rng, walker: &Walker<'_>, rng: &mut Rng) {
        let view = walker.view();
        self.work += goal.size();
        match goal {
            Predicate::All(parts) | Predicate::Any(parts) if parts.is_empty() => {}
            Predicate::All(parts) | Predicate::Any(parts) => {
                let (earlier, later) = parts.split_at(plan.usize(..parts.len()));
                if let Some(part) = later.iter().chain(earlier).find(|part| !part.holds(view)) {
                    self.want(part, plan, walker, rng);
                }
            }
            Predicate::Compare(comparison, left, right) => {
                let must_grow = match comparison {
                    Comparison::Greater | Comparison::GreaterOrEqual => true,
                    Comparison::Less | Comparison::LessOrEqual => false,
                    Comparison::Equal => left.value(view) < right.value(view),
                    Comparison::NotEqual => plan.bool(),
                };
                let net = self.net;
                let helpers = self.helpers.entry((goal, must_grow)).or_insert_with(|| {
                    if must_grow { helpers(net, left, right) } else { helpers(net, right, left) }
                });
                self.queue.extend_from_slice(helpers);
                self.focus(plan, walker);
            }
            Predicate::Enabled(origins, true) => {
                for &origin in origins {
                    self.queue.extend(self.net.transitions_of(TransitionId(origin)));
                }
                self.focus(plan, walker);
            }
            Predicate::Enabled(origins, false) => {
                let active = origins.iter().filter(|&&origin| view.enabled[origin as usize] > 0);
                let origin = rng.choice(active.collect::<Vec<_>>());
                self.want_disabled(origin.copied(), walker, rng);
            }
            Predicate::Dead(_) => {
                self.want_disabled(rng.choice(walker.active()).copied(), walker, rng)
            }
        }
    }

    /// Keeps all that is queued, or one transition, or those with the fewest obstacles.
    fn focus(&mut self, plan: &mut Rng, walker: &Walker<'_>) {
        self.work += self.queue.len();
        let obstacles = |&transition: &u32| walker.obstacles()[transition as usize];
        let fewest = self.queue.iter().map(obstacles).min();
        match plan.u8(..4) {
            _ if self.queue.is_empty() => {}
            0 => {}
            1 => self.queue.retain(|transition| Some(obstacles(transition)) == fewest),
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

    fn want_disabled(&mut self, origin: Option<u32>, walker: &Walker<'_>, rng: &mut Rng) {
        let Some(&transition) = origin.and_then(|at| rng.choice(walker.enabled(at))) else {
            return;
        };
        let net = self.net;
        net.inputs[transition].iter().for_each(|arc| self.ask(arc.place, false));
        net.inhibitors[transition].iter().for_each(|arc| self.ask(arc.place, true));
    }

    fn ask(&mut self, place: u32, raises: bool) {
        let (side, round) = (usize::from(raises), self.round);
        if std::mem::replace(&mut self.asked[side][place as usize], round) != round {
            self.work += self.movers[side][place].len();
            let is_new =
                |&&at: &&u32| std::mem::replace(&mut self.queued[at as usize], round) != round;
            self.queue.extend(self.movers[side][place].iter().filter(is_new));
        }
    }

    /// One of the enabled transitions that are fewest steps back from the queued ones.
    fn search(&mut self, walker: &Walker<'_>, rng: &mut Rng) -> Option<u32> {
        let (net, tokens, mut first) = (self.net, &walker.view().tokens, 0);
        while first < self.queue.len() {
            let level = first..self.queue.len();
            let enabled = self.queue[level.clone()]
                .iter()
                .filter(|&&at| walker.obstacles()[at as usize] == 0);
            let count = enabled.clone().count();
            if count > 0 {
                return enabled.copied().nth(rng.usize(..count));
            }
            first = level.end;
            for index in level {
                let transition = self.queue[index];
                self.work += 3 + net.inputs[transition].len();
                for (arcs, raises) in
                    [(&net.inputs[transition], true), (&net.inhibitors[transition], false)]
                {
                    for arc in arcs
                        .iter()
                        .filter(|arc| (tokens[arc.place as usize] < arc.weight) == raises)
                    {
                        self.ask(arc.place, raises);
                    }
                }
            }
        }
        None
    }
}

/// The transitions that raise `up` against `down`, as far as the two are sums.
fn helpers(net: &FlatNet, up: &Amount, down: &Amount) -> Vec<u32> {
    let mut factors = vec![0.0; net.initial.len()];
    add_factors(net, up, 1.0, &mut factors);
    add_factors(net, down, -1.0, &mut factors);
    let gain = |transition| {
        net.changes[transition]
            .iter()
            .map(|it| factors[it.place as usize] * it.by as f64)
            .sum::<f64>()
    };
    net.transitions().filter(|&transition| gain(transition) > 0.0).collect()
}

fn add_factors(net: &FlatNet, amount: &Amount, factor: f64, factors: &mut [f64]) {
    match amount {
        Amount::Constant(_) => {}
        Amount::Tokens { whole, parts } => {
            let whole = whole.iter().flat_map(|&place| net.places_of(PlaceId(place)));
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
