//! A diagnostic in JSON.

use reports::Diagnostic;
use reports::behavior::{Finding, Trace};
use serde::Serialize;

use super::input::Input;

#[derive(Serialize)]
pub struct Entry {
    pub file: String,
    pub code: &'static str,
    pub severity: &'static str,
    pub message: String,
    pub subject: Option<String>,
    pub line: usize,
    pub column: usize,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub conditional: bool,
    #[serde(flatten)]
    pub trace: Option<Trace>,
}

impl Entry {
    pub fn new(input: &Input, Finding { diagnostic, trace, conditional, .. }: Finding) -> Entry {
        let (line, column) = input.source().position(diagnostic.span);
        let Diagnostic { code, severity, message, subject, .. } = diagnostic;
        let (file, severity) = (input.name.clone(), severity.name());
        Entry {
            file,
            code: code.name(),
            severity,
            message,
            subject,
            line,
            column,
            conditional,
            trace,
        }
    }
}
