//! Boxes of colors, as in [`net::Subset`]: one interval for each scalar component.

use net::{Interval, Net, SortId};

pub fn whole(net: &Net, sort: SortId) -> Vec<Interval> {
    let size = |component| net.scalar_size(component).unwrap_or(1);
    let components = net.components(sort).into_iter();
    components.map(|component| Interval { first: 0, last: size(component) - 1 }).collect()
}

/// The number of its colors, saturating.
pub fn volume(intervals: &[Interval]) -> usize {
    let length =
        |side: &Interval| usize::try_from(side.last - side.first + 1).unwrap_or(usize::MAX);
    intervals.iter().map(length).fold(1, usize::saturating_mul)
}

/// Its colors in ascending order.
pub fn colors(intervals: &[Interval]) -> impl Iterator<Item = Vec<u64>> + '_ {
    let first = intervals.iter().map(|side| side.first).collect();
    std::iter::successors(Some(first), move |color: &Vec<u64>| {
        let raised = (0..color.len()).rfind(|&at| color[at] < intervals[at].last)?;
        let reset = intervals[raised + 1..].iter().map(|side| side.first);
        Some(color[..raised].iter().copied().chain([color[raised] + 1]).chain(reset).collect())
    })
}

/// Appends a box, or grows the last one if `next` continues its last component.
pub fn push_merged(boxes: &mut Vec<Vec<Interval>>, next: Vec<Interval>) {
    if let Some((end, head)) = boxes.last_mut().and_then(|last| last.split_last_mut())
        && let Some((next_end, next_head)) = next.split_last()
        && head == next_head
        && end.last + 1 == next_end.first
    {
        end.last = next_end.last;
    } else {
        boxes.push(next);
    }
}
