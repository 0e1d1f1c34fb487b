//! Integers that depend on fields, with one set for each binary digit.
//!
//! `x + y` as a single diagram needs a leaf for every sum. Its lowest digit is just "`x` and `y`
//! differ in their lowest bit", and each higher one needs a few nodes more. So sums, comparisons
//! and multiples cost as the bits of a color set do, not as its size.

use net::Comparison;

use super::{Field, Node, Op, Store};

/// `offset` plus its digits. Wherever its value matters, that lies in `low..=high`.
#[derive(Clone)]
pub(crate) struct Word {
    /// The least significant first.
    digits: Vec<Node>,
    offset: i128,
    pub(crate) low: i128,
    pub(crate) high: i128,
}

fn width(from: i128, to: i128) -> usize {
    (u128::BITS - to.abs_diff(from).leading_zeros()) as usize
}

fn digit(digits: &[Node], index: usize) -> Node {
    digits.get(index).copied().unwrap_or(Node::ZERO)
}

fn constant_digits(value: i128, width: usize) -> Vec<Node> {
    (0..width).map(|index| if value >> index & 1 == 1 { Node::ONE } else { Node::ZERO }).collect()
}

impl Word {
    pub(crate) fn constant(value: impl Into<i128>) -> Word {
        let value = value.into();
        Word { digits: Vec::new(), offset: value, low: value, high: value }
    }

    pub(crate) fn plus(mut self, amount: impl Into<i128>) -> Word {
        let amount = amount.into();
        (self.offset, self.low, self.high) =
            (self.offset + amount, self.low + amount, self.high + amount);
        self
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.low == self.high
    }
}

impl Store {
    /// The ordinal in a field.
    pub(crate) fn ordinal(&self, field: Field) -> Word {
        let engine = &mut *self.engine.borrow_mut();
        let digits =
            (0..field.bits()).map(|bit| engine.decide(field.level(bit), Node::ZERO, Node::ONE));
        Word { digits: digits.collect(), offset: 0, low: 0, high: i128::from(field.size) - 1 }
    }

    /// The values of a diagram that is nowhere negative.
    pub(crate) fn word_of(&self, counts: Node) -> Word {
        if let Some(value) = self.engine.borrow().value(counts) {
            return Word::constant(value);
        }
        let high = self.largest_value(counts).into();
        let digit = |index| self.apply(Op::Digit, counts, self.constant(index as i64));
        Word { digits: (0..width(0, high)).map(digit).collect(), offset: 0, low: 0, high }
    }

    /// The word's values within `mask`, where they are not negative, and zero elsewhere.
    pub(crate) fn counts_of(&self, word: &Word, mask: Node) -> Node {
        let digits = self.digits_from(word, 0, word.high.max(0));
        digits
            .iter()
            .rfold(Node::ZERO, |higher, &digit| self.total([higher, higher, self.and(digit, mask)]))
    }

    /// How many of the word's digits are 1 for some of `mask`, and 0 for some.
    pub(crate) fn varying_digits(&self, word: &Word, mask: Node) -> usize {
        word.digits
            .iter()
            .filter(|&&digit| ![Node::ZERO, mask].contains(&self.and(digit, mask)))
            .count()
    }

    fn choose(&self, condition: Node, then: Node, otherwise: Node) -> Node {
        self.or(self.and(condition, then), self.without(otherwise, condition))
    }

    fn either(&self, left: Node, right: Node) -> Node {
        match (left, right) {
            (Node::ZERO, other) | (other, Node::ZERO) => other,
            _ => self.apply(Op::Differ, left, right),
        }
    }

    /// The lowest `width` digits of a sum.
    fn add_digits(&self, left: &[Node], right: &[Node], width: usize) -> Vec<Node> {
        let mut carry = Node::ZERO;
        let place = |index| {
            let (left, right) = (digit(left, index), digit(right, index));
            let one = self.either(left, right);
            let sum = self.either(one, carry);
            if index + 1 < width {
                carry = self.or(self.and(left, right), self.and(one, carry));
            }
            sum
        };
        (0..width).map(place).collect()
    }

    /// The digits of `word - offset`, where the word lies in `offset..=high`.
    fn digits_from(&self, word: &Word, offset: i128, high: i128) -> Vec<Node> {
        self.wrapped(word, offset, width(offset, high))
    }

    fn wrapped(&self, word: &Word, offset: i128, width: usize) -> Vec<Node> {
        self.add_digits(
            &word.digits,
            &constant_digits(word.offset.wrapping_sub(offset), width),
            width,
        )
    }

    /// The same word, for where it lies in `low..=high`.
    pub(crate) fn narrow(&self, word: &Word, low: i128, high: i128) -> Word {
        let low = low.max(word.low).min(high);
        let high = high.min(word.high).max(low);
        Word { digits: self.digits_from(word, low, high), offset: low, low, high }
    }

    /// The same word within `mask`, and a simple one outside it.
    pub(crate) fn masked(&self, word: &Word, mask: Node) -> Word {
        Word { digits: word.digits.iter().map(|&digit| self.and(digit, mask)).collect(), ..*word }
    }

    pub(crate) fn add(&self, left: &Word, right: &Word) -> Word {
        let (offset, high) = (left.offset + right.offset, left.high + right.high);
        let digits = self.add_digits(&left.digits, &right.digits, width(offset, high));
        Word { digits, offset, low: left.low + right.low, high }
    }

