//! Refuses an unfolding that is larger than its user is likely to want.

use std::fmt::{self, Display};

use analysis::{Analysis, Count};
use net::grouped;

/// In places and transitions together.
pub const DEFAULT_LIMIT: u64 = 10_000_000;

const LISTED_CAUSES: usize = 3;

/// Its message gives the size and the causes; the caller adds how to lift the limit.
#[derive(Clone, Debug, thiserror::Error)]
pub struct TooLarge {
    pub places: Count,
    pub transitions: Count,
    pub limit: u64,
    /// The colored nodes with the most P/T nodes, the largest first.
    causes: Vec<String>,
}

/// A `limit` of 0 is none.
pub fn check_limit(analysis: &Analysis, limit: u64) -> Result<(), TooLarge> {
    let size = analysis.size();
    if limit == 0 || &size.places + &size.transitions <= Count::from(limit) {
        return Ok(());
    }
    let net = analysis.net();
    let transitions = (net.transition_ids())
        .map(|id| (&analysis.transition_size(id).unfolded, "transition", &net[id].name));
    let places =
        net.place_ids().map(|id| (&analysis.place_size(id).classes, "place", &net[id].name));
    let mut nodes: Vec<_> = transitions.chain(places).collect();
    nodes.sort_by(|left, right| right.0.cmp(left.0));
    let largest = nodes.first().map(|node| node.0.clone()).unwrap_or_default();
    let causes = (nodes.iter().take(LISTED_CAUSES))
        .filter(|(count, ..)| *count * 100_u32 >= largest)
        .map(|(count, kind, name)| format!("{kind} `{name}` ({})", grouped(count)))
        .collect();
    Err(TooLarge { places: size.places, transitions: size.transitions, limit, causes })
}

impl Display for TooLarge {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "the unfolding has {} nodes (places: {}, transitions: {}), past the limit of {}; \
             the most come from {}",
            grouped(&(&self.places + &self.transitions)),
            grouped(&self.places),
            grouped(&self.transitions),
            grouped(self.limit),
            self.causes.join(", "),
        )
    }
}
