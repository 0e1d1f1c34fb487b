//! What the source says and the net leaves out.

use net::{Code, Feature, Net, Omission};

use super::Diagnostic;
use crate::Severity;

/// One for each of the net's omissions, in their order.
pub fn omission_diagnostics(net: &Net) -> Vec<Diagnostic> {
    let diagnostic = |omission: &Omission| {
        let report = |lint| Diagnostic::lint(lint, omission.span, omission.message.clone());
        let note = |lint| Diagnostic { severity: Severity::Information, ..report(lint) };
        match omission.feature {
            Feature::Rates | Feature::Waiting => note(Code::IgnoredFeature),
            Feature::Measure => note(Code::IgnoredElement),
            Feature::Time | Feature::Priorities => report(Code::IgnoredFeature),
            Feature::Element => report(Code::IgnoredElement),
        }
    };
    net.omissions.iter().map(diagnostic).collect()
}
