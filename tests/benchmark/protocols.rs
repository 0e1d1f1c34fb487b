//! Verifies protocols whose types are wide, on the command line and in the editor.

use std::process::Command;

use anyhow::{Context, Result};

use crate::exploration::{Explored, explore};
use crate::findings::{Finding, Row, percentile, row};
use crate::process::{self, duration};
use crate::results::Own;
use crate::{Bench, latency};

struct Protocol {
    /// Under the shared folder, without its extension.
    file: &'static str,
    constant: Option<(&'static str, u32)>,
    quotient: bool,
    target: Target,
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    AtOnce,
    TwoSeconds,
    Stateright,
}

const fn protocol(file: &'static str, target: Target) -> Protocol {
    Protocol { file, constant: None, quotient: true, target }
}

const MANAGERS: u32 = 9;

const PROTOCOLS: [Protocol; 7] = [
    protocol("faults/cliffs/log", Target::AtOnce),
    protocol("faults/cliffs/lossy-fifo", Target::AtOnce),
    Protocol { quotient: false, ..protocol("protocols/encoded/limit_protocol", Target::AtOnce) },
    Protocol { constant: Some(("K", 10)), ..protocol("protocols/encoded/abp", Target::AtOnce) },
    protocol("protocols/encoded/lamport_mutex", Target::TwoSeconds),
    protocol("protocols/encoded/lamport_slots", Target::TwoSeconds),
    Protocol {
        constant: Some(("N", MANAGERS)),
        ..protocol("protocols/encoded/twophase", Target::Stateright)
    },
];

impl Protocol {
    fn arguments(&self) -> Vec<String> {
        let constant = self.constant.map(|(name, value)| format!("-D{name}={value}"));
        constant.into_iter().chain((!self.quotient).then(|| "--no-quotient".to_owned())).collect()
    }

    /// With its constant written in.
    fn edited(&self, mut text: String) -> Result<String> {
        if let Some((name, value)) = self.constant {
            let start = text.find(&format!("const {name} =")).context("no such constant")?;
            let end = start + text[start..].find(';').context("no end")?;
            text.replace_range(start..end, &format!("const {name} = {value}"));
        }
        Ok(text)
    }
}

pub fn measure(bench: &mut Bench) -> Result<()> {
    for protocol in &PROTOCOLS {
        if !bench.is_due(bench.results.own.explored.contains_key(protocol.file)) {
            continue;
        }
        let path = bench.shared.join(protocol.file).with_extension("cpnet");
        let mut explored = explore(bench, &path, &protocol.arguments())?;
        if protocol.target == Target::AtOnce {
            let text = protocol.edited(std::fs::read_to_string(&path)?)?;
            // Only the end of the exploration shows that this fails.
            let property =
                |version| format!("property late{version}: reachable (deadlock and not deadlock);");
            let times = latency::time_verdicts(bench, text, property)?;
            bench.results.own.edits.insert(protocol.file.into(), times);
        }
        if let (Target::Stateright, Some(binary)) = (protocol.target, &bench.arguments.stateright) {
            let mut command = Command::new(binary);
            explored.peer =
                Some(process::measure(command.args(["check", &MANAGERS.to_string()]), 300.0)?);
        }
        bench.results.own.explored.insert(protocol.file.into(), explored);
        bench.results.save()?;
    }
    Ok(())
}

pub fn rows(own: &Own) -> impl Iterator<Item = Row> {
    PROTOCOLS.iter().map(|protocol| {
        let target = match protocol.target {
            Target::AtOnce => "under 200 ms and 100 MB; the editor's verdict as soon",
            Target::TwoSeconds => "under 2 s",
            Target::Stateright => "as fast as stateright's `2pc`",
        };
        let stem = protocol.file.rsplit('/').next().unwrap_or_default().to_owned();
        let words: Vec<String> = [stem].into_iter().chain(protocol.arguments()).collect();
        row(&format!("`verify {}`", words.join(" ")), target, finding(own, protocol))
    })
}

fn finding(own: &Own, protocol: &Protocol) -> Option<Finding> {
    let Explored { markings, own: run, peer } = own.explored.get(protocol.file)?;
    let (usage, mut text) = (run.usage()?, format!("{markings} markings in {run}"));
    let (is_met, is_complete) = match protocol.target {
        Target::AtOnce => {
            let median = percentile(own.edits.get(protocol.file)?.clone(), 0.5)?;
            text += &format!("; editor {}", duration(median));
            (usage.seconds.max(median) < 0.2 && usage.megabytes < 100.0, true)
        }
        Target::TwoSeconds => (usage.seconds < 2.0, true),
        Target::Stateright => {
            let other = peer.as_ref().and_then(process::Run::usage).map(|it| it.seconds);
            text.extend(other.map(|other| {
                format!("; {:.1} times as fast ({})", other / usage.seconds, duration(other))
            }));
            (other.is_none_or(|other| usage.seconds <= other), other.is_some())
        }
    };
    Some(Finding { text, is_met, is_complete })
}
