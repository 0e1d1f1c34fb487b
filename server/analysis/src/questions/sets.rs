//! The sets behind hovers: colors of places, values of variables, bindings of transitions.

use firing::LiveBindings;
use net::{Interval, PlaceId, SubsetId, TransitionId, VariableId};

use super::SetText;
use crate::budget::{ROUND_STEPS, SHORTCUT_STEPS};
use crate::diagram::{Fields, Node, Op, Store, in_lane};
use crate::model::{PlaceModel, PortId, Side};
use crate::{Analysis, Count};

impl Analysis {
    pub fn reachable(&self, place: PlaceId) -> SetText {
        self.colors_text(&self.store(), place.index(), self.reduced.found.reachable[place.index()])
    }

    pub fn unreachable(&self, place: PlaceId) -> SetText {
        self.others_text(&self.store(), place, self.reduced.found.reachable[place.index()])
    }

    pub fn subset_colors(&self, subset: SubsetId) -> Option<SetText> {
        if self.is_listed() {
            return None;
        }
        let (store, id, subset) = (&*self.store(), subset, &self.net[subset]);
        let fields = self.model.layout.color(&self.net, subset.of);
        let members = || self.model.layout.subset(store, &self.net, id, &fields);
        let members = store.attempt(ROUND_STEPS, members).ok()?;
        Some(SetText::colors(store, &self.model.coding, subset.of, &fields, members))
    }

    /// Whether two sets of one place's colors may share one.
    pub fn overlap(&self, first: &SetText, second: &SetText) -> bool {
        let store = self.store();
        let shared = store.attempt(SHORTCUT_STEPS, || store.and(first.set, second.set));
        shared != Ok(Node::ZERO)
    }

    pub fn may_reach(&self, place: PlaceId, ordinals: &[u64]) -> bool {
        let fields = &self.model.places[place.index()].fields;
        let color = self.model.coding.encode(&[self.net[place].sort], ordinals);
        color.is_some_and(|it| {
            self.store().contains(self.reduced.found.reachable[place.index()], fields, &it)
        })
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
        !compiled.open
            && !compiled.is_reset
            && store.attempt(SHORTCUT_STEPS, unchanged).unwrap_or(false)
    }

    /// Those that pass the guard but never fire.
    pub fn dead_bindings(&self, transition: TransitionId) -> SetText {
        let (store, compiled) = (self.store(), &self.model.transitions[transition.index()]);
        let dead = store.without(compiled.guard, self.reduced.found.live[transition.index()]);
        SetText::bindings(&store, &self.model.coding, &compiled.variables, dead)
    }

    pub fn live_bindings(&self, transition: TransitionId) -> SetText {
        let (compiled, live) =
            (&self.model.transitions[transition.index()], &self.reduced.found.live);
        SetText::bindings(
            &self.store(),
            &self.model.coding,
            &compiled.variables,
            live[transition.index()],
        )
    }

    /// The colors of a place that are in these boxes, and its others.
    pub fn split_colors(&self, place: PlaceId, boxes: &[Vec<Interval>]) -> Option<[SetText; 2]> {
        let (store, compiled) = (&*self.store(), &self.model.places[place.index()]);
        let (coding, sorts) = (&self.model.coding, [self.net[place].sort]);
        let encode = |sides: &Vec<Interval>| {
            let corner = |end: fn(&Interval) -> u64| {
                coding.encode(&sorts, &Vec::from_iter(sides.iter().map(end)))
            };
            let corners = corner(|side| side.first)?.into_iter().zip(corner(|side| side.last)?);
            let is_exact =
                coding.is_whole(sorts[0]) || sides.iter().all(|side| side.first == side.last);
            is_exact.then(|| corners.map(|(first, last)| Interval { first, last }).collect())
        };
        let boxes: Vec<_> = boxes.iter().map(encode).collect::<Option<_>>()?;
        let chosen = || store.and(compiled.domain, store.union_of(&compiled.fields, &boxes));
        let chosen = store.attempt(ROUND_STEPS, chosen).ok()?;
        Some([
            self.colors_text(store, place.index(), chosen),
            self.others_text(store, place, chosen),
        ])
    }

