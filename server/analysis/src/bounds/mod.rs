//! Token bounds: what follows from how many tokens there can be.
//!
//! The approximation knows that `idle` and `busy` may each hold worker 3, but not that only one
//! of them does at a time. So we follow one value of a *key*, here a worker, and count just the
//! tokens that have it, beside each place's total. Every binding changes those counts in one of a
//! few ways, which makes a small P/T net, the key's *counter net*. Each run of the colored net is a run
//! of the counter net, so a step that the counter net's state equation rules out is dead, and so are the
//! bindings behind it.

mod abstraction;
mod counter_net;
mod guesses;
mod projection;
mod solver;
mod views;

use std::cell::RefCell;

use net::{Net, PlaceId, SortId};
use rustc_hash::FxHashMap;

use crate::approximation::Approximation;
use crate::budget::{SOLVER_WORK, abstraction_steps};
use crate::diagram::{Node, Store};
use crate::model::{Model, Part, PortId};
use crate::{Cancellation, TokenBound};
use abstraction::{Abstraction, lowest};
use projection::Projector;
use solver::Solver;
use views::View;

/// A weighted sum of token counts that never passes `total`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invariant {
    pub shares: Vec<Share>,
    pub total: i64,
    /// It never falls below `total` either.
    pub is_constant: bool,
    /// It holds for every value that its shares may count, and not just for those in question.
    pub is_general: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Share {
    pub place: PlaceId,
    pub weight: i64,
    /// Otherwise it counts the tokens that have one value, the same in all such shares.
    pub counts_all: bool,
}

/// Bindings that an invariant rules out.
#[derive(Clone)]
pub(crate) struct Exclusion {
    pub(crate) bindings: Node,
    pub(crate) reason: Invariant,
}

#[derive(Clone, Default)]
pub(crate) struct Bounds {
    /// The first, if there is one, has no key and counts totals only.
    abstractions: Vec<Abstraction>,
    /// For each transition, or empty.
    pub(crate) exclusions: Vec<Vec<Exclusion>>,
    /// The most tokens of places that have an inhibitor arc.
    ceilings: FxHashMap<usize, i64>,
    /// Places that never hold a color twice, of those where that lets colors merge.
    pub(crate) safe: Vec<usize>,
}

/// Works out bounds, all within one budget.
pub(crate) struct Bounder<'a> {
    store: &'a Store,
    net: &'a Net,
    model: &'a Model,
    solver: Solver,
    /// The step at which it starts no more counter nets.
    end: u64,
    /// The abstractions of pairs, and `None` for each key that took too many steps.
    known: RefCell<FxHashMap<Vec<SortId>, Option<Abstraction>>>,
}

