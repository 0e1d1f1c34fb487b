//! Explores one P/T net: the breadth-first search and the random runs take turns.

mod cases;
mod summary;

use analysis::Analysis;

pub(crate) use cases::FlatQuestion;
use cases::{Case, decide_on_graph};

use crate::flat::{FlatNet, Sightings};
use crate::hunt::Hunt;
use crate::meter::{Meter, Options};
use crate::space::{Breadth, Space};
use crate::{Stop, Verdict};

/// The work of the search's first turn. Each turn has twice that of the last.
const FIRST_TURN: u64 = 8_000_000;

/// The search goes on for so much work although it can never end, or all that was asked is known.
const WORK_FOR_FINDINGS: u64 = 100_000_000;

/// And for so much if it can never end, a property is undecided, and the user has set no limit.
const WORK_FOR_PROPERTIES: u64 = 2_000_000_000;

pub(crate) struct Campaign<'a> {
    analysis: &'a Analysis,
    net: &'a FlatNet,
    options: Options,
    breadth: Breadth<'a>,
    hunt: Option<Hunt<'a>>,
    seen: Sightings,
    cases: Vec<Case>,
    /// The size of the graph when formulas were last decided on the graph.
    last_labelled: usize,
    /// The work of the next turn.
    turn: u64,
}

impl<'a> Campaign<'a> {
    pub(crate) fn new(
        analysis: &'a Analysis,
        net: &'a FlatNet,
        questions: Vec<Option<FlatQuestion>>,
        options: Options,
    ) -> Campaign<'a> {
        let mut seen = Sightings::new(net);
        let cases = questions.into_iter().map(|it| Case::new(net, it, &mut seen)).collect();
        let breadth = Breadth::new(Space::new(net), &options);
        Campaign {
            analysis,
            net,
            options,
            breadth,
            hunt: None,
            seen,
            cases,
            last_labelled: 0,
            turn: FIRST_TURN,
        }
    }

    /// Only the breadth-first search. Returns whether it is complete.
    pub(crate) fn search(&mut self, meter: &mut Meter<'_>) -> bool {
        let outcome = self.breadth.advance(self.options.most_work(), &mut self.seen, meter);
        outcome.is_ok() && self.breadth.is_complete()
    }

    /// Fails when there is no more to do, with why the search is not complete if it is not.
    pub(crate) fn turn(&mut self, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let turn = self.turn;
        self.turn = turn.saturating_mul(2);
        let work = turn.min(self.most_work().saturating_sub(self.breadth.work));
        self.breadth.advance(work, &mut self.seen, meter)?;
        let is_last = self.breadth.is_over() || self.breadth.work >= self.most_work();
        let size = self.breadth.graph.len() + self.breadth.space.len() as usize;
        if size / 4 >= self.last_labelled || is_last && size > self.last_labelled {
            self.last_labelled = size;
            decide_on_graph(&mut self.cases, &mut self.breadth, &mut self.seen, meter)?;
        }
        if self.breadth.is_complete() {
            return Err(Stop::Decided);
        }
        self.hunt(turn, is_last, meter)?;
        // Runs need no memory, so with only a deadline they go on until then.
        let has_only_time = self.options.deadline.is_some() && self.options.markings.is_none();
        if is_last && !(has_only_time && self.has_goals()) { Err(self.reason()) } else { Ok(()) }
    }

    pub(crate) fn is_open(&self, case: usize) -> bool {
        self.cases[case].is_open(&self.breadth, &self.seen)
    }

    pub(crate) fn has_decided(&self, case: usize) -> bool {
        self.cases[case].verdict(&self.breadth, &self.seen) != Verdict::Unknown
    }

    /// Its question has been answered elsewhere.
    pub(crate) fn drop_case(&mut self, case: usize) {
        std::mem::take(&mut self.cases[case]).drop_goal(&mut self.seen);
    }

    fn has_goals(&self) -> bool {
        self.seen.goals.iter().any(|goal| goal.is_pursued())
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.breadth.is_complete()
    }

    fn open_cases(&self) -> usize {
        let asked = self.cases.iter().filter(|case| !case.is_aside);
        asked.filter(|case| case.is_open(&self.breadth, &self.seen)).count()
    }

    /// For the breadth-first search, by what is known now.
    fn most_work(&self) -> u64 {
        let Options { markings, deadline, only_properties, .. } = self.options;
        let needed = match (self.open_cases() > 0, self.seen.is_infinite()) {
            (false, true) => WORK_FOR_FINDINGS / 10,
            (false, false) if only_properties => WORK_FOR_FINDINGS,
            (true, true) if markings.is_none() && deadline.is_none() => WORK_FOR_PROPERTIES,
            _ => u64::MAX,
        };
        needed.min(self.options.most_work())
    }

    fn reason(&self) -> Stop {
        let is_decided = self.options.only_properties && self.open_cases() == 0;
        match self.seen.is_infinite() {
            true => Stop::Infinite,
            false if self.breadth.space.overflow.is_some() => Stop::Overflow,
            false if is_decided && !self.breadth.is_over() => Stop::Decided,
            false => Stop::Limit,
        }
    }

    fn hunt(&mut self, turn: u64, is_last: bool, meter: &mut Meter<'_>) -> Result<(), Stop> {
        if self.hunt.is_none() {
            for case in &mut self.cases {
                meter.check()?;
                case.seek_ceiling(self.analysis, &mut self.seen, meter);
            }
        }
        let has_goals = self.has_goals();
        let most = self.options.most_running();
        let for_goals = if self.options.background { turn / 2 } else { turn };
        let hunt = self.hunt.get_or_insert_with(|| Hunt::new(self.net, &self.seen));
        if has_goals {
            hunt.advance(for_goals.min(most), true, &mut self.seen, meter)?;
        }
        let for_findings = if is_last { FIRST_TURN.max(turn / 16) } else { turn / 32 };
        hunt.advance(for_findings.min(most), false, &mut self.seen, meter)
    }
}
