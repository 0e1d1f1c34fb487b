//! Solves a linear program, and can be stopped.
//!
//! The solver knows no cancellation, and looks at the clock only every thousand pivots, which may
//! take seconds. So a large program gets a thread, which is left behind to end by itself.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use microlp::{Problem, Solution};

use crate::Cancellation;

/// Up to so many rows times columns, a program takes a few milliseconds at most.
const SMALL: usize = 4_000;
const POLL: Duration = Duration::from_millis(5);
/// How long the solver runs before its thread looks whether it is still wanted.
const STRETCH: Duration = Duration::from_secs(1);

/// An optimum in floating point, which is only a guess until it is checked in integers. `size` is
/// the rows times the columns.
pub(crate) fn optimum(
    mut problem: Problem,
    size: usize,
    cancellation: &Cancellation,
) -> Option<Solution> {
    if cancellation.is_cancelled() {
        return None;
    }
    if size <= SMALL {
        return problem.solve().ok()?.into_solution().ok();
    }
    problem.set_time_limit(STRETCH);
    let ((sender, receiver), shared) = (channel(), cancellation.clone());
    let solve = move || {
        let mut outcome = problem.solve().ok()?;
        while !outcome.is_optimal() && !shared.is_cancelled() {
            outcome = outcome.resume().ok()?;
        }
        sender.send(outcome.into_solution().ok()?).ok()
    };
    std::thread::Builder::new().spawn(solve).ok()?;
    loop {
        match receiver.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) if !cancellation.is_cancelled() => {}
            solution => return solution.ok(),
        }
    }
}
