//! Finds the enabled bindings of a transition.
//!
//! Variables get their values from the guard's equations and from the tokens that the input arcs
//! must take. Only what is left then is tried value by value, and where that is much, only among
//! the bindings that the analysis found live.

use std::ops::ControlFlow::{self, Break, Continue};

use fastrand::Rng;
use net::{
    Bag, Color, Comparison, Guard, Interval, Multiset, Ordinals, PlaceId, Term, TransitionId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::partial::{Partial, may_be_defined};
use super::plan::Plan;
use super::{Effect, Game, Marking, Refusal};

/// So many bindings are tried without asking the analysis.
const FEW_BINDINGS: u64 = 1024;
const MOST_BOXES: usize = 256;

/// Whether a token of a place is tried.
type Admits<'a> = &'a dyn Fn(PlaceId, &[u64]) -> bool;

/// How tokens are tried, and the values of a variable that no token binds.
pub(crate) enum Order<'a> {
    Ascending,
    Random(Rng),
    Among(Admits<'a>),
    /// Only its value in this binding, and those that keep its distance to another variable.
    Like(&'a [u64], Admits<'a>),
}

/// Whether a search has met every enabled binding.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Coverage {
    Whole,
    Cut,
    /// Some binding computes an integer that passes 64 bits.
    Overflow,
}

/// A token that must be in a place: some of its components, each with its first position.
type Need<'a> = Vec<(usize, &'a Color)>;

pub(super) struct Search<'a> {
    game: &'a Game<'a>,
    marking: &'a Marking,
    transition: TransitionId,
    plan: &'a Plan<'a>,
    partial: Partial<'a>,
    order: Order<'a>,
    visit: &'a mut dyn FnMut(&[u64], &Effect) -> ControlFlow<()>,
    is_narrowed: bool,
    coverage: Coverage,
}

impl<'a> Search<'a> {
    pub(super) fn run(
        game: &'a Game<'a>,
        marking: &'a Marking,
        transition: TransitionId,
        known: &[Option<u64>],
        order: Order<'a>,
        visit: &'a mut dyn FnMut(&[u64], &Effect) -> ControlFlow<()>,
    ) -> Coverage {
        let plan = &game.plans[transition.index()];
        let mut partial = Partial::new(game.net, &game.evaluator, plan);
        let mut known = known.iter().take(plan.slots.len()).enumerate();
        let is_possible = known.all(|(slot, value)| value.is_none_or(|it| partial.set(slot, it)));
        let is_partial = matches!(order, Order::Among(_) | Order::Like(..));
        let (is_narrowed, coverage) = (false, Coverage::Whole);
        let mut search = Search {
            game,
            marking,
            transition,
            plan,
            partial,
            order,
            visit,
            is_narrowed,
            coverage,
        };
        let is_finished = !is_possible || search.descend().is_continue();
        search.cut_if(is_partial || !is_finished || game.evaluator.spend(1).is_err());
        search.coverage
    }

    fn cut_if(&mut self, is_cut: bool) {
        if is_cut {
            self.coverage = self.coverage.max(Coverage::Cut);
        }
    }

    fn spend(&self, steps: u64) -> ControlFlow<()> {
        self.game.evaluator.spend(steps).map_or(Break(()), Continue)
    }

    /// Visits the enabled bindings that extend the partial one. The caller undoes what it sets.
    fn descend(&mut self) -> ControlFlow<()> {
        self.spend(1)?;
        if !self.follow_guard() {
            return Continue(());
        }
        if let Some(binding) = self.partial.values.iter().copied().collect::<Option<Vec<u64>>>() {
            match self.game.bound_effect(self.marking, self.transition) {
                Ok(effect) => return (self.visit)(&binding, &effect),
                Err(Refusal::Overflow(_)) => self.coverage = Coverage::Overflow,
                Err(refusal) => self.cut_if(refusal == Refusal::TooLarge),
            }
            return Continue(());
        }
        let Some(needs) = self.open_needs() else { return Continue(()) };
        for (place, tokens, need) in needs {
            if self.match_tokens(place, tokens, &need)? {
                return Continue(());
            }
        }
        let is_closed = |tokens: &Multiset| self.partial.is_closed(Term::Multiset(tokens));
        match self.game.take(self.marking, self.transition, &is_closed) {
            Ok(_) | Err(Refusal::TooLarge | Refusal::Overflow(_)) => self.guess(),
            Err(_) => Continue(()),
        }
    }

