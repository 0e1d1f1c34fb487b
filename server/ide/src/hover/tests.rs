use expect_test::{Expect, expect};

use super::hover;
use crate::{Analyses, fixture};

const NET: &str = "/// How many there are.
const N = 5;
color A = 1..N;
var x: A;
/// Where it *starts*.
place p1: A = A.all;
place p2: A;
transition t1 if x < 3 { in p1: x; out p2: x; inhibit p2: 2; }
transition t2 if x != 2 { in p2: x; }
transition t3 { in p2: 4; }";

fn check(text: &str, expected: Expect) {
    let (document, offset) = fixture::cursor(text);
    let hover = hover(&document, &fixture::analyze(&document), offset);
    let rendered =
        hover.map(|it| format!("«{}»\n{}", &document.text()[it.span.range()], it.markdown()));
    expected.assert_eq(&rendered.unwrap_or_default());
}

/// `marked` is a part of [`NET`] with the cursor in it.
fn check_in_net(marked: &str, expected: Expect) {
    check(&NET.replacen(&marked.replace("$0", ""), marked, 1), expected);
}

#[test]
fn place_with_classes() {
    check_in_net("in p$01", expect![""]);
}

#[test]
fn place_with_unreachable_colors() {
    check_in_net("place $0p2", expect![""]);
}

#[test]
fn transitions() {
    check_in_net("t2$0", expect![""]);
    check_in_net("$0t3", expect![""]);
}

#[test]
fn variable_in_a_transition() {
    check_in_net("out p2: $0x", expect![""]);
}

#[test]
fn arcs() {
    check_in_net("o$0ut", expect![""]);
    check_in_net("$0inhibit", expect![""]);
}

#[test]
fn color_set_and_constant() {
    check_in_net("var x: $0A", expect![""]);
    check_in_net("1..$0N", expect![""]);
}

#[test]
fn nothing_on_a_keyword() {
    check_in_net("pla$0ce p2", expect![""]);
}

#[test]
fn a_damaged_place_claims_nothing() {
    check("color A = 1..2; place $0p: A; transition t { out p: }", expect![""]);
}

#[test]
fn without_an_analysis() {
    let (document, offset) = fixture::cursor("color A = 1..2; place $0p: A;");
    let hover = hover(&document, &Analyses::NONE, offset).unwrap();
    assert_eq!(hover.plain_text(), "place p: A\n\n- Color set `A`: 2 colors");
}

#[test]
fn names_stay_text() {
    check(
        r#"color A = enum { "<b>", "[x](y)", c }; place "```*": A = 1'c;
        transition $0t { in "```*": "<b>"; }"#,
        expect![""],
    );
    check(r#"place $0"```";"#, expect![""]);
}

#[test]
fn pnml_terms_read_as_text() {
    check(&fixture::pnml_after("<inequ"), expect![""]);
    check(&fixture::pnml_after("<hlinscr"), expect![""]);
    check(&fixture::pnml_after("<hlinitial"), expect![""]);
    check(&fixture::pnml_after(r#"refvariable=""#), expect![""]);
}
