//! What integers, choices, functions, records and lists mean, binding by binding. Each case also
//! goes through the printer.

use expect_test::expect;

use crate::behavior::{assert_survives_printing, bindings, markings};
use crate::read_valid;

const SETS: &str = "const N = 3; const ZERO = 0;
color I = int 0..N; color Small = int 1..2; color A = 1..N; color Mode = enum { idle, busy };
subset Odd of I = { k for k: I if k % 2 == 1 };
color Rec = record { who: Mode, n: Small };
color Q = list(Mode, 2);
var i, j: I; var s: Small; var x, y: A; var m: Mode; var r: Rec; var q: Q; var o: Odd; var b: bool;
var pair: Small * Mode;
place ints: I; place as: A; place modes: Mode; place recs: Rec; place qs: Q; place odds: Odd;
place pairs: I * Mode; place plain;
fun next(a: A) = a + 1;
fun by(a: A, d: int) = a + d;
fun half(k: Small) = k / 2;
fun ignore(k: I) = 1;
fun none() = [];
fun upTo(k: I) = { l for l: I if l <= k };
fun both(k: I) = upTo(k) + upTo(half(k));
fun isLow(k: int) = k < 2;
";

fn report(cases: &[&str], transition: fn(&str) -> String) -> String {
    let line = |case: &&str| {
        let net = read_valid(&format!("{SETS}{}", transition(case))).net;
        assert_survives_printing(&net);
        format!("{case}\n  {}\n", bindings(&net, &net.transitions[0]).join("; "))
            .replace("  \n", "  none\n")
    };
    cases.iter().map(line).collect()
}

fn arcs(cases: &[&str]) -> String {
    report(cases, |arc| format!("transition t {{ in {arc}; }}"))
}

fn guards(cases: &[&str]) -> String {
    report(cases, |guard| format!("transition t if {guard} {{}}"))
}

#[test]
fn integers_never_wrap() {
    expect![[r#"
        ints: i + 2
          i=0: 2; i=1: 3
        ints: 3 / i
          i=1: 3; i=2: 1; i=3: 1
        ints: mod(i - 2, N) + abs(-1)
          i=0: 2; i=1: 3; i=2: 1; i=3: 2
        ints: 3'i - 2 * 1's
          i=0 s=1: 3'0; i=0 s=2: 3'0; i=1 s=1: 1; i=1 s=2: 3'1; i=2 s=1: 3'2; i=2 s=2: 2; i=3 s=1: 3'3; i=3 s=2: 3'3
        as: i
          i=1: 1; i=2: 2; i=3: 3
        as: x + 1
          x=1: 2; x=2: 3; x=3: 1
        as: int(x) + 1
          x=1: 2; x=2: 3
        ints: Small.all
          1 + 2
        plain: i - 2
          i=2: empty; i=3: 1
        plain: count(1'x, 1) - 1
          x=1: empty; x=2: empty; x=3: empty
        modes: (i - 2)'idle
          i=2: empty; i=3: idle
        odds: i
          i=1: 1; i=3: 3
        ints: o - 1
          o=1: 0; o=3: 2
        pairs: pair
          pair=(1, idle): (1, idle); pair=(1, busy): (1, busy); pair=(2, idle): (2, idle); pair=(2, busy): (2, busy)
        as: max(x, 2)
          x=1: 2; x=2: 2; x=3: 3
        modes: min(m, busy)
          m=idle: idle; m=busy: busy
        pairs: max((s, idle), (1, busy))
          s=1: (1, busy); s=2: (2, idle)
    "#]].assert_eq(&arcs(&[
        "ints: i + 2",
        "ints: 3 / i",
        "ints: mod(i - 2, N) + abs(-1)",
        "ints: 3'i - 2 * 1's",
        "as: i",
        "as: x + 1",
        "as: int(x) + 1",
        "ints: Small.all",
        "plain: i - 2",
        "plain: count(1'x, 1) - 1",
        "modes: (i - 2)'idle",
        "odds: i",
        "ints: o - 1",
        "pairs: pair",
        "as: max(x, 2)",
        "modes: min(m, busy)",
        "pairs: max((s, idle), (1, busy))",
    ]));
}

