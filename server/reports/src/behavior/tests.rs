use analysis::Cancellation;
use expect_test::{Expect, expect};
use net::Code;
use serde_json::{Value, json};

use super::{Report, Request, play, verify};
use crate::{Analyses, Settings, fixture};

const PHILOSOPHERS: &str = "color P = 1..2; var x: P;
    place think: P = P.all; place fork: P = P.all; place hasLeft: P;
    transition left { in think: x; in fork: x; out hasLeft: x; }
    transition right { in hasLeft: x; in fork: x + 1; out think: x; out fork: P.all; }";

fn report(text: &str, request: &Request) -> (Report, Vec<crate::Diagnostic>) {
    let ((document, analyses), settings) = (fixture::analyzed(text), Settings::default());
    assert_eq!(document.problems(), []);
    let report =
        verify(&document, 0, None, &settings, request, &Cancellation::default(), &mut |_| {});
    (report.unwrap().0, crate::diagnostics(&document, &analyses, &settings))
}

fn check(text: &str, expected: Expect) {
    let (report, first_wave) = report(text, &Request::default());
    let document = fixture::document(text);
    let narrator = super::Narrator::new(&document.nets()[0], false);
    let mut rendered = format!("{}\n", report.stopped.unwrap_or(&report.summary));
    for super::Finding { diagnostic, trace, .. } in report.listed(first_wave) {
        let role = if diagnostic.follows { "follows" } else { diagnostic.severity.name() };
        let marked = &text[diagnostic.span.range()];
        rendered += &format!("{role} {} «{marked}» {}\n", diagnostic.code, diagnostic.message);
        if !diagnostic.follows {
            let notes = diagnostic
                .related
                .iter()
                .map(|(at, note)| format!("«{}» {note}", &text[at.range()]));
            rendered.extend(
                notes
                    .chain(trace.iter().flat_map(|it| narrator.lines(it)))
                    .map(|it| format!("  {it}\n")),
            );
        }
    }
    expected.assert_eq(&rendered);
}

