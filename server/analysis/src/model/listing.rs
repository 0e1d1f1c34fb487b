//! The model of a net whose colors and bindings are listed. Each arc is a table, so no term is
//! compiled, and all that follows is the same as for any other model.

use std::collections::BTreeMap;
use std::sync::Arc;

use firing::Engine;
use net::{ArcKind, Net, PlaceId, TransitionId};
use rustc_hash::FxHashMap;

use super::{
    ArcModel, Confined, Layout, Model, Part, PlaceModel, Port, Side, TransitionModel, Variables,
};
use crate::Error;
use crate::approximation::Approximation;
use crate::coding::Coding;
use crate::diagram::{Field, Node, Store, both};
use crate::error::Cause;

/// Cells and events that include all that ever occur. Its events move only its cells.
pub struct Listing<'a> {
    /// No place of it starts with too many colors to list.
    pub engine: Engine<'a>,
    pub cells: Vec<u32>,
    pub events: Vec<u32>,
    /// They all do occur.
    pub is_reached: bool,
}

impl Listing<'_> {
    pub(crate) fn coding(&self, net: Arc<Net>) -> Coding {
        let (source, engine) = (self.engine.net(), &self.engine);
        let variables: Vec<_> = source.transitions.iter().map(net::Transition::variables).collect();
        let colors = self
            .cells
            .iter()
            .map(|&cell| engine.color(cell))
            .map(|(place, it)| (source[place].sort, it));
        let values = self.events.iter().map(|&event| engine.step(event)).flat_map(|step| {
            source.split_binding(&variables[step.transition.index()], &step.binding)
        });
        Coding::listed(net, colors.chain(values.map(|(variable, it)| (source[variable].sort, it))))
    }

    /// The tokens of an event on each [`Side`], by cell.
    fn sides(&self, event: u32) -> [BTreeMap<u32, i64>; 3] {
        let (net, ground) = (self.engine.net(), self.engine.ground());
        let weights = |arcs: &[firing::GroundArc]| {
            BTreeMap::from_iter(arcs.iter().map(|it| (it.cell, it.weight as i64)))
        };
        let (inputs, transition) = (weights(&ground.inputs[event]), ground.transition(net, event));
        let mut outputs = inputs.clone();
        outputs.retain(|&cell, _| !transition.empties(self.engine.color(cell).0));
        ground.changes[event].iter().for_each(|it| *outputs.entry(it.cell).or_default() += it.by);
        outputs.retain(|_, weight| *weight > 0);
        [inputs, outputs, weights(&ground.inhibitors[event])]
    }
}

/// Values of some fields, each with a count.
type Rows = Vec<(Vec<u64>, i64)>;

fn table(store: &Store, fields: &[Field], rows: &Rows) -> Node {
    store.table(
        fields,
        &mut Vec::from_iter(rows.iter().map(|(values, count)| (&values[..], *count))),
    )
}

