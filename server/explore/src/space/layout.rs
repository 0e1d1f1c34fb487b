//! Packs a marking into words. Each place has as many bits as it has needed so far.

use crate::flat::FlatNet;

/// The bits of one place.
#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    pub(super) mask: u64,
    pub(super) word: u32,
    pub(super) shift: u32,
}

impl Field {
    pub(super) fn most(self) -> u64 {
        self.mask >> self.shift
    }

    pub(super) fn top_bit(self) -> u64 {
        self.mask & !(self.mask >> 1)
    }

    #[inline]
    pub(super) fn read(self, words: &[u64]) -> u64 {
        (words[self.word as usize] & self.mask) >> self.shift
    }
}

pub(super) struct Layout {
    pub(super) fields: Vec<Field>,
    /// For each word, the highest bit of each of its fields.
    pub(super) top_bits: Vec<u64>,
    /// The place that each bit belongs to.
    places: Vec<[u32; 64]>,
}

pub(super) fn bits_for(tokens: u64) -> u32 {
    (u64::BITS - tokens.leading_zeros()).max(1)
}

/// Compiles `work` once for each small number of words, so that its loops are unrolled.
#[inline(always)]
pub(super) fn unrolled<T>(words: usize, mut work: impl FnMut(usize) -> T) -> T {
    match words {
        1 => work(1),
        2 => work(2),
        3 => work(3),
        4 => work(4),
        _ => work(words),
    }
}

impl Layout {
    /// Fits the initial marking, and what any one transition brings.
    pub(super) fn first(net: &FlatNet) -> Layout {
        let mut bits: Vec<u32> = net.initial.iter().map(|&tokens| bits_for(tokens)).collect();
        for change in net.changes.items().iter().filter(|change| change.by > 0) {
            let own = &mut bits[change.place as usize];
            *own = bits_for(change.by as u64).max(*own);
        }
        Layout::new(bits.into_iter())
    }

    pub(super) fn new(bits: impl Iterator<Item = u32>) -> Layout {
        let mut layout = Layout { fields: Vec::new(), top_bits: vec![0], places: vec![[0; 64]] };
        let mut shift = 0;
        for (place, bits) in (0..).zip(bits) {
            if shift + bits > u64::BITS {
                layout.top_bits.push(0);
                layout.places.push([0; 64]);
                shift = 0;
            }
            let word = layout.words() - 1;
            let field = Field { mask: ((1 << bits) - 1) << shift, word: word as u32, shift };
            layout.top_bits[word] |= field.top_bit();
            layout.places[word][shift as usize..][..bits as usize].fill(place);
            layout.fields.push(field);
            shift += bits;
        }
        layout
    }

    #[inline]
    pub(super) fn words(&self) -> usize {
        self.top_bits.len()
    }

    /// Visits the places that have tokens.
    #[inline]
    pub(super) fn each_marked(&self, words: &[u64], mut visit: impl FnMut(u32, u64)) {
        for (&word, places) in words.iter().zip(&self.places) {
            let mut left = word;
            while left != 0 {
                let place = places[left.trailing_zeros() as usize];
                let field = self.fields[place as usize];
                visit(place, (left & field.mask) >> field.shift);
                left &= !field.mask;
            }
        }
    }

    /// The place has no tokens yet.
    pub(super) fn write(&self, words: &mut [u64], place: u32, tokens: u64) {
        let field = self.fields[place as usize];
        words[field.word as usize] |= tokens << field.shift;
    }

    /// Packs markings of a layout in which no field is larger.
    pub(super) fn repack(&self, old: &Layout, markings: &mut Vec<u64>) {
        let (count, mut packed) = (markings.len() / old.words(), vec![0; self.words()]);
        markings.resize(count * self.words(), 0);
        for number in (0..count).rev() {
            packed.fill(0);
            let marking = &markings[number * old.words()..][..old.words()];
            old.each_marked(marking, |place, tokens| self.write(&mut packed, place, tokens));
            markings[number * self.words()..][..self.words()].copy_from_slice(&packed);
        }
    }

    /// Whether no place has fewer tokens in `more` than in `less`: no field borrows.
    pub(super) fn covers(&self, more: &[u64], less: &[u64]) -> bool {
        more.iter().zip(less).zip(&self.top_bits).all(|((&more, &less), top_bits)| {
            (!more & less | !(more ^ less) & more.wrapping_sub(less)) & top_bits == 0
        })
    }
}
