//! What each rule removes, and what it must leave.

use analysis::{Cancellation, Error};
use explore::Verdict;
use net::{Formula, Net, PlaceId, Quantifier, Question, Temporal};

use crate::support::{nodes, read, sliced, verdicts};

const COLORS: &str = "color C = 1..3; color N = int 0..2; var x, y: C; var n: N;";

/// The names of the slice's nodes, after checking that it has the verdict of the whole net.
fn left_of(net: &Net) -> String {
    let (slice, expected) = (sliced(net).net, verdicts(net, 10_000));
    assert!(!expected.contains(&Verdict::Unknown));
    assert_eq!(verdicts(&slice, 10_000), expected, "{}", syntax::print(&slice));
    let places = slice.places.iter().map(|it| it.name.as_str());
    places.chain(slice.transitions.iter().map(|it| it.name.as_str())).collect::<Vec<_>>().join(" ")
}

fn left(net: &str, formula: &str) -> String {
    left_of(&read(&format!("{COLORS} {net} property asked: {formula};")))
}

const CHAIN: &str = "
    place a: C = C.all; place b: C; place c: C; place d: C;
    transition ab { in a: x; out b: x; }
    transition bc { in b: x; out c: x + 1; }
    transition cd { in c: x; out d: x; }";

#[test]
fn totals_and_the_initial_marking_settle_formulas() {
    assert_eq!(left(CHAIN, "always count(a) + count(b) + count(c) + count(d) == 3"), "");
    assert_eq!(left(CHAIN, "reachable (count(b) >= 2 and count(d) >= 2)"), "");
    assert_eq!(left(CHAIN, "always count(a, 2) == 0"), "");
    assert_eq!(left(CHAIN, "eventually enabled(ab)"), "");
    assert_ne!(left(CHAIN, "reachable (count(b) >= 2 and count(d) >= 1)"), "");
}

#[test]
fn colors_that_never_come_or_never_come_twice_settle_formulas() {
    assert_eq!(left(CHAIN, "always all(count(b, k) <= 1 for k: C)"), "");
    let some = "
        place from: C = C.all; place to: C;
        transition step if x != 2 { read from: x; inhibit to: 3; out to: x; }";
    assert_eq!(left(some, "reachable count(to, 2) > 0"), "");
    assert_ne!(left(some, "reachable count(to, { 1, 2 }) > 1"), "");
    let batches = "
        place from = 4; place to; transition move { in from: n; out to: n; }";
    assert_eq!(left(batches, "always count(from) + count(to) == 4"), "");
}

#[test]
fn a_bound_is_settled_only_where_the_initial_marking_attains_it() {
    let mut net = read(&format!("{COLORS} {CHAIN} property asked: deadlock;"));
    net.properties[0].question = Question::Bound(vec![PlaceId(0), PlaceId(1)]);
    assert_eq!((left_of(&net).as_str(), nodes(&sliced(&net))), ("a", 1));
    net.properties[0].question = Question::Bound(vec![PlaceId(1), PlaceId(1), PlaceId(2)]);
    assert_eq!(verdicts(&sliced(&net).net, 100), [Verdict::Bound(6)]);
}

#[test]
fn steps_are_fused_unless_a_formula_counts_them() {
    let mut net = read(&format!("{COLORS} {CHAIN} property asked: count(d, 1) == 1;"));
    let Question::Holds(atom) = net.properties[0].question.clone() else { panic!() };
    net.properties[0].question = Question::Holds(atom.clone().eventually());
    assert_eq!(left_of(&net), "c d cd");
    let next = |formula| Formula::on_runs(Quantifier::Any, Temporal::Next(formula));
    net.properties[0].question = Question::Holds(next(next(atom)));
    assert_eq!(left_of(&net), "a b c d ab bc cd");
}

#[test]
fn a_step_that_never_helps_matters_only_to_what_must_happen() {
    let net = "
        place start = 1; place goal; place key = 1;
        transition win { in start; in key; out goal; }
        transition spin { read key; }";
    assert_eq!(left(net, "always reachable count(goal) == 1"), "goal key win");
    assert!(left(net, "eventually count(goal) == 1").contains("spin"));
    assert!(left(net, "reachable deadlock").contains("spin"));
}

