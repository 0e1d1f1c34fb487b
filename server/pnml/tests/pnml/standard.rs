//! Integers, conditionals, records and binders in the terms of symmetric nets.

use expect_test::expect;
use net::{ArcKind, Bag, Evaluator, Net};

use crate::support::*;

const DECLARATIONS: &str = "
    color N = int 2..5; color M = int 0..1; color R = 1..3; color E = enum { a, b };
    color Box = record { tag: E, n: N }; color One = record { only: R };
    subset Unequal of R * R = { (i, j) for i: R, j: R if i != j };
    var n, m: N; var k: M; var r, s: R; var e: E; var x, y: Box; var o: One;
    place pn: N = 3; place pr: R = { i for i: R if i != 2 }; place pe: E; place px: Box;
    place pp: R * R = Unequal.all; place fuel;";

/// Whether an arc is an input, its place, and its tokens.
type Flow = (bool, u32, Bag);

/// The initial marking, and what each binding takes and gives.
fn behavior(net: &Net) -> (Vec<Bag>, Vec<Vec<Flow>>) {
    let (evaluator, mut bindings) = (Evaluator::new(net, u64::MAX), Vec::new());
    let transition = &net.transitions[0];
    let mut visit = || {
        let arcs = transition
            .arcs
            .iter()
            .map(|arc| Ok((arc.kind == ArcKind::In, arc.place.0, evaluator.tokens(&arc.tokens)?)));
        if transition.guard.as_ref().is_none_or(|it| evaluator.holds(it) == Ok(true)) {
            bindings.extend(arcs.collect::<Result<Vec<_>, net::Undefined>>());
        }
        Ok(())
    };
    evaluator.each_binding(&transition.variables(), &mut visit).unwrap();
    bindings.sort();
    (net.places.iter().map(|it| evaluator.tokens(&it.marking).unwrap()).collect(), bindings)
}

#[test]
fn the_written_net_has_the_same_bindings() {
    let transitions = [
        "{ in pn: n; out pn: n + 1; }",
        "{ in pn: n; out pn: n - 2; out pr: r + 1; }",
        "{ in pn: n; out pn: n + 9; }",
        "if n + 2 > m { in pn: n; }",
        "if n - 1 <= m or 4 < n { in pn: n; }",
        "if n + 1 != m and n < 100 and k >= 0 {}",
        "{ in pn: n; out pn: if n < 5 then n + 1 else 2; }",
        "{ in pn: n; out pn: if e == a then n + 1; }",
        "{ in pn: n; out pn: min(n + 1, 5); out pr: max(r, s); }",
        "{ out fuel: if e == a then 2 else 1; out pp: (if e == a then r else s, r); }",
        "{ in px: x; out px: Box(tag: e, n: x.n + 1); out pr: o.only; }",
        "if x < y and (r, e) >= (s, a) { in px: x; }",
        "if e == a or Box(tag: e, n: n + 1) == x {}",
        "if not (Box(tag: e, n: n + 1) == x) {}",
        "if (if e == a then r == 1 else s == 2) { in pr: _; in pr: _; }",
        "if all(i >= r for i: R if i != s) and any(j > n for j: N) {}",
        "if (r, s) in Unequal implies r in { 1, 3 } { out pp: { (r, i) for i: R if i != s }; }",
        "{ out pn: { j + 1 for j: N if j < n }; }",
        "{ out fuel: count(1'r + 1'1, s) - 1; }",
    ];
    let written = transitions.map(|transition| {
        let source = from_source(&format!("{DECLARATIONS} transition t {transition}"));
        let written =
            cpnls_pnml::write(&source).unwrap_or_else(|it| panic!("{transition}: {it:?}"));
        assert_eq!(behavior(&read(&written)), behavior(&source), "{transition}");
        written
    });
    assert_valid(written);
}

#[test]
fn what_symmetric_nets_lack_is_named_at_its_position() {
    let additions = [
        "transition t { out pn: n + m; }",
        "transition t { out pn: k + 2; }",
        "transition t if n > k {}",
        "transition t { in fuel: n; }",
        "transition t if mod(n, 2) == 0 {}",
        "transition t if abs(n - 3) == 1 {}",
        "transition t { unless pr: r; }",
        "color Q = list(E, 2);",
        "place links: Unequal;",
        "color Big = 1..2000000; var big: Big; place many: Big; \
         transition t { out many: { i for i: Big if i != big }; }",
    ];
    let refusal = |addition| {
        let text = format!("{DECLARATIONS} {addition}");
        describe(&text, &[cpnls_pnml::write(&from_source(&text)).unwrap_err()])
    };
    expect![[r#"
        unsupported [out pn] PNML's symmetric nets have no arithmetic on colors, beyond a step within one set; `cpnls unfold` writes this net as a P/T net
        unsupported [out pn] PNML's symmetric nets have no arithmetic on colors, beyond a step within one set; `cpnls unfold` writes this net as a P/T net
        unsupported [n > k] PNML's symmetric nets have no comparison of the integers of different sets; `cpnls unfold` writes this net as a P/T net
        unsupported [in fuel] PNML's symmetric nets have no counts that are the value of a color; `cpnls unfold` writes this net as a P/T net
        unsupported [mod(n, 2) == 0] PNML's symmetric nets have no `mod`; `cpnls unfold` writes this net as a P/T net
        unsupported [abs(n - 3) == 1] PNML's symmetric nets have no `abs`; `cpnls unfold` writes this net as a P/T net
        unsupported [unless pr] PNML's symmetric nets have no `unless` arcs; `cpnls unfold` writes this net as a P/T net
        unsupported [Q] PNML's symmetric nets have no lists, such as `Q`; `cpnls unfold` writes this net as a P/T net
        unsupported [links] PNML's symmetric nets have no subsets as types, such as `Unequal`; `cpnls unfold` writes this net as a P/T net
        limit-exceeded [out many] PNML has no `for`, `if` or functions, and written out in full this is too large; `cpnls unfold` writes this net as a P/T net
    "#]].assert_eq(&additions.map(refusal).concat());
}
