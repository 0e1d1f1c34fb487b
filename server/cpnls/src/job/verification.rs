//! Explores a net on request, and lists the findings of both waves.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use analysis::Cancellation;
use ide::behavior::{self, Finding, Progress, Report, Request};
use ide::{Analyses, Diagnostic, Document, Settings};
use net::{Problem, Property};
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

/// Verdicts are reported by id, so two queries cannot share one.
pub fn repeated_id(queries: &[Property]) -> Option<Problem> {
    let mut seen = std::collections::HashSet::new();
    let query = queries.iter().find(|query| !seen.insert(&query.name))?;
    let message = format!("the id `{}` is used twice", query.name);
    Some(Problem::new("duplicate-name", query.site.name, message))
}

impl Verification<'_> {
    pub fn check_names(&self) -> Result<(), UnknownName> {
        let own = &self.document.nets()[self.net].properties;
        let asked = self.request.queries.as_ref().unwrap_or(own);
        UnknownName::among_properties(&self.request.only, asked.iter())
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
        let mut explore = |analyses: &Analyses| {
            behavior::verify(document, net, analyses, settings, request, cancellation, progress)
        };
        until(request.deadline, cancellation, |stop| {
            // Queries need an analysis of their own, and should have the time first.
            let (report, first_wave) = if request.queries.is_some() {
                (explore(&Analyses::NONE)?, self.first_wave(stop).1)
            } else {
                let (analyses, first_wave) = self.first_wave(stop);
                (explore(&analyses)?, first_wave)
            };
            let findings = report.listed(first_wave);
            Ok((report, findings))
        })
    }

    fn first_wave(&self, stop: &Cancellation) -> (Analyses, Vec<Diagnostic>) {
        let Ok(analyses) = self.document.analyze(stop) else { return (Analyses::NONE, Vec::new()) };
        let mut found = ide::diagnostics(self.document, &analyses, self.settings);
        found.retain(|it| self.document.concerns(self.net, it.span) && !stop.is_cancelled());
        (analyses, found)
    }
}

/// Gives `work` one flag for both ways of stopping, since the analysis knows no clock.
fn until<T>(
    deadline: Option<Instant>,
    cancellation: &Cancellation,
    work: impl FnOnce(&Cancellation) -> T,
) -> T {
    const INTERVAL: Duration = Duration::from_millis(10);
    let Some(deadline) = deadline else { return work(cancellation) };
    let (stop, (working, finished)) = (&Cancellation::default(), mpsc::channel::<()>());
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while finished.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if cancellation.is_cancelled() || Instant::now() >= deadline {
                    return stop.cancel();
                }
            }
        });
        let _working = working;
        work(stop)
    })
}
