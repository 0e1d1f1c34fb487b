//! Recognises the text formats that `unfold` writes, which are easily passed back to it.

use net::{Problem, Span};

use crate::codes;

/// Says what the text is, if it is one of them.
pub(crate) fn file(text: &str) -> Option<Problem> {
    let (span, what) = if let Some(span) = line_with(text, "tr", "->") {
        (span, "a P/T net in Tina's format")
    } else if let Some(span) = line_with(text, "PLACE", "").filter(|_| text.contains("MARKING")) {
        (span, "a P/T net in LoLA's format")
    } else {
        (line_with(text, "digraph", "{")?, "a drawing in the DOT format")
    };
    let message = format!("this is {what}, which cpnls does not read; use `.cpnet` or PNML");
    Some(Problem::new(codes::UNSUPPORTED, span, message))
}

/// Where `word` first starts a line that holds `mark`. The fastest searches come first, since
/// going through the lines of a file that is past the limits takes seconds.
fn line_with(text: &str, word: &str, mark: &str) -> Option<Span> {
    if !text.contains(mark) || !text.contains(word) {
        return None;
    }
    let mut spans = text.match_indices(word).map(|(start, _)| Span::new(start, start + word.len()));
    spans.find(|span| {
        let (before, rest) = text.split_at(span.start as usize);
        let before = before.trim_end_matches(|it: char| it.is_whitespace() && it != '\n');
        let is_telling =
            |line: &str| line.split_whitespace().next() == Some(word) && line.contains(mark);
        (before.is_empty() || before.ends_with('\n')) && rest.lines().next().is_some_and(is_telling)
    })
}
