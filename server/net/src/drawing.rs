//! Where a file draws its nodes.

use std::collections::BTreeMap;

use crate::{ArcKind, PlaceId, Site, TransitionId};

/// The centre of a node, with `y` growing downwards, at a scale where a place is about 30 wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Drawing {
    pub places: BTreeMap<PlaceId, Point>,
    pub transitions: BTreeMap<TransitionId, Point>,
    pub unread_arcs: Vec<UnreadArc>,
}

/// An arc that has an error, and so is no part of its transition. Both its ends are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnreadArc {
    pub place: PlaceId,
    pub transition: TransitionId,
    /// `None` for an inhibitor arc.
    pub kind: Option<ArcKind>,
    pub site: Site,
}
