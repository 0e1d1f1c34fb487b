//! What a transition's live bindings take and bring once folded colors are left out, and when two
//! bindings agree on that.

use super::Classes;
use super::matching::Matching;
use crate::approximation::{Approximation, Folded};
use crate::diagram::{Fields, Node, Op, Store};
use crate::model::{Atom, Mentioned, Model, Part, Port, Side, Singles};

/// Some or all of the tokens on one side of a port.
#[derive(Clone, Copy)]
pub(crate) struct Flow {
    pub(crate) port: usize,
    pub(crate) side: Side,
    /// The index of its part, unless it is the sum of several.
    pub(crate) part: Option<usize>,
    pub(crate) weight: Node,
    pub(crate) support: Node,
    pub(crate) mentioned: Mentioned,
    pub(crate) singles: Option<Singles>,
    /// Folding took some of its colors out.
    pub(crate) is_masked: bool,
}

/// One transition's flows, one for each part.
#[derive(Clone, Copy)]
pub(crate) struct Effects<'a> {
    pub(crate) store: &'a Store,
    pub(crate) model: &'a Model,
    pub(crate) transition: usize,
    pub(crate) flows: &'a [Flow],
}

impl Flow {
    /// The flows of a transition, sorted by port and side.
    pub(crate) fn of_transition(
        store: &Store,
        model: &Model,
        found: &Approximation,
        folded: &Folded,
        transition: usize,
    ) -> Vec<Flow> {
        let (compiled, live) = (&model.transitions[transition], found.live[transition]);
        let mut flows = Vec::new();
        for (index, port) in compiled.ports.iter().enumerate().filter(|_| !live.is_empty()) {
            let constant = model.at_port(store, port, folded.constant[port.place]);
            for side in [Side::Input, Side::Output] {
                for (part_index, part) in port.side(side).iter().enumerate() {
                    let mut flow = Flow::new(index, side, part_index, part);
                    if !constant.is_empty() {
                        let moved = store.join(live, part.support, compiled.fields());
                        if store.without(moved, constant).is_empty() {
                            continue;
                        }
                        if !store.and(moved, constant).is_empty() {
                            flow.mask(store, constant);
                        }
                    }
                    flows.push(flow);
                }
            }
            if let Some(test) = &port.test {
                let mut flow = Flow::new(index, Side::Test, 0, test);
                // A color that is never there blocks nothing.
                flow.mask(
                    store,
                    store.not(model.at_port(store, port, found.reachable[port.place])),
                );
                flows.push(flow);
            }
        }
        flows
    }

    fn new(port: usize, side: Side, index: usize, part: &Part) -> Flow {
        let &Part { weight, support, mentioned, singles, .. } = part;
        Flow {
            port,
            side,
            part: Some(index),
            weight,
            support,
            mentioned,
            singles,
            is_masked: false,
        }
    }

    /// It is at most one color under every binding.
    pub(super) fn is_single(&self) -> bool {
        self.singles.is_some_and(|singles| singles.supports().len() == 1)
    }

    /// Two bindings are compared on it by counting tokens, which needs both to be live.
    pub(super) fn is_counted(&self) -> bool {
        self.mentioned != 0 && self.singles.is_none()
    }

    fn mask(&mut self, store: &Store, constant: Node) {
        self.weight = store.times(self.weight, store.not(constant));
        self.support = store.without(self.support, constant);
        (self.singles, self.is_masked) = (None, true);
    }

    pub(crate) fn shares_side_with(&self, other: &Flow) -> bool {
        self.port == other.port && self.side == other.side
    }
}

