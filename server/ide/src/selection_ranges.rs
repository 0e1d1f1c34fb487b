//! Grows a selection along the syntax tree.

use net::Span;
use syntax::{Kind, Source, span_of};

/// From the token at `offset` out to the whole file.
pub fn selection_ranges(source: &Source, offset: u32) -> Vec<Span> {
    let tree = source.tree();
    let offset = tree.text_range().end().min(offset.into());
    let token = tree.token_at_offset(offset).max_by_key(|token| match token.kind() {
        Kind::Identifier | Kind::Quoted | Kind::Number => 2,
        Kind::Whitespace => 0,
        _ => 1,
    });
    let Some(token) = token else { return vec![Span::default()] };
    let own = (token.kind() != Kind::Whitespace).then(|| token.text_range());
    let around = token.parent_ancestors().map(|node| node.text_range());
    let mut spans: Vec<Span> = own.into_iter().chain(around).map(span_of).collect();
    spans.dedup();
    spans
}

#[cfg(test)]
mod tests {
    use super::*;
    use reports::fixture::cursor;

    #[test]
    fn grows_from_a_name_to_the_file() {
        let (document, offset) = cursor("transition t { in p: 2'(x$0 + 1) + } place p;");
        let spans = selection_ranges(document.source().unwrap(), offset);
        let texts: Vec<_> = spans.iter().map(|span| &document.text()[span.range()]).collect();
        let expected = [
            "x",
            "x + 1",
            "(x + 1)",
            "2'(x + 1)",
            "2'(x + 1) +",
            "in p: 2'(x + 1) +",
            "{ in p: 2'(x + 1) + }",
            "transition t { in p: 2'(x + 1) + }",
            document.text(),
        ];
        assert_eq!(texts, expected);
    }
}
