//! Counts the queries that the checker answers in a fixed time, unfolding included.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::Bench;
use crate::contest::unfold_command;
use crate::findings::{self, Finding, Row};
use crate::process::output_by;
use crate::results::Own;
use crate::slices::{Query, queries};

pub const WAYS: [&str; 4] = ["with `--slice`", "without", "after the paper's unfolder", "alone"];

const SECONDS: u64 = 3;
/// Every so many of the queries are taken, which is two of each net.
const STRIDE: usize = 3;
const SAMPLE: usize = 40;

/// What writes the net and the query for the checker, in each way but the last.
fn unfolder(bench: &Bench, way: usize, query: &Query, [net, flat]: [&Path; 2]) -> Option<Command> {
    if way == 2 {
        let mut command = Command::new(bench.arguments.verifypn.as_ref()?);
        command.args([&query.model, query.file.path()]).args([
            "-x",
            "1",
            "--noverify",
            "-r",
            "0",
            "-q",
            "0",
        ]);
        command.arg("--write-unfolded-net").arg(net).arg("--write-unfolded-queries").arg(flat);
        return Some(command);
    }
    let mut command = unfold_command(&bench.cpnls, &query.model);
    command
        .arg("-o")
        .arg(net)
        .arg("--queries")
        .arg(query.file.path())
        .arg("--queries-out")
        .arg(flat);
    command.args((way == 0).then_some("--slice"));
    Some(command)
}

/// Whether the answer is right, if there is one in time.
fn run(
    checker: &Path,
    first: Option<Command>,
    files: [&Path; 2],
    verdict: &str,
) -> Result<Option<bool>> {
    let deadline = Instant::now() + Duration::from_secs(SECONDS);
    if let Some(mut first) = first
        && output_by(&mut first, deadline)?.is_none()
    {
        return Ok(None);
    }
    let output = output_by(Command::new(checker).args(files).args(["-x", "1"]), deadline)?
        .unwrap_or_default();
    let answer =
        output.lines().find_map(|line| line.strip_prefix("FORMULA ")?.split_whitespace().nth(1));
    Ok(answer.filter(|&answer| answer != "CANNOT_COMPUTE").map(|answer| answer == verdict))
}

pub fn measure(bench: &mut Bench) -> Result<()> {
    let Some(checker) = bench.arguments.checker.clone() else { return Ok(()) };
    for query in queries(bench)?.into_iter().step_by(STRIDE) {
        for (way, name) in WAYS.into_iter().enumerate() {
            let is_saved =
                bench.results.own.raced.get(&query.id).is_some_and(|ways| ways.contains_key(name));
            if !bench.is_due(is_saved) {
                continue;
            }
            let folder = tempfile::tempdir()?;
            let [net, flat] = ["net.pnml", "query.xml"].map(|name| folder.path().join(name));
            let answer = if name == "alone" {
                run(&checker, None, [&query.model, query.file.path()], &query.verdict)?
            } else {
                let Some(first) = unfolder(bench, way, &query, [&net, &flat]) else { continue };
                run(&checker, Some(first), [&net, &flat], &query.verdict)?
            };
            eprintln!("{} {name}: {answer:?}", query.id);
            bench
                .results
                .own
                .raced
                .entry(query.id.clone())
                .or_default()
                .insert(name.into(), answer);
        }
        bench.results.save()?;
    }
    Ok(())
}

pub fn row(own: &Own) -> Row {
    let count = |way: &str, is_counted: fn(&Option<bool>) -> bool| {
        own.raced.values().filter(|ways| ways.get(way).is_some_and(is_counted)).count()
    };
    let [tried, right, wrong] =
        [|_: &_| true, |it: &_| *it == Some(true), |it: &_| *it == Some(false)]
            .map(|is_counted: fn(&Option<bool>) -> bool| WAYS.map(|way| count(way, is_counted)));
    let text = |way: usize| match wrong[way] {
        0 => format!("{} {}", right[way], WAYS[way]),
        wrong => format!("{} {} (and {wrong} wrong)", right[way], WAYS[way]),
    };
    let finding = (!own.raced.is_empty()).then(|| Finding {
        text: (0..WAYS.len())
            .filter(|&way| tried[way] > 0)
            .map(text)
            .collect::<Vec<_>>()
            .join(", "),
        is_met: right[1..].iter().all(|&other| right[0] > other) && wrong[0] + wrong[1] == 0,
        is_complete: tried == [SAMPLE; 4],
    });
    let what = format!("of {SAMPLE} queries, those that verifypn 4.4.2 answers in {SECONDS} s");
    findings::row(&what, "most with `--slice`", finding)
}
