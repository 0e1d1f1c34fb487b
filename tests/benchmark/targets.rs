//! Holds the results to the targets. A target passes only when all of its nets were measured.

use cpnls_tests::Instance;

use crate::contest::COUNTED_NODES;
use crate::growth::EXPERIMENTS;
use crate::latency::{DURING_ANALYSIS, DURING_UNFOLDING, LONG_TEXT, is_editable};
use crate::peers::Peer;
use crate::process::{Run, Usage, duration};
use crate::results::{Analyzed, Results};

/// Throughput is judged on outputs of at least this size.
pub const LARGE_BYTES: u64 = 1_000_000_000;

const REQUIRED: [&str; 3] =
    ["TokenRing-COL-500", "SharedMemory-COL-010000", "FamilyReunion-COL-L08000"];

pub struct Row {
    pub what: String,
    pub target: String,
    pub measured: String,
    pub verdict: &'static str,
}

struct Finding {
    text: String,
    is_met: bool,
    is_complete: bool,
}

fn row(what: &str, target: &str, finding: Option<Finding>) -> Row {
    let (measured, verdict) = match finding {
        None => (String::new(), "not measured"),
        Some(Finding { text, is_met: true, is_complete: true }) => (text, "pass"),
        Some(Finding { text, is_met: true, .. }) => (text, "incomplete"),
        Some(Finding { text, .. }) => (text, "**miss**"),
    };
    Row { what: what.into(), target: target.into(), measured, verdict }
}

/// The nearest-rank percentile.
fn percentile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(((values.len() as f64 * share).ceil() as usize).checked_sub(1)?).copied()
}

pub fn geometric_mean(values: &[f64]) -> Option<f64> {
    let sum: f64 = values.iter().map(|value| value.ln()).sum();
    (!values.is_empty()).then(|| (sum / values.len() as f64).exp())
}

fn largest<'a>(figures: impl Iterator<Item = (&'a str, f64)>) -> Option<(&'a str, f64)> {
    figures.max_by(|a, b| a.1.total_cmp(&b.1))
}

/// Such as `228 of 230; not A, B`.
fn tally(outcomes: &[(&str, bool)], expected: usize) -> Option<Finding> {
    const NAMED: usize = 3;
    let failed: Vec<&str> = outcomes.iter().filter(|(_, ok)| !ok).map(|(name, _)| *name).collect();
    let mut text = format!("{} of {}", outcomes.len() - failed.len(), outcomes.len());
    if !failed.is_empty() {
        text += &format!("; not {}", failed[..failed.len().min(NAMED)].join(", "));
    }
    if failed.len() > NAMED {
        text += &format!(" and {} more", failed.len() - NAMED);
    }
    let finding =
        Finding { text, is_met: failed.is_empty(), is_complete: outcomes.len() == expected };
    (!outcomes.is_empty()).then_some(finding)
}

pub fn rows(instances: &[Instance], results: &Results) -> Vec<Row> {
    let judge = Judge { instances, results };
    let (time, peak) = ("under 1 s and 500 MB on each net; median under 20 ms", "p95 under 10 ms");
    let mut rows = vec![
        row(
            "places + transitions",
            "at most the enumerated reductions, or else the better peer",
            judge.size(),
        ),
        row("`check`", time, judge.analysis(|analyzed| &analyzed.check)),
        row("`size`", time, judge.analysis(|analyzed| &analyzed.size)),
        row("sizes", "exact on all nets", judge.exactness()),
        row("sizes", "equal to what `unfold` writes", judge.agreement()),
        row(
            "edit to diagnostics, contest nets up to 250 KB",
            "p95 under 50 ms",
            judge.contest_edits(),
        ),
        row(
            &format!("edit to diagnostics, {LONG_TEXT}"),
            "p95 under 50 ms",
            delays(results.own.edits.get(LONG_TEXT), 0.05),
        ),
    ];
    for work in [DURING_ANALYSIS, DURING_UNFOLDING] {
        rows.push(row(
            &format!("hover during {work}"),
            peak,
            delays(results.own.hovers.get(work), 0.01),
        ));
    }
    rows.extend([
        row(
            "`unfold` to PNML",
            "10 times as fast as the faster peer, where that takes over 1 s",
            judge.speedup(),
        ),
        row("`unfold` to PNML", "slower than the faster peer on no net", judge.never_slower()),
        row("`unfold` to PNML", "at least 500 MB/s on outputs over 1 GB", judge.throughput()),
        row("memory while unfolding", "under 500 MB on each net", judge.memory()),
        row(
            "nets unfolded within 5 minutes",
            &format!("at least 226, with {}", REQUIRED.join(", ")),
            judge.reach(),
        ),
    ]);
    for experiment in &EXPERIMENTS {
        let resource = if experiment.unfolds { "memory" } else { "time" };
        let runs = results.own.growth.get(experiment.name);
        rows.push(row(
            &format!("growth: {}", experiment.name),
            &format!("at most {} times the {resource}", experiment.allowed),
            runs.map(|runs| growth(runs, experiment.unfolds, experiment.allowed)),
        ));
    }
    rows
}

