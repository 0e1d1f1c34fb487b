//! Runs `size` on models as people write them, at sizes far beyond their own.

use anyhow::Result;
use serde_json::Value;

use crate::Bench;
use crate::contest::analysis_command;
use crate::findings::{Row, largest, row, tally};
use crate::process::{self, Run, duration};
use crate::results::Own;

/// A file's stem, and the constant that enlarges it.
type Model = (&'static str, Option<&'static str>);

pub const MODELS: [Model; 8] = [
    ("bank", Some("MAX=1000")),
    ("database", Some("N=1000")),
    ("diffusion", Some("D=1000")),
    ("fifo", Some("K=8")),
    ("hanoi", Some("N=100")),
    ("queens", Some("N=100")),
    ("leader", Some("N=1000")),
    ("trip", Some("RANGE=1000")),
];

const CLIFFS: [Model; 5] = [
    ("bank", Some("MAX=1000")),
    ("leader", Some("N=5000")),
    ("queens", Some("N=32")),
    ("queens", Some("N=64")),
    ("table", None),
];

/// Each with its folder, what it is, and the seconds that it may take.
const GROUPS: [(&str, &[Model], &str, f64); 2] = [
    ("models", &MODELS, "textbook models, enlarged", 1.0),
    ("faults/budget", &CLIFFS, "nets whose diagrams are hard", 2.0),
];

fn label((stem, constant): &Model) -> String {
    constant.map_or((*stem).to_owned(), |constant| format!("{stem} `{constant}`"))
}

pub fn measure(bench: &mut Bench) -> Result<()> {
    for (folder, models, ..) in GROUPS {
        for model @ (stem, constant) in models {
            let key = format!("{folder}/{}", label(model));
            if !bench.is_due(bench.results.own.enlarged.contains_key(&key)) {
                continue;
            }
            let path = bench.shared.join(folder).join(stem).with_extension("cpnet");
            let size = || {
                let mut command = analysis_command(&bench.cpnls, "size", &path);
                command.args(["--format", "json"]).args(constant.iter().flat_map(|it| ["-D", it]));
                command
            };
            let report: Value =
                serde_json::from_slice(&size().output()?.stdout).unwrap_or_default();
            let is_exact = ["naive", "approximation", "quotient", "full"]
                .iter()
                .all(|it| report[it]["exact"] == true);
            let run = if is_exact {
                process::measure(&mut size(), 20.0)?
            } else {
                Run::Failed("not exact".into())
            };
            eprintln!("{key}: {run}");
            bench.results.own.enlarged.insert(key, run);
        }
    }
    bench.results.save()
}

pub fn rows(own: &Own) -> [Row; 2] {
    GROUPS.map(|(folder, models, what, limit)| {
        let seconds = |model| {
            let run = own.enlarged.get(&format!("{folder}/{}", label(model)))?;
            Some((label(model), run.usage().map_or(f64::INFINITY, |usage| usage.seconds)))
        };
        let times: Vec<(String, f64)> = models.iter().filter_map(seconds).collect();
        let times = || times.iter().map(|(name, seconds)| (name.as_str(), *seconds));
        let outcomes: Vec<_> = times().map(|(name, seconds)| (name, seconds < limit)).collect();
        let finding = tally(&outcomes, models.len()).zip(largest(times())).map(
            |(mut finding, (name, most))| {
                finding.text += &format!("; worst {} ({name})", duration(most));
                finding
            },
        );
        row(&format!("`size`, {what}"), &format!("exact, in under {limit} s each"), finding)
    })
}
