//! The declarations of a document whose name matches a search.

use reports::Document;

use crate::{Symbol, SymbolKind, outline};

/// Each symbol, without its children, and the name of the one that holds it.
///
/// A name matches if it has the query's characters in order, whatever their case.
pub fn matching_symbols(document: &Document, query: &str) -> Vec<(Symbol, Option<String>)> {
    let query = query.to_lowercase();
    let mut found = Vec::new();
    let mut pending: Vec<_> = outline(document).into_iter().rev().map(|it| (it, None)).collect();
    while let Some((mut symbol, container)) = pending.pop() {
        let children = std::mem::take(&mut symbol.children).into_iter().rev();
        pending.extend(children.map(|child| (child, Some(symbol.name.clone()))));
        let name = symbol.name.to_lowercase();
        let mut rest = name.chars();
        if symbol.kind != SymbolKind::Arc && query.chars().all(|it| rest.any(|next| next == it)) {
            found.push((symbol, container));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use reports::fixture;

    #[test]
    fn matches_loosely() {
        let document = fixture::document(
            "color M = enum { thinking }; place Think; place eat; transition take { in Think; }",
        );
        let found = matching_symbols(&document, "tNk");
        let names: Vec<_> =
            found.iter().map(|(symbol, within)| (&*symbol.name, within.as_deref())).collect();
        assert_eq!(names, [("thinking", Some("M")), ("Think", None)]);
    }
}
