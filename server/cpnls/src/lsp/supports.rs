//! What the client can take.

use reports::Encoding;
use serde_json::Value;

/// The optional capabilities that change what the server sends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Supports {
    pub(super) encoding: Encoding,
    pub(super) markdown: bool,
    pub(super) signature_markdown: bool,
    pub(super) label_offsets: bool,
    pub(super) snippets: bool,
    pub(super) symbol_tree: bool,
    pub(super) action_literals: bool,
    pub(super) prepare_rename: bool,
    pub(super) versioned_edits: bool,
    pub(super) progress: bool,
    pub(super) configuration: bool,
    pub(super) configuration_registration: bool,
    pub(super) inlay_hint_refresh: bool,
    pub(super) code_lens_refresh: bool,
    pub(super) verdicts: bool,
    pub(super) play_trace: bool,
}

impl Supports {
    pub(super) fn new(capabilities: &Value) -> Supports {
        let get = |path: &str| capabilities.pointer(path).unwrap_or(&Value::Null);
        let has = |path| get(path) == true;
        let lists =
            |path, item: &str| get(path).as_array().is_some_and(|it| it.contains(&item.into()));
        let offers = |encoding| lists("/general/positionEncodings", encoding);
        let prefers_markdown = |path| {
            let mut formats = get(path).as_array().into_iter().flatten();
            formats
                .find(|&it| it == "markdown" || it == "plaintext")
                .is_some_and(|it| it == "markdown")
        };
        Supports {
            encoding: match (offers("utf-8"), offers("utf-16"), offers("utf-32")) {
                (true, _, _) => Encoding::Utf8,
                (false, false, true) => Encoding::Utf32,
                _ => Encoding::Utf16,
            },
            markdown: prefers_markdown("/textDocument/hover/contentFormat"),
            signature_markdown: prefers_markdown(
                "/textDocument/signatureHelp/signatureInformation/documentationFormat",
            ),
            label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            symbol_tree: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            action_literals: get("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            prepare_rename: has("/textDocument/rename/prepareSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            progress: has("/window/workDoneProgress"),
            configuration: has("/workspace/configuration"),
            configuration_registration: has(
                "/workspace/didChangeConfiguration/dynamicRegistration",
            ),
            inlay_hint_refresh: has("/workspace/inlayHint/refreshSupport"),
            code_lens_refresh: has("/workspace/codeLens/refreshSupport"),
            verdicts: has("/experimental/cpnlsVerdicts"),
            play_trace: has("/experimental/cpnlsPlayTrace"),
        }
    }
}
