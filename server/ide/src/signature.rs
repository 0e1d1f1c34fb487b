//! Declarations in text syntax, whatever format they came from, cut to a readable length.

use net::{ArcKind, Item, Multiset, Net, PlaceId, SortId, Transition};
use syntax::quote;

use crate::items::{self, Edge};

pub(crate) fn cut(mut text: String, length: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(length) {
        text.truncate(end);
        text.push('…');
    }
    text
}

/// Its name, or its definition if it was written in place.
pub(crate) fn sort_name(net: &Net, sort: SortId) -> String {
    match net[sort].name.as_str() {
        name if sort == SortId::DOT || sort == SortId::BOOL => name.to_owned(),
        "" => syntax::print_sort(net, sort),
        name => quote(name).into_owned(),
    }
}

pub(crate) fn declaration(net: &Net, item: Item) -> String {
    let name = quote(items::name(net, item));
    match item {
        Item::Sort(sort @ (SortId::DOT | SortId::BOOL)) => format!("color {}", net[sort].name),
        Item::Sort(sort) => format!("color {name} = {}", syntax::print_sort(net, sort)),
        Item::Constant(sort, _) => format!("{}.{name}", sort_name(net, sort)),
        Item::Subset(subset) => format!("subset {name} of {}", sort_name(net, net[subset].of)),
        Item::Variable(variable) => format!("var {name}: {}", sort_name(net, net[variable].sort)),
        Item::Place(place) => {
            let sort = match net[place].sort {
                SortId::DOT => String::new(),
                sort => format!(": {}", sort_name(net, sort)),
            };
            let marking = marking(net, place).map(|it| format!(" = {it}")).unwrap_or_default();
            format!("place {name}{sort}{marking}")
        }
        Item::Transition(transition) => match guard(net, &net[transition]) {
            Some(guard) => format!("transition {name} if {guard}"),
            None => format!("transition {name}"),
        },
    }
}

pub(crate) fn marking(net: &Net, place: PlaceId) -> Option<String> {
    let marking = &net[place].marking;
    (*marking != Multiset::EMPTY).then(|| syntax::print_multiset(net, marking))
}

pub(crate) fn guard(net: &Net, transition: &Transition) -> Option<String> {
    transition.guard.as_ref().map(|condition| syntax::print_guard(net, &condition.guard))
}

/// Such as `in think`.
pub(crate) fn edge_head(net: &Net, transition: &Transition, edge: Edge) -> String {
    let (keyword, place) = match edge {
        Edge::Inhibitor(index) => ("inhibit", transition.inhibitors[index].place),
        Edge::Arc(index) => match &transition.arcs[index] {
            arc if arc.kind == ArcKind::In => ("in", arc.place),
            arc if arc.kind == ArcKind::Out => ("out", arc.place),
            arc => ("read", arc.place),
        },
    };
    format!("{keyword} {}", quote(&net[place].name))
}

/// Empty for one plain token.
pub(crate) fn inscription(net: &Net, transition: &Transition, edge: Edge) -> String {
    match edge {
        Edge::Inhibitor(index) => match transition.inhibitors[index].threshold {
            1 => String::new(),
            threshold => threshold.to_string(),
        },
        Edge::Arc(index) => match &transition.arcs[index].tokens {
            Multiset::One(net::Color::DOT) => String::new(),
            tokens if *tokens == Multiset::dots(1) => String::new(),
            tokens => syntax::print_multiset(net, tokens),
        },
    }
}

pub(crate) fn edge(net: &Net, transition: &Transition, edge: Edge) -> String {
    match (edge_head(net, transition, edge), inscription(net, transition, edge)) {
        (head, inscription) if inscription.is_empty() => head,
        (head, inscription) => format!("{head}: {inscription}"),
    }
}
