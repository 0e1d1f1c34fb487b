//! The P/T net in memory, and what is learned of it.

mod loops;
mod predicate;
mod sightings;

use std::ops::Range;

use analysis::{FlatArc, Slot, Unfolding};
use net::{PlaceId, TransitionId};

pub(crate) use loops::find_loop;
pub(crate) use predicate::{Amount, Predicate, View};
pub(crate) use sightings::{Goal, Peak, Run, Sightings};

use crate::Stop;
use crate::meter::Meter;
use crate::rows::Rows;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Arc {
    pub(crate) place: u32,
    pub(crate) weight: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub(crate) place: u32,
    pub(crate) by: i64,
}

/// Nodes are numbered in the order of their colored nodes. Summation places come last, and
/// so do probes.
#[derive(Default)]
pub(crate) struct FlatNet {
    pub(crate) initial: Vec<u64>,
    /// The colored place of each place. Summation places have the number after the last.
    pub(crate) owners: Vec<u32>,
    /// The colored transition of each transition.
    pub(crate) origins: Vec<u32>,
    pub(crate) inputs: Rows<Arc>,
    pub(crate) inhibitors: Rows<Arc>,
    /// In the order of places. None is zero.
    pub(crate) changes: Rows<Change>,
    /// The colored places in which each transition leaves more tokens.
    pub(crate) gains: Rows<u32>,
    /// The transitions from this one on are probes: they may be enabled, and never fire.
    pub(crate) first_probe: u32,
    first_places: Vec<u32>,
    first_transitions: Vec<u32>,
}

impl FlatNet {
    /// Stops at the limit if it has more than `most` nodes and arcs.
    pub(crate) fn new(
        unfolding: &Unfolding,
        most: u64,
        meter: &mut Meter<'_>,
    ) -> Result<FlatNet, Stop> {
        let net = unfolding.net();
        let places = net.place_ids().map(|id| unfolding.place_count(id));
        let transitions = net.transition_ids().map(|id| unfolding.transition_count(id));
        let nodes = places.chain(transitions).fold(0, u64::saturating_add);
        let mut left = most.checked_sub(nodes.saturating_mul(4)).ok_or(Stop::Limit)?;

        let mut flat = FlatNet::default();
        for id in net.place_ids() {
            flat.first_places.push(flat.initial.len() as u32);
            flat.initial.extend(unfolding.markings(id, 0..u64::MAX));
            flat.owners.resize(flat.initial.len(), id.0);
        }
        flat.first_places.push(flat.initial.len() as u32);
        let sums = net.place_ids().map(|id| {
            let number = flat.initial.len() as u32;
            flat.initial.extend(unfolding.sum_marking(id));
            number
        });
        let sums: Vec<u32> = sums.collect();
        flat.owners.resize(flat.initial.len(), net.places.len() as u32);

        let arc = |arc: &FlatArc| Arc {
            place: match arc.slot {
                Slot::Class(class) => flat.first_places[arc.place.index()] + class as u32,
                Slot::Sum => sums[arc.place.index()],
            },
            weight: arc.weight,
        };
        for id in net.transition_ids() {
            flat.first_transitions.push(flat.origins.len() as u32);
            let mut transitions = unfolding.transitions(id, 0..u64::MAX);
            while let Some(own) = transitions.advance() {
                let arcs = own.inputs.len() + own.outputs.len() + own.inhibitors.len();
                left = left.checked_sub(arcs as u64).ok_or(Stop::Limit)?;
                meter.spend(10 * arcs + 10)?;
                flat.origins.push(id.0);
                flat.inputs.push(own.inputs.iter().map(arc));
                flat.inhibitors.push(own.inhibitors.iter().map(arc));
                flat.changes.push(changes(own.inputs.iter().map(arc), own.outputs.iter().map(arc)));
            }
        }
        flat.first_transitions.push(flat.origins.len() as u32);
        flat.first_probe = flat.first_transitions[net.firing_ids().len()];
        for transition in flat.transitions() {
            let owner = |change: &Change| flat.owners[change.place as usize];
            let places =
                flat.changes[transition].chunk_by(|left, right| owner(left) == owner(right));
            let gains =
                places.filter(|own| own.iter().map(|it| i128::from(it.by)).sum::<i128>() > 0);
            flat.gains
                .push(gains.map(|own| owner(&own[0])).filter(|&it| it < net.places.len() as u32));
        }
        Ok(flat)
    }

    pub(crate) fn colored_places(&self) -> usize {
        self.first_places.len() - 1
    }

    pub(crate) fn colored_transitions(&self) -> usize {
        self.first_transitions.len() - 1
    }

    pub(crate) fn places(&self) -> Range<u32> {
        0..self.initial.len() as u32
    }

    pub(crate) fn transitions(&self) -> Range<u32> {
        0..self.origins.len() as u32
    }

    pub(crate) fn places_of(&self, place: PlaceId) -> Range<u32> {
        self.first_places[place.index()]..self.first_places[place.index() + 1]
    }

    pub(crate) fn transitions_of(&self, transition: TransitionId) -> Range<u32> {
        self.first_transitions[transition.index()]..self.first_transitions[transition.index() + 1]
    }
}

fn changes(inputs: impl Iterator<Item = Arc>, outputs: impl Iterator<Item = Arc>) -> Vec<Change> {
    let taken = inputs.map(|arc| Change { place: arc.place, by: -(arc.weight as i64) });
    let brought = outputs.map(|arc| Change { place: arc.place, by: arc.weight as i64 });
    let mut changes: Vec<Change> = taken.chain(brought).collect();
    changes.sort_unstable_by_key(|change| change.place);
    changes.dedup_by(|later, kept| {
        let is_same = later.place == kept.place;
        kept.by += if is_same { later.by } else { 0 };
        is_same
    });
    changes.retain(|change| change.by != 0);
    changes
}
