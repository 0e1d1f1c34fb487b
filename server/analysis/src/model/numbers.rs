//! Compiles integer terms.

use net::{Arithmetic, Comparison, Multiset, Number, Term};

use super::Compiler;
use crate::diagram::{Fields, Node, Stop, Word};

/// Weights that vary in more binary digits would exhaust the budget, so they are not tried.
const WEIGHT_DIGITS: usize = 19;

impl Compiler<'_> {
    pub(super) fn number(&self, number: &Number) -> Word {
        let store = self.store;
        match number {
            Number::Literal(value) => Word::constant(*value),
            Number::Cardinality { sort, of } => {
                let fields = self.scratch(*sort, &[Term::Multiset(of)]);
                store.word_of(store.sum(self.checked_tokens(of, &fields), &fields))
            }
            Number::Occurrences { sort, of, color } => {
                let fields = self.scratch(*sort, &[Term::Multiset(of), Term::Color(color)]);
                let tokens = self.checked_tokens(of, &fields);
                let chosen = self.one(&self.color(color), &fields);
                store.word_of(store.sum_of_product(tokens, chosen, &fields))
            }
            Number::Among { sort, of, among } => {
                let fields = self.scratch(*sort, &[Term::Multiset(of), Term::Multiset(among)]);
                let tokens = self.checked_tokens(of, &fields);
                let chosen = self.checked_support(among, &fields);
                store.word_of(store.sum_of_product(tokens, chosen, &fields))
            }
            Number::Arithmetic(operation, left, right) => {
                let mut operands = [self.number(left), self.number(right)];
                let is_costly = operation.divides()
                    || (*operation == Arithmetic::Multiply
                        && !operands.iter().any(Word::is_constant));
                if is_costly {
                    let needed = self.projected(self.assumed(), Term::Number(number));
                    operands = operands.map(|operand| store.masked(&operand, needed));
                }
                self.fitting(self.arithmetic(*operation, &operands[0], &operands[1]))
            }
            Number::Absolute(number) => self.fitting(store.absolute(&self.number(number))),
            Number::Natural(number) => {
                let count = self.number(number);
                self.undefined_in(|| store.is_negative(&count));
                count
            }
            Number::Value { sort, color } => {
                self.color(color)[0].word(store).plus(self.net.first_value(*sort))
            }
            Number::Length { list, .. } => self.color(list)[0].word(store),
            Number::If(choice) => {
                let (holds, then, otherwise) = self.branches(choice, |branch| self.number(branch));
                store.select(holds, &then, &otherwise)
            }
        }
    }

    fn arithmetic(&self, operation: Arithmetic, left: &Word, right: &Word) -> Word {
        let store = self.store;
        let is_less = || store.compare(Comparison::Less, left, right);
        let signed =
            |is_negative, word: &Word| store.select(is_negative, &store.negate(word), word);
        match operation {
            Arithmetic::Add => store.add(left, right),
            Arithmetic::Subtract => store.add(left, &store.negate(right)),
            Arithmetic::Multiply => store.multiply(left, right),
            Arithmetic::Minimum => {
                let least = store.select(is_less(), left, right);
                store.narrow(&least, least.low, left.high.min(right.high))
            }
            Arithmetic::Maximum => {
                let greatest = store.select(is_less(), right, left);
                store.narrow(&greatest, left.low.max(right.low), greatest.high)
            }
            Arithmetic::Divide | Arithmetic::Remainder | Arithmetic::Modulo => {
                self.undefined_in(|| store.between(right, 0, 0));
                let (divisor, is_negative) = (store.absolute(right), store.is_negative(left));
                let (quotient, remainder) = store.divide(&store.absolute(left), &divisor);
                match operation {
                    Arithmetic::Divide => {
                        signed(store.is_negative(right), &signed(is_negative, &quotient))
                    }
                    Arithmetic::Remainder => signed(is_negative, &remainder),
                    _ if is_negative.is_empty() => remainder,
                    _ => {
                        let wraps = store.without(is_negative, store.between(&remainder, 0, 0));
                        let wrapped = store.add(&divisor, &store.negate(&remainder));
                        store.narrow(&store.select(wraps, &wrapped, &remainder), 0, divisor.high)
                    }
                }
            }
        }
    }

    /// Halts if the word passes 64 bits where it is needed.
    fn fitting(&self, word: Word) -> Word {
        let (store, least, most) = (self.store, i64::MIN.into(), i64::MAX.into());
        if least <= word.low && word.high <= most {
            return word;
        }
        let overflowing = || store.without(self.assumed(), store.between(&word, least, most));
        if self.is_checking() && !overflowing().is_empty() {
            store.halt(Stop::IntegerOverflow);
        }
        store.narrow(&word, least, most)
    }

    pub(super) fn is_positive(&self, factor: &Number) -> (Word, Node) {
        let word = self.number(factor);
        let positive = self.store.compare(Comparison::Greater, &word, &Word::constant(0));
        (word, positive)
    }

    /// A factor's value as a diagram, which needs a leaf for each. So it is worked out only for
    /// the bindings that remain, and is zero for others.
    pub(super) fn weight(&self, factor: &Number) -> Node {
        let (store, (word, positive)) = (self.store, self.is_positive(factor));
        if word.is_constant() {
            return store.constant(word.low.max(0) as i64);
        }
        let needed = store.and(self.assumed(), self.weighed.get());
        let needed = store.and(positive, self.projected(needed, Term::Number(factor)));
        if store.varying_digits(&word, needed) > WEIGHT_DIGITS && self.is_many(needed, factor) {
            return store.halt(Stop::Budget);
        }
        store.counts_of(&word, needed)
    }

    /// Whether a factor's variables have too many values among `bindings` to weigh each.
    fn is_many(&self, bindings: Node, factor: &Number) -> bool {
        let mut variables = Vec::new();
        factor.visit_variables(&mut |variable| variables.push(variable));
        variables.sort_unstable();
        variables.dedup();
        let fields: Fields =
            variables.iter().flat_map(|&id| self.variables.fields_of(id)).collect();
        self.store.halted().is_none()
            && self.store.count(bindings, &fields).bits() > WEIGHT_DIGITS as u64
    }
}

/// Whether the term has a factor that [`Compiler::weight`] may leave out for some bindings.
pub(super) fn has_weights(tokens: &Multiset) -> bool {
    Term::Multiset(tokens).any(&|term| {
        matches!(term, Term::Multiset(Multiset::Scale(factor, _)) if !matches!(factor, Number::Literal(_)))
    })
}