fn delays(seconds: Option<&Vec<f64>>, limit: f64) -> Option<Finding> {
    let seconds = seconds?;
    let [median, p95, most] = [0.5, 0.95, 1.0].map(|share| percentile(seconds.clone(), share));
    let [median_text, p95_text, most_text] = [median?, p95?, most?].map(duration);
    let text =
        format!("p95 {p95_text} (median {median_text}, worst {most_text} of {})", seconds.len());
    Some(Finding { text, is_met: p95? < limit, is_complete: true })
}

fn growth([small, large]: &[Run; 2], compares_memory: bool, allowed: f64) -> Finding {
    let (Run::Done(small), Run::Done(large)) = (small, large) else {
        return Finding {
            text: format!("{small}; then {large}"),
            is_met: false,
            is_complete: true,
        };
    };
    let (ratio, [from, to]) = if compares_memory {
        (
            large.megabytes / small.megabytes,
            [small, large].map(|u| format!("{:.0} MB", u.megabytes)),
        )
    } else {
        (large.seconds / small.seconds, [small, large].map(|usage| duration(usage.seconds)))
    };
    Finding {
        text: format!("{ratio:.1} times: {from} to {to}"),
        is_met: ratio <= allowed,
        is_complete: true,
    }
}

struct Judge<'a> {
    instances: &'a [Instance],
    results: &'a Results,
}

