//! Text where PNML has none. Scripts leave characters between elements, which mean nothing.

use net::{Code, Problem, Span};
use xml::Omissions;

use crate::tags::Tree;

/// The first text that may well have been meant as a part of the net.
pub fn fault(tree: &Tree<'_>) -> Option<Problem> {
    let source = tree.source();
    wordy(tree, &tree.stray_text).find_map(|span| {
        let message = if source[span.range()].contains("/>") {
            "this text looks like a tag that has lost its `<`"
        } else if is_whole_content(source, span) {
            "this text is all that its element holds, but a value needs a label with a `<text>`, \
             and a term needs elements"
        } else {
            return None;
        };
        Some(Problem::new(Code::SyntaxError, span, message))
    })
}

/// Words between the elements of a net are worth a warning; a single character is not.
pub fn note(tree: &Tree<'_>, net: Span, omissions: &mut Omissions) {
    let from = |offset| tree.stray_text.partition_point(|span| span.start < offset);
    let inside = &tree.stray_text[from(net.start)..from(net.end)];
    let is_telling = |text: &str| text.len() > 1 || text.starts_with(|it: char| it.is_numeric());
    if let Some(span) = wordy(tree, inside).find(|span| is_telling(&tree.source()[span.range()])) {
        omissions.unknown(span, "Text between elements");
    }
}

fn wordy<'a>(tree: &'a Tree<'_>, spans: &'a [Span]) -> impl Iterator<Item = Span> {
    spans.iter().copied().filter(|span| tree.source()[span.range()].contains(char::is_alphanumeric))
}

fn is_whole_content(source: &str, text: Span) -> bool {
    let before = &source[..text.start as usize];
    let is_start_tag = |tag: &str| !tag.starts_with(['/', '!', '?']) && !tag.contains("/>");
    source[text.end as usize..].trim_ascii_start().starts_with("</")
        && before.rsplit_once('<').is_some_and(|(_, tag)| is_start_tag(tag))
}
