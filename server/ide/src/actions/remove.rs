//! Removes a dead transition or an unused declaration.

use net::{Edit, Fix, Item, Site, Span};
use reports::{Diagnostic, Document, Format, items};

pub(super) fn remove(document: &Document, diagnostic: &Diagnostic) -> Option<Fix> {
    let site = diagnostic.owner.filter(|_| diagnostic.unnecessary)?;
    let index = document.net_at(site.name.start)?;
    let (net, name) = (&document.nets()[index], diagnostic.subject.as_ref()?);
    let mut parts = vec![site.whole];
    if let Some(Item::Transition(id)) = diagnostic.item {
        let arcs = items::edges(&net[id]).map(|(_, arc)| arc.whole);
        parts.extend(arcs.filter(|&arc| !site.whole.covers(arc)));
    }
    parts.sort_unstable();
    parts.dedup();
    // Such as a PNML reference node, which would be left dangling.
    let is_left_behind = |reference: &net::Reference| {
        Some(reference.target) == diagnostic.item
            && !parts.iter().any(|part| part.covers(reference.span))
    };
    if document.has_errors(index) || net.references.iter().any(is_left_behind) {
        return None;
    }
    let title = match diagnostic.item {
        Some(Item::Transition(_)) => format!("Remove dead transition `{name}`"),
        Some(Item::Place(id)) if net[id].marking != net::Multiset::EMPTY => {
            format!("Remove unused place `{name}` and its tokens")
        }
        Some(item) => format!("Remove unused {} `{name}`", items::noun(item)),
        None => format!("Remove unused declaration `{name}`"),
    };
    let spans = match one_of_several(document, site) {
        Some(span) => vec![span],
        None => parts.iter().map(|&part| with_its_lines(document, part)).collect(),
    };
    let edits = spans.into_iter().map(|span| Edit { span, text: String::new() }).collect();
    Some(Fix { title, edits })
}

/// A name and its comma, in a declaration such as `var x, y: A;`.
fn one_of_several(document: &Document, site: Site) -> Option<Span> {
    let definitions = document.source()?.definitions.iter();
    let variables = definitions.filter(|it| {
        matches!(it.kind, syntax::DefinitionKind::Variable | syntax::DefinitionKind::Place)
    });
    let mut names: Vec<Span> =
        variables.filter(|it| it.site.whole == site.whole).map(|it| it.site.name).collect();
    names.sort_unstable();
    let position = names.iter().position(|&name| name == site.name)?;
    match names.get(position + 1) {
        Some(next) => Some(Span { start: site.name.start, end: next.start }),
        None => Some(Span { start: names[position.checked_sub(1)?].end, end: site.name.end }),
    }
}

/// Adds the comments that would otherwise pass to the next declaration, and leaves no empty line.
fn with_its_lines(document: &Document, mut span: Span) -> Span {
    let text = document.text();
    let between = |start: u32, end: u32| &text[start as usize..end as usize];
    let starts_line = |at: u32| between(document.lines().line_span(at).start, at).trim().is_empty();
    let comments = document.comments();
    for comment in comments[..comments.partition_point(|it| it.end <= span.start)].iter().rev() {
        let body = &text[comment.range()];
        let is_attached = body.starts_with("///") || body.contains("cpnls:");
        let is_leading = starts_line(comment.start) || !body.starts_with("//");
        if !is_attached || !is_leading || !between(comment.end, span.start).trim().is_empty() {
            break;
        }
        span.start = comment.start;
    }
    let line_end = document.lines().line_span(span.end).end;
    let rest = between(span.end, line_end).trim_start();
    let has_only_a_comment = document.format() == Format::Cpnet && rest.starts_with("//");
    if starts_line(span.start) && (rest.is_empty() || has_only_a_comment) {
        let after = &text[line_end as usize..];
        let line_break = if after.starts_with("\r\n") { 2 } else { after.len().min(1) as u32 };
        return Span {
            start: document.lines().line_span(span.start).start,
            end: line_end + line_break,
        };
    }
    Span { start: span.start, end: line_end - rest.len() as u32 }
}

#[cfg(test)]
mod tests {
    use crate::actions::applied;
    use reports::fixture;

    fn removed(text: &str) -> String {
        applied("Remove", text).unwrap()
    }

    #[test]
    fn a_dead_transition_goes_with_its_comments() {
        assert_eq!(
            removed("// Kept.\r\n/// Doc.\r\ntransition $0t if false {\r\n} // Why.\r\nplace p;"),
            "// Kept.\r\nplace p;"
        );
    }

    #[test]
    fn one_variable_of_several() {
        assert_eq!(removed("var $0x, y: bool;"), "var y: bool;");
        assert_eq!(removed("var x, $0y: bool;"), "var x: bool;");
        assert_eq!(
            removed("place a, $0b; transition t { in a; }"),
            "place a; transition t { in a; }"
        );
        assert_eq!(removed("var $0x: bool; place p;"), "place p;");
    }

    #[test]
    fn constants_and_color_sets() {
        assert_eq!(removed("place p;\nconst $0N = 1;"), "place p;\n");
        assert_eq!(removed("color $0M = enum { a };\nplace p;"), "place p;");
    }

    #[test]
    fn the_title_tells_of_tokens() {
        assert!(applied("Remove unused place `p` and its tokens", "place $0p = 1;").is_some());
    }

    #[test]
    fn a_pnml_transition_goes_with_its_arcs() {
        let result = removed(&fixture::pnml_after(r#"id="never"#));
        assert!(!result.contains("never") && !result.contains("wait") && result.contains("give"));
    }

    #[test]
    fn not_while_the_file_has_errors() {
        assert_eq!(applied("Remove", "transition $0t if false {} place"), None);
    }
}
