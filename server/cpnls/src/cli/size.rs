//! `cpnls size`: the size of each unfolding.

use std::path::PathBuf;

use analysis::{Cancellation, Count, Reductions};
use ide::NetSize;
use net::grouped;

use super::arguments::{ReportFormat, Size};
use super::failure::Failure;
use super::input::{self, Input};
use super::table::{aligned, plain};
use super::{output, query_file};
use crate::job::{self, Omissions, Sizes};

pub fn run(arguments: &Size) -> Result<(), Failure> {
    let inputs = std::iter::once(&arguments.file).chain(&arguments.queries);
    input::refuse_repeated_stdin(inputs.map(PathBuf::as_path))?;
    let (input, index) = Input::valid_net(&arguments.file, &arguments.reading)?;
    let net = input.document.nets()[index].clone();
    let omissions = Omissions::new(&net, &arguments.reading.ignore);
    input.show(&[omissions.blocking, omissions.harmless].concat());
    let (_, mut selection) = query_file::select(net, &arguments.queries, &arguments.choices)?;
    let analysis = input.analyze(selection.net.clone(), Reductions::FULL)?;
    let sizes = Sizes::new(analysis, &selection.queries, &Cancellation::default());
    let mut sizes = input.accept(sizes)?;
    if arguments.choices.slice {
        let slice = query_file::slice(input, &mut selection, false, Reductions::FULL)?;
        sizes.sliced = Some(job::sliced_size(slice));
    }
    match arguments.format {
        ReportFormat::Json => output::print_json(&sizes),
        ReportFormat::Text => output::print(&tables(&sizes)),
    }
}

/// The totals come last, where they stay in sight after a long list of nodes.
fn tables(Sizes { report, sliced }: &Sizes) -> String {
    let row = |name: &str, counts: [&Count; 3]| {
        let [first, second, third] = counts.map(grouped);
        [plain(name), first, second, third]
    };
    let places = (report.places.iter())
        .map(|(name, size)| row(name, [&size.colors, &size.reachable, &size.classes]));
    let transitions = (report.transitions.iter())
        .map(|(name, size)| row(name, [&size.bindings, &size.live, &size.unfolded]));
    let total = |(name, size): (&str, &NetSize)| {
        let nodes = &size.places + &size.transitions;
        let mut cells = row(name, [&size.places, &size.transitions, &nodes]);
        if !size.exact {
            cells[1..].iter_mut().for_each(|cell| cell.insert_str(0, "<= "));
        }
        cells
    };
    let totals = [
        ("naive", &report.naive),
        ("approximation", &report.approximation),
        ("quotient", &report.quotient),
        ("full (default)", &report.full),
    ];
    let totals = totals.into_iter().chain(sliced.iter().map(|size| ("sliced", size)));
    aligned(&[
        (["place", "colors", "reachable", "classes"], places.collect()),
        (["transition", "bindings", "live", "unfolded"], transitions.collect()),
        (["unfolding", "places", "transitions", "nodes"], totals.map(total).collect()),
    ])
}
