//! Why bindings are dead, and why colors never arrive.

use net::{PlaceId, TransitionId};

use super::SetText;
use crate::approximation::{lacking, overdrawing};
use crate::budget::ROUND_STEPS;
use crate::diagram::{Node, Store};
use crate::{Analysis, Invariant};

/// Why bindings are dead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Blocker {
    /// They do not pass the guard.
    Guard,
    /// They leave `arcs[arc]` undefined.
    Undefined { arc: usize },
    /// `arcs[arc]` needs `colors`, which never reach its place.
    Missing { arc: usize, colors: SetText },
    /// `arcs[arc]` needs more tokens of `colors` than its place ever holds.
    TooFew { arc: usize, colors: SetText },
    /// What they need, with what their inhibitor arcs allow, would break an invariant. One without
    /// shares means that an inhibitor arc forbids what an input arc needs.
    Exceeds(Invariant),
}

/// Every cause of a transition's dead bindings, or just why it has no bindings.
#[derive(Clone, Debug, Default)]
pub struct Blockers {
    pub causes: Vec<Blocker>,
    pub first_blocks_all: bool,
}

/// Why one output arc does not bring some colors that never reach its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Starvation {
    pub transition: TransitionId,
    pub arc: usize,
    /// Those that the arc's inscription could denote, were it not for the blocker.
    pub colors: SetText,
    pub blocker: Blocker,
}

/// What rules some bindings out.
pub(super) struct Obstacle {
    pub(super) blocked: Node,
    kind: Kind,
}

enum Kind {
    Arc { arc: usize, is_missing: bool, colors: Node },
    Bound(Invariant),
}

impl Obstacle {
    pub(super) fn arc(&self) -> Option<usize> {
        if let Kind::Arc { arc, .. } = self.kind { Some(arc) } else { None }
    }
}

impl Analysis {
    pub fn blockers(&self, transition: TransitionId) -> Blockers {
        if self.is_listed() {
            return Blockers::default();
        }
        let (store, transition) = (&*self.store(), transition.index());
        let compiled = &self.model.transitions[transition];
        let guard = compiled.guard;
        if guard.is_empty() {
            let undefined = |arc: usize| compiled.arcs[arc].undefined;
            let mut arcs: Vec<_> =
                (0..compiled.arcs.len()).filter(|&arc| !undefined(arc).is_empty()).collect();
            arcs.sort_by_key(|&arc| undefined(arc) != compiled.passing);
            return match arcs.first() {
                Some(&first) => Blockers {
                    first_blocks_all: undefined(first) == compiled.passing,
                    causes: arcs.into_iter().map(|arc| Blocker::Undefined { arc }).collect(),
                },
                None => Blockers { causes: vec![Blocker::Guard], first_blocks_all: true },
            };
        }
        let dead = || store.without(guard, self.reduced.found.live[transition]);
        let search = || {
            let obstacles = self.obstacles(store, transition, dead());
            let blocks_all = |first: &Obstacle| store.without(dead(), first.blocked).is_empty();
            (obstacles.first().is_some_and(blocks_all), obstacles)
        };
        let (first_blocks_all, obstacles) = store.attempt(ROUND_STEPS, search).unwrap_or_default();
        let causes = obstacles.iter().map(|obstacle| self.blocker(store, transition, obstacle));
        Blockers { causes: causes.collect(), first_blocks_all }
    }

    /// One entry for each cause on each arc that could denote a color that never reaches the place.
    /// `None` when a budget ran out, or the values are listed.
    pub fn starvation(&self, place: PlaceId) -> Option<Vec<Starvation>> {
        let store = &*Some(self).filter(|it| !it.is_listed())?.store();
        let unreachable = self.unreachable_set(store, place.index());
        let producers = self.model.places[place.index()].producers.iter();
        let mut found = Vec::new();
        for id in producers.filter(|_| !unreachable.is_empty()) {
            let arcs = self.net.transitions[id.transition].arcs.iter().enumerate();
            for (arc, _) in arcs.filter(|(_, arc)| arc.place == place && arc.kind.produces()) {
                if !self.only_returns(id.transition, arc) {
                    found.extend(self.starved_by(store, id.transition, arc, unreachable)?);
                }
            }
        }
        Some(found)
    }

    /// An output arc that puts back what its transition takes brings no new color.
    fn only_returns(&self, transition: usize, arc: usize) -> bool {
        let (compiled, port) = self.model.port(self.arc_port(transition, arc));
        let is_taken = |support: &Node| port.input.iter().any(|part| part.support == *support);
        compiled.arcs[arc].supports.iter().all(is_taken)
    }

