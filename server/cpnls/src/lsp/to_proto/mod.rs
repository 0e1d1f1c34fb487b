//! Plain data to protocol types.

mod actions;
mod behavior;
mod completion;
mod diagnostics;
mod preview;
mod symbols;
mod tokens;

use net::Span;
use reports::Document;
use tower_lsp_server::jsonrpc::{Error, ErrorCode};
use tower_lsp_server::ls_types::*;

pub(super) use self::diagnostics::internal_error;
pub(super) use self::tokens::token_legend;
use super::snapshot::Snapshot;
use super::supports::Supports;

pub(super) fn request_failed(message: impl Into<String>) -> Error {
    let code = ErrorCode::ServerError(error_codes::REQUEST_FAILED);
    Error { code, message: message.into().into(), data: None }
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
        let reports::Position { line, column } =
            self.document.position(offset, self.supports.encoding);
        Position::new(line, column)
    }

    pub(super) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub(super) fn location(&self, span: Span) -> Location {
        Location::new(self.snapshot.uri.clone(), self.range(span))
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

    pub(super) fn inlay_hint(&self, hint: ide::InlayHint) -> InlayHint {
        self.hint(hint.offset, hint.label)
    }

    fn hint(&self, offset: u32, label: String) -> InlayHint {
        InlayHint {
            position: self.position(offset),
            label: label.into(),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_left: Some(true),
            padding_right: None,
            data: None,
        }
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
}
