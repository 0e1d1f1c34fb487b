//! Walks through the unfolding, and after each step looks only at the arcs that it affects.

use fastrand::Rng;
use firing::{GroundNet, Rows};
use net::{Net, PlaceId, TransitionId, limits};

use super::FlatNet;
use super::comparisons::{Compare, Counts};
use super::guide::Guide;
use crate::system::{Predicate, View, Walker};

/// An arc from a cell, as the cell sees it.
#[derive(Clone, Copy, Default)]
struct Listener {
    event: u32,
    is_inhibitor: bool,
    weight: u64,
}

#[derive(Clone)]
pub(super) struct State {
    pub(super) tokens: Vec<u64>,
    /// By owner.
    totals: Vec<u128>,
    /// By event, the arcs that forbid it.
    pub(super) obstacles: Vec<u32>,
    /// All events. Among those of one transition, the ones without obstacles come first.
    order: Vec<u32>,
    /// The inverse of `order`.
    positions: Vec<u32>,
    /// By transition, how many events have no obstacle.
    supplied: Vec<u32>,
    /// The transitions that have such events, probes aside, and where each is among them.
    candidates: Vec<TransitionId>,
    candidate_positions: Vec<u32>,
}

pub(super) struct IncrementalWalker<'a> {
    net: &'a Net,
    flat: &'a FlatNet,
    listeners: Rows<Listener>,
    /// By cell, the count above which no arc sees a difference.
    heaviest: Vec<u64>,
    initial: State,
    pub(super) state: State,
    /// The candidates of the highest priority, if priorities differ.
    highest: Option<Vec<TransitionId>>,
    run: Vec<u32>,
    /// The events that have lost their last obstacle.
    woken: Vec<u32>,
    guide: Option<Guide<'a>>,
    work: usize,
}

impl Counts for State {
    fn count(&self, cell: u32) -> u64 {
        self.tokens[cell as usize]
    }

    fn total(&self, place: PlaceId) -> u128 {
        self.totals[place.index()]
    }
}

impl<'a> IncrementalWalker<'a> {
    pub(super) fn new(net: &'a Net, flat: &'a FlatNet) -> IncrementalWalker<'a> {
        let arcs = flat.events().flat_map(|event| {
            let sides = [(&flat.inputs[event], false), (&flat.inhibitors[event], true)];
            sides.into_iter().flat_map(move |(arcs, is_inhibitor)| {
                arcs.iter().map(move |arc| {
                    (arc.cell, Listener { event, is_inhibitor, weight: arc.weight })
                })
            })
        });
        let listeners = Rows::grouped(flat.initial.len(), arcs);
        let heaviest = |cell| listeners[cell].iter().map(|it| it.weight).max().unwrap_or(0);
        let mut state = State {
            tokens: vec![0; flat.initial.len()],
            totals: vec![0; net.places.len() + 1],
            obstacles: flat.events().map(|event| flat.inputs[event].len() as u32).collect(),
            order: flat.events().collect(),
            positions: flat.events().collect(),
            supplied: vec![0; net.transitions.len()],
            candidates: Vec::new(),
            candidate_positions: vec![0; net.transitions.len()],
        };
        flat.events()
            .filter(|&it| flat.inputs[it].is_empty())
            .for_each(|it| state.enable(flat, it));
        let mut walker = IncrementalWalker {
            net,
            flat,
            heaviest: flat.cells().map(heaviest).collect(),
            listeners,
            initial: state.clone(),
            state,
            highest: net.has_priorities().then(Vec::new),
            run: Vec::new(),
            woken: Vec::new(),
            guide: None,
            work: 0,
        };
        flat.cells().for_each(|cell| walker.add(cell, flat.initial[cell as usize] as i64));
        walker.initial = walker.state.clone();
        walker
    }

    pub(super) fn transitions(&self) -> &[TransitionId] {
        self.highest.as_ref().unwrap_or(&self.state.candidates)
    }

    #[inline]
    fn is_outranked(&self, transition: TransitionId) -> bool {
        let first = self.highest.as_ref().and_then(|highest| highest.first());
        first.is_some_and(|&first| self.net[first].priority > self.net[transition].priority)
    }

    #[inline]
    pub(super) fn can_fire(&self, event: u32) -> bool {
        self.state.obstacles[event as usize] == 0
            && event < self.flat.first_probe
            && !self.is_outranked(self.flat.origin(event))
    }

    #[inline]
    pub(super) fn events_of(&self, transition: TransitionId) -> &[u32] {
        let count =
            if self.is_outranked(transition) { 0 } else { self.state.supplied[transition.index()] };
        &self.state.order[self.flat.events_of(transition).start as usize..][..count as usize]
    }

    fn rank(&mut self) {
        let (Some(highest), candidates) = (&mut self.highest, &self.state.candidates) else {
            return;
        };
        let top = candidates.iter().map(|&id| self.net[id].priority).max();
        highest.clear();
        highest.extend(candidates.iter().filter(|&&id| Some(self.net[id].priority) == top));
        self.work += 2 * candidates.len();
    }

    #[inline]
    fn add(&mut self, cell: u32, by: i64) {
        let (flat, state) = (self.flat, &mut self.state);
        let before = state.tokens[cell as usize];
        let after = before.wrapping_add_signed(by);
        state.tokens[cell as usize] = after;
        let total = &mut state.totals[flat.owners[cell as usize] as usize];
        *total = total.wrapping_add_signed(by.into());
        let (less, more) = (before.min(after), before.max(after));
        if less >= self.heaviest[cell as usize] {
            return;
        }
        let listeners = &self.listeners[cell];
        self.work += listeners.len();
        for listener in listeners.iter().filter(|it| less < it.weight && it.weight <= more) {
            let obstacles = &mut state.obstacles[listener.event as usize];
            if listener.is_inhibitor == (by > 0) {
                *obstacles += 1;
                if *obstacles == 1 {
                    state.disable(flat, listener.event);
                }
            } else {
                *obstacles -= 1;
                if *obstacles == 0 {
                    state.enable(flat, listener.event);
                    self.woken.push(listener.event);
                    self.work += 8;
                }
            }
        }
    }
}

