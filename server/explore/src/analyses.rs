//! Chooses between the two ways to analyse a net: by diagrams, whose cost follows its color sets,
//! and on listed values, whose cost follows what occurs.

use std::sync::Arc;

use analysis::{Analysis, Cancellation, Error, Listing, Reductions};
use firing::{Engine, least_fixed_point};
use net::Net;

use crate::meter::{Meter, Options};
use crate::search::Search;
use crate::system::Values;

/// What diagrams get before anything waits for them no longer.
const QUICK_STEPS: u64 = 150_000;
const FEW_COMPONENTS: usize = 6;
/// For finding the values that are reached, and else those of the approximation.
const EXPLORING_WORK: u64 = 60_000_000;
const FIXED_POINT_STEPS: u64 = 1_000_000;

/// Diagrams come first, as far as they are quick and exact.
pub fn analyze(
    net: Arc<Net>,
    reductions: Reductions,
    stop: &Cancellation,
) -> Result<Analysis, Error> {
    if is_wide(&net) {
        let soon = match analyze_soon(&net, reductions, stop)? {
            None => on_values(&net, reductions, stop)?,
            soon => soon,
        };
        return soon.map_or_else(|| Analysis::new(net, reductions, stop), Ok);
    }
    match Analysis::new(net.clone(), reductions, stop) {
        Err(refusal) if refusal.is_limit() => on_values(&net, reductions, stop)?.ok_or(refusal),
        result => result,
    }
}

/// What diagrams give, if that takes only a moment.
pub fn analyze_soon(
    net: &Arc<Net>,
    reductions: Reductions,
    stop: &Cancellation,
) -> Result<Option<Analysis>, Error> {
    Analysis::exact_within(net.clone(), reductions, QUICK_STEPS, stop)
}

/// Whether its colors have so many parts that diagrams may be slow, however few occur.
pub(crate) fn is_wide(net: &Net) -> bool {
    net.has_lists()
        || net.places.iter().any(|place| net.width(place.sort) > FEW_COMPONENTS)
        || analysis::is_too_wide(net)
}

fn on_values(
    net: &Arc<Net>,
    reductions: Reductions,
    stop: &Cancellation,
) -> Result<Option<Analysis>, Error> {
    // A listing has only the steps that fire, and a probe never does.
    if !reductions.approximation || net.is_damaged() || net.probes > 0 {
        return Ok(None);
    }
    let approximate = || {
        let mut engine = Engine::new(net, None).ok()?;
        let steps = FIXED_POINT_STEPS * u64::from(net.effort);
        let (cells, events) = least_fixed_point(&mut engine, steps, &|| !stop.is_cancelled())?;
        Some(Listing { engine, cells, events, is_reached: false })
    };
    let listing = reached(net, EXPLORING_WORK * u64::from(net.effort), stop).or_else(approximate);
    match listing.map(|listing| Analysis::listed(net.clone(), &listing, reductions, stop)) {
        _ if stop.is_cancelled() => Err(Error::Cancelled),
        Some(Err(refusal)) if refusal.is_limit() => Ok(None),
        analysis => analysis.transpose(),
    }
}

/// The analysis of just the colors and bindings that occur. `None` if exploring does not end: with
/// `is_patient` within the memory, and otherwise in a moment.
pub fn analyze_reached(
    net: Arc<Net>,
    reductions: Reductions,
    is_patient: bool,
    stop: &Cancellation,
) -> Result<Option<Analysis>, Error> {
    let work = if is_patient { u64::MAX } else { EXPLORING_WORK * u64::from(net.effort) };
    match reached(&net, work, stop) {
        _ if stop.is_cancelled() => Err(Error::Cancelled),
        listing => {
            listing.map(|it| Analysis::listed(net.clone(), &it, reductions, stop)).transpose()
        }
    }
}

fn reached<'a>(net: &'a Net, work: u64, stop: &Cancellation) -> Option<Listing<'a>> {
    let (mut progress, threads) = (drop, if work == u64::MAX { 0 } else { 1 });
    let (meter, options) =
        (&mut Meter::new(None, stop, &mut progress), Options { threads, ..Options::default() });
    let mut search = Search::new(Values::new(net, None)?, None, (&[], 0), options, meter);
    search.breadth_first(work, meter).ok().filter(|()| search.is_complete())?;
    search.into_listing()
}
