//! What the client can take, and what the server offers.

use ide::Encoding;
use serde_json::{Value, json};
use tower_lsp_server::ls_types::*;

use super::{commands, to_proto};

/// The optional capabilities that change what the server sends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Supports {
    pub(super) encoding: Encoding,
    pub(super) markdown: bool,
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
}

impl Supports {
    pub(super) fn new(capabilities: &ClientCapabilities) -> Supports {
        // One path reads better than a chain of five options.
        let capabilities = json!(capabilities);
        let get = |path: &str| capabilities.pointer(path).unwrap_or(&Value::Null);
        let has = |path| get(path) == true;
        let lists =
            |path, item: &str| get(path).as_array().is_some_and(|it| it.contains(&item.into()));
        let offers = |encoding| lists("/general/positionEncodings", encoding);
        Supports {
            encoding: match (offers("utf-8"), offers("utf-16"), offers("utf-32")) {
                (true, _, _) => Encoding::Utf8,
                (false, false, true) => Encoding::Utf32,
                _ => Encoding::Utf16,
            },
            markdown: lists("/textDocument/hover/contentFormat", "markdown"),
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
        }
    }
}

pub(super) fn offered(supports: Supports) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let semantic_tokens = SemanticTokensOptions {
        legend: to_proto::token_legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        position_encoding: Some(match supports.encoding {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some([".", "'", ":"].map(String::from).into()),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        document_formatting_provider: Some(OneOf::Left(true)),
        rename_provider: Some(match supports.prepare_rename {
            true => OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            }),
            false => OneOf::Left(true),
        }),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(semantic_tokens.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: commands::ALL.map(String::from).into(),
            work_done_progress_options: WorkDoneProgressOptions { work_done_progress: Some(true) },
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            ..Default::default()
        }),
        ..Default::default()
    }
}
