//! What has been seen so far, by whichever search.

use net::PlaceId;

use super::{FlatNet, Predicate, View};

/// P/T transitions that fire in turn, from the initial marking.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Run {
    pub(crate) steps: Vec<u32>,
    pub(crate) loop_start: Option<usize>,
    pub(crate) is_shortest: bool,
}

/// A kind of marking that is looked for.
pub(crate) struct Goal {
    pub(crate) predicate: Predicate,
    pub(crate) size: usize,
    pub(crate) run: Option<Run>,
    /// It cannot be met, or its question is answered in another way.
    pub(crate) is_dropped: bool,
    /// It is noticed, but no run goes after it.
    pub(crate) is_aside: bool,
}

impl Goal {
    pub(crate) fn new(predicate: Predicate) -> Goal {
        let is_dropped = matches!(&predicate, Predicate::Any(parts) if parts.is_empty());
        Goal { size: predicate.size(), predicate, run: None, is_dropped, is_aside: false }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.run.is_none() && !self.is_dropped
    }

    pub(crate) fn is_pursued(&self) -> bool {
        self.is_open() && !self.is_aside
    }

    pub(crate) fn wants_shortest(&self) -> bool {
        !self.is_dropped && self.run.as_ref().is_none_or(|run| !run.is_shortest)
    }
}

/// The most tokens seen in some colored places together.
pub(crate) struct Peak {
    pub(crate) places: Vec<PlaceId>,
    pub(crate) most: u128,
    /// It is proved that they hold no more.
    pub(crate) ceiling: Option<u128>,
}

impl Peak {
    #[inline]
    pub(crate) fn observe(&mut self, view: &View) {
        self.most = self.most.max(self.places.iter().map(|place| view.totals[place.index()]).sum());
    }
}

pub(crate) struct Sightings {
    /// By P/T transition: it was enabled.
    pub(crate) fired: Vec<bool>,
    /// By [`FlatNet::owners`].
    pub(crate) most: Vec<u128>,
    /// By colored place: a run whose loop adds to it.
    pub(crate) pumps: Vec<Option<Run>>,
    pub(crate) deadlock: Option<Run>,
    pub(crate) goals: Vec<Goal>,
    pub(crate) peaks: Vec<Peak>,
}

impl Sightings {
    pub(crate) fn new(net: &FlatNet) -> Sightings {
        Sightings {
            fired: vec![false; net.origins.len()],
            most: vec![0; net.colored_places() + 1],
            pumps: vec![None; net.colored_places()],
            deadlock: None,
            goals: Vec::new(),
            peaks: Vec::new(),
        }
    }

    pub(crate) fn is_infinite(&self) -> bool {
        self.pumps.iter().any(Option::is_some)
    }

    /// Whether it is a colored place, and not known to be unbounded.
    pub(crate) fn lacks_pump(&self, owner: u32) -> bool {
        self.pumps.get(owner as usize).is_some_and(Option::is_none)
    }
}
