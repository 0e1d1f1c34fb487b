//! A target, what was measured for it, and the statistics between them.

use crate::process::duration;

pub struct Row {
    pub what: String,
    pub target: String,
    pub measured: String,
    pub verdict: &'static str,
}

pub struct Finding {
    pub text: String,
    pub is_met: bool,
    pub is_complete: bool,
}

pub fn row(what: &str, target: &str, finding: Option<Finding>) -> Row {
    let (measured, verdict) = match finding {
        None => (String::new(), "not measured"),
        Some(Finding { text, .. }) if target.is_empty() => (text, ""),
        Some(Finding { text, is_met: true, is_complete: true }) => (text, "pass"),
        Some(Finding { text, is_met: true, .. }) => (text, "incomplete"),
        Some(Finding { text, .. }) => (text, "**miss**"),
    };
    Row { what: what.into(), target: target.into(), measured, verdict }
}

/// The nearest-rank percentile.
pub fn percentile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(((values.len() as f64 * share).ceil() as usize).checked_sub(1)?).copied()
}

pub fn geometric_mean(values: &[f64]) -> Option<f64> {
    let sum: f64 = values.iter().map(|value| value.ln()).sum();
    (!values.is_empty()).then(|| (sum / values.len() as f64).exp())
}

pub fn largest<'a>(figures: impl Iterator<Item = (&'a str, f64)>) -> Option<(&'a str, f64)> {
    figures.max_by(|a, b| a.1.total_cmp(&b.1))
}

/// Such as `228 of 230; not A, B`.
pub fn tally(outcomes: &[(&str, bool)], expected: usize) -> Option<Finding> {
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

pub fn delays(seconds: Option<&Vec<f64>>, limit: f64) -> Option<Finding> {
    let seconds = seconds?;
    let [median, p95, most] = [0.5, 0.95, 1.0].map(|share| percentile(seconds.clone(), share));
    let [median_text, p95_text, most_text] = [median?, p95?, most?].map(duration);
    let text =
        format!("p95 {p95_text} (median {median_text}, worst {most_text} of {})", seconds.len());
    Some(Finding { text, is_met: p95? < limit, is_complete: true })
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
        let verdict = |outcomes: &[(&str, bool)]| row("", "all", tally(outcomes, 2)).verdict;
        assert_eq!(verdict(&[("a", true), ("b", true)]), "pass");
        assert_eq!(verdict(&[("a", true)]), "incomplete");
        assert_eq!(verdict(&[("a", false)]), "**miss**");
        assert_eq!(verdict(&[]), "not measured");
    }
}
