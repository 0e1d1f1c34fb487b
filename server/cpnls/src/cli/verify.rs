//! `cpnls verify`: findings, bounds and verdicts from exploring the net.

use std::iter::once;
use std::path::PathBuf;
use std::time::Instant;

use analysis::{Cancellation, Count};
use ide::behavior::{Finding, Report, Request, Trace};
use ide::{Settings, Severity};

use super::arguments::{Deny, ReportFormat, Verify};
use super::entry::Entry;
use super::failure::{self, Failure};
use super::input::{self, Input};
use super::progress::Ticker;
use super::query_file::QueryFile;
use super::table::{aligned, plain};
use super::{keep, output};
use crate::interrupt;
use crate::job::{self, Verification, Verified};

const FAILED: u8 = 1;
const UNDECIDED: u8 = 3;

pub fn run(arguments: &Verify) -> Result<(), Failure> {
    let deadline = arguments.timeout.and_then(|seconds| job::deadline(Instant::now(), seconds));
    let inputs = once(&arguments.file).chain(&arguments.queries);
    input::refuse_repeated_stdin(inputs.map(PathBuf::as_path))?;
    let (input, net) = Input::faithful_net(&arguments.file, &arguments.reading)?;
    let document = &input.document;
    let read = |path: &PathBuf| {
        let (file, queries) = QueryFile::read(path, &document.nets()[net])?;
        match job::repeated_id(&queries) {
            Some(problem) => Err(file.refuse(&[problem])),
            None => Ok((file, queries)),
        }
    };
    let (file, queries) = arguments.queries.as_ref().map(read).transpose()?.unzip();
    let request = Request {
        queries,
        only: arguments.properties.clone(),
        quotient: !arguments.no_quotient,
        states: arguments.states,
        deadline,
        ..Request::default()
    };
    let verification = Verification { document, net, settings: &Settings::default(), request };
    verification.check_names().map_err(|cause| Failure::Usage(format!("--property: {cause}")))?;

    let mut ticker = Ticker::new(!arguments.quiet);
    let outcome = verification.run(&on_interrupt(), &mut |progress| ticker.show(&progress));
    drop(ticker);
    let (report, findings) = keep(outcome.map_err(|problem| match file {
        Some(file) if verification.blames_a_query(&problem) => file.refuse(&[problem]),
        _ => input.refuse(&[problem]),
    })?);
    // What follows from another finding is named in that one's message.
    let causes: Vec<&Finding> = findings.iter().filter(|it| !it.diagnostic.follows).collect();
    match arguments.format {
        ReportFormat::Json => {
            let entry = |it: &Finding| Entry::new(input, it.diagnostic.clone(), it.trace.clone());
            let diagnostics = findings.iter().map(entry).collect();
            output::print_json(&Verified { report, diagnostics })
        }
        ReportFormat::Text => output::print_styled(&text(arguments, input, report, &causes)),
    }?;
    let is_denied = arguments.deny == Some(Deny::Warnings)
        && causes.iter().any(|it| it.diagnostic.severity <= Severity::Warning);
    failure::outcome(match (report.fails() || is_denied, report.is_undecided()) {
        (true, _) => FAILED,
        (false, true) => UNDECIDED,
        (false, false) => 0,
    })
}

/// The first Ctrl-C asks for what is known, and a second ends the process.
fn on_interrupt() -> Cancellation {
    let cancellation = Cancellation::default();
    let shared = cancellation.clone();
    interrupt::handle(move || match shared.is_cancelled() {
        true => std::process::exit(interrupt::INTERRUPTED),
        false => shared.cancel(),
    });
    cancellation
}

/// The verdicts come last, where they stay in sight.
fn text(arguments: &Verify, input: &Input, report: &Report, findings: &[&Finding]) -> String {
    let finding = |Finding { diagnostic, trace }: &&Finding| {
        input.source().render(diagnostic) + &trace.as_ref().map(steps).unwrap_or_default()
    };
    let mut blocks: Vec<String> = findings.iter().map(finding).collect();
    if arguments.queries.is_none() && arguments.properties.is_empty() {
        blocks.push(nodes(report));
    }
    // A file of queries would bury its verdicts under their traces.
    let has_room = arguments.queries.is_none() || report.properties.0.len() == 1;
    let mut verdicts = String::new();
    for (name, property) in &report.properties.0 {
        let note = property.note.as_ref().map(|note| format!(": {note}")).unwrap_or_default();
        verdicts += &plain(&format!("{name}: {}{note}", property.label()));
        verdicts += "\n";
        let is_shown = |it: &&Finding| {
            it.diagnostic.subject.as_ref() == Some(name) && it.trace == property.trace
        };
        let trace = property.trace.as_ref().filter(|_| has_room && !findings.iter().any(is_shown));
        verdicts.extend(trace.map(steps));
    }
    blocks.extend([verdicts, format!("{}\n", report.summary)]);
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

fn steps(trace: &Trace) -> String {
    trace.lines().iter().map(|line| format!("  {}\n", plain(line))).collect()
}

fn nodes(report: &Report) -> String {
    let number = |text: &str| text.parse::<Count>().map_or(text.to_owned(), |it| net::grouped(&it));
    let places = (report.places.0.iter())
        .map(|(name, place)| [plain(name), number(&place.seen), number(&place.bound)]);
    let transitions = report.transitions.0.iter().map(|(name, transition)| {
        let live = transition.live.map_or("unknown", |live| if live { "yes" } else { "no" });
        [plain(name), number(&transition.fired), live.to_owned()]
    });
    aligned(&[
        (["place", "most seen", "bound"], places.collect()),
        (["transition", "bindings fired", "live"], transitions.collect()),
    ])
}