#[test]
fn a_step_that_empties_a_tested_place_helps() {
    for test in ["inhibit lock;", "unless lock: 1;"] {
        let net = format!(
            "place lock: C = 1; place start = 1; place goal; place key = 1;
            transition win {{ in start; {test} out goal; }}
            transition open {{ in lock: x; read key; }}"
        );
        assert!(left(&net, "reachable (count(goal) == 1 and count(key) == 1)").contains("win"));
        assert!(left(&net, "eventually count(goal) == 1").contains("open"));
    }
}

#[test]
fn a_choice_is_not_made_sooner_where_branching_is_seen() {
    let net = "
        place a = 1; place seen; place b; place l; place r; place won; place lost;
        transition go { in a; out b; out seen; }
        transition to_l { in b; out l; } transition to_r { in b; out r; }
        transition win { in l; out won; } transition lose { in r; out lost; }";
    let both = "reachable (count(seen) == 1 and (reachable count(won) == 1) \
        and reachable count(lost) == 1)";
    assert!(left(net, both).contains("to_l"));
    assert!(
        !left(net, "eventually count(won) + count(lost) == count(seen) + count(a)")
            .contains("to_l")
    );
}

#[test]
fn a_dropped_arc_still_rules_out_the_bindings_that_leave_it_undefined() {
    let counter = "
        place from: N = N.all; place next: N; place done;
        transition step { in from: n; out next: n + 1; out done; }";
    assert_eq!(left(counter, "reachable count(done) == 3"), "from done step");
    let subset = "
        subset S of C = { 1, 3 }; place from: C = C.all; place some: S; place done;
        transition step { in from: x; out some: x; out done; }";
    assert_eq!(left(subset, "reachable count(done) == 3"), "from done step");
}

#[test]
fn a_place_goes_only_if_it_never_stops_a_step() {
    let net = |ticket: &str| {
        format!(
            "place idle: C = C.all; place ticket: C; place running: C * C; place done: C;
            transition start {{ in idle: x; out ticket: {ticket}; out running: (x, y); }}
            transition end {{ in running: (x, y); in ticket: x; out done: y; }}"
        )
    };
    let asked = "reachable (count(done) == 1 and count(running) == 0 and count(idle) == 2)";
    assert!(!left(&net("x"), asked).contains("ticket"));
    assert!(left(&net("x + 1"), asked).contains("ticket"));

    let table = |rows: &str| {
        format!(
            "place table: C = {rows}; place from: C = C.all; place done;
            transition step {{ in from: x; read table: x; out done; }}"
        )
    };
    assert_eq!(left(&table("C.all"), "eventually count(done) == 3"), "from done step");
    assert!(left(&table("1'1 + 1'2"), "eventually count(done) == 3").contains("table"));
}

#[test]
fn parallel_transitions_are_joined_and_answer_for_each_other() {
    let net = "
        place from: C = C.all; place to: C;
        transition one if x != 1 { in from: x; out to: x; }
        transition two if y != 1 { in from: y; out to: y; }";
    assert_eq!(left(net, "eventually (count(to) == 2 and not enabled(two))"), "from to one");
}

#[test]
fn huge_color_sets_are_not_gone_through() {
    let net = read(
        "color H = 1..1000000000000; var h, g: H;
        place a: H = H.all; place b: H; place c: H * H; place d: H;
        transition ab { in a: h; out b: h; }
        transition bc { in b: h; out c: (h, g); }
        transition cd if h < 10 { in c: (h, g); out d: h; }
        property few: always count(d) < 20;",
    );
    assert!(nodes(&sliced(&net)) <= 5);
}

#[test]
fn a_cancelled_slice_is_an_error() {
    let cancellation = Cancellation::default();
    cancellation.cancel();
    let net = read(&format!("{COLORS} {CHAIN}"));
    assert!(matches!(cpnls_slice::slice(&net, &cancellation), Err(Error::Cancelled)));
}
