//! The graph that an editor draws: the colored net, or its unfolding when that is small.

use analysis::{Analysis, Count, FlatArc, Slot, Unfolding};
use net::{ArcKind, Interval, Item, Net, PlaceId, SortId, Span, TransitionId};

use crate::causes::{Loss, loss};
use crate::certainty::Certainty;
use crate::items::{self, Edge};
use crate::signature::{self, cut};
use crate::wording::{colors, compact_share, counted, is_one};
use crate::{Analyses, Document};

/// The places and transitions of the largest unfolding that is drawn.
pub const PREVIEW_NODES: u32 = 300;
const TEXT_LENGTH: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preview {
    pub name: String,
    pub nodes: Vec<PreviewNode>,
    pub edges: Vec<PreviewEdge>,
    pub can_show_unfolded: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PreviewNode {
    pub id: String,
    pub kind: NodeKind,
    pub name: String,
    pub details: Vec<String>,
    /// An empty place or a dead transition.
    pub inactive: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Place,
    Transition,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PreviewEdge {
    pub source: String,
    pub target: String,
    pub kind: EdgeKind,
    pub label: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeKind {
    Arc,
    Read,
    Inhibitor,
}

pub fn preview(document: &Document, analyses: &Analyses, index: usize) -> Preview {
    let net = &document.nets()[index];
    let analysis = analyses.get(index);
    let certainty = Certainty::new(net);
    let node = |item| {
        let known = analysis.filter(|_| !items::is_damaged(net, item));
        let (kind, details) = match item {
            Item::Place(id) => (NodeKind::Place, place_details(net, known, &certainty, id)),
            Item::Transition(id) => (NodeKind::Transition, transition_details(net, known, id)),
            _ => return None,
        };
        let name = items::name(net, item).to_owned();
        Some(PreviewNode {
            id: name.clone(),
            kind,
            name,
            details: details.into_iter().map(|line| cut(line, TEXT_LENGTH)).collect(),
            inactive: known.is_some_and(|analysis| loss(analysis, item) == Loss::All),
            span: items::site(net, item).name,
        })
    };
    let edges = net.transitions.iter().flat_map(|transition| {
        items::edges(transition).map(|(edge, site)| {
            let (place, kind) = match edge {
                Edge::Arc(arc) => (transition.arcs[arc].place, Some(transition.arcs[arc].kind)),
                Edge::Inhibitor(arc) => (transition.inhibitors[arc].place, None),
            };
            let label = cut(signature::inscription(net, transition, edge), TEXT_LENGTH);
            connect(net[place].name.clone(), transition.name.clone(), kind, label, site.name)
        })
    });
    Preview {
        name: net.name.clone(),
        nodes: items::nodes(net).filter_map(node).collect(),
        edges: edges.collect(),
        can_show_unfolded: !document.has_errors(index) && analysis.is_some_and(is_small),
    }
}

/// `kind` is `None` for an inhibitor arc.
fn connect(
    place: String,
    transition: String,
    kind: Option<ArcKind>,
    label: String,
    span: Span,
) -> PreviewEdge {
    let (source, target, kind) = match kind {
        Some(ArcKind::In) => (place, transition, EdgeKind::Arc),
        Some(ArcKind::Out) => (transition, place, EdgeKind::Arc),
        Some(ArcKind::Read) => (place, transition, EdgeKind::Read),
        None => (place, transition, EdgeKind::Inhibitor),
        _ => todo!(),
    };
    PreviewEdge { source, target, kind, label, span }
}

fn is_small(analysis: &Analysis) -> bool {
    let size = analysis.size();
    size.places + size.transitions <= Count::from(PREVIEW_NODES)
}

fn place_details(
    net: &Net,
    analysis: Option<&Analysis>,
    certainty: &Certainty,
    place: PlaceId,
) -> Vec<String> {
    const CLASSES: usize = 4;
    let mut details = Vec::new();
    if net[place].sort != SortId::DOT {
        let sort = signature::sort_name(net, net[place].sort);
        let reached = analysis.filter(|it| loss(it, Item::Place(place)) != Loss::All);
        details.push(match reached {
            Some(analysis) => format!("{sort}: {}", analysis.reachable(place).text),
            None => sort,
        });
    }
    details.extend(signature::marking(net, place).map(|marking| format!("initially {marking}")));
    if let Some(analysis) = analysis.filter(|_| certainty.knows_classes(place)) {
        let size = analysis.place_size(place);
        if size.classes < size.reachable {
            let classes: Vec<String> =
                analysis.classes(place, CLASSES).iter().map(colors).collect();
            let more = if size.classes > Count::from(CLASSES) { " | …" } else { "" };
            details.push(format!(
                "{}: {}{more}",
                counted(&size.classes, "class"),
                classes.join(" | ")
            ));
        }
    }
    details
}

fn transition_details(net: &Net, analysis: Option<&Analysis>, id: TransitionId) -> Vec<String> {
    let guard = signature::guard(net, &net[id]).map(|guard| format!("if {guard}"));
    let size = analysis.map(|it| it.transition_size(id)).filter(|size| !is_one(&size.bindings));
    let bindings = size.map(|size| compact_share(&size.live, &size.bindings, "binding"));
    guard.into_iter().chain(bindings).collect()
}

/// `None` past [`PREVIEW_NODES`]. Nodes have the ids that they have in the written net.
pub fn preview_unfolded(analysis: &Analysis) -> Option<Result<Preview, analysis::Error>> {
    is_small(analysis).then(|| Ok(flatten(&analysis.unfolding()?)))
}

fn flatten(unfolding: &Unfolding) -> Preview {
    let net = unfolding.net();
    let ids = pnml::NodeIds::new(net);
    let place_id = |place, slot| match slot {
        Slot::Class(class) => format!("{}_{class}", ids.place(place)),
        Slot::Sum => format!("{}_sum", ids.place(place)),
    };
    let node = |id: String, kind, details: Vec<String>, span| {
        let details = details.into_iter().filter(|line| !line.is_empty());
        let details = details.map(|line| cut(line, TEXT_LENGTH)).collect();
        PreviewNode { name: id.clone(), id, kind, details, inactive: false, span }
    };
    let (mut nodes, mut edges) = (Vec::new(), Vec::new());
    for place in net.place_ids() {
        let markings = unfolding.markings(place, 0..unfolding.place_count(place));
        let classes = (0..).map(Slot::Class).zip(markings);
        for (slot, tokens) in classes.chain(unfolding.sum_marking(place).map(|it| (Slot::Sum, it)))
        {
            let members = match slot {
                Slot::Class(_) if net[place].sort == SortId::DOT => String::new(),
                Slot::Class(class) => {
                    boxes_text(net, net[place].sort, &unfolding.class_colors(place, class))
                }
                Slot::Sum => "all colors".to_owned(),
            };
            let tokens = if tokens == 0 { String::new() } else { counted(tokens, "token") };
            let span = net[place].site.name;
            nodes.push(node(place_id(place, slot), NodeKind::Place, vec![members, tokens], span));
        }
    }
    for origin in net.transition_ids() {
        let span = net[origin].site.name;
        let mut transitions = unfolding.transitions(origin, 0..unfolding.transition_count(origin));
        for number in 0u64.. {
            let Some(flat) = transitions.advance() else { break };
            let id = format!("{}_{number}", ids.transition(origin));
            let kinds = [Some(ArcKind::In), Some(ArcKind::Out), None];
            for (arcs, kind) in
                [&flat.inputs, &flat.outputs, &flat.inhibitors].into_iter().zip(kinds)
            {
                edges.extend(arcs.iter().map(|&FlatArc { place, slot, weight }| {
                    let label = if weight == 1 { String::new() } else { weight.to_string() };
                    connect(place_id(place, slot), id.clone(), kind, label, span)
                }));
            }
            let binding: Vec<String> = (transitions.binding().into_iter())
                .map(|(variable, color)| format!("{} = {color}", net[variable].name))
                .collect();
            nodes.push(node(id, NodeKind::Transition, vec![binding.join(", ")], span));
        }
    }
    Preview { name: net.name.clone(), nodes, edges, can_show_unfolded: true }
}

fn boxes_text(net: &Net, sort: SortId, boxes: &[Vec<Interval>]) -> String {
    let text = |intervals: &Vec<Interval>| {
        let mut intervals = intervals.iter();
        net.tuple_text(sort, &mut |scalar| {
            let name = |ordinal| net.color_name(scalar, &[ordinal]);
            match intervals.next() {
                Some(&Interval { first, last }) if first == last => name(first),
                Some(&Interval { first, last }) => format!("{}..{}", name(first), name(last)),
                None => String::new(),
            }
        })
    };
    boxes.iter().take(TEXT_LENGTH).map(text).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::fixture;

    const NET: &str = "color A = 1..5; var x: A; place p: A = A.all; place q: A; place off;
        transition t if x < 3 { in p: x; out q: 2'x; inhibit q: 3; }
        transition u { read off; }";

    fn render(preview: &Preview) -> String {
        let nodes = preview.nodes.iter().map(|PreviewNode { id, details, inactive, .. }| {
            format!("{id}{} {details:?}\n", if *inactive { " (inactive)" } else { "" })
        });
        let edges =
            preview.edges.iter().map(|PreviewEdge { source, target, kind, label, .. }| {
                format!("{source} -> {target} {kind:?} {label:?}\n")
            });
        nodes.chain(edges).collect()
    }

    #[test]
    fn colored() {
        let (document, analyses) = fixture::analyzed(NET);
        let preview = preview(&document, &analyses, 0);
        assert!(preview.can_show_unfolded);
        expect![[r#"
            p ["A: 1..5", "initially A.all", "2 classes: {1..2} | {3..5}"]
            q ["A: 1..2", "1 class: {1..2}"]
            off (inactive) []
            t ["if x < 3", "2 bindings"]
            u (inactive) []
            p -> t Arc "x"
            t -> q Arc "2'x"
            q -> t Inhibitor "3"
            off -> u Read ""
        "#]]
        .assert_eq(&render(&preview));
    }

    #[test]
    fn unfolded() {
        let (_, analyses) = fixture::analyzed(NET);
        expect![[r#"
            p_0 ["1..2", "2 tokens"]
            p_1 ["3..5", "3 tokens"]
            q_0 ["1..2"]
            t_0 ["x = 1"]
            p_0 -> t_0 Arc ""
            t_0 -> q_0 Arc "2"
            q_0 -> t_0 Inhibitor "3"
        "#]]
        .assert_eq(&render(&preview_unfolded(analyses.get(0).unwrap()).unwrap().unwrap()));
    }

    #[test]
    fn a_large_unfolding_is_not_drawn() {
        let (document, analyses) = fixture::analyzed(
            "color A = 1..301; var x: A; place p: A = A.all; transition t { in p: 2'x; out p: x + 1; }",
        );
        assert!(!preview(&document, &analyses, 0).can_show_unfolded);
        assert!(preview_unfolded(analyses.get(0).unwrap()).is_none());
    }
}
