//! Plain data to protocol types.

use ide::{Document, Severity};
use net::{Edit, Span};
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, ErrorCode};
use tower_lsp_server::ls_types::*;

use super::background::Panic;
use super::capabilities::Supports;
use super::commands;
use super::snapshot::Snapshot;

const SOURCE: &str = "cpnls";

/// Editors slow down on more, and show no more.
const MOST_DIAGNOSTICS: usize = 2000;

const TOKEN_TYPES: [(ide::TokenKind, SemanticTokenType); 13] = [
    (ide::TokenKind::Keyword, SemanticTokenType::KEYWORD),
    (ide::TokenKind::Comment, SemanticTokenType::COMMENT),
    (ide::TokenKind::Number, SemanticTokenType::NUMBER),
    (ide::TokenKind::Operator, SemanticTokenType::OPERATOR),
    (ide::TokenKind::String, SemanticTokenType::STRING),
    (ide::TokenKind::Namespace, SemanticTokenType::NAMESPACE),
    (ide::TokenKind::Const, SemanticTokenType::VARIABLE),
    (ide::TokenKind::Sort, SemanticTokenType::TYPE),
    (ide::TokenKind::Constant, SemanticTokenType::ENUM_MEMBER),
    (ide::TokenKind::Variable, SemanticTokenType::PARAMETER),
    (ide::TokenKind::Place, SemanticTokenType::PROPERTY),
    (ide::TokenKind::Transition, SemanticTokenType::FUNCTION),
    (ide::TokenKind::Function, SemanticTokenType::MACRO),
];

pub(super) fn token_legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TOKEN_TYPES.map(|(_, name)| name).into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY],
    }
}

pub(super) fn request_failed(message: impl Into<String>) -> Error {
    let code = ErrorCode::ServerError(error_codes::REQUEST_FAILED);
    Error { code, message: message.into().into(), data: None }
}

/// For a document that could not even be read.
pub(super) fn internal_error(panic: &Panic) -> Diagnostic {
    Diagnostic {
        severity: Some(DiagnosticSeverity::ERROR),
        code: Some(NumberOrString::String("internal-error".to_owned())),
        source: Some(SOURCE.to_owned()),
        message: panic.to_string(),
        ..Default::default()
    }
}

/// Converts for one version of a document and one client.
pub(super) struct Converter<'a> {
    snapshot: &'a Snapshot,
    document: &'a Document,
    supports: Supports,
}

