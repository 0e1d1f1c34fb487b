//! Tokens that are a short list of single colors, such as `1'x + 1'(y + 1)`.

use crate::diagram::Node;

/// Two lists are compared in every order, so they must be short.
pub(super) const MOST_SINGLES: usize = 4;

/// A sum of terms that are each one color under every binding, all with the same count.
#[derive(Clone, Copy)]
pub(crate) struct Singles {
    pub(crate) count: i64,
    supports: [Node; MOST_SINGLES],
    length: usize,
}

impl Singles {
    pub(super) fn one(count: i64, support: Node) -> Singles {
        Singles { count, supports: [support; MOST_SINGLES], length: 1 }
    }

    /// The sum of some lists, if each is there and the sum is such a list too.
    pub(crate) fn total(lists: impl IntoIterator<Item = Option<Singles>>) -> Option<Singles> {
        lists.into_iter().reduce(|sum, list| sum?.plus(&list?))?
    }

    fn plus(mut self, other: &Singles) -> Option<Singles> {
        let length = self.length + other.length;
        self.supports.get_mut(self.length..length)?.copy_from_slice(other.supports());
        (self.count == other.count).then_some(Singles { length, ..self })
    }

    /// For each term, the relation from a binding to its color.
    pub(crate) fn supports(&self) -> &[Node] {
        &self.supports[..self.length]
    }
}
