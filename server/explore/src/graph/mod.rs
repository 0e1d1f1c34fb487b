//! Questions that need the edges between markings: CTL and liveness.

mod components;
mod ctl;
mod liveness;
mod paths;

use fixedbitset::FixedBitSet;
use net::Formula;

pub(crate) use ctl::decide;
pub(crate) use liveness::losses;

use crate::Stop;
use crate::meter::Meter;
use crate::rows::Rows;

/// The successors of the first markings, numbered breadth first. Those of any others are unknown.
pub(crate) type Graph = Rows<u32>;

/// What can be asked of single markings.
pub(crate) trait Labels {
    type Atom;

    fn markings(&self) -> usize;

    /// For each of some local formulas, the markings in which it holds.
    fn satisfying(
        &mut self,
        formulas: &[&Formula<Self::Atom>],
        meter: &mut Meter<'_>,
    ) -> Result<Vec<FixedBitSet>, Stop>;

    /// Visits the colored transitions that are enabled, some more than once. Returns the work.
    fn each_enabled(&mut self, marking: u32, visit: &mut dyn FnMut(usize)) -> usize;
}

/// Markings, from the initial one on.
pub(crate) struct Path {
    pub(crate) markings: Vec<u32>,
    /// The last marking is this one again.
    pub(crate) loop_start: Option<usize>,
}

/// Why a formula has its value.
pub(crate) struct Evidence {
    /// `None` where the value rests on all runs.
    pub(crate) path: Option<Path>,
    /// If the formula is a conjunction or a disjunction, the part that the path is about.
    pub(crate) part: Option<usize>,
}

/// How many dead markings are looked at, and shown, beside the first.
pub(crate) const COMPARED_DEADLOCKS: usize = 1_000;
const OTHER_DEADLOCKS: usize = 2;

/// A few of the `dead` markings after the first. Those come first whose `totals` no earlier has.
pub(crate) fn other_deadlocks(dead: &[u32], mut totals: impl FnMut(u32) -> Vec<u128>) -> Vec<u32> {
    let mut seen = rustc_hash::FxHashSet::default();
    let (new, repeated): (Vec<u32>, Vec<u32>) =
        dead.iter().partition(|&&it| seen.insert(totals(it)));
    new.into_iter().chain(repeated).skip(1).take(OTHER_DEADLOCKS).collect()
}

pub(crate) fn path_to(parents: &[u32], marking: u32) -> Vec<u32> {
    let parent = |&at: &u32| (at > 0).then(|| parents[at as usize]);
    let mut path: Vec<u32> = std::iter::successors(Some(marking), parent).collect();
    path.reverse();
    path
}

fn predecessors(graph: &Graph, markings: usize) -> Graph {
    let sources = 0..graph.len() as u32;
    Rows::grouped(markings, sources.flat_map(|from| graph[from].iter().map(move |&to| (to, from))))
}
