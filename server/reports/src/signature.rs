//! Declarations in text syntax, whatever format they came from, cut to a readable length.

use net::{ArcKind, Item, Multiset, Net, PlaceId, Role, SortId, Span, Transition};
use syntax::{Definition, Expected, Source, quote};

use crate::Document;
use crate::items::{self, Edge};

/// Text of a `.cpnet` source on one line, cut at `length` characters.
pub(crate) fn excerpt(document: &Document, span: Span, length: usize) -> String {
    cut(written(document, span).unwrap_or_default(), length)
}

pub fn cut(mut text: String, length: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(length) {
        text.truncate(end);
        text.push('…');
    }
    text
}

/// Its name, or its definition if it was written in place.
pub fn sort_name(net: &Net, sort: SortId) -> String {
    match net[sort].name.as_str() {
        "" => syntax::print_sort(net, sort),
        _ => syntax::print_type(net, sort),
    }
}

/// Such as `Money`, for a parameter or a field.
pub fn local_type(net: &Net, local: &Definition) -> String {
    match local.holds {
        Some(Expected::Color(sort)) => sort_name(net, sort),
        Some(_) => "int".to_owned(),
        None => "?".to_owned(),
    }
}

pub fn local(net: &Net, local: &Definition) -> String {
    format!("{}: {}", quote(&local.name), local_type(net, local))
}

/// Such as `(x: A, d: int)`.
pub fn parameters(source: &Source, function: usize) -> String {
    let locals: Vec<_> = source.locals_of(function).map(|it| local(&source.net, it)).collect();
    format!("({})", locals.join(", "))
}

/// What a function gives, where its body tells.
pub fn result(net: &Net, function: &Definition) -> Option<String> {
    let is_declared = |sort| {
        let is_named = |&it: &SortId| it <= SortId::BOOL || !net[it].site.name.is_empty();
        is_named(&sort) || net.components(sort).iter().all(is_named)
    };
    Some(match function.holds? {
        Expected::Integer => "an integer".to_owned(),
        Expected::Color(SortId::BOOL) => "a truth value".to_owned(),
        Expected::Color(sort) if is_declared(sort) => {
            format!("a color of `{}`", sort_name(net, sort))
        }
        Expected::Tokens(sort) if is_declared(sort) => {
            format!("tokens of `{}`", sort_name(net, sort))
        }
        Expected::Color(_) => "a color".to_owned(),
        Expected::Tokens(_) => "tokens".to_owned(),
        _ => return None,
    })
}

/// The start of a stretch of a `.cpnet` source, on one line and without its comments.
pub fn written(document: &Document, span: Span) -> Option<String> {
    const LONGEST: usize = 2000;
    let (text, comments) = (document.text(), &document.source()?.comments);
    let later = &comments[comments.partition_point(|it| it.start < span.start)..];
    let inside = || later.iter().take_while(|it| it.end <= span.end);
    let starts = [span.start].into_iter().chain(inside().map(|it| it.end));
    let ends = inside().map(|it| it.start).chain([span.end]);
    let words = starts
        .zip(ends)
        .flat_map(|(start, end)| text[start as usize..end as usize].split_whitespace());
    Some(words.take(LONGEST).collect::<Vec<_>>().join(" "))
}

pub fn declaration(document: &Document, net: &Net, item: Item) -> String {
    let name = quote(items::name(net, item));
    match item {
        Item::Sort(sort @ (SortId::DOT | SortId::BOOL)) => format!("color {}", net[sort].name),
        Item::Sort(sort) => format!("color {name} = {}", syntax::print_sort(net, sort)),
        Item::Constant(sort, _) => format!("{}.{name}", sort_name(net, sort)),
        Item::Subset(subset) => format!("subset {name} of {}", sort_name(net, net[subset].of)),
        Item::Variable(variable) if net[variable].role == Role::Wildcard => {
            format!("_: {}", sort_name(net, net[variable].sort))
        }
        Item::Variable(variable) => format!("var {name}: {}", sort_name(net, net[variable].sort)),
        Item::Place(place) => {
            let sort = match net[place].sort {
                SortId::DOT => String::new(),
                sort => format!(": {}", sort_name(net, sort)),
            };
            let marking = written_marking(document, net, place)
                .map(|it| format!(" = {it}"))
                .unwrap_or_default();
            format!("place {name}{sort}{marking}")
        }
        Item::Transition(id) => {
            let priority = priority(&net[id]).map(|it| format!(" {it}")).unwrap_or_default();
            let guard = written_guard(document, net, &net[id]).map(|it| format!(" if {it}"));
            format!("transition {name}{priority}{}", guard.unwrap_or_default())
        }
    }
}

pub fn priority(transition: &Transition) -> Option<String> {
    (transition.priority != 0).then(|| format!("priority {}", transition.priority))
}

pub fn marking(net: &Net, place: PlaceId) -> Option<String> {
    let marking = &net[place].marking;
    (*marking != Multiset::EMPTY).then(|| syntax::print_multiset(net, marking))
}

pub fn guard(net: &Net, transition: &Transition) -> Option<String> {
    transition.guard.as_ref().map(|condition| syntax::print_guard(net, &condition.guard))
}

/// In the source's own words where it is `.cpnet`, since the net has its functions expanded.
pub fn written_marking(document: &Document, net: &Net, place: PlaceId) -> Option<String> {
    let text = written(document, net[place].marking_span).or_else(|| marking(net, place));
    text.filter(|text| !text.is_empty())
}

pub fn written_guard(document: &Document, net: &Net, transition: &Transition) -> Option<String> {
    written(document, transition.guard.as_ref()?.span).or_else(|| guard(net, transition))
}

pub fn written_inscription(
    document: &Document,
    net: &Net,
    transition: &Transition,
    edge: Edge,
) -> String {
    let site = match edge {
        Edge::Arc(index) => transition.arcs[index].site,
        Edge::Inhibitor(index) => transition.inhibitors[index].site,
        Edge::Reset(index) => transition.resets[index].site,
    };
    match written(document, Span { start: site.name.end, ..site.whole }) {
        Some(text) => text.trim_start_matches([':', ' ']).trim_end_matches([';', ' ']).to_owned(),
        None => inscription(net, transition, edge),
    }
}

/// Such as `in think`.
pub fn edge_head(net: &Net, transition: &Transition, edge: Edge) -> String {
    let (keyword, place) = match edge {
        Edge::Reset(index) => ("reset", transition.resets[index].place),
        Edge::Inhibitor(index) => ("inhibit", transition.inhibitors[index].place),
        Edge::Arc(index) => match &transition.arcs[index] {
            arc if arc.kind == ArcKind::In => ("in", arc.place),
            arc if arc.kind == ArcKind::Out => ("out", arc.place),
            arc if arc.kind == ArcKind::Unless => ("unless", arc.place),
            arc => ("read", arc.place),
        },
    };
    format!("{keyword} {}", quote(&net[place].name))
}

/// Empty for one plain token.
pub fn inscription(net: &Net, transition: &Transition, edge: Edge) -> String {
    match edge {
        Edge::Reset(_) => String::new(),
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

pub fn edge(document: &Document, net: &Net, transition: &Transition, edge: Edge) -> String {
    match (edge_head(net, transition, edge), written_inscription(document, net, transition, edge)) {
        (head, inscription) if inscription.is_empty() => head,
        (head, inscription) => format!("{head}: {inscription}"),
    }
}
