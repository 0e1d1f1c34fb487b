//! Explores in colors, for a net whose unfolding is too large to hold. That is far slower for each
//! marking, but such a net may well have few.

mod atoms;
mod runs;
mod search;

use analysis::Analysis;
use net::{Formula, PlaceId, Question};

use atoms::Atom;
use search::Search;

use crate::agenda::Agenda;
use crate::colored::sides_of;
use crate::formulas::Instances;
use crate::graph::{COMPARED_DEADLOCKS, Evidence, Graph, decide, losses, other_deadlocks};
use crate::meter::{Meter, Options};
use crate::{Answer, Game, Outcome, Stop, Verdict, Witness};

/// After so many markings, and then four times as many each time, the graph is looked at.
const FIRST_TURN: usize = 500;

/// Markings compared with an ancestor, for each one that is stored.
const COMPARISONS: usize = 20;

struct Explorer<'a> {
    agenda: &'a Agenda<'a>,
    search: Search<'a>,
    graph: Graph,
    /// By property, where it is a formula that can be written out.
    formulas: Vec<Option<Formula<Atom<'a>>>>,
    /// The same, with one part for each value of its outer quantifier.
    by_value: Vec<Option<(&'a Instances, Formula<Atom<'a>>)>>,
    /// The markings before this one have been looked at.
    observed: usize,
    comparisons: usize,
    /// By property, the most tokens seen in the places of a bound.
    peaks: Vec<u128>,
}

pub(crate) fn explore(
    agenda: &Agenda<'_>,
    analysis: Option<&Analysis>,
    options: &Options,
    outcome: &mut Outcome,
    meter: &mut Meter<'_>,
) {
    let net = &*agenda.probed;
    let game = Game::new(net, analysis);
    let Ok(initial) = game.initial() else { return };
    let formulas = agenda.questions.iter().map(|property| match &property.question {
        Question::Holds(formula) => Some(formula),
        Question::Bound(_) => None,
    });
    let instances: Vec<_> = formulas.clone().map(|it| Instances::of(net, it?)).collect();
    let by_value =
        instances.iter().map(|it| it.as_ref().zip(atoms::expand_each(net, it.as_ref()?)));
    let mut explorer = Explorer {
        agenda,
        search: Search::new(&game, initial),
        graph: Graph::default(),
        formulas: formulas.map(|formula| atoms::expand(net, formula?)).collect(),
        by_value: by_value.collect(),
        observed: 0,
        comparisons: 0,
        peaks: vec![0; net.properties.len()],
    };
    outcome.exact_colors = true;
    outcome.stop = explorer.run(options, outcome, meter).err().filter(|_| !explorer.is_complete());
    explorer.summarize(outcome, meter);
}

