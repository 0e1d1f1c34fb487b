//! Transitions as operations on the words of a packed marking.

use super::layout::Layout;
use super::sieve::Sieve;
use crate::flat::{Arc, FlatNet};
use crate::rows::Rows;

const FEW_WORDS: usize = 4;

/// Some bits of a word lie in `low..=low + span`.
#[derive(Clone, Copy, Default)]
pub(super) struct Test {
    pub(super) word: u32,
    pub(super) mask: u64,
    low: u64,
    span: u64,
}

impl Test {
    #[inline]
    pub(super) fn allows(&self, word: u64) -> bool {
        (word & self.mask).wrapping_sub(self.low) <= self.span
    }

    #[inline]
    fn passes(&self, words: &[u64]) -> bool {
        self.allows(words[self.word as usize])
    }
}

#[derive(Clone, Copy, Default)]
struct Update {
    word: u32,
    taken: u64,
    brought: u64,
    top_bits: u64,
}

impl Update {
    /// A field that overflows sets a bit in `carries`.
    #[inline(always)]
    fn apply(&self, word: u64, carries: &mut u64) -> u64 {
        let left = word - self.taken;
        let sum = left.wrapping_add(self.brought);
        *carries |= (left & self.brought | (left | self.brought) & !sum) & self.top_bits;
        sum
    }
}

/// A transition that is looked at when some place has tokens, with the test likeliest to fail.
#[derive(Clone, Copy, Default)]
struct Watch {
    transition: u32,
    test: Test,
}

/// What picks the transitions that may be enabled.
enum Finder {
    Sieve(Sieve),
    /// By place. The row after the last has the transitions without inputs.
    Watches(Rows<Watch>),
}

pub(super) struct Rules {
    finder: Finder,
    /// What the finder leaves to be tested.
    tests: Rows<Test>,
    updates: Rows<Update>,
}

impl Rules {
    /// `frequencies` says how often each place has had tokens. A sieve pays only for many markings.
    pub(super) fn new(
        net: &FlatNet,
        layout: &Layout,
        frequencies: &[u32],
        may_sift: bool,
    ) -> Rules {
        let (mut tests, mut updates, mut watches) = (Rows::default(), Rows::default(), Vec::new());
        let mut sieve = may_sift.then(|| Sieve::new(layout, net.origins.len())).flatten();
        for transition in net.transitions() {
            let mut inputs = net.inputs[transition].to_vec();
            inputs.sort_by_key(|arc| frequencies[arc.place as usize]);
            let Some(mut own) = tests_of(layout, &inputs, &net.inhibitors[transition]) else {
                sieve.iter_mut().for_each(|sieve| sieve.forbid(transition as usize));
                tests.push([]);
                updates.push([]);
                continue;
            };
            if let Some(sieve) = &mut sieve {
                own.retain(|test| !sieve.require(transition as usize, test));
                tests.push(own);
            } else {
                // It watches its rarest input, of which it is then known only that it is marked.
                own.drain(..usize::from(inputs.first().is_some_and(|arc| arc.weight == 1)));
                let mut own = merged(own).into_iter();
                let watched = inputs.first().map_or(net.places().end, |arc| arc.place);
                watches.push((watched, Watch { transition, test: own.next().unwrap_or_default() }));
                tests.push(own);
            }
            updates.push(updates_of(net, layout, transition));
        }
        let watches =
            || Finder::Watches(Rows::grouped(net.initial.len() + 1, watches.iter().copied()));
        Rules { finder: sieve.map_or_else(watches, Finder::Sieve), tests, updates }
    }

    /// Lists the enabled transitions. Returns the work.
    #[inline]
    pub(super) fn enabled(&self, layout: &Layout, words: &[u64], found: &mut Vec<u32>) -> usize {
        found.clear();
        let mut work = words.len();
        match &self.finder {
            Finder::Sieve(sieve) => work += sieve.sift(words, found),
            Finder::Watches(watches) => {
                let mut wake = |place| {
                    work += 4 + watches[place].len();
                    let woken = watches[place].iter().filter(|watch| watch.test.passes(words));
                    found.extend(woken.map(|watch| watch.transition));
                };
                layout.each_marked(words, |place, _| wake(place));
                wake(watches.len() as u32 - 1);
            }
        }
        if !self.tests.items().is_empty() {
            work += 2 * found.len();
            found.retain(|&at| self.tests[at].iter().all(|test| test.passes(words)));
        }
        work
    }

    /// Appends the marking after `before`. Returns false, with nonsense, if a place needs more bits.
    #[inline(always)]
    pub(super) fn fire(&self, transition: u32, before: &[u64], markings: &mut Vec<u64>) -> bool {
        let (updates, mut carries) = (&self.updates[transition], 0);
        if before.len() <= FEW_WORDS {
            let mut after = [0; FEW_WORDS];
            for (at, update) in updates[..before.len()].iter().enumerate() {
                after[at] = update.apply(before[at], &mut carries);
            }
            markings.extend_from_slice(&after[..before.len()]);
        } else {
            let start = markings.len();
            markings.extend_from_slice(before);
            for update in updates {
                let word = &mut markings[start + update.word as usize];
                *word = update.apply(*word, &mut carries);
            }
        }
        carries == 0
    }
}

/// In the order of the arcs. `None` if an input place has too few bits to hold enough.
fn tests_of(layout: &Layout, inputs: &[Arc], inhibitors: &[Arc]) -> Option<Vec<Test>> {
    let test = |arc: &Arc, is_input: bool| {
        let field = Some(layout.fields[arc.place as usize]).filter(|it| arc.weight <= it.most())?;
        let (low, high) = if is_input { (arc.weight, field.most()) } else { (0, arc.weight - 1) };
        let (low, span) = (low << field.shift, (high - low) << field.shift);
        Some(Test { word: field.word, mask: field.mask, low, span })
    };
    let inhibitors = inhibitors.iter().filter_map(|arc| test(arc, false)).map(Some);
    inputs.iter().map(|arc| test(arc, true)).chain(inhibitors).collect()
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
    // `fire` then updates every word: loops of one length are quicker than shorter ones of several.
    if layout.words() <= FEW_WORDS {
        let own = |word| updates.iter().find(|update| update.word == word).copied();
        let all = 0..layout.words() as u32;
        return all.map(|word| own(word).unwrap_or(Update { word, ..Update::default() })).collect();
    }
    updates
}
