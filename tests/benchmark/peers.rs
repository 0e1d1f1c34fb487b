//! Times the other unfolders on the same work: read the PNML, unfold it, write PNML.

use std::path::Path;
use std::process::Command;

use anyhow::Result;
use cpnls_tests::{Instance, Recorded};
use serde::{Deserialize, Serialize};

use crate::contest::in_order;
use crate::process::{self, Run, duration};
use crate::results::Results;
use crate::{Arguments, Bench};

pub const PEER_SECONDS: f64 = 120.0;

/// How long a peer may run in any case, when the other has already finished the net.
const GRACE_SECONDS: f64 = 3.0;

/// A peer is not started when its predicted time is this many times its limit.
const HOPELESS: f64 = 1.5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Peer {
    Verifypn,
    Mcc,
}

impl Peer {
    pub const BOTH: [Peer; 2] = [Peer::Verifypn, Peer::Mcc];

    pub fn name(self) -> &'static str {
        match self {
            Peer::Verifypn => "verifypn",
            Peer::Mcc => "MCC unfolder",
        }
    }

    pub fn binary(self, arguments: &Arguments) -> Option<&Path> {
        match self {
            Peer::Verifypn => arguments.verifypn.as_deref(),
            Peer::Mcc => arguments.mcc.as_deref(),
        }
    }

    pub fn recorded(self, instance: &Instance) -> Option<Recorded> {
        match self {
            Peer::Verifypn => instance.verifypn,
            Peer::Mcc => instance.mcc,
        }
    }

    fn command(self, binary: &Path, model: &Path, query: &Path) -> Command {
        let mut command = Command::new(binary);
        match self {
            Peer::Verifypn => command
                .args([model, query])
                .args(["--noverify", "-r", "0", "-q", "0"])
                .args(["--write-unfolded-net", "/dev/null"]),
            Peer::Mcc => command.args(["pnml", "-o", "-", "-i"]).arg(model),
        };
        command
    }

    /// Its recorded time, scaled as the last net of the family that took it a while was.
    fn predict(self, results: &Results, instance: &Instance, smaller: &[&Instance]) -> Option<f64> {
        let scale = |earlier: &&Instance| {
            let seconds = results.peer_run(self, earlier)?.usage()?.seconds;
            (seconds > 1.0).then_some(seconds / self.recorded(earlier)?.seconds)
        };
        Some(self.recorded(instance)?.seconds * smaller.iter().rev().find_map(scale).unwrap_or(1.0))
    }
}

fn is_miss(run: &Run) -> bool {
    match run {
        Run::OutOfTime { seconds } => *seconds >= PEER_SECONDS,
        Run::OutOfMemory => true,
        Run::Done(_) | Run::Failed(_) | Run::NotAttempted(_) => false,
    }
}

pub fn measure(bench: &mut Bench) -> Result<()> {
    // verifypn needs a query. `-e` would do without one, but turns its quotient off.
    let query = tempfile::NamedTempFile::new()?;
    std::fs::write(&query, "EF true")?;
    let instances = in_order(bench, |sizes| sizes.naive.total());
    for (index, (instance, _)) in instances.iter().enumerate() {
        let earlier = instances[..index].iter().map(|(earlier, _)| earlier);
        let smaller: Vec<_> = earlier.filter(|other| other.family() == instance.family()).collect();
        let mut peers =
            Peer::BOTH.map(|peer| (peer, peer.predict(&bench.results, instance, &smaller)));
        peers.sort_by(|(_, a), (_, b)| a.unwrap_or(f64::MAX).total_cmp(&b.unwrap_or(f64::MAX)));
        let mut limit = PEER_SECONDS;
        for (peer, predicted) in peers {
            let Some(binary) = peer.binary(&bench.arguments) else { continue };
            let is_settled = bench.results.peer_run(peer, instance).is_some_and(|run| {
                !bench.arguments.patient || run.usage().is_some() || is_miss(run)
            });
            if bench.is_due(is_settled) {
                let missed =
                    |other: &&&Instance| bench.results.peer_run(peer, other).is_some_and(is_miss);
                let run = match (predicted, smaller.iter().find(missed)) {
                    (None, _) => Run::NotAttempted("missed even without output".into()),
                    (_, Some(_)) => Run::NotAttempted("missed a smaller net".into()),
                    (Some(seconds), _) if seconds > HOPELESS * limit => {
                        Run::NotAttempted(format!("predicted to take {}", duration(seconds)))
                    }
                    _ => process::measure(
                        &mut peer.command(binary, &instance.model, query.path()),
                        limit,
                    )?,
                };
                eprintln!("{}: {} {run}", instance.name, peer.name());
                bench
                    .results
                    .peers
                    .entry(peer)
                    .or_default()
                    .runs
                    .insert(instance.name.clone(), run);
                bench.results.save()?;
            }
            if let Some(usage) = bench.results.peer_run(peer, instance).and_then(Run::usage)
                && !bench.arguments.patient
            {
                limit = usage.seconds.max(GRACE_SECONDS);
            }
        }
    }
    Ok(())
}
