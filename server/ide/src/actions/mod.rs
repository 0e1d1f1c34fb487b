//! Edits that answer a diagnostic. None changes the net's behavior unless its title says so.

mod remove;
mod silence;

use net::{Fix, Span};
use reports::{Diagnostic, Document};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action<'a> {
    pub fix: Fix,
    pub diagnostic: &'a Diagnostic,
    /// It is the one evident answer, which an editor may apply without asking.
    pub preferred: bool,
}

/// For the diagnostics that touch `selection`.
pub fn code_actions<'a>(
    document: &Document,
    diagnostics: &'a [Diagnostic],
    selection: Span,
) -> Vec<Action<'a>> {
    // Whoever selects a whole large file wants no menu of thousands.
    const ANSWERED: usize = 20;
    let touched = || {
        let touches =
            |it: &&Diagnostic| it.span.start <= selection.end && selection.start <= it.span.end;
        diagnostics.iter().filter(touches).take(ANSWERED)
    };
    let mut actions = Vec::new();
    for diagnostic in touched() {
        let preferred = diagnostic.fixes.len() == 1;
        actions.extend(diagnostic.fixes.iter().map(|fix| Action {
            fix: fix.clone(),
            diagnostic,
            preferred,
        }));
    }
    for assist in [remove::remove, silence::silence] {
        actions.extend(touched().filter_map(|diagnostic| {
            Some(Action { fix: assist(document, diagnostic)?, diagnostic, preferred: false })
        }));
    }
    actions
}

/// The text after the action at the cursor whose title starts with `title`.
#[cfg(test)]
fn applied(title: &str, text: &str) -> Option<String> {
    use reports::fixture;
    let (document, offset) = fixture::cursor(text);
    let found = reports::diagnostics(&document, &fixture::analyze(&document), &Default::default());
    let actions = code_actions(&document, &found, Span { start: offset, end: offset });
    let action = actions.iter().find(|action| action.fix.title.starts_with(title))?;
    let result = fixture::apply(document.text(), &action.fix.edits);
    assert_eq!(fixture::document(&result).problems(), [], "{result}");
    Some(result)
}

#[cfg(test)]
mod tests {
    use super::applied;

    #[test]
    fn offers_the_fixes_of_an_error() {
        assert_eq!(
            applied("", "place think; transition t { in thn$0ik; }").unwrap(),
            "place think; transition t { in think; }"
        );
        let declared =
            applied("Declare", "color A = 1..2; place p: A; transition t { in p: $0x; }");
        assert!(declared.unwrap().contains("var x: A;"));
    }
}
