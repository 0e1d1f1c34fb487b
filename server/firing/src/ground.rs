//! A P/T net in memory, whose nodes know which colored ones they come from.

use net::{Net, PlaceId, TransitionId};

use crate::Rows;

#[derive(Clone, Copy, Debug, Default)]
pub struct GroundArc {
    pub cell: u32,
    pub weight: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub cell: u32,
    pub by: i64,
}

/// Its places are *cells* and its transitions *events*. An event has the priority and the reset
/// arcs of its colored transition.
#[derive(Default)]
pub struct GroundNet {
    pub initial: Vec<u64>,
    /// The colored place of each cell. A cell that holds a place's total has the number after the
    /// last.
    pub owners: Vec<u32>,
    /// By colored place.
    pub initial_totals: Vec<u128>,
    /// The colored transition of each event.
    pub origins: Vec<TransitionId>,
    pub inputs: Rows<GroundArc>,
    pub inhibitors: Rows<GroundArc>,
    /// In the order of owners and cells. None is zero. Where the event resets a place, they are
    /// what it puts there afterwards.
    pub changes: Rows<Change>,
    /// The colored places in which each event may leave more tokens.
    pub gains: Rows<PlaceId>,
}

impl GroundNet {
    pub fn add_cell(&mut self, owner: u32, tokens: u64) -> u32 {
        self.initial.push(tokens);
        self.owners.push(owner);
        self.owners.len() as u32 - 1
    }

    /// No side has a cell twice. `is_reset` tells the cells that the event empties.
    pub fn add_event(
        &mut self,
        origin: TransitionId,
        [inputs, outputs, inhibitors]: [&[GroundArc]; 3],
        is_reset: impl Fn(u32) -> bool,
    ) -> u32 {
        let owner = |change: &Change| self.owners[change.cell as usize];
        let taken = inputs.iter().filter(|arc| !is_reset(arc.cell));
        let taken = taken.map(|arc| Change { cell: arc.cell, by: -(arc.weight as i64) });
        let brought = outputs.iter().map(|arc| Change { cell: arc.cell, by: arc.weight as i64 });
        let mut changes: Vec<Change> = taken.chain(brought).collect();
        changes.sort_unstable_by_key(|change| (owner(change), change.cell));
        changes.dedup_by(|later, kept| {
            let is_same = later.cell == kept.cell;
            kept.by += if is_same { later.by } else { 0 };
            is_same
        });
        changes.retain(|change| change.by != 0);
        let places = changes.chunk_by(|left, right| owner(left) == owner(right));
        let gains = places.filter(|own| own.iter().map(|it| i128::from(it.by)).sum::<i128>() > 0);
        let gains = gains.map(|own| PlaceId(owner(&own[0])));
        self.gains.push(gains.filter(|place| place.index() < self.initial_totals.len()));
        self.changes.push(changes);
        self.inputs.push(inputs.iter().copied());
        self.inhibitors.push(inhibitors.iter().copied());
        self.origins.push(origin);
        self.origins.len() as u32 - 1
    }

    /// `None` for a cell that holds a total.
    #[inline]
    pub fn place(&self, cell: u32) -> Option<PlaceId> {
        let owner = PlaceId(self.owners[cell as usize]);
        (owner.index() < self.initial_totals.len()).then_some(owner)
    }

    #[inline]
    pub fn origin(&self, event: u32) -> TransitionId {
        self.origins[event as usize]
    }

    pub fn transition<'n>(&self, net: &'n Net, event: u32) -> &'n net::Transition {
        &net[self.origin(event)]
    }

    pub fn bytes(&self) -> usize {
        let arcs = self.inputs.items().len() + self.inhibitors.items().len();
        12 * self.owners.len() + 20 * self.origins.len() + 16 * (arcs + self.changes.items().len())
    }
}
