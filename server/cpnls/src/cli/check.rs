//! `cpnls check`: the editor's diagnostics.

use std::path::{Path, PathBuf};

use analysis::Cancellation;
use reports::{Diagnostic, Settings, Severity};
use serde::Serialize;

use super::arguments::{Check, ReportFormat};
use super::entry::Entry;
use super::failure::{self, Failure, tell};
use super::input::{self, Input};
use super::output;
use crate::decode;
use crate::job::Omissions;

#[derive(Serialize)]
struct Report<'a> {
    diagnostics: &'a [Entry],
}

struct Checker<'a> {
    arguments: &'a Check,
    settings: Settings,
    entries: Vec<Entry>,
    /// The severities of the diagnostics that stand on their own.
    found: Vec<Severity>,
    constants: Vec<String>,
}

pub fn run(arguments: &Check) -> Result<(), Failure> {
    input::refuse_repeated_stdin(arguments.files.iter().map(PathBuf::as_path))?;
    let mut settings = arguments.levels.settings()?;
    settings.large_unfolding = arguments.large_unfolding;
    let mut checker = Checker {
        arguments,
        settings,
        entries: Vec::new(),
        found: Vec::new(),
        constants: Vec::new(),
    };
    let mut status = 0;
    for (position, path) in arguments.files.iter().enumerate() {
        if let Err(failure) = checker.check(path, position + 1 == arguments.files.len()) {
            status = status.max(failure.report());
        }
    }
    match arguments.format {
        ReportFormat::Json => output::print_json(&Report { diagnostics: &checker.entries })?,
        ReportFormat::Text if status == 0 || !checker.found.is_empty() => tell(&checker.summary()),
        ReportFormat::Text => {}
    }
    // After an error, the constant may be among what could not be read.
    if status == 0 && !checker.found.contains(&Severity::Error) {
        input::check_constants(&arguments.reading, &checker.constants)?;
    }
    let is_denied = |&severity: &Severity| severity <= arguments.levels.denied();
    failure::outcome(status.max(u8::from(checker.found.iter().any(is_denied))))
}

impl Checker<'_> {
    fn check(&mut self, path: &Path, is_last: bool) -> Result<(), Failure> {
        let text = match decode::decode(input::read_bytes(path)?) {
            Ok(text) => text,
            Err(error) => return self.undecodable(path, &error),
        };
        let input = Input::new(path, text, &self.arguments.reading)?;
        let document = &input.document;
        self.constants.extend(input.constants());
        let id = self.arguments.reading.net.as_deref().filter(|_| !document.nets().is_empty());
        let chosen = id.map(|id| input.select(Some(id))).transpose()?;
        let analyses = document.analyze(&Cancellation::default());
        let analyses = input.accept(analyses.map_err(|_| analysis::Error::Cancelled))?;
        let mut diagnostics = reports::diagnostics(document, &analyses, &self.settings);
        diagnostics.retain(|found| chosen.is_none_or(|net| document.concerns(net, found.span)));
        // An empty `.cpnet` is how every net starts. Any other is a failed export or download.
        if !input::is_standard(path) && path.extension().is_none_or(|it| it != "cpnet") {
            diagnostics.extend(document.emptiness().as_ref().map(Diagnostic::from));
        }
        for net in document.nets() {
            for ignored in Omissions::new(net, &self.arguments.reading.ignore).ignored {
                diagnostics.retain(|it| (it.span, &it.message) != (ignored.span, &ignored.message));
            }
        }
        self.record(&input, diagnostics)?;
        if is_last {
            super::keep((analyses, input));
        }
        Ok(())
    }

    fn record(&mut self, input: &Input, diagnostics: Vec<Diagnostic>) -> Result<(), Failure> {
        // What follows from another diagnostic is named in that one's message.
        let causes = || {
            diagnostics.iter().filter(|found| !found.follows || found.severity == Severity::Error)
        };
        self.found.extend(causes().map(|found| found.severity));
        if self.arguments.format == ReportFormat::Text {
            let text: String = causes().map(|found| input.source().render(found) + "\n").collect();
            return output::print_styled(&text);
        }
        self.entries.extend(diagnostics.into_iter().map(|found| Entry::new(input, found.into())));
        Ok(())
    }

    fn undecodable(&mut self, path: &Path, error: &decode::Error) -> Result<(), Failure> {
        self.found.push(Severity::Error);
        if self.arguments.format == ReportFormat::Text {
            return Err(input::undecodable(path, error));
        }
        let (line, column) = error.position.unwrap_or((1, 1));
        self.entries.push(Entry {
            file: input::name_of(path),
            code: "unreadable",
            severity: Severity::Error.name(),
            message: error.to_string(),
            subject: None,
            line,
            column,
            conditional: false,
            trace: None,
        });
        Ok(())
    }

    fn summary(&self) -> String {
        let count = |severity| self.found.iter().filter(|&&found| found == severity).count() as u64;
        let (errors, warnings) = (count(Severity::Error), count(Severity::Warning));
        let notes = count(Severity::Information) + count(Severity::Hint);
        let parts = [(errors, "error"), (warnings, "warning"), (notes, "note")];
        parts.map(|(count, noun)| super::counted(count, noun)).join(", ")
    }
}
