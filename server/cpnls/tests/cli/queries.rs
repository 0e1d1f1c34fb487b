//! Contest queries and the net's own properties, over the P/T nodes.

use std::collections::BTreeMap;

use serde_json::json;

use crate::support::{Folder, PtNet, SORTER, shared, table};

/// `dead` never fires, and `many` always holds two tokens, of two colors.
const CYCLE: &str = "color A = 1..2; place a = 1; place b; place never; place many: A = A.all;
    transition t { in a; out b; } transition u { in b; out a; } transition dead { in never; out b; }";

fn query_file(queries: &[(&str, &str)]) -> String {
    let property = |(id, formula): &(&str, &str)| {
        format!("<property><id>{id}</id><formula>\n{formula}</formula></property>")
    };
    let properties: String = queries.iter().map(property).collect();
    format!("<property-set xmlns=\"http://mcc.lip6.fr/\">{properties}</property-set>")
}

fn bound(place: &str) -> String {
    format!("<place-bound><place>{place}</place></place-bound>")
}

fn bound_query(place: &str) -> String {
    query_file(&[("q", &bound(place))])
}

/// What a checker that shares no code with us makes of `out.pnml` and `out.xml`.
fn verdicts(folder: &Folder) -> Option<BTreeMap<String, String>> {
    let checked = folder.tool("python3", &[&shared("tools/ptcheck.py")?, "out.pnml", "out.xml"])?;
    let entry = |line: &str| line.split_once(' ').map(|(id, it)| (id.into(), it.to_lowercase()));
    checked.exits(0).stdout.lines().map(entry).collect()
}

#[test]
fn queries_are_rewritten_pair_by_pair() {
    let folder = Folder::with_net(SORTER);
    folder.write("a.xml", bound_query("todo"));
    folder.write("b.xml", bound_query("done"));
    let pairs = "--queries a.xml --queries-out a2.xml --queries b.xml --queries-out b2.xml";
    folder.run(&format!("unfold net.cpnet --no-quotient --no-folding {pairs}")).exits(0);
    assert_eq!(folder.read("a2.xml").matches("<place>todo_").count(), 5);
    assert_eq!(folder.read("b2.xml").matches("<place>done_").count(), 2);
    folder.run("unfold net.cpnet --queries a.xml").fails(2, "--queries-out");
    folder.run(&format!("unfold net.cpnet {pairs} --queries a.xml")).fails(2, "its own");
}

#[test]
fn an_unknown_name_in_a_query_stops_everything() {
    let folder = Folder::with_net(SORTER);
    folder.write("q.xml", bound_query("dnoe"));
    folder.run("unfold net.cpnet -o o --queries q.xml --queries-out r").fails(1, "q.xml:2:21");
    assert_eq!(folder.names(), ["net.cpnet", "q.xml"]);
}

#[test]
fn global_properties_and_bounds_speak_of_the_colored_net() {
    let safe = |most| format!("<k-safe><integer-constant>{most}</integer-constant></k-safe>");
    let queries = query_file(&[
        ("quasi", "<quasi-liveness/>"),
        ("live", "<liveness/>"),
        ("stable", "<stable-marking/>"),
        ("one", &safe(1)),
        ("two", &safe(2)),
        ("never", &bound("never")),
    ]);
    let lively = CYCLE.replace("in never; out b;", "in many: 1; out many: 1;");
    let restless = "color A = 1..2; place p: A = A.all; transition t { in p: 1; }";
    for (text, expected) in [
        (CYCLE, ["false", "false", "true", "false", "true", "0"]),
        (&lively, ["true", "true", "true", "false", "true", "0"]),
        (&format!("{restless} place never = 1; transition u {{ in never; }}"), {
            ["true", "false", "false", "false", "true", "1"]
        }),
    ] {
        let folder = Folder::with_net(text);
        folder.write("q.xml", &queries);
        for flags in ["", "--naive", "--no-quotient --names colors", "--slice"] {
            let files = "-o out.pnml --queries q.xml --queries-out out.xml";
            folder.run(&format!("unfold net.cpnet {files} {flags}")).exits(0);
            assert!(folder.read("out.xml").contains("<place-bound>\n<place>"));
            let Some(found) = verdicts(&folder) else { continue };
            let ids = ["quasi", "live", "stable", "one", "two", "never"];
            assert_eq!(ids.map(|id| &found[id]), expected, "{text} {flags}");
        }
    }
}

