//! What exploring has shown of one version of a document.
//!
//! An edit does not wipe it: it moves along with the text until the next exploration replaces it.

use std::collections::HashSet;
use std::sync::Arc;

use analysis::{Analysis, Cancellation};
use net::{Code, Net, Site, Span};
use reports::behavior::{self, Finding, PropertyReport, Report, Request};
use reports::{Diagnostic, Document};

use super::config::Config;
use super::snapshot::Checked;
use crate::job::Omissions;

pub(super) struct Behavior {
    document: Arc<Document>,
    /// One for each net.
    pub(super) nets: Vec<Known>,
    /// One for each net. It is `None` unless this very version was explored.
    pub(super) reports: Vec<Option<Report>>,
}

#[derive(Clone, Default)]
pub(super) struct Known {
    findings: Vec<Finding>,
    /// The diagnostics of the first wave that the findings improve on, by code and message.
    superseded: Vec<(Code, String)>,
    pub(super) verdicts: Vec<Verdict>,
}

#[derive(Clone)]
pub(super) struct Verdict {
    pub(super) name: String,
    pub(super) site: Site,
    pub(super) report: PropertyReport,
}

/// A diagnostic of either wave, as it is published.
#[derive(Clone, Copy)]
pub(super) struct Shown<'a> {
    pub(super) diagnostic: &'a Diagnostic,
    /// With the index of its net.
    pub(super) trace: Option<(usize, &'a behavior::Trace)>,
    /// It was found in an earlier version, so only its own span is up to date.
    pub(super) is_carried: bool,
}

impl<'a> From<&'a Diagnostic> for Shown<'a> {
    fn from(diagnostic: &'a Diagnostic) -> Shown<'a> {
        Shown { diagnostic, trace: None, is_carried: false }
    }
}

impl Behavior {
    /// A net with errors keeps what `carried` says of it.
    pub(super) fn explore(
        document: Arc<Document>,
        Checked { analyses, diagnostics: first_wave, .. }: &Checked,
        carried: Option<&Behavior>,
        config: &Config,
        cancellation: &Cancellation,
    ) -> Behavior {
        let request = Request::background(config.verify_states);
        let explore = |(index, net): (usize, &Arc<Net>)| {
            if document.has_errors(index) {
                return (carried.map(|it| it.nets[index].clone()).unwrap_or_default(), None);
            }
            // Without time or priorities, a trace might be none of the source's.
            let is_faithful = Omissions::new(net, &[]).blocking.is_empty();
            let verify = || {
                // Sharing the first wave's analysis would make a hover wait for its lock.
                let (known, settings) = (analyses.get(index).map(Analysis::fork), &config.lints);
                behavior::verify(
                    &document,
                    index,
                    known,
                    settings,
                    &request,
                    cancellation,
                    &mut drop,
                )
            };
            let report = (is_faithful && !cancellation.is_cancelled()).then(verify);
            let report = report.and_then(Result::ok).map(|(report, _)| report);
            let of_net = first_wave.iter().filter(|it| document.concerns(index, it.span));
            (report.as_ref().map(|it| Known::new(it, of_net)).unwrap_or_default(), report)
        };
        let (nets, reports) = document.nets().iter().enumerate().map(explore).unzip();
        Behavior { document, nets, reports }
    }

    pub(super) fn nothing(document: Arc<Document>) -> Behavior {
        let (nets, reports) = document.nets().iter().map(|_| (Known::default(), None)).unzip();
        Behavior { document, nets, reports }
    }

    pub(super) fn carried_to(&self, document: Arc<Document>) -> Behavior {
        let mut carried = Behavior::nothing(document.clone());
        if self.nets.len() == carried.nets.len() {
            let change = Change::new(self.document.text(), document.text());
            let nets = self.document.nets().iter().zip(document.nets());
            carried.nets = (self.nets.iter().zip(nets))
                .map(|(known, (old, new))| known.moved(&change, old, new))
                .collect();
        }
        carried
    }

