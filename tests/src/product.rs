//! Builds the `cpnls` binary and reads its output.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Nodes, repository};

#[derive(Clone, Copy)]
pub enum Profile {
    Debug,
    Release,
}

/// Cargo gives a crate the path of its own binaries only, so ask it for this one.
pub fn build(profile: Profile) -> Result<PathBuf> {
    let flags = match profile {
        // The features of `cargo test --workspace`, or all would be built a second time.
        Profile::Debug => ["--workspace", "--tests"],
        Profile::Release => ["--package=cpnls", "--release"],
    };
    let output = Command::new(env!("CARGO"))
        .args(["build", "--quiet"])
        .args(flags)
        .arg("--message-format=json-render-diagnostics")
        .current_dir(repository())
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "cpnls does not build");
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let is_it = |it: &Value| it["target"]["name"] == "cpnls" && it["profile"]["test"] == false;
    let mut binaries =
        messages.flatten().filter(is_it).filter_map(|it| Some(it["executable"].as_str()?.into()));
    binaries.next().context("cargo names no binary")
}

/// The totals of `cpnls size`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sizes {
    pub naive: Nodes,
    pub approximation: Nodes,
    pub quotient: Nodes,
    pub full: Nodes,
    /// All four are.
    pub exact: bool,
}

impl Sizes {
    pub fn of(cpnls: &Path, model: &Path) -> Result<Sizes> {
        let output = Command::new(cpnls).args(["size", "--format", "json"]).arg(model).output()?;
        ensure!(output.status.success(), "size: {}", String::from_utf8_lossy(&output.stderr));
        let report: Value = serde_json::from_slice(&output.stdout)?;
        let mut exact = true;
        let mut nodes = |method: &str| -> Result<Nodes> {
            exact &= report[method]["exact"] == true;
            let count = |kind: &str| report[method][kind].as_str().context("a count is no string");
            let (places, transitions) = (count("places")?.parse()?, count("transitions")?.parse()?);
            Ok(Nodes { places, transitions })
        };
        Ok(Sizes {
            naive: nodes("naive")?,
            approximation: nodes("approximation")?,
            quotient: nodes("quotient")?,
            full: nodes("full")?,
            exact,
        })
    }
}

/// Counts the elements that `cpnls unfold` writes, as they pass through a pipe.
pub fn count_written_nodes(cpnls: &Path, model: &Path, switches: &[&str]) -> Result<Nodes> {
    let mut child = Command::new(cpnls)
        .args(["unfold", "--quiet", "--limit", "0"])
        .args(switches)
        .arg(model)
        .stdout(Stdio::piped())
        .spawn()?;
    let mut output = BufReader::with_capacity(1 << 16, child.stdout.take().context("no pipe")?);
    let (mut nodes, mut chunk) = (Nodes::default(), Vec::new());
    loop {
        // A chunk ends at the end of a tag, so no tag is split.
        chunk.clear();
        chunk.extend_from_slice(output.fill_buf()?);
        if chunk.is_empty() {
            break;
        }
        output.consume(chunk.len());
        output.read_until(b'>', &mut chunk)?;
        nodes.places += memchr::memmem::find_iter(&chunk, "<place ").count() as u128;
        nodes.transitions += memchr::memmem::find_iter(&chunk, "<transition ").count() as u128;
    }
    let status = child.wait()?;
    ensure!(status.success(), "unfold ended with {status}");
    Ok(nodes)
}
