//! Why colors are unreachable and bindings dead, and which findings only follow from others.

mod chain;
mod repairs;
mod roots;

use analysis::{Analysis, Blocker, Blockers, Starvation};
use net::{Item, PlaceId, TransitionId};
use rustc_hash::FxHashMap;

pub(crate) use chain::Step;

use crate::items;
use crate::wording::is_zero;

/// How many of a node's colors or bindings are proved never to occur.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    None,
    Some,
    All,
}

pub fn loss(analysis: &Analysis, node: Item) -> Loss {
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
pub struct Causes {
    starvation: Vec<Option<Vec<Starvation>>>,
    blockers: Vec<Blockers>,
    roots: FxHashMap<Item, Item>,
    consequences: FxHashMap<Item, Vec<Item>>,
    /// For a root that only a cycle could fill, where a marking would help most, and how many
    /// transitions it would unblock.
    unmarked: FxHashMap<Item, (Vec<PlaceId>, usize)>,
    trials: repairs::Trials,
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
            unmarked: FxHashMap::default(),
            trials: repairs::Trials::default(),
        };
        for roots::Group { root, consequences, unmarked } in roots::groups(analysis, &causes) {
            causes.roots.extend(consequences.iter().map(|&node| (node, root)));
            causes.consequences.insert(root, consequences);
            causes.unmarked.extend(unmarked.map(|best| (root, best)));
        }
        causes
    }

    /// The root itself is the first of the places.
    pub(crate) fn unmarked_cycle(&self, root: Item) -> Option<(&[PlaceId], usize)> {
        self.unmarked.get(&root).map(|(places, revived)| (places.as_slice(), *revived))
    }

    /// Whether a repair at the end of a chain would help the node at its start.
    pub(crate) fn helps(&self, analysis: &Analysis, chain: &[Step<'_>], node: Item) -> bool {
        match chain {
            [only] if self.direct(analysis, node).len() == 1 => only.is_root(),
            _ => chain.last().is_some_and(|root| self.trials.helps(analysis, root, node)),
        }
    }

    /// The node from whose loss this one's follows.
    pub(crate) fn root(&self, node: Item) -> Option<Item> {
        self.roots.get(&node).copied()
    }

    /// The nodes that have this root, nearest first.
    pub fn consequences(&self, root: Item) -> &[Item] {
        self.consequences.get(&root).map_or(&[], Vec::as_slice)
    }

    fn starvation(&self, place: PlaceId) -> Option<&[Starvation]> {
        self.starvation[place.index()].as_deref()
    }

    fn blockers(&self, transition: TransitionId) -> &[Blocker] {
        &self.blockers[transition.index()].causes
    }
}
