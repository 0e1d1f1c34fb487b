//! How many colors and bindings are left, beside each place and transition.

use analysis::Count;
use net::{Item, Net, PlaceId, Span};
use reports::certainty::Certainty;
use reports::wording::{compact, compact_share, is_one, is_zero, plural};
use reports::{Analyses, Document, items};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: u32,
    pub label: String,
}

pub fn inlay_hints(document: &Document, analyses: &Analyses, within: Span) -> Vec<InlayHint> {
    let mut hints = Vec::new();
    for (index, net) in document.nets().iter().enumerate() {
        let Some(analysis) = analyses.get(index) else { continue };
        let certainty = Certainty::new(net);
        for node in items::nodes(net).filter(|&node| !items::is_damaged(net, node)) {
            let site = items::site(net, node);
            let is_shared = matches!(node, Item::Place(place) if shares_declaration(net, place));
            let offset = site.whole.end.min(document.lines().line_span(site.name.start).end);
            let label = match node {
                _ if !within.touches(offset) => None,
                Item::Place(place) => {
                    let size = analysis.place_size(place);
                    let is_merged = size.classes < size.reachable && certainty.knows_classes(place);
                    match left(&size.reachable, &size.colors, "color", "always empty") {
                        Some(label) if is_merged => {
                            let classes = &size.classes;
                            Some(format!(
                                "{label}, {} {}",
                                compact(classes),
                                plural(classes, "class")
                            ))
                        }
                        label => label,
                    }
                }
                Item::Transition(transition) => {
                    let size = analysis.transition_size(transition);
                    left(&size.live, &size.bindings, "binding", "never fires")
                }
                _ => None,
            };
            let name =
                if is_shared { format!("{}: ", items::name(net, node)) } else { String::new() };
            hints.extend(label.map(|label| InlayHint { offset, label: name + &label }));
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    // Those of `place a, b: T;` follow the whole declaration, as one.
    hints.dedup_by(|later, kept| {
        let is_same = later.offset == kept.offset;
        kept.label.extend(is_same.then(|| format!("; {}", later.label)));
        is_same
    });
    hints
}

fn shares_declaration(net: &Net, place: PlaceId) -> bool {
    let neighbors = [place.index().wrapping_sub(1), place.index() + 1];
    neighbors
        .iter()
        .filter_map(|&it| net.places.get(it))
        .any(|it| it.site.whole == net[place].site.whole)
}

/// A node with one color or binding has nothing to count.
fn left(kept: &Count, all: &Count, noun: &str, none: &str) -> Option<String> {
    match kept {
        _ if is_zero(all) || (is_one(all) && is_zero(kept)) => Some(none.to_owned()),
        _ if is_one(all) => None,
        _ => Some(compact_share(kept, all, noun)),
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;
    use net::Edit;

    use super::*;
    use reports::fixture;

    fn annotated(text: &str, within: Span) -> String {
        let (document, analyses) = fixture::analyzed(text);
        let insert = |InlayHint { offset, label }| Edit {
            span: Span { start: offset, end: offset },
            text: format!("«{label}»"),
        };
        let hints = inlay_hints(&document, &analyses, within);
        fixture::apply(text, &hints.into_iter().map(insert).collect::<Vec<_>>())
    }

    #[test]
    fn counts_colors_and_bindings() {
        let text = "color A = 1..5; var x: A;
place p: A = A.all;
place q: A; // Filled by t.
place lock = 1;
transition t if x < 3 {
  in p: x; out q: x; read lock;
}
transition u { in q: x; }
transition v if false {}
transition typing { in other: }
place other;
";
        expect![[r#"
            color A = 1..5; var x: A;
            place p: A = A.all;«5 colors, 2 classes»
            place q: A;«2 of 5 colors, 1 class» // Filled by t.
            place lock = 1;
            transition t if x < 3 {«2 bindings»
              in p: x; out q: x; read lock;
            }
            transition u { in q: x; }«2 of 5 bindings»
            transition v if false {}«never fires»
            transition typing { in other: }
            place other;
        "#]]
        .assert_eq(&annotated(text, Span::new(0, text.len())));
        assert_eq!(annotated(text, Span::new(0, 20)), text);
    }

    #[test]
    fn leaves_a_declaration_of_several_places_whole() {
        let text = "place a, b: bool = true;";
        let expected = "place a, b: bool = true;«a: 1 of 2 colors; b: 1 of 2 colors»";
        assert_eq!(annotated(text, Span::new(0, text.len())), expected);
    }

    #[test]
    fn follows_the_start_tag_in_pnml() {
        let text = annotated(fixture::PNML, Span::new(0, fixture::PNML.len()));
        assert!(text.contains(r#"<transition id="t">«2 bindings»"#), "{text}");
    }
}
