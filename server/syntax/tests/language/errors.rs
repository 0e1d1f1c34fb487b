use expect_test::expect;

use crate::{PRELUDE, apply, read, read_valid, report};

#[test]
fn ambiguous_sums_offer_each_reading() {
    let arcs =
        ["x + y", "1'x + 1", "1 + x", "N - 1'x", "2'x - 7", "x + 1 + y", "A.all - x", "2 * x"];
    let cases = arcs.map(|arc| format!("transition t {{ in p: {arc}; }}"));
    expect![[r#"
        transition t { in p: x + y; }
          ambiguous-sum at «x + y»: for tokens, write `1'x + 1'y`; `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
            Change to `1'x + 1'y`
            Declare `A` as `int`
            Change to `int(x) + int(y)`
        transition t { in p: 1'x + 1; }
          ambiguous-sum at «1'x + 1»: in a sum, each color needs a count; write `1'(x + 1)` or `1'x + 1'1`
            Read as `1'(x + 1)`
            Read as `1'x + 1'1`
        transition t { in p: 1 + x; }
          ambiguous-sum at «1 + x»: in a sum, each color needs a count; write `x + 1` or `1'1 + 1'x`
            Read as `x + 1`
            Read as `1'1 + 1'x`
        transition t { in p: N - 1'x; }
          ambiguous-sum at «N - 1'x»: in a sum, each color needs a count; write `(N - 1)'x` or `1'N - 1'x`
            Read as `(N - 1)'x`
            Read as `1'N - 1'x`
        transition t { in p: 2'x - 7; }
          ambiguous-sum at «2'x - 7»: in a sum, each color needs a count; write `2'(x - 7)`
            Read as `2'(x - 7)`
        transition t { in p: x + 1 + y; }
          ambiguous-sum at «x + 1 + y»: for tokens, write `1'(x + 1) + 1'y`; `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
            Change to `1'(x + 1) + 1'y`
            Declare `A` as `int`
            Change to `int(x) + 1 + int(y)`
        transition t { in p: A.all - x; }
          ambiguous-sum at «A.all - x»: in a sum, each color needs a count; write `A.all - 1'x`
            Read as `A.all - 1'x`
        transition t { in p: 2 * x; }
          type-mismatch at «2 * x»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`; for tokens, write `2'x`
            Declare `A` as `int`
            Change to `2 * int(x)`
            Change to `2'x`
    "#]].assert_eq(&report(&cases.each_ref().map(String::as_str)));
    for case in cases {
        let text = format!("{PRELUDE}{case}");
        read(&text).problems[0]
            .fixes
            .iter()
            .for_each(|fix| _ = read_valid(&apply(&text, &fix.edits)));
    }
}

#[test]
fn no_reading_leaves_the_color_set() {
    expect![[r#"
        place r: A = 2'1 + 3;
          ambiguous-sum at «2'1 + 3»: in a sum, each color needs a count; write `2'(1 + 3)` or `2'1 + 1'3`
            Read as `2'(1 + 3)`
            Read as `2'1 + 1'3`
        place r: A = 2'4 + 3;
          ambiguous-sum at «2'4 + 3»: in a sum, each color needs a count; write `2'4 + 1'3`
            Read as `2'4 + 1'3`
        place r: A = 2'1 + 32;
          ambiguous-sum at «2'1 + 32»: in a sum, each color needs a count
    "#]].assert_eq(&report(&[
        "place r: A = 2'1 + 3;",
        "place r: A = 2'4 + 3;",
        "place r: A = 2'1 + 32;",
    ]));
}

#[test]
fn every_fix_mends_its_error() {
    let cases = [
        "transition t { in lokc; }",
        "transition t { out done: (x, m); }",
        "transition t { in q: (z, idle); }",
        "transition t { in q: (x, idel); }",
        "transition t { in q: (x, Mode.bsuy); }",
        "place r = Count'dot;",
        "place r: Saet;",
        "place r: A = Low;",
        "place r: A = 1’3;",
        "place “a b”;",
        "place in: A;",
        "place r: A\nplace u;",
        "plcae r: A;\ntransition t { in r: x; }",
        "transition t { inhibt p; }",
        "transition t {};",
        "transition t if x ≤ 2 {}",
        "color E = enum { idle }; transition t if idle == idle {}",
    ];
    expect![[r#"
        transition t { in lokc; }
          unknown-name at «lokc»: unknown place `lokc`; did you mean `lock`?
            Change to `lock`
            Declare `place lokc`
        transition t { out done: (x, m); }
          unknown-name at «done»: unknown place `done`
            Declare `place done: Seat`
        transition t { in q: (z, idle); }
          unknown-name at «z»: unknown name `z`
            Declare `var z: A`
        transition t { in q: (x, idel); }
          unknown-name at «idel»: unknown name `idel`; did you mean `idle`?
            Change to `idle`
            Declare `var idel: Mode`
        transition t { in q: (x, Mode.bsuy); }
          unknown-name at «bsuy»: `Mode` has no color `bsuy`; did you mean `busy`?
            Change to `busy`
        place r = Count'dot;
          unknown-name at «Count»: unknown name `Count`
            Declare `const Count = 1`
        place r: Saet;
          unknown-name at «Saet»: unknown color set `Saet`; did you mean `Seat`?
            Change to `Seat`
        place r: A = Low;
          type-mismatch at «Low»: expected tokens of `A`, but `Low` is a subset
            Change to `Low.all`
        place r: A = 1’3;
          syntax-error at «’»: write `'` instead of `’`
            Replace with `'`
        place “a b”;
          syntax-error at «“a b”»: write `"a b"` instead of `“a b”`
            Replace with `"a b"`
        place in: A;
          syntax-error at «in»: `in` is a keyword; as a name, write `"in"`
            Quote the name
        place r: A⏎place u;
          syntax-error at «A»: expected `;` after `A`
            Insert `;`
        plcae r: A;⏎transition t { in r: x; }
          syntax-error at «plcae»: expected a declaration, found `plcae`; did you mean `place`?
            Change to `place`
        transition t { inhibt p; }
          syntax-error at «inhibt»: expected an arc, found `inhibt`; did you mean `inhibit`?
            Change to `inhibit`
        transition t {};
          syntax-error at «;»: expected a declaration, found `;`
            Remove the `;`
        transition t if x ≤ 2 {}
          syntax-error at «≤»: write `<=` instead of `≤`
            Replace with `<=`
        color E = enum { idle }; transition t if idle == idle {}
          ambiguous-name at «idle»: `idle` has several meanings; name its color set
            Change to `Mode.idle`
            Change to `E.idle`
    "#]]
    .assert_eq(&report(&cases));
    for case in cases {
        let text = format!("{PRELUDE}{case}");
        let [problem] = &read(&text).problems[..] else { panic!("{case}") };
        assert!(!problem.fixes.is_empty(), "{case}");
        problem.fixes.iter().for_each(|fix| _ = read_valid(&apply(&text, &fix.edits)));
    }
}

#[test]
fn a_declaration_goes_beside_its_kind() {
    let text = "color A = 1..2;\r\nplace p: A; // note\r\n\r\ntransition t { in r: A.all; }";
    let fixed = apply(text, &read(text).problems[0].fixes[0].edits);
    assert_eq!(fixed, text.replace("note", "note\r\nplace r: A;"));
}

#[test]
fn type_errors() {
    expect![[r#"
        place r: A = 1'0 + 1'(N + 1);
          out-of-range at «0»: `0` is outside `A`, which is 1..5
          out-of-range at «(N + 1)»: `(N + 1)` is 6, outside `A`, which is 1..5
        place r: A = x;
          type-mismatch at «x»: `x` is a variable, which has a value only inside a transition
        place r: A = -1'1;
          out-of-range at «-1»: a count cannot be negative, and this is -1
        place r = 1'2;
          type-mismatch at «2»: expected plain tokens, but `2` is an integer
        transition t { in p: m; in p; in q: (x, m, y); in q: s + 1; in lock: x; in t; }
          type-mismatch at «m»: expected a color of `A`, but `m` is a color of `Mode`
          type-mismatch at «in p»: this place holds colors of `A`; say which, as in `in p: x`
          type-mismatch at «(x, m, y)»: `Seat` has 2 components, but this tuple has 3
          type-mismatch at «s + 1»: only a single color can be shifted, not a tuple, a record or a list
          type-mismatch at «x»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
            Declare `A` as `int`
            Change to `int(x)`
          type-mismatch at «t»: `t` is a transition, not a place
        transition t { inhibit p: 0; inhibit p: 1'x; out p: x'y; out p: Mode.all; out p: N / 2'x; }
          out-of-range at «0»: a threshold of 0 would always block; the least is 1
          type-mismatch at «1'x»: `inhibit` takes a constant, and counts tokens of all colors; `unless` tests single colors
            Change to `unless`
          type-mismatch at «x»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
            Declare `A` as `int`
            Change to `int(x)`
          type-mismatch at «Mode.all»: expected tokens of `A`, but `Mode.all` is a multiset of `Mode`
          type-mismatch at «N / 2'x»: only integers can be divided; a count goes in parentheses: `(N / 2)'x`
        transition t if x and x == m and s < s and x + y < 3 and 1'x < 1'y and x in A {}
          type-mismatch at «x»: expected a truth value, but `x` is a color of `A`
          type-mismatch at «m»: expected a color of `A`, but `m` is a color of `Mode`
          type-mismatch at «x + y»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
            Declare `A` as `int`
            Change to `int(x) + int(y)`
          type-mismatch at «1'x < 1'y»: multisets have no order; use `contains(a, b)` or `count(a)`
          type-mismatch at «A»: `A` is a whole color set, not a subset
        transition t if count(1'1) == x or contains(x) {}
          type-mismatch at «(x)»: `contains` takes two multisets
        transition t if z < 2 { in p: z; }
          unknown-name at «z»: unknown name `z`
            Declare `var z: A`
    "#]].assert_eq(&report(&[
        "place r: A = 1'0 + 1'(N + 1);",
        "place r: A = x;",
        "place r: A = -1'1;",
        "place r = 1'2;",
        "transition t { in p: m; in p; in q: (x, m, y); in q: s + 1; in lock: x; in t; }",
        "transition t { inhibit p: 0; inhibit p: 1'x; out p: x'y; out p: Mode.all; out p: N / 2'x; }",
        "transition t if x and x == m and s < s and x + y < 3 and 1'x < 1'y and x in A {}",
        "transition t if count(1'1) == x or contains(x) {}",
        "transition t if z < 2 { in p: z; }",
    ]));
}

#[test]
fn declaration_errors() {
    expect![[r#"
        transition p {} var idle: A; color dot = 1..2; color E = enum { a, a };
          duplicate-name at «p»: `p` is already a place
          duplicate-name at «idle»: `idle` is already a color
          duplicate-name at «dot»: the color set `dot` is built in
          duplicate-name at «a»: `a` is listed twice
        color E = enum {}; color R = N..1; color S = 3; color T = A * (1..2);
          invalid-declaration at «enum {}»: a color set needs at least one color
          invalid-declaration at «N..1»: the range 5..1 has no colors
          invalid-declaration at «3»: expected a color set, such as `A`, `A * B`, `int 0..5` or `list(A, 3)`
          invalid-declaration at «1..2»: write `int` before this range, or give it a name with `color` to make it cyclic
            Change to `int 1..2`
        const Z = 1 / (N - 5); const O = 9223372036854775807 + 1; const L = 9223372036854775808;
          arithmetic-error at «1 / (N - 5)»: this divides by zero
          arithmetic-error at «9223372036854775807 + 1»: this overflows a signed 64-bit integer
          limit-exceeded at «9223372036854775808»: this number does not fit in a signed 64-bit integer
        const I = J; const J = I + I; color C = A * C; place r: C = 1'J;
          recursive-definition at «I»: `I` is defined in terms of itself, through `J`
          recursive-definition at «C»: `C` is defined in terms of itself
        subset Mid of A = { 2..3 }; color P = partition { Low, Mid, High };
          invalid-declaration at «Mid»: `2` is already in the part `Low`
        color P = partition { Low }; color Q = partition { High, High, Low };
          invalid-declaration at «partition { Low }»: no part holds `3`
          invalid-declaration at «High»: `3` is already in the part `High`
        subset U of Seat = { (A.all, idle) }; subset V of Seat = { (1..4, busy) }; color P = partition { U, V };
          invalid-declaration at «partition { U, V }»: no part holds `(5, busy)`
        subset U of A = { 4..3, 6, idle };
          invalid-declaration at «4..3»: `4..3` has no colors
          out-of-range at «6»: `6` is outside `A`, which is 1..5
          type-mismatch at «idle»: expected a color of `A`, but `idle` is a color of `Mode`
        net a; net b;
          duplicate-name at «net b;»: a file holds only one net
    "#]].assert_eq(&report(&[
        "transition p {} var idle: A; color dot = 1..2; color E = enum { a, a };",
        "color E = enum {}; color R = N..1; color S = 3; color T = A * (1..2);",
        "const Z = 1 / (N - 5); const O = 9223372036854775807 + 1; const L = 9223372036854775808;",
        "const I = J; const J = I + I; color C = A * C; place r: C = 1'J;",
        "subset Mid of A = { 2..3 }; color P = partition { Low, Mid, High };",
        "color P = partition { Low }; color Q = partition { High, High, Low };",
        "subset U of Seat = { (A.all, idle) }; subset V of Seat = { (1..4, busy) }; color P = partition { U, V };",
        "subset U of A = { 4..3, 6, idle };",
        "net a; net b;",
    ]));
}

#[test]
fn errors_name_their_node() {
    let source = read("place p = 1'z; transition t { in nowhere; } const C = D;");
    let subjects: Vec<_> = source.problems.iter().map(|it| it.subject.as_deref()).collect();
    assert_eq!(subjects, [Some("p"), Some("t"), None]);
}

#[test]
fn a_missed_space_keeps_the_name() {
    let text = format!("{PRELUDE}varz: A;");
    let mended = apply(&text, &read(&text).problems[0].fixes[0].edits);
    assert_eq!(mended, format!("{PRELUDE}var z: A;"));
}
