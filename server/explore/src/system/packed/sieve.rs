//! Finds the enabled events of a small net without branching.
//!
//! For each value of each byte of a marking, a table has the events that it allows. What all
//! bytes allow is enabled, but for arcs on cells that lie across two bytes.

use super::layout::Layout;
use super::rules::Test;

/// One bit for each of so many events.
const GROUP: usize = 256;
type Group = [u64; GROUP / 64];

/// More than a byte has, so that the common values of all tables do not share a few cache sets.
const VALUES: usize = 266;

/// The tables of a net that is small enough. Each takes 8 kB.
const MOST_TABLES: usize = 256;

pub(super) struct Sieve {
    /// By group, word, byte and value.
    tables: Vec<[[Group; VALUES]; 8]>,
    words: usize,
}

impl Sieve {
    /// It allows all of so many events.
    pub(super) fn new(layout: &Layout, events: usize) -> Option<Sieve> {
        let (words, groups) = (layout.words(), events.div_ceil(GROUP));
        if 8 * words * groups > MOST_TABLES {
            return None;
        }
        let mut sieve =
            Sieve { tables: vec![[[[!0; GROUP / 64]; VALUES]; 8]; words * groups], words };
        (events..groups * GROUP).for_each(|unused| sieve.forbid(unused));
        Some(sieve)
    }

    pub(super) fn forbid(&mut self, event: usize) {
        self.clear(event, 0, 0, |_| true);
    }

    /// Returns false, and does nothing, if the test reads more than one byte.
    pub(super) fn require(&mut self, event: usize, test: &Test) -> bool {
        let byte = test.mask.trailing_zeros() as usize / 8;
        let is_within = test.mask >> (8 * byte) < 256;
        if is_within {
            self.clear(event, test.word as usize, byte, |value| !test.allows(value << (8 * byte)));
        }
        is_within
    }

    fn clear(&mut self, event: usize, word: usize, byte: usize, fails: impl Fn(u64) -> bool) {
        let table = &mut self.tables[event / GROUP * self.words + word][byte];
        for (value, allowed) in (0..256).zip(table) {
            allowed[event % GROUP / 64] &= !(u64::from(fails(value)) << (event % 64));
        }
    }

    /// Appends the events that a marking allows. Returns the work.
    #[inline]
    pub(super) fn sift(&self, marking: &[u64], found: &mut Vec<u32>) -> usize {
        let mut first = 0;
        for tables in self.tables.chunks_exact(self.words) {
            let mut allowed: Group = [!0; GROUP / 64];
            for (tables, word) in tables.iter().zip(marking) {
                for (table, value) in tables.iter().zip(word.to_le_bytes()) {
                    allowed
                        .iter_mut()
                        .zip(&table[usize::from(value)])
                        .for_each(|(all, own)| *all &= own);
                }
            }
            for mut bits in allowed {
                while bits != 0 {
                    found.push(first + bits.trailing_zeros());
                    bits &= bits - 1;
                }
                first += 64;
            }
        }
        8 * self.tables.len()
    }
}
