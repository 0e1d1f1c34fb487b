//! The net as diagrams: what every reduction starts from.

mod checks;
mod colors;
mod guards;
mod layout;
mod listing;
mod markings;
mod numbers;
mod observations;
mod relations;
mod scalars;
mod scope;
mod singles;
mod sorts;
mod summands;
mod terms;
mod transitions;
mod variables;

use std::sync::Arc;

use net::{Net, PlaceId};
use smallvec::SmallVec;

pub use layout::is_too_wide;
pub(crate) use layout::{Layout, check_widths};
pub use listing::Listing;
pub(crate) use markings::{closed_tokens, why_undefined};
pub(crate) use observations::{Selection, counted_places, selected_tokens, told_apart};
pub(crate) use singles::Singles;
pub(crate) use summands::{Atom, Pattern};
pub(crate) use terms::Compiler;
pub(crate) use variables::Variables;

use crate::Error;
use crate::budget::ESSENTIAL_STEPS;
use crate::coding::Coding;
use crate::diagram::{Field, Fields, Node, Stop, Store};
use crate::error::Cause;

pub(crate) struct Model {
    pub(crate) layout: Layout,
    pub(crate) coding: Arc<Coding>,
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
    /// Some transition empties it.
    pub(crate) is_reset: bool,
    pub(crate) producers: Vec<PortId>,
    pub(crate) consumers: Vec<PortId>,
    /// The ports with an `unless` arc.
    pub(crate) testers: Vec<PortId>,
    /// The pairs of colors that a property tells apart, or that the user wants apart.
    pub(crate) observed: Node,
    /// Each transition with an inhibitor arc from it, and the threshold.
    pub(crate) inhibits: Vec<(usize, u64)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PortId {
    pub(crate) transition: usize,
    pub(crate) port: usize,
}

pub(crate) struct TransitionModel {
    pub(crate) variables: Variables,
    pub(crate) domain: Node,
    /// The bindings that pass the guard as it is written.
    pub(crate) passing: Node,
    /// Those of them that leave no arc undefined.
    pub(crate) guard: Node,
    pub(crate) confined: Option<Confined>,
    pub(crate) ports: Vec<Port>,
    pub(crate) arcs: Vec<ArcModel>,
}

/// A transition that is compiled only for some of its bindings. No other can ever fire.
#[derive(Clone, Copy)]
pub(crate) struct Confined {
    pub(crate) bindings: Node,
    /// Otherwise every binding counts as passing its guard.
    pub(crate) is_guard_known: bool,
}

/// All arcs between one transition and one place.
#[derive(Clone)]
pub(crate) struct Port {
    pub(crate) place: usize,
    /// A color of the place, laid out next to the variables that determine it.
    pub(crate) fields: Fields,
    pub(crate) input: Vec<Part>,
    pub(crate) output: Vec<Part>,
    /// For each color, the lowest count at which an `unless` arc blocks.
    pub(crate) test: Option<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Input,
    Output,
    Test,
}

pub(crate) struct ArcModel {
    pub(crate) port: usize,
    /// The support of each of its parts.
    pub(crate) supports: SmallVec<[Node; 2]>,
    /// The bindings under which a subtraction goes below zero.
    pub(crate) underflow: Node,
    /// The bindings that pass the guard and leave it undefined.
    pub(crate) undefined: Node,
}

/// A set of a transition's scalar variables, by their index.
pub(crate) type Mentioned = u128;

/// The terms of an inscription that mention the same variables. Keeping parts apart keeps the
/// diagrams of `1'x + 1'y + 1'z` small.
#[derive(Clone)]
pub(crate) struct Part {
    /// The count of each color of the port, under each binding that exists.
    pub(crate) weight: Node,
    pub(crate) support: Node,
    pub(crate) mentioned: Mentioned,
    /// The terms, if each is a count of one color.
    pub(crate) patterns: Option<Vec<Pattern>>,
    pub(crate) singles: Option<Singles>,
}

impl PlaceModel {
    fn new(fields: Fields, domain: Node, marking: Node) -> PlaceModel {
        PlaceModel {
            fields,
            domain,
            marking,
            marking_underflows: false,
            open: false,
            is_reset: false,
            producers: Vec::new(),
            consumers: Vec::new(),
            testers: Vec::new(),
            observed: Node::ZERO,
            inhibits: Vec::new(),
        }
    }
}

impl Port {
    pub(crate) fn side(&self, side: Side) -> &[Part] {
        match side {
            Side::Input => &self.input,
            Side::Output => &self.output,
            Side::Test => self.test.as_slice(),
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

    /// The bindings for which its arcs are known.
    pub(crate) fn compiled(&self) -> Node {
        self.confined.map_or(self.guard, |confined| confined.bindings)
    }
}

impl Model {
    /// With `may_confine`, a transition that is too hard is compiled for the bindings it needs.
    pub(crate) fn new(
        store: &Store,
        net: &Arc<Net>,
        layout: Layout,
        may_confine: bool,
    ) -> Result<Model, Error> {
        let coding = Arc::new(Coding::new(net.clone()));
        let mut model = Model { layout, coding, places: Vec::new(), transitions: Vec::new() };
        model.check_rules(store, net)?;
        for id in net.place_ids() {
            let place = model.compile_place(store, net, id)?;
            model.places.push(place);
        }
        model.observe(store);
        let (mut hard, mut refusal) = (Vec::new(), None);
        for id in net.transition_ids() {
            let refuse = |(cause, span): (Cause, _)| cause.at(net, &net[id].name, span);
            let compiled = match model.compile_transition(store, net, id, None) {
                Err(failure @ (Cause::Halted(Stop::Budget), _))
                    if may_confine && !store.is_strained() =>
                {
                    hard.push(id);
                    refusal.get_or_insert_with(|| refuse(failure));
                    model.compile_transition(store, net, id, Some(Node::ZERO))
                }
                other => other,
            };
            model.transitions.push(compiled.map_err(refuse)?);
        }
        model.connect(net);
        if let Some(refusal) = refusal {
            crate::approximation::confine(store, net, &mut model, &hard, refusal)?;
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

    /// Refuses a subset whose rule is undefined.
    fn check_rules(&self, store: &Store, net: &Net) -> Result<(), Error> {
        for subset in &net.subsets {
            let checked = subset
                .rule
                .as_ref()
                .map(|rule| closed_tokens(store, net, &self.layout, rule, subset.of));
            checked.transpose().map_err(|cause| cause.at(net, &subset.name, subset.site.name))?;
        }
        Ok(())
    }

    fn compile_place(&self, store: &Store, net: &Net, id: PlaceId) -> Result<PlaceModel, Error> {
        let place = &net[id];
        let refuse = |span, cause: Cause| cause.at(net, &place.name, span);
        let fields = self.layout.color(net, place.sort);
        let domain = store
            .attempt(ESSENTIAL_STEPS, || self.layout.domain(store, net, place.sort, &fields))
            .map_err(|stop| refuse(place.site.name, stop.into()))?;
        let marking = closed_tokens(store, net, &self.layout, &place.marking, place.sort)
            .map_err(|cause| refuse(place.marking_span, cause))?;
        let compiled = PlaceModel::new(fields, domain, marking.counts);
        Ok(PlaceModel { marking_underflows: marking.underflows, open: place.damaged, ..compiled })
    }

    fn observe(&mut self, store: &Store) {
        let net = &self.coding.net;
        let observed =
            net.properties.iter().flat_map(|it| told_apart(store, &self.coding, &self.layout, it));
        let observed: Vec<_> = observed.collect();
        for (place, pairs) in observed.into_iter().chain(net.kept.iter().map(|&it| (it, Node::ONE)))
        {
            let observed = &mut self.places[place.index()].observed;
            *observed =
                store.optional(ESSENTIAL_STEPS, || store.or(*observed, pairs)).unwrap_or(Node::ONE);
        }
    }

    /// Tells each place which transitions touch it.
    pub(crate) fn connect(&mut self, net: &Net) {
        for place in &mut self.places {
            [&mut place.producers, &mut place.consumers, &mut place.testers]
                .into_iter()
                .for_each(Vec::clear);
            place.inhibits.clear();
        }
        for (transition, (source, compiled)) in
            net.transitions.iter().zip(&self.transitions).enumerate()
        {
            for (index, port) in compiled.ports.iter().enumerate() {
                let (place, id) =
                    (&mut self.places[port.place], PortId { transition, port: index });
                place.open |= source.damaged;
                place.consumers.extend((!port.input.is_empty()).then_some(id));
                place.producers.extend((!port.output.is_empty()).then_some(id));
                place.testers.extend(port.test.as_ref().map(|_| id));
            }
            source.resets.iter().for_each(|reset| self.places[reset.place.index()].is_reset = true);
            for inhibitor in &source.inhibitors {
                self.places[inhibitor.place.index()]
                    .inhibits
                    .push((transition, inhibitor.threshold));
            }
        }
    }
}
