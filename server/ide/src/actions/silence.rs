//! Silences one code for one declaration.

use net::{Edit, Fix, Span};
use reports::{Diagnostic, Document, Format};

pub(super) fn silence(document: &Document, diagnostic: &Diagnostic) -> Option<Fix> {
    let (text, code) = (document.text(), diagnostic.code);
    let start = diagnostic.owner?.whole.start;
    let line = document.lines().line_span(start);
    let before = text[line.start as usize..start as usize].trim_start_matches('\u{feff}');
    let is_first = before.trim().is_empty();
    let separator = match is_first {
        true => format!("{}{before}", line_ending(text)),
        false => " ".to_owned(),
    };
    let comment = match document.format() {
        Format::Cpnet if is_first => format!("// cpnls: allow({code})"),
        Format::Cpnet => format!("/* cpnls: allow({code}) */"),
        _ => format!("<!-- cpnls: allow({code}) -->"),
    };
    Some(Fix {
        title: format!("Silence `{code}` here"),
        edits: vec![Edit { span: Span { start, end: start }, text: comment + &separator }],
    })
}

fn line_ending(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

#[cfg(test)]
mod tests {
    use crate::actions::applied;
    use reports::fixture;

    /// Also checks that the comment works.
    fn silenced(code: &str, text: &str) -> String {
        let result = applied(&format!("Silence `{code}`"), text).unwrap();
        let (document, analyses) = fixture::analyzed(&result);
        let left = reports::diagnostics(&document, &analyses, &Default::default());
        assert!(left.iter().all(|diagnostic| diagnostic.code.name() != code), "{result}");
        result
    }

    #[test]
    fn keeps_indentation_line_endings_and_doc_comments() {
        let result = silenced("empty-place", "/// Doc.\r\n\tplace $0p;");
        assert_eq!(result, "/// Doc.\r\n\t// cpnls: allow(empty-place)\r\n\tplace p;");
        let document = fixture::document(&result);
        let doc = document.source().unwrap().doc(document.nets()[0].places[0].site.whole);
        assert_eq!(doc.as_deref(), Some("Doc."));
    }

    #[test]
    fn in_the_middle_of_a_line() {
        assert_eq!(
            silenced("empty-place", "place q = 1; place $0p;"),
            "place q = 1; /* cpnls: allow(empty-place) */ place p;"
        );
    }

    #[test]
    fn in_pnml() {
        let result = silenced("dead-transition", &fixture::pnml_after(r#"id="never"#));
        assert!(result.contains("  <!-- cpnls: allow(dead-transition) -->\n  <transition"));
    }

    #[test]
    fn an_error_cannot_be_silenced() {
        assert_eq!(applied("Silence", "place p: $0Nope;"), None);
    }
}
