//! Color approximation: the least sets of colors that are closed under firing.
//!
//! This is the paper's minimum fixed point of the color expansion, from its section "Color
//! approximation", with diagrams for its sets of ranges. The submodules are not in the paper.

mod acceleration;
mod confinement;
mod folding;

pub(crate) use acceleration::patience;
pub(crate) use confinement::confine;
pub(crate) use folding::{Folded, fold, overdrawing};

use crate::budget::{ROUND_STEPS, TRANSITION_STEPS};
use crate::diagram::{Node, Op, Store};
use crate::model::{Model, Port, PortId, Side, TransitionModel};
use crate::worklist::Worklist;

/// A superset of what can happen.
#[derive(Clone)]
pub(crate) struct Approximation {
    /// The colors that may reach each place.
    pub(crate) reachable: Vec<Node>,
    /// The bindings of each transition that may fire. They take and bring only reachable
    /// colors.
    pub(crate) live: Vec<Node>,
    /// Transitions where a budget ran out, so that their outputs may be more than the least.
    pub(crate) rough: Vec<bool>,
}

impl Approximation {
    /// Every color, and every binding that passes its guard.
    pub(crate) fn everything(model: &Model) -> Approximation {
        Approximation {
            reachable: model.places.iter().map(|place| place.domain).collect(),
            live: model.transitions.iter().map(TransitionModel::compiled).collect(),
            rough: vec![false; model.transitions.len()],
        }
    }

    pub(crate) fn is_same(&self, other: &Approximation) -> bool {
        self.reachable == other.reachable && self.live == other.live && self.rough == other.rough
    }

    /// The least fixed point, with only the `allowed` bindings.
    pub(crate) fn least(store: &Store, model: &Model, allowed: &[Node]) -> Approximation {
        Approximation::initial(store, model).grown(store, model, allowed)
    }

    fn initial(store: &Store, model: &Model) -> Approximation {
        let initial = model.places.iter().map(|place| match place.open {
            true => place.domain,
            false => store.support(place.marking),
        });
        Approximation { reachable: initial.collect(), live: Vec::new(), rough: Vec::new() }
    }

    /// The least fixed point that has these colors.
    pub(crate) fn grown(self, store: &Store, model: &Model, allowed: &[Node]) -> Approximation {
        self.grown_until(store, model, allowed, |_| false)
    }

    /// It stops short of the fixed point as soon as it has enough.
    pub(crate) fn grown_until(
        self,
        store: &Store,
        model: &Model,
        allowed: &[Node],
        has_enough: impl Fn(&Approximation) -> bool,
    ) -> Approximation {
        let count = model.transitions.len();
        let mut search = Search {
            store,
            model,
            allowed,
            found: Approximation {
                live: vec![Node::ZERO; count],
                rough: vec![false; count],
                ..self
            },
            efforts: vec![Effort::default(); count],
            pending: Worklist::new(count),
        };
        search.pending.extend(0..count);
        while let Some(transition) = search.pending.pop().filter(|_| store.halted().is_none()) {
            search.visit(transition);
            if has_enough(&search.found) {
                break;
            }
        }
        search.found
    }
}

/// The bindings under which `support` holds a color that is not among `colors`.
pub(crate) fn lacking(
    store: &Store,
    model: &Model,
    port: &Port,
    support: Node,
    colors: Node,
) -> Node {
    if colors == model.places[port.place].domain {
        return Node::ZERO;
    }
    store.somewhere(Op::Without, support, model.at_port(store, port, colors), &port.fields)
}

/// The bindings among `bindings` whose inputs are all `available`.
pub(crate) fn enabled(
    store: &Store,
    model: &Model,
    transition: usize,
    bindings: Node,
    available: impl Fn(usize) -> Node,
) -> Node {
    let ports = &model.transitions[transition].ports;
    let inputs = ports.iter().flat_map(|port| port.input.iter().map(move |part| (port, part)));
    inputs.fold(bindings, |bindings, (port, part)| match bindings {
        Node::ZERO => bindings,
        _ => store
            .without(bindings, lacking(store, model, port, part.support, available(port.place))),
    })
}

fn output_ports(model: &Model, transition: usize) -> impl Iterator<Item = (PortId, usize)> {
    let ports = model.transitions[transition].ports.iter().enumerate();
    ports
        .filter(|(_, port)| !port.output.is_empty())
        .map(move |(index, port)| (PortId { transition, port: index }, port.place))
}

#[derive(Clone, Copy, Default)]
struct Effort {
    /// Visits that brought new colors.
    rounds: u32,
    /// The value of `rounds` when it last took part in an acceleration.
    accelerated_at: u32,
    steps: u64,
}

struct Search<'a> {
    store: &'a Store,
    model: &'a Model,
    allowed: &'a [Node],
    found: Approximation,
    efforts: Vec<Effort>,
    pending: Worklist,
}

impl Search<'_> {
    fn visit(&mut self, transition: usize) {
        let (store, model) = (self.store, self.model);
        if self.found.rough[transition] {
            return;
        }
        let start = store.steps();
        let round = store.optional(ROUND_STEPS, || {
            let reachable = |place: usize| self.found.reachable[place];
            let live = enabled(store, model, transition, self.allowed[transition], reachable);
            let ports =
                output_ports(model, transition).filter(|_| live != self.found.live[transition]);
            let outputs = ports.map(|(port, place)| match reachable(place) {
                full if full == model.places[place].domain => (place, full),
                some => (place, store.or(some, model.moved(store, port, Side::Output, live))),
            });
            (live, outputs.collect::<Vec<_>>())
        });
        let Some((live, outputs)) = round else { return self.widen(transition) };
        self.found.live[transition] = live;
        let grown: Vec<usize> = outputs
            .into_iter()
            .filter_map(|(place, colors)| self.raise(place, colors).then_some(place))
            .collect();
        self.efforts[transition].steps += store.steps() - start;
        if grown.is_empty() {
            return;
        }
        self.efforts[transition].rounds += 1;
        self.accelerate(transition, &grown);
        if self.efforts[transition].steps > store.allowance(TRANSITION_STEPS) {
            self.widen(transition);
        }
    }

    /// Sets a place's colors to a superset of them, and tells whether that is more.
    fn raise(&mut self, place: usize, colors: Node) -> bool {
        let grows = std::mem::replace(&mut self.found.reachable[place], colors) != colors;
        if grows {
            self.pending
                .extend(self.model.places[place].consumers.iter().map(|port| port.transition));
        }
        grows
    }

    /// Gives up on the least result for one transition: all it may ever do is taken as done.
    fn widen(&mut self, transition: usize) {
        let (store, model, allowed) = (self.store, self.model, self.allowed[transition]);
        self.found.rough[transition] = true;
        // Places that nothing fills are final, so they still rule bindings out.
        let ceiling = |place: usize| match model.places[place].producers.is_empty() {
            true => self.found.reachable[place],
            false => model.places[place].domain,
        };
        let live =
            store.optional(ROUND_STEPS, || enabled(store, model, transition, allowed, ceiling));
        let live = live.unwrap_or(allowed);
        self.found.live[transition] = live;
        for (index, port) in model.transitions[transition].ports.iter().enumerate() {
            let id = PortId { transition, port: index };
            let touched =
                || [Side::Input, Side::Output].map(|side| model.moved(store, id, side, live));
            let known = self.found.reachable[port.place];
            let colors = store.optional(ROUND_STEPS, || store.or(known, store.any(touched())));
            self.raise(port.place, colors.unwrap_or(model.places[port.place].domain));
        }
    }
}
