//! The entry point: runs the reductions on a net and keeps the result.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use net::{Evaluator, Net, PlaceId, Span, TransitionId};

use crate::approximation::Approximation;
use crate::budget::{EVALUATION_STEPS, ample_steps};
use crate::diagram::Store;
use crate::error::Cause;
use crate::model::{Layout, Listing, Model, check_widths, is_too_wide, why_undefined};
use crate::reduction::Reduced;
use crate::sizes::Census;
use crate::{Cancellation, Error, PlaceSize, Reductions, Size, Sizes, TransitionSize};

/// The result of one run. Sizes are ready; other questions are answered on demand.
pub struct Analysis {
    pub(crate) net: Arc<Net>,
    store: Arc<Mutex<Store>>,
    pub(crate) model: Arc<Model>,
    pub(crate) reduced: Arc<Reduced>,
    census: Arc<Census>,
    /// It has just the colors and bindings that occur.
    is_reached: bool,
    /// Of a listing, which has no terms to ask.
    pub(crate) blocked: Vec<firing::Blocked>,
    steps: u64,
}

impl Analysis {
    /// Where a budget runs out, it tries another order of bits, and keeps the smaller result.
    pub fn new(
        net: Arc<Net>,
        reductions: Reductions,
        cancellation: &Cancellation,
    ) -> Result<Analysis, Error> {
        check_widths(&net).map_err(|refusal| undefined_marking(&net).unwrap_or(refusal))?;
        let layout = Layout::new(&net);
        let first =
            Analysis::with_layout(net.clone(), reductions, layout.clone(), u64::MAX, cancellation);
        let is_settled = match &first {
            Ok(analysis) => analysis.size().exact,
            Err(error) => !error.is_limit(),
        };
        let Some(other) = layout.interleaved().filter(|_| !is_settled) else { return first };
        let rank = |analysis: &Analysis| {
            let size = analysis.size();
            (size.places + size.transitions, !size.exact)
        };
        match (first, Analysis::with_layout(net, reductions, other, u64::MAX, cancellation)) {
            (_, Err(Error::Cancelled)) => Err(Error::Cancelled),
            (Ok(first), Ok(second)) if rank(&second) < rank(&first) => Ok(second),
            (Err(_), Ok(second)) => Ok(second),
            (first, _) => first,
        }
    }

    /// What [`Analysis::new`] gives, if that is exact and takes at most so many steps.
    pub fn exact_within(
        net: Arc<Net>,
        reductions: Reductions,
        steps: u64,
        cancellation: &Cancellation,
    ) -> Result<Option<Analysis>, Error> {
        if is_too_wide(&net) {
            return Ok(None);
        }
        match Analysis::with_layout(net.clone(), reductions, Layout::new(&net), steps, cancellation)
        {
            Ok(analysis) => Ok(analysis.size().exact.then_some(analysis)),
            Err(Error::Cancelled) if !cancellation.is_cancelled() => Ok(None),
            Err(error) if error.is_limit() => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn with_layout(
        net: Arc<Net>,
        reductions: Reductions,
        layout: Layout,
        steps: u64,
        cancellation: &Cancellation,
    ) -> Result<Analysis, Error> {
        let store = store_for(&net, cancellation);
        store.give_up_after(steps);
        let model = Model::new(&store, &net, layout, reductions.approximation)?;
        let reduced = Reduced::new(&store, &net, &model, reductions);
        Analysis::finished(store, model, reduced)
    }

    /// The reductions that follow the approximation, on a listing of `net`.
    pub fn listed(
        net: Arc<Net>,
        listing: &Listing<'_>,
        reductions: Reductions,
        cancellation: &Cancellation,
    ) -> Result<Analysis, Error> {
        let store = store_for(&net, cancellation);
        let (model, found) = Model::listed(&store, listing.coding(net), listing)?;
        let start = (found, !listing.is_reached);
        let reduced =
            Reduced::from_approximation(&store, &model.coding.shape, &model, reductions, start);
        let (is_reached, blocked) = (listing.is_reached, listing.engine.blocked().to_vec());
        Ok(Analysis { is_reached, blocked, ..Analysis::finished(store, model, reduced)? })
    }

    fn finished(store: Store, model: Model, reduced: Reduced) -> Result<Analysis, Error> {
        let net = model.coding.net.clone();
        check_finished(&store, &net, &store.cancellation())?;
        let census = Arc::new(Census::new(&store, &model, &reduced));
        store.obey(&Cancellation::default());
        store.give_up_after(u64::MAX);
        let (model, reduced, steps) = (Arc::new(model), Arc::new(reduced), store.steps());
        Ok(Analysis {
            net,
            store: Arc::new(Mutex::new(store)),
            model,
            reduced,
            census,
            is_reached: false,
            blocked: Vec::new(),
            steps,
        })
    }

    /// A copy whose questions do not wait for those of this one.
    pub fn fork(&self) -> Analysis {
        let (model, reduced, census) =
            (self.model.clone(), self.reduced.clone(), self.census.clone());
        let store = Arc::new(Mutex::new(self.store().clone()));
        Analysis {
            net: self.net.clone(),
            store,
            model,
            reduced,
            census,
            blocked: self.blocked.clone(),
            ..*self
        }
    }

    /// It knows the colors and bindings that are listed, and nothing of the terms.
    pub fn is_listed(&self) -> bool {
        self.model.coding.is_listed()
    }

    /// Each of its reachable colors does reach its place, and each live binding fires.
    pub fn is_reached(&self) -> bool {
        self.is_reached
    }

    /// The steps that it took.
    pub fn steps(&self) -> u64 {
        self.steps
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
        if self.is_listed() {
            return Ok(self.census.listed_sizes(
                &self.store(),
                &self.model,
                &self.reduced,
                self.is_reached,
            ));
        }
        // On a copy, so that questions are answered meanwhile.
        let store = self.store().clone();
        store.obey(cancellation);
        let size = |reductions, start| {
            let reduced = Reduced::from_approximation(
                &store,
                &self.net,
                &self.model,
                reductions,
                (start, true),
            );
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
        Ok(Sizes { naive, approximation, quotient, reached: None, full: self.size() })
    }

    pub(crate) fn shared_store(&self) -> Arc<Mutex<Store>> {
        self.store.clone()
    }

    pub(crate) fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn store_for(net: &Net, cancellation: &Cancellation) -> Store {
    let store = Store::new(cancellation, ample_steps(net.transitions.len()));
    store.multiply_budgets(net.effort);
    store
}

/// For a net whose markings are not compiled.
fn undefined_marking(net: &Net) -> Option<Error> {
    net.places.iter().find_map(|place| {
        let reason =
            why_undefined(&Evaluator::new(net, EVALUATION_STEPS), &place.marking, place.sort)?;
        Some(Cause::from(reason).at(net, &place.name, place.marking_span))
    })
}

fn check_finished(store: &Store, net: &Net, cancellation: &Cancellation) -> Result<(), Error> {
    match store.halted() {
        _ if cancellation.is_cancelled() => Err(Error::Cancelled),
        Some(stop) => Err(Cause::from(stop).at(net, &net.name, Span::default())),
        None => Ok(()),
    }
}
