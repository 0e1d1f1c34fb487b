//! Diagnostics.

use net::Code;
use reports::Severity;
use tower_lsp_server::ls_types::*;

use super::Converter;
use crate::lsp::background::Panic;
use crate::lsp::behavior::Shown;

const SOURCE: &str = "cpnls";

/// Editors slow down on more, and show no more.
const MOST_DIAGNOSTICS: usize = 2000;

/// For a document that could not even be read.
pub(crate) fn internal_error(panic: &Panic) -> Diagnostic {
    Diagnostic {
        severity: Some(DiagnosticSeverity::ERROR),
        code: Some(NumberOrString::String(Code::InternalError.to_string())),
        source: Some(SOURCE.to_owned()),
        message: panic.to_string(),
        ..Default::default()
    }
}

impl Converter<'_> {
    /// Of too many, the most severe.
    pub(crate) fn diagnostics(&self, mut shown: Vec<Shown<'_>>) -> Vec<Diagnostic> {
        if shown.len() > MOST_DIAGNOSTICS {
            shown.sort_by_key(|it| self.severity(it.diagnostic));
            shown.truncate(MOST_DIAGNOSTICS);
        }
        shown.into_iter().map(|it| self.diagnostic(it)).collect()
    }

    /// A consequence is only a hint, so that a list of problems holds its root alone.
    fn severity(&self, diagnostic: &reports::Diagnostic) -> Severity {
        let is_chosen = self.snapshot.config.lints.has_severity(diagnostic.code);
        if diagnostic.follows && !is_chosen { Severity::Hint } else { diagnostic.severity }
    }

    pub(super) fn diagnostic(&self, Shown { diagnostic, trace, .. }: Shown<'_>) -> Diagnostic {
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
            code: Some(NumberOrString::String(diagnostic.code.to_string())),
            source: Some(SOURCE.to_owned()),
            message: diagnostic.message.clone(),
            related_information: (related.len() > 0).then(|| related.collect()),
            tags: diagnostic.unnecessary.then(|| vec![DiagnosticTag::UNNECESSARY]),
            data: trace.map(|(net, trace)| {
                let mut data = self.trace_data(net, trace);
                // A deadlock would bring its marking once more for each transition.
                if let Some(fields) = data.as_object_mut().filter(|_| diagnostic.follows) {
                    fields.remove("marking");
                    fields.insert("follows".to_owned(), true.into());
                }
                data
            }),
            ..Default::default()
        }
    }
}
