//! A file of contest queries that the command line names.

use std::path::PathBuf;
use std::sync::Arc;

use analysis::{Analysis, Cancellation, Reductions};
use net::{Net, Problem, Property};
use reports::LineIndex;

use super::arguments::Choices;
use super::failure::Failure;
use super::input::{self, Input};
use super::snippet::Source;
use crate::job::{NOTHING_TO_SLICE_FOR, Selection};

pub struct QueryFile {
    name: String,
    text: String,
}

impl QueryFile {
    pub fn read_all<'p>(
        paths: impl IntoIterator<Item = &'p PathBuf>,
    ) -> Result<Vec<QueryFile>, Failure> {
        let read = |path: &PathBuf| {
            Ok(QueryFile { name: input::name_of(path), text: input::read_text(path)? })
        };
        paths.into_iter().map(read).collect()
    }

    pub fn queries(&self, net: &Net) -> Result<Vec<Property>, Failure> {
        queries::read(&self.text, net).map_err(|problems| self.refuse(&problems))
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

/// Reads the queries of `files`, and applies `--keep` and `--property`.
pub fn select(net: Arc<Net>, files: &[QueryFile], choices: &Choices) -> Result<Selection, Failure> {
    let queries = files.iter().map(|file| file.queries(&net)).collect::<Result<_, _>>()?;
    let mut selection = Selection::new(net, queries);
    let unknown = |flag| move |cause| Failure::Usage(format!("{flag}: {cause}"));
    selection.keep(&choices.keep).map_err(unknown("--keep"))?;
    selection.take_only(&choices.properties).map_err(unknown("--property"))?;
    Ok(selection)
}

/// Applies `--slice`.
pub fn slice(
    input: &Input,
    selection: &mut Selection,
    keeps_own: bool,
    reductions: Reductions,
) -> Result<Analysis, Failure> {
    let analysis =
        input.accept(selection.slice(keeps_own, reductions, &Cancellation::default()))?;
    analysis.ok_or_else(|| Failure::Usage(format!("--slice: {NOTHING_TO_SLICE_FOR}")))
}
