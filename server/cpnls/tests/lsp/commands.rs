use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, each, range, uri};
use crate::{HUGE, NET, TWO_NETS};

pub fn reason(response: &Value) -> &Value {
    &response["error"]["data"]["reason"]
}

#[test]
fn unfolds_an_untitled_buffer_to_a_named_file() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("out.dot");
    let mut client = Client::start();
    client.open("untitled:Untitled-1", NET);
    let mut unfold = |mut argument: Value| {
        argument["uri"] = json!("untitled:Untitled-1");
        client.command("cpnls.unfold", argument)
    };
    assert_eq!(reason(&unfold(json!({}))), "no-output");
    assert_eq!(unfold(json!({"output": uri(&output)}))["result"]["places"], 5);
    assert!(fs::read_to_string(&output).unwrap().contains("digraph"));
    let kept = unfold(json!({"output": uri(&output), "overwrite": false}));
    assert_eq!(kept["error"]["data"], json!({"reason": "exists", "uri": uri(&output)}));
    assert_eq!(reason(&unfold(json!({"output": uri(&folder.path().join("no/out.pnml"))}))), "io");
    assert_eq!(unfold(json!({"output": uri(&output), "format": "svg"}))["error"]["code"], -32602);
}

#[test]
fn a_refusal_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let file = uri(&folder.path().join("a.cpnet"));
    let mut client = Client::start();
    for (text, mut argument, expected) in [
        ("place p: Nope;", json!({}), "has-errors"),
        (HUGE, json!({}), "size-limit"),
        (NET, json!({"output": file}), "same-file"),
        (TWO_NETS, json!({}), "several-nets"),
        (TWO_NETS, json!({"net": "c"}), "unknown-net"),
        ("place p; transition t { out p; inhibit p; }", json!({"format": "lola"}), "unsupported"),
    ] {
        client.open_without_waiting(&file, text);
        argument["uri"] = json!(file);
        assert_eq!(reason(&client.command("cpnls.unfold", argument)), expected);
    }
    client.close(&file);
    assert_eq!(reason(&client.command("cpnls.unfold", json!({"uri": file}))), "unknown-document");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn unfolds_the_buffer_as_it_was_when_asked() {
    let folder = tempfile::tempdir().unwrap();
    let file = uri(&folder.path().join("a.cpnet"));
    let mut client = Client::start();
    client.open_without_waiting(&file, NET);
    let command = json!({"command": "cpnls.unfold", "arguments": [{"uri": file}]});
    let unfolding = client.ask("workspace/executeCommand", command);
    client.edit(&file, 2, range((0, 0), (0, 0)), "broken ");
    client.close(&file);
    assert_eq!(client.response(unfolding)["result"]["places"], 5);
}

/// Returns the request's id once the writing has begun.
fn start_endless_unfolding(client: &mut Client, output: &str, token: Value) -> (u64, Value) {
    client.open("untitled:huge", HUGE);
    let argument = json!({"uri": "untitled:huge", "output": output, "force": true});
    let command =
        json!({"command": "cpnls.unfold", "arguments": [argument], "workDoneToken": token});
    let id = client.ask("workspace/executeCommand", command);
    assert_eq!(client.notification("$/progress")["value"]["kind"], "begin");
    let mut report = client.wait_for(|message| message["params"]["value"]["message"] == "writing");
    (id, report["params"]["token"].take())
}

#[test]
fn every_way_of_stopping_leaves_the_old_file() {
    for way in ["request", "progress", "exit", "end of input"] {
        let folder = tempfile::tempdir().unwrap();
        let output = folder.path().join("out.pnml");
        fs::write(&output, "old").unwrap();
        let mut client = Client::start();
        let token = if way == "request" { json!("mine") } else { Value::Null };
        let (id, token) = start_endless_unfolding(&mut client, &uri(&output), token);
        assert!(client.hover("untitled:huge", 2, 6).contains("100,000"));
        client.close("untitled:huge");
        match way {
            "request" => client.notify("$/cancelRequest", json!({"id": id})),
            "progress" => client.notify("window/workDoneProgress/cancel", json!({"token": token})),
            "exit" => client.notify("exit", Value::Null),
            _ => {}
        }
        if matches!(way, "request" | "progress") {
            let response = client.response(id);
            assert_eq!(
                (&response["error"]["code"], reason(&response)),
                (&json!(-32800), &json!("cancelled"))
            );
            let ends =
                |it: &&Value| it["params"] == json!({"token": token, "value": {"kind": "end"}});
            assert_eq!(client.backlog.iter().filter(ends).count(), 1, "{way}");
        }
        client.input = None;
        client.exit_code();
        assert_eq!(fs::read_to_string(&output).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "{way}");
    }
}

#[test]
fn converts_a_file_that_is_not_open_and_spares_its_neighbor() {
    let folder = tempfile::tempdir().unwrap();
    let (source, xml) = (folder.path().join("a.cpnet"), folder.path().join("a.pnml"));
    fs::write(&source, NET).unwrap();
    let mut client = Client::start();
    assert_eq!(
        client.command("cpnls.convert", json!({"uri": uri(&source)}))["result"]["uri"],
        uri(&xml)
    );
    let [before, after] =
        [&source, &xml].map(|it| client.command("cpnls.size", json!({"uri": uri(it)})));
    assert_eq!(before["result"]["full"]["places"], "5");
    assert_eq!(before["result"], after["result"]);
    assert_eq!(reason(&client.command("cpnls.convert", json!({"uri": uri(&xml)}))), "exists");
    assert_eq!(fs::read_to_string(source).unwrap(), NET);
}

#[test]
fn each_net_of_a_file_is_served() {
    let folder = tempfile::tempdir().unwrap();
    let file = uri(&folder.path().join("two.pnml"));
    let mut client = Client::start();
    assert_eq!(
        each(&client.open(&file, TWO_NETS), "/code"),
        json!(["empty-place", "dead-transition"])
    );
    client.notify("textDocument/didSave", json!({"textDocument": {"uri": file}}));
    assert_eq!(["a", "b"].map(|_| client.notification("cpnls/size")["net"].take()), ["a", "b"]);
    let lenses = client.request("textDocument/codeLens", json!({"textDocument": {"uri": file}}));
    let unfolded = client.call("workspace/executeCommand", lenses[3]["command"].clone());
    assert_eq!(unfolded["result"]["uri"], uri(&folder.path().join("two.b.unfolded.pnml")));
}

#[test]
fn previews_the_net_and_its_unfolding() {
    let mut client = Client::start();
    client.open_without_waiting("untitled:1", NET);
    let colored = client.command("cpnls.preview", json!({"uri": "untitled:1"}))["result"].take();
    assert_eq!(each(&colored["nodes"], "/id"), json!(["p1", "p2", "t1", "t2"]));
    assert_eq!(colored["edges"][1]["range"], range((4, 35), (4, 41)));
    assert_eq!(colored["canShowUnfolded"], true);
    let argument = json!({"uri": "untitled:1", "unfolded": true});
    let unfolded = client.command("cpnls.preview", argument.clone());
    assert_eq!(unfolded["result"]["nodes"].as_array().unwrap().len(), 8);
    client.open_without_waiting("untitled:1", HUGE);
    assert_eq!(reason(&client.command("cpnls.preview", argument)), "size-limit");
}
