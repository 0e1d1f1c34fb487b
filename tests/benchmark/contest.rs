//! Runs `check`, `size` and `unfold` on the contest's nets.

use std::path::Path;
use std::process::Command;

use anyhow::Result;
use cpnls_tests::{Instance, Sizes, count_written_nodes};

use crate::Bench;
use crate::process::{Run, duration, measure};
use crate::results::Analyzed;

pub const UNFOLD_SECONDS: f64 = 300.0;

/// A net is not attempted when its predicted time is this many times the limit.
const HOPELESS: f64 = 1.25;

/// Larger outputs are not read back and counted.
pub const COUNTED_NODES: u128 = 15_000_000;

pub fn analysis_command(cpnls: &Path, subcommand: &str, model: &Path) -> Command {
    let mut command = Command::new(cpnls);
    command.arg(subcommand).arg(model);
    command
}

pub fn unfold_command(cpnls: &Path, model: &Path) -> Command {
    let mut command = analysis_command(cpnls, "unfold", model);
    command.args(["--quiet", "--limit", "0"]);
    command
}

/// Unless `is_wanted`, only fills in what has no saved result.
pub fn measure_sizes(bench: &mut Bench, is_wanted: bool) -> Result<()> {
    for Instance { name, model, .. } in &bench.instances {
        let is_saved = bench.results.own.analyzed.contains_key(name);
        if !bench.is_due(is_saved) || is_saved && !is_wanted {
            continue;
        }
        let run =
            |subcommand| measure(&mut analysis_command(&bench.cpnls, subcommand, model), 20.0);
        let (check, size) = (run("check")?, run("size")?);
        let sizes = size.usage().map(|_| Sizes::of(&bench.cpnls, model)).transpose()?;
        eprintln!("{name}: check {check}; size {size}");
        bench.results.own.analyzed.insert(name.clone(), Analyzed { check, size, sizes });
        bench.results.save()?;
    }
    Ok(())
}

/// The nets with known sizes, from the smallest by `nodes`.
pub fn in_order(bench: &Bench, nodes: fn(Sizes) -> u128) -> Vec<(Instance, u128)> {
    let sized =
        |instance: &Instance| Some((instance.clone(), nodes(bench.results.sizes(instance)?)));
    let mut instances: Vec<_> = bench.instances.iter().filter_map(sized).collect();
    instances.sort_by_key(|(_, nodes)| *nodes);
    instances
}

pub fn measure_unfoldings(bench: &mut Bench) -> Result<()> {
    let instances = in_order(bench, |sizes| sizes.full.total());
    for (index, (instance, nodes)) in instances.iter().enumerate() {
        let Instance { name, model, .. } = instance;
        if !bench.is_due(bench.results.own.unfolded.contains_key(name)) {
            continue;
        }
        let predict = |(smaller, smaller_nodes): &(Instance, u128)| {
            let seconds = match bench.results.own.unfolded.get(&smaller.name)? {
                Run::Done(usage) => usage.seconds,
                Run::OutOfTime { seconds } => *seconds,
                _ => return None,
            };
            (smaller.family() == instance.family() && seconds > 1.0)
                .then_some(seconds * *nodes as f64 / *smaller_nodes as f64)
        };
        let run = match instances[..index].iter().rev().find_map(predict) {
            Some(seconds) if seconds > HOPELESS * UNFOLD_SECONDS => {
                Run::NotAttempted(format!("predicted to take {}", duration(seconds)))
            }
            _ => measure(&mut unfold_command(&bench.cpnls, model), UNFOLD_SECONDS)?,
        };
        eprintln!("{name}: unfold {run}");
        if *nodes <= COUNTED_NODES && run.usage().is_some() {
            let written = count_written_nodes(&bench.cpnls, model, &[]).ok();
            bench.results.own.written.insert(name.clone(), written);
        }
        bench.results.own.unfolded.insert(name.clone(), run);
        bench.results.save()?;
    }
    Ok(())
}
