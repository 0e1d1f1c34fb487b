//! Builds the counter nets of a key from the diagrams of the arcs.

use std::ops::Range;

use net::{Net, SortId};

use super::counter_net::{CounterNet, Step};
use super::views::View;
use crate::diagram::{Field, Fields, Node, Store};
use crate::model::{Model, Port, Side};

/// The most ways in which the bindings of one transition may change the counts.
const MOST_CELLS: usize = 96;
/// The most kinds of value, unless the initial marking has more.
const KINDS: usize = 4;
const MOST_KINDS: usize = 24;

/// The bindings and values of the key that make one step.
pub(super) struct Cell {
    pub(super) transition: usize,
    set: Node,
    step: Step,
}

pub(super) struct Projected {
    pub(super) cells: Vec<Cell>,
    /// The values behind each counter net.
    kinds: Vec<Node>,
    pub(super) nets: Vec<CounterNet>,
}

pub(super) struct Projector<'a> {
    store: &'a Store,
    net: &'a Net,
    model: &'a Model,
    views: &'a [View],
    /// The views of each place.
    own: Vec<Range<usize>>,
    key: Fields,
}

/// Splits each set by the values that a diagram has in it, and notes those that are not zero.
fn split<T: Clone>(
    store: &Store,
    sets: &mut Vec<(Node, T)>,
    (diagram, domain): (Node, Node),
    note: impl Fn(&mut T, i64),
) -> Option<()> {
    let few = store.values(diagram, 4);
    let values = few.or_else(|| store.values(store.times(diagram, domain), MOST_CELLS))?;
    let places: Vec<_> = values.iter().map(|&it| (it, store.where_equal(diagram, it))).collect();
    for (set, notes) in std::mem::take(sets) {
        let parts = places.iter().map(|&(value, place)| (value, store.and(set, place)));
        let parts: Vec<_> = parts.filter(|(_, counts)| !counts.is_empty()).collect();
        for (&(value, part), mut notes) in parts.iter().zip(std::iter::repeat_n(notes, parts.len()))
        {
            (value != 0).then(|| note(&mut notes, value));
            sets.push((part, notes));
        }
    }
    (sets.len() <= MOST_CELLS).then_some(())
}

impl<'a> Projector<'a> {
    pub(super) fn new(
        store: &'a Store,
        net: &'a Net,
        model: &'a Model,
        key: &[SortId],
        views: &'a [View],
    ) -> Self {
        let from = |place: usize| views.partition_point(|view| view.place.index() < place);
        let own = (0..model.places.len()).map(|place| from(place)..from(place + 1)).collect();
        let field = |(index, &sort): (usize, &SortId)| {
            let like = model.layout.color(net, sort)[0];
            Field::new(like.block(), u8::MAX - index as u8, like.size).in_lane(2)
        };
        Projector {
            store,
            net,
            model,
            views,
            own,
            key: key.iter().enumerate().map(field).collect(),
        }
    }

    /// The key's fields, each beside the first color of a transition that it is compared with.
    fn key_beside(&self, ports: &[Port]) -> Fields {
        let moved = |(index, field): (usize, &Field)| {
            let compared = ports.iter().find_map(|port| {
                let mut positions =
                    self.views[self.own[port.place].clone()].iter().flat_map(|it| &it.positions);
                positions.find(|&&(_, part)| part == index).map(|&(at, _)| port.fields[at])
            });
            Field::new(compared.unwrap_or(*field).block(), u8::MAX - index as u8, field.size)
                .in_lane(2)
        };
        self.key.iter().enumerate().map(moved).collect()
    }

    /// How many of `tokens`, whose colors are in `fields`, a view counts.
    fn counted(&self, view: &View, tokens: Node, fields: &[Field], key: &[Field]) -> Node {
        let is_free = |at: &usize| view.positions.iter().all(|&(used, _)| used != *at);
        let others: Fields = (0..fields.len()).filter(is_free).map(|at| fields[at]).collect();
        let (from, to): (Fields, Fields) =
            view.positions.iter().map(|&(at, part)| (fields[at], key[part])).unzip();
        self.store.rename(self.store.sum(tokens, &others), &from, &to)
    }

