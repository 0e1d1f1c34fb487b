//! Groups the losses that one node brings about.

use analysis::{Analysis, Blocker, Count};
use net::{Item, PlaceId, TransitionId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Causes, Loss, loss};
use crate::items;

/// For each node, those whose loss it explains.
type Effects = FxHashMap<Item, Vec<Item>>;

pub(super) struct Group {
    pub(super) root: Item,
    /// Nearest first. One that has lost everything follows only from a root that has too.
    pub(super) consequences: Vec<Item>,
    pub(super) unmarked: Option<(Vec<PlaceId>, usize)>,
}

pub(super) fn groups(analysis: &Analysis, causes: &Causes) -> Vec<Group> {
    let is_total = |node| loss(analysis, node) == Loss::All;
    let mut nodes: Vec<Item> =
        items::nodes(analysis.net()).filter(|&node| loss(analysis, node) != Loss::None).collect();
    // A cycle is entered at its first node here, which is then an empty place if it has one.
    nodes.sort_by_key(|&node| !is_total(node));

    let mut effects = Effects::default();
    let mut own_fault = Vec::new();
    for &node in &nodes {
        let sources = match node {
            Item::Place(place) => place_sources(analysis, causes, place),
            Item::Transition(transition) => transition_sources(analysis, causes, transition),
            _ => None,
        };
        match sources {
            Some(sources) => {
                sources.into_iter().for_each(|source| effects.entry(source).or_default().push(node))
            }
            None => own_fault.push(node),
        }
    }
    let effects_of = |node| effects.get(&node).into_iter().flatten().copied();

    // A total loss that a partial one brings about is worth reading on its own.
    let mut standing: FxHashSet<Item> = own_fault.iter().copied().collect();
    while let Some(node) = own_fault.pop() {
        if !is_total(node) {
            own_fault.extend(effects_of(node).filter(|&effect| standing.insert(effect)));
        }
    }
    let following = |root: Item, reached: &FxHashSet<Item>| {
        let (mut found, mut seen, mut done) = (vec![root], FxHashSet::from_iter([root]), 0);
        while let Some(&node) = found.get(done) {
            let follows = |&effect: &Item| match is_total(root) {
                true => !standing.contains(&effect),
                false => !is_total(effect),
            };
            found.extend(
                effects_of(node)
                    .filter(follows)
                    .filter(|it| !reached.contains(it) && seen.insert(*it)),
            );
            done += 1;
        }
        found
    };

    let (mut groups, mut reached) = (Vec::new(), FxHashSet::default());
    for first in sources_first(&nodes, &effects) {
        if reached.contains(&first) {
            continue;
        }
        let mut members = following(first, &reached);
        let is_cycle = members.iter().any(|&node| effects_of(node).any(|effect| effect == first));
        let empty = members.iter().filter_map(|&node| match node {
            Item::Place(place) if is_total(node) => Some(place),
            _ => None,
        });
        let unmarked = (is_cycle && is_total(first) && !standing.contains(&first))
            .then(|| causes.trials.best_to_mark(analysis, empty.collect()))
            .filter(|(best, _)| !best.is_empty());
        let root = unmarked.as_ref().map_or(first, |(best, _)| Item::Place(best[0]));
        reached.extend(members.iter().copied());
        members.retain(|&node| node != root);
        groups.push(Group { root, consequences: members, unmarked });
    }
    groups
}

/// The nodes whose loss explains all of this one's, if there are such.
fn place_sources(analysis: &Analysis, causes: &Causes, place: PlaceId) -> Option<Vec<Item>> {
    let size = analysis.place_size(place);
    let starvation = causes.starvation(place)?;
    let explained: Count = starvation.iter().map(|arc| &arc.colors.count).sum();
    let is_partial = loss(analysis, Item::Place(place)) == Loss::Some;
    if starvation.is_empty() || (is_partial && explained + &size.reachable < size.colors) {
        return None;
    }
    let sources = starvation.iter().map(|arc| {
        let source = Item::Transition(arc.transition);
        match (loss(analysis, source), &arc.blocker) {
            (Loss::All, _)
            | (
                Loss::Some,
                Blocker::Missing { .. } | Blocker::TooFew { .. } | Blocker::Exceeds(_),
            ) => Some(source),
            _ => None,
        }
    });
    sources.collect()
}

fn transition_sources(
    analysis: &Analysis,
    causes: &Causes,
    transition: TransitionId,
) -> Option<Vec<Item>> {
    let arcs = &analysis.net()[transition].arcs;
    let sources = causes.blockers(transition).iter().map(|blocker| match blocker {
        Blocker::Missing { arc, .. } => Some(Item::Place(arcs[*arc].place)),
        _ => None,
    });
    if matches!(causes.blockers(transition).first(), Some(Blocker::Exceeds(_))) {
        return None;
    }
    let is_empty = |place: &Item| loss(analysis, *place) == Loss::All;
    let empty: Vec<Item> = sources.clone().flatten().filter(is_empty).collect();
    match empty.is_empty() {
        true => sources.collect::<Option<Vec<Item>>>().filter(|sources| !sources.is_empty()),
        false => Some(empty),
    }
}

/// Reverse postorder: a node comes before all that it leads to, cycles aside.
fn sources_first(nodes: &[Item], effects: &Effects) -> Vec<Item> {
    let mut order = Vec::new();
    let mut seen = FxHashSet::default();
    let visit = |node| (node, effects.get(&node).into_iter().flatten());
    for &start in nodes {
        let mut path = Vec::from_iter(seen.insert(start).then(|| visit(start)));
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|&&effect| seen.insert(effect)) {
                Some(&effect) => path.push(visit(effect)),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order.reverse();
    order
}
