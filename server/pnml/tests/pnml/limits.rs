//! Inputs that are very deep, very large once expanded, or defined in circles.

use expect_test::expect;
use net::{Code, Color, Guard, Multiset};

use crate::support::*;

fn nest(head: &str, innermost: &str, tail: &str, depth: usize) -> String {
    head.repeat(depth) + innermost + &tail.repeat(depth)
}

#[test]
fn chains_of_one_operator_are_flat_at_any_depth() {
    const DEPTH: usize = 20_000;
    let tokens = |notation: String| {
        read(&with_arc("", "E", &notation)).transitions[0].arcs[0].tokens.clone()
    };
    for sum in [nest("add(", "?x", " #a)", DEPTH), nest("add(#a ", "?x", ")", DEPTH)] {
        assert!(matches!(tokens(sum), Multiset::Sum(terms) if terms.len() == DEPTH + 1));
    }
    let difference = tokens(nest("subtract(", "?x", " #a)", DEPTH));
    assert!(matches!(difference, Multiset::Difference(terms) if terms.len() == DEPTH + 1));
    let shift = tokens(nest("successor(tuple(", "?x", "))", DEPTH));
    assert!(matches!(shift, Multiset::One(Color::Shift { by, .. }) if by == DEPTH as i64));
    let net = read(&with_guard("", &nest("or(", "?flag", " true)", DEPTH)));
    let guard = &net.transitions[0].guard.as_ref().unwrap().guard;
    assert!(matches!(guard, Guard::Or(parts) if parts.len() == DEPTH + 1));
    read(&with_guard("", &format!("equality({} ?y)", nest("add(", "?x", " #a)", DEPTH))));
    assert_eq!(read(&plain(&nest("<page>", "<place id='p'/>", "</page>", DEPTH))).places.len(), 1);
}

#[test]
fn other_nesting_is_refused_past_the_limit() {
    read(&with_guard("", &nest("not(", "true", ")", net::limits::TERM_DEPTH - 1)));
    let alias =
        |n| format!("<namedsort id='s{n}'><usersort declaration='s{}'/></namedsort>", n + 1);
    let call = |n| operator(&format!("f{n}"), &[], &format!("#f{}", n + 1));
    let texts = [
        with_guard("", &nest("not(", "true", ")", 5000)),
        with_guard("", &nest("equality(true ", "true", ")", 5000)),
        with_guard("", &format!("equality({} ?x)", nest("tuple(?x ", "?x", ")", 5000))),
        with_arc("", "E", &nest("numberof(cardinality(", "?x", ") ?x)", 5000)),
        with_arc("", "E", &format!("numberof({} ?x)", nest("addition(1 ", "1", ")", 5000))),
        with_arc(&(0..5000).map(call).collect::<String>(), "E", "#f0"),
        document(&(0..5000).map(alias).collect::<String>(), ""),
        plain(&format!(
            "<place id='p'>{}</place>",
            label("type", &nest("<productsort>", "", "</productsort>", 5000))
        )),
    ];
    for text in texts {
        assert!(
            problems(&text).contains("nested more than 200 levels deep"),
            "{}",
            problems(&text)
        );
    }
}

#[test]
fn circles_and_overflows() {
    let circle = "<namedsort id='S' name='S'><productsort><bool/><usersort declaration='T'/></productsort></namedsort>\
        <namedsort id='T' name='T'><usersort declaration='S'/></namedsort>";
    let own_part = "<partition id='S' name='S'><usersort declaration='S'/><partitionelement id='e'/></partition>";
    let mutual = operator("f", &[("v", "E")], "add(?v #g)") + &operator("g", &[], "add(#a #f(#b))");
    let squares = (1..40).map(|n| {
        let half = format!("<usersort declaration='s{}'/>", n - 1);
        format!("<namedsort id='s{n}'><productsort>{half}{half}</productsort></namedsort>")
    });
    let range = |start: i64| {
        format!(
            "<namedsort id='S'><finiteintrange start='{start}' end='{}'/></namedsort>",
            i64::MAX
        )
    };
    let texts = [
        document(circle, ""),
        document(own_part, ""),
        with_arc(&mutual, "E", "#f(?x)"),
        with_arc(&operator("f", &[("v", "E")], "#f(successor(?v))"), "E", "#f(?x)"),
        document(&(squares.collect::<String>() + "<namedsort id='s0'><bool/></namedsort>"), ""),
        document(&range(i64::MIN), ""),
        with_arc("", "E", "numberof(9223372036854775808 ?x)"),
        with_arc("", "E", "numberof(mult(4294967296 4294967296) ?x)"),
    ];
    expect![[r#"
        recursive-definition [S] the sort `S` is defined in terms of itself
        recursive-definition [S] the sort `S` is defined in terms of itself
        recursive-definition [useroperator] the operator `f` is defined in terms of itself
        recursive-definition [useroperator] the operator `f` is defined in terms of itself
        limit-exceeded [productsort] a product has at most 20000 components
        limit-exceeded [finiteintrange] a range has at most 1000000000000000000 colors
        limit-exceeded [9223372036854775808] `9223372036854775808` does not fit in a signed 64-bit integer
        arithmetic-error [mult] the result does not fit in a signed 64-bit integer
    "#]].assert_eq(&texts.map(|text| problems(&text)).concat());
}

#[test]
fn operators_that_double_are_refused() {
    let double = |n: usize| operator(&format!("f{n}"), &[], &format!("add(#f{0} #f{0})", n - 1));
    let doubling = operator("f0", &[], "#a") + &(1..100).map(double).collect::<String>();
    let twice = operator("twice", &[("v", "E")], "add(?v ?v)");
    for text in
        [with_arc(&doubling, "E", "#f99"), with_arc(&twice, "E", &nest("#twice(", "?x", ")", 100))]
    {
        assert!(problems(&text).contains("expand to more than 2000000 terms"));
    }
}

#[test]
fn errors_are_capped() {
    let arcs: String = (0..5000)
        .map(|n| format!("<place id='p{n}'/><arc source='p{n}' target='t{n}'/>"))
        .collect();
    let found = cpnls_pnml::read(&plain(&arcs)).problems;
    assert_eq!(found.len(), 201);
    assert_eq!(found[200].message, "more than 200 errors; the rest are not shown");
}

#[test]
fn too_many_tags_are_refused_at_the_first_one_past_the_limit() {
    let document = cpnls_pnml::read(&format!("<pnml>{}</pnml>", "<a/>".repeat(9_999_999)));
    let [problem] = &document.problems[..] else { panic!("{:?}", document.problems) };
    assert_eq!(problem.code, Code::LimitExceeded);
    assert_eq!(problem.message, "the file has more than 10000000 XML tags");
    assert_eq!(problem.span.start as usize, "<pnml>".len() + 4 * 9_999_999);
}
