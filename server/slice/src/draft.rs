//! The net that the rules work on. Its nodes keep their ids until the round ends.

use std::rc::Rc;

use analysis::Cancellation;
use analysis::slicing::{Effect, Probe};
use net::{ArcKind, Formula, Net, PlaceId, Transition, TransitionId, rewrite_properties};

use crate::Slice;
use crate::terms::{conjoin, definedness};

pub(crate) struct Draft<'a> {
    pub(crate) net: Net,
    /// `None` if the net is too hard for the analysis.
    pub(crate) probe: Option<Probe<'a>>,
    pub(crate) cancellation: &'a Cancellation,
    /// The transition of the whole net that each comes from; `None` once it is removed.
    pub(crate) origins: Vec<Option<TransitionId>>,
}

/// The transitions around one place, each once and in order.
#[derive(Clone, Default)]
pub(crate) struct Neighbors {
    pub(crate) producers: Vec<TransitionId>,
    pub(crate) consumers: Vec<TransitionId>,
    /// An inhibitor arc of either kind tests the place.
    pub(crate) is_tested: bool,
    pub(crate) is_reset: bool,
}

impl Neighbors {
    /// Each producer and consumer once.
    pub(crate) fn movers(&self) -> impl Iterator<Item = TransitionId> {
        let only_taking =
            self.consumers.iter().filter(|id| self.producers.binary_search(id).is_err());
        self.producers.iter().chain(only_taking).copied()
    }
}

impl<'a> Draft<'a> {
    pub(crate) fn new(
        slice: &Slice,
        probe: Option<Probe<'a>>,
        cancellation: &'a Cancellation,
    ) -> Draft<'a> {
        let origins = slice.origins.iter().copied().map(Some).collect();
        Draft { net: Net::clone(&slice.net), probe, cancellation, origins }
    }

    pub(crate) fn transitions(&self) -> Vec<TransitionId> {
        self.net.transition_ids().filter(|id| self.origins[id.index()].is_some()).collect()
    }

    /// Those of a higher priority.
    pub(crate) fn rivals(&self, id: TransitionId) -> impl Iterator<Item = TransitionId> {
        let is_higher =
            move |&other: &TransitionId| self.net[other].priority > self.net[id].priority;
        self.net.transition_ids().filter(is_higher).filter(|&other| !self.is_removed(other))
    }

    pub(crate) fn has_priorities_or_resets(&self) -> bool {
        let all = self.transitions();
        all.iter().any(|&id| {
            self.net[id].priority != self.net[all[0]].priority || !self.net[id].resets.is_empty()
        })
    }

    pub(crate) fn neighbors(&self) -> Vec<Neighbors> {
        let mut places = vec![Neighbors::default(); self.net.places.len()];
        for id in self.transitions() {
            for arc in &self.net[id].arcs {
                let Neighbors { producers, consumers, is_tested, .. } =
                    &mut places[arc.place.index()];
                for (list, is_in) in
                    [(producers, arc.kind.produces()), (consumers, arc.kind.consumes())]
                {
                    if is_in && list.last() != Some(&id) {
                        list.push(id);
                    }
                }
                *is_tested |= arc.kind == ArcKind::Unless;
            }
            for inhibitor in &self.net[id].inhibitors {
                places[inhibitor.place.index()].is_tested = true;
            }
            self.net[id]
                .resets
                .iter()
                .for_each(|reset| places[reset.place.index()].is_reset = true);
        }
        places
    }

    pub(crate) fn effects(&self, id: TransitionId) -> Rc<[Effect]> {
        match &self.probe {
            Some(probe) => probe.effects(&self.net, id),
            None => Effect::by_form(&self.net[id]),
        }
    }

    pub(crate) fn initial_total(&self, place: PlaceId) -> Option<i64> {
        self.probe.as_ref()?.initial_total(&self.net, place)
    }

    /// Adds a transition that comes from `like`.
    pub(crate) fn add(&mut self, transition: Transition, like: TransitionId) -> TransitionId {
        self.origins.push(self.origins[like.index()]);
        self.net.add_transition(transition)
    }

    /// Undoes the last additions.
    pub(crate) fn take_back(&mut self, count: usize) {
        self.origins.truncate(self.origins.len() - count);
        self.net.transitions.truncate(self.origins.len());
    }

    /// Where a property still asks whether it is enabled, it is not.
    pub(crate) fn remove(&mut self, id: TransitionId) {
        self.origins[id.index()] = None;
    }

    pub(crate) fn is_removed(&self, id: TransitionId) -> bool {
        self.origins[id.index()].is_none()
    }

    /// Removes a transition that is enabled exactly when one of its `heirs` is.
    pub(crate) fn replace(&mut self, id: TransitionId, heirs: &[TransitionId]) {
        self.remove(id);
        rewrite_properties(&mut self.net.properties, &mut |formula| {
            if let Formula::Enabled(named) = formula
                && named.contains(&id)
            {
                named.retain(|&other| other != id && !heirs.contains(&other));
                named.extend(heirs);
            }
        });
    }

    /// Removes some arcs. The bindings that left them undefined still do not exist.
    pub(crate) fn drop_arcs(&mut self, id: TransitionId, goes: impl Fn(&net::Arc) -> bool) -> bool {
        let (net, mut conditions) = (&self.net, Vec::new());
        for (index, arc) in net[id].arcs.iter().enumerate().filter(|(_, arc)| goes(arc)) {
            let is_proved = || self.probe.as_ref().is_some_and(|it| it.is_defined(net, id, index));
            conditions.extend(definedness(net, arc).filter(|_| !is_proved()));
        }
        let transition = &mut self.net[id];
        let before = transition.arcs.len();
        transition.arcs.retain(|arc| !goes(arc));
        if !conditions.is_empty() {
            transition.guard = conjoin(transition.guard.take().into_iter().chain(conditions));
        }
        transition.arcs.len() < before
    }

    /// Removes the arcs that take from a place or add to it.
    pub(crate) fn cut_off(&mut self, place: PlaceId, around: &Neighbors) {
        for id in around.movers() {
            self.drop_arcs(id, |arc| arc.place == place && arc.kind != ArcKind::Unless);
        }
    }
}