#[test]
fn the_place_that_a_bound_needs_is_counted_and_mapped() {
    let folder = Folder::with_net(CYCLE);
    folder.write("q.xml", bound_query("never"));
    let outcome = folder.run("unfold net.cpnet --queries q.xml --queries-out r --map m").exits(0);
    assert_eq!(PtNet::from_pnml(&outcome.stdout).size(), (4, 2));
    let map: serde_json::Value = serde_json::from_str(&folder.read("m")).unwrap();
    assert_eq!(map["places"]["never_0"], json!({"place": "never", "colors": []}));
    let size = |flags| folder.run(&format!("size net.cpnet --format json {flags}")).exits(0).json();
    assert_eq!(["", "--queries q.xml"].map(|it| size(it)["full"]["places"].take()), ["3", "4"]);
}

#[test]
fn only_the_chosen_properties_are_written_and_keep_colors_apart() {
    let folder = Folder::with_net(
        "color A = 1..5; var x: A; place p: A = A.all; transition t { in p: x; }
         property ends: reachable deadlock; property first: always count(p, 1) == 1;",
    );
    folder.write("q.xml", query_file(&[("a", &bound("p")), ("b", "<deadlock/>")]));
    let files = "--properties-out out.xml --queries q.xml --queries-out r.xml";
    for (flags, places, ids) in [
        ("", 2, "ends first a b"),
        ("--property first --property b", 2, "first b"),
        ("--property ends", 1, "ends"),
    ] {
        let outcome = folder.run(&format!("unfold net.cpnet {files} {flags}")).exits(0);
        assert_eq!(PtNet::from_pnml(&outcome.stdout).size().0, places);
        let written = folder.read("out.xml") + &folder.read("r.xml");
        let found = written.lines().filter_map(|it| it.strip_prefix("<id>")?.strip_suffix("</id>"));
        assert_eq!(found.collect::<Vec<_>>().join(" "), ids);
    }
    folder.run("size net.cpnet --property frist").fails(2, "did you mean `first`?");
}

#[test]
fn a_slice_is_as_large_as_was_counted_and_keeps_what_is_written_for_it() {
    let folder = Folder::with_net(&format!(
        "{CYCLE} place r = 3; transition drain {{ in r; }} property low: reachable count(r) == 1;"
    ));
    folder.write("q.xml", bound_query("b"));
    let asked = "net.cpnet --slice --queries q.xml";
    let sizes = folder.run(&format!("size {asked} --format json")).exits(0).json();
    let outcome = folder.run(&format!("unfold {asked} --queries-out out.xml -q")).exits(0);
    let (places, transitions) = PtNet::from_pnml(&outcome.stdout).size();
    let size = json!({"places": places.to_string(), "transitions": transitions.to_string(), "exact": true});
    assert_eq!((&sizes["sliced"], &*outcome.stderr), (&size, ""));
    assert!(!outcome.stdout.contains("drain"));

    let both = "--queries-out r.xml --properties-out out.xml -o out.pnml";
    folder.run(&format!("unfold {asked} {both}")).exits(0);
    assert!(verdicts(&folder).is_none_or(|found| found["low"] == "true" && found.len() == 2));
    Folder::with_net(CYCLE).run("unfold net.cpnet --slice").fails(2, "needs a property or a query");
}

#[test]
fn a_property_that_checkers_cannot_take_is_refused_or_warned_of() {
    let run = |formula: &str| {
        let text = format!("place p = 3; place q = 1;\nproperty it: always {formula};");
        Folder::with_net(&text).run("unfold net.cpnet --properties-out out.xml")
    };
    run("count(p) % 2 == 1").fails(1, "`it` divides a count of tokens");
    assert!(run("count(p) < 5000000000").exits(0).stderr.contains("32-bit"));
    assert!(run("count(p) * count(q) < 5").exits(0).stderr.contains("<integer-product>"));
}

#[test]
fn each_model_has_its_markings_and_verdicts() {
    for row in table("models/expected.tsv") {
        let folder = Folder::with_net("");
        let model = shared(&format!("models/{}", row[0])).unwrap();
        for flags in ["--no-quotient", "", "--slice"] {
            let files = "-o out.pnml --properties-out out.xml";
            folder.run(&format!("unfold {model} {files} {flags}")).exits(0);
            let Some(mut found) = verdicts(&folder) else { return };
            let markings = found.remove("STATES").unwrap();
            assert!(flags != "--no-quotient" || markings == row[1], "{model}: {markings} markings");
            let pairs = row[3].split(' ').map(|pair| pair.split_once('=').unwrap());
            let expected = pairs.map(|(id, verdict)| (id.into(), verdict.into())).collect();
            assert_eq!(found, expected, "{model} {flags}");
        }
    }
}