impl Converter<'_> {
    pub(super) fn new(snapshot: &Snapshot, supports: Supports) -> Converter<'_> {
        Converter { snapshot, document: snapshot.document(), supports }
    }

    fn position(&self, offset: u32) -> Position {
        let ide::Position { line, column } = self.document.position(offset, self.supports.encoding);
        Position::new(line, column)
    }

    pub(super) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub(super) fn location(&self, span: Span) -> Location {
        Location::new(self.snapshot.uri.clone(), self.range(span))
    }

    /// Of too many, the most severe.
    pub(super) fn diagnostics(&self, diagnostics: &[ide::Diagnostic]) -> Vec<Diagnostic> {
        let mut shown: Vec<&ide::Diagnostic> = diagnostics.iter().collect();
        if shown.len() > MOST_DIAGNOSTICS {
            shown.sort_by_key(|diagnostic| self.severity(diagnostic));
            shown.truncate(MOST_DIAGNOSTICS);
        }
        shown.into_iter().map(|diagnostic| self.diagnostic(diagnostic)).collect()
    }

    /// A consequence is only a hint, so that a list of problems holds its root alone.
    fn severity(&self, diagnostic: &ide::Diagnostic) -> Severity {
        let is_chosen = self.snapshot.config.lints.has_severity(diagnostic.code);
        if diagnostic.follows && !is_chosen { Severity::Hint } else { diagnostic.severity }
    }

    fn diagnostic(&self, diagnostic: &ide::Diagnostic) -> Diagnostic {
        let related =
            diagnostic.related.iter().map(|(span, message)| DiagnosticRelatedInformation {
                location: self.location(*span),
                message: message.clone(),
            });
        Diagnostic {
            range: self.range(diagnostic.span),
            severity: Some(match self.severity(diagnostic) {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Information => DiagnosticSeverity::INFORMATION,
                Severity::Hint => DiagnosticSeverity::HINT,
            }),
            code: Some(NumberOrString::String(diagnostic.code.to_owned())),
            source: Some(SOURCE.to_owned()),
            message: diagnostic.message.clone(),
            related_information: (related.len() > 0).then(|| related.collect()),
            tags: diagnostic.unnecessary.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        }
    }

    pub(super) fn hover(&self, hover: &ide::Hover) -> Hover {
        let content = match self.supports.markdown {
            true => MarkupContent { kind: MarkupKind::Markdown, value: hover.markdown() },
            false => MarkupContent { kind: MarkupKind::PlainText, value: hover.plain_text() },
        };
        Hover { contents: HoverContents::Markup(content), range: Some(self.range(hover.span)) }
    }

    pub(super) fn highlight(&self, span: Span, access: ide::Access) -> DocumentHighlight {
        let kind = match access {
            ide::Access::Declaration => DocumentHighlightKind::TEXT,
            ide::Access::Read => DocumentHighlightKind::READ,
            ide::Access::Write => DocumentHighlightKind::WRITE,
        };
        DocumentHighlight { range: self.range(span), kind: Some(kind) }
    }

    #[expect(deprecated, reason = "the field has no default")]
    pub(super) fn symbol_tree(&self, symbols: Vec<ide::Symbol>) -> Vec<DocumentSymbol> {
        let convert = |symbol: ide::Symbol| DocumentSymbol {
            name: symbol.name,
            detail: symbol.detail,
            kind: symbol_kind(symbol.kind),
            tags: None,
            deprecated: None,
            range: self.range(symbol.site.whole),
            selection_range: self.range(symbol.site.name),
            children: (!symbol.children.is_empty()).then(|| self.symbol_tree(symbol.children)),
        };
        symbols.into_iter().map(convert).collect()
    }

    #[expect(deprecated, reason = "the field has no default")]
    pub(super) fn symbol_list(
        &self,
        symbols: Vec<(ide::Symbol, Option<String>)>,
    ) -> Vec<SymbolInformation> {
        let convert = |(symbol, container_name): (ide::Symbol, _)| SymbolInformation {
            name: symbol.name,
            kind: symbol_kind(symbol.kind),
            tags: None,
            deprecated: None,
            location: self.location(symbol.site.name),
            container_name,
        };
        symbols.into_iter().map(convert).collect()
    }

    pub(super) fn inlay_hint(&self, hint: ide::InlayHint) -> InlayHint {
        InlayHint {
            position: self.position(hint.offset),
            label: hint.label.into(),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_left: Some(true),
            padding_right: None,
            data: None,
        }
    }

    fn command(&self, title: String, command: &str, net: usize, announce: bool) -> Command {
        let mut argument = json!({"uri": self.snapshot.uri});
        if let nets @ [_, _, ..] = self.document.nets() {
            argument["net"] = json!(nets[net].name);
        }
        if announce {
            argument["announce"] = json!(true);
        }
        Command::new(title, command.to_owned(), Some(vec![argument]))
    }

    fn unfold_command(&self, net: usize, announce: bool) -> Command {
        self.command("Unfold to P/T".to_owned(), commands::UNFOLD, net, announce)
    }

    pub(super) fn code_lenses(&self, lens: ide::Lens) -> [CodeLens; 2] {
        let size = self.command(lens.size, commands::SIZE, lens.net, true);
        [size, self.unfold_command(lens.net, false)].map(|it| CodeLens {
            range: self.range(lens.span),
            command: Some(it),
            data: None,
        })
    }

    pub(super) fn unfold_action(&self, net: usize) -> CodeActionOrCommand {
        let command = self.unfold_command(net, true);
        if !self.supports.action_literals {
            return command.into();
        }
        CodeActionOrCommand::from(CodeAction {
            title: command.title.clone(),
            kind: Some(CodeActionKind::SOURCE),
            command: Some(command),
            ..Default::default()
        })
    }

    pub(super) fn quick_fix(&self, action: ide::Action<'_>) -> CodeActionOrCommand {
        CodeActionOrCommand::from(CodeAction {
            title: action.fix.title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![self.diagnostic(action.diagnostic)]),
            edit: Some(self.workspace_edit(action.fix.edits)),
            is_preferred: action.preferred.then_some(true),
            ..Default::default()
        })
    }

    pub(super) fn text_edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        edits.into_iter().map(|edit| TextEdit::new(self.range(edit.span), edit.text)).collect()
    }

    pub(super) fn workspace_edit(&self, edits: Vec<Edit>) -> WorkspaceEdit {
        let (uri, edits) = (self.snapshot.uri.clone(), self.text_edits(edits));
        if !self.supports.versioned_edits {
            return WorkspaceEdit::new([(uri, edits)].into());
        }
        let change = TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier::new(uri, self.snapshot.version),
            edits: edits.into_iter().map(OneOf::Left).collect(),
        };
        let document_changes = Some(DocumentChanges::Edits(vec![change]));
        WorkspaceEdit { document_changes, ..Default::default() }
    }

    pub(super) fn completions(&self, completions: Vec<ide::Completion>) -> Vec<CompletionItem> {
        let convert = |(rank, completion): (usize, ide::Completion)| {
            let snippet = completion.snippet.filter(|_| self.supports.snippets);
            let format = snippet.as_ref().map(|_| InsertTextFormat::SNIPPET);
            let edit =
                TextEdit::new(self.range(completion.span), snippet.unwrap_or(completion.text));
            CompletionItem {
                label: completion.label,
                kind: Some(completion_kind(completion.kind)),
                detail: completion.detail,
                sort_text: Some(format!("{rank:06}")),
                insert_text_format: format,
                text_edit: Some(edit.into()),
                ..Default::default()
            }
        };
        completions.into_iter().enumerate().map(convert).collect()
    }

    pub(super) fn semantic_tokens(&self, tokens: &[ide::SemanticToken]) -> SemanticTokens {
        let mut previous = Position::default();
        let data = tokens.iter().filter_map(|token| {
            let token_type = TOKEN_TYPES.iter().position(|(kind, _)| *kind == token.kind)? as u32;
            let Range { start, end } = self.range(token.span);
            let last = std::mem::replace(&mut previous, start);
            let is_constant = token.kind == ide::TokenKind::Const;
            Some(SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character
                    - if start.line == last.line { last.character } else { 0 },
                length: end.character - start.character,
                token_type,
                token_modifiers_bitset: u32::from(token.declaration) | u32::from(is_constant) << 1,
            })
        });
        SemanticTokens { result_id: None, data: data.collect() }
    }

    pub(super) fn folding_range(&self, fold: &ide::Fold) -> Option<FoldingRange> {
        let Range { start, end } = self.range(fold.span);
        let kind = (fold.kind == ide::FoldKind::Comment).then_some(FoldingRangeKind::Comment);
        let range =
            FoldingRange { start_line: start.line, end_line: end.line, kind, ..Default::default() };
        (start.line < end.line).then_some(range)
    }

    /// `spans` has the innermost first.
    pub(super) fn selection_range(&self, offset: u32, spans: &[Span]) -> SelectionRange {
        let nest = |parent: Option<_>, &span| {
            Some(SelectionRange { range: self.range(span), parent: parent.map(Box::new) })
        };
        let cursor = self.range(Span { start: offset, end: offset });
        spans
            .iter()
            .rev()
            .fold(None, nest)
            .unwrap_or(SelectionRange { range: cursor, parent: None })
    }

    pub(super) fn preview(&self, preview: &ide::Preview) -> Value {
        let node = |ide::PreviewNode { id, kind, name, details, inactive, span }: &_| {
            let kind = match kind {
                ide::NodeKind::Place => "place",
                ide::NodeKind::Transition => "transition",
            };
            let range = self.range(*span);
            json!({"id": id, "kind": kind, "name": name, "details": details, "inactive": inactive, "range": range})
        };
        let edge = |ide::PreviewEdge { source, target, kind, label, span }: &_| {
            let kind = match kind {
                ide::EdgeKind::Arc => "arc",
                ide::EdgeKind::Read => "read",
                ide::EdgeKind::Inhibitor => "inhibitor",
            };
            let range = self.range(*span);
            json!({"source": source, "target": target, "kind": kind, "label": label, "range": range})
        };
        json!({
            "name": preview.name,
            "nodes": Value::from_iter(preview.nodes.iter().map(node)),
            "edges": Value::from_iter(preview.edges.iter().map(edge)),
            "canShowUnfolded": preview.can_show_unfolded,
        })
    }
}

