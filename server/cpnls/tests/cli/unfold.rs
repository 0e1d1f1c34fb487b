use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{Folder, MESH, PtNet, SORTER};

fn unfolded(text: &str, flags: &str) -> PtNet {
    PtNet::from_pnml(
        &Folder::with_net(text).run(&format!("unfold net.cpnet {flags}")).exits(0).stdout,
    )
}

#[test]
fn each_switch_writes_the_size_that_was_counted() {
    let sizes = Folder::with_net(SORTER).run("size net.cpnet --format json").json();
    for (flags, method, expected) in [
        ("--naive", "naive", (10, 4)),
        ("--no-quotient --no-folding", "approximation", (7, 2)),
        ("--no-approximation --no-folding", "quotient", (4, 2)),
        ("", "full", (3, 1)),
    ] {
        assert_eq!(unfolded(SORTER, flags).size(), expected, "{method}");
        assert_eq!(sizes[method]["places"], expected.0.to_string());
        assert_eq!(sizes[method]["transitions"], expected.1.to_string());
    }
}

#[test]
fn the_summary_goes_to_standard_error_unless_quiet() {
    let folder = Folder::with_net("");
    let outcome = folder.feed("unfold - --naive -o out.pnml", SORTER).exits(0);
    assert_eq!(outcome.stderr, "wrote 10 places, 4 transitions and 6 arcs to out.pnml\n");
    assert_eq!(outcome.stdout, "");
    let quiet = folder.feed("unfold - --naive -q", SORTER).exits(0);
    assert_eq!((quiet.stdout, quiet.stderr), (folder.read("out.pnml"), String::new()));
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let folder = Folder::with_net(&format!("{MESH} transition all {{ in p: A.all; }}"));
    for format in ["pnml", "net", "lola", "dot"] {
        let [one, two, many] = [1, 2, 7].map(|threads| {
            let flags = format!("--naive -D N=200 --to {format} --threads {threads}");
            folder.run(&format!("unfold net.cpnet {flags}")).exits(0).stdout
        });
        assert!(one == two && one == many, "{format}");
        if format == "pnml" {
            let net = PtNet::from_pnml(&many);
            assert_eq!((net.size(), net.arcs.len()), ((200, 40_001), 80_200));
        }
    }
}

#[test]
fn a_transition_too_large_to_buffer_is_streamed_whole() {
    let folder = Folder::with_net(
        "color A = 1..300000; place p: A; transition t { out p: A.all; } transition u {}",
    );
    let text = folder.run("unfold net.cpnet --naive --to net --threads 2").exits(0).stdout;
    let lines: Vec<&str> = text.lines().skip(300_001).collect();
    let outputs: BTreeSet<&str> = lines[0].strip_prefix("tr t_0 -> ").unwrap().split(' ').collect();
    assert_eq!((outputs.len(), &lines[1..]), (300_000, &["tr u_0 ->"][..]));
}

#[test]
fn the_limit_names_the_size_the_cause_and_the_flag() {
    let folder = Folder::with_net(MESH);
    for said in ["10,000,100,000 nodes", "10,000,000;", "`t` (10,000,000,000)", "--limit 0"] {
        folder.run("unfold net.cpnet --naive -D N=100000 -o out.pnml").fails(1, said);
    }
    assert_eq!(folder.names(), ["net.cpnet"]);
    folder.run("unfold net.cpnet --naive --limit 11").fails(1, "12 nodes");
    folder.run("unfold net.cpnet --naive --limit 12").exits(0);
    folder.run("unfold net.cpnet --naive --limit 0").exits(0);
}

#[test]
fn a_net_with_errors_is_not_unfolded() {
    let folder = Folder::with_net("place p: Nothing;");
    folder.run("unfold net.cpnet -o out.pnml").fails(1, "net.cpnet:1:10");
    assert_eq!(folder.names(), ["net.cpnet"]);
}

#[test]
fn an_empty_file_is_no_net() {
    let folder = Folder::with_net("// Nothing yet.");
    folder.write("net.pnml", "");
    for command in ["unfold net.cpnet", "unfold net.pnml", "size net.pnml", "convert net.cpnet"] {
        folder.run(command).fails(1, "holds no net");
    }
    assert!(folder.run("check net.pnml").exits(1).stdout.contains("the file is empty"));
    folder.run("check net.cpnet").exits(0);
}

#[test]
fn the_map_reads_each_arc_back_in_colors() {
    let folder = Folder::with_net(
        r#"color A = -1..1; color M = enum { on, "o\"ff" }; color P = A * M; var x: A; var m: M;
           place "a \"b\"": P = P.all; transition t { in "a \"b\"": (x, m); }"#,
    );
    let outcome = folder.run("unfold net.cpnet --naive --map map.json").exits(0);
    let net = PtNet::from_pnml(&outcome.stdout);
    let map: Value = serde_json::from_str(&folder.read("map.json")).unwrap();
    assert_eq!(net.arcs.len(), 6);
    for (place, transition, _) in net.arcs.keys() {
        let binding = &map["transitions"][transition]["binding"];
        let [x, m] = ["x", "m"].map(|variable| binding[variable].as_str().unwrap());
        assert_eq!(
            map["places"][place],
            json!({"place": "a \"b\"", "colors": [format!("({x}, {m})")]})
        );
        assert_eq!(map["transitions"][transition]["transition"], "t");
    }
}

#[test]
fn the_map_gives_classes_as_ranges_and_marks_summation_places() {
    let folder =
        Folder::with_net(&format!("{SORTER} transition u {{ out todo: Job.all; inhibit todo; }}"));
    folder.run("unfold net.cpnet --map map.json").exits(0);
    let map: Value = serde_json::from_str(&folder.read("map.json")).unwrap();
    let mut classes = ["todo_0", "todo_1"].map(|id| map["places"][id]["colors"].to_string());
    classes.sort();
    assert_eq!(classes, [r#"["1..2"]"#, r#"["3..5"]"#]);
    assert_eq!(map["places"]["todo_sum"], json!({"place": "todo", "sum": true}));
}

#[test]
fn the_map_of_an_empty_net_is_json() {
    let outcome =
        Folder::with_net("net nothing;").run("unfold net.cpnet -o out.pnml --map -").exits(0);
    assert_eq!(outcome.json(), json!({"places": {}, "transitions": {}}));
}

#[test]
fn the_skeleton_counts_tokens_and_ignores_guards() {
    let net = unfolded(
        "color A = 1..4; color P = A * A; subset Low of A = { 1..2, 2..3 }; var x: A;
         place a: A = 2'A.all - 1'1; place b: P;
         transition t if false { in a: 2'x + Low.all; out b: (x, A.all); }
         transition u { in a: A.all - 1'x; }",
        "--skeleton",
    );
    assert_eq!(Vec::from_iter(net.places.clone()), [("a_0".into(), 7), ("b_0".into(), 0)]);
    assert_eq!(net.steps(), ["a_0*3 ->", "a_0*5 -> b_0*4"]);
}

#[test]
fn the_skeleton_has_a_transition_for_each_count_that_an_arc_can_move() {
    let text = "color A = 1..1000; var x, y: A; place a: A = A.all; place b: A;
                transition t { in a: x; out b: 2'x - 1'y; }";
    assert_eq!(unfolded(text, "--skeleton").steps(), ["a_0*1 -> b_0*1", "a_0*1 -> b_0*2"]);
    Folder::with_net(text).run("unfold net.cpnet --skeleton --naive").fails(2, "cannot be used");
}
