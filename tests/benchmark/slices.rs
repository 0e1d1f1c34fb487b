//! Measures the slice for each query of `contest/slices`, and the time to slice each net.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use cpnls_tests::Instance;
use serde_json::Value;
use tempfile::NamedTempFile;

use crate::Bench;
use crate::contest::analysis_command;
use crate::findings::{Finding, Row, geometric_mean, largest, row, tally};
use crate::process::{self, duration};
use crate::results::Own;

const QUERIES: usize = 120;

/// One row of `contest/slices/sizes.tsv`.
pub struct Query {
    pub id: String,
    pub model: PathBuf,
    /// A file with this query alone.
    pub file: NamedTempFile,
    pub verdict: String,
    /// Of the whole net, of verifypn's reduction, and of that unfolded by cpnls.
    sizes: [Option<u128>; 3],
}

fn query_file(property: &str) -> Result<NamedTempFile> {
    let file = tempfile::Builder::new().suffix(".xml").tempfile()?;
    let text = format!(
        "<?xml version=\"1.0\"?>\n<property-set xmlns=\"http://mcc.lip6.fr/\">{property}</property-set>\n"
    );
    std::fs::write(&file, text)?;
    Ok(file)
}

/// Those of the nets that pass the filter.
pub fn queries(bench: &Bench) -> Result<Vec<Query>> {
    let folder = bench.shared.join("contest/slices");
    let mut queries = Vec::new();
    for line in std::fs::read_to_string(folder.join("sizes.tsv"))?.lines().skip(1) {
        let cells: Vec<&str> = line.split('\t').collect();
        let [net, id, verdict, whole, verifypn, combined] = cells[..] else {
            anyhow::bail!("bad row: {line}")
        };
        let Some(instance) = bench.instances.iter().find(|it| it.name == net) else { continue };
        let all = std::fs::read_to_string(folder.join(format!("{net}.xml")))?;
        let own =
            all.split_inclusive("</property>").find(|it| it.contains(&format!("<id>{id}</id>")));
        let property =
            own.and_then(|it| Some(&it[it.find("<property>")?..])).context("no such query")?;
        queries.push(Query {
            id: id.into(),
            model: instance.model.clone(),
            file: query_file(property)?,
            verdict: verdict.into(),
            sizes: [whole, verifypn, combined].map(|size| size.parse().ok()),
        });
    }
    Ok(queries)
}

fn slice_command(cpnls: &Path, model: &Path, query: &Path) -> Command {
    let mut command = analysis_command(cpnls, "size", model);
    command.args(["--slice", "--format", "json", "--queries"]).arg(query);
    command
}

/// Whether the last transition can fire while the first place has two tokens.
fn any_query(instance: &Instance) -> Result<NamedTempFile> {
    let text = std::fs::read_to_string(&instance.model)?;
    let id = |at: Option<usize>| text[at?..].split('"').nth(1);
    let place = id(text.find("<place id=")).context("no place")?;
    let transition = id(text.rfind("<transition id=")).context("no transition")?;
    query_file(&format!(
        "<property><id>q</id><description/><formula><exists-path><finally><conjunction>\
         <is-fireable><transition>{transition}</transition></is-fireable><integer-le>\
         <integer-constant>2</integer-constant><tokens-count><place>{place}</place></tokens-count>\
         </integer-le></conjunction></finally></exists-path></formula></property>"
    ))
}

pub fn measure(bench: &mut Bench) -> Result<()> {
    for Query { id, model, file, sizes, .. } in queries(bench)? {
        if bench.is_due(bench.results.own.sliced.contains_key(&id)) {
            let output = slice_command(&bench.cpnls, &model, file.path()).output()?;
            let report: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
            let count = |kind: &str| report["sliced"][kind].as_str()?.parse::<u128>().ok();
            bench
                .results
                .own
                .sliced
                .insert(id, (["places", "transitions"].map(count).into_iter().sum(), sizes));
        }
    }
    for instance in &bench.instances {
        if bench.is_due(bench.results.own.slice_times.contains_key(&instance.name)) {
            let query = any_query(instance)?;
            let run = process::measure(
                &mut slice_command(&bench.cpnls, &instance.model, query.path()),
                20.0,
            )?;
            eprintln!("{}: slice {run}", instance.name);
            bench.results.own.slice_times.insert(instance.name.clone(), run);
        }
    }
    bench.results.save()
}

pub fn rows(instances: &[Instance], own: &Own) -> [Row; 3] {
    let is_small = |(size, others): &(Option<u128>, [Option<u128>; 3])| {
        size.is_some_and(|size| size <= 2 || others.iter().flatten().all(|&other| size <= other))
    };
    let outcomes: Vec<_> =
        own.sliced.iter().map(|(id, sizes)| (id.as_str(), is_small(sizes))).collect();
    // A net without nodes counts as one, so that it does not make the mean zero.
    let ratio = |(size, others): &(Option<u128>, [Option<u128>; 3])| {
        Some((*size)?.max(1) as f64 / others[1]?.max(1) as f64)
    };
    let ratios: Vec<f64> = own.sliced.values().filter_map(ratio).collect();
    let mean = geometric_mean(&ratios).map(|mean| Finding {
        text: format!("{mean:.2}, over {} queries", ratios.len()),
        is_met: mean <= 0.4,
        is_complete: own.sliced.len() == QUERIES,
    });
    let times = || {
        own.slice_times
            .iter()
            .map(|(name, run)| (name.as_str(), run.usage().map_or(f64::INFINITY, |it| it.seconds)))
    };
    let quick: Vec<_> = times().map(|(name, seconds)| (name, seconds < 1.0)).collect();
    let time =
        tally(&quick, instances.len()).zip(largest(times())).map(|(mut finding, (name, most))| {
            finding.text += &format!("; worst {} ({name})", duration(most));
            finding
        });
    [
        row(
            "a slice for one query",
            "at most the least of three other reductions, or 2 nodes",
            tally(&outcomes, QUERIES),
        ),
        row("slices over verifypn 4.4.2's reduced nets", "at most 0.4", mean),
        row("`size --slice`", "under 1 s on each net", time),
    ]
}
