use net::{Multiset, limits};

use crate::{PRELUDE, read, read_valid};

fn codes(text: &str) -> Vec<&'static str> {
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
        ("1'x + 1'x - ", ""),
        ("count(x) * ", ""),
        ("(b or b and 1 == 1..1 + 1 * ", ")'x"),
    ] {
        let term = format!("{}1'x{}", open.repeat(5_000), close.repeat(5_000));
        let codes = codes(&format!("transition t {{ in p: {term}; }}"));
        assert_eq!(codes, ["limit-exceeded"], "{open}");
    }
    let depth = limits::TERM_DEPTH - 2;
    let deep = format!("{}b{}", "(b and ".repeat(depth), ")".repeat(depth));
    let net = read_valid(&format!("{PRELUDE} transition t if {deep} {{}}")).net;
    read_valid(&cpnls_syntax::print(&net));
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
        assert_eq!(codes(text), ["limit-exceeded"], "{text}");
    }
    assert_eq!(
        codes("color Big = 1..1_000_000_000_000_000_000; place r = 9223372036854775807;"),
        [""; 0]
    );
}

#[test]
fn errors_are_bounded() {
    let codes = codes(&"place r = nothing;".repeat(1_000));
    assert_eq!((codes.len(), codes.last()), (201, Some(&"limit-exceeded")));
}

#[test]
fn a_text_of_too_many_tokens_is_refused_whole() {
    assert_eq!(codes(&";".repeat(4_000_001)), ["limit-exceeded"]);
}