impl<'a> Bounder<'a> {
    pub(crate) fn new(
        store: &'a Store,
        net: &'a Net,
        model: &'a Model,
        cancellation: Cancellation,
    ) -> Bounder<'a> {
        let end = store.steps() + store.scaled(3 * abstraction_steps(model.transitions.len()));
        Bounder {
            store,
            net,
            model,
            solver: Solver::new(store.scaled(SOLVER_WORK), cancellation),
            end,
            known: RefCell::default(),
        }
    }

    /// The places that were read whole; with a key, only those that are not just looked up.
    fn places(&self, is_keyed: bool) -> Vec<PlaceId> {
        let is_counted = |id: &PlaceId| {
            let place = &self.model.places[id.index()];
            let moves = |&port: &PortId| {
                let port = self.model.port(port).1;
                !port.input.iter().map(|it| it.weight).eq(port.output.iter().map(|it| it.weight))
            };
            let is_table = place.testers.is_empty()
                && !place.is_reset
                && !place.consumers.iter().chain(&place.producers).any(moves);
            !(place.open || (is_keyed && is_table))
        };
        self.net.place_ids().filter(is_counted).collect()
    }

    fn steps(&self) -> u64 {
        if self.store.steps() < self.end {
            abstraction_steps(self.model.transitions.len())
        } else {
            0
        }
    }

    /// Removes the bindings that need more than there can be, and tells whether there were any.
    pub(crate) fn prune(&self, bounds: &mut Bounds, found: &mut Approximation) -> bool {
        let (store, mut abstractions, mut has_pruned) = (self.store, Vec::new(), false);
        bounds.exclusions.resize(self.model.transitions.len(), Vec::new());
        for key in views::keys(self.net, &self.places(true)) {
            let views = views::of_key(self.net, &self.places(!key.is_empty()), &key);
            let projector = Projector::new(store, self.net, self.model, &key, &views);
            let is_tried = self.steps() > 0 && !self.known.borrow().contains_key(&key);
            let projected =
                is_tried.then(|| store.optional(self.steps(), || projector.project(&found.live)));
            let Some(mut projected) = projected.flatten().flatten() else {
                if key.is_empty() {
                    return false;
                }
                self.known.borrow_mut().insert(key, None);
                continue;
            };
            let mut nets = std::mem::take(&mut projected.nets);
            let dead = nets.iter_mut().map(|it| it.remove_dead(&self.solver, &views, key.len()));
            let dead: Vec<_> = dead.collect();
            let abstraction = Abstraction { views: views.clone(), nets };
            for (kind, dead) in dead.into_iter().enumerate() {
                for (cell, weights) in dead {
                    let transition = projected.cells[cell].transition;
                    let bindings = self.remove(&mut found.live[transition], || {
                        projector.bindings(&projected, kind, cell)
                    });
                    if !bindings.is_empty() {
                        let reason = abstraction.invariant(&abstraction.nets[kind], &weights);
                        bounds.exclusions[transition].push(Exclusion { bindings, reason });
                        has_pruned = true;
                    }
                }
            }
            abstractions.push(abstraction);
        }
        // Those of an earlier round still hold.
        if abstractions.len() >= bounds.abstractions.len() {
            bounds.abstractions = abstractions;
        }
        has_pruned
    }

    /// Another round would solve as many programs again, and seldom finds more.
    pub(crate) fn may_repeat(&self) -> bool {
        let allowed = self.store.scaled(SOLVER_WORK);
        allowed - self.solver.work_left() < allowed / 40
    }

    /// Takes bindings out of `live`, and gives those that were in it.
    fn remove(&self, live: &mut Node, dead: impl FnOnce() -> Node) -> Node {
        let split = || {
            let dead = self.store.and(*live, dead());
            (dead, self.store.without(*live, dead))
        };
        let (dead, left) =
            self.store.optional(abstraction_steps(0), split).unwrap_or((Node::ZERO, *live));
        *live = left;
        dead
    }

    /// Works out the bounds that make the unfolding smaller.
    pub(crate) fn settle(&self, bounds: &mut Bounds, found: &Approximation, may_merge: bool) {
        let is_live = |transition: usize| !found.live[transition].is_empty();
        let is_set = |part: &Part| {
            part.mentioned == 0 && part.singles.is_none_or(|it| it.supports().len() > 1)
        };
        let takes_a_set = |&port: &PortId| {
            is_live(port.transition)
                && matches!(&self.model.port(port).1.input[..], [only] if is_set(only))
        };
        for (id, place) in self.net.place_ids().zip(&self.model.places) {
            if place.inhibits.iter().any(|&(by, _)| is_live(by)) {
                let most = self.total(bounds, &[(id, 1)]);
                bounds.ceilings.extend(most.map(|bound| (id.index(), bound.most)));
            }
            let may_gain = may_merge && place.consumers.iter().any(takes_a_set);
            if may_gain && self.one_color(bounds, found, id).is_some_and(|it| it.most <= 1) {
                bounds.safe.push(id.index());
            }
        }
    }

    /// The most that a weighted sum of the places' totals can be.
    pub(crate) fn total(&self, bounds: &Bounds, weights: &[(PlaceId, i64)]) -> Option<TokenBound> {
        let abstraction = bounds.abstractions.first()?;
        let view = |&(place, weight): &(PlaceId, i64)| {
            Some((abstraction.views.iter().position(|it| it.place == place)?, weight))
        };
        abstraction.most(&self.solver, &weights.iter().map(view).collect::<Option<_>>()?)
    }

    pub(crate) fn one_color(
        &self,
        bounds: &Bounds,
        found: &Approximation,
        place: PlaceId,
    ) -> Option<TokenBound> {
        let by_pair = || {
            let key = views::pair(self.net, place).filter(|_| !bounds.abstractions.is_empty())?;
            let known = &mut *self.known.borrow_mut();
            let abstraction = known.entry(key).or_insert_with_key(|key| {
                let views = views::of_key(self.net, &self.places(true), key);
                let projector = Projector::new(self.store, self.net, self.model, key, &views);
                let nets =
                    self.store.optional(self.steps(), || projector.project(&found.live))??.nets;
                Some(Abstraction { views, nets })
            });
            abstraction.as_ref()?.one_color(&self.solver, place)
        };
        let by_component = bounds
            .abstractions
            .iter()
            .rev()
            .map(|abstraction| abstraction.one_color(&self.solver, place));
        lowest(std::iter::once_with(by_pair).chain(by_component))
    }
}

impl Bounds {
    pub(crate) fn never_blocks(&self, place: usize, threshold: u64) -> bool {
        self.ceilings.get(&place).is_some_and(|&most| i128::from(most) < threshold.into())
    }
}
