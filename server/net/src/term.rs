//! Inscriptions, markings and guards.

use crate::{Condition, SortId, SubsetId, VariableId};

/// A term that denotes one color.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Color {
    /// A color of a scalar sort. The ordinal is always in range.
    Constant { sort: SortId, ordinal: u64 },
    /// Of any sort, products too.
    Variable(VariableId),
    /// A cyclic shift of a scalar color.
    Shift { color: Box<Color>, by: i64 },
    /// At least two components.
    Tuple(Vec<Color>),
    /// A guard's value, as a `bool` color.
    Truth(Box<Condition>),
    /// The part of a [`crate::SortKind::Partition`] that holds a color.
    Part { partition: SortId, color: Box<Color> },
}

impl Color {
    pub const DOT: Color = Color::Constant { sort: SortId::DOT, ordinal: 0 };
}

/// A term that denotes tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Multiset {
    One(Color),
    All(SortId),
    /// One token of each member.
    Subset(SubsetId),
    /// A negative factor gives no tokens.
    Scale(Number, Box<Multiset>),
    /// With no terms, the empty multiset.
    Sum(Vec<Multiset>),
    /// The first term less each of the others, stopping at zero color by color.
    Difference(Vec<Multiset>),
    /// A tuple of at least two multisets: their product.
    Product(Vec<Multiset>),
}

impl Multiset {
    pub const EMPTY: Multiset = Multiset::Sum(Vec::new());

    /// `count` plain tokens.
    pub fn dots(count: i64) -> Multiset {
        Multiset::Scale(Number::Literal(count), Box::new(Multiset::One(Color::DOT)))
    }
}

/// A term that denotes an integer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Number {
    Literal(i64),
    /// How many tokens a multiset of `sort` has.
    Cardinality {
        sort: SortId,
        of: Box<Multiset>,
    },
    /// How many tokens of one color a multiset of `sort` has.
    Occurrences {
        sort: SortId,
        of: Box<Multiset>,
        color: Box<Color>,
    },
    Arithmetic(Arithmetic, Box<Number>, Box<Number>),
}

/// Division truncates, and the remainder has the sign of the dividend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Arithmetic {
    /// `None` on overflow or division by zero.
    pub fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Arithmetic::Add => left.checked_add(right),
            Arithmetic::Subtract => left.checked_sub(right),
            Arithmetic::Multiply => left.checked_mul(right),
            Arithmetic::Divide => left.checked_div(right),
            Arithmetic::Remainder => left.checked_rem(right),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    pub fn holds<T: Ord>(self, left: T, right: T) -> bool {
        match self {
            Comparison::Equal => left == right,
            Comparison::NotEqual => left != right,
            Comparison::Less => left < right,
            Comparison::LessOrEqual => left <= right,
            Comparison::Greater => left > right,
            Comparison::GreaterOrEqual => left >= right,
        }
    }
}

/// A term that is true or false of a binding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Guard {
    Constant(bool),
    Not(Box<Condition>),
    And(Vec<Condition>),
    Or(Vec<Condition>),
    /// Two colors of one sort. Only scalars are ordered, by their ordinals.
    Colors(Comparison, Color, Color),
    Numbers(Comparison, Number, Number),
    Member(Color, SubsetId),
    /// Two multisets of `sort` are equal.
    SameTokens {
        sort: SortId,
        left: Multiset,
        right: Multiset,
    },
    /// `whole` has at least as many tokens of each color as `part`.
    Contains {
        sort: SortId,
        whole: Multiset,
        part: Multiset,
    },
}
