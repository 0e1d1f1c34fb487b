//! Each feature has its own tests in `cpnls-ide`; these check what the protocol makes of it.

use serde_json::{Value, json};

use crate::NET;
use crate::client::{Client, at, each, modern_capabilities, range, uri};

const FILE: &str = "untitled:1";

fn whole() -> Value {
    let (range, context) = (range((0, 0), (99, 0)), json!({"diagnostics": []}));
    let options = json!({"tabSize": 2, "insertSpaces": true});
    json!({"textDocument": {"uri": FILE}, "range": range, "context": context, "options": options})
}

#[test]
fn navigation() {
    let mut client = Client::start();
    client.open(FILE, NET);
    let mut p2 = at(FILE, 5, 30);
    assert_eq!(
        client.request("textDocument/definition", p2.clone())["range"],
        range((3, 6), (3, 8))
    );
    let highlights = client.request("textDocument/documentHighlight", p2.clone());
    assert_eq!(each(&highlights, "/kind"), json!([1, 3, 2]));
    p2["context"] = json!({"includeDeclaration": false});
    let references = client.request("textDocument/references", p2);
    assert_eq!(each(&references, "/range/start/line"), json!([4, 5]));
    let outline = client.request("textDocument/documentSymbol", whole());
    assert_eq!(each(&outline, "/name"), json!(["A", "x", "p1", "p2", "t1", "t2"]));
    assert_eq!(each(&outline[4]["children"], "/name"), json!(["in p1", "out p2"]));
}

#[test]
fn workspace_symbols_prefer_the_buffer_to_the_disk() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("deep")).unwrap();
    std::fs::write(folder.path().join("deep/closed.cpnet"), "place fork;").unwrap();
    std::fs::write(folder.path().join("open.cpnet"), "place fork_saved;").unwrap();
    let mut client = Client::with(json!({"capabilities": {}, "rootUri": uri(folder.path())}));
    client.open(&uri(&folder.path().join("open.cpnet")), "place fork_edited; place other;");
    let symbols = client.request("workspace/symbol", json!({"query": "fork"}));
    assert_eq!(each(&symbols, "/name"), json!(["fork_edited", "fork"]));
}

#[test]
fn hints_lenses_and_actions() {
    let mut client = Client::start();
    client.open_without_waiting(FILE, NET);
    let hints = client.request("textDocument/inlayHint", whole());
    assert_eq!(
        each(&hints, "/label"),
        json!(["5 colors, 3 classes", "2 of 5 colors", "2 bindings"])
    );
    let lenses = client.request("textDocument/codeLens", whole());
    assert_eq!(
        each(&lenses, "/command/title"),
        json!(["Unfolds to 5 places and 3 transitions", "Unfold to P/T"])
    );
    let actions = client.request("textDocument/codeAction", whole());
    assert_eq!(each(&actions, "/kind"), json!(["quickfix", "quickfix", "source"]));
    assert_eq!(
        actions[0]["edit"]["documentChanges"][0]["textDocument"],
        json!({"uri": FILE, "version": 1})
    );
    let mut only = whole();
    only["context"]["only"] = json!(["source"]);
    assert_eq!(
        each(&client.request("textDocument/codeAction", only), "/title"),
        json!(["Unfold to P/T"])
    );
}

#[test]
fn editing() {
    let mut client = Client::start();
    client.open(FILE, "place  p = 1;\ntransition t {\n  in p;\n}\n");
    let mut name = at(FILE, 2, 5);
    assert_eq!(client.request("textDocument/prepareRename", name.clone())["placeholder"], "p");
    name["newName"] = json!("door lock");
    let edits =
        client.request("textDocument/rename", name.clone())["documentChanges"][0]["edits"].take();
    assert_eq!(each(&edits, "/newText"), json!(["\"door lock\"", "\"door lock\""]));
    name["newName"] = json!("t");
    assert_eq!(client.call("textDocument/rename", name.clone())["error"]["code"], -32803);
    assert_eq!(client.request("textDocument/completion", name)[0]["label"], "p");
    assert_eq!(client.request("textDocument/foldingRange", whole())[0]["startLine"], 1);
    assert_eq!(client.request("textDocument/formatting", whole())[0]["range"]["start"]["line"], 0);
    let positions =
        json!({"textDocument": {"uri": FILE}, "positions": [{"line": 2, "character": 5}]});
    assert_eq!(
        client.request("textDocument/selectionRange", positions)[0]["range"],
        range((2, 5), (2, 6))
    );

    let tokens = client.request("textDocument/semanticTokens/full", whole())["data"].take();
    let place = tokens.as_array().unwrap().chunks(5).find(|token| token[4] == 1).unwrap();
    assert_eq!(place[..3], [0, 7, 1]);
    let legend = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    assert_eq!(legend[place[3].as_u64().unwrap() as usize], "property");
}

#[test]
fn a_client_gets_only_the_forms_that_it_knows() {
    for (capabilities, is_modern) in [(json!({}), false), (modern_capabilities(), true)] {
        let mut client = Client::with(json!({"capabilities": capabilities}));
        client.open(FILE, NET);
        let hover = client.request("textDocument/hover", at(FILE, 2, 7));
        assert_eq!(hover["contents"]["kind"] == "markdown", is_modern);
        let outline = client.request("textDocument/documentSymbol", whole());
        assert_eq!(outline[0].get("location").is_none(), is_modern);
        let actions = client.request("textDocument/codeAction", whole());
        assert_eq!(actions[0]["command"] == "cpnls.unfold", !is_modern);
        let completions = client.request("textDocument/completion", at(FILE, 6, 0));
        assert_eq!(completions.to_string().contains('$'), is_modern);
        assert_eq!(client.capabilities["renameProvider"].is_object(), is_modern);
        if !is_modern {
            client.command("cpnls.size", json!({"uri": FILE}));
            assert_eq!(client.backlog, [Value::Null; 0]);
        }
    }
}

#[test]
fn signature_help_marks_the_argument_at_the_cursor() {
    let text = "color A = 1..3; fun \"é\"(a: A, b: A) = a;\nplace p: A = \"é\"(1, 2);";
    for (has_offsets, expected) in [(false, json!("b: A")), (true, json!([8, 12]))] {
        let parameters = json!({"parameterInformation": {"labelOffsetSupport": has_offsets}});
        let capabilities = json!({"signatureHelp": {"signatureInformation": parameters}});
        let mut client = Client::with(json!({"capabilities": {"textDocument": capabilities}}));
        client.open_without_waiting("untitled:1", text);
        let help = client.request("textDocument/signatureHelp", at("untitled:1", 1, 20));
        assert_eq!(help["activeParameter"], 1, "{help}");
        assert_eq!(help["signatures"][0]["parameters"][1]["label"], expected, "{help}");
    }
}
