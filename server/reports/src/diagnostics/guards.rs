//! Guards that decide nothing or wrap around, and variables that nothing binds.

use analysis::Wrapping;
use net::{Code, Guard, Item, Span, TransitionId};

use super::{Context, Diagnostic};
use crate::signature::{cut, written};
use crate::wording::{counted, fitting, is_one};

const QUOTED_LENGTH: usize = 60;

pub(super) fn check(context: &Context<'_>, found: &mut Vec<Diagnostic>) {
    let net = context.net;
    for transition in net.transition_ids().filter(|&id| !net[id].damaged) {
        let mut wrappings = context.analysis.wrappings(transition);
        if context.is_on(Code::ConstantGuard) {
            constant_guards(context, transition, &mut wrappings, found);
        }
        // What could not be read lets any color come, and so would give false examples.
        found.extend(
            wrappings
                .iter()
                .filter(|_| !context.has_errors)
                .map(|it| wrapping_shift(context, transition, it)),
        );
    }
    for transition in context.live_transitions() {
        unbound_variables(context, transition, found);
    }
}

fn quoted(context: &Context<'_>, span: Span, guard: Option<&Guard>) -> Option<String> {
    let text =
        written(context.document, span).or_else(|| Some(syntax::print_guard(context.net, guard?)));
    text.map(|text| format!("`{}`", cut(text, QUOTED_LENGTH)))
}

fn wrapping_shift(context: &Context<'_>, id: TransitionId, wrapping: &Wrapping) -> Diagnostic {
    let Wrapping { span, binding, holds, color } = wrapping;
    let comparison = quoted(context, *span, None).unwrap_or("This comparison".to_owned());
    let outcome = if *holds { "holds" } else { "fails" };
    let message =
        format!("{comparison} {outcome} for {binding}, since its shift wraps around to {color}.");
    let advice =
        context.document.source().map(|_| format!("{message} An `int` set does not wrap."));
    let message = fitting(advice.into_iter().chain([message]));
    Diagnostic {
        span: *span,
        ..Diagnostic::about(Code::WrappingShift, context.net, Item::Transition(id), message)
    }
}

/// It takes those of `wrappings` that it tells of.
fn constant_guards(
    context: &Context<'_>,
    id: TransitionId,
    wrappings: &mut Vec<Wrapping>,
    found: &mut Vec<Diagnostic>,
) {
    let transition = &context.net[id];
    // Some tools write `true` for a transition without a guard.
    if transition.guard.as_ref().is_none_or(|it| it.guard == Guard::Constant(true)) {
        return;
    }
    for constant in context.analysis.constant_guards(id) {
        let (name, value) = (&transition.name, constant.value);
        let subject = match quoted(context, constant.part.span, Some(&constant.part.guard)) {
            Some(text) if !constant.whole => format!("In the guard of `{name}`, {text}"),
            _ => format!("The guard of `{name}`"),
        };
        let own = wrappings.iter().position(|it| it.span == constant.part.span);
        let message = match own.map(|own| wrappings.remove(own)) {
            Some(Wrapping { binding, color, .. }) => {
                format!(
                    "{subject} is always {value}: for {binding}, its shift wraps around to {color}."
                )
            }
            None => format!("{subject} is always {value}."),
        };
        found.push(Diagnostic {
            span: constant.part.span,
            follows: constant.whole && !constant.value && context.is_on(Code::DeadTransition),
            ..Diagnostic::about(Code::ConstantGuard, context.net, Item::Transition(id), message)
        });
    }
}

fn unbound_variables(context: &Context<'_>, id: TransitionId, found: &mut Vec<Diagnostic>) {
    let net = context.net;
    let transition = &net[id];
    let mut unbound = transition.variables();
    let mut bind = |variable| unbound.retain(|&other| other != variable);
    if let Some(condition) = &transition.guard {
        condition.guard.visit_variables(&mut bind);
    }
    for arc in transition.arcs.iter().filter(|arc| arc.kind != net::ArcKind::Out) {
        arc.tokens.visit_variables(&mut bind);
    }
    for variable in unbound {
        let values = analysis::sort_size(net, net[variable].sort);
        if is_one(&values) {
            continue;
        }
        let first_use = (transition.arcs.iter())
            .flat_map(|arc| context.document.references_in(arc.site.whole))
            .find(|reference| reference.target == Item::Variable(variable));
        let message = format!(
            "No input arc or guard binds `{}`, so `{}` may choose {} of its {}.",
            net[variable].name,
            transition.name,
            if values == 2u8.into() { "either" } else { "any" },
            counted(&values, "value")
        );
        found.push(Diagnostic {
            span: first_use.map_or(transition.site.name, |reference| reference.span),
            ..Diagnostic::about(Code::UnboundVariable, net, Item::Transition(id), message)
        });
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::diagnostics::check;

    #[test]
    fn constant_guards_and_parts() {
        check(
            &["constant-guard"],
            "color A = 1..3; var x: A; place p: A = A.all;
            transition always if x <= 3 { in p: x; }
            transition part if x == 1 or x > 3 { in p: x; }
            transition never if x < 1 { in p: x; }
            transition plain if true { in p: x; }
            transition fine if x < 2 { in p: x; }",
            expect![[r#"
                warning constant-guard «x <= 3» The guard of `always` is always true.
                warning constant-guard «x > 3» In the guard of `part`, `x > 3` is always false.
                follows constant-guard «x < 1» The guard of `never` is always false.
            "#]],
        );
    }

    #[test]
    fn a_part_is_quoted_as_it_is_written() {
        check(
            &["constant-guard"],
            "color A = 1..5; var x: A; place p: A = A.all; transition t if x != 2 and x != 6 { in p: x; }",
            expect![[r#"
                warning constant-guard «x != 6» In the guard of `t`, `x != 6` is always true.
            "#]],
        );
    }

    #[test]
    fn a_shift_that_wraps_is_shown_with_a_value() {
        check(
            &["constant-guard", "wrapping-shift"],
            "color A = 0..100; var x: A; place p: A = A.all;
            transition always if x - 30 >= 0 { in p: x; }
            transition sometimes if x + 30 <= 90 { in p: x; }
            transition guarded if x <= 70 and x + 30 <= 90 { in p: x; }",
            expect![[r#"
                warning constant-guard «x - 30 >= 0» The guard of `always` is always true: for x = 0, its shift wraps around to 71.
                information wrapping-shift «x + 30 <= 90» `x + 30 <= 90` holds for x = 71, since its shift wraps around to 0. An `int` set does not wrap.
            "#]],
        );
    }

    #[test]
    fn only_output_arcs_mention_it() {
        check(
            &["unbound-variable"],
            "color A = 1..3; var x, y: A; place p: A = A.all;
            transition free { in p: x; out p: y; }
            transition guarded if y == x + 1 { in p: x; out p: y; }
            transition typing { out p: y; in p: }",
            expect![[r#"
                information unbound-variable «y» No input arc or guard binds `y`, so `free` may choose any of its 3 values.
            "#]],
        );
    }
}
