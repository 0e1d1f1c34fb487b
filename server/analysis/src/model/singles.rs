//! Tokens that are a short list of single colors, such as `1'x + 1'(y + 1)`.

use net::{Multiset, Number};

use crate::diagram::Node;

/// Two lists are compared in every order, so they must be short.
pub(super) const MOST_SINGLES: usize = 4;

/// A sum of terms that are each at most one color under every binding, all with the same count.
#[derive(Clone, Copy)]
pub(crate) struct Singles {
    pub(crate) count: i64,
    supports: [Node; MOST_SINGLES],
    length: usize,
    /// Under some bindings, a term has no color.
    pub(crate) is_optional: bool,
}

impl Singles {
    pub(super) fn optional(self, is_optional: bool) -> Singles {
        Singles { is_optional, ..self }
    }

    pub(super) fn one(count: i64, support: Node) -> Singles {
        Singles { count, supports: [support; MOST_SINGLES], length: 1, is_optional: false }
    }

    /// The sum of some lists, if each is there and the sum is such a list too.
    pub(crate) fn total(lists: impl IntoIterator<Item = Option<Singles>>) -> Option<Singles> {
        lists.into_iter().reduce(|sum, list| sum?.plus(&list?))?
    }

    fn plus(mut self, other: &Singles) -> Option<Singles> {
        let length = self.length + other.length;
        self.supports.get_mut(self.length..length)?.copy_from_slice(other.supports());
        let is_optional = self.is_optional || other.is_optional;
        (self.count == other.count).then_some(Singles { length, is_optional, ..self })
    }

    /// For each term, the relation from a binding to its color.
    pub(crate) fn supports(&self) -> &[Node] {
        &self.supports[..self.length]
    }
}

/// For a term that is one token or none by its form, whether it can be none.
pub(super) fn at_most_one(tokens: &Multiset) -> Option<bool> {
    match tokens {
        Multiset::One(_) => Some(false),
        Multiset::Sum(terms) if terms.len() <= 1 => terms.first().map_or(Some(true), at_most_one),
        Multiset::Scale(Number::Literal(1), tokens) => at_most_one(tokens),
        Multiset::Scale(Number::Literal(..=0), _) => Some(true),
        Multiset::If(choice) => Some(at_most_one(&choice.then)? | at_most_one(&choice.otherwise)?),
        Multiset::Product(factors) => {
            factors.iter().try_fold(false, |optional, factor| Some(optional | at_most_one(factor)?))
        }
        _ => None,
    }
}
