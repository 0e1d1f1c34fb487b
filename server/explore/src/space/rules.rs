//! Transitions as operations on the words of a packed marking.

use super::layout::Layout;
use crate::flat::{Arc, FlatNet};
use crate::rows::Rows;

/// Some bits of a word lie in `low..=low + span`.
#[derive(Clone, Copy, Default)]
struct Test {
    word: u32,
    mask: u64,
    low: u64,
    span: u64,
}

impl Test {
    #[inline]
    fn passes(&self, words: &[u64]) -> bool {
        (words[self.word as usize] & self.mask).wrapping_sub(self.low) <= self.span
    }
}

#[derive(Clone, Copy, Default)]
struct Update {
    word: u32,
    taken: u64,
    brought: u64,
    top_bits: u64,
}

/// A transition that is looked at when some place has tokens, with the test likeliest to fail.
#[derive(Clone, Copy, Default)]
struct Watch {
    transition: u32,
    test: Test,
}

pub(super) struct Rules {
    tests: Rows<Test>,
    updates: Rows<Update>,
    /// By place. The row after the last has the transitions without inputs.
    watches: Rows<Watch>,
}

impl Rules {
    /// `frequencies` says how often each place has had tokens. Transitions watch the rarest.
    pub(super) fn new(net: &FlatNet, layout: &Layout, frequencies: &[u32]) -> Rules {
        let (mut tests, mut updates, mut watches) = (Rows::default(), Rows::default(), Vec::new());
        let field = |place: u32| layout.fields[place as usize];
        let takes = |arc: &Arc| {
            let (field, low) = (field(arc.place), arc.weight << field(arc.place).shift);
            Test { word: field.word, mask: field.mask, low, span: field.mask - low }
        };
        let forbids = |arc: &Arc| {
            let (field, most) = (field(arc.place), arc.weight - 1);
            Test { word: field.word, mask: field.mask, low: 0, span: most << field.shift }
        };
        let fits = |arc: &&Arc| arc.weight <= field(arc.place).most();
        for transition in net.transitions() {
            let mut inputs = net.inputs[transition].to_vec();
            if !inputs.iter().all(|arc| fits(&arc)) {
                tests.push([]);
                updates.push([]);
                continue;
            }
            inputs.sort_by_key(|arc| frequencies[arc.place as usize]);
            let inhibitors = net.inhibitors[transition].iter().filter(fits).map(forbids);
            let mut own: Vec<Test> = inputs.iter().map(takes).chain(inhibitors).collect();
            // Being marked is all that is known of the watched place.
            let is_known = inputs.first().is_some_and(|arc| arc.weight == 1);
            own.drain(..usize::from(is_known));
            let mut own = merged(own).into_iter();
            let watched = inputs.first().map_or(net.places().end, |arc| arc.place);
            watches.push((watched, Watch { transition, test: own.next().unwrap_or_default() }));
            tests.push(own);
            updates.push(updates_of(net, layout, transition));
        }
        let watches = Rows::grouped(net.initial.len() + 1, watches.iter().copied());
        Rules { tests, updates, watches }
    }

    /// Lists the enabled transitions, given the marked places. Returns the work.
    #[inline]
    pub(super) fn enabled(&self, words: &[u64], marked: &[u32], found: &mut Vec<u32>) -> usize {
        found.clear();
        let mut work = 0;
        for &place in marked.iter().chain([&(self.watches.len() as u32 - 1)]) {
            let watches = &self.watches[place];
            work += watches.len();
            for watch in watches {
                if watch.test.passes(words)
                    && self.tests[watch.transition].iter().all(|test| test.passes(words))
                {
                    found.push(watch.transition);
                }
            }
        }
        work
    }

    /// Returns false, with nonsense in `words`, if a place needs more bits.
    #[inline]
    pub(super) fn fire(&self, transition: u32, words: &mut [u64]) -> bool {
        let mut carries = 0;
        for update in &self.updates[transition] {
            let word = &mut words[update.word as usize];
            let left = *word - update.taken;
            *word = left.wrapping_add(update.brought);
            carries |= (left & update.brought | (left | update.brought) & !*word) & update.top_bits;
        }
        carries == 0
    }
}

/// Joins the tests of one word that each allow one value, and keeps the order of the first.
fn merged(tests: Vec<Test>) -> Vec<Test> {
    let mut joined: Vec<Test> = Vec::new();
    let mut exact = rustc_hash::FxHashMap::default();
    for test in tests {
        let next = joined.len();
        let at = if test.span == 0 { *exact.entry(test.word).or_insert(next) } else { next };
        match joined.get_mut(at) {
            Some(kept) if kept.mask & test.mask == 0 => {
                kept.mask |= test.mask;
                kept.low |= test.low;
            }
            _ => joined.push(test),
        }
    }
    joined
}

fn updates_of(net: &FlatNet, layout: &Layout, transition: u32) -> Vec<Update> {
    let mut updates: Vec<Update> = Vec::new();
    for change in &net.changes[transition] {
        let field = layout.fields[change.place as usize];
        let earlier = updates.pop_if(|update| update.word == field.word);
        let mut update = earlier.unwrap_or(Update { word: field.word, ..Update::default() });
        let side = if change.by < 0 { &mut update.taken } else { &mut update.brought };
        *side |= change.by.unsigned_abs() << field.shift;
        update.top_bits |= field.top_bit();
        updates.push(update);
    }
    updates
}