    /// Each color is put down to one cause: the guard, or else the first arc that blocks it.
    fn starved_by(
        &self,
        store: &Store,
        transition: usize,
        arc: usize,
        unreachable: Node,
    ) -> Option<Vec<Starvation>> {
        let compiled = &self.model.transitions[transition];
        if compiled.confined.is_some() {
            return None;
        }
        let port = self.model.port(self.arc_port(transition, arc)).1;
        let brought = |bindings| self.arc_image(store, transition, arc, bindings);
        let explain = || {
            let colors = store.and(brought(compiled.domain), unreachable);
            let wanted = self.model.at_port(store, port, colors);
            let supports = compiled.arcs[arc].supports.iter();
            let bringing =
                store.any(supports.map(|&support| store.join(support, wanted, &port.fields)));
            let (passing, dead) =
                (store.and(bringing, compiled.passing), store.and(bringing, compiled.guard));
            let mut left = store.and(colors, brought(passing));
            let mut shares = vec![(store.without(colors, left), Err(Blocker::Guard))];
            let mut share = |blocked: Node, cause| {
                let share = store.and(left, brought(blocked));
                left = store.without(left, share);
                shares.push((share, cause));
            };
            for obstacle in self.obstacles(store, transition, dead) {
                share(store.and(dead, obstacle.blocked), Ok(obstacle));
            }
            for (arc, own) in
                compiled.arcs.iter().enumerate().filter(|(_, it)| !it.undefined.is_empty())
            {
                share(store.and(passing, own.undefined), Err(Blocker::Undefined { arc }));
            }
            shares
        };
        let shares = store.attempt(ROUND_STEPS, explain).ok()?;
        let starvation = |(colors, cause): (Node, Result<Obstacle, Blocker>)| Starvation {
            transition: TransitionId(transition as u32),
            arc,
            colors: self.colors_text(store, port.place, colors),
            blocker: cause
                .map_or_else(|blocker| blocker, |it| self.blocker(store, transition, &it)),
        };
        Some(shares.into_iter().filter(|(colors, _)| !colors.is_empty()).map(starvation).collect())
    }

    /// The invariants and input arcs that rule out some of these `dead` bindings.
    pub(super) fn obstacles(&self, store: &Store, transition: usize, dead: Node) -> Vec<Obstacle> {
        let (model, compiled) = (&self.model, &self.model.transitions[transition]);
        let (mut obstacles, mut counted_ports) = (Vec::<Obstacle>::new(), Vec::new());
        // These come first: a color may be missing only because of them.
        for exclusion in self.reduced.bounds.exclusions.get(transition).into_iter().flatten() {
            let blocked = store.and(exclusion.bindings, dead);
            match obstacles
                .iter_mut()
                .find(|it| matches!(&it.kind, Kind::Bound(same) if *same == exclusion.reason))
            {
                Some(same) => same.blocked = store.or(same.blocked, blocked),
                None if blocked.is_empty() => {}
                None => obstacles
                    .push(Obstacle { blocked, kind: Kind::Bound(exclusion.reason.clone()) }),
            }
        }
        let arcs = self.net.transitions[transition].arcs.iter().enumerate();
        for (arc, _) in arcs.filter(|(_, arc)| arc.kind.consumes() && !dead.is_empty()) {
            let id = self.arc_port(transition, arc);
            let port = model.port(id).1;
            let mut report = |is_missing, blocked: Node, colors: Node| {
                let kind = Kind::Arc { arc, is_missing, colors };
                obstacles.extend((!colors.is_empty()).then_some(Obstacle { blocked, kind }));
            };
            let reachable = self.reduced.found.reachable[port.place];
            let supports = compiled.arcs[arc].supports.iter();
            let blocked =
                store.any(supports.map(|&support| lacking(store, model, port, support, reachable)));
            report(
                true,
                blocked,
                store.without(self.arc_image(store, transition, arc, dead), reachable),
            );

            let capped = self.reduced.folded.capped[port.place];
            if !capped.is_empty() && !counted_ports.contains(&id.port) {
                counted_ports.push(id.port);
                let short = store.and(overdrawing(store, model, id, capped), compiled.compiled());
                report(
                    false,
                    store.exists(short, &port.fields),
                    model.image(store, id, [short], dead),
                );
            }
        }
        obstacles.sort_by_cached_key(|obstacle| !store.without(dead, obstacle.blocked).is_empty());
        obstacles
    }

    fn blocker(&self, store: &Store, transition: usize, obstacle: &Obstacle) -> Blocker {
        let (arc, is_missing, colors) = match obstacle.kind {
            Kind::Arc { arc, is_missing, colors } => (arc, is_missing, colors),
            Kind::Bound(ref reason) => return Blocker::Exceeds(reason.clone()),
        };
        let place = self.net.transitions[transition].arcs[arc].place.index();
        let colors = self.colors_text(store, place, colors);
        if is_missing { Blocker::Missing { arc, colors } } else { Blocker::TooFew { arc, colors } }
    }
}
