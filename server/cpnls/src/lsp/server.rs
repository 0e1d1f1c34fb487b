//! Routes each method to the session, a handler or a command.

use std::sync::Arc;
use std::time::Duration;

use serde_json::Value;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, LanguageServer};

use super::capabilities;
use super::handlers::{self, Request};
use super::session::Session;
use super::snapshot::{Checked, Snapshot};
use super::supports::Supports;
use super::transport::Output;
use super::{background, commands, from_proto, uris};

/// How long after an edit a hover waits for its analysis. Later, it answers from the source alone.
const HOVER_PATIENCE: Duration = Duration::from_millis(3);

type Handler<P, T> = fn(&Request<'_>, P) -> Result<Option<T>>;

pub(super) struct Server {
    session: Session,
}

impl Drop for Server {
    fn drop(&mut self) {
        self.session.close_all();
    }
}

impl Server {
    pub(super) fn new(client: Client, output: Output) -> Server {
        Server { session: Session::new(client, output) }
    }

    pub(super) async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        if let Some(job) = self.session.state().jobs.get(&params.token) {
            job.cancel();
        }
    }

    /// For a feature that needs only the source. A document that is not open gives `null`.
    async fn read<P, T>(&self, uri: Uri, params: P, handler: Handler<P, T>) -> Result<Option<T>>
    where
        P: Send + 'static,
        T: Send + 'static,
    {
        let Some(snapshot) = self.session.snapshot(&uri) else { return Ok(None) };
        self.answer(snapshot, None, params, handler).await
    }

    /// For a feature that needs the analysis.
    async fn analyze<P, T>(&self, uri: Uri, params: P, handler: Handler<P, T>) -> Result<Option<T>>
    where
        P: Send + 'static,
        T: Send + 'static,
    {
        let Some(mut snapshot) = self.session.snapshot(&uri) else { return Ok(None) };
        loop {
            if let Ok(checked) = snapshot.checked().await {
                return self.answer(snapshot, Some(checked), params, handler).await;
            }
            // New settings leave the text, and so the request, as it was.
            let successor =
                self.session.snapshot(&uri).filter(|it| it.text.is_instance(&snapshot.text));
            snapshot = successor.ok_or_else(Error::content_modified)?;
        }
    }

    async fn answer<P, T>(
        &self,
        snapshot: Arc<Snapshot>,
        checked: Option<Arc<Checked>>,
        params: P,
        handler: Handler<P, T>,
    ) -> Result<Option<T>>
    where
        P: Send + 'static,
        T: Send + 'static,
    {
        let supports = self.session.supports();
        background::run(move || handler(&Request::new(&snapshot, checked, supports), params))
            .await?
    }
}

impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // `leniency` has put the capabilities there.
        let supports = Supports::new(&params.capabilities.experimental.unwrap_or_default());
        #[expect(deprecated, reason = "a client without workspace folders sends only this")]
        let folders = match params.workspace_folders {
            Some(folders) => folders.into_iter().map(|folder| folder.uri).collect(),
            None => Vec::from_iter(params.root_uri),
        };
        let mut state = self.session.state();
        state.supports = supports;
        state.folders = folders.iter().filter_map(uris::path).collect();
        state.initialization_options = params.initialization_options.unwrap_or_default();
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        Ok(InitializeResult {
            capabilities: capabilities::offered(supports),
            server_info: Some(ServerInfo { name: "cpnls".to_owned(), version }),
            ..Default::default()
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        let session = &self.session;
        let register = async {
            if session.supports().configuration_registration {
                let method = "workspace/didChangeConfiguration".to_owned();
                let register_options = Some(serde_json::json!({"section": "cpnls"}));
                let registration = Registration { id: method.clone(), method, register_options };
                _ = session.client.register_capability(vec![registration]).await;
            }
        };
        // The initialization options hold at once, until the client answers.
        let (options, pull) = (session.configure(&Value::Null), session.reconfigure(&Value::Null));
        tokio::join!(biased; options, pull, register);
    }

    async fn shutdown(&self) -> Result<()> {
        self.session.close_all();
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.session.reconfigure(&params.settings).await;
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let paths = |folders: &[WorkspaceFolder]| -> Vec<_> {
            folders.iter().filter_map(|folder| uris::path(&folder.uri)).collect()
        };
        let (removed, folders) = (paths(&params.event.removed), &mut self.session.state().folders);
        folders.retain(|folder| !removed.contains(folder));
        folders.extend(paths(&params.event.added));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, version, text, .. } = params.text_document;
        self.session.set_text(uri, version, text.into());
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let Some(snapshot) = self.session.snapshot(&params.text_document.uri) else { return };
        let (mut text, encoding) = (snapshot.text.clone(), self.session.supports().encoding);
        for change in &params.content_changes {
            from_proto::apply_change(&mut text, change, encoding);
        }
        self.session.set_text(snapshot.uri.clone(), params.text_document.version, text);
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        if let Some(snapshot) = self.session.snapshot(&params.text_document.uri) {
            let cancellation = self.session.start_sizing(&snapshot.uri);
            commands::notify_size(&self.session, snapshot, cancellation).await;
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session.close(params.text_document.uri);
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.session, params).await.map(Some)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let at = params.text_document_position_params;
        let Some(snapshot) = self.session.snapshot(&at.text_document.uri) else { return Ok(None) };
        if let Some(patience) = HOVER_PATIENCE.checked_sub(snapshot.created.elapsed()) {
            _ = tokio::time::timeout(patience, snapshot.checked()).await;
        }
        self.answer(snapshot, None, at.position, handlers::hover).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let at = params.text_document_position_params;
        self.read(at.text_document.uri, at.position, handlers::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let at = params.text_document_position;
        self.read(at.text_document.uri, (at.position, params.context), handlers::references).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        let at = params.text_document_position_params;
        self.read(at.text_document.uri, at.position, handlers::highlights).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.read(params.text_document.uri, (), handlers::outline).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<WorkspaceSymbolResponse>> {
        let (open, supports) = (self.session.snapshots(), self.session.supports());
        let folders = self.session.state().folders.clone();
        let search = move || handlers::workspace_symbols(open, &folders, &params.query, supports);
        Ok(Some(background::run(search).await?.into()))
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.analyze(params.text_document.uri, params.range, handlers::inlay_hints).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.analyze(params.text_document.uri, (), handlers::code_lenses).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let uri = params.text_document.uri;
        self.analyze(uri, (params.range, params.context), handlers::code_actions).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let at = params.text_document_position;
        self.read(at.text_document.uri, at.position, handlers::completions).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let at = params.text_document_position_params;
        self.read(at.text_document.uri, at.position, handlers::signature_help).await
    }

    async fn prepare_rename(
        &self,
        at: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.read(at.text_document.uri, at.position, handlers::prepare_rename).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let at = params.text_document_position;
        self.read(at.text_document.uri, (at.position, params.new_name), handlers::rename).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.read(params.text_document.uri, (), handlers::semantic_tokens).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.read(params.text_document.uri, (), handlers::folding_ranges).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.read(params.text_document.uri, params.positions, handlers::selection_ranges).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.read(params.text_document.uri, (), handlers::formatting).await
    }
}
