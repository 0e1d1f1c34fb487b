//! Numbers the members of a set from 0, without a table of them.

use crate::diagram::{Field, Layers, Node, Store};

pub(super) enum Numbering {
    /// A product of ranges, in lexicographic order.
    Box(Vec<Side>),
    Irregular(Layers),
}

#[derive(Clone, Copy)]
pub(super) struct Side {
    first: u64,
    length: u64,
}

/// One member of a set, from which the next is found quickly.
#[derive(Default)]
pub(super) struct Cursor {
    pub(super) values: Vec<u64>,
    path: Vec<u32>,
}

impl Numbering {
    /// The set has fewer than 2^63 members.
    pub(super) fn new(store: &Store, set: Node, fields: &[Field]) -> Numbering {
        let first = store.first_member(set, fields).unwrap_or_else(|| vec![0; fields.len()]);
        let last = store.last_member(set, fields).unwrap_or_else(|| first.clone());
        let bounds = first.iter().zip(&last).map(|(&first, &last)| net::Interval { first, last });
        let bounds: Vec<_> = bounds.collect();
        if set.is_empty() || store.in_box(fields, &bounds) == set {
            let side = |side: &net::Interval| Side {
                first: side.first,
                length: side.last - side.first + 1,
            };
            Numbering::Box(bounds.iter().map(side).collect())
        } else {
            Numbering::Irregular(Layers::new(store, set, fields))
        }
    }

    #[inline]
    pub(super) fn rank(&self, member: &[u64]) -> u64 {
        match self {
            Numbering::Box(sides) => sides
                .iter()
                .zip(member)
                .fold(0, |rank, (side, value)| rank * side.length + (value - side.first)),
            Numbering::Irregular(layers) => layers.rank(member),
        }
    }

    /// A cursor over `width` fields, on the member with this number.
    pub(super) fn seek(&self, mut rank: u64, width: usize) -> Cursor {
        let mut cursor = Cursor { values: vec![0; width], path: Vec::new() };
        match self {
            Numbering::Box(sides) => {
                for (value, side) in cursor.values.iter_mut().zip(sides).rev() {
                    *value = side.first + rank % side.length;
                    rank /= side.length;
                }
            }
            Numbering::Irregular(layers) => layers.seek(rank, &mut cursor.values, &mut cursor.path),
        }
        cursor
    }

    #[inline]
    pub(super) fn step(&self, cursor: &mut Cursor) {
        match self {
            Numbering::Box(sides) => {
                for (value, side) in cursor.values.iter_mut().zip(sides).rev() {
                    *value += 1;
                    if *value < side.first + side.length {
                        return;
                    }
                    *value = side.first;
                }
            }
            Numbering::Irregular(layers) => layers.step(&mut cursor.values, &mut cursor.path),
        }
    }
}
