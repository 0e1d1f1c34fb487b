//! Unreachable colors, empty places, dead bindings and dead transitions.

use net::Item;

use super::{Context, Diagnostic};
use crate::causes::{Loss, loss};
use crate::wording::{colors, is_one, share};
use crate::{Lint, explain, items};

/// How many of its consequences a root links to.
const LINKED: usize = 20;

pub(super) fn check(context: &Context<'_>, found: &mut Vec<Diagnostic>) {
    let Context { net, analysis, analyzed, .. } = *context;
    let is_reported = |&node: &Item| lint(context, node).is_some_and(|lint| context.is_on(lint));
    for node in items::nodes(net).filter(is_reported) {
        let Some(lint) = lint(context, node) else { continue };
        let mut diagnostic = Diagnostic::about(lint, net, node, headline(context, node));
        diagnostic.unnecessary = lint == Lint::DEAD_TRANSITION;
        match analyzed.causes().root(node).filter(is_reported) {
            Some(root) => {
                let verdict = explain::verdict(analysis, root);
                diagnostic.message += &format!(", because {verdict}.");
                diagnostic.related.push((items::site(net, root).name, verdict));
                diagnostic.follows = true;
            }
            None => add_reasons(context, node, &mut diagnostic),
        }
        found.push(diagnostic);
    }
}

fn lint(context: &Context<'_>, node: Item) -> Option<Lint> {
    match (node, loss(context.analysis, node)) {
        (_, Loss::None) => None,
        (Item::Place(_), Loss::Some) => Some(Lint::UNREACHABLE_COLORS),
        (Item::Place(_), Loss::All) => Some(Lint::EMPTY_PLACE),
        (_, Loss::Some) => Some(Lint::DEAD_BINDINGS),
        (_, Loss::All) => Some(Lint::DEAD_TRANSITION),
    }
}

fn headline(context: &Context<'_>, node: Item) -> String {
    let analysis = context.analysis;
    let name = items::name(context.net, node);
    match (node, loss(analysis, node)) {
        (Item::Place(place), Loss::Some) => match analysis.unreachable(place) {
            set if is_one(&set.count) => format!("Color {} never reaches `{name}`", set.text),
            set => format!("Colors {} never reach `{name}`", colors(&set)),
        },
        (Item::Transition(transition), Loss::Some) => {
            let dead = analysis.dead_bindings(transition);
            let all = &analysis.transition_size(transition).bindings;
            let share = share(&dead.count, all, "binding");
            format!("{share} of `{name}` can never fire ({})", dead.text)
        }
        _ => explain::verdict(analysis, node),
    }
}

fn add_reasons(context: &Context<'_>, node: Item, diagnostic: &mut Diagnostic) {
    let Context { net, analysis, analyzed, .. } = *context;
    let why = explain::why(analyzed, node);
    diagnostic.message += &match why.chain.as_slice() {
        [] => ".".to_owned(),
        [(_, first), .., (_, last)] if why.reaches_root => {
            format!(": {first}. Root cause: {last}.")
        }
        [(_, first), ..] => format!(": {first}."),
    };
    // A reason at the node's own name would link to itself.
    let reasons = why.chain.into_iter().chain(why.others);
    diagnostic.related.extend(reasons.filter(|(span, _)| *span != diagnostic.span));

    if let Some(sentence) = explain::consequences(analyzed, node) {
        diagnostic.message += &format!(" {sentence}");
    }
    for &effect in analyzed.causes().consequences(node).iter().take(LINKED) {
        let note = format!("so {}", explain::verdict(analysis, effect));
        diagnostic.related.push((items::site(net, effect).name, note));
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::diagnostics::render;
    use crate::{Settings, fixture};

    const CODES: &[&str] =
        &["unreachable-colors", "empty-place", "dead-bindings", "dead-transition"];

    fn check(text: &str, expected: Expect) {
        crate::diagnostics::check(CODES, text, expected);
    }

    const STARVING: &str = "color A = 1..3; var x: A;
        place source: A = A.all; place a: A; place b: A; place c: A;
        transition stuck if x > 3 { in source: x; out a: x; out b: x; }
        transition later { in a: x; out c: x; out a: x; }";

    #[test]
    fn a_dead_transition_and_what_it_starves_are_one_problem() {
        check(STARVING, expect![""]);
    }

    #[test]
    fn consequences_stand_alone_when_their_root_is_turned_off() {
        let mut settings = Settings::default();
        settings.set_severity("dead-transition", "off").unwrap();
        expect![""].assert_eq(&render(STARVING, &settings, CODES));
    }

    #[test]
    fn a_missing_color_is_followed_back_to_a_guard() {
        check(
            "color A = 1..5; var x: A;
            place a: A = A.all; place b: A; place c: A;
            transition filter if x < 3 { in a: x; out b: x; }
            transition pass { in b: x; out c: x; }
            transition last { in c: 5; }",
            expect![""],
        );
    }

    #[test]
    fn an_unmarked_cycle_has_one_root() {
        check(
            "place after; place p; place q;
            transition t { in p; out q; out after; } transition u { in q; out p; }",
            expect![""],
        );
    }

    #[test]
    fn too_few_tokens() {
        check("place p = 1; transition t { in p: 2; }", expect![""]);
    }

    #[test]
    fn a_guard_is_not_blamed_for_another_color() {
        check(
            "color A = 1..4; var x: A; place a: A = A.all; place b: A = 1'1;
            transition closed if false { out b: 2; }
            transition t { in b: 4; }",
            expect![""],
        );
    }

    #[test]
    fn a_half_typed_arc_proves_nothing() {
        check(
            "color A = 1..3; var x: A; place p: A = A.all; place q: A;
            transition t { in p: x; out q: }
            transition u { in q: x; }",
            expect![""],
        );
    }

    #[test]
    fn pnml() {
        check(fixture::PNML, expect![""]);
    }
}
