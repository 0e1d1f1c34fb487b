//! Recognises the text formats that `unfold` writes, which are easily passed back to it.

use net::{Problem, Span};

use crate::codes;

/// Says what the text is, if it is one of them.
pub(crate) fn file(text: &str) -> Option<Problem> {
    let line_with = |word: &str, mark: &str| {
        let is_telling =
            |line: &&str| line.split_whitespace().next() == Some(word) && line.contains(mark);
        let line = text.lines().find(is_telling)?.trim_start();
        let start = line.as_ptr().addr() - text.as_ptr().addr();
        Some(Span::new(start, start + word.len()))
    };
    let (span, what) = if let Some(span) = line_with("tr", "->") {
        (span, "a P/T net in Tina's format")
    } else if let Some(span) = line_with("PLACE", "").filter(|_| text.contains("MARKING")) {
        (span, "a P/T net in LoLA's format")
    } else {
        (line_with("digraph", "{")?, "a drawing in the DOT format")
    };
    let message = format!("this is {what}, which cpnls does not read; use `.cpnet` or PNML");
    Some(Problem::new(codes::UNSUPPORTED, span, message))
}
