use expect_test::expect;

use crate::{read, report};

#[test]
fn one_error_for_each_broken_statement() {
    expect![[r#"
        place⏎place r: A;
          syntax-error at «place»: expected a name after `place`
        color E = enum { a b }; place r: E = b;
          syntax-error at «b»: expected `,` or `}`, found `b`
          type-mismatch at «b»: `b` is a variable, which has a value only inside a transition
        color R = 1..⏎place r: R = 7;
          syntax-error at «..»: expected an expression after `..`
        transition t if x < {⏎ in p: x;⏎}
          syntax-error at «{»: expected an expression, found `{`
        transition t if x < 1 < y {}
          syntax-error at «<»: comparisons do not chain; join them with `and`
        transition t⏎ in p: x;⏎}
          syntax-error at «t»: expected `{` after `t`
        transition t {⏎ in p: x +⏎ in q: (x, ;⏎ out p x;⏎ out⏎}
          syntax-error at «+»: expected an expression after `+`
          syntax-error at «;»: expected an expression, found `;`
          syntax-error at «x»: expected `:`, found `x`
          syntax-error at «out»: expected a place after `out`
        transition t {⏎ in p: x⏎ in lock;⏎place r;
          syntax-error at «x»: expected `;` after `x`
            Insert `;`
          syntax-error at «;»: expected `}` after `;`
            Insert `}`
        transition t { in p: x; } in p: x; }
          syntax-error at «in»: expected a declaration, found `in`; an arc belongs inside a transition
        place "r;⏎place u: A * A;
          syntax-error at «"r;»: this name has no closing `"`
        place r = 2 $;
          syntax-error at «$»: expected `;`, found `$`
        place r: Later; /* color Later = 1..2;
          syntax-error at «/*»: this comment has no closing `*/`
    "#]].assert_eq(&report(&[
        "place\nplace r: A;",
        "color E = enum { a b }; place r: E = b;",
        "color R = 1..\nplace r: R = 7;",
        "transition t if x < {\n in p: x;\n}",
        "transition t if x < 1 < y {}",
        "transition t\n in p: x;\n}",
        "transition t {\n in p: x +\n in q: (x, ;\n out p x;\n out\n}",
        "transition t {\n in p: x\n in lock;\nplace r;",
        "transition t { in p: x; } in p: x; }",
        "place \"r;\nplace u: A * A;",
        "place r = 2 $;",
        "place r: Later; /* color Later = 1..2;",
    ]));
}

fn damaged(text: &str) -> String {
    let net = read(text).net;
    let places = net.places.iter().filter(|it| it.damaged).map(|it| it.name.as_str());
    let transitions = net.transitions.iter().filter(|it| it.damaged).map(|it| it.name.as_str());
    places.chain(transitions).collect::<Vec<_>>().join(" ")
}

#[test]
fn damage_covers_whatever_the_lost_text_could_reach() {
    for (text, expected) in [
        ("transition t { in a; out b; }", ""),
        ("transition t { in a; out b: 1 +; }", "a b t"),
        ("transition t if 1 < { out b; }", "b t"),
        ("transition t { out bb; }", "a b c t"),
        ("transition t { out a }", "a b c t"),
        ("transition t { ou }", "a b c t"),
        ("transition t { in a;", "a b c t"),
        ("transtion t { out b; }", "a b c"),
        ("/* transition t { out b; }", "a b c"),
        ("place d: Unknown; transition t { in d: 1; out b; }", "b d t"),
        ("const N = 1 +; place d = N;", "d"),
        ("place a = 1; transition t { in a; }", "a b c t"),
    ] {
        assert_eq!(damaged(&format!("place a; place b; place c; {text}")), expected, "{text}");
    }
}

#[test]
fn a_half_typed_line_adds_at_most_one_error() {
    type_each_line(include_str!("../../../../examples/philosophers.cpnet"));
    type_each_line(include_str!("../../../../examples/bank.cpnet"));
    type_each_line(include_str!("../../../../examples/hanoi.cpnet"));
    type_each_line(include_str!("../../../../examples/fifo.cpnet"));
}

fn type_each_line(text: &str) {
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let (before, after) = (&text[..start], &text[start + line.len()..]);
        let errors_without_line = read(&format!("{before}{after}")).problems.len();
        for (length, _) in line.char_indices() {
            let typed = format!("{before}{}\n{after}", &line[..length]);
            let errors = read(&typed).problems.len();
            assert!(errors <= errors_without_line + 1, "{errors} after `{}`", &line[..length]);
        }
        start += line.len();
    }
}