#[test]
fn only_what_is_needed_is_evaluated() {
    expect![[r#"
        ints: if i == 0 then 0 else N / i
          i=0: 0; i=1: 3; i=2: 1; i=3: 1
        ints: if b then 9 else 1
          b=false: 1
        ints: if ZERO > 0 then N / ZERO else 2
          2
        modes: if b then idle
          b=false: empty; b=true: idle
        plain: if b then 2
          b=false: empty; b=true: 2
        plain: 1 + (if b then 2)
          b=false: 1; b=true: 3
        modes: 1'idle + (if b then busy else Mode.all)
          b=false: 2'idle + busy; b=true: idle + busy
        pairs: (if b then 1 else 2, Mode.all)
          b=false: (2, idle) + (2, busy); b=true: (1, idle) + (1, busy)
        as: (if b then x else 3) + 1
          b=false x=1: 1; b=true x=1: 2; b=false x=2: 1; b=true x=2: 3; b=false x=3: 1; b=true x=3: 1
    "#]].assert_eq(&arcs(&[
        "ints: if i == 0 then 0 else N / i",
        "ints: if b then 9 else 1",
        "ints: if ZERO > 0 then N / ZERO else 2",
        "modes: if b then idle",
        "plain: if b then 2",
        "plain: 1 + (if b then 2)",
        "modes: 1'idle + (if b then busy else Mode.all)",
        "pairs: (if b then 1 else 2, Mode.all)",
        "as: (if b then x else 3) + 1",
    ]));
}

