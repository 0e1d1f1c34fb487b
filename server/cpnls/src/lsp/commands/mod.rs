//! `workspace/executeCommand`, and the size that follows a save.

mod refusal;
mod write;

use std::sync::Arc;

use analysis::{Analysis, Cancellation};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::watch;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{ExecuteCommandParams, MessageType, Uri, notification};

use super::background::{self, CancelOnDrop};
use super::command_names::{CONVERT, PREVIEW, SIZE, UNFOLD};
use super::progress::{Progress, Stage};
use super::session::Session;
use super::snapshot::{Checked, Snapshot};
use super::supports::Supports;
use super::to_proto::Converter;
use super::{files, from_proto};

#[derive(Deserialize)]
struct Arguments {
    uri: Uri,
    net: Option<String>,
    output: Option<Uri>,
    format: Option<String>,
    overwrite: Option<bool>,
    force: Option<bool>,
    unfolded: Option<bool>,
    announce: Option<bool>,
}

/// One run of a command, off the protocol thread.
struct Job {
    arguments: Arguments,
    snapshot: Arc<Snapshot>,
    /// The session's own check of the snapshot, unless an edit cut it short.
    checked: Option<Arc<Checked>>,
    supports: Supports,
    cancellation: Cancellation,
    stage: watch::Sender<Stage>,
}

/// The result, and a sentence about it for an editor that would show nothing.
type Outcome = Result<(Value, String)>;

pub(super) async fn execute(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let (verb, run): (_, fn(&mut Job) -> Outcome) = match params.command.as_str() {
        UNFOLD => (Some("Unfolding"), write::unfold),
        SIZE => (Some("Sizing"), size),
        CONVERT => (None, write::convert),
        PREVIEW => (None, preview),
        other => return Err(Error::invalid_params(format!("there is no command `{other}`"))),
    };
    let arguments = Arguments::deserialize(params.arguments.first().unwrap_or(&Value::Null))
        .map_err(|error| {
            Error::invalid_params(format!(
                "expected [{{\"uri\": ...}}], with URIs rather than paths: {error}"
            ))
        })?;
    let announce = arguments.announce == Some(true);
    let title = verb.map(|verb| format!("{verb} {}", from_proto::stem(&arguments.uri)));

    let cancellation = CancelOnDrop::default();
    let (stage, mut stages) = watch::channel(("", 0));
    let work = perform(session, arguments, run, cancellation.0.clone(), stage);
    let token = params.work_done_progress_params.work_done_token;
    let report = async {
        if let Some(title) = title
            && let Some(progress) = Progress::begin(session, token, title, &cancellation.0).await
        {
            progress.follow(&mut stages).await;
        }
        std::future::pending().await
    };
    let (result, summary) = tokio::select! {
        biased;
        outcome = work => outcome?,
        never = report => never,
    };
    if announce {
        session.client.show_message(MessageType::INFO, summary).await;
    }
    Ok(result)
}

async fn perform(
    session: &Session,
    arguments: Arguments,
    run: fn(&mut Job) -> Outcome,
    cancellation: Cancellation,
    stage: watch::Sender<Stage>,
) -> Outcome {
    stage.send_replace(("analysing", 0));
    let (snapshot, checked) = match session.snapshot(&arguments.uri) {
        Some(snapshot) => {
            let checked = snapshot.checked().await.ok();
            (snapshot, checked)
        }
        None => {
            let (uri, config) = (arguments.uri.clone(), session.state().config.clone());
            let load = move || -> Result<_> {
                let path = from_proto::path(&uri).ok_or_else(|| "it is not open".to_owned());
                let text = path.and_then(|path| files::read(&path));
                let text = text.map_err(|cause| refusal::unknown_document(&uri, &cause))?;
                Ok(Snapshot::new(uri, 0, text.into(), config))
            };
            (background::run(load).await??, None)
        }
    };
    let supports = session.supports();
    let mut job = Job { arguments, snapshot, checked, supports, cancellation, stage };
    background::run(move || run(&mut job)).await?
}

impl Job {
    /// The net to work on, errors or not.
    fn chosen_net(&self) -> Result<usize> {
        let (document, name) = (self.snapshot.document(), self.arguments.net.as_deref());
        document.select(name).map_err(|error| match (document.problems().first(), name) {
            (Some(problem), _) if document.nets().is_empty() => {
                refusal::has_errors(document, problem)
            }
            (_, Some(_)) => refusal::no_net("unknown-net", &error, document),
            (_, None) => refusal::no_net("several-nets", &error, document),
        })
    }

