//! The bounds that the shadows of one key give.

use net::PlaceId;

use super::Invariant;
use super::shadow::{Counts, Shadow};
use super::solver::Solver;
use super::views::View;
use crate::TokenBound;

/// One shadow for each kind of value.
#[derive(Clone)]
pub(super) struct Watch {
    pub(super) views: Vec<View>,
    pub(super) shadows: Vec<Shadow>,
}

impl Watch {
    /// For the tokens of one color, by the views that tell most of it.
    pub(super) fn one_color(&self, solver: &Solver, place: PlaceId) -> Option<TokenBound> {
        let own = || self.views.iter().enumerate().filter(|(_, view)| view.place == place);
        let widest = own().map(|it| it.1.positions.len()).max();
        let is_keyed = self.views.iter().any(|view| !view.positions.is_empty());
        let telling = own()
            .filter(|it| Some(it.1.positions.len()) == widest && (widest > Some(0) || !is_keyed));
        lowest(telling.map(|(view, _)| self.most(solver, &vec![(view, 1)])))
    }

    /// For whichever value of the key gives the most.
    pub(super) fn most(&self, solver: &Solver, weights: &Counts) -> Option<TokenBound> {
        let bound = |shadow: &Shadow| {
            let (most, proof) = solver.most(shadow, weights)?;
            Some(TokenBound { most, reason: self.invariant(shadow, &proof) })
        };
        self.shadows
            .iter()
            .map(bound)
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .max_by_key(|it| it.most)
    }

    pub(super) fn invariant(&self, shadow: &Shadow, weights: &Counts) -> Invariant {
        let own = shadow.invariant(&self.views, weights);
        let is_kept =
            |other: &Shadow| other.ceiling(weights).is_some_and(|most| most <= own.total.into());
        let is_same = |other: &Shadow| other.invariant(&self.views, weights) == own;
        Invariant {
            is_general: self.shadows.iter().all(is_kept),
            is_constant: own.is_constant && self.shadows.iter().all(is_same),
            ..own
        }
    }
}

/// It looks no further than a bound of 1.
pub(super) fn lowest(bounds: impl Iterator<Item = Option<TokenBound>>) -> Option<TokenBound> {
    let mut best: Option<TokenBound> = None;
    for bound in bounds.flatten() {
        best = best.into_iter().chain([bound]).min_by_key(|it| it.most);
        if best.as_ref().is_some_and(|best| best.most <= 1) {
            break;
        }
    }
    best
}
