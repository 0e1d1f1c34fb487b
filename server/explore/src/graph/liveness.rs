//! Finds the transitions that can be lost for good.
//!
//! Every run can end up in a component that it cannot leave. A transition is live if each such
//! component enables it somewhere.

use super::components::each_component;
use super::{Graph, Labels, predecessors};
use crate::Stop;
use crate::meter::Meter;

/// Up to so many edges, the nearest marking is worked out for each lost transition.
const FEW_EDGES: usize = 1_000_000;

/// A marking from which a transition can never fire.
#[derive(Clone, Copy)]
pub(crate) struct Loss {
    pub(crate) marking: u32,
    pub(crate) is_nearest: bool,
}

/// By colored transition, for those that `fire`. In a graph that is not complete, more may be lost.
pub(crate) fn losses(
    graph: &Graph,
    labels: &mut impl Labels,
    fire: &[bool],
    meter: &mut Meter<'_>,
) -> Result<Vec<Option<Loss>>, Stop> {
    let mut losses: Vec<Option<Loss>> = vec![None; fire.len()];
    if graph.len() == 0 {
        return Ok(losses);
    }
    let is_expanded = |marking: u32| (marking as usize) < graph.len();
    let (is_complete, firing) =
        (graph.len() == labels.markings(), fire.iter().filter(|it| **it).count());
    let mut ends = Vec::new();
    each_component(graph, 0, is_expanded, meter, |members, can_leave| {
        let is_closed = || members.iter().flat_map(|&at| &graph[at]).all(|&to| is_expanded(to));
        // If it has all markings, it enables whatever fires.
        if !can_leave && members.len() < labels.markings() && (is_complete || is_closed()) {
            ends.push((members.iter().copied().min().unwrap_or(0), members.to_vec()));
        }
    })?;
    ends.sort_unstable_by_key(|end| end.0);
    let (mut enabled_in, mut kept) = (vec![u32::MAX; fire.len()], firing);
    for (first, members) in ends {
        let mut missing = kept;
        for member in members {
            if missing == 0 {
                break;
            }
            meter.spend(labels.each_enabled(member, &mut |transition| {
                let is_new = std::mem::replace(&mut enabled_in[transition], first) != first;
                missing -= usize::from(is_new && losses[transition].is_none());
            }))?;
        }
        if missing > 0 {
            for transition in (0..fire.len()).filter(|&at| fire[at] && enabled_in[at] != first) {
                losses[transition].get_or_insert(Loss { marking: first, is_nearest: false });
            }
            kept -= missing;
        }
    }
    let lost: Vec<usize> = (0..fire.len()).filter(|&at| losses[at].is_some()).collect();
    if is_complete && !lost.is_empty() && graph.items().len() * lost.len().div_ceil(64) <= FEW_EDGES
    {
        find_nearest(graph, labels, &lost, &mut losses, meter)?;
    }
    Ok(losses)
}

/// Works out which of the `lost` transitions each marking can still come to, 64 at a time.
fn find_nearest(
    graph: &Graph,
    labels: &mut impl Labels,
    lost: &[usize],
    losses: &mut [Option<Loss>],
    meter: &mut Meter<'_>,
) -> Result<(), Stop> {
    let predecessors = predecessors(graph, graph.len());
    for group in lost.chunks(64) {
        let (mut bits, mut ahead) = (vec![0u64; losses.len()], vec![0u64; graph.len()]);
        group.iter().enumerate().for_each(|(bit, &transition)| bits[transition] = 1 << bit);
        for (marking, own) in (0..).zip(&mut ahead) {
            meter
                .spend(labels.each_enabled(marking, &mut |transition| *own |= bits[transition]))?;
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