impl<'a> Judge<'a> {
    /// `figure` of each net that has one.
    fn each<T>(&self, figure: impl Fn(&'a Instance) -> Option<T>) -> Vec<(&'a str, T)> {
        let named = |instance: &'a Instance| Some((instance.name.as_str(), figure(instance)?));
        self.instances.iter().filter_map(named).collect()
    }

    fn size(&self) -> Option<Finding> {
        let outcomes = self.each(|instance| {
            let (target, analyzed) =
                (instance.size_target()?, self.results.own.analyzed.get(&instance.name)?);
            Some(analyzed.sizes.is_some_and(|sizes| sizes.full.total() <= target))
        });
        tally(&outcomes, self.each(Instance::size_target).len())
    }

    fn analysis(&self, run: fn(&Analyzed) -> &Run) -> Option<Finding> {
        let runs =
            self.each(|instance| Some(run(self.results.own.analyzed.get(&instance.name)?).usage()));
        let is_within = |usage: Usage| usage.seconds < 1.0 && usage.megabytes < 500.0;
        let outcomes: Vec<_> =
            runs.iter().map(|(name, run)| (*name, run.is_some_and(is_within))).collect();
        let mut finding = tally(&outcomes, self.instances.len())?;
        let done = || runs.iter().filter_map(|(name, usage)| Some((*name, (*usage)?)));
        let seconds = runs.iter().map(|(_, run)| run.map_or(f64::INFINITY, |usage| usage.seconds));
        let median = percentile(seconds.collect(), 0.5)?;
        if let Some((name, slowest)) = largest(done().map(|(name, usage)| (name, usage.seconds))) {
            let (_, megabytes) = largest(done().map(|(name, usage)| (name, usage.megabytes)))?;
            let [median, slowest] = [median, slowest].map(duration);
            finding.text +=
                &format!("; median {median}, worst {slowest} ({name}), at most {megabytes:.0} MB");
        }
        finding.is_met &= median < 0.02;
        Some(finding)
    }

    fn exactness(&self) -> Option<Finding> {
        let outcomes = self.each(|instance| {
            Some(self.results.own.analyzed.get(&instance.name)?.sizes.is_some_and(|s| s.exact))
        });
        tally(&outcomes, self.instances.len())
    }

    fn agreement(&self) -> Option<Finding> {
        let full = |instance| self.results.sizes(instance).map(|sizes| sizes.full);
        let outcomes = self.each(|i| Some(*self.results.own.written.get(&i.name)? == full(i)));
        let is_counted =
            |i: &&'a Instance| full(i).is_none_or(|nodes| nodes.total() <= COUNTED_NODES);
        let mut finding = tally(&outcomes, self.instances.iter().filter(is_counted).count())?;
        finding.text += &format!(" (those up to {} million nodes)", COUNTED_NODES / 1_000_000);
        Some(finding)
    }

    fn contest_edits(&self) -> Option<Finding> {
        let times = self.each(|instance| self.results.own.edits.get(&instance.name));
        let all = times.iter().flat_map(|(_, seconds)| seconds.iter().copied()).collect();
        let mut finding = delays(Some(&all), 0.05)?;
        let medians = times.iter().filter_map(|(n, t)| Some((*n, percentile(t.to_vec(), 0.5)?)));
        let (name, seconds) = largest(medians)?;
        finding.text += &format!("; slowest net {} ({name})", duration(seconds));
        finding.is_complete =
            times.len() == self.instances.iter().filter(|i| is_editable(i)).count();
        Some(finding)
    }

    /// The faster peer's seconds and ours, which are infinite if we failed.
    fn races(&self) -> Vec<(&'a str, (f64, f64))> {
        self.each(|instance| {
            let peers =
                Peer::BOTH.into_iter().filter_map(|p| self.results.peer_seconds(p, instance));
            let own = self.results.own.unfolded.get(&instance.name)?.usage();
            Some((peers.reduce(f64::min)?, own.map_or(f64::INFINITY, |usage| usage.seconds)))
        })
    }

    fn unfolded_all(&self) -> bool {
        self.results.own.unfolded.len() == self.instances.len()
    }

    fn raced_all(&self) -> bool {
        self.unfolded_all()
            && self.results.peers.values().all(|peer| peer.runs.len() == self.instances.len())
    }

    fn speedup(&self) -> Option<Finding> {
        let long = self.races().into_iter().filter(|(_, (peer, _))| *peer > 1.0);
        let ratios: Vec<f64> = long.map(|(_, (peer, own))| peer / own).collect();
        let (mean, least) = (geometric_mean(&ratios)?, ratios.iter().copied().reduce(f64::min)?);
        let text =
            format!("{mean:.0} times (geometric mean of {} nets; least {least:.1})", ratios.len());
        Some(Finding { text, is_met: mean >= 10.0, is_complete: self.raced_all() })
    }

    fn never_slower(&self) -> Option<Finding> {
        let races = self.races();
        let outcomes: Vec<_> =
            races.iter().map(|(name, (peer, own))| (*name, own <= peer)).collect();
        let mut finding = tally(&outcomes, outcomes.len())?;
        let (_, lag) = largest(races.iter().map(|(name, (peer, own))| (*name, own - peer)))?;
        if lag > 0.0 {
            finding.text += &format!("; at most {} behind", duration(lag));
        }
        finding.is_complete = self.raced_all();
        Some(finding)
    }

    fn throughput(&self) -> Option<Finding> {
        let rates = self.each(|instance| {
            let usage =
                self.results.unfolded(instance).filter(|u| u.written_bytes >= LARGE_BYTES)?;
            Some(usage.written_bytes as f64 / 1e6 / usage.seconds)
        });
        let (name, least) = rates.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let median = percentile(rates.iter().map(|(_, rate)| *rate).collect(), 0.5)?;
        let text = format!(
            "median {median:.0} MB/s of {} nets; least {least:.0} MB/s ({name})",
            rates.len()
        );
        Some(Finding { text, is_met: *least >= 500.0, is_complete: self.unfolded_all() })
    }

    fn memory(&self) -> Option<Finding> {
        let peaks = self.each(|instance| match self.results.own.unfolded.get(&instance.name)? {
            Run::OutOfMemory => Some(f64::INFINITY),
            run => Some(run.usage()?.megabytes),
        });
        let (name, most) = largest(peaks.into_iter())?;
        let text = format!("at most {most:.0} MB ({name})");
        Some(Finding { text, is_met: most < 500.0, is_complete: self.unfolded_all() })
    }

    fn reach(&self) -> Option<Finding> {
        let outcomes =
            self.each(|i| Some(self.results.own.unfolded.get(&i.name)?.usage().is_some()));
        let missed: Vec<&str> =
            outcomes.iter().filter(|(_, ok)| !ok).map(|(name, _)| *name).collect();
        let is_required = |name: &&str| REQUIRED.iter().any(|required| name.starts_with(required));
        let is_met = self.instances.len() - missed.len() >= 226 && !missed.iter().any(is_required);
        Some(Finding { is_met, ..tally(&outcomes, self.instances.len())? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statistics() {
        let values: Vec<f64> = (1..=20).rev().map(f64::from).collect();
        assert_eq!(
            [0.5, 0.95, 1.0].map(|s| percentile(values.clone(), s)),
            [10.0, 19.0, 20.0].map(Some)
        );
        assert_eq!(percentile(Vec::new(), 0.5), None);
        assert_eq!(geometric_mean(&[2.0, 50.0]).map(f64::round), Some(10.0));
    }

    #[test]
    fn a_target_passes_only_when_met_on_all_nets() {
        let verdict = |outcomes: &[(&str, bool)]| row("", "", tally(outcomes, 2)).verdict;
        assert_eq!(verdict(&[("a", true), ("b", true)]), "pass");
        assert_eq!(verdict(&[("a", true)]), "incomplete");
        assert_eq!(verdict(&[("a", false)]), "**miss**");
        assert_eq!(verdict(&[]), "not measured");
    }
}
