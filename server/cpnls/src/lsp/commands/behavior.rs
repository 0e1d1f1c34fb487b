//! `cpnls.verify` and `cpnls.simulate`.

use reports::behavior::{self, Request};
use reports::{Analyses, Severity};
use tower_lsp_server::jsonrpc::Error;

use super::job::{Job, Outcome};
use super::refusal;
use crate::job::{Verification, has_failed, one_line, verifiable};
use crate::lsp::to_proto::Converter;

pub(super) fn verify(job: &mut Job) -> Outcome {
    let (net, document, arguments) = (job.faithful_net(true)?, job.document(), &job.arguments);
    if arguments.timeout.is_some_and(|seconds| seconds <= 0.0) || arguments.states == Some(0) {
        return Err(Error::invalid_params("`states` and `timeout` must be above 0"));
    }
    let file = job.query_file(&document.nets()[net])?;
    let (text, queries) = file.map(|file| (file.text, file.queries)).unzip();
    let in_queries = |problem| refusal::bad_queries(text.as_deref().unwrap_or_default(), &problem);
    let without = arguments.without.iter().flatten().map(|name| name.parse());
    let request = Request {
        queries: queries.map(verifiable),
        only: arguments.properties.clone().unwrap_or_default(),
        quotient: arguments.quotient.unwrap_or(true),
        states: arguments.states,
        deadline: job.deadline,
        threads: arguments.threads.unwrap_or(job.snapshot.config.verify_threads),
        without: without.collect::<Result<_, String>>().map_err(Error::invalid_params)?,
        ..Request::default()
    };
    let verification =
        Verification { document, net, settings: &job.snapshot.config.lints, request };
    verification.check_names().map_err(refusal::unknown_name)?;
    let outcome = verification.run(&job.cancellation, &mut |progress| {
        job.stage.send_replace((progress.to_string().into(), None));
    });
    let (report, findings) =
        outcome.map_err(|problem| match verification.blames_a_query(&problem) {
            true => in_queries(problem),
            false => refusal::has_errors(document, &problem),
        })?;
    job.has_failed = has_failed(&report, &findings, Severity::Error);
    let summary = one_line(&report, &findings);
    Ok((Converter::new(&job.snapshot, job.supports).verified(&report, &findings), summary))
}

pub(super) fn simulate(job: &mut Job) -> Outcome {
    let (net, none) = (job.playable_net()?, Analyses::NONE);
    let analyses = job.checked.as_ref().map_or(&none, |checked| &checked.analyses);
    let position =
        behavior::play(job.document(), net, analyses, &job.arguments.play, &job.cancellation)
            .map_err(|problem| refusal::has_errors(job.document(), &problem))?;
    if job.cancellation.is_cancelled() {
        return Err(refusal::cancelled());
    }
    let summary = format!("Fired {} steps", position.steps.len());
    Ok((Converter::new(&job.snapshot, job.supports).game(&position), summary))
}
