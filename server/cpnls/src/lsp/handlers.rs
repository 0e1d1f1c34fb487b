//! One function for each request about a document. They run off the protocol thread.

use std::path::PathBuf;
use std::sync::Arc;

use reports::{Analyses, Document};
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::*;

use super::behavior::{Behavior, Verdict};
use super::snapshot::{Checked, Snapshot};
use super::supports::Supports;
use super::to_proto::{self, Converter};
use super::{files, from_proto, slices, uris};

pub(super) struct Request<'a> {
    snapshot: &'a Snapshot,
    document: &'a Document,
    /// `None` while the analysis runs.
    checked: Option<Arc<Checked>>,
    supports: Supports,
    to: Converter<'a>,
}

impl<'a> Request<'a> {
    pub(super) fn new(
        snapshot: &'a Snapshot,
        checked: Option<Arc<Checked>>,
        supports: Supports,
    ) -> Self {
        let (document, to) = (snapshot.document(), Converter::new(snapshot, supports));
        Request {
            snapshot,
            document,
            checked: checked.or(snapshot.checked_already()),
            supports,
            to,
        }
    }

    fn analyses(&self) -> &Analyses {
        static NONE: Analyses = Analyses::NONE;
        self.checked.as_ref().map_or(&NONE, |checked| &checked.analyses)
    }

    fn verdicts(&self) -> impl Iterator<Item = (usize, &Verdict)> {
        self.snapshot.behavior().into_iter().flat_map(Behavior::verdicts)
    }

    fn offset(&self, position: Position) -> u32 {
        from_proto::offset(self.document, position, self.supports.encoding)
    }

    fn span(&self, range: Range) -> net::Span {
        from_proto::span(self.document, range, self.supports.encoding)
    }
}

type Answer<T> = Result<Option<T>>;

pub(super) fn hover(request: &Request<'_>, position: Position) -> Answer<Hover> {
    let (reports, offset) = (request.snapshot.reports(), request.offset(position));
    let hover = ide::hover(request.document, request.analyses(), reports, offset);
    Ok(hover.map(|mut hover| {
        if request.checked.is_none() {
            hover.note("The analysis is still running");
        }
        request.to.hover(&hover)
    }))
}

pub(super) fn definition(
    request: &Request<'_>,
    position: Position,
) -> Answer<GotoDefinitionResponse> {
    let span = ide::definition(request.document, request.offset(position));
    Ok(span.map(|span| request.to.location(span).into()))
}

pub(super) fn references(
    request: &Request<'_>,
    (position, context): (Position, ReferenceContext),
) -> Answer<Vec<Location>> {
    Ok(ide::references(request.document, request.offset(position)).map(|found| {
        let declaration = found.declaration.filter(|_| context.include_declaration);
        declaration.into_iter().chain(found.uses).map(|span| request.to.location(span)).collect()
    }))
}

pub(super) fn highlights(
    request: &Request<'_>,
    position: Position,
) -> Answer<Vec<DocumentHighlight>> {
    let highlights = ide::highlights(request.document, request.offset(position));
    Ok(Some(
        highlights.into_iter().map(|(span, access)| request.to.highlight(span, access)).collect(),
    ))
}

pub(super) fn outline(request: &Request<'_>, (): ()) -> Answer<DocumentSymbolResponse> {
    Ok(Some(match request.supports.symbol_tree {
        true => request.to.symbol_tree(ide::outline(request.document)).into(),
        false => request.to.symbol_list(ide::matching_symbols(request.document, "")).into(),
    }))
}

pub(super) fn workspace_symbols(
    mut open: Vec<Arc<Snapshot>>,
    folders: &[PathBuf],
    query: &str,
    supports: Supports,
) -> Vec<SymbolInformation> {
    /// Editors ask again as the query grows.
    const MOST: usize = 1000;
    open.sort_by(|one, other| one.uri.cmp(&other.uri));
    let open_paths: Vec<PathBuf> = open.iter().filter_map(|it| uris::path(&it.uri)).collect();
    let closed = files::sources(folders).into_iter().filter(|path| !open_paths.contains(path));
    let closed = closed.filter_map(|path| {
        let (uri, text) = (uris::of_path(&path)?, files::read(&path).ok()?);
        Some(Snapshot::new(uri, 0, text.into(), Arc::default()))
    });
    let symbols = open.into_iter().chain(closed).flat_map(|snapshot| {
        let mut found = ide::matching_symbols(snapshot.document(), query);
        found.truncate(MOST);
        Converter::new(&snapshot, supports).symbol_list(found)
    });
    symbols.take(MOST).collect()
}

pub(super) fn inlay_hints(request: &Request<'_>, range: Range) -> Answer<Vec<InlayHint>> {
    if !request.snapshot.config.inlay_hints {
        return Ok(Some(Vec::new()));
    }
    let span = request.span(range);
    let hints = ide::inlay_hints(request.document, request.analyses(), span);
    let hints = hints.into_iter().map(|hint| request.to.inlay_hint(hint));
    let verdicts = request.verdicts().filter(|(_, verdict)| span.touches(verdict.site.whole.end));
    Ok(Some(hints.chain(verdicts.map(|verdict| request.to.verdict_hint(verdict))).collect()))
}

