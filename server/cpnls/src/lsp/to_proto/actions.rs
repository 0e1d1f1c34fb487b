//! Code lenses, code actions and their edits.

use net::Edit;
use serde_json::json;
use tower_lsp_server::ls_types::*;

use super::Converter;
use crate::lsp::command_names;
use crate::lsp::slices::SliceSize;

impl Converter<'_> {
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
        self.command("Unfold to P/T".to_owned(), command_names::UNFOLD, net, announce)
    }

    pub(crate) fn code_lenses(&self, lens: ide::Lens) -> [CodeLens; 2] {
        let size = self.command(lens.size, command_names::SIZE, lens.net, true);
        [size, self.unfold_command(lens.net, false)].map(|it| CodeLens {
            range: self.range(lens.span),
            command: Some(it),
            data: None,
        })
    }

    fn slice_command(&self, title: String, net: usize, property: &str, announce: bool) -> Command {
        let mut command = self.command(title, command_names::UNFOLD, net, announce);
        for argument in command.arguments.iter_mut().flatten() {
            argument["properties"] = json!([property]);
            (argument["slice"], argument["propertiesOut"]) = (json!(true), json!(true));
        }
        command
    }

    pub(crate) fn slice_lens(&self, slice: &SliceSize) -> CodeLens {
        let size = slice.size.as_ref().map(|size| {
            let nodes = net::grouped(&(&size.places + &size.transitions));
            let bound = if size.exact { "" } else { "at most " };
            format!(" ({bound}{nodes} node{})", if nodes == "1" { "" } else { "s" })
        });
        let title = format!("Unfold its slice{}", size.unwrap_or_default());
        let command = self.slice_command(title, slice.net, &slice.property, false);
        CodeLens { range: self.range(slice.span), command: Some(command), data: None }
    }

    pub(crate) fn slice_action(&self, net: usize, property: &str) -> CodeActionOrCommand {
        let title = format!("Unfold the slice for {property}");
        self.source_action(self.slice_command(title, net, property, true))
    }

    pub(crate) fn unfold_action(&self, net: usize) -> CodeActionOrCommand {
        self.source_action(self.unfold_command(net, true))
    }

    fn source_action(&self, command: Command) -> CodeActionOrCommand {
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

    pub(crate) fn quick_fix(&self, action: ide::Action<'_>) -> CodeActionOrCommand {
        CodeActionOrCommand::from(CodeAction {
            title: action.fix.title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![self.diagnostic(action.diagnostic.into())]),
            edit: Some(self.workspace_edit(action.fix.edits)),
            is_preferred: action.preferred.then_some(true),
            ..Default::default()
        })
    }

    pub(crate) fn text_edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        edits.into_iter().map(|edit| TextEdit::new(self.range(edit.span), edit.text)).collect()
    }

    pub(crate) fn workspace_edit(&self, edits: Vec<Edit>) -> WorkspaceEdit {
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
}
