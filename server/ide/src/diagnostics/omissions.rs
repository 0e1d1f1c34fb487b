//! What the source says and the net leaves out.

use net::{Feature, Net, Omission};

use super::Diagnostic;
use crate::{Lint, Severity};

/// One for each of the net's omissions, in their order.
pub fn omission_diagnostics(net: &Net) -> Vec<Diagnostic> {
    let diagnostic = |omission: &Omission| {
        let report = |lint| Diagnostic::lint(lint, omission.span, omission.message.clone());
        let note = |lint| Diagnostic { severity: Severity::Information, ..report(lint) };
        match omission.feature {
            Feature::Rates | Feature::Waiting => note(Lint::IGNORED_FEATURE),
            Feature::Measure => note(Lint::IGNORED_ELEMENT),
            Feature::Time | Feature::Priorities => report(Lint::IGNORED_FEATURE),
            Feature::Element => report(Lint::IGNORED_ELEMENT),
        }
    };
    net.omissions.iter().map(diagnostic).collect()
}