impl View<Compare> for IncrementalWalker<'_> {
    #[inline]
    fn holds(&self, atom: &Compare) -> Option<bool> {
        Some(atom.holds(&self.state))
    }

    #[inline]
    fn is_enabled(&self, transition: TransitionId) -> Option<bool> {
        Some(self.state.supplied[transition.index()] > 0 && !self.is_outranked(transition))
    }

    fn is_dead(&self) -> Option<bool> {
        Some(self.state.candidates.is_empty())
    }
}

impl Walker<Compare> for IncrementalWalker<'_> {
    fn net(&self) -> &Net {
        self.net
    }

    fn ground(&self) -> &GroundNet {
        self.flat
    }

    fn restart(&mut self) {
        self.state = self.initial.clone();
        self.run.clear();
        self.woken.clear();
        self.rank();
        self.work += 100 + (self.flat.initial.len() + self.flat.origins.len()) / 2;
    }

    fn fire(&mut self, event: u32) -> bool {
        let (flat, transition) = (self.flat, self.flat.transition(self.net, event));
        self.work += 10 + 4 * flat.changes[event].len();
        let fits = |change: &firing::Change| {
            self.state.tokens[change.cell as usize].saturating_add_signed(change.by)
                <= limits::TOKENS
        };
        if !self.can_fire(event) || !flat.changes[event].iter().all(fits) {
            return false;
        }
        for cell in flat.reset_cells(transition) {
            self.work += 1;
            self.add(cell, -(self.state.tokens[cell as usize] as i64));
        }
        flat.changes[event].iter().for_each(|change| self.add(change.cell, change.by));
        self.rank();
        self.run.push(event);
        true
    }

    fn run(&self) -> &[u32] {
        &self.run
    }

    fn active(&self) -> &[TransitionId] {
        self.transitions()
    }

    fn enabled(&self, transition: TransitionId) -> &[u32] {
        self.events_of(transition)
    }

    fn each_new(&mut self, visit: impl FnMut(u32)) {
        let candidates = self.woken.iter().copied().filter(|&event| self.can_fire(event));
        candidates.chain(self.run.last().copied()).for_each(visit);
        self.woken.clear();
    }

    fn total(&self, place: PlaceId) -> u128 {
        self.state.totals[place.index()]
    }

    fn distance(&self, atom: &Compare) -> u64 {
        atom.distance(&self.state)
    }

    fn toward(&mut self, goal: &Predicate<Compare>, salt: u64, rng: &mut Rng) -> Option<u32> {
        let mut guide = self.guide.take().unwrap_or_else(|| Guide::new(self.flat));
        let (chosen, work) = guide.choose(goal, salt, self, rng);
        (self.guide, self.work) = (Some(guide), self.work + work);
        chosen
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}

impl State {
    fn enable(&mut self, flat: &FlatNet, event: u32) {
        let origin = flat.origin(event);
        self.move_to_border(flat, event);
        self.supplied[origin.index()] += 1;
        if self.supplied[origin.index()] == 1 && event < flat.first_probe {
            self.candidate_positions[origin.index()] = self.candidates.len() as u32;
            self.candidates.push(origin);
        }
    }

    fn disable(&mut self, flat: &FlatNet, event: u32) {
        let origin = flat.origin(event).index();
        self.supplied[origin] -= 1;
        self.move_to_border(flat, event);
        if self.supplied[origin] == 0 && event < flat.first_probe {
            let position = self.candidate_positions[origin];
            self.candidates.swap_remove(position as usize);
            if let Some(moved) = self.candidates.get(position as usize) {
                self.candidate_positions[moved.index()] = position;
            }
        }
    }

    /// Puts it just after those that are counted as supplied.
    fn move_to_border(&mut self, flat: &FlatNet, event: u32) {
        let origin = flat.origin(event);
        let border = (flat.events_of(origin).start + self.supplied[origin.index()]) as usize;
        let other = self.order[border];
        self.order.swap(border, self.positions[event as usize] as usize);
        self.positions.swap(event as usize, other as usize);
    }
}
