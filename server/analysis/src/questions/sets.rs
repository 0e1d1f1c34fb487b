//! The sets behind hovers: colors of places, values of variables, bindings of transitions.

use net::{Interval, PlaceId, SubsetId, TransitionId, VariableId};

use super::SetText;
use crate::budget::{ROUND_STEPS, SHORTCUT_STEPS};
use crate::diagram::{Node, Op, Store, in_lane};
use crate::model::{PortId, Side};
use crate::{Analysis, Count};

impl Analysis {
    pub fn reachable(&self, place: PlaceId) -> SetText {
        self.colors_text(&self.store(), place.index(), self.reduced.found.reachable[place.index()])
    }

    pub fn unreachable(&self, place: PlaceId) -> SetText {
        let store = self.store();
        self.colors_text(&store, place.index(), self.unreachable_set(&store, place.index()))
    }

    pub fn subset_colors(&self, subset: SubsetId) -> Option<SetText> {
        let (store, id, subset) = (&*self.store(), subset, &self.net[subset]);
        let fields = self.model.layout.color(&self.net, subset.of);
        let members = || self.model.layout.subset(store, &self.net, id, &fields);
        let members = store.attempt(ROUND_STEPS, members).ok()?;
        Some(SetText::colors(store, &self.net, subset.of, &fields, members))
    }

    /// Whether two sets of one place's colors may share one.
    pub fn overlap(&self, first: &SetText, second: &SetText) -> bool {
        let store = self.store();
        let shared = store.attempt(SHORTCUT_STEPS, || store.and(first.set, second.set));
        shared != Ok(Node::ZERO)
    }

    pub fn may_reach(&self, place: PlaceId, ordinals: &[u64]) -> bool {
        let fields = &self.model.places[place.index()].fields;
        self.store().contains(self.reduced.found.reachable[place.index()], fields, ordinals)
    }

    /// The first `limit` classes, those with several colors first.
    pub fn classes(&self, place: PlaceId, limit: usize) -> Vec<SetText> {
        let (store, place) = (&*self.store(), place.index());
        let (fields, classes) = (&self.model.places[place].fields, &self.reduced.classes[place]);
        let list = || {
            let others = store.change_lane(classes.colors, fields, 0, 1);
            let shared = store.and(
                classes.colors,
                store.join(classes.proper_pairs(store), others, &in_lane(fields, 1)),
            );
            let mut found = Vec::new();
            for mut left in [shared, store.without(self.reduced.found.reachable[place], shared)] {
                while found.len() < limit && store.halted().is_none() {
                    let Some(first) = store.boxes(left, fields, 1).pop() else { break };
                    let color: Vec<u64> = first.iter().map(|side| side.first).collect();
                    let class =
                        store.and(classes.colors, store.class_of(classes.relation, fields, &color));
                    left = store.without(left, class);
                    found.push(class);
                }
            }
            found
        };
        let found = store.attempt(ROUND_STEPS, list).unwrap_or_default();
        found.into_iter().map(|class| self.colors_text(store, place, class)).collect()
    }

    /// No live binding changes the place's marking.
    pub fn never_changes(&self, place: PlaceId) -> bool {
        let (store, compiled) = (&*self.store(), &self.model.places[place.index()]);
        let changes = |&id: &PortId| {
            let port = self.model.port(id).1;
            let [taken, brought] = [Side::Input, Side::Output].map(|side| port.weight(store, side));
            let changing = store.somewhere(Op::Differ, taken, brought, &port.fields);
            !store.and(changing, self.reduced.found.live[id.transition]).is_empty()
        };
        let unchanged = || !compiled.producers.iter().chain(&compiled.consumers).any(changes);
        !compiled.open && store.attempt(SHORTCUT_STEPS, unchanged).unwrap_or(false)
    }

    /// Those that pass the guard but never fire.
    pub fn dead_bindings(&self, transition: TransitionId) -> SetText {
        let (store, compiled) = (self.store(), &self.model.transitions[transition.index()]);
        let dead = store.without(compiled.guard, self.reduced.found.live[transition.index()]);
        SetText::bindings(&store, &self.net, &compiled.variables, dead)
    }

    pub fn live_bindings(&self, transition: TransitionId) -> SetText {
        let (compiled, live) =
            (&self.model.transitions[transition.index()], &self.reduced.found.live);
        SetText::bindings(&self.store(), &self.net, &compiled.variables, live[transition.index()])
    }

    /// The first `limit` disjoint boxes of live bindings inside a box of them.
    pub fn live_boxes(
        &self,
        transition: TransitionId,
        within: &[Interval],
        limit: usize,
    ) -> Option<Vec<Vec<Interval>>> {
        let (store, fields) = (&*self.store(), self.model.transitions[transition.index()].fields());
        let live =
            || store.and(self.reduced.found.live[transition.index()], store.in_box(fields, within));
        store.attempt(SHORTCUT_STEPS, || store.boxes(live(), fields, limit)).ok()
    }