impl<'a> Effects<'a> {
    pub(crate) fn port(&self, flow: &Flow) -> &'a Port {
        &self.model.transitions[self.transition].ports[flow.port]
    }

    /// Whether parts can trade tokens, so that comparing them one by one misses agreements.
    pub(super) fn has_sums(&self) -> bool {
        self.flows.chunk_by(Flow::shares_side_with).any(|parts| {
            let varying = parts.iter().filter(|flow| flow.mentioned != 0).count();
            varying > 1 || (varying == 1 && parts.len() > 1 && parts[0].side == Side::Input)
        })
    }

    /// One flow for each side of each port.
    pub(crate) fn whole_sides(&self) -> Vec<Flow> {
        let whole = |parts: &[Flow]| match parts {
            [only] => *only,
            _ => {
                let weight = self.store.total(parts.iter().map(|flow| flow.weight));
                Flow {
                    part: None,
                    weight,
                    support: self.store.support(weight),
                    mentioned: parts.iter().fold(0, |all, flow| all | flow.mentioned),
                    singles: Singles::total(parts.iter().map(|flow| flow.singles)),
                    ..parts[0]
                }
            }
        };
        self.flows.chunk_by(Flow::shares_side_with).map(whole).collect()
    }

    /// For each binding and color, the flow's tokens in that color's class.
    pub(crate) fn class_sums(&self, flow: &Flow, classes: Option<&Classes>) -> Node {
        let (store, port) = (self.store, self.port(flow));
        // A test is the same for all colors of a class, and is no sum of them.
        let classes = classes.filter(|_| flow.side != Side::Test);
        let Some(relation) = self.relation_at(port, classes) else { return flow.weight };
        let sums = store.sum_of_product(flow.weight, relation, &port.fields);
        store.change_lane(sums, &port.fields, 1, 0)
    }

    pub(super) fn relation_at(&self, port: &Port, classes: Option<&Classes>) -> Option<Node> {
        let relation = classes.filter(|classes| !classes.is_discrete())?.relation;
        let fields = &self.model.places[port.place].fields;
        Some(self.store.rename_relation(relation, fields, &port.fields))
    }

    /// It is one color, from which its variables can be read off.
    pub(super) fn is_plain(&self, flow: &Flow) -> bool {
        let part = flow.part.map(|part| &self.port(flow).side(flow.side)[part]);
        flow.is_single() && part.is_some_and(|part| part.patterns.is_some())
    }

    /// The fields of its color, if that is a tuple of different variables, as it mostly is.
    fn as_variables(&self, flow: &Flow) -> Option<Fields> {
        let part = &self.port(flow).side(flow.side)[flow.part.filter(|_| flow.is_single())?];
        let atoms = &part.patterns.as_ref()?[0].atoms;
        let variables = self.model.transitions[self.transition].fields();
        let field = |atom: &Atom| match *atom {
            Atom::Variable { index, shift: 0 } => Some(variables[index]),
            _ => None,
        };
        let are_different = flow.mentioned.count_ones() as usize == atoms.len();
        atoms.iter().map(field).collect::<Option<_>>().filter(|_| are_different)
    }

    /// Moves a diagram's bindings to lane 1.
    pub(super) fn primed(&self, diagram: Node) -> Node {
        self.store.change_lane(diagram, self.model.transitions[self.transition].fields(), 0, 1)
    }

    /// The pairs of live bindings among `pairs` that agree on each flow: in its colors, or with
    /// classes for it, in its count of each class.
    pub(super) fn agreeing<'f>(
        &self,
        mut pairs: Node,
        flows: impl Iterator<Item = (&'f Flow, Option<&'f Classes>)>,
    ) -> Node {
        let store = self.store;
        // A fixed number of tokens in the only class is the same under every binding.
        let varies = |(flow, classes): &(&Flow, Option<&Classes>)| {
            flow.mentioned != 0
                && !(flow.singles.is_some_and(|it| !it.is_optional)
                    && classes.is_some_and(Classes::is_whole))
        };
        let mut varying: Vec<_> = flows.filter(varies).collect();
        // Single colors are cheap, and leave fewer pairs for the others.
        varying.sort_by_key(|(flow, _)| flow.singles.map_or(usize::MAX, |it| it.supports().len()));
        for (flow, classes) in varying {
            if pairs.is_empty() {
                break;
            }
            let port = self.port(flow);
            pairs = if let Some(variables) = self.as_variables(flow) {
                let fields = &self.model.places[port.place].fields;
                let alike = match classes.filter(|classes| !classes.is_discrete()) {
                    Some(classes) => store.rename_relation(classes.relation, fields, &variables),
                    None => store.identity(&variables),
                };
                store.and(pairs, alike)
            } else if let Some(singles) = &flow.singles {
                Matching::new(*self, port, singles, classes).complete(pairs)
            } else {
                let sums = self.class_sums(flow, classes);
                let [first, second] =
                    [sums, self.primed(sums)].map(|sums| store.times(pairs, sums));
                store.without(pairs, store.somewhere(Op::Differ, first, second, &port.fields))
            };
        }
        pairs
    }
}
