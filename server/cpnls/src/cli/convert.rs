//! `cpnls convert`: `.cpnet` to colored PNML and back.

use std::path::Path;

use super::arguments::Convert;
use super::failure::{Failure, warn};
use super::input::Input;
use super::output::{self, Output};

pub fn run(arguments: &Convert) -> Result<(), Failure> {
    output::refuse_clashes(&[&arguments.file], &[&arguments.output])?;
    let (input, index) = Input::faithful_net(&arguments.file, &arguments.reading, |source| {
        source.other() == reports::Format::Cpnet
    })?;
    let format = input.document.format();
    let (own, other) = (format.extension(), format.other().extension());
    let is_named_as =
        |path: &Path| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(own));
    if is_named_as(&arguments.output) && is_named_as(&arguments.file) {
        let (name, output) = (&input.name, arguments.output.display());
        let cause = format!("{name} converts to .{other}, and {output} is named as .{own}");
        return Err(Failure::Usage(cause));
    }
    let text =
        reports::convert(&input.document, index).map_err(|problem| input.refuse(&[problem]))?;
    let mut output = Output::create(&arguments.output)?;
    output.write_all(text.as_bytes())?;
    output.commit_durably()?;
    for (span, note) in input.document.conversion_notes(index) {
        let (line, column) = input.source().position(span);
        warn(&format!("{}:{line}:{column}: {note}", input.name));
    }
    Ok(())
}
