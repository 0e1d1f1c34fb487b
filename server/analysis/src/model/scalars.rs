//! Scalar color terms as piecewise "field plus offset", which any two can be compared as.

use net::{Comparison, Interval};
use smallvec::{SmallVec, smallvec};

use super::summands::shifted;
use crate::diagram::{Field, Node, Store};

/// One component of a color, under every binding.
#[derive(Clone)]
pub(super) enum Scalar {
    Constant {
        ordinal: u64,
        size: u64,
    },
    /// A field, moved on cyclically by less than its size.
    Shifted {
        field: Field,
        shift: u64,
    },
    /// The bindings under which it has each ordinal.
    Cases(Vec<Node>),
}

/// Under the bindings `when`, the ordinal is `field + offset`.
struct Piece {
    when: Node,
    field: Option<Field>,
    offset: i64,
}

impl Scalar {
    pub(super) fn of(field: Field) -> Scalar {
        Scalar::Shifted { field, shift: 0 }
    }

    pub(super) fn shift(&mut self, by: i64) {
        match self {
            Scalar::Constant { ordinal, size } => *ordinal = shifted(*ordinal, by, *size),
            Scalar::Shifted { field, shift } => *shift = shifted(*shift, by, field.size),
            Scalar::Cases(cases) => {
                let places = shifted(0, by, cases.len() as u64);
                cases.rotate_right(places as usize);
            }
        }
    }

    fn pieces(&self, store: &Store) -> SmallVec<[Piece; 2]> {
        match *self {
            Scalar::Constant { ordinal, .. } => {
                smallvec![Piece { when: Node::ONE, field: None, offset: ordinal as i64 }]
            }
            Scalar::Shifted { field, shift: 0 } => {
                smallvec![Piece { when: Node::ONE, field: Some(field), offset: 0 }]
            }
            Scalar::Shifted { field, shift } => {
                let (shift, size) = (shift as i64, field.size as i64);
                let piece = |first, last, offset| Piece {
                    when: store.within(field, first, last),
                    field: Some(field),
                    offset,
                };
                smallvec![
                    piece(0, size - shift - 1, shift),
                    piece(size - shift, size, shift - size)
                ]
            }
            Scalar::Cases(ref cases) => (0..)
                .zip(cases)
                .map(|(offset, &when)| Piece { when, field: None, offset })
                .collect(),
        }
    }

    /// Where `self - other` is within `first..=last`.
    fn difference(&self, store: &Store, other: &Scalar, first: i64, last: i64) -> Node {
        let mut set = Node::ZERO;
        let others = other.pieces(store);
        for left in self.pieces(store) {
            for right in &others {
                let lead = left.offset - right.offset;
                let (first, last) = (first - lead, last - lead);
                let holds = match (left.field, right.field) {
                    (Some(left), Some(right)) => store.difference(left, right, first, last),
                    (Some(left), None) => store.within(left, first, last),
                    (None, Some(right)) => store.within(right, -last, -first),
                    (None, None) => store.constant((first..=last).contains(&0).into()),
                };
                set = store.or(set, store.all([left.when, right.when, holds]));
            }
        }
        set
    }

    pub(super) fn compare(&self, store: &Store, comparison: Comparison, other: &Scalar) -> Node {
        // Beyond any difference of ordinals, with room for offsets.
        const FAR: i64 = 1 << 62;
        let between = |first, last| self.difference(store, other, first, last);
        match comparison {
            Comparison::Equal => between(0, 0),
            Comparison::NotEqual => store.not(between(0, 0)),
            Comparison::Less => between(-FAR, -1),
            Comparison::LessOrEqual => between(-FAR, 0),
            Comparison::Greater => between(1, FAR),
            Comparison::GreaterOrEqual => between(0, FAR),
        }
    }

    pub(super) fn within(&self, store: &Store, interval: Interval) -> Node {
        let zero = Scalar::Constant { ordinal: 0, size: 1 };
        self.difference(store, &zero, interval.first as i64, interval.last as i64)
    }
}

/// Where two colors are equal in every component.
pub(super) fn equal(store: &Store, left: &[Scalar], right: &[Scalar]) -> Node {
    let components = left.iter().zip(right);
    store.all(components.map(|(left, right)| left.compare(store, Comparison::Equal, right)))
}
