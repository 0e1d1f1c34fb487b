//! Explores whole state spaces with `cpnls verify`, and with the checker; and holds it to a timeout.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::contest::analysis_command;
use crate::findings::{Finding, Row, row};
use crate::process::{self, Run, duration};
use crate::results::Own;
use crate::{Bench, models, protocols};

/// Each with the bytes that a marking may take.
const NETS: [(&str, f64); 3] =
    [("Peterson-COL-3", 69.0), ("SharedMemory-COL-000010", 90.0), ("LamportFastMutEx-COL-4", 57.0)];

/// Places, transitions and seconds.
const TIMEOUTS: [(usize, usize, f64); 2] = [(150, 300, 0.5), (900, 1_400, 3.0)];

#[derive(Serialize, Deserialize)]
pub struct Explored {
    pub markings: f64,
    pub own: Run,
    pub peer: Option<Run>,
}

/// Times `verify` on a net that it must explore to its end.
pub fn explore(bench: &Bench, model: &Path, arguments: &[String]) -> Result<Explored> {
    let verify = || {
        let mut command = analysis_command(&bench.cpnls, "verify", model);
        command.args(arguments).args(["--format", "json"]);
        command
    };
    let output = verify().output()?;
    let report: Value = serde_json::from_slice(&output.stdout)?;
    ensure!(report["complete"] == true, "{} is not explored to its end", model.display());
    let markings = report["markings"].as_str().context("no count")?.parse()?;
    let own = process::measure_ending_with(output.status, &mut verify(), 300.0)?;
    eprintln!("{}: verify {own}", model.display());
    Ok(Explored { markings, own, peer: None })
}

pub fn measure(bench: &mut Bench) -> Result<()> {
    for instance in
        bench.instances.iter().filter(|it| NETS.iter().any(|(name, _)| *name == it.name))
    {
        if !bench.is_due(bench.results.own.explored.contains_key(&instance.name)) {
            continue;
        }
        let explored = explore(bench, &instance.model, &["--no-quotient".into()])?;
        let check = |binary| {
            process::measure(
                Command::new(binary).args(["-e", "-R", "0"]).arg(&instance.model),
                300.0,
            )
        };
        let peer = bench.arguments.checker.as_ref().map(check).transpose()?;
        bench.results.own.explored.insert(instance.name.clone(), Explored { peer, ..explored });
        bench.results.save()?;
    }
    if bench.is_due(!bench.results.own.timeouts.is_empty()) {
        let timeouts = TIMEOUTS.iter().map(|&case| time_out(bench, case));
        bench.results.own.timeouts = timeouts.collect::<Result<_>>()?;
        bench.results.save()?;
    }
    Ok(())
}

/// The seconds that it takes, and the markings that it sees.
fn time_out(
    bench: &Bench,
    (places, transitions, seconds): (usize, usize, f64),
) -> Result<(f64, u64)> {
    let model = tempfile::Builder::new().suffix(".cpnet").tempfile()?;
    std::fs::write(&model, models::dense(places, transitions))?;
    let (mut command, started) =
        (analysis_command(&bench.cpnls, "verify", model.path()), Instant::now());
    let output = command.args(["--format", "json", "--timeout", &seconds.to_string()]).output()?;
    let elapsed = started.elapsed().as_secs_f64();
    let report: Value = serde_json::from_slice(&output.stdout)?;
    Ok((elapsed, report["markings"].as_str().context("no count")?.parse()?))
}

pub fn rows(own: &Own) -> Vec<Row> {
    let finding = |name: &str, most_bytes: f64| {
        let Explored { markings, own, peer } = own.explored.get(name)?;
        let (usage, other) = (own.usage()?, peer.as_ref().and_then(Run::usage));
        let (bytes, ratio) =
            (usage.megabytes * 1e6 / markings, other.map(|it| it.seconds / usage.seconds));
        let mut text = format!(
            "{:.1} million markings in {}, {bytes:.0} bytes each",
            markings / 1e6,
            duration(usage.seconds)
        );
        text.extend(other.zip(ratio).map(|(other, ratio)| {
            format!("; {ratio:.1} times as fast ({})", duration(other.seconds))
        }));
        Some(Finding {
            text,
            is_met: bytes.round() <= most_bytes && ratio.is_none_or(|it| it >= 15.0),
            is_complete: ratio.is_some(),
        })
    };
    let contest_row = |(name, bytes)| {
        let target =
            format!("15 times as fast as `verifypn -e`, in at most {bytes} bytes a marking");
        row(&format!("`verify`, {name}"), &target, finding(name, bytes))
    };
    let mut rows: Vec<Row> = protocols::rows(own).chain(NETS.map(contest_row)).collect();
    rows.extend(TIMEOUTS.iter().enumerate().map(|(index, (places, _, limit))| {
        let finding = own.timeouts.get(index).map(|&(seconds, markings)| Finding {
            text: format!("{}, {markings} markings", duration(seconds)),
            is_met: seconds <= 1.1 * limit + 0.1 && markings > 1_000,
            is_complete: true,
        });
        let what = format!("`verify --timeout {limit}`, a dense net of {places} places");
        row(&what, "at most 10% and 0.1 s late, with over 1,000 markings", finding)
    }));
    rows
}
