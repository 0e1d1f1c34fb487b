use cpnls_explore::{Options, Verdict};

use crate::support::{explore, length, read, trace_text, within};

/// The verdict and the trace of one formula.
fn answer(net: &str, formula: &str, options: Options) -> String {
    let net = read(&format!("{net} property asked: {formula};"));
    let answer = explore(&net, options).answers.remove(0);
    let trace =
        answer.witness.is_some().then(|| format!(": {}", trace_text(&net, &answer.witness)));
    format!("{:?}{}", answer.verdict, trace.unwrap_or_default())
}

#[test]
fn a_trace_shows_what_one_run_can() {
    let net = "place a = 1; place b; place c; place end;
        transition go { in a; out b; } transition there { in b; out c; }
        transition back { in c; out b; } transition quit { in c; out end; }";
    let ask = |formula| answer(net, formula, Options::default());
    assert_eq!(ask("always count(c) == 0"), "False: go there");
    assert_eq!(ask("reachable deadlock"), "True: go there quit");
    assert_eq!(ask("eventually count(end) == 1"), "False: go | there back");
    assert_eq!(ask("always reachable enabled(back)"), "False: go there quit");
    assert_eq!(
        ask("always (count(c) == 1 implies eventually count(b) == 1)"),
        "False: go there quit"
    );
    assert_eq!(ask("eventually count(c) == 1"), "True");
    assert_eq!(ask("reachable count(b) == 2"), "False");
}

#[test]
fn colors_that_a_property_names_are_told_apart() {
    let net = "color A = 1..1000000; var x: A; place go = 2; place p: A;
        transition t { in go; out p: x; }";
    let ask = |formula| answer(net, formula, Options::default());
    assert_eq!(ask("always count(p, 70000) <= 1"), "False: t(70000) t(70000)");
    assert_eq!(ask("always count(p, 70000) <= 2"), "True");
}

#[test]
fn an_infinite_net_decides_what_a_part_of_it_shows() {
    let net = "place on = 1; place log; place off;
        transition idle { read on; } transition write { read on; out log; }
        transition stop { in on; in log: 3; out off; }";
    let ask = |formula| answer(net, formula, within(1000));
    assert_eq!(ask("eventually count(off) == 1"), "False: | idle");
    assert_eq!(ask("always reachable enabled(idle)"), "False: write write write stop");
    assert_eq!(ask("always reachable count(off) == 1"), "Unknown");
}

#[test]
fn runs_find_what_is_too_far_for_the_search() {
    let net = read(
        "color P = 1..60; var x: P;
        place think: P = P.all; place fork: P = P.all; place hasLeft: P; place eat: P;
        transition left { in think: x; in fork: x; out hasLeft: x; }
        transition right { in hasLeft: x; in fork: x + 1; out eat: x; }
        transition done { in eat: x; out think: x; out fork: 1'x + 1'(x + 1); }
        property crowd: reachable count(eat) >= 25;
        property last: always reachable enabled(done);",
    );
    let outcome = explore(&net, within(1000));
    let verdicts: Vec<_> = outcome.answers.iter().map(|answer| answer.verdict).collect();
    assert_eq!(verdicts, [Verdict::True, Verdict::False]);
    assert_eq!([&outcome.deadlock, &outcome.answers[0].witness].map(length), [60, 50]);
    assert_eq!(outcome, explore(&net, within(1000)));
}

#[test]
fn a_net_too_large_to_unfold_is_explored_in_colors() {
    let net = "color B = int 0..1000000000; var x: B; place p: B = 5; place fuel = 3;
        transition t { in fuel; in p: x; out p: x + 1; }";
    let ask = |formula| answer(net, formula, Options { quotient: false, ..Options::default() });
    assert_eq!(ask("reachable count(p, 8) == 1"), "True: t(5) t(6) t(7)");
    assert_eq!(ask("reachable count(p, 9) == 1"), "False");
    assert_eq!(ask("eventually deadlock"), "True");
}

#[test]
fn a_slice_decides_what_the_whole_net_cannot_and_its_trace_is_lifted() {
    let net = "color A = 1..20; color N = int 0..9; var x: A; var n: N;
        place off: A = A.all; place on: A; place at: N = 0; place log: A;
        transition up { in off: x; read off: x + 1; out on: x; }
        transition down { in on: x; out off: x; }
        transition next if n < 7 { in at: n; out at: n + 1; out log: x; }";
    let ask = |formula| answer(net, formula, within(100));
    assert_eq!(ask("always count(log) <= 7"), "True");
    assert_eq!(ask("always count(on) + count(off) == 20"), "True");
    assert!(ask("always count(log) <= 6").starts_with("False: next("));
}
