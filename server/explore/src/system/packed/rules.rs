//! Events as operations on the words of a packed marking.

use firing::{GroundArc, Rows};
use net::Net;

use super::FlatNet;
use super::layout::Layout;
use super::sieve::Sieve;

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
    /// The bits that reset arcs clear.
    cleared: u64,
    taken: u64,
    brought: u64,
    top_bits: u64,
}

impl Update {
    /// A field that overflows sets a bit in `carries`.
    #[inline(always)]
    fn apply(&self, word: u64, carries: &mut u64) -> u64 {
        let left = (word & !self.cleared) - self.taken;
        let sum = left.wrapping_add(self.brought);
        *carries |= (left & self.brought | (left | self.brought) & !sum) & self.top_bits;
        sum
    }
}

/// An event that is looked at when some cell has tokens, with the test likeliest to fail.
#[derive(Clone, Copy, Default)]
struct Candidate {
    event: u32,
    test: Test,
}

/// What picks the events that may be enabled.
enum Finder {
    Sieve(Sieve),
    /// By cell. The row after the last has the events without inputs.
    ByCell(Rows<Candidate>),
}

pub(super) struct Rules {
    finder: Finder,
    /// What the finder leaves to be tested.
    tests: Rows<Test>,
    updates: Rows<Update>,
}

impl Rules {
    /// `frequencies` says how often each cell has had tokens. A sieve pays only for many markings.
    pub(super) fn new(
        colored: &Net,
        net: &FlatNet,
        layout: &Layout,
        frequencies: &[u32],
        may_sift: bool,
    ) -> Rules {
        let (mut tests, mut updates, mut by_cell) = (Rows::default(), Rows::default(), Vec::new());
        let mut sieve = may_sift.then(|| Sieve::new(layout, net.origins.len())).flatten();
        for event in net.events() {
            let mut inputs = net.inputs[event].to_vec();
            inputs.sort_by_key(|arc| frequencies[arc.cell as usize]);
            let Some(mut own) = tests_of(layout, &inputs, &net.inhibitors[event]) else {
                sieve.iter_mut().for_each(|sieve| sieve.forbid(event as usize));
                tests.push([]);
                updates.push([]);
                continue;
            };
            if let Some(sieve) = &mut sieve {
                own.retain(|test| !sieve.require(event as usize, test));
                tests.push(own);
            } else {
                // It is filed under its rarest input, of which it is then known only that it is marked.
                own.drain(..usize::from(inputs.first().is_some_and(|arc| arc.weight == 1)));
                let mut own = merged(own).into_iter();
                let rarest = inputs.first().map_or(net.cells().end, |arc| arc.cell);
                by_cell.push((rarest, Candidate { event, test: own.next().unwrap_or_default() }));
                tests.push(own);
            }
            updates.push(updates_of(colored, net, layout, event));
        }
        let by_cell =
            || Finder::ByCell(Rows::grouped(net.initial.len() + 1, by_cell.iter().copied()));
        Rules { finder: sieve.map_or_else(by_cell, Finder::Sieve), tests, updates }
    }

    /// Lists the events that have their tokens, in order. Returns the work.
    #[inline]
    pub(super) fn enabled(&self, layout: &Layout, words: &[u64], found: &mut Vec<u32>) -> usize {
        found.clear();
        let (mut work, mut is_sorted) = (words.len(), true);
        match &self.finder {
            Finder::Sieve(sieve) => work += sieve.sift(words, found),
            Finder::ByCell(by_cell) => {
                let mut wake = |cell| {
                    work += 4 + by_cell[cell].len();
                    let woken =
                        by_cell[cell].iter().filter(|candidate| candidate.test.passes(words));
                    found.extend(woken.map(|candidate| candidate.event));
                };
                layout.each_marked(words, |cell, _| wake(cell));
                wake(by_cell.len() as u32 - 1);
                is_sorted = false;
            }
        }
        if !self.tests.items().is_empty() {
            work += 2 * found.len();
            found.retain(|&at| self.tests[at].iter().all(|test| test.passes(words)));
        }
        if !is_sorted {
            found.sort_unstable();
        }
        work
    }

    /// Appends the marking after `before`. Returns false, with nonsense, if a cell needs more bits.
    #[inline(always)]
    pub(super) fn fire(&self, event: u32, before: &[u64], markings: &mut Vec<u64>) -> bool {
        let (updates, mut carries) = (&self.updates[event], 0);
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

/// In the order of the arcs. `None` if an input cell has too few bits to hold enough.
fn tests_of(layout: &Layout, inputs: &[GroundArc], inhibitors: &[GroundArc]) -> Option<Vec<Test>> {
    let test = |arc: &GroundArc, is_input: bool| {
        let field = Some(layout.fields[arc.cell as usize]).filter(|it| arc.weight <= it.most())?;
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

fn updates_of(colored: &Net, net: &FlatNet, layout: &Layout, event: u32) -> Vec<Update> {
    let resets = net.reset_cells(net.transition(colored, event)).map(|cell| (cell, None));
    let mut changes: Vec<_> =
        resets.chain(net.changes[event].iter().map(|it| (it.cell, Some(it.by)))).collect();
    changes.sort_unstable();
    let mut updates: Vec<Update> = Vec::new();
    for (cell, by) in changes {
        let field = layout.fields[cell as usize];
        let earlier = updates.pop_if(|update| update.word == field.word);
        let mut update = earlier.unwrap_or(Update { word: field.word, ..Update::default() });
        match by {
            None => update.cleared |= field.mask,
            Some(by @ ..0) => update.taken |= by.unsigned_abs() << field.shift,
            Some(by) => update.brought |= by.unsigned_abs() << field.shift,
        }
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
