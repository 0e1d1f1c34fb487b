use std::path::Path;

use serde_json::{Value, json};

use crate::client::{Client, at, each, range};
use crate::{HUGE, NET, TWO_NETS};

const FILE: &str = "untitled:1";

const METHODS: [&str; 15] = [
    "hover",
    "definition",
    "references",
    "documentHighlight",
    "documentSymbol",
    "inlayHint",
    "codeLens",
    "codeAction",
    "completion",
    "prepareRename",
    "rename",
    "semanticTokens/full",
    "foldingRange",
    "selectionRange",
    "formatting",
];

/// A refusal is an answer; an internal error is not.
fn ask_everything(client: &mut Client, uri: &str, (line, character): (u32, u32)) -> Vec<Value> {
    let mut params = at(uri, line, character);
    params["positions"] = json!([params["position"]]);
    params["range"] = range((0, 0), (line, character));
    params["context"] = json!({"includeDeclaration": true, "diagnostics": [], "triggerKind": 1});
    params["options"] = json!({"tabSize": 2, "insertSpaces": true});
    params["newName"] = json!("renamed");
    let mut ids =
        Vec::from(METHODS.map(|it| client.ask(&format!("textDocument/{it}"), params.clone())));
    ids.push(client.ask("workspace/symbol", json!({"query": "p"})));
    for command in ["cpnls.size", "cpnls.preview"] {
        let params = json!({"command": command, "arguments": [{"uri": uri}]});
        ids.push(client.ask("workspace/executeCommand", params));
    }
    let responses: Vec<Value> = ids.into_iter().map(|id| client.response(id)).collect();
    for response in &responses {
        let is_answer = response.get("result").is_some() || response["error"]["code"] == -32803;
        assert!(is_answer, "at {line}:{character} of {uri}: {response}");
    }
    responses
}

/// Whether the text has the same shape with one more character: inside a word, or a run of spaces.
fn changes_nothing(piece: &str, next: char) -> bool {
    let all = |is: fn(char) -> bool| piece.chars().chain([next]).all(is);
    all(char::is_alphabetic) || all(|it| it == ' ')
}

fn type_out(name: &str, text: &str) {
    let uri = format!("untitled:{name}");
    let mut client = Client::start();
    let mut diagnostics = client.open(&uri, "");
    let mut cursor = (0, 0);
    let mut pieces = Vec::<String>::new();
    for character in text.chars() {
        match pieces.last_mut() {
            Some(last) if changes_nothing(last, character) => last.push(character),
            _ => pieces.push(character.into()),
        }
    }
    for (version, piece) in (2..).zip(pieces) {
        client.edit(&uri, version, range(cursor, cursor), &piece);
        cursor = match &*piece {
            "\n" => (cursor.0 + 1, 0),
            _ => (cursor.0, cursor.1 + piece.encode_utf16().count() as u32),
        };
        // The examples repeat each construct many times.
        if version % 3 == 0 {
            ask_everything(&mut client, &uri, cursor);
        }
        diagnostics = client.diagnostics(&uri, version);
        assert!(!diagnostics.to_string().contains("internal-error"), "{cursor:?}: {diagnostics}");
        client.backlog.clear();
    }
    assert_eq!(client.open(&uri, text), diagnostics);
}

#[test]
fn typing_each_example() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
    let mut files: Vec<_> = std::fs::read_dir(folder).unwrap().flatten().collect();
    files.retain(|file| file.path().extension().is_some_and(|it| it == "cpnet"));
    assert!(!files.is_empty());
    std::thread::scope(|scope| {
        for file in &files {
            let text = std::fs::read_to_string(file.path()).unwrap();
            scope.spawn(move || type_out(&file.file_name().into_string().unwrap(), &text));
        }
    });
}

#[test]
fn typing_pnml() {
    type_out("two.pnml", TWO_NETS);
}

/// In kilobytes, where the system tells.
fn resident_memory(client: &Client) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", client.server.id())).ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}

