use serde_json::{Value, json};

use crate::NET;
use crate::client::{Client, at, each, range, uri};

#[test]
fn open_edit_hover_save_unfold_exit() {
    let folder = tempfile::tempdir().unwrap();
    let file = uri(&folder.path().join("réseau à un.cpnet"));
    let mut client = Client::start();

    let diagnostics = client.open(&file, NET);
    assert_eq!(each(&diagnostics, "/code"), json!(["equivalent-colors", "unreachable-colors"]));
    assert_eq!(each(&diagnostics, "/severity"), json!([4, 3]));
    assert_eq!(diagnostics[1]["range"], range((3, 6), (3, 8)));
    assert_eq!(
        diagnostics[1]["relatedInformation"][0]["location"]["range"],
        range((4, 17), (4, 22))
    );

    client.edit(&file, 2, range((4, 21), (4, 22)), "4");
    assert!(client.diagnostics(&file, 2)[1]["message"].as_str().unwrap().contains("{4..5}"));
    assert!(client.hover(&file, 2, 7).contains("`{4..5}`"));

    client.notify("textDocument/didSave", json!({"textDocument": {"uri": file}}));
    let saved = client.notification("cpnls/size");
    assert_eq!(saved["uri"], file);
    assert_eq!(saved["size"]["full"], json!({"places": "5", "transitions": "3", "exact": true}));
    assert_eq!(client.command("cpnls.size", json!({"uri": file}))["result"], saved["size"]);

    let output = folder.path().join("réseau à un.unfolded.pnml");
    let unfolded = client.command("cpnls.unfold", json!({"uri": file}));
    assert_eq!(
        unfolded["result"],
        json!({"uri": uri(&output), "places": 5, "transitions": 3, "arcs": 5})
    );
    assert_eq!(std::fs::read_to_string(output).unwrap().matches("<place ").count(), 5);

    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(client.call("textDocument/hover", at(&file, 0, 0))["error"]["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
}

#[test]
fn exit_without_shutdown_fails() {
    let mut client = Client::start();
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn ends_when_its_input_closes() {
    let mut client = Client::start();
    client.open_without_waiting("untitled:1", NET);
    client.input = None;
    assert_eq!(client.exit_code(), Some(0));
}

#[test]
fn initializes_first_and_once() {
    let mut client = Client::spawn();
    assert_eq!(client.call("textDocument/hover", at("untitled:1", 0, 0))["error"]["code"], -32002);
    let params = json!({"capabilities": {}});
    assert_eq!(client.request("initialize", params.clone())["serverInfo"]["name"], "cpnls");
    assert_eq!(client.call("initialize", params)["error"]["code"], -32600);
}

#[test]
fn closing_clears_the_diagnostics() {
    let mut client = Client::start();
    client.open("untitled:1", NET);
    client.close("untitled:1");
    assert_eq!(client.notification("textDocument/publishDiagnostics")["diagnostics"], json!([]));
    assert_eq!(client.hover("untitled:1", 2, 7), "");
}

#[test]
fn positions_follow_the_agreed_encoding() {
    for (offered, agreed, column) in [
        (json!(["utf-16", "utf-8"]), "utf-8", 19),
        (json!(["utf-16"]), "utf-16", 16),
        (json!(["utf-32"]), "utf-32", 15),
        (Value::Null, "utf-16", 16),
    ] {
        let mut client =
            Client::with(json!({"capabilities": {"general": {"positionEncodings": offered}}}));
        assert_eq!(client.capabilities["positionEncoding"], agreed);
        let diagnostics = client.open("untitled:1", "// One.\r// Two.\r\n/* é😀 */ place p;");
        let name = range((2, column), (2, column + 1));
        assert_eq!(diagnostics[0]["range"], name);
        client.edit("untitled:1", 2, name, "q");
        assert!(
            client.diagnostics("untitled:1", 2)[0]["message"].as_str().unwrap().contains("`q`")
        );
    }
}

#[test]
fn values_that_are_new_to_us_do_no_harm() {
    let mut client = Client::with(json!({
        "processId": -1,
        "rootUri": "",
        "trace": "compact",
        "workspaceFolders": [{"uri": "file:///nowhere"}],
        "capabilities": {
            "workspace": {"workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "x"}},
            "textDocument": {
                "semanticTokens": {"requests": {"range": {}, "full": {}}},
                "hover": {"contentFormat": ["html", "markdown"]},
            },
        },
    }));
    client.open("untitled:1", NET);
    assert!(client.hover("untitled:1", 2, 7).contains("```"));
    let context = json!({"diagnostics": [{"code": 1.5}], "triggerKind": "new"});
    let document = json!({"uri": "untitled:1"});
    let params =
        json!({"textDocument": document, "range": range((0, 0), (0, 0)), "context": context});
    assert_eq!(client.request("textDocument/codeAction", params)[0]["command"], "cpnls.unfold");
}

#[test]
fn a_hover_has_the_first_format_that_the_client_lists() {
    for formats in [["plaintext", "markdown"], ["markdown", "plaintext"]] {
        let capabilities = json!({"textDocument": {"hover": {"contentFormat": formats}}});
        let mut client = Client::with(json!({"capabilities": capabilities}));
        client.open("untitled:1", NET);
        let hover = client.request("textDocument/hover", at("untitled:1", 2, 7));
        assert_eq!(hover["contents"]["kind"], formats[0]);
    }
}

#[test]
fn ends_with_the_editor_unless_that_was_never_in_sight() {
    let mut editor = Client::spawn();
    let params = json!({"processId": editor.server.id(), "capabilities": {}});
    let mut client = Client::with(params.clone());
    client.open("untitled:1", NET);
    editor.input = None;
    editor.exit_code();
    let mut in_a_container = Client::with(params);
    assert_eq!(client.exit_code(), Some(1));
    assert_eq!(in_a_container.open("untitled:1", NET)[0]["code"], "equivalent-colors");
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_name_need_not_be_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(std::ffi::OsStr::from_bytes(name));
    std::fs::write(path(b"caf\xe9.cpnet"), NET).unwrap();
    let (root, file) = (uri(folder.path()), format!("{}/caf%E9", uri(folder.path())));
    let mut client = Client::with(json!({"rootUri": root, "capabilities": {}}));
    let symbols = client.request("workspace/symbol", json!({"query": "t1"}));
    assert_eq!(symbols[0]["location"]["uri"], format!("{file}.cpnet"));
    let unfolded = client.command("cpnls.unfold", json!({"uri": format!("{file}.cpnet")}));
    assert_eq!(unfolded["result"]["uri"], format!("{file}.unfolded.pnml"));
    assert!(path(b"caf\xe9.unfolded.pnml").exists());
}
