//! `cpnls unfold`: the P/T net, its queries and its map.

use std::io::{self, IsTerminal, Write};
use std::iter::once;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use analysis::{Analysis, Cancellation, Reductions};
use queries::Query;
use unfold::{FlatNet, Format, Totals};

use super::arguments::{Switches, Unfold};
use super::failure::{Failure, tell, warn};
use super::input::{self, Input, is_standard};
use super::output::{self, Output};
use super::progress::Progress;
use super::{counted, keep, query_file};
use crate::job;

/// Whatever can be refused is refused before the first byte, and no file changes until every
/// one is complete.
pub fn run(arguments: &Unfold) -> Result<(), Failure> {
    check_paths(arguments)?;
    let format = arguments.to.or_else(|| Format::of_path(&arguments.output)).unwrap_or_default();
    let has_priorities = |_| format.has_priorities() && !arguments.skeleton;
    let (input, index) = Input::faithful_net(&arguments.file, &arguments.reading, has_priorities)?;
    let source = &input.document.nets()[index];
    let (net, reductions) = match arguments.skeleton {
        true => (Arc::new(unfold::skeleton(source)), unfold::SKELETON_REDUCTIONS),
        false => (source.clone(), reductions(&arguments.switches)),
    };
    let files = query_file::QueryFile::read_all(&arguments.queries)?;
    let mut selection = query_file::select(net, &files, &arguments.choices)?;
    let analysis = match arguments.choices.slice {
        true => {
            query_file::slice(input, &mut selection, arguments.properties_out.is_some(), reductions)
        }
        false => input.analyze(selection.net.clone(), reductions, &arguments.choices),
    }
    .map(super::keep)?;
    check_limit(input, analysis, arguments)?;
    let unfolding = keep(input.accept(analysis.unfolding())?);

    let mut exports: Vec<(Vec<Query>, &PathBuf)> = Vec::new();
    for ((file, queries), path) in files.iter().zip(&selection.queries).zip(&arguments.queries_out)
    {
        exports.push((file.accept(job::export(unfolding, queries))?, path));
    }
    if let Some(path) = &arguments.properties_out {
        exports.push((input.accept(job::export(unfolding, selection.own()))?, path));
    }
    let queries = exports.iter().flat_map(|(queries, _)| queries);
    let flat = FlatNet::new(unfolding, arguments.names, queries.clone());

    format.admit(&flat).map_err(|error| Failure::Input(format!("{}: {error}", input.name)))?;

    let writing = Writing { arguments, input, flat: &flat };
    let mut net_output = Output::create(&arguments.output)?;
    let mut caveats = unfold::query_caveats(queries);
    let mut others = Vec::new();
    for (queries, path) in &exports {
        let mut output = Output::create(path)?;
        let written = queries::write(queries, &flat, output.writer());
        unless_closed(written.map_err(|error| output.failure(&error)))?;
        caveats.extend(queries.is_empty().then(|| format!("{} gets no property", output.name)));
        others.push(output);
    }
    if let Some(path) = &arguments.map {
        let mut output = Output::create(path)?;
        unless_closed(writing.map(&mut output))?;
        others.push(output);
    }
    let totals = unless_closed(writing.net(format, &mut net_output))?;
    let destination = net_output.name.clone();
    for output in once(net_output).chain(others) {
        unless_closed(output.commit())?;
    }
    caveats.extend(totals.iter().flat_map(|totals| totals.caveats(format)));
    let whole = totals.filter(|_| !arguments.choices.slice);
    caveats.extend(whole.and_then(|totals| totals.lack_of_marking(source)));
    caveats.iter().for_each(|caveat| warn(caveat));
    if let Some(totals) = totals.filter(|_| !arguments.quiet) {
        tell(&summary(totals, &destination));
    }
    Ok(())
}

fn check_paths(arguments: &Unfold) -> Result<(), Failure> {
    if arguments.queries.len() != arguments.queries_out.len() {
        return Err(Failure::Usage("each --queries needs its own --queries-out".to_owned()));
    }
    let inputs: Vec<&Path> =
        once(&arguments.file).chain(&arguments.queries).map(PathBuf::as_path).collect();
    let outputs = once(&arguments.output).chain(&arguments.queries_out);
    let outputs = outputs.chain(&arguments.properties_out).chain(&arguments.map);
    input::refuse_repeated_stdin(inputs.iter().copied())?;
    output::refuse_clashes(&inputs, &outputs.map(PathBuf::as_path).collect::<Vec<_>>())
}

fn reductions(switches: &Switches) -> Reductions {
    Reductions {
        approximation: !switches.naive && !switches.no_approximation,
        folding: !switches.naive && !switches.no_folding,
        quotient: !switches.naive && !switches.no_quotient,
    }
}

fn check_limit(input: &Input, analysis: &Analysis, arguments: &Unfold) -> Result<(), Failure> {
    unfold::check_limit(analysis, arguments.limit).map_err(|refusal| {
        let advice = "Raise the limit with `--limit NODES`, or lift it with `--limit 0`";
        let may_offer = !arguments.choices.slice && !arguments.skeleton;
        let offer = may_offer
            .then(|| {
                job::far_fewer_reached(
                    analysis,
                    explore::Patience::Moment,
                    &Cancellation::default(),
                )
            })
            .flatten();
        let offer =
            offer.map(|it| format!("\n{it}: `--reached` unfolds just that.")).unwrap_or_default();
        Failure::Input(format!("{}: {refusal}.\n{advice}.{offer}", input.name))
    })
}

/// A reader that closes one output still gets the others.
fn unless_closed<T>(result: Result<T, Failure>) -> Result<Option<T>, Failure> {
    match result {
        Err(Failure::ClosedPipe) => Ok(None),
        result => result.map(Some),
    }
}

fn summary(totals: Totals, destination: &str) -> String {
    format!(
        "wrote {}, {} and {} to {destination}",
        counted(totals.places, "place"),
        counted(totals.transitions, "transition"),
        counted(totals.arcs, "arc"),
    )
}

struct Writing<'a> {
    arguments: &'a Unfold,
    input: &'a Input,
    flat: &'a FlatNet<'a>,
}

impl Writing<'_> {
    fn net(&self, format: Format, output: &mut Output) -> Result<Totals, Failure> {
        let (threads, never) = (self.arguments.threads, Cancellation::default());
        self.stream("Unfolding", output, |writer, progress| {
            unfold::write(self.flat, format, writer, threads, progress, &never)
        })
    }

    fn map(&self, output: &mut Output) -> Result<(), Failure> {
        let (threads, never) = (self.arguments.threads, Cancellation::default());
        self.stream("Writing the map", output, |writer, progress| {
            unfold::write_map(self.flat, writer, threads, progress, &never)
        })
    }

    fn stream<T>(
        &self,
        title: &'static str,
        output: &mut Output,
        write: impl FnOnce(&mut dyn Write, &mut dyn FnMut(f64)) -> Result<T, unfold::Error>,
    ) -> Result<T, Failure> {
        let shares_terminal = is_standard(&self.arguments.output) && io::stdout().is_terminal();
        let mut progress = Progress::new(title, !self.arguments.quiet && !shares_terminal);
        write(output.writer(), &mut |share| progress.show(share)).map_err(|error| match error {
            unfold::Error::Io(error) => output.failure(&error),
            refusal => Failure::Input(format!("{}: {refusal}", self.input.name)),
        })
    }
}
