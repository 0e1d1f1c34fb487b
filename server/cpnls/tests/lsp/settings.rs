use serde_json::json;

use crate::NET;
use crate::client::{Client, each, modern_capabilities, range};

const FILE: &str = "untitled:1";

#[test]
fn a_change_applies_to_open_documents() {
    let options = json!({"diagnostics": {"severity": {"equivalent-colors": "off"}}});
    let mut client = Client::with(
        json!({"capabilities": modern_capabilities(), "initializationOptions": options}),
    );
    assert_eq!(each(&client.open(FILE, NET), "/code"), json!(["unreachable-colors"]));

    let settings = json!({"cpnls": {
        "diagnostics": {"severity": {"unreachable-colors": "error"}},
        "inlayHints": {"enable": false}, "codeLens": {"enable": false}, "unfold": {"limit": 7},
    }});
    client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    assert_eq!(each(&client.diagnostics(FILE, 1), "/severity"), json!([4, 1]));
    client.notification("workspace/inlayHint/refresh");
    let whole = json!({"textDocument": {"uri": FILE}, "range": range((0, 0), (9, 0))});
    assert_eq!(client.request("textDocument/inlayHint", whole.clone()), json!([]));
    assert_eq!(client.request("textDocument/codeLens", whole), json!([]));
    let folder = tempfile::tempdir().unwrap();
    let output = crate::client::uri(&folder.path().join("out.pnml"));
    let refused = client.command("cpnls.unfold", json!({"uri": FILE, "output": output}));
    assert!(refused["error"]["message"].as_str().unwrap().contains("cpnls.unfold.limit"));
}

#[test]
fn settings_are_pulled_from_a_client_that_offers_them() {
    let mut client = Client::with(json!({"capabilities": {"workspace": {"configuration": true}}}));
    for value in [7, 9] {
        client.settings = json!({"constants": {"N": value}});
        client.notification("workspace/configuration");
        client.open(FILE, "const N = 2; place p = N;");
        assert_eq!(client.hover(FILE, 0, 6), format!("const N = {value}"));
        client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    }
}

#[test]
fn malformed_settings_are_reported_and_ignored() {
    let mut client = Client::start();
    for settings in
        [json!(3), json!([]), json!({"cpnls": "on"}), json!({"cpnls": {"unfold": {"format": 1}}})]
    {
        client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    }
    let warning = client.notification("window/showMessage");
    assert!(warning["message"].as_str().unwrap().contains("`cpnls.unfold.format`"));
    assert_eq!(each(&client.open(FILE, NET), "/severity"), json!([4, 3]));
}

#[test]
fn a_consequence_is_a_hint_unless_its_severity_is_set() {
    let text = "place a; place b; transition t if false { out a; out b; }";
    let shown = |options| {
        let mut client =
            Client::with(json!({"capabilities": {}, "initializationOptions": options}));
        each(&client.open(FILE, text), "/severity")
    };
    assert_eq!(shown(json!({})), json!([4, 4, 2, 4]));
    assert_eq!(
        shown(json!({"diagnostics": {"severity": {"empty-place": "warning"}}})),
        json!([2, 2, 2, 4])
    );
}

#[test]
fn a_late_answer_does_not_undo_newer_settings() {
    for late in [json!(null), json!({"constants": {"N": 5}})] {
        let capabilities = json!({"workspace": {"configuration": true}});
        let mut client = Client::with(json!({"capabilities": capabilities}));
        let question = client.receive();
        assert_eq!(question["method"], "workspace/configuration");
        let settings = json!({"cpnls": {"constants": {"N": 7}}});
        client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
        client.send(json!({"id": question["id"], "result": [late]}));
        client.open(FILE, "const N = 2; place p = N;");
        assert_eq!(client.hover(FILE, 0, 6), "const N = 7");
    }
}

#[test]
fn the_effort_is_at_least_one() {
    let mut client = Client::start();
    let settings = json!({"cpnls": {"analysis": {"effort": 0}}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    let warning = client.notification("window/showMessage");
    assert!(warning["message"].as_str().unwrap().contains("`cpnls.analysis.effort` must be"));
}

#[test]
fn a_bad_value_makes_no_link_in_the_message() {
    let mut client = Client::start();
    let settings = json!({"cpnls": {"unfold": {"format": "[x](command:y)"}}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    let warning = client.notification("window/showMessage")["message"].to_string();
    assert!(warning.contains("command:y") && !warning.contains("]("), "{warning}");
}
