use net::{Code, Multiset, limits};

use crate::{PRELUDE, read, read_valid};

fn codes(text: &str) -> Vec<Code> {
    let text = format!("{PRELUDE}{text}");
    cpnls_syntax::format(&text);
    read(&text).problems.iter().map(|problem| problem.code).collect()
}

#[test]
fn long_chains_stay_flat() {
    let sum = vec!["1'3"; 100_000].join(" + ");
    let net = read_valid(&format!("color A = 1..3; place p: A = {sum};")).net;
    assert!(matches!(&net.places[0].marking, Multiset::Sum(terms) if terms.len() == 100_000));

    let chain: String = (0..20_000).map(|n| format!("const c{n} = c{} + 1;", n + 1)).collect();
    let source = read_valid(&format!("{chain} const c20000 = 0;"));
    assert_eq!(source.definitions[0].value, Some(20_000));
}

#[test]
fn nesting_is_bounded() {
    for (open, close) in [
        ("(", ")"),
        ("2'", ""),
        ("-", ""),
        ("not ", ""),
        ("A(", ")"),
        ("if b then ", ""),
        ("if b then x else ", ""),
        ("{", "}"),
        ("[", "]"),
        ("{ ", " for z: A }"),
        ("max(x, ", ")"),
        ("b implies ", ""),
        ("x :: ", ""),
        ("1'x + 1'x - ", ""),
        ("count(x) * ", ""),
        ("(b or b and 1 == 1..1 + 1 * ", ")'x"),
    ] {
        let term = format!("{}1'x{}", open.repeat(5_000), close.repeat(5_000));
        let codes = codes(&format!("transition t {{ in p: {term}; }}"));
        assert_eq!(codes, [Code::LimitExceeded], "{open}");
    }
    let depth = limits::TERM_DEPTH - 2;
    let deep = format!("{}b{}", "(b and ".repeat(depth), ")".repeat(depth));
    let net = read_valid(&format!("{PRELUDE} transition t if {deep} {{}}")).net;
    read_valid(&cpnls_syntax::print(&net));
}

#[test]
fn what_expands_without_bound_is_refused() {
    let chain = |body: &str, length| {
        let next =
            |n: usize| format!("fun f{}(a: int) = {};", n + 1, body.replace('f', &format!("f{n}")));
        let functions: String = (0..length).map(next).collect();
        format!(
            "fun f0(a: int) = a + a; {functions} transition t {{ in lock: f{length}(int(x)); }}"
        )
    };
    let nested = |open: &str, close: &str| {
        format!("transition t if {}b{} {{}}", open.repeat(40), close.repeat(40))
    };
    for text in [
        chain("f(a) + f(a)", 60),
        chain("f(f(a))", 60),
        chain("f(a)", 5_000),
        nested("(", " in { true, false, b })"),
        nested("(", " in false..b)"),
        nested("(max((", ", x), (b, y)) == (b, x))"),
        format!("var z: A; transition t if z{} {{}}", ".z".repeat(5_000)),
        format!("place r: {}A{};", "list(".repeat(5_000), ", 1)".repeat(5_000)),
        "place r: list(Seat, 10000);".to_owned(),
        (0..100).fold("color R0 = A;".to_owned(), |text, n| {
            text + &format!("color R{} = record {{ r: R{n} }};", n + 1)
        }),
    ] {
        assert_eq!(codes(&text), [Code::LimitExceeded], "{}", &text[..text.len().min(120)]);
    }
    assert_eq!(codes(&chain("f(a) + f(a)", 8)), []);
    let table = format!("{}0", "if a == 1 then 2 else ".repeat(150));
    assert_eq!(codes(&format!("fun f(a: int) = {table}; place r = f(3);")), []);
}

#[test]
fn sizes_are_bounded() {
    let doubling: String = (0..70).map(|n| format!("color P{} = P{n} * P{n};", n + 1)).collect();
    for text in [
        "color Big = 0..1_000_000_000_000_000_000;",
        "color Big = -9223372036854775808..9223372036854775807;",
        &format!("color P0 = A; {doubling}"),
        "place r: A = 9223372036854775807'1 + 1'2;",
        "place r: A = 4294967296 * (4294967296'1);",
        "color Big = 1..10_000_000_000; color Pair = Big * Big; place r: Pair = Pair.all;",
    ] {
        assert_eq!(codes(text), [Code::LimitExceeded], "{text}");
    }
    assert_eq!(
        codes("color Big = 1..1_000_000_000_000_000_000; place r = 9223372036854775807;"),
        []
    );
}

#[test]
fn errors_are_bounded() {
    let codes = codes(&"place r = nothing;".repeat(1_000));
    assert_eq!((codes.len(), codes.last()), (201, Some(&Code::LimitExceeded)));
}

#[test]
fn a_text_of_too_many_tokens_is_refused_whole() {
    assert_eq!(codes(&";".repeat(4_000_001)), [Code::LimitExceeded]);
}
