//! Subtractions that go below zero.

use net::{Code, Item};

use super::{Context, Diagnostic};

const LINT: Code = Code::SubtractionUnderflow;

pub(super) fn check(context: &Context<'_>, found: &mut Vec<Diagnostic>) {
    let Context { net, analysis, .. } = *context;
    if !context.is_on(LINT) {
        return;
    }
    for place in net.place_ids().filter(|&id| !net[id].damaged) {
        if analysis.marking_underflows(place) {
            let message = format!(
                "A subtraction in the marking of `{}` takes more tokens than there are; it stops at zero.",
                net[place].name
            );
            let diagnostic = Diagnostic::about(LINT, net, Item::Place(place), message);
            found.push(Diagnostic { span: net[place].marking_span, ..diagnostic });
        }
    }
    for transition in context.live_transitions() {
        for (arc, binding) in analysis.underflows(transition) {
            let when = if binding.is_empty() { binding } else { format!(", as with {binding}") };
            let message = format!(
                "A subtraction on this arc may take more tokens than there are{when}; it stops at zero."
            );
            let diagnostic = Diagnostic::about(LINT, net, Item::Transition(transition), message);
            found.push(Diagnostic { span: net[transition].arcs[arc].site.name, ..diagnostic });
        }
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::diagnostics::check;

    #[test]
    fn in_markings_and_on_arcs() {
        check(
            &["subtraction-underflow"],
            "color A = 1..2; var x: A; place p: A = A.all - 2'1; place q: A = A.all - 1'1;
            transition t { in p: x; out q: 1'1 - 1'x; }
            transition fine { in p: x; out q: A.all - 1'x; }",
            expect![[r#"
                warning subtraction-underflow «A.all - 2'1» A subtraction in the marking of `p` takes more tokens than there are; it stops at zero.
                warning subtraction-underflow «out q» A subtraction on this arc may take more tokens than there are, as with x = 2; it stops at zero.
            "#]],
        );
    }
}
