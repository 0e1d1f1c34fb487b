//! The entry point: runs the reductions on a net and keeps the result.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use net::{Net, PlaceId, Span, TransitionId};

use crate::approximation::Approximation;
use crate::budget::ample_steps;
use crate::diagram::Store;
use crate::error::Cause;
use crate::model::{Layout, Model};
use crate::reduction::Reduced;
use crate::sizes::Census;
use crate::{Cancellation, Error, PlaceSize, Reductions, Size, Sizes, TransitionSize};

/// The result of one run. Sizes are ready; other questions are answered on demand.
pub struct Analysis {
    pub(crate) net: Arc<Net>,
    store: Arc<Mutex<Store>>,
    pub(crate) model: Model,
    pub(crate) reduced: Reduced,
    census: Census,
}

impl Analysis {
    /// Where a budget runs out, it tries another order of bits, and keeps the smaller result.
    pub fn new(
        net: Arc<Net>,
        reductions: Reductions,
        cancellation: &Cancellation,
    ) -> Result<Analysis, Error> {
        let layout = Layout::new(&net);
        let first = Analysis::with_layout(net.clone(), reductions, layout.clone(), cancellation);
        let is_settled = match &first {
            Ok(analysis) => analysis.size().exact,
            Err(error) => !error.is_limit(),
        };
        let Some(other) = layout.interleaved().filter(|_| !is_settled) else { return first };
        let rank = |analysis: &Analysis| {
            let size = analysis.size();
            (size.places + size.transitions, !size.exact)
        };
        match (first, Analysis::with_layout(net, reductions, other, cancellation)) {
            (_, Err(Error::Cancelled)) => Err(Error::Cancelled),
            (Ok(first), Ok(second)) if rank(&second) < rank(&first) => Ok(second),
            (Err(_), Ok(second)) => Ok(second),
            (first, _) => first,
        }
    }

    fn with_layout(
        net: Arc<Net>,
        reductions: Reductions,
        layout: Layout,
        cancellation: &Cancellation,
    ) -> Result<Analysis, Error> {
        let store = Store::new(cancellation, ample_steps(net.transitions.len()));
        store.multiply_budgets(net.effort);
        let model = Model::new(&store, &net, layout, reductions.approximation)?;
        let reduced = Reduced::new(&store, &net, &model, reductions);
        check_finished(&store, &net, cancellation)?;
        let census = Census::new(&store, &model, &reduced);
        store.obey(&Cancellation::default());
        Ok(Analysis { net, store: Arc::new(Mutex::new(store)), model, reduced, census })
    }

    pub fn net(&self) -> &Arc<Net> {
        &self.net
    }

    pub fn size(&self) -> Size {
        self.census.total()
    }

    pub fn place_size(&self, place: PlaceId) -> &PlaceSize {
        &self.census.places[place.index()]
    }

    pub fn transition_size(&self, transition: TransitionId) -> &TransitionSize {
        &self.census.transitions[transition.index()]
    }

    /// Runs the other three configurations; `self` must be that of [`Reductions::FULL`].
    pub fn sizes(&self, cancellation: &Cancellation) -> Result<Sizes, Error> {
        // On a copy, so that questions are answered meanwhile.
        let store = self.store().clone();
        store.obey(cancellation);
        let size = |reductions, start| {
            let reduced =
                Reduced::from_approximation(&store, &self.net, &self.model, reductions, start);
            check_finished(&store, &self.net, cancellation)?;
            Ok(Census::new(&store, &self.model, &reduced).total())
        };
        let everything = || Approximation::everything(&self.model);
        let mut naive = size(Reductions::NAIVE, everything())?;
        let quotient = if self.model.transitions.iter().any(|it| it.confined.is_some()) {
            // Its arcs are not known for the bindings that only the approximation removes.
            naive.transitions = self.census.transitions.iter().map(|it| &it.bindings).sum();
            naive.exact = self.census.transitions.iter().all(|it| it.is_guard_known);
            Size { exact: false, ..naive.clone() }
        } else if everything().is_same(&self.reduced.found)
            && self.reduced.folded.is_nothing()
            && self.reduced.bounds.safe.is_empty()
        {
            let unfolded = Reductions { folding: false, ..Reductions::FULL };
            Census::with(&store, &self.model, &self.reduced, unfolded).total()
        } else {
            size(Reductions { quotient: true, ..Reductions::NAIVE }, everything())?
        };
        let approximation = size(Reductions::NAIVE, self.reduced.unfolded.clone())?;
        Ok(Sizes { naive, approximation, quotient, full: self.size() })
    }

    pub(crate) fn shared_store(&self) -> Arc<Mutex<Store>> {
        self.store.clone()
    }

    pub(crate) fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn check_finished(store: &Store, net: &Net, cancellation: &Cancellation) -> Result<(), Error> {
    match store.halted() {
        _ if cancellation.is_cancelled() => Err(Error::Cancelled),
        Some(stop) => Err(Cause::from(stop).at(net, &net.name, Span::default())),
        None => Ok(()),
    }
}
