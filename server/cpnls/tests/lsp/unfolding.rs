//! The fields of `cpnls.unfold` that stand for the command line's flags.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::client::{Client, uri};
use crate::commands::reason;

const NET: &str = "color A = 1..3; var x: A; place p: A = A.all; place q: A; place never;
    transition t { in p: x; out q: x; }
    property all: reachable count(q) == 3;
    property first: always count(q, 1) <= 1;";

const BOUND: &str = "<property-set><property><id>b</id><formula>
    <place-bound><place>never</place></place-bound></formula></property></property-set>";

#[test]
fn each_field_does_what_its_flag_does() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("n.cpnet"), NET).unwrap();
    fs::write(path("b.xml"), BOUND).unwrap();
    let mut client = Client::start();
    for (mut argument, flags) in [
        (json!({"quotient": false, "names": "colors"}), "--no-quotient --names colors"),
        (json!({"approximation": false, "folding": false}), "--no-approximation --no-folding"),
        (json!({"keep": ["q"], "map": true}), "--keep q --map map.json"),
        (json!({"skeleton": true}), "--skeleton"),
        (json!({"queries": uri(&path("b.xml"))}), "--queries b.xml --queries-out queries.xml"),
        (
            json!({"properties": ["all"], "propertiesOut": true}),
            "--property all --properties-out properties.xml",
        ),
    ] {
        argument["uri"] = json!(uri(&path("n.cpnet")));
        let result = client.command("cpnls.unfold", argument)["result"].take();
        let mut command = Command::new(env!("CARGO_BIN_EXE_cpnls"));
        command.current_dir(folder.path()).args("unfold n.cpnet -q -o pnml".split(' '));
        assert!(command.args(flags.split(' ')).status().unwrap().success());
        for (field, name) in [
            ("uri", "pnml"),
            ("map", "map.json"),
            ("propertiesOut", "properties.xml"),
            ("queriesOut", "queries.xml"),
        ] {
            let served = path(&format!("n.unfolded.{name}"));
            if field == "uri" || flags.contains(name) {
                assert_eq!(result[field], uri(&served), "{flags}");
                assert_eq!(fs::read(served).unwrap(), fs::read(path(name)).unwrap(), "{flags}");
            } else {
                assert_eq!(result[field], Value::Null);
            }
        }
    }
    let mut places = |mut argument: Value| {
        argument["uri"] = json!(uri(&path("n.cpnet")));
        client.command("cpnls.size", argument)["result"]["full"]["places"].take()
    };
    let choices = [json!({}), json!({"keep": ["q"]}), json!({"properties": ["all"]})];
    assert_eq!(choices.map(&mut places), ["4", "6", "2"]);
}

#[test]
fn each_property_offers_its_slice() {
    let folder = tempfile::tempdir().unwrap();
    let file = uri(&folder.path().join("n.cpnet"));
    let mut client = Client::start();
    client.open(&file, &format!("{NET} place r = 5; transition u {{ in r; }}"));
    let lenses = client.request("textDocument/codeLens", json!({"textDocument": {"uri": file}}));
    let command = &lenses[2]["command"];
    assert_eq!(
        (lenses.as_array().unwrap().len(), &lenses[2]["range"]["start"]["line"]),
        (4, &json!(2))
    );
    let result = client.request("workspace/executeCommand", command.clone());
    let nodes = result["places"].as_u64().unwrap() + result["transitions"].as_u64().unwrap();
    assert!(command["title"].as_str().unwrap().contains(&format!("({nodes} node")), "{command}");
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(!read("n.sliced.pnml").contains("u_0"));
    assert_eq!(read("n.sliced.properties.xml").matches("<id>").count(), 1);
    let sizes = client.command("cpnls.size", command["arguments"][0].clone());
    assert_eq!(sizes["result"]["sliced"]["places"], result["places"].to_string());

    client.open_without_waiting(&file, "place p;");
    let refusal = client.command("cpnls.unfold", json!({"uri": file, "slice": true}));
    assert_eq!(reason(&refusal), "no-properties");
}

#[test]
fn a_bad_choice_is_refused_before_anything_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str| uri(&folder.path().join(name));
    fs::write(folder.path().join("b.xml"), BOUND.replace("never", "nver")).unwrap();
    let mut client = Client::start();
    client.open(&file("n.cpnet"), &format!("{NET} property odd: reachable count(q) % 2 == 1;"));
    for (mut argument, expected) in [
        (json!({"keep": ["t"]}), "unknown-name"),
        (json!({"properties": ["b"]}), "unknown-name"),
        (json!({"queries": file("b.xml")}), "bad-queries"),
        (json!({"queries": file("absent.xml")}), "bad-queries"),
        (json!({"queries": file("b.xml"), "queriesOut": file("b.xml")}), "same-file"),
        (json!({"map": file("n.unfolded.pnml")}), "same-file"),
        (json!({"propertiesOut": true}), "unsupported"),
    ] {
        argument["uri"] = json!(file("n.cpnet"));
        assert_eq!(reason(&client.command("cpnls.unfold", argument)), expected);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn priorities_are_dropped_only_on_request_and_warnings_are_returned() {
    let folder = tempfile::tempdir().unwrap();
    let file = uri(&folder.path().join("n.cpnet"));
    let mut client = Client::start();
    client.open(&file, "place p = 1; transition t priority 1 { in p; } transition u { in p; }");
    assert!(
        client.command("cpnls.unfold", json!({"uri": file, "format": "net"}))["result"]["uri"]
            .is_string()
    );
    for command in ["cpnls.unfold", "cpnls.convert"] {
        let refusal = client.command(command, json!({"uri": file}))["error"]["data"].take();
        assert_eq!(refusal, json!({"reason": "ignored-feature", "features": ["priorities"]}));
        let argument = json!({"uri": file, "ignore": refusal["features"]});
        assert!(client.command(command, argument)["result"]["uri"].is_string());
    }
    client.open_without_waiting(&file, "place p; transition t { in p; }");
    let result = client.command("cpnls.unfold", json!({"uri": file}))["result"].take();
    assert!(result["warnings"][0].as_str().unwrap().contains("no initial marking"));
}