#[test]
fn functions_are_expanded() {
    expect![[r#"
        as: next(next(x))
          x=1: 3; x=2: 1; x=3: 2
        as: by(x, -1)
          x=1: 3; x=2: 1; x=3: 2
        ints: half(i)
          i=1: 0; i=2: 1
        ints: ignore(i + 2)
          i=0: 1; i=1: 1
        ints: ignore(s)
          s=1: 1; s=2: 1
        plain: ignore(1)
          1
        ints: both(i)
          i=1: 2'0 + 1; i=2: 2'0 + 2'1 + 2
        qs: m :: none()
          m=idle: [idle]; m=busy: [busy]
        modes: if isLow(i * 2) then idle
          i=0: idle; i=1: empty; i=2: empty; i=3: empty
    "#]]
    .assert_eq(&arcs(&[
        "as: next(next(x))",
        "as: by(x, -1)",
        "ints: half(i)",
        "ints: ignore(i + 2)",
        "ints: ignore(s)",
        "plain: ignore(1)",
        "ints: both(i)",
        "qs: m :: none()",
        "modes: if isLow(i * 2) then idle",
    ]));
}

#[test]
fn records_and_lists() {
    expect![[r#"
        recs: Rec(n: r.n + 1, who: r.who)
          r=Rec(who: idle, n: 1): Rec(who: idle, n: 2); r=Rec(who: busy, n: 1): Rec(who: busy, n: 2)
        recs: Rec(who: _, n: 1)
          _1=idle: Rec(who: idle, n: 1); _1=busy: Rec(who: busy, n: 1)
        qs: m :: q
          m=idle q=[]: [idle]; m=idle q=[idle]: [idle, idle]; m=idle q=[busy]: [idle, busy]; m=busy q=[]: [busy]; m=busy q=[idle]: [busy, idle]; m=busy q=[busy]: [busy, busy]
        qs: q ++ [busy]
          q=[]: [busy]; q=[idle]: [idle, busy]; q=[busy]: [busy, busy]
        qs: [_, idle]
          _1=idle: [idle, idle]; _1=busy: [busy, idle]
        qs: tail(q)
          q=[idle]: []; q=[busy]: []; q=[idle, idle]: [idle]; q=[idle, busy]: [busy]; q=[busy, idle]: [idle]; q=[busy, busy]: [busy]
        modes: head(tail(q))
          q=[idle, idle]: idle; q=[idle, busy]: busy; q=[busy, idle]: idle; q=[busy, busy]: busy
        plain: len(q)
          q=[]: empty; q=[idle]: 1; q=[busy]: 1; q=[idle, idle]: 2; q=[idle, busy]: 2; q=[busy, idle]: 2; q=[busy, busy]: 2
        qs: { [], [idle] }
          [] + [idle]
        pairs: (1, _)
          _1=idle: (1, idle); _1=busy: (1, busy)
        odds: _
          _1=1: 1; _1=3: 3
    "#]].assert_eq(&arcs(&[
        "recs: Rec(n: r.n + 1, who: r.who)",
        "recs: Rec(who: _, n: 1)",
        "qs: m :: q",
        "qs: q ++ [busy]",
        "qs: [_, idle]",
        "qs: tail(q)",
        "modes: head(tail(q))",
        "plain: len(q)",
        "qs: { [], [idle] }",
        "pairs: (1, _)",
        "odds: _",
    ]));
}

#[test]
fn sets_and_comprehensions() {
    expect![[r#"
        ints: { 1, s, 2'3 }
          s=1: 2'1 + 2'3; s=2: 1 + 2 + 2'3
        ints: { 1..2 }
          1 + 2
        ints: {}
          empty
        pairs: { (i, m) for i: Odd, m: Mode if m == idle or i > s }
          s=1: (1, idle) + (3, idle) + (3, busy); s=2: (1, idle) + (3, idle) + (3, busy)
        ints: { k + s for k: Small }
          s=1: 2 + 3
        ints: { k + l for k, l: int 0..1 }
          0 + 2'1 + 2
        as: A.all - { x }
          x=1: 2 + 3; x=2: 1 + 3; x=3: 1 + 2
        plain: count(upTo(i), Odd.all)
          i=0: empty; i=1: 1; i=2: 1; i=3: 2
    "#]]
    .assert_eq(&arcs(&[
        "ints: { 1, s, 2'3 }",
        "ints: { 1..2 }",
        "ints: {}",
        "pairs: { (i, m) for i: Odd, m: Mode if m == idle or i > s }",
        "ints: { k + s for k: Small }",
        "ints: { k + l for k, l: int 0..1 }",
        "as: A.all - { x }",
        "plain: count(upTo(i), Odd.all)",
    ]));
}

#[test]
fn what_is_compared_needs_no_set() {
    expect![[r#"
        i + 2 > N
          i=2; i=3
        x == s + 2
          s=1 x=3
        x != s + 2 and x == 3
          s=2 x=3
        (s, m) < (2, idle)
          m=idle s=1; m=busy s=1
        (s + 2, x) != (3, 1) and x == 1
          s=2 x=1
        (x, 1) < (9, 0) and (x, m) > (2, busy)
          m=idle x=3; m=busy x=3
        pair == (i + 2, idle)
          i=0 pair=(2, idle)
        i in { 0, 2..3 }
          i=0; i=2; i=3
        i + 1 in Odd
          i=0; i=2
        i - 1 in Small
          i=2; i=3
        x in y..2
          x=1 y=1; x=2 y=1; x=2 y=2
        (s, m) in { (1..5, busy) }
          m=busy s=1; m=busy s=2
        i in upTo(1)
          i=0; i=1
        o == 2 or o == 3
          o=3
        q == [] or q == [busy]
          q=[]; q=[busy]
        r == Rec(who: idle, n: 2)
          r=Rec(who: idle, n: 2)
        max(x, 0) == 1
          x=1
        (x, 1) != (if b then 0 else 1, 1) and x == 1
          b=true x=1
    "#]]
    .assert_eq(&guards(&[
        "i + 2 > N",
        "x == s + 2",
        "x != s + 2 and x == 3",
        "(s, m) < (2, idle)",
        "(s + 2, x) != (3, 1) and x == 1",
        "(x, 1) < (9, 0) and (x, m) > (2, busy)",
        "pair == (i + 2, idle)",
        "i in { 0, 2..3 }",
        "i + 1 in Odd",
        "i - 1 in Small",
        "x in y..2",
        "(s, m) in { (1..5, busy) }",
        "i in upTo(1)",
        "o == 2 or o == 3",
        "q == [] or q == [busy]",
        "r == Rec(who: idle, n: 2)",
        "max(x, 0) == 1",
        "(x, 1) != (if b then 0 else 1, 1) and x == 1",
    ]));
}

#[test]
fn an_undefined_guard_is_false() {
    expect![[r#"
        N / i == 1
          i=2; i=3
        not N / i == 1
          i=1
        i == 0 or N / i == 1
          i=0; i=2; i=3
        ZERO > 0 and N / ZERO > i or i == 1
          i=1
        i > 0 implies N / i == 1
          i=0; i=2; i=3
        head(q) != idle
          q=[busy]; q=[busy, idle]; q=[busy, busy]
        half(i) >= 0
          i=1; i=2
        1 in { 1, 1 / i }
          i=1; i=2; i=3
        not 0 in 1..N / i
          i=1; i=2; i=3
        if b then i == 1 else isLow(i)
          b=false i=0; b=false i=1; b=true i=1
        all(k <= i for k: Small)
          i=2; i=3
        any(k * k == i for k: I if k > 0)
          i=1
    "#]]
    .assert_eq(&guards(&[
        "N / i == 1",
        "not N / i == 1",
        "i == 0 or N / i == 1",
        "ZERO > 0 and N / ZERO > i or i == 1",
        "i > 0 implies N / i == 1",
        "head(q) != idle",
        "half(i) >= 0",
        "1 in { 1, 1 / i }",
        "not 0 in 1..N / i",
        "if b then i == 1 else isLow(i)",
        "all(k <= i for k: Small)",
        "any(k * k == i for k: I if k > 0)",
    ]));
}

#[test]
fn types_may_be_written_in_place() {
    let net = read_valid(
        "const K = max(1, twice(1)); fun twice(n: int) = 2 * n;
        color Mode = enum { idle, busy };
        color Job = record { path: list(Mode * int 0..1, K), size: int -1..1 };
        subset Some of Mode * int 1..K = { (idle, 1..2), (busy, K) };
        place a, b as \"B\": int 0..K * Mode * int 0..1 = (K, idle, 1);
        place jobs: list(Job, 2) = [Job(path: [(busy, 1)], size: -1)];
        place some: Some = Some.all;
        place sum = count({ k'dot for k: int 1..4 });",
    )
    .net;
    assert_survives_printing(&net);
    let expected = [
        "(2, idle, 1)",
        "(2, idle, 1)",
        "[Job(path: [(busy, 1)], size: -1)]",
        "(idle, 1) + (idle, 2) + (busy, 2)",
        "10",
    ];
    assert_eq!(markings(&net), expected);
    assert_eq!((&net.places[0].label, net.places[1].label.as_deref()), (&None, Some("B")));
}

#[test]
fn properties_tell_places_from_values() {
    let net = read_valid(
        "const N = 2; color Mode = enum { idle, busy }; var lock: Mode;
        place idle, busy: int 1..N; place state: Mode; place N, lock, deadlock;
        transition t {} transition u {}
        property a: always count(idle + busy) == N and count(state, idle) <= count(N);
        property b: reachable (state == busy implies idle == empty);
        property c: eventually lock == 1 or not deadlock and count(deadlock) > 0;
        property d: all(always reachable count(state, m) > 0 for m: Mode if m != idle);
        property e: any(enabled(t, u) for m: Mode if m in state);",
    )
    .net;
    let printed = cpnls_syntax::print(&net);
    let (_, properties) = printed.split_once("transition u {}\n\n").unwrap();
    expect![[r#"
        /// always count(idle + busy) == N and count(state, idle) <= count(N)
        property a: always count(idle + busy) == 2 and count(state, Mode.idle) <= count(N);
        // The property b is left out: `.cpnet` cannot say a place that has the name of a color here.
        /// eventually lock == 1 or not deadlock and count(deadlock) > 0
        property c: eventually lock == 1'dot or (not deadlock and count(deadlock) > 0);
        /// all(always reachable count(state, m) > 0 for m: Mode if m != idle)
        property d: all(always reachable count(state, m) > 0 for m: Mode if m != Mode.idle);
        /// any(enabled(t, u) for m: Mode if m in state)
        property e: any(count(state, m_2) > 0 and enabled(t, u) for m_2: Mode);
    "#]].assert_eq(properties);
    read_valid(&printed);
}