pub(super) fn code_lenses(request: &Request<'_>, (): ()) -> Answer<Vec<CodeLens>> {
    if !request.snapshot.config.code_lens {
        return Ok(Some(Vec::new()));
    }
    let lenses = ide::code_lenses(request.document, request.analyses());
    let lenses = lenses.into_iter().flat_map(|lens| request.to.code_lenses(lens));
    let plays = request.verdicts().filter_map(|verdict| request.to.play_lens(verdict));
    let slices = request.snapshot.config.slice_lenses.then(|| request.snapshot.slices());
    let slices = slices.into_iter().flatten().map(|slice| request.to.slice_lens(slice));
    Ok(Some(lenses.chain(plays).chain(slices).collect()))
}

pub(super) fn code_actions(
    request: &Request<'_>,
    (range, context): (Range, CodeActionContext),
) -> Answer<CodeActionResponse> {
    let (document, span) = (request.document, request.span(range));
    let is_wanted =
        |kind: CodeActionKind| context.only.as_ref().is_none_or(|only| only.contains(&kind));
    let mut actions = Vec::new();
    if let Some(checked) = &request.checked
        && request.supports.action_literals
        && is_wanted(CodeActionKind::QUICKFIX)
    {
        let mut shown = Behavior::shown(request.snapshot.behavior(), &checked.diagnostics);
        shown.retain(|it| {
            it.diagnostic.span.start <= span.end && span.start <= it.diagnostic.span.end
        });
        actions.extend(shown.iter().filter_map(|&it| request.to.play_action(it)));
        let current = shown.iter().filter(|it| !it.is_carried);
        let current: Vec<reports::Diagnostic> = current.map(|it| it.diagnostic.clone()).collect();
        let fixes = ide::code_actions(document, &current, span);
        actions.extend(fixes.into_iter().map(|action| request.to.quick_fix(action)));
    }
    if is_wanted(CodeActionKind::SOURCE) {
        let lenses = ide::code_lenses(document, request.analyses());
        let here = lenses.iter().filter(|lens| document.concerns(lens.net, span));
        actions.extend(here.map(|lens| request.to.unfold_action(lens.net)));
        let here = slices::sliceable(document).filter(|(_, it)| it.site.whole.touches(span.start));
        actions.extend(here.map(|(net, property)| request.to.slice_action(net, &property.name)));
    }
    Ok(Some(actions))
}

pub(super) fn completions(request: &Request<'_>, position: Position) -> Answer<CompletionResponse> {
    Ok(request.document.source().map(|source| {
        let completions =
            ide::completions(request.document.text(), source, request.offset(position));
        request.to.completions(completions).into()
    }))
}

pub(super) fn signature_help(request: &Request<'_>, position: Position) -> Answer<SignatureHelp> {
    let help = ide::signature_help(request.document, request.offset(position));
    Ok(help.map(|help| request.to.signature_help(help)))
}

const ONLY_CPNET: &str = "Only names in a .cpnet file can be renamed";

pub(super) fn prepare_rename(
    request: &Request<'_>,
    position: Position,
) -> Answer<PrepareRenameResponse> {
    let source = request.document.source().ok_or_else(|| to_proto::request_failed(ONLY_CPNET))?;
    let (span, placeholder) =
        ide::prepare_rename(source, request.offset(position)).map_err(to_proto::request_failed)?;
    Ok(Some(PrepareRenameResponse::RangeWithPlaceholder {
        range: request.to.range(span),
        placeholder,
    }))
}

pub(super) fn rename(
    request: &Request<'_>,
    (position, name): (Position, String),
) -> Answer<WorkspaceEdit> {
    let source = request.document.source().ok_or_else(|| to_proto::request_failed(ONLY_CPNET))?;
    let edits = ide::rename(request.document.text(), source, request.offset(position), &name);
    Ok(Some(request.to.workspace_edit(edits.map_err(to_proto::request_failed)?)))
}

pub(super) fn semantic_tokens(request: &Request<'_>, (): ()) -> Answer<SemanticTokensResult> {
    let tokens = request.document.source().map(ide::semantic_tokens);
    Ok(tokens.map(|tokens| request.to.semantic_tokens(&tokens).into()))
}

pub(super) fn folding_ranges(request: &Request<'_>, (): ()) -> Answer<Vec<FoldingRange>> {
    Ok(request.document.source().map(|source| {
        let folds = ide::folding_ranges(request.document.text(), source);
        folds.iter().filter_map(|fold| request.to.folding_range(fold)).collect()
    }))
}

pub(super) fn selection_ranges(
    request: &Request<'_>,
    positions: Vec<Position>,
) -> Answer<Vec<SelectionRange>> {
    Ok(request.document.source().map(|source| {
        let offsets = positions.into_iter().map(|position| request.offset(position));
        offsets
            .map(|at| request.to.selection_range(at, &ide::selection_ranges(source, at)))
            .collect()
    }))
}

pub(super) fn formatting(request: &Request<'_>, (): ()) -> Answer<Vec<TextEdit>> {
    let text = request.document.text();
    Ok(request.document.source().map(|_| request.to.text_edits(ide::formatting(text))))
}
