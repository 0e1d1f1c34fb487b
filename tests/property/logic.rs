//! The state graph of a small net, and the meaning of formulas on it.

use std::collections::HashMap;

use net::flat::{Tally, Test};
use net::{Formula, PlaceId, Quantifier, Statement, Temporal};

use crate::flat::Flat;
use crate::ground::Ground;
use crate::interpret::{Bag, Evaluator, calculate};
use crate::walk::State;

pub struct Graph<'a> {
    pub ground: &'a Ground<'a>,
    /// In the order of a breadth-first search.
    pub states: Vec<State>,
    /// Of the states that were expanded, which are all of them if it is complete.
    pub successors: Vec<Vec<usize>>,
    pub depths: Vec<usize>,
    pub is_complete: bool,
}

/// For each state.
pub type Truths = Vec<bool>;

impl<'a> Graph<'a> {
    pub fn new(ground: &'a Ground<'a>, limit: usize) -> Graph<'a> {
        Graph::from_marking(ground, ground.marking.clone(), limit)
    }

    pub fn from_marking(ground: &'a Ground<'a>, start: Vec<u64>, limit: usize) -> Graph<'a> {
        let mut numbers = HashMap::from([(start.clone(), 0)]);
        let (mut states, mut depths) = (vec![State::new(ground, start)], vec![0]);
        let mut successors = Vec::new();
        while successors.len() < states.len() && states.len() < limit {
            let (from, mut own) = (successors.len(), Vec::new());
            for binding in states[from].enabled.clone() {
                let marking = ground.fire(&states[from].marking, binding);
                own.push(*numbers.entry(marking).or_insert_with_key(|marking| {
                    states.push(State::new(ground, marking.clone()));
                    depths.push(depths[from] + 1);
                    states.len() - 1
                }));
                if states.len() > limit {
                    break;
                }
            }
            own.sort_unstable();
            own.dedup();
            successors.push(own);
        }
        let is_complete = successors.len() == states.len() && states.len() <= limit;
        successors.resize(states.len(), Vec::new());
        Graph { ground, states, successors, depths, is_complete }
    }

    /// The most tokens that some places were seen to hold together.
    pub fn most(&self, places: &[PlaceId]) -> u64 {
        let tokens = |state: &State| {
            places.iter().map(|&place| self.ground.tokens(&state.marking, place)).sum()
        };
        self.states.iter().map(tokens).max().unwrap_or(0)
    }

    /// How many markings every marking leads to. The graph is complete.
    pub fn home_markings(&self) -> u64 {
        let reached_from = |start: usize| {
            let (mut reached, mut pending) = (self.each(|_| false), vec![start]);
            while let Some(state) = pending.pop() {
                if !std::mem::replace(&mut reached[state], true) {
                    pending.extend(&self.successors[state]);
                }
            }
            reached
        };
        let homes = self.joined(Quantifier::All, (0..self.states.len()).map(reached_from));
        homes.into_iter().map(u64::from).sum()
    }

    /// Whether a formula holds at the start, if the markings that were seen tell.
    pub fn verdict(&self, formula: &Formula) -> Option<bool> {
        let holds = self.holds(formula)[0];
        let is_witnessed = match outermost(formula) {
            Some((Quantifier::Any, Temporal::Finally(goal))) => holds && is_plain(goal),
            Some((Quantifier::All, Temporal::Globally(kept))) => !holds && is_plain(kept),
            _ => is_plain(formula),
        };
        (self.is_complete || is_witnessed).then_some(holds)
    }

    fn each(&self, test: impl Fn(usize) -> bool) -> Truths {
        (0..self.states.len()).map(test).collect()
    }

    fn joined(&self, how: Quantifier, parts: impl Iterator<Item = Truths>) -> Truths {
        let parts: Vec<Truths> = parts.collect();
        self.each(|state| quantify(how, parts.iter().map(|part| part[state])))
    }

    pub fn until(&self, runs: Quantifier, before: &Truths, reach: &Truths) -> Truths {
        let mut holds = reach.clone();
        loop {
            let more = self.each(|state| {
                let next = &self.successors[state];
                holds[state]
                    || before[state]
                        && !next.is_empty()
                        && quantify(runs, next.iter().map(|&it| holds[it]))
            });
            if more == holds {
                return holds;
            }
            holds = more;
        }
    }

    fn truths<A>(&self, formula: &Formula<A>, atom: &dyn Fn(&A) -> Truths) -> Truths {
        let of = |part: &Formula<A>| self.truths(part, atom);
        let not = |truths: Truths| self.each(|state| !truths[state]);
        let everywhere = self.each(|_| true);
        match formula {
            Formula::Constant(value) => self.each(|_| *value),
            Formula::Atom(own) => atom(own),
            Formula::Deadlock => self.each(|state| self.states[state].enabled.is_empty()),
            Formula::Enabled(transitions) => self.each(|state| {
                let mut enabled =
                    self.states[state].enabled.iter().map(|&it| &self.ground.bindings[it]);
                enabled.any(|binding| transitions.iter().any(|it| it.index() == binding.transition))
            }),
            Formula::Not(part) => not(of(part)),
            Formula::And(parts) => self.joined(Quantifier::All, parts.iter().map(of)),
            Formula::Or(parts) => self.joined(Quantifier::Any, parts.iter().map(of)),
            Formula::Temporal(_) => panic!("not CTL"),
            Formula::Runs(runs, path) => match &**path {
                Formula::Temporal(temporal) => match &**temporal {
                    Temporal::Next(part) => {
                        let part = of(part);
                        self.each(|state| {
                            quantify(*runs, self.successors[state].iter().map(|&it| part[it]))
                        })
                    }
                    Temporal::Finally(part) => self.until(*runs, &everywhere, &of(part)),
                    Temporal::Until { before, reach } => self.until(*runs, &of(before), &of(reach)),
                    Temporal::Globally(part) => {
                        let other = if *runs == Quantifier::All {
                            Quantifier::Any
                        } else {
                            Quantifier::All
                        };
                        not(self.until(other, &everywhere, &not(of(part))))
                    }
                },
                _ => panic!("not CTL"),
            },
        }
    }

    pub fn holds(&self, formula: &Formula) -> Truths {
        self.in_terms_of(self.ground, formula)
    }

    /// For a formula of another net with the same cells and transitions.
    pub fn in_terms_of(&self, other: &Ground, formula: &Formula) -> Truths {
        let markings: Vec<Vec<Bag>> =
            self.states.iter().map(|it| self.ground.bags(&it.marking)).collect();
        self.under(formula, &Evaluator::new(other.net), &markings)
    }

    fn under(&self, formula: &Formula, outer: &Evaluator, markings: &[Vec<Bag>]) -> Truths {
        self.truths(formula, &|statement| match statement {
            Statement::Guard(condition) => self.each(|state| {
                Evaluator { marking: &markings[state], ..outer.clone() }.holds(&condition.guard)
                    == Some(true)
            }),
            Statement::Quantified(how, binder, body) => {
                let passes = |inner: &Evaluator| {
                    binder.filter.iter().all(|it| inner.holds(&it.guard) == Some(true))
                };
                let values = outer.extended(&binder.variables).into_iter().filter(passes);
                self.joined(*how, values.map(|inner| self.under(body, &inner, markings)))
            }
        })
    }

    /// The same for a formula over the P/T places.
    pub fn holds_flat(&self, formula: &Formula<Test>, flat: &Flat) -> Truths {
        let image = |state: &State| {
            flat.marking_image(self.ground, &state.marking).expect("it is reachable")
        };
        let images: Vec<Vec<u64>> = self.states.iter().map(image).collect();
        self.flat(formula, &flat.starts, &images)
    }

    fn flat(&self, formula: &Formula<Test>, starts: &[usize], images: &[Vec<u64>]) -> Truths {
        self.truths(formula, &|test| {
            let [left, right] = [&test.left, &test.right].map(|it| self.values(it, starts, images));
            self.each(|state| test.comparison.holds(left[state], right[state]))
        })
    }

    fn values(&self, tally: &Tally, starts: &[usize], images: &[Vec<u64>]) -> Vec<i64> {
        let of = |part| self.values(part, starts, images);
        match tally {
            Tally::Constant(value) => vec![*value; images.len()],
            Tally::Tokens(classes) => {
                let places = classes.iter().flat_map(|it| {
                    it.numbers.clone().map(|n| starts[it.place.index()] + n as usize)
                });
                images
                    .iter()
                    .map(|image| places.clone().map(|place| image[place] as i64).sum())
                    .collect()
            }
            Tally::Arithmetic(operator, left, right) => {
                let pairs = of(left).into_iter().zip(of(right));
                pairs.map(|(left, right)| calculate(*operator, left, right).unwrap_or(0)).collect()
            }
            Tally::If(condition, then, otherwise) => {
                let (holds, then, otherwise) =
                    (self.flat(condition, starts, images), of(then), of(otherwise));
                (0..images.len())
                    .map(|at| if holds[at] { then[at] } else { otherwise[at] })
                    .collect()
            }
        }
    }
}

fn quantify(how: Quantifier, mut values: impl Iterator<Item = bool>) -> bool {
    match how {
        Quantifier::All => values.all(|holds| holds),
        Quantifier::Any => values.any(|holds| holds),
    }
}

pub fn outermost(formula: &Formula) -> Option<(Quantifier, &Temporal<Formula>)> {
    let Formula::Runs(runs, path) = formula else { return None };
    if let Formula::Temporal(temporal) = &**path { Some((*runs, temporal)) } else { None }
}

/// It speaks of one marking.
pub fn is_plain(formula: &Formula) -> bool {
    let mut is_plain = true;
    formula.walk(&mut |part| is_plain &= !matches!(part, Formula::Runs(..)));
    is_plain
}
