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
