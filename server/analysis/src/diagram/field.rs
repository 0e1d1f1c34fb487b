//! Where the bits of one ordinal sit in the order of a diagram.
//!
//! A *lane* is a copy of a field whose bits lie right beside its own. A relation such as "`d` is
//! like `c`" has `c` in lane 0 and `d` in lane 1, and two relations meet in lane 2.

use smallvec::SmallVec;

// From its highest bits down, a level holds: block, bit (most significant first), slot, lane.
const LANE_MASK: u32 = 0b11;
const SLOT_SHIFT: u32 = 2;
const BIT_SHIFT: u32 = 10;
const BLOCK_SHIFT: u32 = 16;
pub(super) const BIT_MASK: u32 = 63 << BIT_SHIFT;

/// Up to this size, two ordinals can be compared cheaply even when their bits are apart.
pub(crate) const SMALL: u64 = 16;

/// One ordinal below `size`. Fields of one block are interleaved; blocks follow one another.
/// A field has three lanes, which are copies of it for building relations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Field {
    pub(super) base: u32,
    pub(crate) size: u64,
}

pub(crate) type Fields = SmallVec<[Field; 4]>;

impl Field {
    pub(crate) fn new(block: u16, slot: u8, size: u64) -> Field {
        Field { base: u32::from(block) << BLOCK_SHIFT | u32::from(slot) << SLOT_SHIFT, size }
    }

    pub(crate) fn block(self) -> u16 {
        (self.base >> BLOCK_SHIFT) as u16
    }

    /// Both are large, so a term that relates them needs them in one block.
    pub(crate) fn is_akin(self, other: Field) -> bool {
        self.size > SMALL && other.size > SMALL
    }

    pub(crate) fn bits(self) -> u32 {
        u64::BITS - (self.size - 1).leading_zeros()
    }

    pub(crate) fn in_lane(self, lane: u32) -> Field {
        Field { base: self.base & !LANE_MASK | lane, size: self.size }
    }

    pub(super) fn level(self, bit: u32) -> u32 {
        self.base | (63 - bit) << BIT_SHIFT
    }
}

pub(crate) fn in_lane(fields: &[Field], lane: u32) -> Fields {
    fields.iter().map(|field| field.in_lane(lane)).collect()
}

pub(crate) fn both(first: &[Field], second: &[Field]) -> Fields {
    first.iter().chain(second).copied().collect()
}

/// One bit of one of several fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bit {
    pub(super) level: u32,
    pub(super) field: u16,
    pub(super) bit: u16,
}

impl Bit {
    pub(super) fn of(self, values: &[u64]) -> usize {
        (values[usize::from(self.field)] >> self.bit & 1) as usize
    }

    pub(super) fn set(self, values: &mut [u64], to: usize) {
        let value = &mut values[usize::from(self.field)];
        *value = *value & !(1 << self.bit) | (to as u64) << self.bit;
    }
}

/// The bits of the fields, from the root of a diagram down.
pub(super) fn bits_in_order(fields: &[Field]) -> Vec<Bit> {
    let mut bits = Vec::new();
    for (index, field) in fields.iter().enumerate() {
        bits.extend((0..field.bits()).rev().map(|bit| Bit {
            level: field.level(bit),
            field: index as u16,
            bit: bit as u16,
        }));
    }
    bits.sort_unstable();
    bits
}
