//! Decides properties on smaller nets, each cut down to what one of them needs.
//!
//! Slicing may settle a property outright. Otherwise its slice is explored afresh whenever the
//! work allowed has grown fourfold, so that only one slice's markings are in memory at a time.

use analysis::Analysis;
use net::{Net, TransitionId};
use slice::{Slice, traceable_slice};

use crate::campaign::{Campaign, FlatQuestion};
use crate::flat::FlatNet;
use crate::lifting::replay;
use crate::meter::{Meter, Options};
use crate::{Answer, Game, Step, Stop, Trace, Verdict, Witness};

/// Of one run in the background.
const MOST_BACKGROUND_SLICES: usize = 8;

enum State {
    Uncut,
    /// With the work that it was last allowed.
    Cut(Box<Slice>, u64),
    Spent,
}

pub(crate) struct Slices<'a> {
    net: &'a Net,
    analysis: Option<&'a Analysis>,
    options: Options,
    /// By property.
    states: Vec<State>,
}

impl<'a> Slices<'a> {
    pub(crate) fn new(net: &'a Net, analysis: Option<&'a Analysis>, options: &Options) -> Self {
        let states = net.properties.iter().map(|_| State::Uncut).collect();
        Slices { net, analysis, options: Options { only_properties: true, ..*options }, states }
    }

    /// Shares the work among the `open` properties, and answers those that it decides.
    pub(crate) fn advance(
        &mut self,
        open: &[usize],
        work: u64,
        answers: &mut [Answer],
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let most = if self.options.background { MOST_BACKGROUND_SLICES } else { usize::MAX };
        let share = work / open.len().max(1) as u64;
        for &index in open.iter().take(most) {
            let slice = match std::mem::replace(&mut self.states[index], State::Spent) {
                State::Uncut => self.cut(index, meter),
                State::Cut(slice, earlier) if share / 4 >= earlier => Some(slice),
                state => {
                    self.states[index] = state;
                    None
                }
            };
            if let Some(slice) = slice {
                match self.explore(&slice, share, meter) {
                    Ok(None) => self.states[index] = State::Cut(slice, share),
                    Ok(Some(answer)) => {
                        answers[index] = answer;
                        meter.progress.decided += 1;
                    }
                    Err(_) => {}
                }
            }
            meter.check()?;
        }
        Ok(())
    }

    fn cut(&self, index: usize, meter: &Meter<'_>) -> Option<Box<Slice>> {
        let net = Net { properties: vec![self.net.properties[index].clone()], ..self.net.clone() };
        meter.in_share(|cancellation| traceable_slice(&net, cancellation)).ok().map(Box::new)
    }

    /// `None` if more work may decide it.
    fn explore(
        &self,
        slice: &Slice,
        work: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Answer>, Stop> {
        let analysis = slice.analysis.as_ref().ok_or(Stop::Limit)?;
        let unfolding = analysis.unfolding().map_err(|_| Stop::Limit)?;
        let question =
            FlatQuestion::new(&unfolding, &slice.net.properties[0]).map_err(|_| Stop::Limit)?;
        let flat = FlatNet::new(&unfolding, self.options.most_parts(), meter)?;
        let mut campaign = Campaign::new(analysis, &flat, vec![Some(question)], self.options);
        // A slice that is the whole net is only good for what slicing has settled.
        let is_smaller = self.analysis.is_none_or(|whole| whole.size() != analysis.size());
        let (limit, progress) = (meter.work.saturating_add(work), meter.progress);
        let mut outcome = campaign.turn(meter);
        while outcome.is_ok() && is_smaller && campaign.is_open(0) && meter.work < limit {
            outcome = campaign.turn(meter);
        }
        meter.progress = progress;
        match campaign.answer(0, &mut campaign.lifter(&unfolding)) {
            Answer { verdict: Verdict::Unknown, .. } if is_smaller => outcome.map(|()| None),
            Answer { verdict: Verdict::Unknown, .. } => Err(Stop::Limit),
            Answer { verdict, witness, .. } => {
                let lifted = |it: Witness| Witness {
                    trace: it.trace.and_then(|it| self.lift(slice, &it)).map(Into::into),
                    ..it
                };
                Ok(Some(Answer { witness: witness.map(lifted), ..verdict.into() }))
            }
        }
    }

    fn lift(&self, slice: &Slice, trace: &Trace) -> Option<Trace> {
        let game = Game::new(self.net, self.analysis);
        replay(&game, game.initial().ok()?, &trace.steps, trace.loop_start, &mut |step, marking| {
            let transition = slice.origins[step.transition.index()];
            let known = self.known(slice, step, transition);
            let step = Step {
                transition,
                binding: game.bindings(marking, transition, &known, 1).found.pop()?,
            };
            game.fire(marking, &step).ok().map(|_| step)
        })
    }

    /// What a step of the slice says of a binding of the whole net.
    fn known(&self, slice: &Slice, step: &Step, whole: TransitionId) -> Vec<Option<u64>> {
        let (kept, mut ordinals) = (slice.net[step.transition].variables(), step.binding.iter());
        let variables = self.net[whole].variables().into_iter();
        let slots =
            variables.flat_map(|id| std::iter::repeat_n(id, self.net.width(self.net[id].sort)));
        slots.map(|id| kept.contains(&id).then(|| ordinals.next().copied()).flatten()).collect()
    }
}
