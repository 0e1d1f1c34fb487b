//! Where a command writes.

use std::path::{Path, PathBuf};

use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::Uri;
use unfold::OutputFile;

use super::arguments::Destination;
use super::job::Job;
use super::refusal;
use crate::lsp::uris;

pub(super) struct Target {
    pub(super) path: PathBuf,
    pub(super) uri: Uri,
}

impl Target {
    /// Without an `output`, it is the input with `extension`, replaced only if `is_disposable`.
    pub(super) fn new(
        job: &Job,
        net: usize,
        extension: &str,
        is_disposable: bool,
    ) -> Result<Target> {
        let target = match &job.arguments.output {
            Some(uri) => Target::at(uri, "output")?,
            None => {
                let nets = job.document().nets();
                let safe = |it: char| if it.is_alphanumeric() || it == '-' { it } else { '_' };
                let name: String = nets[net].name.chars().map(safe).collect();
                let extension =
                    if nets.len() > 1 { &format!("{name}.{extension}") } else { extension };
                let input = uris::path(&job.snapshot.uri).ok_or_else(refusal::no_output)?;
                Target::beside(&input, extension)?
            }
        };
        target.admit(job, is_disposable || job.arguments.output.is_some())
    }

    /// A further output, which lies beside this one unless the client says where.
    pub(super) fn companion(
        &self,
        job: &Job,
        destination: Option<&Destination>,
        field: &str,
        extension: &str,
    ) -> Result<Option<Target>> {
        let target = match destination {
            None | Some(Destination::Default(false)) => return Ok(None),
            Some(Destination::Default(true)) => Target::beside(&self.path, extension)?,
            Some(Destination::At(uri)) => Target::at(uri, field)?,
        };
        target.admit(job, true).map(Some)
    }

    fn at(uri: &Uri, field: &str) -> Result<Target> {
        let path = uris::path(uri).ok_or_else(|| refusal::not_a_file(field))?;
        Ok(Target { path, uri: uri.clone() })
    }

    fn beside(neighbor: &Path, extension: &str) -> Result<Target> {
        let path = neighbor.with_extension(extension);
        Ok(Target { uri: uris::of_path(&path).ok_or_else(refusal::no_output)?, path })
    }

    fn admit(self, job: &Job, replaces_by_default: bool) -> Result<Target> {
        let inputs = [&job.snapshot.uri].into_iter().chain(&job.arguments.queries);
        if inputs.filter_map(uris::path).any(|input| unfold::same_file(&input, &self.path)) {
            return Err(refusal::same_file(&self.path, "is the input, and is not overwritten"));
        }
        if !job.arguments.overwrite.unwrap_or(replaces_by_default) && self.path.exists() {
            return Err(refusal::exists(&self.path, &self.uri));
        }
        Ok(self)
    }

    pub(super) fn create(&self) -> Result<OutputFile> {
        let file = OutputFile::create(&self.path).map_err(|it| refusal::io(&self.path, &it))?;
        crate::interrupt::discard_on_interrupt(&file);
        Ok(file)
    }
}

pub(super) fn refuse_clashes(targets: &[&Target]) -> Result<()> {
    for (position, target) in targets.iter().enumerate() {
        if targets[..position].iter().any(|other| unfold::same_file(&other.path, &target.path)) {
            return Err(refusal::same_file(&target.path, "would get two outputs"));
        }
    }
    Ok(())
}

/// No file changes until every one is on the disk.
pub(super) fn commit(job: &Job, files: Vec<(&Target, OutputFile)>) -> Result<()> {
    for (target, file) in &files {
        file.sync().map_err(|error| refusal::io(&target.path, &error))?;
    }
    if job.cancellation.is_cancelled() {
        return Err(refusal::cancelled());
    }
    (files.into_iter())
        .try_for_each(|(target, file)| file.commit().map_err(|it| refusal::io(&target.path, &it)))
}