    pub(crate) fn negate(&self, word: &Word) -> Word {
        let digits = word.digits.iter().map(|&digit| self.not(digit)).collect();
        let offset = -word.offset - ((1 << word.digits.len()) - 1);
        Word { digits, offset, low: -word.high, high: -word.low }
    }

    pub(crate) fn select(&self, condition: Node, then: &Word, otherwise: &Word) -> Word {
        match condition {
            Node::ONE => return then.clone(),
            Node::ZERO => return otherwise.clone(),
            _ => {}
        }
        let (low, high) = (then.low.min(otherwise.low), then.high.max(otherwise.high));
        let [then, otherwise] = [then, otherwise].map(|word| self.digits_from(word, low, high));
        let digits =
            then.iter().zip(otherwise).map(|(&then, other)| self.choose(condition, then, other));
        Word { digits: digits.collect(), offset: low, low, high }
    }

    pub(crate) fn is_negative(&self, word: &Word) -> Node {
        self.compare(Comparison::Less, word, &Word::constant(0))
    }

    pub(crate) fn absolute(&self, word: &Word) -> Word {
        let either = self.select(self.is_negative(word), &self.negate(word), word);
        self.narrow(&either, 0, either.high)
    }

    /// Both lie within 64 bits.
    pub(crate) fn multiply(&self, left: &Word, right: &Word) -> Word {
        let corners = [left.low, left.high].map(|it| [it * right.low, it * right.high]).concat();
        let (low, high) = (corners.iter().min().copied(), corners.iter().max().copied());
        let (low, high) = (low.unwrap_or_default(), high.unwrap_or_default());
        if left.is_constant() && !right.is_constant() {
            return self.multiply(right, left);
        }
        if right.is_constant() && right.low < 0 {
            return self.negate(&self.multiply(left, &Word::constant(-right.low)));
        }
        // Modulo a power of two, negative factors need no care.
        let width = width(low, high);
        let [left, right] = [left, right].map(|word| self.wrapped(word, 0, width));
        let mut digits = constant_digits(-low, width);
        for (shift, &factor) in right.iter().enumerate().filter(|(_, factor)| !factor.is_empty()) {
            let row: Vec<Node> =
                left[..width - shift].iter().map(|&it| self.and(it, factor)).collect();
            let higher = self.add_digits(&digits[shift..], &row, width - shift);
            digits.splice(shift.., higher);
        }
        Word { digits, offset: low, low, high }
    }

    /// The quotient and the remainder of two words that are not negative, by long division.
    pub(crate) fn divide(&self, dividend: &Word, divisor: &Word) -> (Word, Word) {
        let most = (divisor.high - 1).clamp(0, dividend.high);
        let less_divisor = self.negate(divisor);
        let (mut quotient, mut remainder) = (Vec::new(), Word::constant(0));
        for &next in self.digits_from(dividend, 0, dividend.high).iter().rev() {
            remainder.digits.insert(0, next);
            remainder.high = 2 * remainder.high + 1;
            let fits = self.compare(Comparison::GreaterOrEqual, &remainder, divisor);
            quotient.push(fits);
            let high = remainder.high.min(most);
            let [reduced, kept] = [&self.add(&remainder, &less_divisor), &remainder].map(|word| {
                Word { digits: self.digits_from(word, 0, high), offset: 0, low: 0, high }
            });
            remainder = self.select(fits, &reduced, &kept);
        }
        quotient.reverse();
        let high = dividend.high / divisor.low.max(1);
        quotient.truncate(width(0, high));
        (Word { digits: quotient, offset: 0, low: 0, high }, remainder)
    }

    pub(crate) fn compare(&self, comparison: Comparison, left: &Word, right: &Word) -> Node {
        match comparison {
            Comparison::Equal if left.high < right.low || right.high < left.low => Node::ZERO,
            Comparison::Less if left.high < right.low => Node::ONE,
            Comparison::Less if left.low >= right.high => Node::ZERO,
            Comparison::Equal => {
                self.aligned(left, right).fold(Node::ONE, |equal, (left, right)| {
                    self.without(equal, self.either(left, right))
                })
            }
            Comparison::Less => {
                self.aligned(left, right).fold(Node::ZERO, |less, (left, right)| {
                    self.choose(self.either(left, right), right, less)
                })
            }
            Comparison::NotEqual => self.not(self.compare(Comparison::Equal, left, right)),
            Comparison::Greater => self.compare(Comparison::Less, right, left),
            Comparison::LessOrEqual => self.not(self.compare(Comparison::Less, right, left)),
            Comparison::GreaterOrEqual => self.not(self.compare(Comparison::Less, left, right)),
        }
    }

    /// The digits of two words from one offset, in pairs.
    fn aligned(&self, left: &Word, right: &Word) -> impl Iterator<Item = (Node, Node)> {
        let (offset, high) = (left.offset.min(right.offset), left.high.max(right.high));
        self.digits_from(left, offset, high).into_iter().zip(self.digits_from(right, offset, high))
    }

    pub(crate) fn between(&self, word: &Word, low: i128, high: i128) -> Node {
        let above = self.compare(Comparison::Less, &Word::constant(high), word);
        self.not(self.or(above, self.compare(Comparison::Less, word, &Word::constant(low))))
    }
}
