//! Farkas certificates: weights under which a system of inequalities contradicts itself.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::{optimum, whole_multiple};
use crate::Cancellation;

/// For ruling out weights before the solver starts.
const SWEEPS: u32 = 32;

/// A linear form: indices of weights, each once and in order, with their factors.
pub type Form = Vec<(usize, i128)>;

/// Whether there are weights, none of them negative, under which the sum of `goal` is negative
/// and no form of `limits` is positive.
pub fn exists(goal: &[i128], limits: &[Form], cancellation: &Cancellation) -> bool {
    let holds = |weights: &[i64]| {
        let value = |form: &mut dyn Iterator<Item = (usize, i128)>| {
            let mut sum = 0i128;
            for (index, factor) in form {
                sum = sum.checked_add(i128::from(weights[index]).checked_mul(factor)?)?;
            }
            Some(sum)
        };
        value(&mut goal.iter().copied().enumerate()).is_some_and(|sum| sum < 0)
            && limits.iter().all(|form| value(&mut form.iter().copied()).is_some_and(|it| it <= 0))
    };
    let Some(guess) = solve(goal, limits, cancellation) else { return false };
    let least = guess.iter().copied().filter(|&weight| weight > 1e-9).fold(1.0, f64::min);
    let relative: Vec<f64> = guess.iter().map(|weight| weight.max(0.0) / least).collect();
    whole_multiple(&relative).is_some_and(|(weights, _)| holds(&weights))
}

/// Weights that add up to 1.
fn solve(goal: &[i128], limits: &[Form], cancellation: &Cancellation) -> Option<Vec<f64>> {
    let usable = usable_weights(goal.len(), limits);
    if !goal.iter().zip(&usable).any(|(&factor, &is_usable)| is_usable && factor < 0) {
        return None;
    }
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let weights = goal
        .iter()
        .zip(usable)
        .map(|(&factor, is_usable)| is_usable.then(|| problem.add_var(factor as f64, (0.0, 1.0))));
    let weights: Vec<_> = weights.collect();
    for form in limits {
        let terms = form.iter().filter_map(|&(at, factor)| Some((weights[at]?, factor as f64)));
        let terms: Vec<_> = terms.collect();
        if terms.iter().any(|term| term.1 > 0.0) {
            problem.add_constraint(&terms, ComparisonOp::Le, 0.0);
        }
    }
    let all: Vec<_> = weights.iter().flatten().map(|&weight| (weight, 1.0)).collect();
    problem.add_constraint(&all, ComparisonOp::Eq, 1.0);
    let solution = optimum(problem, all.len() * limits.len(), cancellation)?;
    let values = weights.iter().map(|weight| weight.map_or(0.0, |it| solution.var_value(it)));
    (solution.objective() < 0.0).then(|| values.collect())
}

/// A weight must be zero if it counts positive in a form where none can count negative.
fn usable_weights(count: usize, limits: &[Form]) -> Vec<bool> {
    let mut usable = vec![true; count];
    for _ in 0..SWEEPS {
        let mut is_settled = true;
        for form in limits {
            if !form.iter().any(|&(index, factor)| usable[index] && factor < 0) {
                for &(index, _) in form.iter().filter(|term| term.1 > 0) {
                    is_settled &= !std::mem::replace(&mut usable[index], false);
                }
            }
        }
        if is_settled {
            break;
        }
    }
    usable
}
