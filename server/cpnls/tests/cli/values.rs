//! Nets whose color sets are wide, and whose values are few.

use serde_json::{Value, json};

use crate::support::{Folder, MESH, PtNet, shared, table};

/// Only 61 of its logs ever occur.
const LOG: &str = "color Job = record { id: int 0..99, done: bool, owner: int 1..9 };
color Log = list(Job, 60); var log: Log; var n: int 0..60;
place logs: Log = []; place next: int 0..60 = 0;
transition add if n < 60 {
  in logs: log; in next: n;
  out logs: log ++ [Job(id: n, done: false, owner: 1)]; out next: n + 1;
}
transition never if head(log).done { read logs: log; }";

fn counts(report: &Value) -> Value {
    json!([report["markings"], report["steps"], report["dead_markings"], report["home_markings"]])
}

#[test]
fn a_list_of_sixty_records_is_checked_verified_and_unfolded() {
    let folder = Folder::with_net(LOG);
    folder.run("check net.cpnet").exits(0).says("`never` can never fire");
    let report = folder.run("verify net.cpnet --format json").exits(0).json();
    assert_eq!(counts(&report), json!(["61", "60", "1", "1"]));
    let size = folder.run("size net.cpnet --format json").exits(0).json();
    assert_eq!(size["reached"], json!({"places": "122", "transitions": "60", "exact": true}));
    let net = PtNet::from_pnml(&folder.run("unfold net.cpnet --no-quotient").exits(0).stdout);
    assert_eq!(net.size(), (122, 60));
    folder.run("unfold net.cpnet --no-approximation").fails(1, "limit-exceeded");
}

#[test]
fn a_wide_net_with_too_many_values_is_still_verified() {
    let folder = Folder::with_net(
        "color Log = list(int 0..9, 70); var log: Log; var n: int 0..9; place p: Log = [];
        transition add if len(log) < 70 { in p: log; out p: n :: log; }
        property short: always not ([1, 2] in p);",
    );
    folder.run("check net.cpnet").exits(0).says("inexact-analysis");
    folder.run("verify net.cpnet --states 1000").exits(1).says("short: fails after 2 steps");
}

#[test]
fn a_full_list_is_told_of_only_where_it_blocks() {
    assert!(!Folder::with_net(LOG).run("check net.cpnet").stdout.contains("out-of-range-output"));
    let short = Folder::with_net(&LOG.replace("list(Job, 60)", "list(Job, 59)"));
    short.run("check net.cpnet").exits(0).says("out-of-range-output").says("The arc to `logs`");
}

#[test]
fn a_queue_that_is_listed_keeps_its_other_sizes() {
    let folder = Folder::with_net(include_str!("../../../../examples/fifo.cpnet"));
    let report = folder.run("size net.cpnet -D K=8 --format json").exits(0).json();
    let refusal =
        folder.run("unfold net.cpnet -D K=8 --limit 1 --no-quotient --no-folding").exits(1).stderr;
    assert!(["naive", "approximation", "quotient"].iter().all(|it| report[it]["exact"] == true));
    let places = net::grouped(report["approximation"]["places"].as_str().unwrap());
    assert!(refusal.contains(&places), "{refusal}\n{report}");
}

#[test]
fn what_is_reached_is_offered_where_the_approximation_is_far_larger() {
    let folder = Folder::with_net(
        "color N = int 0..99; var a, b: N; place p, q: N = 0;
        transition t if a < 99 and b < 99 { in p: a; in q: b; out p: a + 1; out q: b + 1; }",
    );
    folder.run("size net.cpnet").exits(0).says("takes only 299 nodes: `--reached`");
    folder.run("unfold net.cpnet --limit 1000").fails(1, "`--reached`");
    assert_eq!(
        PtNet::from_pnml(&folder.run("unfold net.cpnet --reached").exits(0).stdout).size(),
        (200, 99)
    );
    let endless = Folder::with_net("place p; transition t { out p; }");
    endless.run("unfold net.cpnet --reached").fails(1, "not all markings can be explored");
}

#[test]
fn no_result_depends_on_the_threads_or_the_way() {
    let folder =
        Folder::with_net(&format!("{MESH} property together: always count(p, 1) < N - 1;"));
    let report = |flags: &str| {
        folder
            .run(&format!("verify net.cpnet -D N=8 --no-quotient --format json {flags}"))
            .exits(1)
            .json()
    };
    for way in ["--without values", "--without unfolding,slices"] {
        let alone = report(&format!("{way} --threads 1"));
        assert_eq!(counts(&alone), json!(["6435", "219648", "0", "6435"]));
        assert_eq!(alone["properties"]["together"]["trace"].as_array().unwrap().len(), 6);
        assert_eq!(alone, report(&format!("{way} --threads 3")));
    }
    folder.run("verify net.cpnet --without luck").fails(2, "random-walks");
}

#[test]
fn the_encoded_protocols_have_their_counts_and_verdicts() {
    let rows = table("protocols/encoded/expected.tsv");
    // The benchmark has the largest.
    for row in rows.iter().filter(|row| row[2].len() < 6) {
        let constants = row[1].split(' ').filter(|it| *it != "-").map(|it| format!("-D {it} "));
        let (file, constants) = (
            shared(&format!("protocols/encoded/{}", row[0])).unwrap(),
            String::from_iter(constants),
        );
        let report =
            Folder::with_net("").run(&format!("verify {file} {constants}--format json")).json();
        assert_eq!(
            json!([report["markings"], report["dead_markings"]]),
            json!(row[2..4]),
            "{row:?}"
        );
        for (name, verdict) in row[4].split(' ').filter_map(|it| it.split_once('=')) {
            assert_eq!(report["properties"][name]["verdict"], verdict, "{row:?}");
        }
    }
}
