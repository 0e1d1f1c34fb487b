//! Proves from the places' totals that some inequalities never hold together.
//!
//! The proof is a weighted sum of them, and of `total >= 0`, that is negative at first and that no
//! transition raises. If `idle + busy` starts at 4 and never grows, `(busy - 5) + idle` is such a
//! sum, so `busy - 5 >= 0` never holds.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use analysis::Cancellation;
use analysis::farkas::{self, Form};
use analysis::slicing::Probe;
use net::PlaceId;
use rustc_hash::FxHashMap;

use crate::draft::Draft;
use crate::linear::Linear;

/// What even the smallest linear program is taken to cost, in places times transitions.
const LEAST_COST: u64 = 2_000;

/// What each transition, by its index, adds to one place.
type Changes = Vec<(usize, RangeInclusive<i64>)>;

pub(crate) struct Counting<'a> {
    /// Present if the analysis may know more, since some total changes by varying amounts.
    probe: Option<&'a Probe<'a>>,
    initial: Vec<Option<i64>>,
    /// `None` if one is unknown.
    changes: Vec<Option<Changes>>,
    /// What every marking satisfies.
    facts: Vec<Row>,
    transitions: usize,
    known: RefCell<FxHashMap<Vec<Linear>, bool>>,
    allowance: Cell<u64>,
    cancellation: &'a Cancellation,
}

/// An inequality's value at first, and the most that each transition adds to that.
struct Row {
    initial: i128,
    gains: BTreeMap<usize, i128>,
}

impl<'a> Counting<'a> {
    pub(crate) fn new(draft: &'a Draft<'a>) -> Counting<'a> {
        let transitions = draft.transitions();
        let mut changes = vec![Some(Changes::new()); draft.net.places.len()];
        for (index, &id) in transitions.iter().enumerate() {
            for effect in draft.effects(id).iter().filter(|it| it.raises || it.lowers) {
                match (&mut changes[effect.place.index()], &effect.change) {
                    (Some(list), Some(change)) => list.push((index, change.clone())),
                    (list, _) => *list = None,
                }
            }
        }
        let varies = changes.iter().flatten().flatten().any(|(_, it)| it.start() != it.end());
        let mut counting = Counting {
            probe: draft.probe.as_ref().filter(|_| varies),
            initial: draft.net.place_ids().map(|place| draft.initial_total(place)).collect(),
            changes,
            facts: Vec::new(),
            transitions: transitions.len(),
            known: RefCell::default(),
            allowance: Cell::new(0),
            cancellation: draft.cancellation,
        };
        let facts = draft.net.place_ids().map(|place| Linear::at_least(place, 0));
        counting.facts = facts.filter_map(|fact| counting.row(&fact)).collect();
        counting
    }

    /// Renews the budget for linear programs, each of which costs places times transitions.
    pub(crate) fn allow(&self, cost: u64) {
        self.allowance.set(cost);
    }

    pub(crate) fn initial_total(&self, place: PlaceId) -> Option<i64> {
        self.initial[place.index()]
    }

    pub(crate) fn initial_value(&self, linear: &Linear) -> Option<i128> {
        linear.value(|place| self.initial_total(place))
    }

    fn row(&self, linear: &Linear) -> Option<Row> {
        let mut gains = BTreeMap::<usize, i128>::new();
        for (place, &weight) in &linear.weights {
            for (index, change) in self.changes[place.index()].as_ref()? {
                let most = if weight > 0 { change.end() } else { change.start() };
                let gain = gains.entry(*index).or_default();
                *gain = gain.checked_add(i128::from(weight) * i128::from(*most))?;
            }
        }
        gains.retain(|_, gain| *gain != 0);
        Some(Row { initial: self.initial_value(linear)?, gains })
    }

    fn is_out_of_bounds(&self, inequalities: &[Linear]) -> bool {
        let (Some(probe), [only]) = (self.probe, inequalities) else { return false };
        let weights: Vec<_> = only.weights.clone().into_iter().collect();
        probe.most_in_all(&weights).is_some_and(|most| most.saturating_add(only.constant) < 0)
    }

    /// Whether no reachable marking satisfies all of these.
    pub(crate) fn excludes(&self, inequalities: &[Linear]) -> bool {
        let mut key = inequalities.to_vec();
        key.sort_unstable();
        key.dedup();
        if let Some(&known) = self.known.borrow().get(&key) {
            return known;
        }
        let rows: Vec<Row> = key.iter().filter_map(|it| self.row(it)).collect();
        if rows.iter().all(|row| row.initial >= 0) {
            return false;
        }
        if rows.iter().any(|row| row.initial < 0 && row.gains.values().all(|&gain| gain < 0)) {
            return true;
        }
        let cost = LEAST_COST + ((self.facts.len() + rows.len()) * self.transitions) as u64;
        let Some(left) = self.allowance.get().checked_sub(cost) else { return false };
        self.allowance.set(left);

        let (mut goal, mut limits) = (Vec::new(), vec![Form::new(); self.transitions]);
        for (index, row) in rows.iter().chain(&self.facts).enumerate() {
            goal.push(row.initial);
            row.gains.iter().for_each(|(&by, &gain)| limits[by].push((index, gain)));
        }
        let is_excluded =
            farkas::exists(&goal, &limits, self.cancellation) || self.is_out_of_bounds(&key);
        self.known.borrow_mut().insert(key, is_excluded);
        is_excluded
    }
}
