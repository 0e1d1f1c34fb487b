//! The counter abstraction of a net by one key, and the bounds that it gives.

use net::PlaceId;

use super::Invariant;
use super::counter_net::{CounterNet, Counts};
use super::solver::Solver;
use super::views::View;
use crate::TokenBound;

/// One counter net for each kind of value.
#[derive(Clone)]
pub(super) struct Abstraction {
    pub(super) views: Vec<View>,
    pub(super) nets: Vec<CounterNet>,
}

impl Abstraction {
    /// For the tokens of one color, by the views that tell most of it.
    pub(super) fn one_color(&self, solver: &Solver, place: PlaceId) -> Option<TokenBound> {
        let own = || self.views.iter().enumerate().filter(|(_, view)| view.place == place);
        let widest = own().map(|(_, view)| view.positions.len()).max();
        let is_keyed = self.views.iter().any(|view| !view.positions.is_empty());
        let telling = own().filter(|(_, view)| {
            Some(view.positions.len()) == widest && (widest > Some(0) || !is_keyed)
        });
        lowest(telling.map(|(view, _)| self.most(solver, &vec![(view, 1)])))
    }

    /// For whichever value of the key gives the most.
    pub(super) fn most(&self, solver: &Solver, weights: &Counts) -> Option<TokenBound> {
        let bound = |net: &CounterNet| {
            let (most, proof) = solver.most(net, weights)?;
            Some(TokenBound { most, reason: self.invariant(net, &proof) })
        };
        self.nets
            .iter()
            .map(bound)
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .max_by_key(|it| it.most)
    }

    pub(super) fn invariant(&self, net: &CounterNet, weights: &Counts) -> Invariant {
        let own = net.invariant(&self.views, weights);
        let is_kept = |other: &CounterNet| {
            other.ceiling(weights).is_some_and(|most| most <= own.total.into())
        };
        let is_same = |other: &CounterNet| other.invariant(&self.views, weights) == own;
        Invariant {
            is_general: self.nets.iter().all(is_kept),
            is_constant: own.is_constant && self.nets.iter().all(is_same),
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