#[test]
fn a_deadlock_says_who_waits() {
    check(
        PHILOSOPHERS,
        expect![[r#"
            Explored all 4 markings; 1 is dead.
            warning deadlock «left» The net can deadlock after 2 steps: `right` waits for `fork`.
              «in fork» `right` waits for `fork`
              «hasLeft» `hasLeft` then holds 1'1 + 1'2
              1. left(x = 1)  think - 1'1; fork - 1'1; hasLeft + 1'1
              2. left(x = 2)  think - 1'2; fork - 1'2; hasLeft + 1'2
              in the end:
                hasLeft = 1'1 + 1'2
            follows not-live «left» `left` is not live: after a run of 2 steps it can never fire again.
            follows not-live «right» `right` is not live: after a run of 2 steps it can never fire again.
        "#]],
    );
}

#[test]
fn a_property_that_mentions_deadlock_or_a_comment_allows_one() {
    let codes = |text: String| {
        let findings = report(&text, &Request::default()).0.findings;
        findings.iter().map(|finding| finding.diagnostic.code).collect::<Vec<_>>()
    };
    let property = "property ends: always (deadlock implies count(think) == 0);";
    assert_eq!(codes(format!("{PHILOSOPHERS} {property}")), [Code::NotLive; 2]);
    let comment = "\n// cpnls: allow(deadlock, not-live)\ntransition left";
    assert_eq!(codes(PHILOSOPHERS.replace("transition left", comment)), [Code::NotLive]);
}

#[test]
fn a_leak_has_its_loop() {
    check(
        "place start = 1; place a; place b; place log;
        transition begin { in start; out a; }
        transition there { in a; out b; out log; } transition back { in b; out a; }",
        expect![[r#"
            infinite
            warning unbounded-place «log» `log` is unbounded: a loop of 2 steps by `there` and `back` adds tokens each time round.
              «out log» `there` puts tokens in `log`
              1. begin  start: 1 → 0; a: 0 → 1
              and then, again and again:
              2. there  a: 1 → 0; b: 0 → 1; log: 0 → 1
              3. back   a: 0 → 1; b: 1 → 0
              in the end:
                a = 1
                log = 1
        "#]],
    );
}

#[test]
fn a_dead_transition_and_what_it_idles_are_one_problem() {
    check(
        "color A = 1..3; var x, y: A; place p: A = 1; place q: A = 2; place met: A;
        transition turn { in p: x; in q: y; out p: x + 1; out q: y + 1; }
        transition meet { read p: x; read q: x; out met: x; }
        transition part { in met: x; }",
        expect![[r#"
            Explored all 3 markings; none is dead.
            follows empty-place «met» `met` is always empty, because `meet` can never fire.
            information dead-bindings «turn» `turn` can fire only with x = 1, y = 2; x = 2, y = 3; x = 3, y = 1 (3 of 9 bindings).
            warning dead-transition «meet» `meet` can never fire: no reachable marking enables it. This idles `met` and `part`.
              «met» so `met` is always empty
              «part» so `part` can never fire
            follows dead-transition «part» `part` can never fire, because `meet` can never fire.
        "#]],
    );
}

#[test]
fn a_place_that_a_property_watches_may_stay_empty() {
    let text = "color A = 1..3; var x, y: A; place p: A = 1; place q: A = 2; place wrong;
        transition turn { in p: x; in q: y; out p: x + 1; out q: y + 1; out wrong: if x == y then 1; }";
    let severity = |text: &str| {
        let findings = report(text, &Request::default()).0.findings;
        findings
            .iter()
            .find(|it| it.diagnostic.code == Code::EmptyPlace)
            .unwrap()
            .diagnostic
            .severity
    };
    assert_eq!(severity(text).name(), "warning");
    let watched = format!("{text} property right: always count(wrong) == 0;");
    assert_eq!(severity(&watched).name(), "hint");
}

#[test]
fn failing_properties_say_how() {
    check(
        "place a = 1; place b; transition there { in a; out b; } transition back { in b; out a; }
        property stays: always count(a) == 1; property both: reachable count(a) + count(b) == 2;
        property ends: eventually deadlock; property full: count(b) == 1;
        property loose: reachable count(b) == 1 and count(a) == 0;
        property fine: always count(a) + count(b) == 1;",
        expect![[r#"
            Explored all 2 markings; none is dead.
            warning property-fails «stays» `stays` fails after 1 step: the last step is there; `count(a) == 1` is false, with a = empty.
              «b» `b` then holds 1
              1. there  a: 1 → 0; b: 0 → 1
              in the end:
                b = 1
            warning property-fails «both» `both` fails: no reachable marking satisfies it.
            warning property-fails «ends» `ends` fails on a run that never ends: it repeats `there` and `back`.
              «a» `a` then holds 1
              again and again:
              1. there  a: 1 → 0; b: 0 → 1
              2. back   a: 0 → 1; b: 1 → 0
              in the end:
                a = 1
            warning property-fails «full» `full` fails in the initial marking: `count(b) == 1` is false, with b = empty; `full` is asked of the initial marking alone. Did you mean `always (count(b) == 1)`?
              «a» `a` then holds 1
              at the start:
                a = 1
            information loose-operand «count(b) == 1» `full` is asked of the initial marking alone. Did you mean `always (count(b) == 1)`?
            warning property-fails «loose» `loose` fails in the initial marking: `count(a) == 0` is false, with a = 1.
              «a» `a` then holds 1
              at the start:
                a = 1
            information loose-operand «count(a) == 0» `count(a) == 0` is asked of the initial marking alone, since `reachable` takes one operand. Did you mean `reachable (count(b) == 1 and count(a) == 0)`?
        "#]],
    );
}

#[test]
fn the_report_as_json() {
    let text = format!("{PHILOSOPHERS} property fed: always count(think) > 0; property no: false;");
    let request = Request { only: vec!["fed".into()], ..Request::default() };
    let left = |x| json!({"transition": "left", "binding": {"x": x}});
    let bound = json!({"bound": "2", "seen": "2"});
    let lost = json!({"fired": "2", "live": false});
    assert_eq!(
        serde_json::to_value(report(&text, &request).0).unwrap(),
        json!({
            "complete": true, "stopped": null, "exact_colors": true, "ignored": [],
            "summary": "Explored all 4 markings; 1 is dead.", "markings": "4", "steps": "6", "dead_markings": "1", "home_markings": "1",
            "places": {"think": bound, "fork": bound, "hasLeft": bound},
            "transitions": {"left": lost, "right": lost},
            "properties": {"fed": {
                "verdict": "false", "trace": [left("1"), left("2")], "marking": {"hasLeft": "1'1 + 1'2"},
                "note": "the last step is left(x = 2); `count(think) > 0` is false, with think = empty",
            }},
        })
    );
}

fn position(text: &str, arguments: Value) -> Value {
    let (document, arguments) =
        (fixture::document(text), serde_json::from_value(arguments).unwrap());
    let position = play(&document, 0, &Analyses::NONE, &arguments, &Cancellation::default());
    serde_json::to_value(position.unwrap()).unwrap()
}

#[test]
fn a_step_without_a_binding_takes_the_first() {
    let position =
        position(PHILOSOPHERS, json!({"steps": [{"transition": "left", "binding": []}]}));
    assert_eq!(position["steps"], json!([{"transition": "left", "binding": {"x": "1"}}]));
    assert_eq!(
        position["places"][0],
        json!({"name": "think", "count": "1", "text": "1'2", "more": "0", "changed": true,
            "tokens": [{"color": "2", "count": "1"}]})
    );
    assert_eq!(
        position["transitions"][0],
        json!({"name": "left", "enabled": true, "variables": [{"name": "x", "colors": "P"}],
            "bindings": [{"x": "2"}], "more": false})
    );
}

#[test]
fn a_refused_step_says_why() {
    let first = json!({"transition": "left", "binding": {"x": "1"}});
    let seconds = [
        first.clone(),
        json!({"transition": "lft"}),
        json!({"transition": "left", "binding": {"y": "1"}}),
        json!({"transition": "left", "binding": {"x": "3"}}),
    ];
    let refusals = seconds.map(|second| position(PHILOSOPHERS, json!({"steps": [first, second]})));
    assert!(refusals.iter().all(|it| it["refused"]["index"] == 1 && it["steps"] == json!([first])));
    expect![[r#"
        `left` is not enabled with x = 1: `think` has too few tokens of 1
        there is no transition `lft`
        `left` has no variable `y`
        `3` is no color of `P`, which `x` needs"#]]
    .assert_eq(
        &refusals.map(|it| it["refused"]["message"].as_str().unwrap().to_owned()).join("\n"),
    );
}

#[test]
fn a_random_run_plays_again_from_its_names() {
    let text = "color E = enum { a, ab }; color R = record { e: E, n: int -2..2 };
        color L = list(R, 2); var l: L; var t: E * bool; place p: L * (E * bool);
        transition put { out p: (l, t); } transition get { in p: (l, t); }";
    let run = position(text, json!({"random": 50, "seed": 7}));
    assert_eq!(run["steps"].as_array().unwrap().len(), 50);
    assert_eq!(position(text, json!({"steps": run["steps"]})), run);
    assert_ne!(position(text, json!({"random": 50, "seed": 8})), run);
}

#[test]
fn a_choice_narrows_the_bindings() {
    let text = "color B = 1..1000000; var x, y: B; place p: B * B; transition t { out p: (x, y); }";
    let choose = json!({"transition": "t", "binding": {"x": "900"}});
    let transition = &position(text, json!({"choose": choose, "limit": 1}))["transitions"][0];
    assert_eq!(transition["bindings"], json!([{"x": "900", "y": "1"}]));
    assert_eq!(transition["more"], true);
}