    /// `None` where there are too many kinds of step or of value.
    pub(super) fn project(&self, live: &[Node]) -> Option<Projected> {
        let store = self.store;
        let mut cells = Vec::new();
        for (transition, &live) in live.iter().enumerate().filter(|(_, live)| !live.is_empty()) {
            let steps = self.steps(transition, live)?;
            cells.extend(steps.into_iter().map(|(set, step)| Cell { transition, set, step }));
        }
        let domain = store.domain(&self.key);
        let mut kinds = vec![(domain, Vec::new())];
        for (index, view) in self.views.iter().enumerate() {
            let place = &self.model.places[view.place.index()];
            let initial = self.counted(view, place.marking, &place.fields, &self.key);
            split(store, &mut kinds, (initial, domain), |counts, count| {
                counts.push((index, count))
            })?;
        }
        let values: Vec<Node> = cells.iter().map(|cell| self.values_in(cell)).collect();
        let mut tried = rustc_hash::FxHashSet::from_iter([domain]);
        for &values in values.iter().filter(|&&it| tried.insert(it)) {
            let mut finer = kinds.clone();
            if split(store, &mut finer, (values, domain), |_, _| {}).is_some()
                && finer.len() <= KINDS
            {
                kinds = finer;
            }
        }
        // A reset arc does what some of these do together. They need nothing, so none is ruled out.
        let reset = (0..self.views.len())
            .filter(|&at| self.model.places[self.views[at].place.index()].is_reset);
        let drain = |view| (usize::MAX, Step { changes: vec![(view, -1)], ..Step::default() });
        let drains: Vec<_> = reset.map(drain).collect();
        let net = |(kind, initial): &(Node, Vec<(usize, i64)>)| {
            let own = (0..cells.len()).filter(|&cell| !store.and(values[cell], *kind).is_empty());
            let steps = own.map(|cell| (cell, cells[cell].step.clone()));
            CounterNet::new(self.views.len(), initial, steps.chain(drains.iter().cloned()))
        };
        let nets = (kinds.len() <= MOST_KINDS).then(|| kinds.iter().map(net).collect())?;
        Some(Projected { cells, kinds: kinds.into_iter().map(|kind| kind.0).collect(), nets })
    }

    fn steps(&self, transition: usize, live: Node) -> Option<Vec<(Node, Step)>> {
        let (store, ports) = (self.store, &self.model.transitions[transition].ports);
        let key = self.key_beside(ports);
        let mut first = Step::default();
        for inhibitor in &self.net.transitions[transition].inhibitors {
            let total = self.own[inhibitor.place.index()].clone().next();
            first.limits.extend(total.map(|view| (view, inhibitor.threshold as i64 - 1)));
        }
        let domain = store.and(live, store.domain(&key));
        let mut cells = vec![(domain, first)];
        for port in ports {
            for index in self.own[port.place].clone() {
                let view = &self.views[index];
                for side in [Side::Input, Side::Output, Side::Test] {
                    let parts =
                        port.side(side).iter().filter(|_| side != Side::Test || view.is_whole);
                    let counts = store.total(
                        parts.map(|part| self.counted(view, part.weight, &port.fields, &key)),
                    );
                    if !counts.is_empty() {
                        split(store, &mut cells, (counts, domain), |step, count| {
                            step.add(side, index, count)
                        })?;
                    }
                }
            }
        }
        Some(cells)
    }

    fn values_in(&self, cell: &Cell) -> Node {
        let compiled = &self.model.transitions[cell.transition];
        let values = self.store.exists(cell.set, compiled.fields());
        self.store.rename(values, &self.key_beside(&compiled.ports), &self.key)
    }

    /// The bindings that make a step for some value of a kind.
    pub(super) fn bindings(&self, projected: &Projected, kind: usize, cell: usize) -> Node {
        let cell = &projected.cells[cell];
        let key = self.key_beside(&self.model.transitions[cell.transition].ports);
        self.store.join(cell.set, self.store.rename(projected.kinds[kind], &self.key, &key), &key)
    }
}
