//! The figures as Markdown, for the terminal and for docs/benchmarks.md.

use anyhow::{Context, Result};
use cpnls_tests::{Instance, repository};

use crate::findings::geometric_mean;
use crate::peers::Peer;
use crate::process::{Run, duration};
use crate::results::Results;
use crate::targets::{self, LARGE_BYTES};

const START: &str = "<!-- The benchmark writes from here. -->";
const END: &str = "<!-- The benchmark writes up to here. -->";

pub fn write(figures: &str) -> Result<()> {
    let path = repository().join("docs/benchmarks.md");
    let page = std::fs::read_to_string(&path)?;
    let (before, rest) = page.split_once(START).context("the page has no start marker")?;
    let (_, after) = rest.split_once(END).context("the page has no end marker")?;
    let plot = "![Sizes and times of cpnls against those of each peer](benchmarks.svg)";
    Ok(std::fs::write(path, format!("{before}{START}\n\n{figures}\n{plot}\n\n{END}{after}"))?)
}

fn table<const N: usize>(head: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let line = |cells: [String; N]| format!("| {} |\n", cells.join(" | "));
    [head, ["---"; N]]
        .map(|cells| cells.map(String::from))
        .into_iter()
        .chain(rows)
        .map(line)
        .collect()
}

pub fn figures(instances: &[Instance], results: &Results) -> String {
    let mut text = format!("Measured on {}.\n", results.own.machine);
    for peer in Peer::BOTH.into_iter().filter(|peer| !results.peers.contains_key(peer)) {
        text += &format!(
            "The times of {} as an unfolder are the recorded ones, which cover no output.\n",
            peer.name()
        );
    }
    for (heading, rows) in targets::sections(instances, results) {
        let rows =
            rows.into_iter().map(|row| [row.what, row.target, row.measured, row.verdict.into()]);
        text += &format!(
            "\n### {heading}\n\n{}",
            table(["what", "target", "measured", "result"], rows)
        );
    }
    text += &format!("\n### Against each peer\n\n{}", comparison(instances, results));
    text + &format!("\n### The largest nets\n\n{}", largest_nets(instances, results))
}

fn comparison(instances: &[Instance], results: &Results) -> String {
    let row = |peer: Peer| {
        let (mut sizes, mut times, mut recorded_times) = (Vec::new(), Vec::new(), Vec::new());
        for instance in instances {
            let (recorded, own) = (peer.recorded(instance), results.unfolded(instance));
            let ratio = |seconds: Option<f64>| Some(seconds.filter(|s| *s > 1.0)? / own?.seconds);
            times.extend(ratio(results.peer_seconds(peer, instance)));
            recorded_times.extend(ratio(recorded.map(|recorded| recorded.seconds)));
            if let Some((recorded, own)) = recorded.zip(results.sizes(instance)) {
                sizes.push(recorded.nodes.total() as f64 / own.full.total() as f64);
            }
        }
        let mean = |ratios: &[f64]| {
            let text = |mean| format!("{mean:.2} times, over {} nets", ratios.len());
            geometric_mean(ratios).map_or_else(String::new, text)
        };
        let count = |is_counted: fn(&&f64) -> bool| sizes.iter().filter(is_counted).count();
        let split = [count(|r| **r > 1.0), count(|r| **r == 1.0), count(|r| **r < 1.0)];
        let split = split.map(|count| count.to_string()).join(" / ");
        [peer.name().into(), split, mean(&sizes), mean(&times), mean(&recorded_times)]
    };
    let head = [
        "peer",
        "its net is larger / equal / smaller",
        "its size over ours",
        "its time over ours",
        "its recorded time, without output, over ours",
    ];
    table(head, Peer::BOTH.map(row))
}

/// Those with a large output or none, and each family's net that takes the peers longest.
fn largest_nets(instances: &[Instance], results: &Results) -> String {
    let peer_seconds = |instance: &Instance| {
        let seconds =
            Peer::BOTH.into_iter().filter_map(|peer| results.peer_seconds(peer, instance));
        seconds.reduce(f64::min).unwrap_or(0.0)
    };
    let row = |instance: &Instance| {
        let (sizes, run) = (results.sizes(instance)?, results.own.unfolded.get(&instance.name)?);
        let mut family = instances.iter().filter(|other| other.family() == instance.family());
        let is_hardest = peer_seconds(instance) > 1.0
            && family.all(|other| peer_seconds(other) <= peer_seconds(instance));
        let bytes = run.usage().map(|usage| usage.written_bytes);
        let [verifypn, mcc] = Peer::BOTH.map(|peer| match results.peer_run(peer, instance) {
            Some(Run::NotAttempted(_)) => "not attempted".into(),
            Some(run) => run.to_string(),
            None => results.peer_seconds(peer, instance).map(duration).unwrap_or_default(),
        });
        (is_hardest || bytes.is_none_or(|bytes| bytes >= LARGE_BYTES)).then(|| {
            let output = bytes.map(volume).unwrap_or_default();
            [instance.name.clone(), sizes.full.to_string(), output, run.to_string(), verifypn, mcc]
        })
    };
    let [verifypn, mcc] = Peer::BOTH.map(Peer::name);
    let head = ["net", "places/transitions", "PNML", "cpnls", verifypn, mcc];
    table(head, instances.iter().filter_map(row))
}

fn volume(bytes: u64) -> String {
    match bytes as f64 {
        bytes @ ..1e6 => format!("{:.0} kB", bytes / 1e3),
        bytes @ ..1e9 => format!("{:.0} MB", bytes / 1e6),
        bytes => format!("{:.1} GB", bytes / 1e9),
    }
}