    fn valid_net(&self) -> Result<usize> {
        let (document, net) = (self.snapshot.document(), self.chosen_net()?);
        match document.problems_of(net).next() {
            Some(problem) => Err(refusal::has_errors(document, problem)),
            None => Ok(net),
        }
    }

    fn checked(&mut self) -> Result<Arc<Checked>> {
        let checked = match self.checked.take() {
            Some(checked) => checked,
            None => {
                Arc::new(self.snapshot.check(&self.cancellation).map_err(|_| refusal::cancelled())?)
            }
        };
        match &checked.panic {
            Some(panic) => Err(panic.clone().into()),
            None => Ok(self.checked.insert(checked).clone()),
        }
    }

    fn analysis<'a>(&self, checked: &'a Checked, net: usize) -> Result<&'a Analysis> {
        checked.analyses.get(net).ok_or_else(|| match checked.analyses.refusal(net) {
            Some(problem) => refusal::has_errors(self.snapshot.document(), problem),
            None => Error::internal_error(),
        })
    }

    fn refused(&self, error: analysis::Error) -> Error {
        match error {
            analysis::Error::Cancelled => refusal::cancelled(),
            analysis::Error::Refused(problem) => {
                refusal::has_errors(self.snapshot.document(), &problem)
            }
        }
    }
}

fn size(job: &mut Job) -> Outcome {
    let (net, checked) = (job.valid_net()?, job.checked()?);
    let analysis = job.analysis(&checked, net)?;
    let report = ide::SizeReport::new(analysis, &job.cancellation).map_err(|it| job.refused(it))?;
    let nodes = |size: &ide::NetSize| net::grouped(&(&size.places + &size.transitions));
    let summary = format!(
        "Places and transitions: {} unreduced, {} by approximation, {} by quotient, {} in the end",
        nodes(&report.naive),
        nodes(&report.approximation),
        nodes(&report.quotient),
        nodes(&report.full),
    );
    Ok((json!(report), summary))
}

fn preview(job: &mut Job) -> Outcome {
    let (net, checked) = (job.chosen_net()?, job.checked()?);
    let preview = match job.arguments.unfolded {
        Some(true) => ide::preview_unfolded(job.analysis(&checked, job.valid_net()?)?)
            .ok_or_else(refusal::too_large_to_draw)?
            .map_err(|error| job.refused(error))?,
        _ => ide::preview(job.snapshot.document(), &checked.analyses, net),
    };
    let summary = format!("{} nodes", preview.nodes.len());
    Ok((Converter::new(&job.snapshot, job.supports).preview(&preview), summary))
}

enum SizeNotification {}

impl notification::Notification for SizeNotification {
    type Params = Value;
    const METHOD: &'static str = "cpnls/size";
}

/// Sends the size of each net that has no errors. A later edit does not stop it; a later save does.
pub(super) async fn notify_size(
    session: &Session,
    snapshot: Arc<Snapshot>,
    cancellation: Cancellation,
) {
    let checked = snapshot.checked().await.ok();
    let (uri, stopped) = (snapshot.uri.clone(), cancellation.clone());
    let reports = background::run(move || {
        let checked = checked.or_else(|| snapshot.check(&cancellation).ok().map(Arc::new))?;
        let document = snapshot.document();
        let report = |(index, net): (usize, &Arc<net::Net>)| {
            let analysis = checked.analyses.get(index).filter(|_| !document.has_errors(index))?;
            let size = ide::SizeReport::new(analysis, &cancellation).ok()?;
            let mut params = json!({"uri": uri, "size": size});
            if document.nets().len() > 1 {
                params["net"] = json!(net.name);
            }
            Some(params)
        };
        Some(document.nets().iter().enumerate().filter_map(report).collect::<Vec<Value>>())
    });
    match reports.await {
        Ok(reports) => {
            for params in reports.into_iter().flatten().take_while(|_| !stopped.is_cancelled()) {
                session.client.send_notification::<SizeNotification>(params).await;
            }
        }
        Err(panic) => session.client.show_message(MessageType::ERROR, panic).await,
    }
}
