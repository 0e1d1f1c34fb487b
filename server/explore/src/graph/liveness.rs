//! Finds the home markings, and the transitions that can be lost for good.
//!
//! Every run can end up in a bottom component, which it cannot leave. A transition is live if each
//! such component enables it somewhere. If there is only one, its markings are the home markings.

use super::bottoms::bottom_components;
use super::predecessors;
use crate::Stop;
use crate::breadth_first::Space;
use crate::meter::Meter;
use crate::system::System;

/// Up to so many edges, the nearest marking is worked out for each lost transition.
const FEW_EDGES: usize = 1_000_000;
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

/// For each colored transition, `horizons` has a number from which on no marking enables it. That is
/// 0 just if it never fires.
pub(crate) fn ends<S: System>(
    space: &mut Space<S>,
    horizons: &[u32],
    meter: &mut Meter<'_>,
) -> Result<Ends, Stop> {
    meter.check()?;
    let (markings, mut losses) = (space.len() as usize, vec![None::<Loss>; horizons.len()]);
    let (is_complete, edges) = (space.graph.len() == markings, space.graph.items().len());
    let bottoms = bottom_components(&space.graph, markings, meter)?;
    let home_markings =
        is_complete.then(|| if let [only] = &bottoms[..] { only.len() as u64 } else { 0 });
    let mut kept: Vec<usize> = (0..horizons.len()).filter(|&at| horizons[at] > 0).collect();
    kept.sort_by_key(|&at| std::cmp::Reverse(horizons[at]));
    let (mut enabled_in, mut lost) = (vec![u32::MAX; horizons.len()], Vec::new());
    // One that has all markings enables whatever fires.
    for members in bottoms.into_iter().filter(|members| members.len() < markings) {
        let (first, mut missing) = (members[0], &kept[..]);
        for member in members {
            missing = &missing[missing.iter().take_while(|&&at| enabled_in[at] == first).count()..];
            if missing.first().is_none_or(|&latest| horizons[latest] <= member) {
                break;
            }
            meter.spend(space.each_enabled(member, |id| enabled_in[id.index()] = first))?;
        }
        for transition in kept.extract_if(.., |&mut at| enabled_in[at] != first) {
            losses[transition] = Some(Loss { marking: first, is_nearest: false });
            lost.push(transition);
        }
    }
    if is_complete && !lost.is_empty() && edges * lost.len().div_ceil(64) <= FEW_EDGES {
        let horizon = lost.iter().map(|&at| horizons[at]).max().unwrap_or(0);
        find_nearest(space, (&lost, horizon), &mut losses, meter)?;
    }
    Ok(Ends { losses, home_markings })
}

/// Works out which of the `lost` transitions each marking can still come to, 64 at a time. No
/// marking from `horizon` on enables one.
fn find_nearest<S: System>(
    space: &mut Space<S>,
    (lost, horizon): (&[usize], u32),
    losses: &mut [Option<Loss>],
    meter: &mut Meter<'_>,
) -> Result<(), Stop> {
    let (markings, predecessors) =
        (space.graph.len(), predecessors(&space.graph, space.graph.len()));
    for group in lost.chunks(64) {
        let (mut bits, mut ahead) = (vec![0u64; losses.len()], vec![0u64; markings]);
        group.iter().enumerate().for_each(|(bit, &transition)| bits[transition] = 1 << bit);
        for (marking, own) in (0..horizon).zip(&mut ahead) {
            meter.spend(space.each_enabled(marking, |id| *own |= bits[id.index()]))?;
        }
        let mut pending: Vec<u32> = (0..horizon.min(markings as u32)).collect();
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
