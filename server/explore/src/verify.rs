//! The entry point: chooses the nets to explore.

use std::sync::Arc;

use analysis::{Analysis, Cancellation, Error, Reductions, Unfolding};
use net::{Net, Problem};

use crate::campaign::Campaign;
use crate::flat::FlatNet;
use crate::meter::{Meter, Options, Progress};
use crate::{Outcome, Stop, Verdict, direct};

const NO_QUOTIENT: Reductions = Reductions { quotient: false, ..Reductions::FULL };

/// The nodes and arcs of a P/T net that is held in memory. A larger net is explored in colors.
const MOST_PARTS: u64 = 40_000_000;
const BACKGROUND_PARTS: u64 = 2_000_000;

/// After the quotient, the colored net's own markings are explored up to so many.
const EXACT_MARKINGS: u64 = 250_000;

/// Explores a net that has no errors, and decides its properties. `reduced` is its analysis with
/// all reductions, if that is at hand. When stopped, it still returns what it knows.
pub fn verify(
    net: &Arc<Net>,
    reduced: Option<&Analysis>,
    options: &Options,
    cancellation: &Cancellation,
    progress: &mut dyn FnMut(Progress),
) -> Result<Outcome, Problem> {
    let meter = &mut Meter::new(options.deadline, cancellation, progress);
    meter.progress.properties = net.properties.len();
    let mut outcome = Outcome::blank(net, Stop::Limit);
    let own;
    let analysis = match reduced.filter(|_| options.quotient) {
        Some(analysis) => Some(analysis),
        None => {
            let reductions = if options.quotient { Reductions::FULL } else { NO_QUOTIENT };
            own = unless_too_large(meter.analyze(net, reductions))?;
            own.as_ref()
        }
    };
    let unfolding = analysis.map(|it| unless_too_large(it.unfolding())).transpose()?.flatten();
    let most = if options.background { BACKGROUND_PARTS } else { MOST_PARTS };
    let flat = unfolding.as_ref().and_then(|unfolding| FlatNet::new(unfolding, most, meter).ok());
    match (analysis, &unfolding, &flat) {
        (Some(analysis), Some(unfolding), Some(flat)) => {
            explore(analysis, unfolding, flat, options, &mut outcome, meter);
        }
        _ => direct::explore(net, analysis, options, &mut outcome, meter),
    }
    Ok(outcome)
}

/// A net that is too large, or whose time is up, is no error.
fn unless_too_large<T>(result: Result<T, Error>) -> Result<Option<T>, Problem> {
    match result {
        Err(Error::Refused(problem)) if problem.code != "limit-exceeded" => Err(*problem),
        result => Ok(result.ok()),
    }
}

fn explore(
    analysis: &Analysis,
    unfolding: &Unfolding,
    flat: &FlatNet,
    options: &Options,
    outcome: &mut Outcome,
    meter: &mut Meter<'_>,
) {
    let net = analysis.net();
    let questions = net.properties.iter().zip(&outcome.answers).map(|(property, answer)| {
        (answer.verdict == Verdict::Unknown).then(|| unfolding.flatten(property).ok()).flatten()
    });
    let mut campaign = Campaign::new(flat, questions.collect(), *options);
    let stop = campaign.run(meter).err();
    outcome.stop = stop.filter(|_| !campaign.is_complete());
    campaign.summarize(analysis, unfolding, outcome, meter);
    outcome.exact_colors = !options.quotient || merges_nothing(analysis);
    if outcome.stop.is_some() {
        return;
    }
    let wants_colors = !outcome.exact_colors && !options.only_properties;
    let discrete = wants_colors.then(|| meter.analyze(net, NO_QUOTIENT).ok()).flatten();
    outcome.exact_colors |= discrete.as_ref().is_some_and(|it| it.size() == analysis.size());
    if outcome.exact_colors {
        campaign.list_colors(unfolding, outcome);
    } else if let Some(discrete) = discrete {
        drop(campaign);
        explore_colors(&discrete, options, outcome, meter);
    }
}

fn merges_nothing(analysis: &Analysis) -> bool {
    let net = analysis.net();
    net.place_ids().map(|id| analysis.place_size(id)).all(|size| size.classes == size.reachable)
        && net
            .transition_ids()
            .map(|id| analysis.transition_size(id))
            .all(|it| it.unfolded == it.live)
}

/// Replaces the counts of the quotient, if the net without it is small enough.
fn explore_colors(
    analysis: &Analysis,
    options: &Options,
    outcome: &mut Outcome,
    meter: &mut Meter<'_>,
) -> Option<()> {
    let markings = options.most_markings().min(EXACT_MARKINGS);
    if outcome.markings > markings {
        return None;
    }
    let options = Options { markings: Some(markings), background: true, ..*options };
    let unfolding = analysis.unfolding().ok()?;
    let flat = FlatNet::new(&unfolding, BACKGROUND_PARTS, meter).ok()?;
    let mut campaign = Campaign::new(&flat, Vec::new(), options);
    campaign.search(meter).then(|| {
        outcome.exact_colors = true;
        campaign.count(outcome);
        campaign.list_colors(&unfolding, outcome);
    })
}
