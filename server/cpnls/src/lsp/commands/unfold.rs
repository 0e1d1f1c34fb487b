//! The commands that write a file.

use std::io::Write;
use std::path::PathBuf;

use net::grouped;
use serde_json::json;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::Uri;
use unfold::{Format, OutputFile};

use super::{Job, Outcome, refusal};
use crate::lsp::from_proto;

/// Leaves the choice to `unfold`, which takes every core.
const THREADS: usize = 0;

pub(super) fn unfold(job: &mut Job) -> Outcome {
    let config = job.snapshot.config.clone();
    let format = match &job.arguments.format {
        Some(name) => name.parse().map_err(Error::invalid_params::<String>)?,
        None => (job.arguments.output.as_ref().and_then(from_proto::path))
            .and_then(|path| Format::of_path(&path))
            .unwrap_or(config.unfold_format),
    };
    let net = job.valid_net()?;
    // An earlier unfolding is only ever output, so it may be replaced.
    let target = Target::new(job, net, &format!("unfolded.{}", format.name()), true)?;
    let checked = job.checked()?;
    let analysis = job.analysis(&checked, net)?;
    if job.arguments.force != Some(true) {
        unfold::check_limit(analysis, config.unfold_limit)
            .map_err(|it| refusal::size_limit(&it))?;
    }
    let unfolding = analysis.unfolding().map_err(|error| job.refused(error))?;

    let mut file = target.create()?;
    let mut report = |done: f64| {
        let stage = ("writing", (done * 100.0) as u32);
        job.stage.send_if_modified(|last| std::mem::replace(last, stage) != stage);
    };
    let written =
        unfold::write(&unfolding, format, &mut file, THREADS, &mut report, &job.cancellation);
    let unfold::Totals { places, transitions, arcs } = written.map_err(|error| match error {
        unfold::Error::Cancelled => refusal::cancelled(),
        unfold::Error::Unsupported(message) => refusal::unsupported(message),
        unfold::Error::Io(error) => refusal::io(&target.path, &error),
    })?;
    target.commit(job, file)?;

    let summary = format!(
        "Wrote {} (places: {}, transitions: {}, arcs: {})",
        target.path.display(),
        grouped(places),
        grouped(transitions),
        grouped(arcs),
    );
    Ok((
        json!({"uri": target.uri, "places": places, "transitions": transitions, "arcs": arcs}),
        summary,
    ))
}

pub(super) fn convert(job: &mut Job) -> Outcome {
    let (document, net) = (job.snapshot.document(), job.valid_net()?);
    // A file of this name may well be somebody's source.
    let target = Target::new(job, net, document.format().other().extension(), false)?;
    let text =
        ide::convert(document, net).map_err(|problem| refusal::unsupported(problem.message))?;
    let mut file = target.create()?;
    file.write_all(text.as_bytes()).map_err(|error| refusal::io(&target.path, &error))?;
    target.commit(job, file)?;
    Ok((json!({"uri": target.uri}), format!("Wrote {}", target.path.display())))
}

struct Target {
    path: PathBuf,
    uri: Uri,
}

impl Target {
    /// Without an `output`, it is the input with `extension`, replaced only if `is_disposable`.
    fn new(job: &Job, net: usize, extension: &str, is_disposable: bool) -> Result<Target> {
        let input = from_proto::path(&job.snapshot.uri);
        let target = match &job.arguments.output {
            Some(uri) => {
                let not_a_file = || Error::invalid_params("`output` must be a `file:` URI");
                Target { path: from_proto::path(uri).ok_or_else(not_a_file)?, uri: uri.clone() }
            }
            None => {
                let nets = job.snapshot.document().nets();
                let safe = |it: char| if it.is_alphanumeric() || it == '-' { it } else { '_' };
                let name: String = nets[net].name.chars().map(safe).collect();
                let extension =
                    if nets.len() > 1 { &format!("{name}.{extension}") } else { extension };
                let path = input.as_ref().ok_or_else(refusal::no_output)?.with_extension(extension);
                Target { uri: Uri::from_file_path(&path).ok_or_else(refusal::no_output)?, path }
            }
        };
        if input.is_some_and(|input| unfold::same_file(&input, &target.path)) {
            return Err(refusal::same_file(&target.path));
        }
        let by_default = is_disposable || job.arguments.output.is_some();
        if !job.arguments.overwrite.unwrap_or(by_default) && target.path.exists() {
            return Err(refusal::exists(&target.path, &target.uri));
        }
        Ok(target)
    }

    fn create(&self) -> Result<OutputFile> {
        OutputFile::create(&self.path).map_err(|error| refusal::io(&self.path, &error))
    }

    fn commit(&self, job: &Job, file: OutputFile) -> Result<()> {
        file.sync().map_err(|error| refusal::io(&self.path, &error))?;
        if job.cancellation.is_cancelled() {
            return Err(refusal::cancelled());
        }
        file.commit().map_err(|error| refusal::io(&self.path, &error))
    }
}
