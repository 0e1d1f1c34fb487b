//! Compiles guards and integer terms to diagrams over a transition's variables.

use net::{Arithmetic, Comparison, Condition, Guard, Multiset, Number, SortId};

use super::Compiler;
use super::scalars::equal;
use crate::diagram::{Fields, Node, Op};

/// More would cost their square, and are combined in a balanced tree instead.
const CONJUNCTS_IN_TURN: usize = 128;

impl Compiler<'_> {
    /// The bindings among `bindings` that pass a guard.
    pub(crate) fn passing(&self, condition: &Condition, bindings: Node) -> Node {
        match &condition.guard {
            // What earlier parts rule out keeps the diagram small, as when all variables differ.
            Guard::And(parts) if parts.len() <= CONJUNCTS_IN_TURN => {
                parts.iter().fold(bindings, |bindings, part| self.passing(part, bindings))
            }
            _ => self.store.and(self.guard(condition), bindings),
        }
    }

    pub(super) fn guard(&self, condition: &Condition) -> Node {
        let store = self.store;
        match &condition.guard {
            Guard::Constant(value) => store.constant((*value).into()),
            Guard::Not(part) => store.not(self.guard(part)),
            Guard::And(parts) => store.all(parts.iter().map(|part| self.guard(part))),
            Guard::Or(parts) => store.any(parts.iter().map(|part| self.guard(part))),
            Guard::Colors(comparison, left, right) => {
                match (self.color(left).as_slice(), self.color(right).as_slice(), comparison) {
                    ([left], [right], _) => left.compare(store, *comparison, right),
                    (left, right, Comparison::NotEqual) => store.not(equal(store, left, right)),
                    (left, right, _) => equal(store, left, right),
                }
            }
            Guard::Numbers(comparison, left, right) => {
                let (left, right) = (self.number(left), self.number(right));
                match comparison {
                    Comparison::Equal => store.not(store.apply(Op::Differ, left, right)),
                    Comparison::NotEqual => store.apply(Op::Differ, left, right),
                    Comparison::Less => store.apply(Op::Less, left, right),
                    Comparison::LessOrEqual => store.not(store.apply(Op::Less, right, left)),
                    Comparison::Greater => store.apply(Op::Less, right, left),
                    Comparison::GreaterOrEqual => store.not(store.apply(Op::Less, left, right)),
                }
            }
            Guard::Member(color, subset) => self.member(&self.color(color), *subset),
            Guard::SameTokens { sort, left, right } => self.nowhere(Op::Differ, *sort, left, right),
            Guard::Contains { sort, whole, part } => self.nowhere(Op::Less, *sort, whole, part),
            _ => todo!(),
        }
    }

    /// The bindings under which `op` holds for the counts of no color.
    fn nowhere(&self, op: Op, sort: SortId, left: &Multiset, right: &Multiset) -> Node {
        let fields = self.scratch(sort, &[left, right]);
        let (left, right) = (self.tokens(left, &fields), self.tokens(right, &fields));
        self.store.not(self.store.somewhere(op, left, right, &fields))
    }

    pub(super) fn number(&self, number: &Number) -> Node {
        let store = self.store;
        match number {
            Number::Literal(value) => store.constant(*value),
            Number::Cardinality { sort, of } => {
                let fields = self.scratch(*sort, &[of]);
                store.sum(self.tokens(of, &fields), &fields)
            }
            Number::Occurrences { sort, of, color } => {
                let fields = self.scratch(*sort, &[of, &Multiset::One((**color).clone())]);
                let chosen = self.one(&self.color(color), &fields);
                store.sum_of_product(self.tokens(of, &fields), chosen, &fields)
            }
            Number::Arithmetic(arithmetic, left, right) => {
                let (left, mut right) = (self.number(left), self.number(right));
                if matches!(arithmetic, Arithmetic::Divide | Arithmetic::Remainder) {
                    // Bit patterns that are no binding must not divide by zero.
                    let domain = store.domain(&self.variables.fields);
                    right = store.total([store.times(right, domain), store.not(domain)]);
                }
                store.apply((*arithmetic).into(), left, right)
            }
            _ => todo!(),
        }
    }

    /// Fields for the colors of a term that is counted or compared. They may be those of an
    /// enclosing term, as the result no longer depends on them.
    fn scratch(&self, sort: SortId, terms: &[&Multiset]) -> Fields {
        let mut mentioned = 0;
        for term in terms {
            term.visit_variables(&mut |id| mentioned |= self.variables.mentioned(id));
        }
        self.variables.scratch(&self.layout.color(self.net, sort), mentioned)
    }
}
