//! The entry point: chooses the nets to explore.

use std::sync::Arc;

use analysis::{Analysis, Cancellation, Error, Reductions, Unfolding};
use net::{Net, Problem};

use crate::campaign::Campaign;
use crate::flat::FlatNet;
use crate::meter::{Meter, Options, Progress};
use crate::slices::Slices;
use crate::{Outcome, Stop, Verdict, direct};

const NO_QUOTIENT: Reductions = Reductions { quotient: false, ..Reductions::FULL };

/// About what cutting one slice costs. A net is sliced once it has taken more than that would.
const WORK_PER_SLICE: u64 = 25_000_000;

/// Each takes a linear program.
const MOST_CEILINGS: usize = 50;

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
    let most = options.most_parts();
    let flat = unfolding.as_ref().and_then(|unfolding| FlatNet::new(unfolding, most, meter).ok());
    match (analysis, &unfolding, &flat) {
        (Some(analysis), Some(unfolding), Some(flat)) => {
            explore(analysis, unfolding, flat, options, &mut outcome, meter);
        }
        _ => {
            let (open, work) = (undecided(&outcome), 20 * WORK_PER_SLICE);
            let sliced = meter.check().and_then(|()| {
                Slices::new(net, analysis, options).advance(
                    &open,
                    work,
                    &mut outcome.answers,
                    meter,
                )
            });
            match sliced {
                Ok(()) => direct::explore(net, analysis, options, &mut outcome, meter),
                Err(stop) => outcome.stop = Some(stop),
            }
        }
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
    let mut campaign = Campaign::new(analysis, flat, questions.collect(), *options);
    // After a deadline there would be no time for them.
    let early = options.deadline.map(|_| ceilings(analysis, options, meter));
    let stop = take_turns(&mut campaign, Slices::new(net, Some(analysis), options), outcome, meter);
    outcome.stop = Some(stop).filter(|_| !campaign.is_complete());
    campaign.summarize(campaign.lifter(unfolding), outcome, meter);
    outcome.exact_colors = !options.quotient || merges_nothing(analysis);
    if outcome.stop.is_some() {
        let ceilings = early.unwrap_or_else(|| ceilings(analysis, options, meter));
        for (place, ceiling) in outcome.places.iter_mut().zip(ceilings) {
            place.is_bound = ceiling == Some(place.most);
        }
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

fn take_turns(
    campaign: &mut Campaign<'_>,
    mut slices: Slices<'_>,
    outcome: &mut Outcome,
    meter: &mut Meter<'_>,
) -> Stop {
    let mut work = 0;
    loop {
        let start = meter.work;
        let stop = campaign.turn(meter).err();
        work += meter.work - start;
        let mut open = undecided(outcome);
        open.retain(|&index| !campaign.has_decided(index));
        meter.progress.decided = outcome.answers.len() - open.len();
        if let Some(stop @ (Stop::Deadline | Stop::Cancelled)) = stop {
            return stop;
        }
        if stop.is_some() || work > WORK_PER_SLICE * (open.len() as u64 + 1) {
            if let Err(stop) = slices.advance(&open, 2 * work, &mut outcome.answers, meter) {
                return stop;
            }
            open.retain(|&index| outcome.answers[index].verdict != Verdict::Unknown);
            open.into_iter().for_each(|index| campaign.drop_case(index));
        }
        if let Some(stop) = stop {
            return stop;
        }
    }
}

/// For the first places, the most tokens that invariants allow.
fn ceilings(analysis: &Analysis, options: &Options, meter: &mut Meter<'_>) -> Vec<Option<u128>> {
    let count = if options.only_properties { 0 } else { MOST_CEILINGS };
    let places = analysis.net().place_ids().take(count).take_while(|_| meter.check().is_ok());
    places.map(|place| u128::try_from(analysis.token_bound(place)?.most).ok()).collect()
}

fn undecided(outcome: &Outcome) -> Vec<usize> {
    (0..outcome.answers.len())
        .filter(|&at| outcome.answers[at].verdict == Verdict::Unknown)
        .collect()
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
    let flat = FlatNet::new(&unfolding, options.most_parts(), meter).ok()?;
    let mut campaign = Campaign::new(analysis, &flat, Vec::new(), options);
    campaign.search(meter).then(|| {
        outcome.exact_colors = true;
        campaign.count(outcome);
        campaign.list_colors(&unfolding, outcome);
    })
}
