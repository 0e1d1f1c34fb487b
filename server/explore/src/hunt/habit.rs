//! How one random run chooses its steps.
//!
//! A run that chooses evenly stays near the average marking. One that favors some transitions and
//! shuns others comes to the extremes, where properties fail.

use fastrand::Rng;

use super::walker::Walker;

/// Which of a colored transition's enabled bindings is taken.
#[derive(Clone, Copy)]
enum Pick {
    Any,
    Newest,
    /// The same few colors then do everything.
    Lowest,
    Highest,
}

#[derive(Clone)]
pub(super) struct Habit {
    /// By colored transition.
    weights: Vec<f64>,
    /// A transition's weight counts for each of its enabled bindings.
    is_by_binding: bool,
    pick: Pick,
    /// Of 256 steps, how many are chosen for the goal's sake.
    pub(super) pull: u8,
    /// Chooses among the ways to the goal.
    pub(super) salt: u64,
}

impl Habit {
    pub(super) fn random(transitions: usize, rng: &mut Rng) -> Habit {
        let spread = [0.0, 3.0, 8.0, 30.0][rng.usize(..4)];
        let picks = [Pick::Any, Pick::Any, Pick::Any, Pick::Newest, Pick::Lowest, Pick::Highest];
        Habit {
            weights: (0..transitions).map(|_| weight(spread, rng)).collect(),
            is_by_binding: rng.bool(),
            pick: picks[rng.usize(..picks.len())],
            pull: [0, 0, 128, 240, 255][rng.usize(..5)],
            salt: rng.u64(..),
        }
    }

    /// Much the same habit.
    pub(super) fn varied(&self, rng: &mut Rng) -> Habit {
        let (mut habit, other) = (self.clone(), Habit::random(0, rng));
        match rng.u8(..8) {
            0 => habit.pick = other.pick,
            1 => habit.pull = other.pull,
            2 => habit.salt = other.salt,
            _ => {}
        }
        let rarity = rng.usize(1..=self.weights.len().max(1));
        for own in &mut habit.weights {
            if rng.usize(..rarity) == 0 {
                *own = (*own * weight(8.0, rng)).clamp(1e-30, 1e30);
            }
        }
        habit
    }

    /// `None` in a deadlock.
    pub(super) fn choose(&self, walker: &mut Walker<'_>, rng: &mut Rng) -> Option<u32> {
        let weight = |&origin: &u32| {
            let bindings =
                if self.is_by_binding { walker.view().enabled[origin as usize] } else { 1 };
            self.weights[origin as usize] * f64::from(bindings)
        };
        let active = walker.active();
        let mut left = rng.f64() * active.iter().map(weight).sum::<f64>();
        let chosen = active.iter().find(|origin| {
            left -= weight(origin);
            left < 0.0
        });
        let enabled = walker.enabled(*chosen.or(active.last())?);
        // Now and then any binding, so that no run is stuck in a cycle.
        let (transition, work) = match if rng.u8(..) < 4 { Pick::Any } else { self.pick } {
            Pick::Any => (rng.choice(enabled), 0),
            Pick::Newest => (enabled.last(), 0),
            Pick::Lowest => (enabled.iter().min(), enabled.len()),
            Pick::Highest => (enabled.iter().max(), enabled.len()),
        };
        let (transition, work) = (transition.copied(), 10 + work + 2 * active.len());
        walker.work += work;
        transition
    }
}

/// A power of two, so that it is the same on every machine.
fn weight(spread: f64, rng: &mut Rng) -> f64 {
    let exponent = ((2.0 * rng.f64() - 1.0) * spread) as i32;
    2f64.powi(exponent)
}