    /// Solves the guard's equations. Returns false if the guard cannot hold.
    fn follow_guard(&mut self) -> bool {
        loop {
            let length = self.partial.trail.len();
            if !self.plan.conjuncts.iter().all(|conjunct| self.follow(conjunct)) {
                return false;
            }
            if self.partial.trail.len() == length {
                return true;
            }
        }
    }

    fn follow(&mut self, conjunct: &net::Condition) -> bool {
        let partial = &mut self.partial;
        if partial.is_closed(conjunct.into()) {
            return self.game.evaluator.holds(conjunct).unwrap_or_else(may_be_defined);
        }
        match &conjunct.guard {
            Guard::Colors(Comparison::Equal, left, right) => {
                [(left, right), (right, left)].into_iter().all(|(known, other)| {
                    let mut color = Ordinals::new();
                    !partial.prefix(known, &mut color) || partial.unify(other, &color)
                })
            }
            Guard::Numbers(Comparison::Equal, left, right) => {
                [(left, right), (right, left)].into_iter().all(|(known, other)| {
                    partial.known_number(known).is_none_or(|it| partial.unify_number(other, it))
                })
            }
            _ => true,
        }
    }

    /// Those with the fewest tokens to try come first. `None` if a known token is missing.
    fn open_needs(&self) -> Option<Vec<(PlaceId, &'a Bag, Need<'a>)>> {
        let (net, mut open) = (self.game.net, Vec::new());
        let mut taken: FxHashMap<(PlaceId, Ordinals), u64> = FxHashMap::default();
        for arc in net[self.transition].arcs.iter().filter(|arc| arc.kind.consumes()) {
            for need in self.needs_of(&arc.tokens) {
                let color = self.prefix(&need);
                if color.len() < net.width(net[arc.place].sort) {
                    open.extend(self.marking.bag(arc.place).map(|bag| (arc.place, bag, need)));
                    continue;
                }
                let held = self.marking.count(arc.place, &color);
                let count = taken.entry((arc.place, color)).or_default();
                *count += 1;
                if *count > held {
                    return None;
                }
            }
        }
        open.sort_by_key(|(_, tokens, _)| tokens.len());
        Some(open)
    }

    /// The leading ordinals of a token that are known.
    fn prefix(&self, need: &Need<'a>) -> Ordinals {
        let mut known = Ordinals::new();
        let _ =
            need.iter().all(|&(at, it)| at == known.len() && self.partial.prefix(it, &mut known));
        known
    }

