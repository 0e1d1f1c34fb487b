use cpnls_explore::{Options, Stop};

use crate::support::{explore, length, place, read, trace_text, within};

/// The loop that shows `log` unbounded, or its bound.
fn log_of(text: &str) -> String {
    let net = read(text);
    let log = &explore(&net, Options::default()).places[place(&net, "log")];
    if log.is_bound { log.most.to_string() } else { trace_text(&net, &log.unbounded) }
}

#[test]
fn a_loop_that_an_inhibitor_arc_ends_is_no_leak() {
    assert_eq!(log_of("place log; transition t { inhibit log: 700; out log; }"), "700");
    let colored = |rest| log_of(&format!("color A = 1..2; var x: A; place log: A; {rest}"));
    assert_eq!(colored("transition t { unless log: 3'x; out log: x; }"), "6");
    assert_eq!(colored("transition t { unless log: 1; out log: 2; }"), "| t");
    assert_eq!(colored("place n; transition t { inhibit n: 5; out n; out log: 1; }"), "5");
}

#[test]
fn a_loop_starts_as_early_as_it_can() {
    let text = "place start = 1; place a; place b; place log; transition begin { in start; out a; }
        transition there { in a; out b; out log; } transition back { in b; out a; }";
    assert_eq!(log_of(text), "begin | there back");
}

#[test]
fn a_loop_comes_back_to_the_same_colors() {
    let text = "color A = 1..3; var x: A; place p: A = 1; place log;
        transition t { in p: x; out p: x + 1; out log; }";
    assert_eq!(log_of(text), "| t(1) t(2) t(3)");
}

#[test]
fn a_leak_beyond_the_stored_markings_is_found_by_a_run() {
    let net = read(
        "color A = 1..40; color N = int 0..30; var x: A; var n: N;
        place off: A = A.all; place on: A; place at: N = 0; place log;
        transition up { in off: x; out on: x; } transition down { in on: x; out off: x; }
        transition same { read on: 1; read on: x; }
        transition next if n < 30 { in at: n; out at: n + 1; }
        transition wrap { in at: 30; out at: 0; out log; }",
    );
    let outcome = explore(&net, within(20));
    assert_eq!(outcome.stop, Some(Stop::Infinite));
    assert_eq!(length(&outcome.places[place(&net, "log")].unbounded), 31);
}

#[test]
fn a_trace_of_the_quotient_gets_the_bindings_that_are_enabled() {
    let net = read(
        "color B = 1..1000000000; var x, y: B;
        place p: B = 777; place q: B * B; place r: B; place source: B; place never;
        transition fill { in never; out p: x; }
        transition wake if false { out never; }
        transition pair if y != x { in p: x; out q: (x, y); }
        transition last { in q: (x, y); out r: y + 1; }",
    );
    let outcome = explore(&net, Options::default());
    assert_eq!((outcome.stop, length(&outcome.deadlock)), (None, 2));
    assert!(trace_text(&net, &outcome.deadlock).starts_with("pair(777, "));
    assert!(!outcome.exact_colors);
}

#[test]
fn a_transition_is_lost_at_the_first_marking_that_cannot_come_to_it() {
    let net = read(
        "place a = 1; place b; place c; place d;
        transition stay { read a; } transition leave { in a; out b; } transition on { in b; out c; }
        transition there { in c; out d; } transition back { in d; out c; }",
    );
    let transitions = explore(&net, Options::default()).transitions;
    let live: Vec<_> = transitions.iter().map(|it| it.live.unwrap()).collect();
    assert_eq!(live, [false, false, false, true, true]);
    let losses: Vec<_> = transitions[..3].iter().map(|it| trace_text(&net, &it.lost)).collect();
    assert_eq!(losses, ["leave", "leave", "leave on"]);
}

#[test]
fn colors_that_never_meet_make_dead_bindings() {
    let net = read(
        "color A = 1..3; var x, y: A; place p: A = 1; place q: A = 2; place seen: A;
        transition t { in p: x; in q: y; out p: x + 1; out q: y + 1; }
        transition equal { read p: x; read q: x; out seen: x; }",
    );
    let outcome = explore(&net, Options::default());
    let mut bindings = outcome.transitions[0].bindings.clone().unwrap();
    bindings.sort();
    assert_eq!(bindings, [[0, 1], [1, 2], [2, 0]]);
    assert_eq!(outcome.transitions[1].bindings, Some(Vec::new()));
    assert_eq!(outcome.places[2].colors, Some(Vec::new()));
}

#[test]
fn counts_outgrow_their_bits() {
    let net = read(
        "place a = 300; place b; place c;
        transition t { in a; out b: 1000000007; } transition u { in b: 1000000007; out c; }",
    );
    let outcome = explore(&net, Options::default());
    assert_eq!((outcome.stop, outcome.markings), (None, 301 * 302 / 2));
    assert_eq!(outcome.places[1].most, 300_000_002_100);
}

#[test]
fn a_count_past_the_limit_ends_the_search() {
    let net = read("place a = 3; place b; transition t { in a; out b: 4000000000000000000; }");
    let outcome = explore(&net, Options::default());
    assert_eq!((outcome.stop, outcome.markings, outcome.deadlock), (Some(Stop::Overflow), 3, None));
}

#[test]
fn inhibitor_arcs_hold_among_many_markings() {
    let net = read(
        "color A = 1..5; var x: A; place p: A; place q;
        transition t { unless p: 5'x; out p: x; } transition u { inhibit q: 19; out q; }",
    );
    let outcome = explore(&net, Options { quotient: false, ..Options::default() });
    assert_eq!((outcome.stop, outcome.markings), (None, 6u64.pow(5) * 20));
    assert_eq!((outcome.dead_markings, length(&outcome.deadlock)), (1, 44));
}
