//! Arithmetic on sets far too large to list, held to the interpreter at single bindings.

use analysis::{Cancellation, Reductions};
use fastrand::Rng;
use net::{Net, TransitionId};

use crate::interpret::Evaluator;
use crate::runner::{ensure, seeds};
use crate::{analyze, counters::read};

const RANGES: [(i64, i64); 4] =
    [(0, 1_000_000_000), (-1_000_000_000_000, 999), (-70_000, 70_000), (1 << 40, (1 << 40) + 500)];

/// Linear in the variables, but for divisions by small constants.
fn term(random: &mut Rng, depth: u8) -> String {
    let Some(inner) = depth.checked_sub(1) else {
        return ["x", "y", "x", "y", "7", "(-1000)"][random.usize(..6)].to_owned();
    };
    let (left, right, small) =
        (term(random, inner), term(random, 0), [2, 3, -3, 8][random.usize(..4)]);
    match random.u8(..10) {
        0 => format!("({left} + {right})"),
        1 => format!("({right} - {left})"),
        2 => format!("({left} * ({small}))"),
        3 => format!("({left} / ({small}))"),
        4 => format!("({left} % ({small}))"),
        5 => format!("mod({left}, {})", i64::abs(small)),
        6 => format!("abs({left})"),
        7 => format!("min({left}, {right})"),
        8 => format!("max({left}, {right})"),
        _ => format!("(if x < y then {left} else {right})"),
    }
}

fn generate(seed: u64) -> Net {
    let random = &mut Rng::with_seed(seed);
    let [(a, b), (c, d)] = [0, 1].map(|_| RANGES[random.usize(..RANGES.len())]);
    let is = ["<", "<=", "==", "!=", ">"][random.usize(..5)];
    let (left, right) = (term(random, 2), term(random, 1));
    read(&format!(
        "color X = int {a}..{b}; color Y = int {c}..{d}; var x: X; var y: Y; place p: X * Y;
         transition t if {left} {is} {right} {{ out p: (x, y); }}"
    ))
}

#[test]
fn guards_on_large_integers_are_right_at_their_edges() {
    let (mut outcomes, random) = ([0; 2], &mut Rng::with_seed(0));
    for seed in seeds().step_by(8) {
        let net = generate(seed);
        let Ok(analysis) = analyze(&net, Reductions::NAIVE) else { continue };
        let (variables, guard) =
            (net.transitions[0].variables(), net.transitions[0].guard.as_ref().unwrap());
        for _ in 0..60 {
            let ordinal = |&variable: &net::VariableId| {
                let (first, size) = (
                    net.first_value(net[variable].sort),
                    net.scalar_size(net[variable].sort).unwrap() as i64,
                );
                let near =
                    [0, size, -first, random.i64(..size).rem_euclid(size)][random.usize(..4)];
                (near + random.i64(-9..9)).clamp(0, size - 1) as u64
            };
            let binding: Vec<u64> = variables.iter().map(ordinal).collect();
            let values =
                variables.iter().zip(&binding).map(|(&it, &value)| (it, value as usize)).collect();
            let expected =
                Evaluator { values, ..Evaluator::new(&net) }.holds(&guard.guard) == Some(true);
            assert_eq!(
                analysis.is_live(TransitionId(0), &binding),
                expected,
                "{binding:?} in\n{}",
                syntax::print(&net)
            );
            outcomes[usize::from(expected)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > seeds().count()), "{outcomes:?}");
}

/// The places and transitions of the default unfolding.
fn full_size(text: &str) -> crate::Outcome<[String; 2]> {
    let analysis = analyze(&read(text), Reductions::FULL)?;
    let sizes = analysis.sizes(&Cancellation::default())?;
    ensure!(sizes.full.exact && sizes.approximation.exact, "exact", "{sizes:?}");
    analysis.unfolding()?;
    Ok([sizes.full.places, sizes.full.transitions].map(|count| count.to_string()))
}

#[test]
fn a_hard_term_is_worked_out_for_the_bindings_that_come() {
    let nets = [
        "place pair: N * N = (91, 35); place gcd: N; property seven: reachable count(gcd, 7) == 1;
         transition step if b > 0 { in pair: (a, b); out pair: (b, a % b); }
         transition end { in pair: (a, 0); out gcd: a; }",
        "place at: N * N = (1, 1); transition step if a <= 4 { in at: (a, b); out at: (a + 1, a * b); }",
        "place prices: N = { 3, 20 }; place coins = 50; transition buy { read prices: a; in coins: a; }",
    ];
    for net in nets {
        let size = |last: u64| {
            let text = format!("color N = int 0..{last}; var a, b: N; {net}");
            full_size(&text).unwrap_or_else(|failure| panic!("{} in {text}", failure.detail))
        };
        assert_eq!(size(1_000_000_000), size(100), "{net}");
    }
}

#[test]
fn an_integer_past_64_bits_is_refused_only_where_it_is_needed() {
    let net = |guard: &str| {
        format!("color N = int 0..999_999_999_999_999_999; var a: N; transition t if {guard} {{}}")
    };
    assert!(full_size(&net("a < 1000 and a * 16 > 5")).is_ok());
    let refusal = full_size(&net("a * 16 > 5")).err().unwrap();
    assert_eq!(refusal.detail, "`t` computes an integer that does not fit in 64 bits");
}
