//! The questions that are put to a P/T net, and how each gets decided.

use std::collections::BTreeMap;

use analysis::Analysis;
use net::flat::Test;
use net::{Comparison, Formula, Question};

use crate::flat::{Amount, FlatNet, Goal, Peak, Predicate, Run, Sightings};
use crate::formulas::{settled, target};
use crate::graph::decide;
use crate::meter::Meter;
use crate::space::Breadth;
use crate::{Stop, Verdict};

#[derive(Default)]
pub(super) struct Case {
    /// What must be decided on the graph.
    formula: Option<Formula<Test>>,
    /// An index into the goals, and the formula's value if that goal is met.
    goal: Option<(usize, bool)>,
    /// An index into the peaks.
    peak: Option<usize>,
    /// What its constants make it, whatever the net does.
    settled: Option<bool>,
    decided: Option<(bool, Option<Run>)>,
}

impl Case {
    /// Without a question, it stays undecided and nothing is done for it.
    pub(super) fn new(
        net: &FlatNet,
        question: Option<Question<Test>>,
        seen: &mut Sightings,
    ) -> Case {
        match question {
            None => Case::default(),
            Some(Question::Bound(places)) => {
                seen.peaks.push(Peak { places, most: 0, ceiling: None });
                Case { peak: Some(seen.peaks.len() - 1), ..Case::default() }
            }
            Some(Question::Holds(formula)) => {
                let target = target(&formula);
                let goal = target.as_ref().map(|target| {
                    seen.goals.push(Goal::new(Predicate::new(net, &target.marking, true)));
                    (seen.goals.len() - 1, target.verdict)
                });
                let needs_graph = !target.is_some_and(|target| target.is_exact);
                let settled = settled(&formula);
                Case { formula: needs_graph.then_some(formula), goal, settled, ..Case::default() }
            }
        }
    }

    pub(super) fn is_open(&self, breadth: &Breadth<'_>, seen: &Sightings) -> bool {
        (self.formula.is_some() || self.goal.is_some() || self.peak.is_some())
            && self.verdict(breadth, seen) == Verdict::Unknown
    }

    pub(super) fn verdict(&self, breadth: &Breadth<'_>, seen: &Sightings) -> Verdict {
        if let Some(peak) = self.peak.map(|peak| &seen.peaks[peak]) {
            return match peak.places.iter().any(|place| seen.pumps[place.index()].is_some()) {
                true => Verdict::Unbounded,
                false if breadth.is_complete() || peak.ceiling == Some(peak.most) => {
                    Verdict::Bound(peak.most)
                }
                false => Verdict::Unknown,
            };
        }
        match (&self.decided, self.goal) {
            (Some((value, _)), _) => (*value).into(),
            (_, Some((goal, value))) if seen.goals[goal].run.is_some() => value.into(),
            (_, Some((_, value))) if self.formula.is_none() && breadth.is_complete() => {
                (!value).into()
            }
            _ => self.settled.map_or(Verdict::Unknown, Verdict::from),
        }
    }

    /// A bound that an invariant gives is the answer once it is seen, so runs go after it.
    pub(super) fn seek_ceiling(&mut self, analysis: &Analysis, seen: &mut Sightings) {
        let Some(peak) = self.peak.map(|peak| &mut seen.peaks[peak]) else { return };
        let mut weights = BTreeMap::new();
        peak.places.iter().for_each(|&place| *weights.entry(place).or_default() += 1);
        let Some(bound) = analysis.sum_bound(&Vec::from_iter(weights)) else { return };
        peak.ceiling = u128::try_from(bound.most).ok();
        let whole = peak.places.iter().map(|place| place.0).collect();
        let (tokens, most) =
            (Amount::Tokens { whole, parts: Vec::new() }, Amount::Constant(bound.most.into()));
        seen.goals.push(Goal::new(Predicate::Compare(Comparison::GreaterOrEqual, tokens, most)));
        self.goal = Some((seen.goals.len() - 1, true));
    }

    pub(super) fn drop_goal(&self, seen: &mut Sightings) {
        self.goal.iter().for_each(|&(goal, _)| seen.goals[goal].is_dropped = true);
    }

    pub(super) fn run(&self, seen: &Sightings) -> Option<Run> {
        if let Some(peak) = self.peak {
            return seen.peaks[peak]
                .places
                .iter()
                .find_map(|place| seen.pumps[place.index()].clone());
        }
        let on_graph = self.decided.as_ref().and_then(|(_, run)| run.clone());
        on_graph.or_else(|| {
            let run = seen.goals[self.goal?.0].run.clone()?;
            Some(Run { is_shortest: run.is_shortest && self.formula.is_none(), ..run })
        })
    }
}

/// Decides what the graph so far allows.
pub(super) fn decide_on_graph(
    cases: &mut [Case],
    breadth: &mut Breadth<'_>,
    seen: &mut Sightings,
    meter: &mut Meter<'_>,
) -> Result<(), Stop> {
    let waiting = cases.iter().enumerate().filter(|(_, case)| case.decided.is_none());
    let (indices, formulas): (Vec<usize>, Vec<_>) =
        waiting.filter_map(|(index, case)| Some((index, case.formula.as_ref()?))).unzip();
    if formulas.is_empty() {
        return Ok(());
    }
    let mut found = Vec::new();
    let mut note = |index: usize, value, path| found.push((indices[index], value, path));
    let outcome = decide(&breadth.graph, &mut breadth.space, &formulas, meter, &mut note);
    for (index, value, path) in found {
        let run = path.map(|path: crate::graph::Path| Run {
            steps: breadth.space.steps_along(&path.markings),
            loop_start: path.loop_start,
            is_shortest: false,
        });
        cases[index].decided = Some((value, run));
        cases[index].drop_goal(seen);
    }
    outcome
}
