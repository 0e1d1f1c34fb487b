//! What may still be said of a net that has errors.
//!
//! What could not be read only adds behavior, so a proof that a color is unreachable holds.
//! A claim that nothing tells two colors apart, or that nothing changes a place, does not.

use net::{Net, PlaceId};

pub struct Certainty {
    /// The place is next to something that could not be read.
    exposed: Vec<bool>,
    /// Its tokens may flow to an exposed place.
    upstream: Vec<bool>,
}

impl Certainty {
    pub fn new(net: &Net) -> Certainty {
        let mut exposed: Vec<bool> = net.places.iter().map(|place| place.damaged).collect();
        let mut neighbors = vec![Vec::new(); net.places.len()];
        for id in net.transition_ids() {
            for arc in &net[id].arcs {
                exposed[arc.place.index()] |= net[id].damaged;
                neighbors[arc.place.index()].push(id);
            }
        }
        let mut upstream = exposed.clone();
        let mut visited = vec![false; net.transitions.len()];
        let mut pending: Vec<PlaceId> = net.place_ids().filter(|id| exposed[id.index()]).collect();
        while let Some(place) = pending.pop() {
            for &transition in &neighbors[place.index()] {
                if std::mem::replace(&mut visited[transition.index()], true) {
                    continue;
                }
                for arc in net[transition].arcs.iter().filter(|arc| arc.kind.consumes()) {
                    if !std::mem::replace(&mut upstream[arc.place.index()], true) {
                        pending.push(arc.place);
                    }
                }
            }
        }
        Certainty { exposed, upstream }
    }

    pub fn knows_arcs(&self, place: PlaceId) -> bool {
        !self.exposed[place.index()]
    }

    pub fn knows_classes(&self, place: PlaceId) -> bool {
        !self.upstream[place.index()]
    }
}
