//! A set of packed markings, numbered in the order in which they came.

use hashbrown::HashTable;

use super::layout::Layout;

pub(super) struct Store {
    stride: usize,
    words: Vec<u64>,
    count: u32,
    table: HashTable<u32>,
}

#[inline]
fn hash(words: &[u64]) -> u64 {
    words.iter().fold(0x243f_6a88_85a3_08d3, |hash, word| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    })
}

impl Store {
    pub(super) fn new(stride: usize) -> Store {
        Store { stride, words: Vec::new(), count: 0, table: HashTable::new() }
    }

    #[inline]
    pub(super) fn len(&self) -> u32 {
        self.count
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.words.len() + 6 * self.table.capacity()
    }

    #[inline]
    pub(super) fn get(&self, number: u32) -> &[u64] {
        &self.words[number as usize * self.stride..][..self.stride]
    }

    #[inline]
    pub(super) fn find(&self, marking: &[u64]) -> Option<u32> {
        let is_same = |&number: &u32| self.get(number).iter().zip(marking).all(|(a, b)| a == b);
        self.table.find(hash(marking), is_same).copied()
    }

    /// The marking is new.
    #[inline]
    pub(super) fn add(&mut self, marking: &[u64]) -> u32 {
        if self.table.len() == self.table.capacity() {
            self.index(2 * self.table.capacity().max(8));
        }
        self.words.extend_from_slice(marking);
        self.table.insert_unique(hash(marking), self.count, |_| unreachable!("there is room"));
        self.count += 1;
        self.count - 1
    }

    /// Builds the table anew: that reads the markings in order, and needs no second table.
    fn index(&mut self, capacity: usize) {
        self.drop_index();
        self.table = HashTable::with_capacity(capacity);
        for (number, marking) in (0..).zip(self.words.chunks_exact(self.stride)) {
            self.table.insert_unique(hash(marking), number, |_| unreachable!("there is room"));
        }
    }

    /// Afterwards markings can only be read.
    pub(super) fn drop_index(&mut self) {
        self.table = HashTable::new();
    }

    /// No field of the new layout is smaller.
    pub(super) fn repack(&mut self, old: &Layout, new: &Layout) {
        let mut packed = vec![0; new.words()];
        self.words.resize(self.count as usize * new.words(), 0);
        for number in (0..self.count).rev() {
            packed.fill(0);
            old.each_marked(self.get(number), |place, tokens| {
                new.write(&mut packed, place, tokens)
            });
            self.words[number as usize * new.words()..][..new.words()].copy_from_slice(&packed);
        }
        self.stride = new.words();
        self.index(self.table.capacity());
    }

    /// By word, the bits that some marking has.
    pub(super) fn used_bits(&self) -> Vec<u64> {
        let mut used = vec![0; self.stride];
        for marking in self.words.chunks_exact(self.stride) {
            used.iter_mut().zip(marking).for_each(|(used, word)| *used |= word);
        }
        used
    }
}
