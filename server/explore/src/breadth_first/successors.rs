//! The markings after those of a batch. Steps that commute lead to one marking from parents that are
//! often near each other, so many repeats go here, on any thread, before the store sees them.

use super::store::{hash, unrolled};

/// Of the table that finds repeats. It stays in a core's own cache.
const MOST_SLOTS: usize = 1 << 14;

#[derive(Default)]
pub(super) struct Successors {
    /// The marking and the event of each edge.
    pub(super) words: Vec<u64>,
    pub(super) events: Vec<u32>,
    /// How many edges there are up to the end of each marking.
    pub(super) ends: Vec<u32>,
    /// By edge, an index into `firsts`.
    pub(super) targets: Vec<u32>,
    /// For each marking that is kept, its first edge and its hash.
    pub(super) firsts: Vec<u32>,
    pub(super) hashes: Vec<u64>,
}

impl Successors {
    pub(super) fn clear(&mut self) {
        self.words.clear();
        self.events.clear();
        self.ends.clear();
    }

    /// Keeps one of most markings that repeat. `slots` is room to work in.
    pub(super) fn merge(&mut self, stride: usize, slots: &mut Vec<u32>) {
        let Successors { words, events, targets, firsts, hashes, .. } = self;
        slots.clear();
        slots.resize((2 * events.len()).next_power_of_two().min(MOST_SLOTS), 0);
        targets.resize(events.len(), 0);
        firsts.resize(events.len(), 0);
        hashes.resize(events.len(), 0);
        let (mask, mut kept) = (slots.len() - 1, 0);
        let (words, slots, targets) = (&words[..], &mut slots[..], &mut targets[..]);
        unrolled(
            stride,
            #[inline(always)]
            |stride| {
                // It has no branch, since none could be predicted.
                for edge in 0..targets.len() {
                    let own = &words[edge * stride..][..stride];
                    let hash = hash(own);
                    let earlier =
                        std::mem::replace(&mut slots[hash as usize & mask], edge as u32) as usize;
                    let other = &words[earlier * stride..][..stride];
                    let is_new =
                        own.iter().zip(other).fold(edge == 0, |all, (a, b)| all | (a != b));
                    (firsts[kept], hashes[kept]) = (edge as u32, hash);
                    targets[edge] =
                        std::hint::select_unpredictable(is_new, kept as u32, targets[earlier]);
                    kept += usize::from(is_new);
                }
            },
        );

        firsts.truncate(kept);
        hashes.truncate(kept);
    }
}
