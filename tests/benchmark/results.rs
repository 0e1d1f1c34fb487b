//! The measurements so far, saved so that a run can be resumed.

use std::collections::BTreeMap;
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufRead, BufReader, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cpnls_tests::{Instance, Nodes, Sizes};
use serde::{Deserialize, Serialize};

use crate::exploration::Explored;
use crate::peers::Peer;
use crate::process::{Run, Usage, process_figure};

#[derive(Serialize, Deserialize)]
pub struct Analyzed {
    pub check: Run,
    pub size: Run,
    pub sizes: Option<Sizes>,
}

/// The results of one build of `cpnls`. Maps are by the name of the net.
#[derive(Default, Serialize, Deserialize)]
pub struct Own {
    fingerprint: u64,
    pub machine: String,
    pub analyzed: BTreeMap<String, Analyzed>,
    pub unfolded: BTreeMap<String, Run>,
    /// The elements counted in the output; `None` if that failed.
    pub written: BTreeMap<String, Option<Nodes>>,
    /// Seconds from each edit to its diagnostics.
    pub edits: BTreeMap<String, Vec<f64>>,
    /// Seconds of each hover, by what ran meanwhile.
    pub hovers: BTreeMap<String, Vec<f64>>,
    /// The smaller and the larger run of each experiment.
    pub growth: BTreeMap<String, [Run; 2]>,
    /// `size` on each enlarged model.
    pub enlarged: BTreeMap<String, Run>,
    pub explored: BTreeMap<String, Explored>,
    /// The seconds and the markings of each run with a timeout.
    pub timeouts: Vec<(f64, u64)>,
    /// By query, the places and transitions of its slice, and those of [`crate::slices::Query`].
    pub sliced: BTreeMap<String, (Option<u128>, [Option<u128>; 3])>,
    pub slice_times: BTreeMap<String, Run>,
    /// By query, for each [`crate::race::WAYS`] that was run: no answer, or whether it is right.
    pub raced: BTreeMap<String, BTreeMap<String, Option<bool>>>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct PeerRuns {
    fingerprint: u64,
    pub runs: BTreeMap<String, Run>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Results {
    #[serde(skip)]
    path: PathBuf,
    pub own: Own,
    pub peers: BTreeMap<Peer, PeerRuns>,
}

impl Results {
    pub fn load(path: PathBuf) -> Result<Results> {
        let saved = match std::fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Results::default(),
            bytes => serde_json::from_slice(&bytes?)
                .with_context(|| format!("{} holds no results", path.display()))?,
        };
        Ok(Results { path, ..saved })
    }

    pub fn save(&self) -> Result<()> {
        let partial = self.path.with_extension("partial");
        self.path.parent().map(std::fs::create_dir_all).transpose()?;
        std::fs::write(&partial, serde_json::to_vec(self)?)?;
        Ok(std::fs::rename(partial, &self.path)?)
    }

    /// Drops what was measured of another build.
    pub fn adopt_cpnls(&mut self, binary: &Path) -> Result<()> {
        let fingerprint = fingerprint(binary)?;
        if self.own.fingerprint != fingerprint {
            self.own = Own { fingerprint, machine: machine(), ..Own::default() };
        }
        Ok(())
    }

    pub fn adopt_peer(&mut self, peer: Peer, binary: &Path) -> Result<()> {
        let (fingerprint, saved) = (fingerprint(binary)?, self.peers.entry(peer).or_default());
        if saved.fingerprint != fingerprint {
            *saved = PeerRuns { fingerprint, runs: BTreeMap::new() };
        }
        Ok(())
    }

    pub fn sizes(&self, instance: &Instance) -> Option<Sizes> {
        self.own.analyzed.get(&instance.name)?.sizes
    }

    pub fn unfolded(&self, instance: &Instance) -> Option<Usage> {
        self.own.unfolded.get(&instance.name)?.usage()
    }

    pub fn peer_run(&self, peer: Peer, instance: &Instance) -> Option<&Run> {
        self.peers.get(&peer)?.runs.get(&instance.name)
    }

    /// As measured here; as recorded only for a peer whose binary was never given.
    pub fn peer_seconds(&self, peer: Peer, instance: &Instance) -> Option<f64> {
        if self.peers.contains_key(&peer) {
            Some(self.peer_run(peer, instance)?.usage()?.seconds)
        } else {
            Some(peer.recorded(instance)?.seconds)
        }
    }
}

/// Streamed, since a child's peak memory starts from that of this process.
fn fingerprint(binary: &Path) -> Result<u64> {
    let file = File::open(binary).with_context(|| format!("cannot read {}", binary.display()))?;
    let (mut reader, mut hasher) = (BufReader::new(file), DefaultHasher::new());
    while let chunk @ [_, ..] = reader.fill_buf()? {
        hasher.write(chunk);
        let length = chunk.len();
        reader.consume(length);
    }
    Ok(hasher.finish())
}

fn machine() -> String {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let gibibytes = process_figure("meminfo", "MemTotal:").unwrap_or(0).div_ceil(1 << 20);
    let model = model.map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    format!("{model}, {cores} cores, {gibibytes} GiB, Linux")
}
