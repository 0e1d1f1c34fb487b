use analysis::{Analysis, Cancellation, Reductions};
use firing::{Game, Refusal, Step};
use net::{PlaceId, TransitionId};

use crate::support::{read, step_text};

const FIRST: TransitionId = TransitionId(0);

/// The first three enabled bindings of the first transition, and `…` if there may be more.
fn enabled(text: &str) -> String {
    let net = read(text);
    let analysis = Analysis::new(net.clone(), Reductions::FULL, &Cancellation::default()).ok();
    let game = Game::new(&net, cpnls_explore::live_bindings(analysis.as_ref())).unwrap();
    let bindings = game.bindings(game.initial(), FIRST, &vec![], 3);
    let steps = bindings.found.into_iter().map(|binding| Step { transition: FIRST, binding });
    let words = steps.map(|step| step_text(&net, &step));
    words.chain(bindings.has_more.then(|| "…".to_owned())).collect::<Vec<_>>().join(" ")
}

fn over_a_billion(rest: &str) -> String {
    enabled(&format!("color B = 1..1000000000; var x, y: B; var b: bool; {rest}"))
}

#[test]
fn tokens_bind_variables() {
    let with = |marking, arcs| {
        over_a_billion(&format!("place p: B * B = {marking}; transition t {{ {arcs} }}"))
    };
    assert_eq!(with("{ (1, 5), (7, 7) }", "in p: (x, x);"), "t(7)");
    assert_eq!(with("{ (1, 5) }", "in p: (x + 1, y - 2);"), "t(1000000000, 7)");
    assert_eq!(
        with("{ (1, 5), (5, 1), (5, 6) }", "in p: (x, y); read p: (y, x);"),
        "t(1, 5) t(5, 1)"
    );
    assert_eq!(with("{ (4, 4) }", "in p: (x, y); in p: (y, x);"), "");
    assert_eq!(with("{ (8, 9) }", "in p: if b then (x, 9) else (8, x);"), "t(8, true) t(9, false)");
    assert_eq!(with("{ (3, 1), (3, 2), (4, 1) }", "in p: (x, { 1, 2 });"), "t(3)");
}

