//! Finds weighted sums that no step raises, by linear programs.

use std::cell::Cell;

use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, Variable};

use super::counter_net::{CounterNet, Counts, Step};
use crate::Cancellation;
use crate::linear_programs::{LARGEST, optimum, whole_multiple};

/// What each weight costs besides, so that a sum names no more places than it needs.
const PLAINNESS: f64 = 1e-4;

pub(super) struct Solver {
    /// In rows times columns.
    work_left: Cell<u64>,
    cancellation: Cancellation,
}

impl Solver {
    pub(super) fn new(work: u64, cancellation: Cancellation) -> Solver {
        Solver { work_left: Cell::new(work), cancellation }
    }

    /// A marking that the state equation allows and that enables a step, rounded down. Nothing
    /// rests on it but where to look next.
    pub(super) fn enabling(&self, net: &CounterNet, step: &Step) -> Option<Vec<i64>> {
        let mut problem = self.afford(net, [&step.needs, &step.limits])?;
        let mut rows = vec![Vec::new(); net.initial.len()];
        for (_, other) in &net.steps {
            let times = problem.add_var(1.0, (0.0, f64::INFINITY));
            other
                .changes
                .iter()
                .for_each(|&(view, change)| rows[view].push((times, change as f64)));
        }
        let mut least = vec![0; rows.len()];
        step.needs.iter().for_each(|&(view, count)| least[view] = count);
        let floors = least.iter().enumerate().map(|(view, &count)| (view, ComparisonOp::Ge, count));
        for (view, side, count) in
            floors.chain(step.limits.iter().map(|&(view, most)| (view, ComparisonOp::Le, most)))
        {
            let gap = count - net.initial[view];
            match side {
                _ if !rows[view].is_empty() => {
                    problem.add_constraint(&rows[view], side, gap as f64)
                }
                ComparisonOp::Ge if gap > 0 => return None,
                ComparisonOp::Le if gap < 0 => return None,
                _ => {}
            }
        }
        let solution = self.optimum(problem, net)?;
        let change = |row: &Vec<(Variable, f64)>| {
            row.iter().map(|&(times, change)| change * solution.var_value(times)).sum::<f64>()
        };
        let counts = rows
            .iter()
            .zip(&net.initial)
            .map(|(row, &initial)| (initial as f64 + change(row) + 1e-6) as i64);
        Some(counts.map(|count| count.clamp(0, LARGEST)).collect())
    }

    /// Weights that prove a step dead. There are none if it blocks itself.
    pub(super) fn rule_out(&self, net: &CounterNet, step: &Step) -> Option<Counts> {
        let needed = |view| {
            step.needs.iter().find(|&&(other, _)| other == view).map_or(0, |&(_, count)| count)
        };
        if step.limits.iter().any(|&(view, limit)| limit < needed(view)) {
            return Some(Counts::new());
        }
        let mut problem = self.afford(net, [&step.needs, &step.limits])?;
        let mut columns = vec![Vec::new(); net.initial.len()];
        let mut excess = Vec::new();
        for (view, &initial) in net.initial.iter().enumerate() {
            let limit = step
                .limits
                .iter()
                .filter(|&&(other, _)| other == view)
                .map(|&(_, most)| most)
                .min();
            for (sign, count) in
                [(1, needed(view))].into_iter().chain(limit.map(|limit| (-1, limit)))
            {
                let weight = problem.add_var(1.0, (0.0, f64::INFINITY));
                columns[view].push((weight, f64::from(sign)));
                excess.extend(
                    (count != initial)
                        .then_some((weight, f64::from(sign) * (count - initial) as f64)),
                );
            }
        }
        if excess.is_empty() {
            return None;
        }
        problem.add_constraint(excess, ComparisonOp::Ge, 1.0);
        let (weights, _) = solve(self, problem, net, &columns)?;
        net.rules_out(&weights, step).then_some(weights)
    }

    /// The most that a weighted sum can be, and the weights of a sum that never passes that.
    pub(super) fn most(&self, net: &CounterNet, wanted: &Counts) -> Option<(i64, Counts)> {
        let mut problem = self.afford(net, [wanted])?;
        let mut floors = vec![0; net.initial.len()];
        wanted.iter().for_each(|&(view, weight)| floors[view] += weight);
        let column = |(&floor, &initial): (&i64, &i64)| {
            vec![(problem.add_var(initial as f64 + PLAINNESS, (floor as f64, f64::INFINITY)), 1.0)]
        };
        let columns: Vec<_> = floors.iter().zip(&net.initial).map(column).collect();
        let (weights, scale) = solve(self, problem, net, &columns)?;
        let weight = |view: usize| {
            weights.iter().find(|&&(other, _)| other == view).map_or(0, |&(_, weight)| weight)
        };
        let covers = (0..floors.len())
            .all(|view| i128::from(weight(view)) >= i128::from(floors[view]) * i128::from(scale));
        let most = net.ceiling(&weights).filter(|_| covers)?.div_euclid(scale.into());
        Some((most.try_into().ok()?, weights))
    }

    pub(super) fn work_left(&self) -> u64 {
        self.work_left.get()
    }

    fn optimum(&self, problem: Problem, net: &CounterNet) -> Option<Solution> {
        optimum(problem, net.initial.len() * net.steps.len(), &self.cancellation)
    }

    fn afford<const N: usize>(&self, net: &CounterNet, more: [&Counts; N]) -> Option<Problem> {
        let work = (net.initial.len() * (net.steps.len() + 1)) as u64;
        self.work_left.set(self.work_left.get().checked_sub(work)?);
        let changes =
            net.steps.iter().flat_map(|(_, step)| &step.changes).chain(more.into_iter().flatten());
        let mut counts = changes.map(|&(_, count)| count).chain(net.initial.iter().copied());
        counts
            .all(|count| (-LARGEST..=LARGEST).contains(&count))
            .then(|| Problem::new(OptimizationDirection::Minimize))
    }
}

/// Whole weights for the views, and what they were multiplied by. A view's weight is a signed sum
/// of its `columns`.
fn solve(
    solver: &Solver,
    mut problem: Problem,
    net: &CounterNet,
    columns: &[Vec<(Variable, f64)>],
) -> Option<(Counts, i64)> {
    let mut rows: Vec<&Counts> =
        net.steps.iter().map(|(_, step)| &step.changes).filter(|it| !it.is_empty()).collect();
    rows.sort_unstable();
    rows.dedup();
    for changes in rows {
        let terms = changes.iter().flat_map(|&(view, change)| {
            columns[view].iter().map(move |&(weight, sign)| (weight, sign * change as f64))
        });
        problem.add_constraint(terms, ComparisonOp::Le, 0.0);
    }
    let solution = solver.optimum(problem, net)?;
    let weights: Vec<f64> = columns
        .iter()
        .map(|own| own.iter().map(|&(weight, sign)| sign * solution.var_value(weight)).sum())
        .collect();
    let (whole, scale) = whole_multiple(&weights)?;
    Some((whole.into_iter().enumerate().filter(|&(_, weight)| weight != 0).collect(), scale))
}
