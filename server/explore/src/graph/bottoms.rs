//! Finds the bottom components, mostly without reading more than one edge of a marking.
//!
//! Whatever leads to a known component, or out of the graph, is in no other. So a search for
//! components ends at the first such marking, and the last markings are tried first, since most
//! edges lead to later ones. The usual giant component is guessed by a random walk instead.

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::Graph;
use crate::Stop;
use crate::meter::Meter;

const WALK_STEPS: usize = 20_000;

/// Each is sorted, and so are they. Some of so many `markings` may have unknown edges.
pub(super) fn bottom_components(
    graph: &Graph,
    markings: usize,
    meter: &mut Meter<'_>,
) -> Result<Vec<Vec<u32>>, Stop> {
    let mut rng = Rng::with_seed(0);
    let next =
        |&at: &u32| ((at as usize) < graph.len()).then(|| rng.choice(&graph[at]).copied())?;
    let mut walk: Vec<u32> =
        std::iter::successors(Some(0), next).take(WALK_STEPS.min(4 * markings)).collect();
    // From an early marking, all others are reached in their order.
    let earliest = (walk.len() / 2..walk.len()).rev().min_by_key(|&step| walk[step]).unwrap_or(0);
    walk.truncate(earliest + 1);
    let mut exits = FixedBitSet::with_capacity(markings);
    exits.insert_range(graph.len()..);
    let mut search =
        Search { graph, settled: exits.clone(), heights: vec![0; graph.len()], stack: Vec::new() };
    search.settled.extend(walk.iter().map(|&marking| marking as usize));
    let mut found = Vec::new();
    for start in (0..graph.len() as u32).rev() {
        meter.spend(3)?;
        if search.settled[start as usize] || search.is_next_to_settled(start) {
            search.settled.insert(start as usize);
        } else {
            found.extend(search.first_component(start, meter)?);
        }
    }
    // The end of the walk is in a bottom component unless it leads to another.
    exits.extend(found.iter().flatten().map(|&marking| marking as usize));
    found.extend(closure(graph, walk[earliest], &exits, meter)?);
    found.sort_unstable_by_key(|members| members[0]);
    Ok(found)
}

struct Search<'g> {
    graph: &'g Graph,
    /// The markings that lead to the walk, to a component that is found, or out of the graph.
    settled: FixedBitSet,
    /// For a marking on the stack, its height there, from 1.
    heights: Vec<u32>,
    stack: Vec<u32>,
}

impl Search<'_> {
    #[inline]
    fn is_next_to_settled(&self, marking: u32) -> bool {
        self.graph[marking].iter().rev().any(|&next| self.settled[next as usize])
    }

    /// The path-based method, until it meets what is settled or has a component. It settles all
    /// that it has seen.
    fn first_component(
        &mut self,
        start: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<u32>>, Stop> {
        let (mut path, mut roots, mut next) = (Vec::new(), Vec::new(), Some(start));
        let component = loop {
            match next.map(|marking| (marking, self.heights[marking as usize])) {
                Some((marking, 0)) => {
                    self.stack.push(marking);
                    meter.spend(10 + 5 * self.graph[marking].len())?;
                    if self.is_next_to_settled(marking) {
                        break None;
                    }
                    self.heights[marking as usize] = self.stack.len() as u32;
                    roots.push(self.stack.len() as u32);
                    path.push((self.stack.len() as u32, self.graph[marking].iter()));
                }
                Some((_, height)) => roots.truncate(roots.partition_point(|&root| root <= height)),
                None => {
                    if let Some((height, _)) =
                        path.pop().filter(|done| roots.last() == Some(&done.0))
                    {
                        let members = &mut self.stack[height as usize - 1..];
                        members.sort_unstable();
                        break Some(members.to_vec());
                    }
                }
            }
            next = path.last_mut().and_then(|(_, edges)| edges.next().copied());
        };
        self.settled.extend(self.stack.drain(..).map(|marking| marking as usize));
        Ok(component)
    }
}

/// All that `start` leads to, unless that has one of `exits`. It reads most edges in their order.
fn closure(
    graph: &Graph,
    start: u32,
    exits: &FixedBitSet,
    meter: &mut Meter<'_>,
) -> Result<Option<Vec<u32>>, Stop> {
    let (mut reached, mut behind) = (FixedBitSet::with_capacity(exits.len()), Vec::new());
    reached.insert(start as usize);
    let (mut position, end) = (0u32, exits.len() as u32);
    while position < end {
        if position.is_power_of_two()
            && (position as usize) < graph.len()
            && has_frontier(graph, &reached, position)
        {
            if exits.contains_any_in_range(position as usize..) {
                return Ok(None);
            }
            reached.insert_range(position as usize..);
            let earlier =
                graph.items()[graph.start_of(position)..].iter().filter(|&&next| next < position);
            behind.extend(earlier.filter(|&&next| !reached.put(next as usize)));
            position = end;
        } else {
            behind.extend(reached[position as usize].then_some(position));
        }
        while let Some(marking) = behind.pop() {
            if exits[marking as usize] {
                return Ok(None);
            }
            meter.spend(2 + graph[marking].len())?;
            let new = graph[marking]
                .iter()
                .filter(|&&next| !reached.put(next as usize) & (next < position));
            behind.extend(new);
        }
        position += 1;
    }
    Ok(Some(reached.ones().map(|marking| marking as u32).collect()))
}

/// Whether a set has all markings that waited when the breadth-first search came to this one. They
/// lead to all later ones.
fn has_frontier(graph: &Graph, set: &FixedBitSet, marking: u32) -> bool {
    let last = graph.items()[..graph.start_of(marking)].iter().copied().max();
    last.is_some_and(|last| set.contains_all_in_range(marking as usize..last as usize + 1))
}
