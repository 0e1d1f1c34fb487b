//! The unfolded nets give the contest's answers: the small ones by a model checker that is not ours.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cpnls_tests::Instance;
use serde_json::Value;

use crate::{cpnls, for_each_net, shared, succeed};

const QUERIES: [&str; 5] = [
    "ReachabilityCardinality.xml",
    "ReachabilityFireability.xml",
    "CTLCardinality.xml",
    "CTLFireability.xml",
    "UpperBounds.xml",
];

/// That checker takes seconds for more markings. `cpnls verify` then reads what was written.
const SMALL: u64 = 3_000;

/// The queries and agreed answers for one net.
pub struct Verdicts {
    checker: PathBuf,
    folder: PathBuf,
    states: u64,
    /// The id and the answer of each query that has an agreed one, LTL aside.
    answers: Vec<(String, String)>,
}

impl Verdicts {
    pub fn of(shared: &Path, instance: &Instance) -> Result<Option<Verdicts>> {
        let folder = shared.join("contest/queries").join(&instance.name);
        if !folder.is_dir() {
            return Ok(None);
        }
        let text = std::fs::read_to_string(folder.join("verdicts.txt"))?;
        let states = text.lines().find_map(|line| line.strip_prefix("STATES "));
        let is_answer = |line: &&str| !line.starts_with("STATES ") && !line.contains("-LTL");
        let answers = text.lines().filter(is_answer).filter_map(|line| line.split_once(' '));
        Ok(Some(Verdicts {
            checker: shared.join("tools/ptcheck.py"),
            folder,
            states: states.context("no state count")?.parse()?,
            answers: answers.map(|(id, it)| (id.to_owned(), it.to_lowercase())).collect(),
        }))
    }

    pub fn check_answers(&self, model: &Path, switches: &[&str], by_checker: bool) -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let net = scratch.path().join("net.pnml");
        let rewritten = QUERIES.map(|name| scratch.path().join(name));
        let mut unfold = cpnls("unfold", model);
        for (name, file) in QUERIES.iter().zip(&rewritten) {
            unfold.arg("--queries").arg(self.folder.join(name)).arg("--queries-out").arg(file);
        }
        succeed(unfold.args(switches).arg("-o").arg(&net))?;
        if by_checker && self.states <= SMALL {
            return self.ask_checker(&net, &rewritten, self.answers.len());
        }
        let reports = rewritten.iter().map(|file| verify(&net, &["--queries".as_ref(), file]));
        let reports = reports.collect::<Result<Vec<_>>>()?;
        for (id, answer) in &self.answers {
            let agrees = reports.iter().any(|it| it["properties"][id]["verdict"] == **answer);
            ensure!(agrees, "{id} is not {answer}");
        }
        Ok(())
    }

    fn check_state_count(&self, model: &Path) -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let net = scratch.path().join("net.pnml");
        succeed(cpnls("unfold", model).arg("--no-quotient").arg("-o").arg(&net))?;
        if self.states <= SMALL {
            return self.ask_checker(&net, &["--states".into()], 1);
        }
        let markings = verify(&net, &[])?["markings"].take();
        ensure!(markings == *self.states.to_string(), "{markings} markings, not {}", self.states);
        Ok(())
    }

    fn ask_checker(&self, net: &Path, arguments: &[PathBuf], comparisons: usize) -> Result<()> {
        let mut checker = Command::new("python3");
        checker.arg(&self.checker).arg(net).args(arguments);
        checker.arg("--expect").arg(self.folder.join("verdicts.txt"));
        let said = String::from_utf8(succeed(&mut checker)?)?;
        let expected = format!("{comparisons} passed, 0 failed");
        ensure!(said.trim() == expected, "the checker says {said:?}, not {expected:?}");
        Ok(())
    }
}

fn verify(net: &Path, arguments: &[&Path]) -> Result<Value> {
    let output = cpnls("verify", net).args(["--format", "json"]).args(arguments).output()?;
    serde_json::from_slice(&output.stdout)
        .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())
}

#[track_caller]
fn for_each_with_verdicts(expected: usize, check: impl Fn(&Verdicts, &Path) -> Result<bool>) {
    let Some(shared) = shared() else { return };
    for_each_net(&shared, expected, |case| match Verdicts::of(&shared, &case.instance)? {
        Some(verdicts) => check(&verdicts, &case.instance.model),
        None => Ok(false),
    });
}

#[test]
fn state_counts_agree_without_the_quotient() {
    for_each_with_verdicts(25, |verdicts, model| verdicts.check_state_count(model).map(|()| true));
}

#[test]
fn all_verdicts_agree() {
    for_each_with_verdicts(25, |verdicts, model| {
        verdicts.check_answers(model, &[], true).map(|()| true)
    });
}

#[test]
fn verdicts_of_small_nets_agree_with_each_reduction_off() {
    for_each_with_verdicts(9, |verdicts, model| {
        if verdicts.states > 1_000 {
            return Ok(false);
        }
        for switch in ["--naive", "--no-approximation", "--no-folding", "--no-quotient"] {
            verdicts.check_answers(model, &[switch], true).context(switch)?;
        }
        Ok(true)
    });
}
