//! The net as diagrams: what every reduction starts from.

mod guards;
mod layout;
mod scalars;
mod singles;
mod summands;
mod terms;

use net::{Net, PlaceId, Transition, TransitionId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use layout::{Layout, Variables};
pub(crate) use singles::Singles;
pub(crate) use summands::{Atom, Pattern};
pub(crate) use terms::Compiler;

use crate::Error;
use crate::budget::ESSENTIAL_STEPS;
use crate::diagram::{Field, Fields, Node, Store};
use crate::error::Cause;

pub(crate) struct Model {
    pub(crate) layout: Layout,
    pub(crate) places: Vec<PlaceModel>,
    pub(crate) transitions: Vec<TransitionModel>,
}

pub(crate) struct PlaceModel {
    pub(crate) fields: Fields,
    pub(crate) domain: Node,
    pub(crate) marking: Node,
    pub(crate) marking_underflows: bool,
    /// Part of the source is missing, so any color may come or go.
    pub(crate) open: bool,
    pub(crate) producers: Vec<PortId>,
    pub(crate) consumers: Vec<PortId>,
    pub(crate) inhibits: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PortId {
    pub(crate) transition: usize,
    pub(crate) port: usize,
}

pub(crate) struct TransitionModel {
    pub(crate) variables: Variables,
    pub(crate) domain: Node,
    /// The bindings that pass the guard.
    pub(crate) guard: Node,
    pub(crate) ports: Vec<Port>,
    pub(crate) arcs: Vec<ArcModel>,
}

/// All arcs between one transition and one place.
pub(crate) struct Port {
    pub(crate) place: usize,
    /// A color of the place, laid out next to the variables that determine it.
    pub(crate) fields: Fields,
    pub(crate) input: Vec<Part>,
    pub(crate) output: Vec<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Input,
    Output,
}

pub(crate) struct ArcModel {
    pub(crate) port: usize,
    /// The support of each of its parts.
    pub(crate) supports: SmallVec<[Node; 2]>,
    /// The bindings under which a subtraction goes below zero.
    pub(crate) underflow: Node,
}

/// A set of a transition's scalar variables, by their index.
pub(crate) type Mentioned = u128;

/// The terms of an inscription that mention the same variables. Keeping parts apart keeps the
/// diagrams of `1'x + 1'y + 1'z` small.
#[derive(Clone)]
pub(crate) struct Part {
    /// The count of each color of the port, under each binding.
    pub(crate) weight: Node,
    pub(crate) support: Node,
    pub(crate) mentioned: Mentioned,
    /// The terms, if each is a count of one color.
    pub(crate) patterns: Option<Vec<Pattern>>,
    pub(crate) singles: Option<Singles>,
}

impl Port {
    pub(crate) fn side(&self, side: Side) -> &[Part] {
        match side {
            Side::Input => &self.input,
            Side::Output => &self.output,
        }
    }

    pub(crate) fn weight(&self, store: &Store, side: Side) -> Node {
        store.total(self.side(side).iter().map(|part| part.weight))
    }
}

impl TransitionModel {
    pub(crate) fn fields(&self) -> &[Field] {
        &self.variables.fields
    }
}

impl Model {
    pub(crate) fn new(store: &Store, net: &Net) -> Result<Model, Error> {
        let mut model =
            Model { layout: Layout::new(net), places: Vec::new(), transitions: Vec::new() };
        for id in net.place_ids() {
            let place = model.compile_place(store, net, id)?;
            model.places.push(place);
        }
        for id in net.transition_ids() {
            let transition = model.compile_transition(store, net, id)?;
            model.connect(&net[id], &transition);
            model.transitions.push(transition);
        }
        Ok(model)
    }

    pub(crate) fn port(&self, id: PortId) -> (&TransitionModel, &Port) {
        let transition = &self.transitions[id.transition];
        (transition, &transition.ports[id.port])
    }

    /// Moves a diagram over a place's colors to a port's fields.
    pub(crate) fn at_port(&self, store: &Store, port: &Port, colors: Node) -> Node {
        store.rename(colors, &self.places[port.place].fields, &port.fields)
    }

    pub(crate) fn at_place(&self, store: &Store, port: &Port, colors: Node) -> Node {
        store.rename(colors, &port.fields, &self.places[port.place].fields)
    }

    /// The colors of the port's place that one of `supports` relates to one of `bindings`.
    pub(crate) fn image(
        &self,
        store: &Store,
        id: PortId,
        supports: impl IntoIterator<Item = Node>,
        bindings: Node,
    ) -> Node {
        let (transition, port) = self.port(id);
        let images =
            supports.into_iter().map(|support| store.join(bindings, support, transition.fields()));
        self.at_place(store, port, store.any(images))
    }

    /// The colors that `bindings` take from, or put in, the port's place.
    pub(crate) fn moved(&self, store: &Store, id: PortId, side: Side, bindings: Node) -> Node {
        let parts = self.port(id).1.side(side);
        self.image(store, id, parts.iter().map(|part| part.support), bindings)
    }

    fn compile_place(&self, store: &Store, net: &Net, id: PlaceId) -> Result<PlaceModel, Error> {
        let place = &net[id];
        let refuse = |span, cause: Cause| cause.at(&place.name, span);
        let fields = self.layout.color(net, place.sort);
        layout::check_bits(&fields).map_err(|cause| refuse(place.site.name, cause))?;
        let variables = Variables::default();
        let compiler = Compiler::new(store, net, &self.layout, &variables);
        let (domain, marking) = store
            .attempt(ESSENTIAL_STEPS, || {
                (store.domain(&fields), compiler.tokens(&place.marking, &fields))
            })
            .map_err(|stop| refuse(place.marking_span, stop.into()))?;
        Ok(PlaceModel {
            fields,
            domain,
            marking,
            marking_underflows: !compiler.take_underflow().is_empty(),
            open: place.damaged,
            producers: Vec::new(),
            consumers: Vec::new(),
            inhibits: Vec::new(),
        })
    }

    fn compile_transition(
        &self,
        store: &Store,
        net: &Net,
        id: TransitionId,
    ) -> Result<TransitionModel, Error> {
        let transition = &net[id];
        let refuse = |span, cause: Cause| cause.at(&transition.name, span);
        let variables = Variables::new(net, &self.layout, transition)
            .map_err(|cause| refuse(transition.site.name, cause))?;
        let compiler = Compiler::new(store, net, &self.layout, &variables);
        let condition = transition.guard.as_ref();
        let (domain, guard) = store
            .attempt(ESSENTIAL_STEPS, || {
                let domain = store.domain(&variables.fields);
                (domain, condition.map_or(domain, |condition| compiler.passing(condition, domain)))
            })
            .map_err(|stop| {
                refuse(condition.map_or(transition.site.name, |guard| guard.span), stop.into())
            })?;
        compiler.take_underflow();

        let (mut ports, mut arcs) = (Vec::<Port>::new(), Vec::new());
        let mut port_of = FxHashMap::default();
        for arc in &transition.arcs {
            let place = arc.place.index();
            let index = *port_of.entry(place).or_insert_with(|| {
                let fields = variables.port(arc.place, &self.places[place].fields);
                ports.push(Port { place, fields, input: Vec::new(), output: Vec::new() });
                ports.len() - 1
            });
            let port = &mut ports[index];
            let compile = || {
                let parts = compiler.parts(&arc.tokens, &port.fields);
                if arc.kind.consumes() {
                    absorb(store, &mut port.input, &parts);
                }
                if arc.kind.produces() {
                    absorb(store, &mut port.output, &parts);
                }
                parts.iter().map(|part| part.support).collect()
            };
            // On failure the whole model is dropped, with the half-filled port.
            let supports = store
                .attempt(ESSENTIAL_STEPS, compile)
                .map_err(|stop| refuse(arc.site.whole, stop.into()))?;
            arcs.push(ArcModel { port: index, supports, underflow: compiler.take_underflow() });
        }
        Ok(TransitionModel { variables, domain, guard, ports, arcs })
    }

    fn connect(&mut self, source: &Transition, compiled: &TransitionModel) {
        let transition = self.transitions.len();
        for (index, port) in compiled.ports.iter().enumerate() {
            let (place, id) = (&mut self.places[port.place], PortId { transition, port: index });
            place.open |= source.damaged;
            if !port.input.is_empty() {
                place.consumers.push(id);
            }
            if !port.output.is_empty() {
                place.producers.push(id);
            }
        }
        for inhibitor in &source.inhibitors {
            self.places[inhibitor.place.index()].inhibits.push(transition);
        }
    }
}

fn absorb(store: &Store, side: &mut Vec<Part>, parts: &[Part]) {
    for part in parts {
        let Some(same) = side.iter_mut().find(|other| other.mentioned == part.mentioned) else {
            side.push(part.clone());
            continue;
        };
        same.weight = store.total([same.weight, part.weight]);
        same.support = store.or(same.support, part.support);
        same.singles = Singles::total([same.singles, part.singles]);
        match (&mut same.patterns, &part.patterns) {
            (Some(patterns), Some(more)) => patterns.extend_from_slice(more),
            (patterns, _) => *patterns = None,
        }
    }
}
