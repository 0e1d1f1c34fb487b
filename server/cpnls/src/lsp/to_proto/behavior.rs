//! Verdicts, traces and the token game.

use reports::behavior::{self, Finding, Report, Trace};
use serde_json::{Value, json};
use tower_lsp_server::ls_types::*;

use super::Converter;
use crate::job::Verified;
use crate::lsp::behavior::{Behavior, Shown, Verdict};
use crate::lsp::command_names::PLAY_TRACE;

impl Converter<'_> {
    /// `null` where the document has only one.
    fn net_id(&self, net: usize) -> Option<&str> {
        let nets = self.document.nets();
        (nets.len() > 1).then(|| nets[net].name.as_str())
    }

    pub(super) fn trace_data(&self, net: usize, trace: &Trace) -> Value {
        let mut data = json!(trace);
        data["net"] = json!(self.net_id(net));
        data
    }

    fn play(&self, title: &str, subject: &str, net: usize, trace: &Trace) -> Command {
        let mut argument = self.trace_data(net, trace);
        (argument["uri"], argument["title"]) = (json!(self.snapshot.uri), json!(subject));
        Command::new(title.to_owned(), PLAY_TRACE.to_owned(), Some(vec![argument]))
    }

    pub(crate) fn play_action(&self, shown: Shown<'_>) -> Option<CodeActionOrCommand> {
        let (net, trace) = shown.trace.filter(|_| self.supports.play_trace)?;
        let command = self.play("Play the trace", &shown.diagnostic.message, net, trace);
        Some(CodeActionOrCommand::from(CodeAction {
            title: command.title.clone(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![self.diagnostic(shown)]),
            command: Some(command),
            ..Default::default()
        }))
    }

    pub(crate) fn play_lens(&self, (net, verdict): (usize, &Verdict)) -> Option<CodeLens> {
        let Verdict { name, site, report } = verdict;
        let trace = report.trace.as_ref().filter(|_| self.supports.play_trace)?;
        let title = match report.verdict {
            behavior::Verdict::False => "Play the counterexample",
            _ => "Play the witness",
        };
        let command = Some(self.play(title, &format!("{name} {}", report.label), net, trace));
        Some(CodeLens { range: self.range(site.name), command, data: None })
    }

    pub(crate) fn verdict_hint(&self, (net, verdict): (usize, &Verdict)) -> InlayHint {
        let age = if self.document.has_errors(net) { " (before the error)" } else { "" };
        let (offset, label) = (verdict.site.whole.end, verdict.report.label.clone() + age);
        let note = verdict.report.notes.join("; ");
        InlayHint { tooltip: (!note.is_empty()).then(|| note.into()), ..self.hint(offset, label) }
    }

    /// The parameters of `cpnls/verdicts`.
    pub(crate) fn verdicts(&self, behavior: &Behavior) -> Value {
        let property = |Verdict { name, site, report }: &Verdict| {
            let mut entry = json!(report);
            (entry["name"], entry["label"]) = (json!(name), json!(report.label));
            entry["range"] = json!(self.range(site.name));
            entry
        };
        let nets = behavior.reports.iter().enumerate().filter_map(|(net, report)| {
            let Report { complete, summary, .. } = report.as_ref()?;
            let properties = Value::from_iter(behavior.nets[net].verdicts.iter().map(property));
            let net = self.net_id(net);
            Some(json!({"net": net, "complete": complete, "summary": summary, "properties": properties}))
        });
        let nets = Value::from_iter(nets);
        json!({"uri": self.snapshot.uri, "version": self.snapshot.version, "nets": nets})
    }

    /// The result of `cpnls.verify`.
    pub(crate) fn verified(&self, report: &Report, findings: &[Finding]) -> Value {
        let entry = |Finding { diagnostic, trace, conditional, .. }: &Finding| {
            let mut entry = trace.as_ref().map_or(json!({}), |trace| json!(trace));
            (entry["code"], entry["message"]) =
                (json!(diagnostic.code.name()), json!(diagnostic.message));
            entry["severity"] = json!(diagnostic.severity.name());
            entry["subject"] = json!(diagnostic.subject);
            entry["range"] = json!(self.range(diagnostic.span));
            for (flag, _) in [("conditional", *conditional), ("follows", diagnostic.follows)]
                .iter()
                .filter(|(_, is_set)| *is_set)
            {
                entry[flag] = json!(true);
            }
            entry
        };
        let diagnostics = findings.iter().map(entry).collect();
        let mut result = json!(Verified { report, diagnostics });
        for (name, property) in &report.properties.0 {
            let entry = &mut result["properties"][name];
            entry["label"] = json!(property.label);
            if let Some(site) = property.site {
                entry["range"] = json!(self.range(site.name));
            }
        }
        result
    }

    /// The result of `cpnls.simulate`.
    pub(crate) fn game(&self, position: &behavior::Position) -> Value {
        let mut result = json!(position);
        for (index, place) in position.places.iter().enumerate() {
            result["places"][index]["range"] = json!(self.range(place.span));
        }
        for (index, transition) in position.transitions.iter().enumerate() {
            result["transitions"][index]["range"] = json!(self.range(transition.span));
        }
        result
    }
}
