//! One marking that moves, and always knows what is enabled.

use net::{TransitionId, limits};

use crate::flat::{FlatNet, View};
use crate::rows::Rows;

/// An arc from a place, as the place sees it.
#[derive(Clone, Copy, Default)]
struct Listener {
    transition: u32,
    is_inhibitor: bool,
    weight: u64,
}

#[derive(Clone)]
struct State {
    view: View,
    /// By transition, the arcs that forbid it.
    obstacles: Vec<u32>,
    /// All transitions. Among those of one colored transition, the enabled ones come first.
    order: Vec<u32>,
    /// The inverse of `order`.
    positions: Vec<u32>,
    /// The colored transitions that are enabled, probes aside.
    active: Vec<u32>,
    active_positions: Vec<u32>,
}

pub(super) struct Walker<'a> {
    pub(super) net: &'a FlatNet,
    listeners: Rows<Listener>,
    /// By place, the count above which no arc sees a difference.
    heaviest: Vec<u64>,
    initial: State,
    state: State,
    pub(super) steps: Vec<u32>,
    /// Transitions that became enabled. Whoever reads them clears them.
    pub(super) woken: Vec<u32>,
    /// Whoever charges it clears it.
    pub(super) work: usize,
}

impl<'a> Walker<'a> {
    pub(super) fn new(net: &'a FlatNet) -> Walker<'a> {
        let arcs = net.transitions().flat_map(|transition| {
            let sides = [(&net.inputs[transition], false), (&net.inhibitors[transition], true)];
            sides.into_iter().flat_map(move |(arcs, is_inhibitor)| {
                let listener = move |weight| Listener { transition, is_inhibitor, weight };
                arcs.iter().map(move |arc| (arc.place, listener(arc.weight)))
            })
        });
        let listeners = Rows::grouped(net.initial.len(), arcs);
        let heaviest = |place| listeners[place].iter().map(|it| it.weight).max().unwrap_or(0);
        let mut state = State {
            view: View::empty(net),
            obstacles: net.transitions().map(|at| net.inputs[at].len() as u32).collect(),
            order: net.transitions().collect(),
            positions: net.transitions().collect(),
            active: Vec::new(),
            active_positions: vec![0; net.colored_transitions()],
        };
        for transition in net.transitions().filter(|&at| net.inputs[at].is_empty()) {
            state.enable(net, transition);
        }
        let mut walker = Walker {
            net,
            heaviest: net.places().map(heaviest).collect(),
            listeners,
            initial: state.clone(),
            state,
            steps: Vec::new(),
            woken: Vec::new(),
            work: 0,
        };
        net.places().for_each(|place| walker.add(place, net.initial[place as usize] as i64));
        walker.state.view.is_dead = walker.state.active.is_empty();
        walker.initial = walker.state.clone();
        walker
    }

    pub(super) fn reset(&mut self) {
        self.state = self.initial.clone();
        self.steps.clear();
        self.woken.clear();
        self.work += 100 + (self.net.initial.len() + self.net.origins.len()) / 2;
    }

    pub(super) fn view(&self) -> &View {
        &self.state.view
    }

    /// The colored transitions that are enabled.
    pub(super) fn active(&self) -> &[u32] {
        &self.state.active
    }

    /// Those of one colored transition. The last is often the newest.
    pub(super) fn enabled(&self, origin: u32) -> &[u32] {
        let first = self.net.transitions_of(TransitionId(origin)).start as usize;
        &self.state.order[first..][..self.state.view.enabled[origin as usize] as usize]
    }

    /// By transition, how many arcs forbid it.
    pub(super) fn obstacles(&self) -> &[u32] {
        &self.state.obstacles
    }

    /// Returns false, and does nothing, if it is not enabled or brings too many tokens.
    pub(super) fn fire(&mut self, transition: u32) -> bool {
        let (changes, tokens) = (&self.net.changes[transition], &self.state.view.tokens);
        self.work += 10 + 4 * changes.len();
        let can_fire = self.state.obstacles[transition as usize] == 0
            && transition < self.net.first_probe
            && changes.iter().all(|change| {
                tokens[change.place as usize].saturating_add_signed(change.by) <= limits::TOKENS
            });
        if can_fire {
            changes.iter().for_each(|change| self.add(change.place, change.by));
            self.state.view.is_dead = self.state.active.is_empty();
            self.steps.push(transition);
        }
        can_fire
    }

    #[inline]
    fn add(&mut self, place: u32, by: i64) {
        let (net, state) = (self.net, &mut self.state);
        let before = state.view.tokens[place as usize];
        let after = before.wrapping_add_signed(by);
        state.view.tokens[place as usize] = after;
        let total = &mut state.view.totals[net.owners[place as usize] as usize];
        *total = total.wrapping_add_signed(by.into());
        let (less, more) = (before.min(after), before.max(after));
        if less >= self.heaviest[place as usize] {
            return;
        }
        let listeners = &self.listeners[place];
        self.work += listeners.len();
        for listener in listeners.iter().filter(|it| less < it.weight && it.weight <= more) {
            let obstacles = &mut state.obstacles[listener.transition as usize];
            if listener.is_inhibitor == (by > 0) {
                *obstacles += 1;
                if *obstacles == 1 {
                    state.disable(net, listener.transition);
                }
            } else {
                *obstacles -= 1;
                if *obstacles == 0 {
                    state.enable(net, listener.transition);
                    self.woken.push(listener.transition);
                    self.work += 8;
                }
            }
        }
    }
}

impl State {
    fn enable(&mut self, net: &FlatNet, transition: u32) {
        let origin = net.origins[transition as usize];
        self.move_to_border(net, transition);
        self.view.enabled[origin as usize] += 1;
        if self.view.enabled[origin as usize] == 1 && transition < net.first_probe {
            self.active_positions[origin as usize] = self.active.len() as u32;
            self.active.push(origin);
        }
    }

    fn disable(&mut self, net: &FlatNet, transition: u32) {
        let origin = net.origins[transition as usize] as usize;
        self.view.enabled[origin] -= 1;
        self.move_to_border(net, transition);
        if self.view.enabled[origin] == 0 && transition < net.first_probe {
            let position = self.active_positions[origin];
            self.active.swap_remove(position as usize);
            if let Some(&moved) = self.active.get(position as usize) {
                self.active_positions[moved as usize] = position;
            }
        }
    }

    /// Puts it just after those that are counted as enabled.
    fn move_to_border(&mut self, net: &FlatNet, transition: u32) {
        let origin = net.origins[transition as usize];
        let first = net.transitions_of(TransitionId(origin)).start;
        let border = (first + self.view.enabled[origin as usize]) as usize;
        let other = self.order[border];
        self.order.swap(border, self.positions[transition as usize] as usize);
        self.positions.swap(transition as usize, other as usize);
    }
}