    fn needs_of(&self, tokens: &'a Multiset) -> Vec<Need<'a>> {
        let evaluator = &self.game.evaluator;
        match tokens {
            Multiset::One(color) => vec![vec![(0, color)]],
            Multiset::All(_) => vec![Need::new()],
            Multiset::Sum(terms) => terms.iter().flat_map(|term| self.needs_of(term)).collect(),
            Multiset::Scale(factor, tokens) if self.partial.known_number(factor) > Some(0) => {
                self.needs_of(tokens)
            }
            Multiset::If(choice) if self.partial.is_closed(Term::from(&choice.condition)) => {
                match evaluator.holds(&choice.condition) {
                    Ok(true) => self.needs_of(&choice.then),
                    Ok(false) => self.needs_of(&choice.otherwise),
                    Err(_) => Vec::new(),
                }
            }
            Multiset::Product(factors) => self.product_need(factors).into_iter().collect(),
            _ => Vec::new(),
        }
    }

    /// One token of a product, if each factor is sure to have one.
    fn product_need(&self, factors: &'a [Multiset]) -> Option<Need<'a>> {
        let (mut need, mut position) = (Need::new(), 0);
        for factor in factors {
            let own = self.needs_of(factor).pop().or_else(|| {
                let has_tokens = self.partial.is_closed(Term::Multiset(factor))
                    && !self.game.evaluator.tokens(factor).ok()?.is_empty();
                has_tokens.then(Need::new)
            })?;
            need.extend(own.into_iter().map(|(first, color)| (position + first, color)));
            position += self.game.net.tokens_width(factor)?;
        }
        Some(need)
    }

    /// Goes on with each token that fits. Returns false if fitting one teaches nothing.
    fn match_tokens(
        &mut self,
        place: PlaceId,
        tokens: &Bag,
        need: &Need<'a>,
    ) -> ControlFlow<(), bool> {
        let prefix = self.prefix(need);
        let fitting = tokens.range(prefix.clone()..).map(|(color, _)| color);
        let fitting = fitting.take_while(|color| color.starts_with(&prefix));
        let start = match &mut self.order {
            Order::Random(rng) => rng.usize(..fitting.clone().count().max(1)),
            _ => 0,
        };
        let (length, mut tried) = (self.partial.trail.len(), FxHashSet::default());
        for color in fitting.clone().skip(start).chain(fitting.take(start)) {
            self.spend(1)?;
            if matches!(self.order, Order::Among(admits) | Order::Like(_, admits) if !admits(place, color))
            {
                continue;
            }
            let fits = need.iter().all(|&(first, term)| {
                self.partial.unify(term, &color[first..][..self.game.net.color_width(term)])
            });
            if fits && self.partial.trail.len() == length {
                return Continue(false);
            }
            if fits && tried.insert(self.partial.values.clone()) {
                self.descend()?;
            }
            self.partial.undo(length);
        }
        Continue(true)
    }

    /// Tries the values of one more slot.
    fn guess(&mut self) -> ControlFlow<()> {
        let open = (0..self.plan.slots.len()).filter(|&slot| self.partial.values[slot].is_none());
        let size = |slot| {
            let choices = self.partial.choices(slot);
            choices.last - choices.first + 1
        };
        let is_switch =
            |&slot: &usize| self.plan.slots[slot].is_switch && size(slot) <= FEW_BINDINGS;
        let switch = open.clone().find(is_switch);
        let are_many = open.clone().map(size).fold(1, u64::saturating_mul) > FEW_BINDINGS;
        let Some(slot) = switch.or(open.min()) else { return Continue(()) };
        if let Order::Like(model, _) = self.order {
            let set = self.partial.values.iter().zip(model);
            let moved = set.filter_map(|(own, &it)| (model[slot] + (*own)?).checked_sub(it));
            let mut values: Vec<u64> = moved.filter(|&value| value != model[slot]).collect();
            values.sort_unstable();
            values.dedup();
            return self.try_values(slot, [model[slot]].into_iter().chain(values));
        }
        if are_many && switch.is_none() && !self.is_narrowed && self.narrow()? {
            return Continue(());
        }
        let Interval { first, last } = self.partial.choices(slot);
        let start = match &mut self.order {
            Order::Random(rng) => rng.u64(first..=last),
            _ => first,
        };
        self.try_values(slot, (start..=last).chain(first..start))
    }

    fn try_values(&mut self, slot: usize, values: impl Iterator<Item = u64>) -> ControlFlow<()> {
        let length = self.partial.trail.len();
        for value in values {
            self.spend(1)?;
            if self.partial.set(slot, value) {
                self.descend()?;
            }
            self.partial.undo(length);
        }
        Continue(())
    }

    /// Goes on within each box of live bindings. Returns false if the analysis cannot list them.
    fn narrow(&mut self) -> ControlFlow<(), bool> {
        let Some(analysis) = self.game.analysis else { return Continue(false) };
        self.spend(FEW_BINDINGS)?;
        let sides = self.partial.values.iter().zip(&self.partial.within);
        let sides =
            sides.map(|(value, &all)| value.map_or(all, |first| Interval { first, last: first }));
        let sides: Vec<Interval> = sides.collect();
        let Some(mut boxes) = analysis.live_boxes(self.transition, &sides, MOST_BOXES) else {
            return Continue(false);
        };
        self.cut_if(boxes.len() == MOST_BOXES);
        if let Order::Random(rng) = &mut self.order {
            rng.shuffle(&mut boxes);
        }
        self.is_narrowed = true;
        for live in boxes {
            let whole = std::mem::replace(&mut self.partial.within, live);
            self.guess()?;
            self.partial.within = whole;
        }
        self.is_narrowed = false;
        Continue(true)
    }
}
