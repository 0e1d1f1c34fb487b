//! Finds the home markings, and the transitions that can be lost for good.
//!
//! Every run can end up in a bottom component, which it cannot leave. A transition is live if each
//! such component enables it somewhere. If there is only one, its markings are the home markings.

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::components::each_component;
use super::{Graph, predecessors};
use crate::Stop;
use crate::breadth_first::Space;
use crate::meter::Meter;
use crate::system::System;

/// Up to so many edges, the nearest marking is worked out for each lost transition.
const FEW_EDGES: usize = 1_000_000;
/// The steps of the random walk, and the passes over all edges, of the quick way.
const WALK_STEPS: usize = 20_000;
const PASSES: usize = 20;

/// A marking from which a transition can never fire.
#[derive(Clone, Copy)]
pub(crate) struct Loss {
    pub(crate) marking: u32,
    pub(crate) is_nearest: bool,
}

pub(crate) struct Ends {
    /// By colored transition. In a graph that is not complete, more may be lost.
    pub(crate) losses: Vec<Option<Loss>>,
    /// Of a complete graph.
    pub(crate) home_markings: Option<u64>,
}

/// `fire` has the colored transitions that ever do.
pub(crate) fn ends<S: System>(
    graph: &Graph,
    space: &mut Space<S>,
    fire: &[bool],
    meter: &mut Meter<'_>,
) -> Result<Ends, Stop> {
    meter.check()?;
    let (markings, mut losses) = (space.len() as usize, vec![None::<Loss>; fire.len()]);
    let is_complete = graph.len() == markings;
    let only = if is_complete { only_bottom_component(graph, meter)? } else { None };
    let bottoms = match only {
        Some(only) => vec![only],
        None => bottom_components(graph, is_complete, meter)?,
    };
    let home_markings =
        is_complete.then(|| if let [only] = &bottoms[..] { only.len() as u64 } else { 0 });
    let (mut enabled_in, mut kept) =
        (vec![u32::MAX; fire.len()], fire.iter().filter(|it| **it).count());
    // One that has all markings enables whatever fires.
    for members in bottoms.into_iter().filter(|members| members.len() < markings) {
        let (first, mut missing) = (members.iter().copied().min().unwrap_or(0), kept);
        for member in members {
            if missing == 0 {
                break;
            }
            meter.spend(space.each_enabled(member, |id| {
                let is_new = std::mem::replace(&mut enabled_in[id.index()], first) != first;
                missing -= usize::from(is_new && losses[id.index()].is_none());
            }))?;
        }
        for transition in (0..fire.len())
            .take_while(|_| missing > 0)
            .filter(|&at| fire[at] && enabled_in[at] != first)
        {
            losses[transition].get_or_insert(Loss { marking: first, is_nearest: false });
        }
        kept -= missing;
    }
    let lost: Vec<usize> = (0..fire.len()).filter(|&at| losses[at].is_some()).collect();
    if is_complete && !lost.is_empty() && graph.items().len() * lost.len().div_ceil(64) <= FEW_EDGES
    {
        find_nearest(graph, space, &lost, &mut losses, meter)?;
    }
    Ok(Ends { losses, home_markings })
}

/// In the order of their first markings.
fn bottom_components(
    graph: &Graph,
    is_complete: bool,
    meter: &mut Meter<'_>,
) -> Result<Vec<Vec<u32>>, Stop> {
    let (is_expanded, mut found) = (|marking: u32| (marking as usize) < graph.len(), Vec::new());
    if !graph.is_empty() {
        each_component(graph, 0, is_expanded, meter, |members, can_leave| {
            let is_closed = || members.iter().flat_map(|&at| &graph[at]).all(|&to| is_expanded(to));
            if !can_leave && (is_complete || is_closed()) {
                found.push(members.to_vec());
            }
        })?;
    }
    found.sort_by_cached_key(|members| members.iter().copied().min());
    Ok(found)
}

/// A quick way for the usual case, in which all markings lead to the end of a random walk. It reads
/// the edges in order, which is several times faster than following them.
fn only_bottom_component(graph: &Graph, meter: &mut Meter<'_>) -> Result<Option<Vec<u32>>, Stop> {
    let mut rng = Rng::with_seed(0);
    let walk = std::iter::successors(Some(0), |&at| rng.choice(&graph[at]).copied());
    let walk: Vec<u32> = walk.take(WALK_STEPS.min(4 * graph.len())).collect();
    let mut leads = FixedBitSet::with_capacity(graph.len());
    leads.extend(walk.iter().map(|&marking| marking as usize));
    let limit = meter.work + (PASSES * (graph.items().len() + graph.len())) as u64;
    let mut others: Vec<u32> = leads.zeroes().map(|marking| marking as u32).collect();
    while !others.is_empty() {
        let (before, mut work) = (others.len(), others.len());
        others.reverse();
        others.retain(|&marking| {
            work += graph[marking].len();
            let does_lead = graph[marking].iter().fold(false, |any, &to| any | leads[to as usize]);
            leads.set(marking as usize, does_lead);
            !does_lead
        });
        meter.spend(work)?;
        if others.len() == before || meter.work > limit {
            return Ok(None);
        }
    }
    let (mut reached, mut done) =
        (FixedBitSet::with_capacity(graph.len()), FixedBitSet::with_capacity(graph.len()));
    reached.insert(walk[walk.len() - 1] as usize);
    while reached != done && !reached[0] {
        let mut work = graph.len();
        for marking in 0..graph.len() {
            if reached[marking] && !done.put(marking) {
                work += graph[marking as u32].len();
                graph[marking as u32].iter().for_each(|&to| reached.insert(to as usize));
            }
        }
        meter.spend(work)?;
        if meter.work > limit {
            return Ok(None);
        }
    }
    if reached[0] {
        reached.insert_range(..);
    }
    Ok(Some(reached.ones().map(|marking| marking as u32).collect()))
}

/// Works out which of the `lost` transitions each marking can still come to, 64 at a time.
fn find_nearest<S: System>(
    graph: &Graph,
    space: &mut Space<S>,
    lost: &[usize],
    losses: &mut [Option<Loss>],
    meter: &mut Meter<'_>,
) -> Result<(), Stop> {
    let predecessors = predecessors(graph, graph.len());
    for group in lost.chunks(64) {
        let (mut bits, mut ahead) = (vec![0u64; losses.len()], vec![0u64; graph.len()]);
        group.iter().enumerate().for_each(|(bit, &transition)| bits[transition] = 1 << bit);
        for (marking, own) in (0..).zip(&mut ahead) {
            meter.spend(space.each_enabled(marking, |id| *own |= bits[id.index()]))?;
        }
        let mut pending: Vec<u32> = (0..graph.len() as u32).collect();
        while let Some(marking) = pending.pop() {
            meter.spend(2 * predecessors[marking].len())?;
            let own = ahead[marking as usize];
            for &from in &predecessors[marking] {
                if own & !ahead[from as usize] != 0 {
                    ahead[from as usize] |= own;
                    pending.push(from);
                }
            }
        }
        for &transition in group {
            let nearest = ahead.iter().position(|own| own & bits[transition] == 0);
            losses[transition] = nearest.map(|at| Loss { marking: at as u32, is_nearest: true });
        }
    }
    Ok(())
}