#[test]
fn a_token_that_is_taken_twice_ends_the_search_at_once() {
    let text = "color C = 1..200; var a, b, c, d, e: C; place p, q: C = C.all;
        transition t { in p: 1'a + 1'b; in q: 1'c + 1'd + 1'e; }";
    assert_eq!(enabled(text), "t(1, 2, 1, 2, 3) t(1, 2, 1, 2, 4) t(1, 2, 1, 2, 5) …");
}

#[test]
fn tokens_that_tell_nothing_do_not_multiply_the_search() {
    let text = "color N = int 0..99; var a, b, c, d, e: int 0..1; place p: N = N.all;
        transition t if a * b * c * d * e == 1 { in p: abs(a + b + c + d + e); }";
    assert_eq!(enabled(text), "t(1, 1, 1, 1, 1)");
}

#[test]
fn lists_records_and_integers_match() {
    let with = |arc| {
        enabled(&format!(
            "color N = int 0..100000; color L = list(N, 3); var m: N; var q: L;
            place p: L = [70000, 8, 9]; transition t {{ in p: {arc}; }}"
        ))
    };
    assert_eq!(with("m :: q"), "t(70000, [8, 9])");
    assert_eq!(with("q ++ [m]"), "t(9, [70000, 8])");
    assert_eq!(with("[2 * m + 2, 8, 9]"), "t(34999)");
    assert_eq!(with("[m]"), "");
    assert_eq!(
        enabled(
            "color N = 1..100000; color R = record { a: N, b: N }; var r: R;
            place p: N = 90000; place q: N = 5; transition t { in p: r.a; in q: r.b; }"
        ),
        "t(R(a: 90000, b: 5))"
    );
}

#[test]
fn free_variables_range_over_huge_sets() {
    let with = |guard| {
        over_a_billion(&format!(
            "place p: B = 5; place q: B; transition t if {guard} {{ in p: x; out q: y; }}"
        ))
    };
    assert_eq!(with("y != x"), "t(5, 1) t(5, 2) t(5, 3) …");
    assert_eq!(with("y == x - 6"), "t(5, 999999999)");
    assert_eq!(with("y > 999999998"), "t(5, 999999999) t(5, 1000000000)");
    assert_eq!(with("y < x and y > 7"), "");
}

#[test]
fn a_search_that_is_cut_says_so() {
    let net = read(
        "color B = 1..1000000000; var x: B; place p: B; transition t if x > 999999998 { out p: x; }",
    );
    let game = Game::new(&net, None).unwrap();
    let marking = game.initial().clone();
    let bindings = game.bindings(&marking, FIRST, &vec![], 3);
    assert!(bindings.found.is_empty() && bindings.has_more && !game.is_dead(&marking));
    assert_eq!(
        game.bindings(&marking, FIRST, &vec![(net::VariableId(0), [999_999_999][..].into())], 3)
            .found,
        [[999_999_999]]
    );
}

#[test]
fn a_marking_of_billions_is_not_listed() {
    let net = read(
        "color B = 1..1000000000; var x: B;
        place p: B * bool = 2'(B.all, true) - 1'(2, true) - 2'(1, true);
        transition t { in p: 2'(x, true); }",
    );
    let (game, p) = (Game::new(&net, None).unwrap(), PlaceId(0));
    let mut marking = game.initial().clone();
    assert_eq!((marking.total(p), marking.color_count(p)), (1_999_999_997, 999_999_999));
    assert_eq!(game.bindings(&marking, FIRST, &vec![], 1).found, [[2]]);
    let step = Step { transition: FIRST, binding: vec![2] };
    assert_eq!(game.fire(&mut marking, &step), Ok(vec![p]));
    assert_eq!(game.fire(&mut marking, &step), Err(Refusal::Lacks(p, [2, 1][..].into())));
    assert_eq!((marking.total(p), marking.color_count(p)), (1_999_999_995, 999_999_998));
    let first: Vec<_> = marking.tokens(p).take(2).map(|(color, count)| (color[0], count)).collect();
    assert_eq!(first, [(1, 1), (3, 2)]);
}

#[test]
fn both_kinds_of_inhibitor_arc_block() {
    let with = |arc| {
        enabled(&format!(
            "color A = 1..3; var x: A; place p: A = 2'1 + 1'2; place q: A;
            transition t {{ {arc}; out q: x; }}"
        ))
    };
    assert_eq!(with("unless p: x"), "t(3)");
    assert_eq!(with("unless p: 2'x"), "t(2) t(3)");
    assert_eq!(with("inhibit p: 3"), "");
    assert_eq!(with("inhibit p: 4"), "t(1) t(2) t(3)");
}

#[test]
fn a_binding_with_an_undefined_term_does_not_exist() {
    let with = |rest| {
        enabled(&format!(
            "color N = int 0..3; subset Odd of N = {{ 1, 3 }}; var n: N; var o: Odd;
            place p: N = N.all; place odd: Odd; place d; transition t {rest}"
        ))
    };
    assert_eq!(with("{ in p: n; out p: n + 2; }"), "t(0) t(1)");
    assert_eq!(with("if 2 / n > 0 { in p: n; }"), "t(1) t(2)");
    assert_eq!(with("{ in p: n; out d: n - 2; }"), "t(2) t(3)");
    assert_eq!(with("{ in p: n; out odd: n; }"), "t(1) t(3)");
    assert_eq!(with("{ in p: o; }"), "t(1) t(3)");
}

#[test]
fn the_switch_runs_at_random() {
    let net = read(include_str!("../../../../examples/switch.cpnet"));
    let analysis = Analysis::new(net.clone(), Reductions::FULL, &Cancellation::default()).unwrap();
    let game = Game::new(&net, Some(&analysis)).unwrap();
    let (mut marking, mut fired) = (game.initial().clone(), vec![false; net.transitions.len()]);
    for seed in 0..1000 {
        let step = game.random_step(&marking, seed).unwrap();
        game.fire(&mut marking, &step).unwrap();
        fired[step.transition.index()] = true;
        assert_eq!(net.place_ids().map(|place| marking.total(place)).sum::<u128>(), 8);
    }
    assert!(fired.iter().all(|&fired| fired), "{fired:?}");
}
