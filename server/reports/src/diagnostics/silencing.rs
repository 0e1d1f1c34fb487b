//! Comments of the form `cpnls: allow(code, code)`.

use std::collections::BTreeMap;

use net::{Code, Edit, Fix, Span};
use rustc_hash::FxHashMap;

use super::Diagnostic;
use crate::settings::{closest_lint, lint_named};
use crate::{Document, Format};

pub(super) struct Silenced<'a> {
    document: &'a Document,
    /// By the offset of what follows the comment.
    leading: BTreeMap<u32, Vec<Code>>,
    /// By the line that the comment ends.
    trailing: FxHashMap<u32, Vec<Code>>,
}

impl<'a> Silenced<'a> {
    /// Reports the codes that it does not know.
    pub(super) fn new(document: &'a Document, found: &mut Vec<Diagnostic>) -> Silenced<'a> {
        let text = document.text();
        let mut silenced =
            Silenced { document, leading: BTreeMap::new(), trailing: FxHashMap::default() };
        // Backwards, so that each comment of a run learns what follows the last.
        let (mut next_comment, mut after_run) = (None, 0);
        for &comment in document.comments().iter().rev() {
            let next = (text.len() - text[comment.end as usize..].trim_start().len()) as u32;
            if next_comment != Some(next) {
                after_run = next;
            }
            next_comment = Some(comment.start);
            for code in codes(text, comment) {
                let lint = match lint_named(&text[code.range()]) {
                    Ok(lint) => lint,
                    Err(message) => {
                        found.push(unknown_code(text, code, message));
                        continue;
                    }
                };
                match is_trailing(document, comment, after_run) {
                    true => {
                        silenced.trailing.entry(document.lines().line(comment.start)).or_default()
                    }
                    false => silenced.leading.entry(after_run).or_default(),
                }
                .push(lint);
            }
        }
        silenced
    }

    /// A comment works on the declaration that owns a diagnostic, and on the arc that holds it.
    pub(super) fn covers(&self, diagnostic: &Diagnostic) -> bool {
        let Some(owner) = diagnostic.owner else { return false };
        if self.leading.is_empty() && self.trailing.is_empty() {
            return false;
        }
        let mut sites = vec![owner];
        if let (Some(net::Item::Transition(id)), Some(net)) =
            (diagnostic.item, self.document.net_at(owner.name.start))
        {
            let arcs = self.document.nets()[net][id].arcs.iter().map(|arc| arc.site);
            sites.extend(arcs.filter(|arc| arc.whole.covers(diagnostic.span)));
        }
        sites.iter().any(|site| {
            let before =
                self.leading.range(site.whole.start.min(site.name.start)..=site.name.start);
            let beside = self.trailing.get(&self.document.lines().line(site.name.start));
            let mut lints = before.map(|(_, lints)| lints).chain(beside).flatten();
            lints.any(|lint| *lint == diagnostic.code)
        })
    }
}

fn is_trailing(document: &Document, comment: Span, next: u32) -> bool {
    let line = document.lines().line_span(comment.start);
    let before = &document.text()[line.start as usize..comment.start as usize];
    document.format() == Format::Cpnet
        && !before.trim_start_matches('\u{feff}').trim().is_empty()
        && next >= line.end
}

/// What follows `cpnls: allow(`, if the comment starts so.
pub fn after_allow(comment: &str) -> Option<&str> {
    let body = comment.trim_start_matches(['/', '*', '<', '!', '-']);
    let call = body.trim_start().strip_prefix("cpnls:")?.trim_start().strip_prefix("allow")?;
    call.trim_start().strip_prefix('(')
}

/// Where the comment names codes, if it is an `allow` comment.
fn codes(text: &str, comment: Span) -> Vec<Span> {
    let list = || {
        let rest = after_allow(&text[comment.range()])?;
        Some((comment.end as usize - rest.len(), rest.split_once(')')?.0))
    };
    let Some((mut start, list)) = list() else { return Vec::new() };
    let mut spans = Vec::new();
    for part in list.split(',') {
        let first = start + part.len() - part.trim_start().len();
        spans.push(Span::new(first, first + part.trim().len()));
        start += part.len() + 1;
    }
    spans.retain(|span| !span.is_empty());
    spans
}

fn unknown_code(text: &str, span: Span, message: String) -> Diagnostic {
    let code = &text[span.range()];
    let fix = |closest: &str| Fix {
        title: format!("Change to `{closest}`"),
        edits: vec![Edit { span, text: closest.to_owned() }],
    };
    Diagnostic {
        fixes: closest_lint(code).map(fix).into_iter().collect(),
        ..Diagnostic::lint(Code::UnknownCode, span, message)
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::diagnostics::check;
    use crate::fixture;

    #[test]
    fn a_comment_silences_one_declaration() {
        check(
            &["empty-place", "unknown-code"],
            "// cpnls: allow(unused-declaration, empty-place) filled by the environment
            /// Documented.
            place above;
            place reported;
            place beside; // cpnls: allow(empty-place)
            place below;
            /* cpnls: allow(empty-place) */ place block;
            // cpnls: allow(dead-transition)
            place other_code;
            // cpnls: allow(empty-plcae)
            place typo;",
            expect![[r#"
                warning empty-place «reported» `reported` is always empty: no initial marking or arc puts tokens there.
                warning empty-place «below» `below` is always empty: no initial marking or arc puts tokens there.
                warning empty-place «other_code» `other_code` is always empty: no initial marking or arc puts tokens there.
                warning unknown-code «empty-plcae» `empty-plcae` is not a diagnostic code that can be changed or silenced; did you mean `empty-place`?
                warning empty-place «typo» `typo` is always empty: no initial marking or arc puts tokens there.
            "#]],
        );
    }

    #[test]
    fn a_comment_on_an_arc() {
        check(
            &["unbound-variable"],
            "color A = 1..2; var x, y: A; place p: A;
            transition t {
              out p: x; // cpnls: allow(unbound-variable)
              out p: y;
            }",
            expect![[r#"
                information unbound-variable «y» No input arc or guard binds `y`, so `t` may choose either of its 2 values.
            "#]],
        );
    }

    #[test]
    fn an_xml_comment_silences_the_next_element() {
        let element = r#"<transition id="never"/>"#;
        let commented = format!("<!-- cpnls: allow(dead-transition) -->{element}");
        check(&["dead-transition"], &fixture::PNML.replace(element, &commented), expect![""]);
    }
}
