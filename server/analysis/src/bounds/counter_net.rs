//! A small P/T net over the views of a key, and the search for its dead steps.

use super::guesses::Guesser;
use super::solver::Solver;
use super::{Invariant, Share, View};
use crate::model::Side;

/// A count for some views.
pub(super) type Counts = Vec<(usize, i64)>;

/// How many of the latest proofs are tried on a step before the solver is.
const REUSED: usize = 8;

#[derive(Clone, Default)]
pub(super) struct Step {
    pub(super) needs: Counts,
    /// It is blocked by more than these.
    pub(super) limits: Counts,
    /// What it brings, less what it takes. None is zero.
    pub(super) changes: Counts,
}

impl Step {
    /// A view's input comes right before its output.
    pub(super) fn add(&mut self, side: Side, view: usize, count: i64) {
        match side {
            Side::Input => {
                self.needs.push((view, count));
                self.changes.push((view, -count));
            }
            Side::Output => {
                let taken = self.changes.pop_if(|last| last.0 == view).map_or(0, |last| last.1);
                self.changes.extend((taken + count != 0).then_some((view, taken + count)));
            }
            Side::Test => self.limits.push((view, count - 1)),
        }
    }

    /// Not if it takes a single token, which the approximation has seen to, or if it needs nothing
    /// of some component of the key, so that a narrower key has.
    fn is_in_question(&self, views: &[View], width: usize) -> bool {
        let tokens = self
            .needs
            .iter()
            .filter(|&&(view, _)| views[view].positions.is_empty())
            .map(|&(_, count)| i128::from(count));
        let positions =
            || self.needs.iter().chain(&self.limits).flat_map(|&(view, _)| &views[view].positions);
        (tokens.sum::<i128>() > 1 || !self.limits.is_empty())
            && (0..width).all(|index| positions().any(|&(_, part)| part == index))
    }
}

#[derive(Clone)]
pub(crate) struct CounterNet {
    pub(super) initial: Vec<i64>,
    /// Each with the number of its cell.
    pub(super) steps: Vec<(usize, Step)>,
}

impl CounterNet {
    pub(super) fn new(
        views: usize,
        counts: &Counts,
        steps: impl Iterator<Item = (usize, Step)>,
    ) -> CounterNet {
        let mut initial = vec![0; views];
        counts.iter().for_each(|&(view, count)| initial[view] = count);
        CounterNet { initial, steps: steps.collect() }
    }

    /// Removes the steps that can never fire, and gives the cell of each with its proof.
    pub(super) fn remove_dead(
        &mut self,
        solver: &Solver,
        views: &[View],
        width: usize,
    ) -> Vec<(usize, Counts)> {
        let mut doubtful: Vec<_> =
            self.in_order_of_depth().into_iter().map(|it| (it, Counts::new())).collect();
        let mut guesser =
            Guesser::new(views.iter().map(|view| width > 0 && view.positions.is_empty()).collect());
        // The first doubtful step to fire has only possible ones before it. So they are taken
        // in one by one, until each that is left has a proof that holds for all that were.
        let mut may_solve = false;
        loop {
            let (before, mut proofs) = (self.steps.len(), Vec::<Counts>::new());
            for ((cell, step), earlier) in std::mem::take(&mut doubtful) {
                let reused = [&earlier]
                    .into_iter()
                    .chain(proofs.iter().rev().take(REUSED))
                    .find(|it| self.rules_out(it, &step))
                    .cloned();
                let proof = match reused {
                    Some(proof) => Some(proof),
                    None if !step.is_in_question(views, width) || guesser.allows(self, &step) => {
                        None
                    }
                    None if !may_solve => Some(earlier),
                    None => match solver.enabling(self, &step) {
                        Some(marking) => {
                            guesser.remember(marking, &step);
                            None
                        }
                        None => solver.rule_out(self, &step).inspect(|it| proofs.push(it.clone())),
                    },
                };
                match proof {
                    Some(proof) => doubtful.push(((cell, step), proof)),
                    None => self.steps.push((cell, step)),
                }
            }
            if may_solve && self.steps.len() == before {
                return doubtful.into_iter().map(|((cell, _), proof)| (cell, proof)).collect();
            }
            may_solve = true;
        }
    }

