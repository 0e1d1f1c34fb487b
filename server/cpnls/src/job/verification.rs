//! Explores a net on request, and lists the findings of both waves.

use std::time::{Duration, Instant};

use analysis::Cancellation;
use net::{Code, Problem, Property, Question, UniqueNames};
use reports::behavior::{self, Finding, Progress, Report, Request};
use reports::{Diagnostic, Document, Settings, Severity};
use serde::Serialize;

use super::UnknownName;

pub struct Verification<'a> {
    pub document: &'a Document,
    pub net: usize,
    pub settings: &'a Settings,
    pub request: Request,
}

/// Serializes to what `verify --format json` prints.
#[derive(Serialize)]
pub struct Verified<'a, D> {
    #[serde(flatten)]
    pub report: &'a Report,
    pub diagnostics: Vec<D>,
}

/// `None` for a time that no clock can hold, which is as good as none.
pub fn deadline(start: Instant, seconds: f64) -> Option<Instant> {
    start.checked_add(Duration::try_from_secs_f64(seconds).ok()?)
}

pub fn why_over(deadline: Option<Instant>, cancellation: &Cancellation) -> Option<&'static str> {
    let is_late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
    cancellation.is_cancelled().then_some("cancelled").or(is_late.then_some("timeout"))
}

/// Verdicts are reported by id, so one that repeats is numbered. Only an id tells whether the
/// contest means `A X p` as LTL.
pub fn verifiable(mut queries: Vec<Property>) -> Vec<Property> {
    let mut names = UniqueNames::default();
    for Property { name, question, .. } in &mut queries {
        if let Question::Holds(formula) = question
            && let Some(same) = formula.ltl_as_ctl().filter(|_| name.contains("LTL"))
        {
            *formula = same;
        }
        *name = names.unique(name);
    }
    queries
}

/// Whether a property fails, or a finding is at least as severe as `denied`.
pub fn has_failed(report: &Report, findings: &[Finding], denied: Severity) -> bool {
    report.fails() || findings.iter().any(|it| it.is_cause() && it.diagnostic.severity <= denied)
}

/// One run of several: the verdicts that are not good, the codes of the warnings, and the summary.
pub fn one_line(report: &Report, findings: &[Finding]) -> String {
    let properties = report.properties.0.iter();
    let (plain, others): (Vec<_>, Vec<_>) = properties.partition(|(_, it)| it.is_good);
    let mut parts: Vec<String> =
        others.iter().map(|(name, it)| format!("`{name}` {}", it.label)).collect();
    parts.extend(match &plain[..] {
        [] => None,
        [(name, _)] => Some(format!("`{name}` holds")),
        _ if others.is_empty() => Some(format!("{} properties hold", plain.len())),
        _ => Some(format!("{} others hold", plain.len())),
    });
    for Diagnostic { code, severity, .. } in
        findings.iter().filter(|it| it.is_cause()).map(|it| &it.diagnostic)
    {
        let text = format!("{}[{code}]", severity.name());
        if *severity <= Severity::Warning && *code != Code::PropertyFails && !parts.contains(&text)
        {
            parts.push(text);
        }
    }
    if parts.is_empty() {
        report.summary.clone()
    } else {
        format!("{}. {}", parts.join("; "), report.summary)
    }
}

impl Verification<'_> {
    pub fn check_names(&self) -> Result<(), UnknownName> {
        let (net, queries) = (&self.document.nets()[self.net], self.request.queries.as_ref());
        let asked = queries.unwrap_or(&net.properties).iter().map(|it| &it.name);
        let skipped = net.skipped_queries.iter().filter(|_| queries.is_none()).map(|it| &it.name);
        UnknownName::among("property", &self.request.only, asked.chain(skipped))
    }

    /// Whether a refusal has its span in the query file.
    pub fn blames_a_query(&self, problem: &Problem) -> bool {
        self.request.queries.iter().flatten().any(|query| {
            problem.subject.as_ref() == Some(&query.name) && query.site.whole.covers(problem.span)
        })
    }

    /// A cancellation or the deadline gives what is known by then.
    pub fn run(
        &self,
        cancellation: &Cancellation,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<(Report, Vec<Finding>), Problem> {
        let Verification { document, net, settings, ref request } = *self;
        let (report, analyses) =
            behavior::verify(document, net, None, settings, request, cancellation, progress)?;
        let mut first_wave = match why_over(request.deadline, cancellation) {
            None => reports::diagnostics(document, &analyses, settings),
            Some(_) => Vec::new(),
        };
        first_wave.retain(|it| document.concerns(net, it.span));
        let findings = report.listed(first_wave);
        Ok((report, findings))
    }
}
