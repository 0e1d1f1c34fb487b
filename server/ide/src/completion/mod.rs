//! Completion. A stand-in name is typed at the cursor and the text is read again: the tree then
//! tells what kind of name fits there, and the checker which color set.

mod codes;
mod list;
mod positions;
mod snippets;
mod values;

use net::Span;
use syntax::{Kind, Source, span_of};

use list::List;

const STAND_IN: &str = "cpnls_completion";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    /// What it replaces.
    pub span: Span,
    pub text: String,
    /// In LSP snippet syntax, for editors that have it.
    pub snippet: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Keyword,
    Snippet,
    Const,
    Sort,
    Subset,
    Constant,
    Variable,
    Place,
    Function,
    Field,
    Transition,
}

/// The best come first.
pub fn completions(text: &str, source: &Source, offset: u32) -> Vec<Completion> {
    if let Some(codes) = codes::completions(text, source, offset) {
        return codes;
    }
    let Some(span) = word_at(text, source, offset) else { return Vec::new() };
    let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
    let source = syntax::read(&format!("{before}{STAND_IN}{after}"), "", &[]);
    let mut list = List { source: &source, span, completions: Vec::new() };
    let tree = source.tree();
    if span.start < tree.text_range().end().into()
        && let Some(token) = tree.token_at_offset(span.start.into()).right_biased()
        && token.text() == STAND_IN
    {
        list.fill(&token);
    }
    list.completions
}

/// The name being typed, which may be empty. `None` in a number.
fn word_at(text: &str, source: &Source, offset: u32) -> Option<Span> {
    text.get(..offset as usize)?;
    let tree = source.tree();
    let empty = Span { start: offset, end: offset };
    if offset > tree.text_range().end().into() {
        return None;
    }
    for token in tree.token_at_offset(offset.into()) {
        let span = span_of(token.text_range());
        match token.kind() {
            Kind::Number => return None,
            Kind::Quoted if token.text().len() == 1 || !token.text().ends_with('"') => {
                return Some(Span { end: offset, ..span });
            }
            Kind::Quoted | Kind::Identifier => return Some(span),
            kind if kind.is_keyword() && token.text().starts_with(char::is_alphabetic) => {
                return Some(span);
            }
            _ => {}
        }
    }
    Some(empty)
}

#[cfg(test)]
mod tests;
