//! Counters over sets so large that the analysis takes its shortcuts through cycles.

use analysis::{Cancellation, Reductions};
use fastrand::Rng;
use net::Net;

use crate::ground::Ground;
use crate::runner::{check_seeds, ensure, seeds};
use crate::{QUOTIENT, analyze, check_least_approximation, collect, explicit, size_of};

pub fn read(text: &str) -> Net {
    let source = syntax::read(text, "counters", &[]);
    assert_eq!(source.problems, [], "{text}");
    Net::clone(&source.net)
}

/// A few places that each hold a counter, perhaps with a mode, and transitions that move them on.
fn generate(seed: u64) -> Net {
    let rng = &mut Rng::with_seed(seed);
    let (last, places, has_modes) = (rng.u32(129..170), rng.usize(1..4), rng.bool());
    let color = |rng: &mut Rng, value: &str| match has_modes {
        true => format!("({}, {value})", ["m", "m", "m + 1", "0", "1"][rng.usize(..5)]),
        false => format!("({value})"),
    };
    let sort = if has_modes { "P" } else { "C" };
    let mut text =
        format!("color C = 0..{last}; color M = 0..2; color P = M * C; var x: C; var m: M;");
    for place in 0..places {
        let start = rng.u32(..=last);
        let marking = match (place == 0 || rng.u8(..4) == 0, has_modes) {
            (false, _) => String::new(),
            (true, false) => format!("= {start}"),
            (true, true) => format!("= (0, {start})"),
        };
        text += &format!("place p{place}: {sort} {marking};");
    }
    for transition in 0..rng.usize(places..places + 3) {
        let comparison = ["<", ">", "!=", "!=", "=="][rng.usize(..5)];
        let guard = if rng.bool() {
            format!("if x {comparison} {}", rng.u32(..=last))
        } else {
            String::new()
        };
        let (from, take) = (transition % places, if rng.u8(..5) == 0 { "read" } else { "in" });
        let to = if rng.bool() { (from + 1) % places } else { rng.usize(..places) };
        let moved =
            ["x", "x + 1", "x + 1", "x + 1", "x - 1", "x + 2", "x - 3", "7"][rng.usize(..8)];
        let (taken, brought) = (color(rng, "x"), color(rng, moved));
        text += &format!(
            "transition t{transition} {guard} {{ {take} p{from}: {taken}; out p{to}: {brought}; }}"
        );
    }
    read(&text)
}

#[test]
fn shortcuts_give_what_enumeration_gives() {
    check_seeds(seeds().step_by(5), generate, |net| {
        check_least_approximation(net)?;
        let ground = Ground::new(net);
        for reductions in [QUOTIENT, Reductions::FULL] {
            let analysis = analyze(net, reductions)?;
            let (found, expected) =
                (analysis.size(), size_of(&explicit::unfold(&ground, reductions)));
            ensure!(
                found == expected,
                "sizes",
                "{found:?}, not {expected:?}, under {reductions:?}"
            );
            if !reductions.folding {
                let flat = collect::collect(&ground, &analysis)?;
                flat.check_bisimilar(&ground, &flat.probes(&ground))?;
            }
        }
        Ok(())
    });
}

#[test]
fn a_billion_colors_are_counted_exactly() {
    const N: u128 = 1_000_000_000;
    let cases = [
        ("place p: C = 1; transition t if x < N { in p: x; out p: x + 1; }", N, N - 1),
        ("place p: C = N; transition t if x > 3 { in p: x; out p: x - 1; }", N - 2, N - 3),
        ("place p: C = 1; transition t { in p: x; out p: x + 7; }", 1, 1),
        ("place p: C = 2; transition t if x < N { in p: x; out p: x + 2; }", N / 2, N / 2 - 1),
        ("place p: C = 1; transition t if x < N { read p: x; out p: x + 1; }", N - 1, N - 1),
        (
            "color P = C * C; place p: P = (1, 1);
             transition t if x < N { in p: (x, y); out p: (x + 1, y); }
             transition u if y < N { in p: (x, y); out p: (x, y + 1); }",
            N * N,
            2 * N * (N - 1),
        ),
        (
            "color D = 1..10; color P = C * D; var d: D; place p: P = (1, 1);
             transition inner if d < 10 { in p: (x, d); out p: (x, d + 1); }
             transition outer if x < N { in p: (x, 10); out p: (x + 1, 1); }",
            10 * N,
            10 * N - 1,
        ),
        (
            "place sender: C = 1; place receiver: C = 1; place data: C; place acks: C;
             transition send { read sender: x; out data: x; }
             transition take { in data: x; in receiver: x; out receiver: x + 1; out acks: x + 1; }
             transition ack { in acks: x; in sender: y; out sender: x; }",
            4 * N,
            2 * N + N * N,
        ),
    ];
    for (text, places, transitions) in cases {
        let net = read(&format!("const N = {N}; color C = 1..N; var x, y: C; {text}"));
        let sizes =
            analyze(&net, Reductions::FULL).ok().unwrap().sizes(&Cancellation::default()).unwrap();
        assert_eq!(
            (sizes.full.places, sizes.full.transitions),
            (places.into(), transitions.into()),
            "{text}"
        );
        assert!(sizes.full.exact && sizes.approximation.exact && sizes.quotient.exact, "{text}");
    }
}

