//! A file of contest queries that the command line names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use analysis::{Analysis, Cancellation, Reductions};
use ide::LineIndex;
use net::{Net, Problem, Property};

use super::arguments::Choices;
use super::failure::Failure;
use super::input::{self, Input};
use super::keep;
use super::snippet::Source;
use crate::job::{NOTHING_TO_SLICE_FOR, Selection};

pub struct QueryFile {
    name: String,
    text: String,
}

impl QueryFile {
    pub fn read(path: &Path, net: &Net) -> Result<(QueryFile, Vec<Property>), Failure> {
        let file = QueryFile { name: input::name_of(path), text: input::read_text(path)? };
        let queries = queries::read(&file.text, net).map_err(|problems| file.refuse(&problems))?;
        Ok((file, queries))
    }

    /// Shows a refusal of the analysis at its place in this file.
    pub fn accept<T>(&self, result: Result<T, analysis::Error>) -> Result<T, Failure> {
        result.map_err(|error| match error {
            analysis::Error::Refused(problem) => self.refuse(&[*problem]),
            analysis::Error::Cancelled => Failure::Input(error.to_string()),
        })
    }

    pub fn refuse(&self, problems: &[Problem]) -> Failure {
        let lines = LineIndex::new(&self.text);
        input::refuse(&Source { name: &self.name, text: &self.text, lines: &lines }, problems)
    }
}

/// Reads the queries at `paths`, and applies `--keep` and `--property`.
pub fn select(
    net: Arc<Net>,
    paths: &[PathBuf],
    choices: &Choices,
) -> Result<(Vec<QueryFile>, Selection), Failure> {
    let files = paths.iter().map(|path| QueryFile::read(path, &net));
    let (files, queries) = files.collect::<Result<_, _>>()?;
    let mut selection = Selection::new(net, queries);
    let unknown = |flag| move |cause| Failure::Usage(format!("{flag}: {cause}"));
    selection.keep(&choices.keep).map_err(unknown("--keep"))?;
    selection.take_only(&choices.properties).map_err(unknown("--property"))?;
    Ok((files, selection))
}

/// Applies `--slice`.
pub fn slice(
    input: &Input,
    selection: &mut Selection,
    keeps_own: bool,
    reductions: Reductions,
) -> Result<&'static Analysis, Failure> {
    let analysis =
        input.accept(selection.slice(keeps_own, reductions, &Cancellation::default()))?;
    analysis.map(keep).ok_or_else(|| Failure::Usage(format!("--slice: {NOTHING_TO_SLICE_FOR}")))
}
