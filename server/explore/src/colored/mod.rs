//! Firing in colors, without unfolding.

mod boxes;
mod marking;
mod partial;
mod plan;
mod probes;
mod search;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use analysis::Analysis;
use fastrand::Rng;
use net::{ArcKind, Bag, Evaluator, Multiset, Net, Ordinals, PlaceId, TransitionId, Undefined};

pub(crate) use boxes::sides_of;
pub use marking::Marking;
use plan::Plan;
pub use probes::{Blocked, blocked_outputs};
use search::Search;
pub(crate) use search::{Coverage, Order};

use crate::Step;

/// Evaluator steps for one search for bindings, or one firing.
const STEPS: u64 = 1_000_000;

pub struct Game<'a> {
    net: &'a Net,
    analysis: Option<&'a Analysis>,
    evaluator: Evaluator<'a>,
    plans: Vec<Plan<'a>>,
}

/// Why a step cannot fire.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    Guard,
    /// The binding gives a variable what is no color of its set.
    NoBinding,
    Undefined(Undefined),
    Lacks(PlaceId, Ordinals),
    Inhibited(PlaceId),
    /// It has too many tokens to work out, so it may well be enabled.
    TooLarge,
    /// An integer passes 64 bits, or the count of a color in this place does.
    Overflow(Option<PlaceId>),
}