impl Model {
    /// With the listing as its approximation.
    pub(crate) fn listed(
        store: &Store,
        coding: Coding,
        listing: &Listing<'_>,
    ) -> Result<(Model, Approximation), Error> {
        let (shape, engine) = (coding.shape.clone(), &listing.engine);
        let mut model = Model {
            layout: Layout::new(&shape),
            coding: Arc::new(coding),
            places: Vec::new(),
            transitions: Vec::new(),
        };
        let mut found = Approximation {
            reachable: Vec::new(),
            live: Vec::new(),
            rough: vec![false; shape.transitions.len()],
        };
        let (mut colors, mut tokens) =
            (FxHashMap::default(), vec![Rows::new(); shape.places.len()]);
        for &cell in &listing.cells {
            let (place, color) = engine.color(cell);
            let fields = model.coding.encode(&[shape[place].sort], color).unwrap_or_default();
            tokens[place.index()]
                .push((fields.clone(), engine.ground().initial[cell as usize] as i64));
            colors.insert(cell, fields);
        }
        for (place, mut rows) in shape.places.iter().zip(tokens) {
            let fields = model.layout.color(&shape, place.sort);
            found.reachable.push(table(
                store,
                &fields,
                &rows.iter().map(|(it, _)| (it.clone(), 1)).collect(),
            ));
            rows.retain(|&(_, tokens)| tokens > 0);
            let (domain, marking) = (store.domain(&fields), table(store, &fields, &rows));
            model.places.push(PlaceModel::new(fields, domain, marking));
        }
        model.observe(store);
        let mut events = vec![Vec::new(); shape.transitions.len()];
        listing.events.iter().for_each(|&it| events[engine.ground().origin(it).index()].push(it));
        for (id, events) in shape.transition_ids().zip(events) {
            let transition = model.listed_transition(store, listing, (id, &events), &colors);
            let transition = transition
                .map_err(|cause| cause.at(&shape, &shape[id].name, shape[id].site.name))?;
            found.live.push(transition.compiled());
            model.transitions.push(transition);
        }
        model.connect(&shape);
        Ok((model, found))
    }

    fn listed_transition(
        &self,
        store: &Store,
        listing: &Listing<'_>,
        (id, events): (TransitionId, &[u32]),
        colors: &FxHashMap<u32, Vec<u64>>,
    ) -> Result<TransitionModel, Cause> {
        let (shape, engine, free) =
            (&*self.coding.shape, &listing.engine, self.coding.shape[id].variables());
        let variables = Variables::new(shape, &self.layout, &free, [].into_iter(), [].into_iter())?;
        let (mut bindings, mut tokens) = (Rows::new(), FxHashMap::<PlaceId, [Rows; 3]>::default());
        let sorts = shape.sorts_of(&free);
        for &event in events {
            let binding =
                self.coding.encode(&sorts, &engine.step(event).binding).unwrap_or_default();
            for (side, weights) in listing.sides(event).into_iter().enumerate() {
                // A color that is never there blocks nothing.
                for (cell, weight) in
                    weights.into_iter().filter(|(cell, _)| colors.contains_key(cell))
                {
                    let row = [&binding[..], &colors[&cell]].concat();
                    tokens.entry(engine.color(cell).0).or_default()[side].push((row, weight));
                }
            }
            bindings.push((binding, 1));
        }
        let mentioned = free.iter().fold(0, |all, &variable| all | variables.mentioned(variable));
        let (mut ports, mut arcs) = (Vec::<Port>::new(), Vec::new());
        for arc in &shape[id].arcs {
            let place = arc.place.index();
            let port = ports.iter().position(|port| port.place == place).unwrap_or_else(|| {
                let fields = self.places[place].fields.clone();
                let [input, output, test] =
                    tokens.remove(&arc.place).unwrap_or_default().map(|rows| {
                        let weight = table(store, &both(&variables.fields, &fields), &rows);
                        let part = Part {
                            weight,
                            support: store.support(weight),
                            mentioned,
                            patterns: None,
                            singles: None,
                        };
                        (!rows.is_empty()).then_some(part)
                    });
                ports.push(Port {
                    place,
                    fields,
                    input: Vec::from_iter(input),
                    output: Vec::from_iter(output),
                    test,
                });
                ports.len() - 1
            });
            let side = match arc.kind {
                ArcKind::In | ArcKind::Read => Side::Input,
                ArcKind::Out => Side::Output,
                ArcKind::Unless => Side::Test,
            };
            let supports = ports[port].side(side).iter().map(|part| part.support).collect();
            arcs.push(ArcModel { port, supports, underflow: Node::ZERO, undefined: Node::ZERO });
        }
        let domain = store.domain(&variables.fields);
        let confined = Some(Confined {
            bindings: table(store, &variables.fields, &bindings),
            is_guard_known: false,
        });
        Ok(TransitionModel {
            variables,
            domain,
            passing: domain,
            guard: domain,
            confined,
            ports,
            arcs,
        })
    }
}