#[test]
fn a_thousand_rapid_edits_end_as_a_fresh_open() {
    // Keeping each version of this text would take 200 MB.
    let padding = format!("// {}\n", "-".repeat(196)).repeat(1000);
    let mut text = format!("{NET}{padding}");
    let mut client = Client::start();
    client.open(FILE, &text);
    let before = resident_memory(&client);

    let mut random = fastrand::Rng::with_seed(7);
    let bound = text.find("3 {").unwrap();
    for version in 2..=1001 {
        let typed =
            if version == 1001 { "2" } else { random.choice(["1", "4", "(", "x"]).unwrap() };
        client.edit(FILE, version, range((4, 21), (4, 22)), typed);
        text.replace_range(bound..=bound, typed);
    }
    let last = client.diagnostics(FILE, 1001);
    let versions: Vec<i64> =
        client.backlog.iter().filter_map(|it| it["params"]["version"].as_i64()).collect();
    assert!(versions.is_sorted(), "{versions:?}");
    assert_eq!(last, Client::start().open(FILE, &text));
    if let (Some(before), Some(after)) = (before, resident_memory(&client)) {
        assert!(after < before + 50_000, "from {before} KB to {after} KB");
    }
}

#[test]
fn impossible_positions() {
    let mut client = Client::start();
    client.open(FILE, "place \"😀\" = 1;\r\n");
    for position in [(0, 8), (0, 999), (1, 1), (u32::MAX, u32::MAX)] {
        ask_everything(&mut client, FILE, position);
    }
    assert!(client.hover(FILE, 0, 8).contains("😀"));
    client.edit(FILE, 2, range((0, 8), (0, 8)), "a");
    client.edit(FILE, 3, range((50, 0), (0, 999)), " place b;");
    let outline = client.request("textDocument/documentSymbol", at(FILE, 0, 0));
    assert_eq!(each(&outline, "/name"), json!(["a😀", "b"]));
}

#[test]
fn unknown_documents_and_methods() {
    let mut client = Client::start();
    client.edit(FILE, 2, range((0, 0), (0, 0)), "place p;");
    client.notify("textDocument/didSave", at(FILE, 0, 0));
    client.close(FILE);
    client.notify("$/unheard", json!({}));
    client.notify("$/cancelRequest", json!({"id": 999}));
    let responses = ask_everything(&mut client, FILE, (0, 0));
    assert!(responses[..METHODS.len()].iter().all(|it| it.get("result") == Some(&Value::Null)));
    for method in ["unheard", "$/unheard", "textDocument/typeDefinition"] {
        assert_eq!(client.call(method, at(FILE, 0, 0))["error"]["code"], -32601, "{method}");
    }
    assert_eq!(client.command("cpnls.unheard", json!({"uri": FILE}))["error"]["code"], -32602);
}

#[test]
fn malformed_messages() {
    let mut client = Client::start();
    for (body, code) in [("{\"id\": 1,", -32700), ("", -32700), ("[]", -32600), ("{}", -32600)] {
        client.send_bytes(body.as_bytes());
        assert_eq!(client.wait_for(|it| it.get("id") == Some(&Value::Null))["error"]["code"], code);
    }
    for params in [
        Value::Null,
        json!([]),
        json!({"textDocument": {"uri": 3}}),
        json!({"command": "cpnls.size"}),
    ] {
        client.notify("textDocument/didOpen", params.clone());
        client.notify("textDocument/didChange", params.clone());
        assert_eq!(client.call("textDocument/hover", params.clone())["error"]["code"], -32602);
        assert_eq!(client.call("workspace/executeCommand", params)["error"]["code"], -32602);
    }
    client.send_bytes(
        b"{\"jsonrpc\": \"2.0\", \"method\": \"textDocument/didOpen\", \"params\": {\"textDocument\": {
        \"uri\": \"file:///no folder/[1].cpnet\", \"languageId\": \"cpnet\", \"version\": 1,
        \"text\": \"/* \\ud83d \xe9 */ place p;\"}}}",
    );
    let diagnostics = client.diagnostics("file:///no%20folder/%5B1%5D.cpnet", 1);
    assert_eq!(diagnostics[0]["range"], range((0, 16), (0, 17)));
}

#[test]
fn closing_during_the_analysis_leaves_no_diagnostics() {
    let mut client = Client::start();
    client.open_without_waiting(FILE, HUGE);
    let lenses = client.ask("textDocument/codeLens", at(FILE, 0, 0));
    client.close(FILE);
    let response = client.response(lenses);
    assert!(response.get("result").is_some() || response["error"]["code"] == -32801, "{response}");
    client.open("untitled:2", HUGE);
    let last = client.backlog.iter().rfind(|message| message["params"]["uri"] == FILE).unwrap();
    assert_eq!(last["params"]["diagnostics"], json!([]));
}