impl From<Undefined> for Refusal {
    fn from(undefined: Undefined) -> Refusal {
        match undefined {
            Undefined::Overflow => Refusal::Overflow(None),
            Undefined::Exhausted => Refusal::TooLarge,
            _ => Refusal::Undefined(undefined),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bindings {
    pub found: Vec<Vec<u64>>,
    /// There are others, or the search was cut and there may be.
    pub has_more: bool,
}

/// How a firing changes the count of each color. No change is zero.
pub type Effect = BTreeMap<(PlaceId, Ordinals), i128>;

impl<'a> Game<'a> {
    /// With the net's analysis, variables that no token binds can range over huge color sets.
    pub fn new(net: &'a Net, analysis: Option<&'a Analysis>) -> Game<'a> {
        let plans = net.transitions.iter().map(|transition| Plan::new(net, transition)).collect();
        Game { net, analysis, evaluator: Evaluator::new(net, STEPS), plans }
    }

    pub fn net(&self) -> &'a Net {
        self.net
    }

    /// Fails with a place whose tokens can be neither listed nor described by ranges.
    pub fn initial(&self) -> Result<Marking, PlaceId> {
        Marking::initial(self.net, &self.evaluator)
    }

    /// How many ordinals a binding has.
    pub fn width(&self, transition: TransitionId) -> usize {
        self.plans[transition.index()].slots.len()
    }

    /// Returns the places that changed. After a refusal, none has.
    pub fn fire(&self, marking: &mut Marking, step: &Step) -> Result<Vec<PlaceId>, Refusal> {
        let effect = self.effect(marking, step)?;
        marking.apply(&effect)?;
        let mut changed: Vec<PlaceId> = effect.into_keys().map(|(place, _)| place).collect();
        changed.dedup();
        Ok(changed)
    }

    /// The first `limit` enabled bindings that agree with `known`, which may be cut short.
    pub fn bindings(
        &self,
        marking: &Marking,
        transition: TransitionId,
        known: &[Option<u64>],
        limit: usize,
    ) -> Bindings {
        let mut found = Vec::new();
        let coverage =
            self.search(marking, transition, known, Order::Ascending, &mut |binding, _| {
                if found.len() == limit {
                    return ControlFlow::Break(());
                }
                found.push(binding.to_vec());
                ControlFlow::Continue(())
            });
        found.sort_unstable();
        Bindings { found, has_more: coverage != Coverage::Whole }
    }

    /// One of the transitions that are found enabled, with one of its bindings.
    pub fn random_step(&self, marking: &Marking, seed: u64) -> Option<Step> {
        let mut rng = Rng::with_seed(seed);
        let mut transitions: Vec<TransitionId> = self.net.firing_ids().collect();
        rng.shuffle(&mut transitions);
        transitions.into_iter().find_map(|transition| {
            self.find(marking, transition, Order::Random(rng.fork()), &mut |_| true)
        })
    }

    /// `None` if the search is cut before it finds a binding.
    pub(crate) fn is_enabled(&self, marking: &Marking, transition: TransitionId) -> Option<bool> {
        let Bindings { found, has_more } = self.bindings(marking, transition, &[], 1);
        (!found.is_empty() || !has_more).then_some(!found.is_empty())
    }

    /// Whether it is sure that nothing can fire.
    pub fn is_dead(&self, marking: &Marking) -> bool {
        self.net.firing_ids().all(|id| !self.bindings(marking, id, &[], 0).has_more)
    }

    /// Whether steps that led from one marking to the other can be fired again and again.
    pub(crate) fn can_repeat(&self, steps: &[Step], before: &Marking, after: &Marking) -> bool {
        let is_never_blocked = |step: &Step| {
            let transition = &self.net[step.transition];
            self.evaluator.allow(STEPS);
            self.evaluator.bind(&transition.variables(), &step.binding);
            let mut tested = transition.arcs.iter().filter(|arc| arc.kind == ArcKind::Unless);
            transition.inhibitors.iter().all(|it| after.total(it.place) == before.total(it.place))
                && tested.all(|arc| {
                    let stays =
                        |it: &Ordinals| after.count(arc.place, it) == before.count(arc.place, it);
                    self.evaluator.tokens(&arc.tokens).is_ok_and(|bag| bag.keys().all(stays))
                })
        };
        after.covers(before) && steps.iter().all(is_never_blocked)
    }

    /// An enabled step with an effect that is accepted.
    pub(crate) fn find(
        &self,
        marking: &Marking,
        transition: TransitionId,
        order: Order<'_>,
        accept: &mut dyn FnMut(&Effect) -> bool,
    ) -> Option<Step> {
        let mut found = None;
        self.search(marking, transition, &[], order, &mut |binding, effect| {
            if !accept(effect) {
                return ControlFlow::Continue(());
            }
            found = Some(Step { transition, binding: binding.to_vec() });
            ControlFlow::Break(())
        });
        found
    }

    /// Visits enabled bindings.
    pub(crate) fn search(
        &self,
        marking: &Marking,
        transition: TransitionId,
        known: &[Option<u64>],
        order: Order<'_>,
        visit: &mut dyn FnMut(&[u64], &Effect) -> ControlFlow<()>,
    ) -> Coverage {
        self.evaluator.allow(STEPS);
        Search::run(self, marking, transition, known, order, visit)
    }

    pub fn effect(&self, marking: &Marking, step: &Step) -> Result<Effect, Refusal> {
        let plan = &self.plans[step.transition.index()];
        let fits = |(slot, &ordinal): (&plan::Slot, &u64)| ordinal < slot.size;
        if step.binding.len() != plan.slots.len() || !plan.slots.iter().zip(&step.binding).all(fits)
        {
            return Err(Refusal::NoBinding);
        }
        self.evaluator.allow(STEPS);
        for (variable, slots) in &plan.variables {
            let color = &step.binding[slots.clone()];
            if !self.evaluator.is_color(self.net[*variable].sort, color)? {
                return Err(Refusal::NoBinding);
            }
            self.evaluator.set(*variable, color);
        }
        self.bound_effect(marking, step.transition)
    }

    /// The effect of the binding that the evaluator holds.
    fn bound_effect(&self, marking: &Marking, id: TransitionId) -> Result<Effect, Refusal> {
        let transition = &self.net[id];
        if let Some(guard) = &transition.guard {
            match self.evaluator.holds(guard).map_err(Refusal::from) {
                Ok(true) => {}
                Ok(false) | Err(Refusal::Undefined(_)) => return Err(Refusal::Guard),
                Err(refusal) => return Err(refusal),
            }
        }
        let mut effect = self.take(marking, id, &|_| true)?;
        for arc in transition.arcs.iter().filter(|arc| arc.kind.produces()) {
            let tokens = match self.tokens(arc) {
                tokens if arc.kind == ArcKind::Read || !self.net.is_probe(id) => tokens?,
                Ok(_) => return Err(Refusal::Guard),
                Err(Refusal::Undefined(_)) => Bag::new(),
                Err(refusal) => return Err(refusal),
            };
            for (color, count) in tokens {
                *effect.entry((arc.place, color)).or_default() += i128::from(count);
            }
        }
        effect.retain(|_, change| *change != 0);
        Ok(effect)
    }

    fn tokens(&self, arc: &net::Arc) -> Result<Bag, Refusal> {
        Ok(self.evaluator.tokens_of(&arc.tokens, self.net[arc.place].sort)?)
    }

    /// What the input arcs among `chosen` take, if neither they nor an inhibitor arc forbid it.
    fn take(
        &self,
        marking: &Marking,
        id: TransitionId,
        chosen: &dyn Fn(&Multiset) -> bool,
    ) -> Result<Effect, Refusal> {
        let transition = &self.net[id];
        let mut inhibitors = transition.inhibitors.iter();
        if let Some(arc) = inhibitors.find(|arc| marking.total(arc.place) >= arc.threshold.into()) {
            return Err(Refusal::Inhibited(arc.place));
        }
        let (mut taken, mut outcome) = (Effect::new(), Ok(()));
        for arc in transition.arcs.iter().filter(|it| it.kind != ArcKind::Out && chosen(&it.tokens))
        {
            let tokens = match self.tokens(arc) {
                // Another arc may still settle it.
                Err(refusal @ (Refusal::TooLarge | Refusal::Overflow(_))) => {
                    outcome = Err(refusal);
                    Bag::new()
                }
                tokens => tokens?,
            };
            for (color, count) in tokens {
                let held = marking.count(arc.place, &color);
                if arc.kind == ArcKind::Unless {
                    if held >= count {
                        return Err(Refusal::Inhibited(arc.place));
                    }
                    continue;
                }
                let change = taken.entry((arc.place, color.clone())).or_default();
                *change -= i128::from(count);
                if *change + i128::from(held) < 0 {
                    return Err(Refusal::Lacks(arc.place, color));
                }
            }
        }
        outcome.map(|()| taken)
    }
}
