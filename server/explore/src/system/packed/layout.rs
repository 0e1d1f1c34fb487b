//! Packs a marking into words. Each cell has as many bits as it has needed so far.

use super::FlatNet;

/// The bits of one cell.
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
    /// The cell that each bit belongs to.
    cells: Vec<[u32; 64]>,
}

pub(super) fn bits_for(tokens: u64) -> u32 {
    (u64::BITS - tokens.leading_zeros()).max(1)
}

impl Layout {
    /// Fits the initial marking, and what any one event brings.
    pub(super) fn first(net: &FlatNet) -> Layout {
        let mut bits: Vec<u32> = net.initial.iter().map(|&tokens| bits_for(tokens)).collect();
        for change in net.changes.items().iter().filter(|change| change.by > 0) {
            let own = &mut bits[change.cell as usize];
            *own = bits_for(change.by as u64).max(*own);
        }
        Layout::new(bits.into_iter())
    }

    pub(super) fn new(bits: impl Iterator<Item = u32>) -> Layout {
        let mut layout = Layout { fields: Vec::new(), top_bits: vec![0], cells: vec![[0; 64]] };
        let mut shift = 0;
        for (cell, bits) in (0..).zip(bits) {
            if shift + bits > u64::BITS {
                layout.top_bits.push(0);
                layout.cells.push([0; 64]);
                shift = 0;
            }
            let word = layout.words() - 1;
            let field = Field { mask: ((1 << bits) - 1) << shift, word: word as u32, shift };
            layout.top_bits[word] |= field.top_bit();
            layout.cells[word][shift as usize..][..bits as usize].fill(cell);
            layout.fields.push(field);
            shift += bits;
        }
        layout
    }

    #[inline]
    pub(super) fn words(&self) -> usize {
        self.top_bits.len()
    }

    /// Visits the cells that have tokens.
    #[inline]
    pub(super) fn each_marked(&self, words: &[u64], mut visit: impl FnMut(u32, u64)) {
        for (&word, cells) in words.iter().zip(&self.cells) {
            let mut left = word;
            while left != 0 {
                let cell = cells[left.trailing_zeros() as usize];
                let field = self.fields[cell as usize];
                visit(cell, (left & field.mask) >> field.shift);
                left &= !field.mask;
            }
        }
    }

    /// The cell has no tokens yet.
    pub(super) fn write(&self, words: &mut [u64], cell: u32, tokens: u64) {
        let field = self.fields[cell as usize];
        words[field.word as usize] |= tokens << field.shift;
    }

    /// Whether no cell has fewer tokens in `more` than in `less`: no field borrows.
    pub(super) fn covers(&self, more: &[u64], less: &[u64]) -> bool {
        more.iter().zip(less).zip(&self.top_bits).all(|((&more, &less), top_bits)| {
            (!more & less | !(more ^ less) & more.wrapping_sub(less)) & top_bits == 0
        })
    }
}