    /// The colors of a place that are in these boxes, and its others.
    pub fn split_colors(&self, place: PlaceId, boxes: &[Vec<Interval>]) -> Option<[SetText; 2]> {
        let (store, compiled) = (&*self.store(), &self.model.places[place.index()]);
        let split = || {
            let chosen = store.union_of(&compiled.fields, boxes);
            [store.and(compiled.domain, chosen), store.without(compiled.domain, chosen)]
        };
        let halves = store.attempt(ROUND_STEPS, split).ok()?;
        Some(halves.map(|colors| self.colors_text(store, place.index(), colors)))
    }

    /// These bindings of a transition, and the others that pass its guard.
    pub fn split_bindings(
        &self,
        transition: TransitionId,
        bindings: &[Vec<u64>],
    ) -> Option<[SetText; 2]> {
        let (store, compiled) = (&*self.store(), &self.model.transitions[transition.index()]);
        let split = || {
            let mut rows: Vec<_> = bindings.iter().map(|binding| (binding.as_slice(), 1)).collect();
            let chosen = store.support(store.table(compiled.fields(), &mut rows));
            [chosen, store.without(compiled.guard, chosen)]
        };
        let halves = store.attempt(ROUND_STEPS, split).ok()?;
        Some(halves.map(|set| SetText::bindings(store, &self.net, &compiled.variables, set)))
    }

    /// `binding` has the ordinals of `Transition::variables()`, in order, products flattened.
    pub fn is_live(&self, transition: TransitionId, binding: &[u64]) -> bool {
        let fields = self.model.transitions[transition.index()].fields();
        self.store().contains(self.reduced.found.live[transition.index()], fields, binding)
    }

    /// Over the live bindings.
    pub fn variable_values(&self, transition: TransitionId, variable: VariableId) -> SetText {
        let (store, transition) = (self.store(), transition.index());
        let variables = &self.model.transitions[transition].variables;
        let sort = self.net[variable].sort;
        if variables.mentioned(variable) == 0 {
            let fields = self.model.layout.color(&self.net, sort);
            let colors = self.model.layout.domain(&store, &self.net, sort, &fields);
            return SetText::colors(&store, &self.net, sort, &fields, colors);
        }
        let values =
            self.values_in(&store, transition, variable, self.reduced.found.live[transition]);
        SetText::colors(
            &store,
            &self.net,
            sort,
            &variables.fields[variables.indices(variable)],
            values,
        )
    }

    /// How many values of each variable the unfolded transitions tell apart, largest first.
    pub fn variable_spread(&self, transition: TransitionId) -> Vec<(VariableId, Count)> {
        let (store, transition) = (self.store(), transition.index());
        let variables = &self.model.transitions[transition].variables;
        let spread = variables.offsets.iter().map(|&(id, _)| {
            let values =
                self.values_in(&store, transition, id, self.reduced.distinct[transition].0);
            (id, store.count(values, &variables.fields[variables.indices(id)]))
        });
        let mut spread: Vec<_> = spread.collect();
        spread.sort_by(|left, right| right.1.cmp(&left.1));
        spread
    }

    /// The colors that an arc may move.
    pub fn arc_colors(&self, transition: TransitionId, arc: usize) -> SetText {
        let (store, transition) = (self.store(), transition.index());
        let place = self.model.port(self.arc_port(transition, arc)).1.place;
        let moved = || self.arc_image(&store, transition, arc, self.reduced.found.live[transition]);
        let colors =
            store.attempt(ROUND_STEPS, moved).unwrap_or(self.reduced.found.reachable[place]);
        self.colors_text(&store, place, colors)
    }

    fn values_in(&self, store: &Store, transition: usize, id: VariableId, bindings: Node) -> Node {
        let variables = &self.model.transitions[transition].variables;
        let own = variables.indices(id);
        let project = || store.project(bindings, &variables.fields, |index| own.contains(&index));
        let values = store.attempt(ROUND_STEPS, project);
        let (layout, sort) = (&self.model.layout, self.net[id].sort);
        values.unwrap_or_else(|_| layout.domain(store, &self.net, sort, &variables.fields[own]))
    }

    pub(super) fn unreachable_set(&self, store: &Store, place: usize) -> Node {
        store.without(self.model.places[place].domain, self.reduced.found.reachable[place])
    }

    pub(super) fn arc_port(&self, transition: usize, arc: usize) -> PortId {
        PortId { transition, port: self.model.transitions[transition].arcs[arc].port }
    }

    pub(super) fn arc_image(
        &self,
        store: &Store,
        transition: usize,
        arc: usize,
        bindings: Node,
    ) -> Node {
        let supports = self.model.transitions[transition].arcs[arc].supports.iter().copied();
        self.model.image(store, self.arc_port(transition, arc), supports, bindings)
    }

    pub(super) fn colors_text(&self, store: &Store, place: usize, colors: Node) -> SetText {
        let (sort, fields) = (self.net.places[place].sort, &self.model.places[place].fields);
        SetText::colors(store, &self.net, sort, fields, colors)
    }
}