    /// Takes the steps out, each after some that bring what it needs, as far as there are such.
    fn in_order_of_depth(&mut self) -> Vec<(usize, Step)> {
        let mut waiting = vec![Vec::new(); self.initial.len()];
        let mut lacks = vec![0; self.steps.len()];
        for (index, (_, step)) in self.steps.iter().enumerate() {
            for &(view, _) in step.needs.iter().filter(|&&(view, count)| self.initial[view] < count)
            {
                waiting[view].push(index);
                lacks[index] += 1;
            }
        }
        let mut order: Vec<usize> = (0..lacks.len()).filter(|&index| lacks[index] == 0).collect();
        for position in 0..self.steps.len() {
            let Some(&index) = order.get(position) else { break };
            for &(view, _) in self.steps[index].1.changes.iter().filter(|&&(_, change)| change > 0)
            {
                for next in std::mem::take(&mut waiting[view]) {
                    lacks[next] -= 1;
                    order.extend((lacks[next] == 0).then_some(next));
                }
            }
        }
        order.extend((0..lacks.len()).filter(|&index| lacks[index] > 0));
        let mut steps = std::mem::take(&mut self.steps);
        order.into_iter().map(|index| std::mem::take(&mut steps[index])).collect()
    }

    /// The initial value of a weighted sum, if no step raises it.
    pub(super) fn ceiling(&self, weights: &Counts) -> Option<i128> {
        let dense = self.dense(weights);
        let is_kept = self.steps.iter().all(|(_, step)| weigh(&dense, &step.changes) <= 0);
        is_kept.then(|| {
            weights
                .iter()
                .map(|&(view, weight)| i128::from(weight) * i128::from(self.initial[view]))
                .sum()
        })
    }

    /// Whether the weighted sum would have to pass its ceiling for the step to be enabled.
    pub(super) fn rules_out(&self, weights: &Counts, step: &Step) -> bool {
        let least = weights.iter().map(|&(view, weight)| {
            let bounds = if weight > 0 { &step.needs } else { &step.limits };
            let count =
                bounds.iter().filter(|&&(other, _)| other == view).map(|&(_, count)| count).min();
            Some(i128::from(weight) * i128::from(count.or((weight > 0).then_some(0))?))
        });
        let start = weights
            .iter()
            .map(|&(view, weight)| i128::from(weight) * i128::from(self.initial[view]));
        least.sum::<Option<i128>>() > Some(start.sum()) && self.ceiling(weights).is_some()
    }

    fn dense(&self, weights: &Counts) -> Vec<i64> {
        let mut dense = vec![0; self.initial.len()];
        weights.iter().for_each(|&(view, weight)| dense[view] = weight);
        dense
    }

    pub(super) fn invariant(&self, views: &[View], weights: &Counts) -> Invariant {
        let dense = self.dense(weights);
        let share = |&(view, weight): &(usize, i64)| Share {
            place: views[view].place,
            weight,
            counts_all: views[view].positions.is_empty(),
        };
        let total = self.ceiling(weights).and_then(|total| total.try_into().ok());
        Invariant {
            shares: weights.iter().map(share).collect(),
            is_general: false,
            total: total.unwrap_or(i64::MAX),
            is_constant: total.is_some()
                && self.steps.iter().all(|(_, step)| weigh(&dense, &step.changes) == 0),
        }
    }
}

fn weigh(weights: &[i64], counts: &Counts) -> i128 {
    counts.iter().map(|&(view, count)| i128::from(weights[view]) * i128::from(count)).sum()
}
