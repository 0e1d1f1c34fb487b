//! Where the name under the cursor is declared.

use net::Span;
use reports::Document;

use crate::references;

pub fn definition(document: &Document, offset: u32) -> Option<Span> {
    references(document, offset)?.declaration
}

#[cfg(test)]
mod tests {
    use super::*;
    use reports::fixture;

    fn marked(text: &str) -> String {
        let (document, offset) = fixture::cursor(text);
        fixture::mark(document.text(), definition(&document, offset))
    }

    #[test]
    fn of_a_color_declared_later() {
        assert_eq!(
            marked("place p: M = 1'bu$0sy; color M = enum { idle, busy };"),
            "place p: M = 1'busy; color M = enum { idle, «busy» };"
        );
    }

    #[test]
    fn a_built_in_has_none() {
        assert_eq!(marked("place p: bo$0ol;"), "place p: bool;");
    }

    #[test]
    fn in_pnml() {
        let marked = marked(&fixture::pnml_after(r#"refvariable=""#));
        assert!(marked.contains(r#"<variabledecl id="«x»""#), "{marked}");
    }
}
