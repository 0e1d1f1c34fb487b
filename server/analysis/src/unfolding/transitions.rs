//! Streams the P/T transitions of one colored transition.

use std::borrow::Cow;
use std::ops::Range;

use net::{PlaceId, SortId, VariableId};

use super::Unfolding;
use super::arcs::SidePlan;
use super::numbering::{Cursor, Numbering};
use super::places::PlacePlan;
use crate::diagram::Scratch;
use crate::model::Side;

/// A P/T place within a colored place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Slot {
    Class(u64),
    Sum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FlatArc {
    pub place: PlaceId,
    pub slot: Slot,
    pub weight: u64,
}

/// Each list has a P/T place at most once, and no weight of zero.
#[derive(Debug, Default)]
pub struct FlatTransition {
    pub inputs: Vec<FlatArc>,
    pub outputs: Vec<FlatArc>,
    pub inhibitors: Vec<FlatArc>,
}

pub(super) struct TransitionPlan {
    pub(super) count: u64,
    pub(super) numbering: Numbering,
    pub(super) width: usize,
    pub(super) variables: Vec<VariableId>,
    pub(super) sorts: Vec<SortId>,
    pub(super) sides: Vec<SidePlan>,
    pub(super) inhibitors: Vec<FlatArc>,
    pub(super) arc_bound: u64,
}

/// A lending iterator over P/T transitions.
pub struct Transitions<'a> {
    unfolding: &'a Unfolding,
    plan: &'a TransitionPlan,
    cursor: Cursor,
    has_started: bool,
    /// It has `unless` arcs, which differ from binding to binding.
    has_tests: bool,
    remaining: u64,
    current: FlatTransition,
    work: Work,
}

#[derive(Default)]
struct Work {
    key: Vec<u64>,
    scratch: Scratch,
}

impl<'a> Transitions<'a> {
    pub(super) fn new(
        unfolding: &'a Unfolding,
        plan: &'a TransitionPlan,
        range: Range<u64>,
    ) -> Self {
        let remaining = range.end.min(plan.count).saturating_sub(range.start);
        Transitions {
            unfolding,
            plan,
            cursor: plan.numbering.seek(if remaining > 0 { range.start } else { 0 }, plan.width),
            has_started: false,
            has_tests: plan.sides.iter().any(|side| side.side == Side::Test),
            remaining,
            current: FlatTransition { inhibitors: plan.inhibitors.clone(), ..Default::default() },
            work: Work::default(),
        }
    }

    pub fn advance(&mut self) -> Option<&FlatTransition> {
        self.remaining = self.remaining.checked_sub(1)?;
        if std::mem::replace(&mut self.has_started, true) {
            self.plan.numbering.step(&mut self.cursor);
        }
        self.current.inputs.clear();
        self.current.outputs.clear();
        if self.has_tests {
            self.current.inhibitors.clone_from(&self.plan.inhibitors);
        }
        for side in &self.plan.sides {
            let arcs = match side.side {
                Side::Input => &mut self.current.inputs,
                Side::Output => &mut self.current.outputs,
                Side::Test => &mut self.current.inhibitors,
            };
            let place = &self.unfolding.places[side.place.index()];
            self.work.add_arcs(side, place, &self.cursor.values, arcs);
        }
        if self.has_tests {
            keep_lowest(&mut self.current.inhibitors);
        }
        Some(&self.current)
    }

    /// The transition last returned.
    pub fn current(&self) -> &FlatTransition {
        &self.current
    }

    /// The ordinals of [`Transitions::binding`]: the colors of `Transition::variables` in turn.
    pub fn ordinals(&self) -> Cow<'_, [u64]> {
        self.unfolding.coding.decode(&self.plan.sorts, &self.cursor.values)
    }

    /// A binding behind the transition last returned, as variables and color names.
    pub fn binding(&self) -> Vec<(VariableId, String)> {
        let (net, binding) = (self.unfolding.net(), self.ordinals());
        let colors = net.split_binding(&self.plan.variables, &binding);
        colors.map(|(id, color)| (id, net.color_name(net[id].sort, color))).collect()
    }
}

impl Work {
    #[inline]
    fn add_arcs(
        &mut self,
        side: &SidePlan,
        place: &PlacePlan,
        binding: &[u64],
        arcs: &mut Vec<FlatArc>,
    ) {
        let start = arcs.len();
        let mut add = |key: &[u64], weight: u64| {
            let slot = Slot::Class(place.numbering.rank(key));
            arcs.push(FlatArc { place: side.place, slot, weight });
        };
        for term in &side.direct {
            self.key.clear();
            self.key.extend(term.key.iter().map(|&(atom, size)| atom.ordinal(binding, size)));
            add(&self.key, term.weight);
        }
        for tokens in &side.indirect {
            tokens.for_each(binding, place.key.len(), &mut self.scratch, &mut add);
        }
        if side.direct.len() + side.indirect.len() > 1 {
            merge_from(arcs, start);
        }
        if place.sum_marking.is_some() && side.side != Side::Test && arcs.len() > start {
            let weight = arcs[start..].iter().map(|arc| arc.weight).sum();
            arcs.push(FlatArc { place: side.place, slot: Slot::Sum, weight });
        }
    }
}

/// Adds up the arcs from `start` on that have the same P/T place.
fn merge_from(arcs: &mut Vec<FlatArc>, start: usize) {
    arcs[start..].sort_unstable_by_key(|arc| arc.slot);
    let mut last = start;
    for index in start + 1..arcs.len() {
        if arcs[index].slot == arcs[last].slot {
            arcs[last].weight += arcs[index].weight;
        } else {
            last += 1;
            arcs[last] = arcs[index];
        }
    }
    arcs.truncate(last + 1);
}

/// Of two inhibitor arcs on one P/T place, the lower threshold decides.
pub(super) fn keep_lowest(inhibitors: &mut Vec<FlatArc>) {
    inhibitors.sort_unstable();
    inhibitors.dedup_by_key(|arc| (arc.place, arc.slot));
}
