//! What tells two classes of a place apart.

use net::{PlaceId, TransitionId};

use super::blockers::Obstacle;
use crate::Analysis;
use crate::budget::ROUND_STEPS;
use crate::diagram::{Node, Store, both, in_lane};
use crate::model::{ArcModel, PortId, Side};
use crate::quotient::{Effects, Flow, Replacement};

/// Two colors of a place that are in different classes, and what tells them apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Distinction {
    pub colors: [String; 2],
    pub transition: TransitionId,
    pub cause: Separator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Guard,
    /// This input arc names or matches the color, or needs it in its place.
    Input {
        arc: usize,
    },
    /// This arc is undefined for one of the colors.
    Undefined {
        arc: usize,
    },
    /// This output arc carries the color to a place where it matters.
    Output {
        arc: usize,
    },
}

impl Analysis {
    pub fn distinctions(&self, place: PlaceId, limit: usize) -> Vec<Distinction> {
        let (store, sort) = (&*self.store(), self.net[place].sort);
        let fields = &self.model.places[place.index()].fields;
        let pair_fields = both(fields, &in_lane(fields, 1));
        let explain = |&(id, apart): &(PortId, Node)| {
            let pair = store.first_member(apart, &pair_fields)?;
            let (first, second) = pair.split_at(fields.len());
            let cause = || {
                let pair = store.point(&pair_fields, &pair);
                self.separator(store, id, store.or(pair, store.converse(pair, fields)))
            };
            Some(Distinction {
                colors: [first, second].map(|color| {
                    self.net.color_name(sort, &self.model.coding.decode(&[sort], color))
                }),
                transition: TransitionId(id.transition as u32),
                cause: store.attempt(ROUND_STEPS, cause).ok()??,
            })
        };
        self.reduced.classes[place.index()].splits.iter().filter_map(explain).take(limit).collect()
    }

    /// Adds the demands on a replacement one by one, and names the first that `pair` fails.
    fn separator(&self, store: &Store, id: PortId, pair: Node) -> Option<Separator> {
        let (compiled, live) = (self.model.port(id).0, self.reduced.found.live[id.transition]);
        let effects = self.reduced.effects(store, &self.model, id.transition);
        let fails = |flows: &[Flow], counterparts: Node| {
            let (effects, classes) = (Effects { flows, ..effects }, &self.reduced.classes);
            let replacement = Replacement { effects, bindings: live, counterparts, classes };
            !store.and(pair, replacement.failures(id.port)).is_empty()
        };
        let arc_of = |flow: &Flow| {
            let arcs = self.net.transitions[id.transition].arcs.iter().zip(&compiled.arcs);
            arcs.into_iter().position(|(arc, compiled)| {
                let on_side = match flow.side {
                    Side::Input => arc.kind.consumes(),
                    Side::Output => arc.kind.produces(),
                    Side::Test => arc.kind == net::ArcKind::Unless,
                };
                compiled.port == flow.port && on_side
            })
        };

        let mut sides = effects.whole_sides();
        sides.sort_by_key(|flow| (flow.side == Side::Output, flow.port != id.port));
        let inputs = sides.partition_point(|flow| flow.side != Side::Output);
        if let Some(last) = (0..inputs).find(|&last| fails(&sides[..=last], compiled.domain)) {
            return Some(Separator::Input { arc: arc_of(&sides[last])? });
        }
        if fails(&sides[..inputs], compiled.passing) {
            return Some(Separator::Guard);
        }
        let undefines = |arc: &ArcModel| {
            !arc.undefined.is_empty()
                && fails(&sides[..inputs], store.without(compiled.passing, arc.undefined))
        };
        if let Some(arc) = compiled.arcs.iter().position(undefines) {
            return Some(Separator::Undefined { arc });
        }
        if fails(&sides[..inputs], live) {
            // The counterpart is dead, so some input arc alone rules it out.
            let obstacles =
                self.obstacles(store, id.transition, store.without(compiled.guard, live));
            let rules_out = |obstacle: &&Obstacle| {
                fails(&sides[..inputs], store.without(compiled.guard, obstacle.blocked))
            };
            let arc = obstacles.iter().find(rules_out).or(obstacles.first())?.arc()?;
            return Some(Separator::Input { arc });
        }
        let last = (inputs..sides.len()).find(|&last| fails(&sides[..=last], live))?;
        Some(Separator::Output { arc: arc_of(&sides[last])? })
    }
}
