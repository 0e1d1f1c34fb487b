//! The unfolded nets give the contest's answers, by a model checker that is not ours.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cpnls_tests::Instance;

use crate::{cpnls, for_each_net, shared, succeed};

const QUERIES: [&str; 5] = [
    "ReachabilityCardinality.xml",
    "ReachabilityFireability.xml",
    "CTLCardinality.xml",
    "CTLFireability.xml",
    "UpperBounds.xml",
];

/// The queries and agreed answers for one net.
pub struct Verdicts {
    checker: PathBuf,
    folder: PathBuf,
    pub states: u64,
    /// How many queries have an agreed answer, LTL aside.
    answers: usize,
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
        Ok(Some(Verdicts {
            checker: shared.join("tools/ptcheck.py"),
            folder,
            states: states.context("no state count")?.parse()?,
            answers: text.lines().filter(is_answer).count(),
        }))
    }

    pub fn check_answers(&self, model: &Path, switches: &[&str]) -> Result<()> {
        self.check(model, switches, &QUERIES, &[], self.answers)
    }

    fn check_state_count(&self, model: &Path) -> Result<()> {
        self.check(model, &["--no-quotient"], &[], &["--states"], 1)
    }

    fn check(
        &self,
        model: &Path,
        switches: &[&str],
        queries: &[&str],
        checker_flags: &[&str],
        comparisons: usize,
    ) -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let net = scratch.path().join("net.pnml");
        let (mut unfold, mut checker) = (cpnls("unfold", model), Command::new("python3"));
        unfold.args(switches).arg("-o").arg(&net);
        checker.arg(&self.checker).arg(&net);
        for name in queries {
            let rewritten = scratch.path().join(name);
            unfold
                .arg("--queries")
                .arg(self.folder.join(name))
                .arg("--queries-out")
                .arg(&rewritten);
            checker.arg(rewritten);
        }
        succeed(&mut unfold)?;
        checker.args(checker_flags).arg("--expect").arg(self.folder.join("verdicts.txt"));
        let said = String::from_utf8(succeed(&mut checker)?)?;
        let expected = format!("{comparisons} passed, 0 failed");
        ensure!(said.trim() == expected, "the checker says {said:?}, not {expected:?}");
        Ok(())
    }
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
    for_each_with_verdicts(25, |verdicts, model| verdicts.check_answers(model, &[]).map(|()| true));
}

#[test]
fn verdicts_of_small_nets_agree_with_each_reduction_off() {
    for_each_with_verdicts(9, |verdicts, model| {
        if verdicts.states > 1_000 {
            return Ok(false);
        }
        for switch in ["--naive", "--no-approximation", "--no-folding", "--no-quotient"] {
            verdicts.check_answers(model, &[switch]).context(switch)?;
        }
        Ok(true)
    });
}
