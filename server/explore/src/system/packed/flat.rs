//! An unfolding in memory.

use std::ops::{Deref, Range};

use analysis::{FlatArc, FlatTransition, Slot, Unfolding};
use firing::{GroundArc, GroundNet};
use net::{PlaceId, TransitionId};

use crate::Stop;
use crate::meter::Meter;

/// What a node counts as, beside its arcs.
const NODE_PARTS: u64 = 4;

/// Nodes are numbered in the order of their colored nodes. Summation places come last, and
/// so do probes.
pub(crate) struct FlatNet {
    ground: GroundNet,
    /// The events from this one on are probes: they may be enabled, and never fire.
    pub(super) first_probe: u32,
    first_cells: Vec<u32>,
    first_events: Vec<u32>,
    /// By colored place, the cell with its total.
    sums: Vec<Option<u32>>,
}

impl Deref for FlatNet {
    type Target = GroundNet;

    fn deref(&self) -> &GroundNet {
        &self.ground
    }
}

fn parts(transition: &FlatTransition) -> u64 {
    NODE_PARTS
        + (transition.inputs.len() + transition.outputs.len() + transition.inhibitors.len()) as u64
}

impl FlatNet {
    /// The work of making and packing one node or arc.
    pub(crate) const WORK_PER_PART: u64 = 20;

    /// Its nodes and arcs, if each P/T transition were like the first of its colored one.
    pub(crate) fn estimate(unfolding: &Unfolding) -> u64 {
        let net = unfolding.net();
        let places = net.place_ids().map(|id| unfolding.place_count(id).saturating_mul(NODE_PARTS));
        let transitions = net.transition_ids().map(|id| {
            let first = unfolding.transitions(id, 0..1).advance().map_or(0, parts);
            unfolding.transition_count(id).saturating_mul(first)
        });
        places.chain(transitions).fold(0, u64::saturating_add)
    }

    /// Stops at the limit if it has more than `most` nodes and arcs.
    pub(crate) fn new(
        unfolding: &Unfolding,
        most: u64,
        meter: &mut Meter<'_>,
    ) -> Result<FlatNet, Stop> {
        if FlatNet::estimate(unfolding) > most {
            return Err(Stop::Limit);
        }
        let (net, mut ground, mut left) = (unfolding.net(), GroundNet::default(), most);
        let (mut first_cells, mut first_events) = (vec![0], vec![0]);
        for id in net.place_ids() {
            let tokens = unfolding.markings(id, 0..u64::MAX);
            let total = tokens.inspect(|&it| _ = ground.add_cell(id.0, it)).map(u128::from).sum();
            ground.initial_totals.push(total);
            first_cells.push(ground.owners.len() as u32);
        }
        let sum = |id| Some(ground.add_cell(net.places.len() as u32, unfolding.sum_marking(id)?));
        let sums: Vec<Option<u32>> = net.place_ids().map(sum).collect();
        let arc = |arc: &FlatArc| GroundArc {
            cell: match arc.slot {
                Slot::Class(class) => first_cells[arc.place.index()] + class as u32,
                Slot::Sum => sums[arc.place.index()].unwrap_or_default(),
            },
            weight: arc.weight,
        };
        let mut sides: [Vec<GroundArc>; 3] = Default::default();
        for id in net.transition_ids() {
            let is_reset = |cell: u32| {
                let mut places = net[id].resets.iter().map(|reset| reset.place.index());
                places.any(|at| {
                    (first_cells[at]..first_cells[at + 1]).contains(&cell) || sums[at] == Some(cell)
                })
            };
            let mut transitions = unfolding.transitions(id, 0..u64::MAX);
            while let Some(own) = transitions.advance() {
                left = left.checked_sub(parts(own)).ok_or(Stop::Limit)?;
                meter.spend(10 * parts(own) as usize)?;
                for (side, arcs) in
                    sides.iter_mut().zip([&own.inputs, &own.outputs, &own.inhibitors])
                {
                    side.clear();
                    side.extend(arcs.iter().map(arc));
                }
                ground.add_event(id, sides.each_ref().map(Vec::as_slice), is_reset);
            }
            first_events.push(ground.origins.len() as u32);
        }
        let first_probe = first_events[net.firing_ids().len()];
        Ok(FlatNet { ground, first_probe, first_cells, first_events, sums })
    }

    pub(super) fn cells(&self) -> Range<u32> {
        0..self.initial.len() as u32
    }

    pub(super) fn events(&self) -> Range<u32> {
        0..self.origins.len() as u32
    }

    pub(super) fn cells_of(&self, place: PlaceId) -> Range<u32> {
        self.first_cells[place.index()]..self.first_cells[place.index() + 1]
    }

    pub(super) fn events_of(&self, transition: TransitionId) -> Range<u32> {
        self.first_events[transition.index()]..self.first_events[transition.index() + 1]
    }

    /// The cells that a transition empties.
    pub(super) fn reset_cells(&self, transition: &net::Transition) -> impl Iterator<Item = u32> {
        transition
            .resets
            .iter()
            .flat_map(|it| self.cells_of(it.place).chain(self.sums[it.place.index()]))
    }
}