/// Only kinds from the first version of the protocol, which every client knows.
fn symbol_kind(kind: ide::SymbolKind) -> SymbolKind {
    match kind {
        ide::SymbolKind::Net => SymbolKind::MODULE,
        ide::SymbolKind::Const | ide::SymbolKind::Color => SymbolKind::CONSTANT,
        ide::SymbolKind::Sort => SymbolKind::ENUM,
        ide::SymbolKind::Subset => SymbolKind::ARRAY,
        ide::SymbolKind::Variable => SymbolKind::VARIABLE,
        ide::SymbolKind::Place => SymbolKind::FIELD,
        ide::SymbolKind::Transition => SymbolKind::FUNCTION,
        ide::SymbolKind::Arc => SymbolKind::PROPERTY,
    }
}

/// Only kinds from the first version of the protocol, which every client knows.
fn completion_kind(kind: ide::CompletionKind) -> CompletionItemKind {
    match kind {
        ide::CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        ide::CompletionKind::Snippet => CompletionItemKind::SNIPPET,
        ide::CompletionKind::Const | ide::CompletionKind::Constant => CompletionItemKind::VALUE,
        ide::CompletionKind::Sort | ide::CompletionKind::Subset => CompletionItemKind::ENUM,
        ide::CompletionKind::Variable => CompletionItemKind::VARIABLE,
        ide::CompletionKind::Place => CompletionItemKind::FIELD,
        ide::CompletionKind::Function => CompletionItemKind::FUNCTION,
    }
}
