//! Why colors are unreachable and bindings dead, and which findings only follow from others.

mod chain;
mod roots;

use analysis::{Analysis, Blocker, Blockers, Starvation};
use net::{Item, PlaceId, TransitionId};
use rustc_hash::FxHashMap;

pub(crate) use chain::Step;

use crate::items;
use crate::wording::is_zero;

/// How many of a node's colors or bindings are proved never to occur.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    None,
    Some,
    All,
}

pub(crate) fn loss(analysis: &Analysis, node: Item) -> Loss {
    let (kept, all) = match node {
        _ if items::is_damaged(analysis.net(), node) => return Loss::None,
        Item::Place(place) => {
            let size = analysis.place_size(place);
            (&size.reachable, &size.colors)
        }
        Item::Transition(transition) => {
            let size = analysis.transition_size(transition);
            (&size.live, if size.is_guard_known { &size.bindings } else { &size.live })
        }
        _ => return Loss::None,
    };
    match kept {
        _ if is_zero(kept) => Loss::All,
        _ if kept < all => Loss::Some,
        _ => Loss::None,
    }
}

/// The direct causes of every loss in a net.
pub(crate) struct Causes {
    starvation: Vec<Option<Vec<Starvation>>>,
    blockers: Vec<Blockers>,
    roots: FxHashMap<Item, Item>,
    consequences: FxHashMap<Item, Vec<Item>>,
}

impl Causes {
    pub(crate) fn new(analysis: &Analysis) -> Causes {
        let net = analysis.net();
        let has_loss = |node| loss(analysis, node) != Loss::None;
        let starvation = net.place_ids().map(|place| match has_loss(Item::Place(place)) {
            true => analysis.starvation(place),
            false => Some(Vec::new()),
        });
        let blockers = net.transition_ids().map(|id| match has_loss(Item::Transition(id)) {
            true => analysis.blockers(id),
            false => Blockers::default(),
        });
        let mut causes = Causes {
            starvation: starvation.collect(),
            blockers: blockers.collect(),
            roots: FxHashMap::default(),
            consequences: FxHashMap::default(),
        };
        for (node, root) in roots::assign(analysis, &causes) {
            causes.roots.insert(node, root);
            causes.consequences.entry(root).or_default().push(node);
        }
        causes
    }

    /// The dead transition or empty place from which this node's loss follows.
    pub(crate) fn root(&self, node: Item) -> Option<Item> {
        self.roots.get(&node).copied()
    }

    /// The nodes that have this root, nearest first.
    pub(crate) fn consequences(&self, root: Item) -> &[Item] {
        self.consequences.get(&root).map_or(&[], Vec::as_slice)
    }

    fn starvation(&self, place: PlaceId) -> Option<&[Starvation]> {
        self.starvation[place.index()].as_deref()
    }

    fn blockers(&self, transition: TransitionId) -> &[Blocker] {
        &self.blockers[transition.index()].causes
    }
}
