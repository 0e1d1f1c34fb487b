//! Consecutive markings that one thread looks at and fires, without touching the store.

use std::ops::Range;

use firing::Coverage;
use net::{PlaceId, TransitionId};

use super::successors::Successors;
use crate::findings::Findings;
use crate::system::{Atom, Enabled, Extent, Loaded, System};

/// A batch ends early once it has taken so much work, or its successors so many words.
const MOST_WORK: usize = 3_000_000;
const MOST_WORDS: usize = 1 << 19;
/// Among so many markings, each is compared with its ancestors. Later ones are only when a place
/// has more tokens than ever.
pub(super) const EARLY_MARKINGS: u32 = 500;

/// The event by which the initial marking is reached.
pub(super) const NO_EVENT: u32 = u32::MAX;

/// A marking, and how many of its events are fired already.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) marking: u32,
    pub(super) fired: usize,
}

/// Why a batch does not go on.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Pause {
    #[default]
    NotYet,
    Done,
    /// The rest of its markings are left to a later one.
    Full,
    CannotLoad,
    CannotFire(u32),
    /// The marking before its position has events that are not known.
    Doubt(TransitionId, Coverage),
}

/// What all batches of a round read.
pub(super) struct Round<'r, S: System> {
    pub(super) system: &'r S,
    pub(super) findings: &'r Findings<S::Atom>,
    /// By colored place, the most tokens in a marking that was looked at.
    pub(super) records: &'r [u128],
    /// Otherwise markings are only looked at.
    pub(super) fires: bool,
}

/// What one thread works in.
pub(super) struct Room<S: System> {
    cursor: S::Cursor,
    enabled: Enabled,
    slots: Vec<u32>,
}

impl<S: System> Room<S> {
    pub(super) fn new(system: &S) -> Room<S> {
        Room { cursor: system.cursor(), enabled: Enabled::default(), slots: Vec::new() }
    }
}

#[derive(Default)]
pub(super) struct Batch {
    pub(super) numbers: Range<u32>,
    pub(super) markings: Vec<u64>,
    /// For each marking, the event that first led to it.
    pub(super) arrivals: Vec<u32>,
    pub(super) position: Position,
    pub(super) pause: Pause,
    pub(super) work: usize,
    pub(super) successors: Successors,
    pub(super) seen: Seen,
}

/// What a batch has seen that the findings lack.
#[derive(Default)]
pub(super) struct Seen {
    /// Events, each with its marking.
    pub(super) fired: Vec<(u32, u32)>,
    pub(super) dead: Vec<u32>,
    /// Each goal that is still looked for, with the first marking that meets it.
    pub(super) goals: Vec<(usize, Option<u32>)>,
    pub(super) doubted_goals: Vec<usize>,
    pub(super) peaks: Vec<u128>,
    /// Markings that may end a loop, each with a place that has just gained tokens, and its total.
    pub(super) gains: Vec<(u32, PlaceId, u128)>,
}

impl Batch {
    /// Keeps the memory.
    pub(super) fn start<A: Atom>(&mut self, position: Position, end: u32, findings: &Findings<A>) {
        (self.numbers, self.position, self.pause, self.work) =
            (position.marking..end, position, Pause::NotYet, 0);
        self.markings.clear();
        self.arrivals.clear();
        self.successors.clear();
        let goals = findings.goals.iter().enumerate().filter(|(_, goal)| goal.wants_shortest());
        let goals = goals.map(|(index, _)| (index, None)).collect();
        self.seen = Seen { goals, peaks: vec![0; findings.peaks.len()], ..Seen::default() };
    }

    /// The marking at its position.
    pub(super) fn current(&self) -> &[u64] {
        let stride = self.markings.len() / self.numbers.len();
        &self.markings[(self.position.marking - self.numbers.start) as usize * stride..][..stride]
    }

