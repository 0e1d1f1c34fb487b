//! Finds the transitions that can be lost for good.
//!
//! Every run can end up in a component that it cannot leave. A transition is live if each such
//! component enables it somewhere.

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::components::each_component;
use super::{Graph, Labels, predecessors};
use crate::Stop;
use crate::meter::Meter;

/// Up to so many edges, the nearest marking is worked out for each lost transition.
const FEW_EDGES: usize = 1_000_000;

/// The steps of the random run, and the passes over all edges, of the quick proof.
const RUN_STEPS: usize = 20_000;
const PASSES: usize = 20;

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
    meter.check()?;
    if graph.len() == 0 {
        return Ok(losses);
    }
    let is_expanded = |marking: u32| (marking as usize) < graph.len();
    let (is_complete, firing) =
        (graph.len() == labels.markings(), fire.iter().filter(|it| **it).count());
    if is_complete && are_surely_live(graph, labels, fire, meter)? {
        return Ok(losses);
    }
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

/// A quick proof for the usual case: all markings lead to one from which a random run meets every
/// transition. It reads the edges in order, which is several times faster than following them.
fn are_surely_live(
    graph: &Graph,
    labels: &mut impl Labels,
    fire: &[bool],
    meter: &mut Meter<'_>,
) -> Result<bool, Stop> {
    let mut rng = Rng::with_seed(0);
    let run = std::iter::successors(Some(0), |&at| rng.choice(&graph[at]).copied());
    let run: Vec<u32> = run.take(RUN_STEPS.min(4 * graph.len())).collect();
    let (lead, rest) = run.split_at(run.len() / 2);
    let (mut unmet, mut missing) = (fire.to_vec(), fire.iter().filter(|it| **it).count());
    for &marking in rest {
        let mut meet = |at: usize| missing -= usize::from(std::mem::take(&mut unmet[at]));
        meter.spend(labels.each_enabled(marking, &mut meet))?;
        if missing == 0 {
            break;
        }
    }
    let mut leads = FixedBitSet::with_capacity(graph.len());
    leads.extend(lead.iter().map(|&marking| marking as usize));
    let mut others: Vec<u32> = leads.zeroes().map(|marking| marking as u32).collect();
    let limit = meter.work + (PASSES * graph.items().len()) as u64;
    while missing == 0 && !others.is_empty() && meter.work < limit {
        let (before, mut work) = (others.len(), 0);
        others.reverse();
        others.retain(|&marking| {
            work += graph[marking].len();
            let does_lead = graph[marking].iter().fold(false, |any, &to| any | leads[to as usize]);
            leads.set(marking as usize, does_lead);
            !does_lead
        });
        meter.spend(work)?;
        if others.len() == before {
            break;
        }
    }
    Ok(missing == 0 && others.is_empty())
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
