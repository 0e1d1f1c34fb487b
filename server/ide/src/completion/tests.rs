use expect_test::expect;
use reports::fixture::cursor;

use super::*;

const PRELUDE: &str = r#"const N = 3; color A = 1..N; color Mode = enum { idle, all };
    color Seat = A * Mode * A; subset Low of A = { 1 }; subset Some of Mode = { idle };
    var x, y: A; var m: Mode; var s: Seat; place p: A; place q: Seat; place "door lock";
"#;

fn complete(text: &str) -> Vec<Completion> {
    let (document, offset) = cursor(&format!("{PRELUDE}{text}"));
    completions(document.text(), document.source().unwrap(), offset)
}

fn labels(cases: &[&str]) -> String {
    let line = |case: &&str| {
        let labels: Vec<_> = complete(case).into_iter().map(|it| it.label).collect();
        format!("{}\n  [{}]\n", case.replace('\n', "⏎"), labels.join(" | "))
    };
    cases.iter().map(line).collect()
}

#[test]
fn offers_what_fits_the_color_set() {
    expect![[r#"
        transition t { in p: y; out p: $0 }
          [y | x | A.all | Low.all | N | min | max | if | for]
        transition t {⏎ out q: $0⏎ in p: x;⏎}
          [s | (A, Mode, A) | Seat.all | N | if | for]
        transition t { out q: ($0); }
          [x | y | A.all | Low.all | N | min | max | if | for]
        transition t { out q: (x, i$0
          [m | idle | all | Mode.all | Some.all | N | if | for]
        transition t { out p: x + $0; }
          [N | count | min | max | abs | mod | int | len | if]
        transition t { out p: 1'x + 2'$0; }
          [x | y | A.all | Low.all | N | min | max | if | for]
        transition t { in "door lock": $0; }
          [dot | N | if]
        transition t { inhibit p: $0; }
          [N | count | min | max | abs | mod | int | len | if]
        transition t if $0 {}
          [x | y | m | s | true | false | N | not | contains | all | any | count | min | max | abs | mod | int | len | if]
        transition t if m == $0
          [m | idle | all | if]
        transition t if x in $0 {}
          [Low]
        place r: Mode = $0;
          [idle | all | Mode.all | Some.all | N | if | for]
        place r: Mode = Mode.$0;
          [all | idle | "all"]
    "#]]
    .assert_eq(&labels(&[
        "transition t { in p: y; out p: $0 }",
        "transition t {\n out q: $0\n in p: x;\n}",
        "transition t { out q: ($0); }",
        "transition t { out q: (x, i$0",
        "transition t { out p: x + $0; }",
        "transition t { out p: 1'x + 2'$0; }",
        "transition t { in \"door lock\": $0; }",
        "transition t { inhibit p: $0; }",
        "transition t if $0 {}",
        "transition t if m == $0",
        "transition t if x in $0 {}",
        "place r: Mode = $0;",
        "place r: Mode = Mode.$0;",
    ]));
}

#[test]
fn offers_names_and_keywords_by_position() {
    expect![[r#"
        pl$0
          [place | transition | color | var | const | subset | fun | property | net]
        transition t { in p: x; o$0 }
          [in | out | read | inhibit | unless | reset]
        transition t {⏎ in p: x⏎ $0⏎}
          [in | out | read | inhibit | unless | reset]
        transition t {⏎ in $0⏎ out p: x;⏎}
          [p | q | "door lock"]
        transition t $0 {}
          [if | priority]
        transition t if x < 2 a$0 {}
          [and | or | in | implies]
        var z: $0;
          [A | Mode | Seat | Low | Some | bool | dot | int | list]
        color C = $0
          [enum | record | partition | A | Mode | Seat | Low | Some | bool | dot | int | list | N]
        color C = 1..$0;
          [N]
        color C = partition { $0 };
          [Low | Some]
        place $0
          []
        // pl$0
          []
        place r = 1$0
          []
    "#]]
    .assert_eq(&labels(&[
        "pl$0",
        "transition t { in p: x; o$0 }",
        "transition t {\n in p: x\n $0\n}",
        "transition t {\n in $0\n out p: x;\n}",
        "transition t $0 {}",
        "transition t if x < 2 a$0 {}",
        "var z: $0;",
        "color C = $0",
        "color C = 1..$0;",
        "color C = partition { $0 };",
        "place $0",
        "// pl$0",
        "place r = 1$0",
    ]));
}

#[test]
fn replaces_the_whole_word() {
    for (case, replaced) in
        [("transition t { in do$0or; }", "door"), ("transition t { in \"do$0; }", "\"do")]
    {
        let text = format!("{PRELUDE}{}", case.replace("$0", ""));
        let last = complete(case).pop().unwrap();
        assert_eq!((&text[last.span.range()], last.text.as_str()), (replaced, "\"door lock\""));
    }
}

#[test]
fn offers_codes_in_an_allow_comment() {
    let case = "// cpnls: allow(empty-place, dead-$0tr) for now";
    let text = format!("{PRELUDE}{}", case.replace("$0", ""));
    let code = complete(case).into_iter().find(|it| it.text == "dead-transition").unwrap();
    assert_eq!(&text[code.span.range()], "dead-tr");
    assert_eq!(complete("/* cpnls: allow($0 */").len(), reports::lints().count());
    assert_eq!(complete("// cpnls: allow(empty-place) $0"), []);
}

#[test]
fn a_tuple_snippet_has_a_stop_for_each_factor() {
    let tuple = complete("transition t { out q: $0; }").into_iter().find_map(|it| it.snippet);
    assert_eq!(tuple.as_deref(), Some("(${1:A}, ${2:Mode}, ${3:A})"));
}

#[test]
fn offers_functions_fields_and_locals() {
    let bank = "color Money = int 0..9; color Account = record { who: Mode, balance: Money };
        color Q = list(A, 2); var acc: Account; var n: Money; var queue: Q;
        fun rich(it: Account) = it.balance > 5; fun fee(d: int) = d / 2; fun others(it: A) = A.all - 1'it;
        place accounts: Account; place queues: Q; transition pay {} ";
    let cases = [
        "transition t { out accounts: $0; }",
        "transition t { out accounts: Account($0); }",
        "transition t { out accounts: Account(who: idle, $0); }",
        "transition t { out accounts: Account(who: $0); }",
        "transition t { out accounts: Account(who: m, balance: acc.$0); }",
        "transition t if fee($0) > 1 {}",
        "transition t if n + $0",
        "transition t { in queues: $0; }",
        "transition t { in queues: $0 :: queue; }",
        "transition t { unless p: { $0 for z: A }; }",
        "transition t { out p: if n > 1 $0 }",
        "transition t { out p: if n > 1 then x $0 }",
        "place r: A = { 1 $0 };",
        "fun f(a: A, d: int) = d * $0;",
        "fun f(a: $0",
        "place r: A * list($0, 2);",
        "place r: int 0..$0;",
        "property safe: $0",
        "property safe: always count($0) < 2;",
        "property safe: enabled($0);",
    ];
    let cases = cases.map(|case| format!("{bank}{case}"));
    let labels = labels(&cases.each_ref().map(String::as_str));
    expect![[r#"
        transition t { out accounts: $0; }
          [acc | Account | Account.all | N | if | for]
        transition t { out accounts: Account($0); }
          [who | balance]
        transition t { out accounts: Account(who: idle, $0); }
          [balance]
        transition t { out accounts: Account(who: $0); }
          [m | acc | idle | all | if]
        transition t { out accounts: Account(who: m, balance: acc.$0); }
          [who | balance]
        transition t if fee($0) > 1 {}
          [acc | n | fee | N | count | min | max | abs | mod | int | len | if]
        transition t if n + $0
          [n | x | y | m | s | acc | queue | idle | all | rich | fee | others | N | count | min | max | abs | mod | int | len | head | if]
        transition t { in queues: $0; }
          [queue | [] | Q.all | N | tail | if | for]
        transition t { in queues: $0 :: queue; }
          [x | y | acc | n | fee | N | min | max | head | if]
        transition t { unless p: { $0 for z: A }; }
          [z | x | y | acc | n | A.all | Low.all | fee | others | N | min | max | head | if | for]
        transition t { out p: if n > 1 $0 }
          [then | and | or | in | implies]
        transition t { out p: if n > 1 then x $0 }
          [else]
        place r: A = { 1 $0 };
          [for]
        fun f(a: A, d: int) = d * $0;
          [a | d | idle | all | rich | fee | others | N | count | min | max | abs | mod | int | len | head | if]
        fun f(a: $0
          [A | Mode | Seat | Money | Account | Q | Low | Some | bool | dot | int]
        place r: A * list($0, 2);
          [A | Mode | Seat | Money | Account | Q | Low | Some | bool | dot | int | list]
        place r: int 0..$0;
          [N]
        property safe: $0
          [always | reachable | eventually | deadlock | p | q | "door lock" | accounts | queues | true | false | rich | fee | others | N | not | contains | all | any | enabled | count | min | max | abs | mod | int | len | if]
        property safe: always count($0) < 2;
          [p | q | "door lock" | accounts | queues | idle | all | rich | fee | others | N | count | min | max | abs | mod | int | len | head | if]
        property safe: enabled($0);
          [pay]
    "#]].assert_eq(&labels.replace(&bank.replace('\n', "⏎"), ""));
}
