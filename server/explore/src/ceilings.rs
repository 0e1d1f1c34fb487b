//! The most tokens that invariants allow in each place. A search that does not end can still show
//! that such a bound is reached.

use std::time::{Duration, Instant};

use analysis::Analysis;
use net::PlaceId;

use crate::meter::{Meter, Options};

/// Each takes a linear program.
const MOST_PLACES: usize = 50;

pub(crate) struct Ceilings<'a> {
    analysis: Option<&'a Analysis>,
    wanted: usize,
    /// Of the first places.
    pub(crate) found: Vec<Option<u128>>,
    started: Instant,
    spent: Duration,
}

impl<'a> Ceilings<'a> {
    pub(crate) fn new(analysis: Option<&'a Analysis>, options: &Options) -> Ceilings<'a> {
        let most = if options.only_properties { 0 } else { MOST_PLACES };
        let (wanted, started) =
            (most.min(analysis.map_or(0, |it| it.net().places.len())), Instant::now());
        Ceilings { analysis, wanted, found: Vec::new(), started, spent: Duration::ZERO }
    }

    /// After a deadline there is no time for them, so they get a fifth of that before it.
    pub(crate) fn keep_pace(&mut self, meter: &mut Meter<'_>) {
        while 5 * self.spent < self.started.elapsed() && self.add_next(meter) {}
    }

    pub(crate) fn finish(&mut self, meter: &mut Meter<'_>) {
        while self.add_next(meter) {}
    }

    fn add_next(&mut self, meter: &mut Meter<'_>) -> bool {
        if self.found.len() == self.wanted || meter.check().is_err() {
            return false;
        }
        let (place, start) = (PlaceId(self.found.len() as u32), Instant::now());
        let bound = meter.in_share(|stop| self.analysis?.sum_bound(&[(place, 1)], stop));
        self.found.push(bound.and_then(|bound| u128::try_from(bound.most).ok()));
        self.spent += start.elapsed();
        true
    }
}
