//! Runs one command on a smaller and a larger version of a generated net.

use anyhow::Result;
use cpnls_tests::Sizes;

use crate::contest::{analysis_command, unfold_command};
use crate::process::{self, Run};
use crate::{Bench, models};

pub struct Experiment {
    pub name: &'static str,
    model: fn(u64) -> String,
    scales: [u64; 2],
    /// It runs `unfold` and compares memory, instead of running `size` and comparing time.
    pub unfolds: bool,
    /// The most that the larger run may cost, as a multiple of the smaller.
    pub allowed: Option<f64>,
}

const fn over_colors(name: &'static str, model: fn(u64) -> String) -> Experiment {
    Experiment { name, model, scales: [1_000, 1_000_000_000], unfolds: false, allowed: None }
}

/// For one small net, starting the process is most of the time; for a hundred copies it is not.
pub const EXPERIMENTS: [Experiment; 6] = [
    over_colors("a net with guards `x < K`, 10^3 to 10^9 colors", models::guards::<1>),
    over_colors("100 such nets in one file, each with its own `K`", models::guards::<100>),
    over_colors("a counter `x + 1`, 10^3 to 10^9 colors", models::counters::<1>),
    over_colors("100 such counters in one file, each with its own end", models::counters::<100>),
    Experiment {
        name: "1,200 to 12,000 places and transitions",
        model: models::pipeline,
        scales: [200, 2_000],
        unfolds: false,
        allowed: Some(15.0),
    },
    Experiment {
        name: "10^6 to 2.5·10^7 unfolded transitions",
        model: models::pairs,
        scales: [1_000, 5_000],
        unfolds: true,
        allowed: Some(1.5),
    },
];

impl Experiment {
    fn run(&self, bench: &Bench, scale: u64) -> Result<Run> {
        let folder = tempfile::tempdir()?;
        let model = folder.path().join("growth.cpnet");
        std::fs::write(&model, (self.model)(scale))?;
        let mut command = if self.unfolds {
            unfold_command(&bench.cpnls, &model)
        } else {
            analysis_command(&bench.cpnls, "size", &model)
        };
        let run = process::measure(&mut command, 60.0)?;
        // Giving up is quick at any scale.
        if run.usage().is_some() && !Sizes::of(&bench.cpnls, &model)?.exact {
            return Ok(Run::Failed("its size is not exact".into()));
        }
        Ok(run)
    }
}

pub fn measure(bench: &mut Bench) -> Result<()> {
    for experiment in &EXPERIMENTS {
        if bench.is_due(bench.results.own.growth.contains_key(experiment.name)) {
            let [small, large] = experiment.scales;
            let runs = [experiment.run(bench, small)?, experiment.run(bench, large)?];
            eprintln!("{}: {}; then {}", experiment.name, runs[0], runs[1]);
            bench.results.own.growth.insert(experiment.name.into(), runs);
            bench.results.save()?;
        }
    }
    Ok(())
}
