//! Explores whole state spaces with `cpnls verify`, and with the checker.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Bench;
use crate::contest::analysis_command;
use crate::findings::{Finding, Row, row};
use crate::process::{self, Run, duration};
use crate::results::Own;

const NETS: [&str; 3] = ["Peterson-COL-3", "SharedMemory-COL-000010", "LamportFastMutEx-COL-4"];

#[derive(Serialize, Deserialize)]
pub struct Explored {
    markings: f64,
    own: Run,
    checker: Option<Run>,
}

pub fn measure(bench: &mut Bench) -> Result<()> {
    for instance in bench.instances.iter().filter(|it| NETS.contains(&it.name.as_str())) {
        if !bench.is_due(bench.results.own.explored.contains_key(&instance.name)) {
            continue;
        }
        let verify = || {
            let mut command = analysis_command(&bench.cpnls, "verify", &instance.model);
            command.args(["--no-quotient", "--format", "json"]);
            command
        };
        let report: Value = serde_json::from_slice(&verify().output()?.stdout)?;
        ensure!(report["complete"] == true, "{} is not explored to its end", instance.name);
        let markings = report["markings"].as_str().context("no count")?.parse()?;
        let own = process::measure(&mut verify(), 300.0)?;
        let check = |binary| {
            process::measure(
                Command::new(binary).args(["-e", "-R", "0"]).arg(&instance.model),
                300.0,
            )
        };
        let checker = bench.arguments.checker.as_ref().map(check).transpose()?;
        eprintln!("{}: verify {own}", instance.name);
        bench
            .results
            .own
            .explored
            .insert(instance.name.clone(), Explored { markings, own, checker });
        bench.results.save()?;
    }
    Ok(())
}

pub fn rows(own: &Own) -> Vec<Row> {
    let finding = |name: &str| {
        let Explored { markings, own, checker } = own.explored.get(name)?;
        let (usage, other) = (own.usage()?, checker.as_ref().and_then(Run::usage));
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
            is_met: bytes < 100.0 && ratio.is_none_or(|it| it >= 10.0),
            is_complete: ratio.is_some(),
        })
    };
    let target = "10 times as fast as `verifypn -e`, in under 100 bytes a marking";
    NETS.map(|name| row(&format!("`verify`, {name}"), target, finding(name))).into()
}
