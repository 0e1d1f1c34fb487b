//! How one random walk chooses its steps.
//!
//! A walk that chooses evenly stays near the average marking. One that favors some transitions and
//! shuns others comes to the extremes, where properties fail.

use fastrand::Rng;
use net::TransitionId;

use crate::system::Walker;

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
pub(super) struct Bias {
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

impl Bias {
    pub(super) fn random(transitions: usize, rng: &mut Rng) -> Bias {
        let spread = [0.0, 3.0, 8.0, 30.0][rng.usize(..4)];
        let picks = [Pick::Any, Pick::Any, Pick::Any, Pick::Newest, Pick::Lowest, Pick::Highest];
        Bias {
            weights: (0..transitions).map(|_| weight(spread, rng)).collect(),
            is_by_binding: rng.bool(),
            pick: picks[rng.usize(..picks.len())],
            pull: [0, 0, 128, 240, 255][rng.usize(..5)],
            salt: rng.u64(..),
        }
    }

    /// Much the same bias.
    pub(super) fn varied(&self, rng: &mut Rng) -> Bias {
        let (mut bias, other) = (self.clone(), Bias::random(0, rng));
        match rng.u8(..8) {
            0 => bias.pick = other.pick,
            1 => bias.pull = other.pull,
            2 => bias.salt = other.salt,
            _ => {}
        }
        let rarity = rng.usize(1..=self.weights.len().max(1));
        for own in &mut bias.weights {
            if rng.usize(..rarity) == 0 {
                *own = (*own * weight(8.0, rng)).clamp(1e-30, 1e30);
            }
        }
        bias
    }

    /// `None` in a deadlock. It comes with the work.
    pub(super) fn choose<A>(&self, walker: &impl Walker<A>, rng: &mut Rng) -> Option<(u32, usize)> {
        let weight = |&id: &TransitionId| {
            let bindings = if self.is_by_binding { walker.enabled(id).len() } else { 1 };
            self.weights[id.index()] * bindings as f64
        };
        let active = walker.active();
        let mut left = rng.f64() * active.iter().map(weight).sum::<f64>();
        let chosen = active.iter().find(|id| {
            left -= weight(id);
            left < 0.0
        });
        let enabled = walker.enabled(*chosen.or(active.last())?);
        // Now and then any binding, so that no walk is stuck in a cycle.
        let (event, work) = match if rng.u8(..) < 4 { Pick::Any } else { self.pick } {
            Pick::Any => (rng.choice(enabled), 0),
            Pick::Newest => (enabled.last(), 0),
            Pick::Lowest => (enabled.iter().min(), enabled.len()),
            Pick::Highest => (enabled.iter().max(), enabled.len()),
        };
        Some((*event?, 10 + work + 2 * active.len()))
    }
}

/// A power of two, so that it is the same on every machine.
fn weight(spread: f64, rng: &mut Rng) -> f64 {
    let exponent = ((2.0 * rng.f64() - 1.0) * spread) as i32;
    2f64.powi(exponent)
}
