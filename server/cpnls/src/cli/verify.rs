//! `cpnls verify`: findings, bounds and verdicts from exploring the net.

use std::iter::once;
use std::path::PathBuf;
use std::time::Instant;

use analysis::Cancellation;
use reports::behavior::{Finding, Report, Request};
use reports::{Diagnostic, Settings};

use super::arguments::{Reading, ReportFormat, Verify};
use super::entry::Entry;
use super::failure::{self, Failure, tell};
use super::input::{self, Input};
use super::progress::Ticker;
use super::query_file::QueryFile;
use super::table::plain;
use super::{keep, output, verdicts};
use crate::interrupt;
use crate::job::sweep::{self, Run, Runs};
use crate::job::{self, Verification, Verified};

const FAILED: u8 = 1;
const UNDECIDED: u8 = 3;

/// What all runs of one command share.
struct Verifier<'a> {
    arguments: &'a Verify,
    queries: Option<QueryFile>,
    settings: Settings,
    deadline: Option<Instant>,
    cancellation: Cancellation,
}

pub struct Explored {
    pub input: Input,
    pub net: usize,
    pub report: Report,
    pub findings: Vec<Finding>,
    /// What the source says and the net leaves out, with no effect on a result.
    pub omissions: Vec<Diagnostic>,
}

pub fn run(arguments: &Verify) -> Result<(), Failure> {
    let deadline = arguments.timeout.and_then(|seconds| job::deadline(Instant::now(), seconds));
    let inputs = once(&arguments.file).chain(&arguments.queries);
    input::refuse_repeated_stdin(inputs.map(PathBuf::as_path))?;
    let (settings, text) = (arguments.levels.settings()?, input::read_text(&arguments.file)?);
    let queries = QueryFile::read_all(&arguments.queries)?.pop();
    let verifier =
        Verifier { arguments, queries, settings, deadline, cancellation: on_interrupt() };
    if sweep::has_range(&arguments.reading.constants) {
        return verifier.try_each_value(&text);
    }
    let explored = keep(verifier.explore(text, &arguments.reading)?);
    match arguments.format {
        ReportFormat::Json => {
            explored.input.show(&explored.omissions);
            output::print_json(&explored.json())
        }
        ReportFormat::Text => output::print_styled(&verdicts::text(arguments, explored)),
    }?;
    failure::outcome(verifier.status(explored))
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

impl Explored {
    fn json(&self) -> Verified<'_, Entry> {
        let diagnostics =
            self.findings.iter().map(|it| Entry::new(&self.input, it.clone())).collect();
        Verified { report: &self.report, diagnostics }
    }
}

impl Verifier<'_> {
    fn explore(&self, text: String, reading: &Reading) -> Result<Explored, Failure> {
        let Verifier { arguments, settings, .. } = self;
        let input = Input::new(&arguments.file, text, reading)?;
        let (document, net) = (&input.document, input.valid_net(reading)?);
        let omissions = input.harmless_omissions(net, reading)?;
        let queries = self.queries.as_ref().map(|file| file.queries(&document.nets()[net]));
        let request = Request {
            queries: queries.transpose()?.map(job::verifiable),
            only: arguments.properties.clone(),
            quotient: !arguments.no_quotient,
            states: arguments.states,
            deadline: self.deadline,
            threads: arguments.threads,
            without: arguments.without.iter().copied().collect(),
            ..Request::default()
        };
        let verification = Verification { document, net, settings, request };
        verification
            .check_names()
            .map_err(|cause| Failure::Usage(format!("--property: {cause}")))?;

        let mut ticker = Ticker::new(!arguments.quiet);
        let outcome = verification.run(&self.cancellation, &mut |progress| ticker.show(&progress));
        drop(ticker);
        let (report, findings) = outcome.map_err(|problem| match &self.queries {
            Some(file) if verification.blames_a_query(&problem) => file.refuse(&[problem]),
            _ => input.refuse(&[problem]),
        })?;
        let omissions = reports::tuned(document, settings, omissions);
        Ok(Explored { input, net, report, findings, omissions })
    }

    fn status(&self, Explored { report, findings, .. }: &Explored) -> u8 {
        match (
            job::has_failed(report, findings, self.arguments.levels.denied()),
            report.is_undecided(),
        ) {
            (true, _) => FAILED,
            (false, true) => UNDECIDED,
            (false, false) => 0,
        }
    }

    /// One line for each run, and the whole report of the first that fails.
    fn try_each_value(&self, text: &str) -> Result<(), Failure> {
        let (is_text, mut done) = (self.arguments.format == ReportFormat::Text, Vec::new());
        let (mut status, mut stopped) = (0, None);
        for (index, (constants, reading)) in input::each_run(&self.arguments.reading)?.enumerate() {
            stopped = job::why_over(self.deadline, &self.cancellation).filter(|_| index > 0);
            if stopped.is_some() {
                tell(&plain(&format!("stopped before {constants}")));
                status = UNDECIDED;
                break;
            }
            let explored = match self.explore(text.to_owned(), &reading) {
                Ok(explored) => explored,
                Err(failure) => {
                    status = failure.report();
                    tell(&plain(&format!("with {constants}")));
                    break;
                }
            };
            let own = self.status(&explored);
            status = if own == 0 { status } else { own };
            if is_text {
                let line =
                    format!("{constants}: {}", job::one_line(&explored.report, &explored.findings));
                let whole = (own == FAILED)
                    .then(|| format!("\n{}", verdicts::text(self.arguments, &explored)));
                output::print_styled(&format!("{}\n{}", plain(&line), whole.unwrap_or_default()))?;
            } else {
                done.push((constants, explored));
            }
            if own == FAILED {
                break;
            }
        }
        if !is_text {
            let runs = done
                .iter()
                .map(|(constants, it)| Run { constants: constants.clone(), result: it.json() });
            output::print_json(&Runs { runs: runs.collect(), stopped })?;
        }
        failure::outcome(status)
    }
}