    /// The diagnostics of both waves.
    pub(super) fn shown<'a>(
        behavior: Option<&'a Behavior>,
        first_wave: &'a [Diagnostic],
    ) -> Vec<Shown<'a>> {
        let nets = behavior.map_or(&[][..], |it| &it.nets);
        let superseded: HashSet<(Code, &str)> = (nets.iter())
            .flat_map(|net| net.superseded.iter().map(|(code, message)| (*code, message.as_str())))
            .collect();
        let mut shown: Vec<Shown<'a>> = (first_wave.iter())
            .filter(|it| !superseded.contains(&(it.code, it.message.as_str())))
            .map(Shown::from)
            .collect();
        let taken: HashSet<(Code, Span)> =
            shown.iter().map(|it| (it.diagnostic.code, it.diagnostic.span)).collect();
        for (net, known) in nets.iter().enumerate() {
            let is_carried = behavior.is_some_and(|it| it.reports[net].is_none());
            for Finding { diagnostic, trace, .. } in &known.findings {
                if !(is_carried && taken.contains(&(diagnostic.code, diagnostic.span))) {
                    let trace = trace.as_ref().map(|trace| (net, trace));
                    shown.push(Shown { diagnostic, trace, is_carried });
                }
            }
        }
        shown
    }

    /// With the index of each one's net.
    pub(super) fn verdicts(&self) -> impl Iterator<Item = (usize, &Verdict)> {
        (self.nets.iter().enumerate())
            .flat_map(|(net, known)| known.verdicts.iter().map(move |verdict| (net, verdict)))
    }
}

impl Known {
    fn new<'d>(report: &Report, first_wave: impl Iterator<Item = &'d Diagnostic>) -> Known {
        let superseded = first_wave.filter(|diagnostic| report.supersedes(diagnostic));
        let verdict = |(name, report): &(String, PropertyReport)| {
            Some(Verdict { name: name.clone(), site: report.site?, report: report.clone() })
        };
        Known {
            findings: report.findings.clone(),
            superseded: superseded.map(|it| (it.code, it.message.clone())).collect(),
            verdicts: report.properties.0.iter().filter_map(verdict).collect(),
        }
    }

    /// What is about a declaration that has gone, goes too.
    fn moved(&self, change: &Change, old: &Net, new: &Net) -> Known {
        let by_name = |span: Span| {
            let (name, _) = declarations(old).find(|(_, site)| site.name == span)?;
            declarations(new).find(|(other, _)| *other == name).map(|(_, site)| site.name)
        };
        let moved = |span| change.moved(span).or_else(|| by_name(span));
        let finding = |finding: &Finding| {
            let mut finding = finding.clone();
            let diagnostic = &mut finding.diagnostic;
            diagnostic.span = moved(diagnostic.span)?;
            diagnostic.related.retain_mut(|(span, _)| moved(*span).map(|it| *span = it).is_some());
            Some(finding)
        };
        let verdict = |verdict: &Verdict| {
            let site = new.properties.iter().find(|it| it.name == verdict.name)?.site;
            Some(Verdict { site, ..verdict.clone() })
        };
        Known {
            findings: self.findings.iter().filter_map(finding).collect(),
            superseded: self.superseded.clone(),
            verdicts: self.verdicts.iter().filter_map(verdict).collect(),
        }
    }
}

fn declarations(net: &Net) -> impl Iterator<Item = (&String, Site)> {
    let places = net.places.iter().map(|it| (&it.name, it.site));
    let transitions = net.transitions.iter().map(|it| (&it.name, it.site));
    places.chain(transitions).chain(net.properties.iter().map(|it| (&it.name, it.site)))
}

/// The one stretch of text outside which two versions agree.
struct Change {
    old: Span,
    new_end: u32,
}

impl Change {
    fn new(old: &str, new: &str) -> Change {
        let start = old.bytes().zip(new.bytes()).take_while(|(one, other)| one == other).count();
        let (old_rest, new_rest) = (&old.as_bytes()[start..], &new.as_bytes()[start..]);
        let backwards = old_rest.iter().rev().zip(new_rest.iter().rev());
        let kept = backwards.take_while(|(one, other)| one == other).count();
        Change { old: Span::new(start, old.len() - kept), new_end: (new.len() - kept) as u32 }
    }

    /// `None` where the change has touched it.
    fn moved(&self, span: Span) -> Option<Span> {
        let shifted = |offset: u32| offset - self.old.end + self.new_end;
        if span.end <= self.old.start {
            return Some(span);
        }
        (span.start >= self.old.end)
            .then(|| Span { start: shifted(span.start), end: shifted(span.end) })
    }
}
