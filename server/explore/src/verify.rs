//! The entry point: chooses the nets to explore.

use std::sync::Arc;
use std::time::Instant;

use analysis::{Analysis, Cancellation, Error, Reductions, Unfolding};
use net::{Net, Problem};

use crate::agenda::Agenda;
use crate::campaign::{Campaign, FlatQuestion};
use crate::ceilings::Ceilings;
use crate::flat::FlatNet;
use crate::meter::{Meter, Options, Progress};
use crate::slices::Slices;
use crate::{Asides, Outcome, Stop, Verdict, direct};

const NO_QUOTIENT: Reductions = Reductions { quotient: false, ..Reductions::FULL };

/// About what cutting one slice costs. A net is sliced once it has taken more than that would.
const WORK_PER_SLICE: u64 = 25_000_000;

/// After the quotient, the colored net's own markings are explored up to so many.
const EXACT_MARKINGS: u64 = 250_000;

/// Explores a net that has no errors, and decides its properties. `reduced` is its analysis with
/// all reductions, if that is at hand. When stopped, it still returns what it knows.
pub fn verify(
    net: &Arc<Net>,
    reduced: Option<&Analysis>,
    asides: &Asides,
    options: &Options,
    cancellation: &Cancellation,
    progress: &mut dyn FnMut(Progress),
) -> Result<Outcome, Problem> {
    let meter = &mut Meter::new(options.deadline, cancellation, progress);
    meter.progress.properties = net.properties.len();
    let agenda = &Agenda::new(net, asides);
    let mut outcome = agenda.blank();
    let own;
    let analysis = match reduced.filter(|_| options.quotient && asides.outputs.is_empty()) {
        Some(analysis) => Some(analysis),
        None => {
            let reductions = if options.quotient { Reductions::FULL } else { NO_QUOTIENT };
            own = unless_too_large(meter.analyze(&agenda.probed, reductions))?;
            own.as_ref()
        }
    };
    let unfolding = analysis.map(|it| unless_too_large(it.unfolding())).transpose()?.flatten();
    let most = options.most_parts();
    let flat = unfolding.as_ref().and_then(|unfolding| FlatNet::new(unfolding, most, meter).ok());
    match (analysis, &unfolding, &flat) {
        (Some(analysis), Some(unfolding), Some(flat)) => {
            explore(agenda, analysis, unfolding, flat, options, &mut outcome, meter);
        }
        _ => {
            let (open, work) = (agenda.undecided(&outcome.answers), 20 * WORK_PER_SLICE);
            let mut slices = Slices::new(net, analysis, options);
            match meter
                .check()
                .and_then(|()| slices.advance(&open, work, &mut outcome.answers, meter))
            {
                Ok(()) => direct::explore(agenda, analysis, options, &mut outcome, meter),
                Err(stop) => outcome.stop = Some(stop),
            }
        }
    }
    Ok(agenda.finish(outcome))
}

/// A net that is too large, or whose time is up, is no error.
fn unless_too_large<T>(result: Result<T, Error>) -> Result<Option<T>, Problem> {
    match result {
        Err(error) if error.is_limit() => Ok(None),
        Err(Error::Refused(problem)) => Err(*problem),
        result => Ok(result.ok()),
    }
}

fn explore(
    agenda: &Agenda<'_>,
    analysis: &Analysis,
    unfolding: &Unfolding,
    flat: &FlatNet,
    options: &Options,
    outcome: &mut Outcome,
    meter: &mut Meter<'_>,
) {
    let (net, mut questions) = (agenda.net, Vec::new());
    // A formula takes as long again in passes that cannot be stopped.
    let end = meter.share(3);
    for (index, (property, answer)) in agenda.questions.iter().zip(&mut outcome.answers).enumerate()
    {
        let is_open = answer.verdict == Verdict::Unknown
            && meter.check().is_ok()
            && end.is_none_or(|end| Instant::now() < end);
        let question = is_open.then(|| FlatQuestion::new(unfolding, property)).transpose();
        let question = question.inspect_err(|error| answer.obstacle = Some(error.to_string()));
        let mut question = question.ok().flatten();
        question.iter_mut().for_each(|it| it.is_aside = index >= agenda.asked());
        questions.push(question);
    }
    let mut campaign = Campaign::new(analysis, flat, questions, *options);
    let (slices, mut ceilings) =
        (Slices::new(net, Some(analysis), options), Ceilings::new(analysis, options));
    let paced = options.deadline.map(|_| &mut ceilings);
    let stop = take_turns(agenda, &mut campaign, slices, paced, outcome, meter);
    outcome.stop = Some(stop).filter(|_| !campaign.is_complete());
    campaign.summarize(campaign.lifter(unfolding), outcome, meter);
    outcome.exact_colors = !options.quotient || merges_nothing(analysis);
    if outcome.stop.is_some() {
        ceilings.finish(meter);
        for (place, ceiling) in outcome.places.iter_mut().zip(ceilings.found) {
            place.is_bound = ceiling == Some(place.most);
        }
        return;
    }
    let wants_colors = !outcome.exact_colors && !options.only_properties;
    let discrete = wants_colors.then(|| meter.analyze(net, NO_QUOTIENT).ok()).flatten();
    outcome.exact_colors |= discrete.as_ref().is_some_and(|it| has_same_sizes(it, analysis));
    if outcome.exact_colors {
        campaign.list_colors(unfolding, outcome);
    } else if let Some(discrete) = discrete {
        drop(campaign);
        explore_colors(&discrete, options, outcome, meter);
    }
}

fn take_turns(
    agenda: &Agenda<'_>,
    campaign: &mut Campaign<'_>,
    mut slices: Slices<'_>,
    mut ceilings: Option<&mut Ceilings<'_>>,
    outcome: &mut Outcome,
    meter: &mut Meter<'_>,
) -> Stop {
    let mut work = 0;
    loop {
        let start = meter.work;
        let stop = campaign.turn(meter).err();
        work += meter.work - start;
        let mut open = agenda.undecided(&outcome.answers);
        open.retain(|&index| !campaign.has_decided(index));
        meter.progress.decided = agenda.asked() - open.len();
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
        ceilings.iter_mut().for_each(|ceilings| ceilings.keep_pace(meter));
    }
}

fn merges_nothing(analysis: &Analysis) -> bool {
    let net = analysis.net();
    net.place_ids().map(|id| analysis.place_size(id)).all(|size| size.classes == size.reachable)
        && net.firing_ids().map(|id| analysis.transition_size(id)).all(|it| it.unfolded == it.live)
}

/// Probes aside.
fn has_same_sizes(one: &Analysis, other: &Analysis) -> bool {
    let net = one.net();
    net.place_ids().all(|id| one.place_size(id) == other.place_size(id))
        && net.firing_ids().all(|id| one.transition_size(id) == other.transition_size(id))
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
