//! The questions that are put to a P/T net, and how each gets decided.

use std::collections::BTreeMap;

use analysis::{Analysis, Error, Unfolding};
use net::flat::Test;
use net::{Comparison, Formula, Property, Question, Valuation};

use crate::flat::{Amount, FlatNet, Goal, Peak, Predicate, Run, Sightings};
use crate::formulas::{Instances, settled, target};
use crate::graph::{Evidence, Path, decide};
use crate::meter::Meter;
use crate::space::Breadth;
use crate::{Stop, Verdict};

/// A property, as it is put to the P/T net.
pub(crate) struct FlatQuestion {
    question: Question<Test>,
    /// The same, with one part for each value of its outer quantifier.
    by_value: Option<(Instances, Formula<Test>)>,
    pub(crate) is_aside: bool,
}

impl FlatQuestion {
    pub(crate) fn new(unfolding: &Unfolding, property: &Property) -> Result<FlatQuestion, Error> {
        let by_value = || {
            let Question::Holds(formula) = &property.question else { return None };
            let instances = Instances::of(unfolding.net(), formula)?;
            let parts = unfolding.flatten_each(property, &instances.body, &instances.valuations);
            let joined = instances.joined(parts.ok()?);
            Some((instances, joined))
        };
        let question = unfolding.flatten(property)?;
        Ok(FlatQuestion { question, by_value: by_value(), is_aside: false })
    }
}

#[derive(Default)]
pub(super) struct Case {
    pub(super) is_aside: bool,
    /// What the parts of `formula` stand for.
    instances: Option<Instances>,
    pub(super) values: Valuation,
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
    pub(super) fn new(net: &FlatNet, question: Option<FlatQuestion>, seen: &mut Sightings) -> Case {
        let Some(FlatQuestion { question, by_value, is_aside }) = question else {
            return Case::default();
        };
        match question {
            Question::Bound(places) => {
                seen.peaks.push(Peak { places, most: 0, ceiling: None });
                Case { peak: Some(seen.peaks.len() - 1), ..Case::default() }
            }
            Question::Holds(formula) => {
                let target = target(&formula);
                let goal = target.as_ref().map(|target| {
                    let goal = Goal::new(Predicate::new(net, &target.marking, true));
                    seen.goals.push(Goal { is_aside, ..goal });
                    (seen.goals.len() - 1, target.verdict)
                });
                let needs_graph = !target.is_some_and(|target| target.is_exact);
                let settled = settled(&formula);
                let (instances, parts) = by_value.unzip();
                let formula = needs_graph.then(|| parts.unwrap_or(formula));
                Case { is_aside, instances, formula, goal, settled, ..Case::default() }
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
    pub(super) fn seek_ceiling(
        &mut self,
        analysis: &Analysis,
        seen: &mut Sightings,
        meter: &Meter<'_>,
    ) {
        let Some(peak) = self.peak.map(|peak| &mut seen.peaks[peak]) else { return };
        let mut weights = BTreeMap::new();
        peak.places.iter().for_each(|&place| *weights.entry(place).or_default() += 1);
        let weights = Vec::from_iter(weights);
        let Some(bound) = meter.in_share(|stop| analysis.sum_bound(&weights, stop)) else { return };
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
    let mut note = |index: usize, value, evidence| found.push((indices[index], value, evidence));
    let outcome = decide(&breadth.graph, &mut breadth.space, &formulas, meter, &mut note);
    for (index, value, Evidence { path, part }) in found {
        let run = path.map(|path: Path| Run {
            steps: breadth.space.steps_along(&path.markings),
            loop_start: path.loop_start,
            is_shortest: false,
        });
        let case = &mut cases[index];
        case.values =
            case.instances.as_ref().map(|it| it.deciding(value, part)).unwrap_or_default();
        case.decided = Some((value, run));
        case.drop_goal(seen);
    }
    outcome
}
