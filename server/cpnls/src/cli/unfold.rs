//! `cpnls unfold`: the P/T net, its queries and its map.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::iter::once;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use analysis::{Analysis, Cancellation, Reductions, Unfolding};
use ide::LineIndex;
use net::{Net, Problem};
use pnml::{NodeIds, queries};
use unfold::{Format, Totals};

use super::arguments::{Switches, Unfold};
use super::failure::{Failure, tell};
use super::input::{self, Input, is_standard};
use super::output::{self, Output};
use super::progress::Progress;
use super::snippet::Source;
use super::{counted, keep};

/// Whatever can be refused is refused before the first byte, and no file changes until every
/// one is complete.
pub fn run(arguments: &Unfold) -> Result<(), Failure> {
    check_paths(arguments)?;
    let (input, index) = Input::valid_net(&arguments.file, &arguments.reading)?;
    let net = &input.document.nets()[index];
    let queries: Vec<Queries> =
        arguments.queries.iter().map(|path| Queries::read(path, net)).collect::<Result<_, _>>()?;
    let analysis = if arguments.skeleton {
        input.analyze(Arc::new(unfold::skeleton(net)), unfold::SKELETON_REDUCTIONS)
    } else {
        input.analyze(net.clone(), reductions(&arguments.switches))
    }?;
    check_limit(input, analysis, arguments.limit)?;
    let unfolding = keep(input.accept(analysis.unfolding())?);
    let format = arguments.to.or_else(|| Format::of_path(&arguments.output)).unwrap_or_default();
    format.admit(unfolding).map_err(|error| Failure::Input(format!("{}: {error}", input.name)))?;

    let writing = Writing { arguments, input, unfolding };
    let mut net_output = Output::create(&arguments.output)?;
    let mut others = Vec::new();
    for (queries, path) in queries.iter().zip(&arguments.queries_out) {
        let mut output = Output::create(path)?;
        unless_closed(queries.write(unfolding, &mut output))?;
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
    let outputs = once(&arguments.output).chain(&arguments.queries_out).chain(&arguments.map);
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

fn check_limit(input: &Input, analysis: &Analysis, limit: u64) -> Result<(), Failure> {
    unfold::check_limit(analysis, limit).map_err(|refusal| {
        let advice = "Raise the limit with `--limit NODES`, or lift it with `--limit 0`";
        Failure::Input(format!("{}: {refusal}.\n{advice}.", input.name))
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
    unfolding: &'a Unfolding,
}

impl Writing<'_> {
    fn net(&self, format: Format, output: &mut Output) -> Result<Totals, Failure> {
        let (threads, never) = (self.arguments.threads, Cancellation::default());
        self.stream("Unfolding", output, |writer, progress| {
            unfold::write(self.unfolding, format, writer, threads, progress, &never)
        })
    }

    fn map(&self, output: &mut Output) -> Result<(), Failure> {
        let (threads, never) = (self.arguments.threads, Cancellation::default());
        self.stream("Writing the map", output, |writer, progress| {
            unfold::write_map(self.unfolding, writer, threads, progress, &never)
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

/// A file of contest queries.
struct Queries {
    name: String,
    text: String,
}

impl Queries {
    fn read(path: &Path, net: &Net) -> Result<Queries, Failure> {
        let file = Queries { name: input::name_of(path), text: input::read_text(path)? };
        let problems = queries::check(&file.text, net);
        if problems.is_empty() { Ok(file) } else { Err(file.refuse(&problems)) }
    }

    fn write(&self, unfolding: &Unfolding, output: &mut Output) -> Result<(), Failure> {
        let net = unfolding.net();
        let places: Vec<u64> = net.place_ids().map(|id| unfolding.place_count(id)).collect();
        let transitions: Vec<u64> =
            net.transition_ids().map(|id| unfolding.transition_count(id)).collect();
        let counts = queries::Counts { places: &places, transitions: &transitions };
        let mut writer = BufWriter::with_capacity(1 << 16, output.writer());
        let result = queries::rewrite(&self.text, net, &NodeIds::new(net), counts, &mut writer)
            .and_then(|()| writer.flush().map_err(queries::Error::Io));
        drop(writer);
        result.map_err(|error| match error {
            queries::Error::Problems(problems) => self.refuse(&problems),
            queries::Error::Io(error) => output.failure(&error),
        })
    }

    fn refuse(&self, problems: &[Problem]) -> Failure {
        let lines = LineIndex::new(&self.text);
        input::refuse(&Source { name: &self.name, text: &self.text, lines: &lines }, problems)
    }
}
