//! Priorities and reset arcs, from each source to each output.

use serde_json::json;

use crate::support::{Folder, sample};

const RACE: &str = "place a = 1; place b; place c;
transition fast priority 2 { in a; out b; }
transition slow { in a; out c; }
transition last priority -1 { in b; }
property never_slow: always c == 0;";

const FLUSH: &str = "color A = 1..2; var x: A; place p: A = A.all; place go = 1;
transition flush { in go; in p: x; reset p; out p: x + 1; }
property kept: always (go == 0 implies count(p) == 1);";

#[test]
fn verify_honors_priorities_unless_they_are_ignored() {
    let folder = Folder::with_net(RACE);
    folder
        .run("verify net.cpnet")
        .exits(0)
        .says("never_slow: holds")
        .says("`fast`, of a higher priority");
    let without = folder.run("verify net.cpnet --ignore priorities --format json").exits(3).json();
    assert_eq!((&without["markings"], &without["ignored"]), (&json!("4"), &json!(["priorities"])));
    assert_eq!(without["properties"]["never_slow"]["conditional"], true);
}

#[test]
fn immediate_transitions_outrank_timed_ones() {
    for file in ["priorities.pnml", "priority-false-unbounded.PNPRO"] {
        let report = sample(&format!("verify {file} --format json")).exits(0).json();
        assert_eq!(
            (&report["markings"], &report["complete"]),
            (&json!("2"), &json!(true)),
            "{file}"
        );
    }
    sample("convert priorities.pnml").exits(0).says("transition fast priority 1 {");
}

#[test]
fn only_tina_and_cpnet_are_written_with_priorities() {
    let folder = Folder::with_net(RACE);
    folder
        .run("unfold net.cpnet --to net")
        .exits(0)
        .says("pr fast_0 > slow_0 last_0\npr slow_0 > last_0\n");
    for command in
        ["unfold", "unfold --to lola", "unfold --to dot", "unfold --to net --skeleton", "convert"]
    {
        folder.run(&format!("{command} net.cpnet")).fails(1, "`--ignore priorities`");
        folder.run(&format!("{command} net.cpnet --ignore priorities")).exits(0).says("slow");
    }
    assert!(
        !folder
            .run("unfold net.cpnet --to net --ignore priorities")
            .exits(0)
            .stdout
            .contains("pr ")
    );
}

#[test]
fn a_reset_comes_between_inputs_and_outputs_in_every_form() {
    let folder = Folder::with_net(FLUSH);
    folder.run("verify net.cpnet").exits(0).says("kept: holds");
    for command in ["unfold --no-quotient", "convert"] {
        let outcome = folder.run(&format!("{command} net.cpnet -o out.pnml")).exits(0);
        assert!(outcome.stderr.contains("reset arcs"), "{}", outcome.stderr);
        let report = folder.run("verify out.pnml --no-quotient --format json").exits(0).json();
        assert_eq!((&report["markings"], &report["dead_markings"]), (&json!("3"), &json!("2")));
    }
    for format in ["net", "lola", "dot"] {
        folder
            .run(&format!("unfold net.cpnet --to {format}"))
            .fails(1, "no reset arcs, and `flush` has one");
    }
}

#[test]
fn a_reset_frees_a_capacity() {
    let folder = Folder::with_net(
        "<pnml><net id='n' type='http://www.pnml.org/version-2009/grammar/ptnet'>
        <place id='p'><capacity><text>3</text></capacity></place><transition id='fill'/><transition id='flush'/>
        <arc id='a' source='fill' target='p'/><arc id='b' source='flush' target='p'/>
        <arc id='c' source='flush' target='p'><type><text>reset</text></type></arc></net></pnml>",
    );
    let report = folder.run("verify net.cpnet --format json").exits(0).json();
    assert_eq!(
        json!([report["markings"], report["steps"], report["home_markings"]]),
        json!(["4", "7", "3"])
    );
}

#[test]
fn mistakes_are_named() {
    for (transition, cause) in [
        ("priority { in p; }", "expected a priority"),
        ("priority x { in p; }", "expected a constant"),
        ("if true priority 1 { in p; }", "between its name and its guard"),
        ("{ reset p: 1; }", "`reset` takes all tokens"),
    ] {
        let folder =
            Folder::with_net(&format!("var x: int 0..1; place p; transition t {transition}"));
        folder.run("size net.cpnet").fails(1, cause);
    }
}