    /// These bindings of a transition, and the others that pass its guard, as far as those are known.
    pub fn split_bindings(
        &self,
        transition: TransitionId,
        bindings: &[Vec<u64>],
    ) -> Option<[SetText; 2]> {
        let (store, compiled) = (&*self.store(), &self.model.transitions[transition.index()]);
        let (coding, sorts) = (&self.model.coding, self.net.sorts_of(&compiled.variables.free()));
        let bindings: Vec<_> =
            bindings.iter().map(|it| coding.encode(&sorts, it)).collect::<Option<_>>()?;
        let split = || {
            let mut rows: Vec<_> = bindings.iter().map(|binding| (binding.as_slice(), 1)).collect();
            let chosen = store.support(store.table(compiled.fields(), &mut rows));
            [
                chosen,
                store.without(
                    if self.is_listed() { compiled.compiled() } else { compiled.guard },
                    chosen,
                ),
            ]
        };
        let halves = store.attempt(ROUND_STEPS, split).ok()?;
        Some(halves.map(|set| SetText::bindings(store, coding, &compiled.variables, set)))
    }

    /// `binding` has the colors of `Transition::variables()`, one after the other.
    pub fn is_live(&self, transition: TransitionId, binding: &[u64]) -> bool {
        let (compiled, live) = (
            &self.model.transitions[transition.index()],
            self.reduced.found.live[transition.index()],
        );
        let binding =
            self.model.coding.encode(&self.net.sorts_of(&compiled.variables.free()), binding);
        binding.is_some_and(|it| self.store().contains(live, compiled.fields(), &it))
    }

    /// Over the live bindings.
    pub fn variable_values(&self, transition: TransitionId, variable: VariableId) -> SetText {
        let (store, transition) = (self.store(), transition.index());
        let variables = &self.model.transitions[transition].variables;
        let sort = self.net[variable].sort;
        if variables.mentioned(variable) == 0 {
            let (layout, coding) = (&self.model.layout, &self.model.coding);
            let fields = layout.color(&coding.shape, sort);
            let domain = layout.domain(&store, &coding.shape, sort, &fields);
            return SetText::other_colors(&store, coding, sort, &fields, [domain, Node::ZERO]);
        }
        let values =
            self.values_in(&store, transition, variable, self.reduced.found.live[transition]);
        SetText::colors(
            &store,
            &self.model.coding,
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
        values.unwrap_or_else(|_| {
            layout.domain(store, &self.model.coding.shape, sort, &variables.fields[own])
        })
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

    /// The colors of a place's set that are not among these.
    fn others_text(&self, store: &Store, place: PlaceId, colors: Node) -> SetText {
        let PlaceModel { fields, domain, .. } = &self.model.places[place.index()];
        SetText::other_colors(
            store,
            &self.model.coding,
            self.net[place].sort,
            fields,
            [*domain, colors],
        )
    }

    pub(super) fn colors_text(&self, store: &Store, place: usize, colors: Node) -> SetText {
        let (sort, fields) = (self.net.places[place].sort, &self.model.places[place].fields);
        SetText::colors(store, &self.model.coding, sort, fields, colors)
    }
}

impl LiveBindings for Analysis {
    fn live_boxes(
        &self,
        transition: TransitionId,
        within: &[Interval],
        limit: usize,
    ) -> Option<Vec<Vec<Interval>>> {
        let (store, compiled) = (&*self.store(), self.model.transitions.get(transition.index())?);
        let is_plain =
            self.model.coding.plain_scalars(&self.net.sorts_of(&compiled.variables.free()))?;
        let fields: Fields = compiled
            .fields()
            .iter()
            .zip(&is_plain)
            .filter(|(_, is)| **is)
            .map(|(it, _)| *it)
            .collect();
        let live = || {
            let live = store.project(
                self.reduced.found.live[transition.index()],
                compiled.fields(),
                |at| is_plain[at],
            );
            store.and(live, store.in_box(&fields, within))
        };
        store.attempt(SHORTCUT_STEPS, || store.boxes(live(), &fields, limit)).ok()
    }
}
