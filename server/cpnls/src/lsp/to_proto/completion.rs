//! Completions and signature help.

use tower_lsp_server::ls_types::*;

use super::Converter;

impl Converter<'_> {
    pub(crate) fn signature_help(&self, help: ide::SignatureHelp) -> SignatureHelp {
        // Clients count these in UTF-16, whatever they have agreed for positions.
        let units = |offset: usize| help.label[..offset].encode_utf16().count() as u32;
        let parameter = |range: &std::ops::Range<usize>| ParameterInformation {
            label: match self.supports.label_offsets {
                true => ParameterLabel::LabelOffsets([units(range.start), units(range.end)]),
                false => ParameterLabel::Simple(help.label[range.clone()].to_owned()),
            },
            documentation: None,
        };
        let parameters: Vec<ParameterInformation> = help.parameters.iter().map(parameter).collect();
        // Without an index, a client marks the first.
        let active_parameter = Some(help.active.unwrap_or(parameters.len()) as u32);
        let documentation = help.doc.map(|value| match self.supports.signature_markdown {
            true => {
                Documentation::MarkupContent(MarkupContent { kind: MarkupKind::Markdown, value })
            }
            false => Documentation::String(value),
        });
        let (label, parameters) = (help.label, Some(parameters));
        let signature = SignatureInformation { label, documentation, parameters, active_parameter };
        SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter }
    }

    pub(crate) fn completions(&self, completions: Vec<ide::Completion>) -> Vec<CompletionItem> {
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
}

/// Only kinds from the first version of the protocol, which every client knows.
fn completion_kind(kind: ide::CompletionKind) -> CompletionItemKind {
    match kind {
        ide::CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        ide::CompletionKind::Snippet => CompletionItemKind::SNIPPET,
        ide::CompletionKind::Const | ide::CompletionKind::Constant => CompletionItemKind::VALUE,
        ide::CompletionKind::Sort | ide::CompletionKind::Subset => CompletionItemKind::ENUM,
        ide::CompletionKind::Variable => CompletionItemKind::VARIABLE,
        ide::CompletionKind::Place | ide::CompletionKind::Field => CompletionItemKind::FIELD,
        ide::CompletionKind::Function => CompletionItemKind::FUNCTION,
        ide::CompletionKind::Transition => CompletionItemKind::METHOD,
    }
}
