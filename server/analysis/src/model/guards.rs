//! Compiles guards to sets of a transition's bindings.

use net::{Comparison, Condition, Guard, Multiset, Quantifier, SortId, Term};

use super::Compiler;
use super::scalars::{equal, less};
use crate::diagram::{Fields, Node, Op};

/// More would cost their square, and are combined in a balanced tree instead.
const CONJUNCTS_IN_TURN: usize = 128;

impl Compiler<'_> {
    /// The bindings among `bindings` under which a guard is defined and true.
    pub(crate) fn passing(&self, condition: &Condition, bindings: Node) -> Node {
        match &condition.guard {
            // What earlier parts rule out keeps the diagram small, as when all variables differ.
            Guard::And(parts) if parts.len() <= CONJUNCTS_IN_TURN => {
                parts.iter().fold(bindings, |bindings, part| self.passing(part, bindings))
            }
            _ => self.outcomes(condition, bindings).0,
        }
    }

    /// The bindings among `bindings` under which a guard is true, and those where it is undefined.
    pub(crate) fn outcomes(&self, condition: &Condition, bindings: Node) -> (Node, Node) {
        let (holds, undefined) = self.checking(bindings, || self.guard(condition));
        (self.store.without(self.store.and(holds, bindings), undefined), undefined)
    }

    pub(super) fn guard(&self, condition: &Condition) -> Node {
        let store = self.store;
        match &condition.guard {
            Guard::Constant(value) => store.constant((*value).into()),
            Guard::Not(part) => store.not(self.guard(part)),
            Guard::And(parts) => self.nested(|| store.all(self.in_turn(parts, true))),
            Guard::Or(parts) => self.nested(|| store.any(self.in_turn(parts, false))),
            Guard::Colors(comparison, left, right) => {
                match (self.color(left).as_slice(), self.color(right).as_slice(), comparison) {
                    ([left], [right], _) => left.compare(store, *comparison, right),
                    (left, right, Comparison::Equal) => equal(store, left, right),
                    (left, right, Comparison::NotEqual) => store.not(equal(store, left, right)),
                    (left, right, Comparison::Less) | (right, left, Comparison::Greater) => {
                        less(store, left, right)
                    }
                    (left, right, Comparison::GreaterOrEqual)
                    | (right, left, Comparison::LessOrEqual) => store.not(less(store, left, right)),
                }
            }
            Guard::Numbers(comparison, left, right) => {
                store.compare(*comparison, &self.number(left), &self.number(right))
            }
            Guard::Member(color, subset) => self.member(color, &self.color(color), *subset),
            Guard::SameTokens { sort, left, right } => self.nowhere(Op::Differ, *sort, left, right),
            Guard::Contains { sort, whole, part } => self.nowhere(Op::Less, *sort, whole, part),
            Guard::If(choice) => {
                let (holds, then, otherwise) = self.branches(choice, |branch| self.guard(branch));
                store.or(store.and(holds, then), store.without(otherwise, holds))
            }
            Guard::Quantified(quantifier, binder, body) => {
                self.under(binder, |fields, values| match quantifier {
                    Quantifier::Any => store.join(values, self.guard(body), fields),
                    Quantifier::All => {
                        store.not(store.somewhere(Op::Without, values, self.guard(body), fields))
                    }
                })
            }
        }
    }

    /// Each part is needed only while those before it have the value `goes_on`.
    fn in_turn(&self, parts: &[Condition], goes_on: bool) -> impl Iterator<Item = Node> {
        parts.iter().map(move |part| {
            let holds = self.guard(part);
            self.assume(holds, goes_on);
            holds
        })
    }

    /// The bindings under which `op` holds for the counts of no color.
    fn nowhere(&self, op: Op, sort: SortId, left: &Multiset, right: &Multiset) -> Node {
        let fields = self.scratch(sort, &[left, right].map(Term::Multiset));
        let [left, right] = [left, right].map(|tokens| self.checked_tokens(tokens, &fields));
        self.store.not(self.store.somewhere(op, left, right, &fields))
    }

    /// Fields for the colors of a term that is counted or compared. They may be those of an
    /// enclosing term, as the result no longer depends on them.
    pub(super) fn scratch(&self, sort: SortId, terms: &[Term<'_>]) -> Fields {
        self.variables.scratch(&self.layout.color(self.net, sort), terms)
    }
}
