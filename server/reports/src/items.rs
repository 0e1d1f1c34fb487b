//! The declared parts of a net, treated alike.

use net::{Item, Net, Site, SortKind, Span};

use crate::Document;

/// An item, and the name under the cursor that means it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub net: usize,
    pub item: Item,
    pub span: Span,
}

pub fn item_at(document: &Document, offset: u32) -> Option<Target> {
    let index = document.net_at(offset)?;
    let net = &document.nets()[index];
    let uses = net.references.iter().map(|reference| (reference.span, reference.target));
    let declarations = all(net).map(|item| (site(net, item).name, item));
    let (span, item) = declarations
        .chain(uses)
        .filter(|(span, _)| !span.is_empty() && span.touches(offset))
        .min_by_key(|(span, _)| (span.end == offset, span.len()))?;
    Some(Target { net: index, item, span })
}

/// An arc of any kind, by its index among the transition's arcs of that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Arc(usize),
    Inhibitor(usize),
    Reset(usize),
}

pub fn edges(transition: &net::Transition) -> impl Iterator<Item = (Edge, Site)> {
    let arcs = transition.arcs.iter().enumerate().map(|(index, arc)| (Edge::Arc(index), arc.site));
    let inhibitors = transition.inhibitors.iter().enumerate();
    let resets =
        transition.resets.iter().enumerate().map(|(index, arc)| (Edge::Reset(index), arc.site));
    arcs.chain(inhibitors.map(|(index, arc)| (Edge::Inhibitor(index), arc.site))).chain(resets)
}

/// The transition whose declaration or arc holds `offset`, and that arc.
pub fn transition_at(net: &Net, offset: u32) -> Option<(net::TransitionId, Option<Edge>)> {
    let holds = |site: Site| site.whole.range().contains(&(offset as usize));
    net.transition_ids().find_map(|id| {
        let edge = edges(&net[id]).find(|&(_, site)| holds(site)).map(|(edge, _)| edge);
        (edge.is_some() || holds(net[id].site)).then_some((id, edge))
    })
}

pub fn nodes(net: &Net) -> impl Iterator<Item = Item> + Clone + use<> {
    net.place_ids().map(Item::Place).chain(net.transition_ids().map(Item::Transition))
}

/// All but the constants of enumerations.
pub fn declarations(net: &Net) -> impl Iterator<Item = Item> {
    (net.sort_ids().map(Item::Sort))
        .chain(net.subset_ids().map(Item::Subset))
        .chain(net.variable_ids().map(Item::Variable))
        .chain(nodes(net))
}

pub fn all(net: &Net) -> impl Iterator<Item = Item> {
    declarations(net).chain(net.sort_ids().flat_map(|sort| constants(net, sort)))
}

pub fn constants(net: &Net, sort: net::SortId) -> impl Iterator<Item = Item> {
    let count = enumeration(net, sort).len() as u32;
    (0..count).map(move |ordinal| Item::Constant(sort, ordinal))
}

fn enumeration(net: &Net, sort: net::SortId) -> &[(String, Span)] {
    match &net[sort].kind {
        SortKind::Enum(constants) => constants,
        _ => &[],
    }
}

/// Empty for what is built in or has no name.
pub fn site(net: &Net, item: Item) -> Site {
    match item {
        Item::Sort(sort) => net[sort].site,
        Item::Constant(sort, ordinal) => {
            let constant = enumeration(net, sort).get(ordinal as usize);
            let name = constant.map_or(Span::default(), |(_, span)| *span);
            Site { whole: name, name }
        }
        Item::Subset(subset) => net[subset].site,
        Item::Variable(variable) => net[variable].site,
        Item::Place(place) => net[place].site,
        Item::Transition(transition) => net[transition].site,
    }
}

pub fn name(net: &Net, item: Item) -> &str {
    match item {
        Item::Sort(sort) => &net[sort].name,
        Item::Constant(sort, ordinal) => {
            enumeration(net, sort).get(ordinal as usize).map_or("", |(name, _)| name)
        }
        Item::Subset(subset) => &net[subset].name,
        Item::Variable(variable) => &net[variable].name,
        Item::Place(place) => &net[place].name,
        Item::Transition(transition) => &net[transition].name,
    }
}

pub fn noun(item: Item) -> &'static str {
    match item {
        Item::Sort(_) => "color set",
        Item::Constant(..) => "color",
        Item::Subset(_) => "subset",
        Item::Variable(_) => "variable",
        Item::Place(_) => "place",
        Item::Transition(_) => "transition",
    }
}

/// Part of it could not be read, so nothing may be said of its behavior.
pub fn is_damaged(net: &Net, item: Item) -> bool {
    match item {
        Item::Place(place) => net[place].damaged,
        Item::Transition(transition) => net[transition].damaged,
        _ => false,
    }
}
