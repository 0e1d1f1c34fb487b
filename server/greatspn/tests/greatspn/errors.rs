//! What is refused, where, and in which words.

use expect_test::expect;
use net::Code;

use crate::support::*;

#[test]
fn mistakes_in_expressions() {
    let arcs = [
        ("", "ring", "<x> - <y>"),
        ("", "plain", "CN[x] - 2"),
        ("", "plain", "#plain"),
        ("#plain > 0", "plain", "1"),
        ("", "plain", "1.5"),
        ("", "plain", "-1 + 2"),
        ("", "plain", "1 / 0"),
        ("", "plain", "<x>"),
        ("", "plain", "Pow[2, CN[x]]"),
        ("", "ring", "2"),
        ("", "ring", ""),
        ("", "ring", "<x, y>"),
        ("", "ring", "<c>"),
        ("", "ring", "<x"),
        ("", "ring", "<x> $"),
        ("", "kind", "<Lwo>"),
        ("x == r4", "plain", "1"),
        ("x == 1", "plain", "1"),
        ("@ == x", "plain", "1"),
        ("CN[x]", "plain", "1"),
        ("", "nowhere", "1"),
    ];
    let report = arcs.map(|(guard, place, weight)| problems(&with_arc(guard, place, weight)));
    expect![[r#"
        negative-weight [&lt;x&gt; - &lt;y&gt;] this is below zero for `x = r1, y = r2`, and a negative weight has no meaning; to stop at zero, subtract inside the tuple, as in `<x - y>`
        negative-weight [CN[x] - 2] this is below zero for `x = 1`, and a negative weight has no meaning; to stop at zero, use `Max[0, ...]`
        unsupported [#plain] this weight depends on the marking, which no arc of a P/T net can
        unsupported [#plain] this depends on the marking, which only arcs may test in a P/T net
        type-mismatch [1.5] expected an integer, found `1.5`
        unsupported [-1 + 2] GreatSPN negates this whole sum, which is not how it reads; add parentheses to say which is meant
        arithmetic-error [1 / 0] division by zero
        type-mismatch [&lt;x&gt;] expected a number, as the place has no colors, found a tuple
        type-mismatch [2] expected tokens of `Ring`, such as `<x>`, found a term without a tuple
        type-mismatch [arc] `ring` holds colors of `Ring`, and this arc has no `mult` to say which
        type-mismatch [&lt;x, y&gt;] expected a tuple of 1 for `Ring`, found one of 2
        type-mismatch [c] expected a color of `Ring`, found one of `Line`
        syntax-error [x] expected `>`, found the end
        syntax-error [$] `$` has no meaning in an expression
        unknown-name [Lwo] unknown color or variable `Lwo`; did you mean `Low`?
        unknown-name [r4] unknown color or variable `r4`
        type-mismatch [x] expected an integer, found the variable `x`
        type-mismatch [@] `@` stands for the color that a filter tests, and this is in no filter
        type-mismatch [CN[x]] expected a condition, found another kind of term
        unknown-name [nowhere] unknown place or transition `nowhere`
    "#]].assert_eq(&report.concat());
}

#[test]
fn mistakes_in_elements() {
    let nodes = [
        "<place name='p' type='CONTINUOUS'/><transition name='t' type='CONT'/>",
        "<place name='p' domain='Ring' marking='&lt;x&gt;'/>",
        "<place name='p' domain='Line' marking='&lt;c7++&gt;'/>",
        "<place name='p' domain='Ring' marking='&lt;r1&gt; - &lt;r2&gt;'/>",
        "<place name='ring'/>",
        "<color-class name='C' definition='d{3..1}'/><place name='p' domain='C'/>",
        "<color-class name='C' definition='{d, d}'/>",
        "<color-class name='C' definition='Pair * Ring'/>",
        "<color-var name='v' domain='Pair'/>",
        "<constant name='A' value='B'/><constant name='B' value='A'/><place name='p' marking='A'/>",
    ];
    let mut report = nodes.map(|nodes| problems(&project(nodes, ""))).concat();
    let edges = [
        "<arc tail='ring' kind='INPUT_OR_OUTPUT'/>",
        "<arc tail='ring' head='line' kind='INPUT'/>",
    ];
    report += &edges.map(|edges| problems(&project("", edges))).concat();
    report += &problems("<project><measures/></project>");
    expect![[r#"
        unsupported [CONTINUOUS] this is a fluid net, whose continuous places and transitions hold and move real amounts; a P/T net has only whole tokens
        type-mismatch [x] an initial marking cannot use the variable `x`
        out-of-range [c7++] this step leaves its class, which is not circular
        negative-weight [&lt;r1&gt; - &lt;r2&gt;] this is below zero, and a negative weight has no meaning; to stop at zero, subtract inside the tuple, as in `<x - y>`
        duplicate-name [ring] the name `ring` is used twice
        invalid-declaration [d{3..1}] 3..1 is no range of colors from 0 upwards
        duplicate-name [d] the color `d` is used twice
        type-mismatch [Pair] expected one color class, found `Pair`
        type-mismatch [Pair] expected one color class, found the product `Pair`
        recursive-definition [A] the constant `A` is defined in terms of itself
        invalid-declaration [arc] this arc has a loose end; connect it, or delete it
        invalid-declaration [arc] this arc's `kind` and ends do not fit: `INPUT` and `INHIBITOR` lead from a place to a transition, and `OUTPUT` the other way
        syntax-error [project] this GreatSPN project has no net page
    "#]].assert_eq(&report);
}

#[test]
fn deep_and_growing_expressions_are_refused_quickly() {
    let deep = [
        format!("{}1{}", "(".repeat(100_000), ")".repeat(100_000)),
        format!("1{}", " + 1".repeat(100_000)),
        format!("{}1", "- ".repeat(100_000)),
        format!("{}CN[x]{}", "Pow[".repeat(14), ", 4]".repeat(14)),
    ];
    let doubling = |level| {
        let value = format!("m{0} + m{0} + m{0} + m{0} + m{0}", level - 1);
        format!("<constant name='m{level}' domain='Ring' value='{value}'/>")
    };
    let constants: String = (1..15).map(doubling).collect();
    let first = "<constant name='m0' domain='Ring' value='&lt;All&gt;'/>";
    let growing =
        project(&format!("{first}{constants}<place name='p' domain='Ring' marking='m14'/>"), "");
    for text in deep.map(|weight| with_arc("", "plain", &weight)).into_iter().chain([growing]) {
        assert!(problems(&text).starts_with("limit-exceeded"));
    }
}

#[test]
fn a_file_cut_off_anywhere_is_an_error() {
    let text = include_str!("../../../../fuzz/seeds/everything.PNPRO").trim_end();
    for end in 0..text.len() {
        assert_ne!(problems(&text[..end]), "", "{end}");
    }
}

#[test]
fn a_net_that_lacks_a_value_has_one_error_and_is_still_drawn() {
    let text = with_arc("x == r1", "pair", "<x++, a>").replace("r{1..3}", "r{1..N}");
    let text = text.replace("<nodes>", "<nodes><template name='N' type='INTEGER'/>");
    let document = cpnls_greatspn::read(&text, &[]);
    assert!(matches!(&document.problems[..], [only] if only.code == Code::MissingValue));
    let net = &document.nets[0].net;
    let damaged = net.places.iter().map(|place| place.damaged);
    assert_eq!(damaged.collect::<Vec<_>>(), [true, false, false, true, false]);
    assert_eq!(net.drawing.unread_arcs.len(), 1);
}