    /// Goes on for at most so many markings.
    pub(super) fn advance<S: System>(
        &mut self,
        round: &Round<'_, S>,
        Room { cursor, enabled, slots }: &mut Room<S>,
        most: u32,
    ) {
        let stride = self.markings.len() / self.numbers.len();
        let end = self.numbers.end.min(self.position.marking.saturating_add(most));
        self.pause = Pause::NotYet;
        while self.position.marking < end && self.pause == Pause::NotYet {
            self.pause = self.visit(round, cursor, enabled, stride);
        }
        if self.pause == Pause::NotYet && self.position.marking == self.numbers.end {
            self.pause = Pause::Done;
        }
        if !matches!(self.pause, Pause::NotYet | Pause::CannotLoad) {
            self.successors.merge(stride, slots);
        }
    }

    #[inline]
    fn visit<S: System>(
        &mut self,
        round: &Round<'_, S>,
        cursor: &mut S::Cursor,
        enabled: &mut Enabled,
        stride: usize,
    ) -> Pause {
        let Batch { position, successors, work, .. } = self;
        let (system, index) = (round.system, (position.marking - self.numbers.start) as usize);
        let marking = &self.markings[index * stride..][..stride];
        match system.load(cursor, marking, extent(round.fires), enabled) {
            Ok(more) => *work += more,
            Err(_) => return Pause::CannotLoad,
        }
        if position.fired == 0 {
            let view = Loaded::new(system, cursor, marking, enabled);
            *work += self.seen.observe(round, &view, position.marking, self.arrivals[index]);
        }
        if round.fires {
            for &event in &enabled.events[position.fired..] {
                if system.fire(cursor, marking, event, &mut successors.words).is_err() {
                    return Pause::CannotFire(event);
                }
                successors.events.push(event);
                (position.fired, *work) = (position.fired + 1, *work + 20 + 2 * stride);
                if successors.words.len() > MOST_WORDS {
                    return Pause::Full;
                }
            }
        }
        *position = Position { marking: position.marking + 1, fired: 0 };
        if let Some((transition, coverage)) = enabled.doubt.filter(|_| round.fires) {
            return Pause::Doubt(transition, coverage);
        }
        successors.ends.push(successors.events.len() as u32);
        if *work > MOST_WORK { Pause::Full } else { Pause::NotYet }
    }
}

/// What is needed of a marking that is fired, or only looked at.
#[inline]
pub(super) fn extent(fires: bool) -> Extent {
    if fires { Extent::All } else { Extent::OneOfEachTransition }
}

impl Seen {
    /// Returns the work.
    #[inline]
    fn observe<S: System>(
        &mut self,
        round: &Round<'_, S>,
        view: &Loaded<'_, S>,
        number: u32,
        arrival: u32,
    ) -> usize {
        let (Round { system, findings, records, .. }, mut work) = (round, 0);
        let total = |place| system.total(view.marking, place);
        let news = view.enabled.events.iter().filter(|&&event| findings.horizon(event) <= number);
        self.fired.extend(news.map(|&event| (event, number)));
        if view.enabled.is_empty() == Some(true) {
            self.dead.push(number);
        }
        for &place in if arrival == NO_EVENT { &[] } else { &system.ground().gains[arrival] } {
            let tokens = total(place);
            if tokens > records[place.index()] || number < EARLY_MARKINGS {
                self.gains.push((number, place, tokens));
            }
        }
        for (most, peak) in self.peaks.iter_mut().zip(&findings.peaks) {
            *most = peak.tokens(total).max(*most);
            work += 4 * peak.places.len();
        }
        for (index, met) in self.goals.iter_mut().filter(|(_, met)| met.is_none()) {
            let goal = &findings.goals[*index];
            work += goal.size;
            match goal.predicate.value(view) {
                Some(true) => *met = Some(number),
                Some(false) => {}
                None if goal.is_in_doubt => {}
                None => self.doubted_goals.push(*index),
            }
        }
        work
    }
}