#[test]
fn a_long_stride_reaches_only_its_multiples() {
    let net = read(
        "color C = 0..1_000_000_000; var x: C; place p: C = 0;
         transition t if x < 500_000_000 { in p: x; out p: x + 1000; }",
    );
    let size = analyze(&net, crate::APPROXIMATION).ok().unwrap().size();
    assert_eq!((size.places, size.transitions), (500_001_u32.into(), 500_000_u32.into()));
}

#[test]
fn grids_banks_and_tables_are_counted_exactly() {
    let rows = (0..3000).map(|row| format!("({}, {})", row / 3, row * row % 997));
    let table = format!(
        "color C = 0..999; var a, b: C; place roads: C * C = {}; place at: C = 0;
         transition drive {{ in at: a; read roads: (a, b); out at: b; }}",
        rows.collect::<Vec<_>>().join(" + ")
    );
    let cases = [
        (table.as_str(), 2_u32),
        // One class for each distance from the corner.
        ("color X = int 1..300; var x, y, a, b: X; place cell: X * X = (9, 9);
          transition step if abs(x - a) + abs(y - b) == 1 { in cell: (x, y); out cell: (a, b); }
          property cornered: reachable count(cell, (1, 1)) == 1;", 599),
        ("color H = 1..2; color M = int 0..900; var h, k: H; var a, b: M; place accounts: H * M = (H.all, 450);
          transition pay if h != k { in accounts: (h, a) + (k, b); out accounts: (h, a - 1) + (k, b + 1); }", 1802),
    ];
    for (text, places) in cases {
        let size = analyze(&read(text), Reductions::FULL).ok().unwrap().size();
        assert_eq!((size.places, size.exact), (places.into(), true), "{text}");
    }
}

/// The shortcuts for choices and for several tokens, on sets just large enough for them.
#[test]
fn choices_and_transfers_give_what_enumeration_gives() {
    let generate = |seed| {
        let rng = &mut Rng::with_seed(seed);
        let (last, step, hole) = (rng.u32(129..150), rng.u32(1..4), rng.u32(..129));
        let moves = [
            format!("if d != 0 and x + d != {hole} {{ in p: x; out p: x + d * {step}; }}"),
            format!("if x % 2 == 0 or d < 0 {{ in p: x; out p: mod(x + d, {last}); }}"),
            format!("if y < 2 {{ in p: {{ x, y }}; out p: {{ x - {step}, y }}; }}"),
            format!(
                "if y > {last} - 3 and x != {hole} {{ in p: {{ x, y }}; out p: {{ x + 1, y - 1 }}; }}"
            ),
        ];
        let transitions =
            (0..rng.usize(1..3)).map(|it| format!("transition t{it} {}", moves[rng.usize(..4)]));
        read(&format!(
            "color C = int 0..{last}; color D = int -1..1; var x, y: C; var d: D; place p: C = C.all; {}",
            transitions.collect::<String>()
        ))
    };
    check_seeds(seeds().step_by(40), generate, |net| {
        let (found, expected) = (
            analyze(net, QUOTIENT)?.size(),
            size_of(&explicit::unfold(&Ground::new(net), QUOTIENT)),
        );
        ensure!(found == expected, "sizes", "{found:?}, not {expected:?}");
        Ok(())
    });
}

#[test]
fn more_effort_takes_a_hard_guard() {
    let mut net = read("color N = int 1..4000; var a, b: N; transition t if b % a == 0 {}");
    assert!(analyze(&net, Reductions::NAIVE).is_err());
    net.effort = 50;
    let multiples: u32 = (1..=4000).map(|a| 4000 / a).sum();
    assert_eq!(analyze(&net, Reductions::NAIVE).ok().unwrap().size().transitions, multiples.into());
}

#[test]
fn a_quotient_without_small_diagrams_is_listed() {
    for arcs in [
        "read p: a; in p: b;",
        "in p: b; unless q: a; out q: b;",
        "read p: a; in q: b; out p: b / a + 1;",
    ] {
        let net = read(&format!(
            "color N = int 2..120; var a, b: N; place p, q: N = N.all;
             transition sift if b % a == 0 and a < b {{ {arcs} }}"
        ));
        let (ground, analysis) = (Ground::new(&net), analyze(&net, QUOTIENT).ok().unwrap());
        assert_eq!(analysis.size(), size_of(&explicit::unfold(&ground, QUOTIENT)), "{arcs}");
        let flat = collect::collect(&ground, &analysis).ok().unwrap();
        assert!(flat.check_bisimilar(&ground, &flat.probes(&ground)).is_ok(), "{arcs}");
    }
}
