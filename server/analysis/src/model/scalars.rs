//! Scalar color terms and their comparison. Most are piecewise "field plus offset".

use net::{Comparison, Interval};
use smallvec::{SmallVec, smallvec};

use super::summands::shifted;
use crate::diagram::{Field, Node, Store, Word};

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
    /// Where its term is undefined, it may lie outside its size.
    Computed {
        ordinal: Word,
        size: u64,
    },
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

    pub(super) fn shift(&mut self, store: &Store, by: i64) {
        match self {
            Scalar::Computed { ordinal, size } => *ordinal = wrapping(store, ordinal, by, *size),
            Scalar::Constant { ordinal, size } => *ordinal = shifted(*ordinal, by, *size),
            Scalar::Shifted { field, shift } => *shift = shifted(*shift, by, field.size),
            Scalar::Cases(cases) => {
                let places = shifted(0, by, cases.len() as u64);
                cases.rotate_right(places as usize);
            }
        }
    }

    fn size(&self) -> u64 {
        match self {
            Scalar::Constant { size, .. } | Scalar::Computed { size, .. } => *size,
            Scalar::Shifted { field, .. } => field.size,
            Scalar::Cases(cases) => cases.len() as u64,
        }
    }

    pub(super) fn word(&self, store: &Store) -> Word {
        match self {
            Scalar::Constant { ordinal, .. } => Word::constant(*ordinal),
            Scalar::Shifted { field, shift } => {
                wrapping(store, &store.ordinal(*field), *shift as i64, field.size)
            }
            Scalar::Cases(cases) => {
                (0u64..).zip(cases).fold(Word::constant(0), |rest, (ordinal, &when)| {
                    store.select(when, &Word::constant(ordinal), &rest)
                })
            }
            Scalar::Computed { ordinal, .. } => ordinal.clone(),
        }
    }

    /// This one where `holds`, and the other elsewhere.
    pub(super) fn or(&self, store: &Store, holds: Node, other: &Scalar) -> Scalar {
        match holds {
            Node::ONE => self.clone(),
            Node::ZERO => other.clone(),
            _ => Scalar::Computed {
                ordinal: store.select(holds, &self.word(store), &other.word(store)),
                size: self.size(),
            },
        }
    }

    pub(super) fn is(&self, store: &Store, ordinal: u64) -> Node {
        self.within(store, Interval { first: ordinal, last: ordinal })
    }

    fn pieces(&self, store: &Store) -> SmallVec<[Piece; 2]> {
        match *self {
            Scalar::Computed { .. } => SmallVec::new(),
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
        if [self, other].iter().any(|scalar| matches!(scalar, Scalar::Computed { .. })) {
            return store.compare(comparison, &self.word(store), &other.word(store));
        }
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
        if let Scalar::Computed { ordinal, .. } = self {
            return store.between(ordinal, interval.first.into(), interval.last.into());
        }
        let zero = Scalar::Constant { ordinal: 0, size: 1 };
        self.difference(store, &zero, interval.first as i64, interval.last as i64)
    }
}

/// Where two colors are equal in every component.
pub(super) fn equal(store: &Store, left: &[Scalar], right: &[Scalar]) -> Node {
    let components = left.iter().zip(right);
    store.all(components.map(|(left, right)| left.compare(store, Comparison::Equal, right)))
}

/// Where one color comes before another, component by component from the left.
pub(super) fn less(store: &Store, left: &[Scalar], right: &[Scalar]) -> Node {
    left.iter().zip(right).rfold(Node::ZERO, |later, (left, right)| {
        let tied = store.and(left.compare(store, Comparison::Equal, right), later);
        store.or(left.compare(store, Comparison::Less, right), tied)
    })
}

fn wrapping(store: &Store, ordinal: &Word, by: i64, size: u64) -> Word {
    let shift = shifted(0, by, size);
    if shift == 0 {
        return ordinal.clone();
    }
    let (moved, size) = (ordinal.clone().plus(shift), i128::from(size));
    let wrapped = moved.clone().plus(-size);
    store.narrow(&store.select(store.is_negative(&wrapped), &moved, &wrapped), 0, size - 1)
}
