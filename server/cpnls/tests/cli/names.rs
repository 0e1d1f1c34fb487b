//! Keeping colors apart, and ids and a map that spell them.

use serde_json::{Value, json};

use crate::support::{Folder, PtNet};

const GRID: &str = "color A = 1..2; color Cell = A * A; var x, y: A;
    place cell: Cell = Cell.all; place lock = 1;
    transition flow { in cell: (x, y); out cell: (y, x + 1); read lock; }";

fn ids(text: &str, flags: &str) -> String {
    let outcome = Folder::with_net(text).run(&format!("unfold net.cpnet --names colors {flags}"));
    let net = PtNet::from_pnml(&outcome.exits(0).stdout);
    net.places.into_keys().chain(net.transitions).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_kept_place_has_a_place_for_each_color() {
    assert_eq!(ids(GRID, ""), "cell_1_1 lock flow_1_1");
    assert_eq!(
        ids(GRID, "--keep cell --keep lock"),
        "cell_1_1 cell_1_2 cell_2_1 cell_2_2 lock flow_1_1 flow_1_2 flow_2_1 flow_2_2"
    );
    let folder = Folder::with_net(GRID);
    let sizes = folder.run("size net.cpnet --keep cell --format json").json();
    assert_eq!(sizes["full"], json!({"places": "5", "transitions": "4", "exact": true}));
    folder.run("unfold net.cpnet --keep cel").fails(2, "no place `cel`; did you mean `cell`?");
}

#[test]
fn every_kind_of_color_is_spelled() {
    let text = r#"color E = enum { wait_ack, "a b", sum }; color N = -1..0;
        color R = record { on: bool, n: N }; color L = list(N, 2);
        place e: E = E.all; place r: R = R(on: true, n: -1); place l: L = { [], [0, -1] };"#;
    assert_eq!(
        ids(text, "--keep e --keep r --keep l"),
        "e_a_b e_sum-2 e_wait_ack l_0.-1 l_nil r_true_-1"
    );
}

/// Reading the net fails on two equal ids.
#[test]
fn ids_stay_unique_whatever_the_names() {
    let text = r#"net "p_1"; color A = 1..2; color E = enum { a, a_b, b, b_c, c, "a b", nil, "" };
        color L = list(E, 2); color Nested = list(list(A, 2), 2); var x: A; var e, f: E;
        place p: A * A; place p_1: A; place p_1_2; place "p-1": A; place p_sum; place _: A; place __1;
        place q: E * E; place q_a: E; place l: L * L; place n: Nested; place n_0; place "page.0";
        place send_ack: A;
        transition p_2 { in p_1: x; inhibit p; } transition "a0.i0" { in q: (e, f); }
        transition send { in send_ack: x; }"#;
    let ids = ids(&text.replace(", \"\" }", " }"), "--naive");
    assert!(ids.contains(" p_1_2 ") && ids.contains(" send_ack_1 ") && ids.contains(" send_1 "));
}

#[test]
fn the_map_prints_records_and_lists_as_they_are_written() {
    let folder = Folder::with_net(
        "color M = 1..2; color R = record { to: M, urgent: bool }; color Q = list(M, 2);
         var r: R; var q: Q; place post: R = R.all; place queue: Q = Q.all;
         transition t if r.to == 2 and r.urgent and q == [2, 1] { read post: r; read queue: q; }",
    );
    let map = |flags| folder.run(&format!("unfold net.cpnet -o o --map - {flags}")).exits(0).json();
    let colors = |map: &Value, place: &str| {
        let entries = map["places"].as_object().unwrap().values();
        let own = entries.filter(|entry| entry["place"] == place);
        let mut all: Vec<String> =
            own.flat_map(|it| it["colors"].as_array().unwrap()).map(Value::to_string).collect();
        all.sort();
        all.join(" ").replace('"', "")
    };
    let (apart, merged) = (map("--no-quotient --no-folding"), map(""));
    let binding = json!({"r": "R(to: 2, urgent: true)", "q": "[2, 1]"});
    assert_eq!(apart["transitions"]["t_0"]["binding"], binding);
    assert_eq!(colors(&apart, "queue"), "[1, 1] [1, 2] [1] [2, 1] [2, 2] [2] []");
    assert_eq!(colors(&merged, "queue"), "[1..2, 1..2] [1..2] []");
    assert_eq!(colors(&merged, "post"), "R(to: 1..2, urgent: false..true)");
}