impl Explorer<'_> {
    fn is_complete(&self) -> bool {
        self.graph.len() == self.search.markings.len()
    }

    fn run(
        &mut self,
        options: &Options,
        outcome: &mut Outcome,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let mut until = FIRST_TURN;
        loop {
            let start = meter.work;
            let advanced = self.search.advance(&mut self.graph, until, options, meter);
            self.observe(outcome);
            self.decide(outcome, meter)?;
            if self.is_complete() {
                return Ok(());
            }
            runs::hunt(&mut self.search, &self.formulas, (meter.work - start) / 2, outcome, meter)?;
            let is_open = !self.agenda.undecided(&outcome.answers).is_empty();
            let is_infinite = outcome.places.iter().any(|place| place.unbounded.is_some());
            match advanced {
                Ok(()) | Err(Stop::Limit | Stop::Overflow) if is_infinite => {
                    return Err(Stop::Infinite);
                }
                Ok(()) if options.only_properties && !is_open => return Err(Stop::Decided),
                advanced => advanced?,
            }
            until = until.saturating_mul(4);
        }
    }

    /// Looks at the new markings.
    fn observe(&mut self, outcome: &mut Outcome) {
        let (search, net) = (&self.search, self.search.game.net());
        for (number, marking) in search.markings.iter().enumerate().skip(self.observed) {
            for (id, place) in net.place_ids().zip(&mut outcome.places) {
                let may_compare = self.comparisons < COMPARISONS * (number + FIRST_TURN);
                if marking.total(id) > place.most && place.unbounded.is_none() && may_compare {
                    let path = search.path_to(number);
                    self.comparisons += path.len();
                    place.unbounded = pump(search, &path, id, &mut self.comparisons);
                }
                place.most = place.most.max(marking.total(id));
            }
            for (peak, property) in self.peaks.iter_mut().zip(&net.properties) {
                if let Question::Bound(places) = &property.question {
                    *peak =
                        places.iter().map(|&place| marking.total(place)).sum::<u128>().max(*peak);
                }
            }
        }
        self.observed = search.markings.len();
        let mut dead = (0..self.graph.len()).filter(|&number| self.graph[number as u32].is_empty());
        if let Some(first) = dead.next() {
            outcome.dead_markings = 1 + dead.count() as u64;
            outcome.deadlock = Some(search.witness(first, true));
        }
    }

    fn decide(&mut self, outcome: &mut Outcome, meter: &mut Meter<'_>) -> Result<(), Stop> {
        for ((formula, by_value), answer) in
            self.formulas.iter().zip(&self.by_value).zip(&mut outcome.answers)
        {
            let Some(formula) = formula.as_ref().filter(|_| answer.verdict == Verdict::Unknown)
            else {
                continue;
            };
            let (formula, mut found) = (by_value.as_ref().map_or(formula, |(_, it)| it), None);
            let mut note = |_, value, evidence| found = Some((value, evidence));
            match decide(&self.graph, &mut self.search, &[formula], meter, &mut note) {
                Ok(()) | Err(Stop::Limit) => {}
                Err(stop) => return Err(stop),
            }
            if let Some((value, Evidence { path, part })) = found {
                let trace = path.map(|path| self.search.trace(&path.markings, path.loop_start));
                let witness = trace.map(|trace| Witness { trace, is_shortest: false });
                let values =
                    by_value.as_ref().map(|(it, _)| it.deciding(value, part)).unwrap_or_default();
                *answer = Answer { witness, values, ..Verdict::from(value).into() };
            }
        }
        Ok(())
    }

    fn summarize(&mut self, outcome: &mut Outcome, meter: &mut Meter<'_>) {
        let (net, is_complete) = (self.search.game.net(), self.is_complete());
        outcome.markings = self.search.markings.len() as u64;
        outcome.dead_markings = outcome.dead_markings.max(outcome.deadlock.is_some().into());
        outcome.overflow = self.search.overflow.take();
        let dead = (0..self.graph.len() as u32).filter(|&number| self.graph[number].is_empty());
        let dead: Vec<u32> = dead.take(COMPARED_DEADLOCKS).collect();
        let totals =
            |at| net.place_ids().map(|id| self.search.markings[at as usize].total(id)).collect();
        let others = other_deadlocks(&dead, totals).into_iter();
        outcome.other_deadlocks =
            others.map(|at| self.search.witness(at as usize, false)).collect();
        for ((property, answer), &peak) in
            net.properties.iter().zip(&mut outcome.answers).zip(&self.peaks)
        {
            let Question::Bound(places) = &property.question else { continue };
            match places.iter().find_map(|place| outcome.places[place.index()].unbounded.clone()) {
                None if is_complete => *answer = Verdict::Bound(peak).into(),
                None => {}
                witness => *answer = Answer { witness, ..Verdict::Unbounded.into() },
            }
        }
        for (id, place) in net.place_ids().zip(&mut outcome.places).filter(|_| is_complete) {
            place.is_bound = true;
            let bags: Option<Vec<_>> = self.search.markings.iter().map(|it| it.bag(id)).collect();
            place.colors = bags.map(|bags| {
                let colors: std::collections::BTreeSet<_> =
                    bags.iter().flat_map(|bag| bag.keys()).collect();
                colors.into_iter().map(|color| sides_of(color)).collect()
            });
        }
        let mut bindings = vec![Vec::new(); outcome.transitions.len()];
        self.search
            .fired
            .drain()
            .for_each(|step| bindings[step.transition.index()].push(step.binding));
        let fire: Vec<bool> = bindings.iter().map(|bindings| !bindings.is_empty()).collect();
        let losses = losses(&self.graph, &mut self.search, &fire, meter).ok();
        for (index, (transition, mut bindings)) in
            outcome.transitions.iter_mut().zip(bindings).enumerate()
        {
            bindings.sort_unstable();
            transition.fired = bindings.len() as u64;
            transition.bindings = is_complete.then_some(bindings);
            let loss = losses.as_ref().and_then(|losses| losses[index]);
            let loss = loss.map(|it| self.search.witness(it.marking as usize, it.is_nearest));
            transition.settle_liveness(loss, &outcome.deadlock, is_complete, losses.is_some());
        }
    }
}

/// A loop at the end of the path that adds to a place.
fn pump(
    search: &Search<'_>,
    path: &[u32],
    place: PlaceId,
    comparisons: &mut usize,
) -> Option<Witness> {
    let marking = |number: u32| &search.markings[number as usize];
    let last = marking(*path.last()?);
    let is_covered =
        |&at: &u32| last.total(place) > marking(at).total(place) && last.covers(marking(at));
    let start = path.iter().rposition(is_covered)?;
    *comparisons += COMPARISONS * path.len();
    let trace = search.trace(path, Some(start))?;
    let repeats = search.game.can_repeat(&trace.steps[start..], marking(path[start]), last);
    repeats.then_some(Witness { trace: Some(trace), is_shortest: false })
}
