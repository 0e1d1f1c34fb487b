//! Takes out of a message what the server does not need and the protocol crate might not parse.
//!
//! Its types are stricter than the protocol, which lets a client send values that are new to us.

use serde_json::{Value, json};
use tower_lsp_server::ls_types::Uri;

use super::uris;

pub(super) fn apply(message: &mut Value) {
    uris::encode_all(message);
    let Some(fields) = message.as_object_mut() else { return };
    let method = fields.get("method").and_then(Value::as_str).unwrap_or_default().to_owned();
    let params = fields.get_mut("params").filter(|params| params.is_object());
    match (method.as_str(), params) {
        // Some clients send `{}` or `null` where there are no parameters.
        ("shutdown", _) => _ = fields.remove("params"),
        ("initialize", Some(params)) => *params = initialize(params),
        ("textDocument/completion" | "textDocument/signatureHelp", Some(params)) => {
            params["context"] = Value::Null;
        }
        // The diagnostics may be those of any other server.
        ("textDocument/codeAction", Some(params)) => {
            params["context"] = json!({"diagnostics": [], "only": params["context"]["only"]});
        }
        _ => {}
    }
}

/// The capabilities go whole into `experimental`, which may hold anything.
fn initialize(params: &Value) -> Value {
    let is_uri = |value: &&Value| value.as_str().is_some_and(|text| text.parse::<Uri>().is_ok());
    let folders = params["workspaceFolders"].as_array().map(|folders| {
        let uris = folders.iter().map(|folder| &folder["uri"]).filter(is_uri);
        Value::from_iter(uris.map(|uri| json!({"uri": uri, "name": ""})))
    });
    json!({
        "processId": params["processId"].as_u64().and_then(|id| u32::try_from(id).ok()),
        "rootUri": Some(&params["rootUri"]).filter(is_uri),
        "workspaceFolders": folders,
        "initializationOptions": params["initializationOptions"],
        "capabilities": {"experimental": params["capabilities"]},
    })
}
