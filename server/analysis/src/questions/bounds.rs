//! How many tokens there can be, and why.

use net::PlaceId;

use crate::bounds::Bounder;
use crate::{Analysis, Cancellation, Invariant};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenBound {
    pub most: i64,
    pub reason: Invariant,
}

/// Each solves a linear program, and is `None` without folding or where no bound was found.
impl Analysis {
    /// For a weighted sum of the places' totals. Negative weights give lower bounds.
    pub fn sum_bound(&self, weights: &[(PlaceId, i64)], stop: &Cancellation) -> Option<TokenBound> {
        let store = self.store();
        Bounder::new(&store, &self.model.coding.shape, &self.model, stop.clone())
            .total(&self.reduced.bounds, weights)
    }

    /// For the tokens of any one color.
    pub fn color_bound(&self, place: PlaceId, stop: &Cancellation) -> Option<TokenBound> {
        let store = self.store();
        let bounder = Bounder::new(&store, &self.model.coding.shape, &self.model, stop.clone());
        bounder.one_color(&self.reduced.bounds, &self.reduced.found, place)
    }

    /// Whether an inhibitor arc with this threshold is proved never to block.
    pub fn never_blocks(&self, place: PlaceId, threshold: u64) -> bool {
        self.reduced.bounds.never_blocks(place.index(), threshold)
    }
}
