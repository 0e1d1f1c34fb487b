//! The properties of a whole net, expanded over its colored nodes as the contest defines them.
//!
//! A checker would range over the P/T nodes instead, which lack the dead ones and split the rest.

use net::Quantifier::{All, Any};
use net::{Comparison, Formula, Number, PlaceId, Term};
use xml::{Node, Vocabulary};

use super::numbers::compared;
use super::{Read, Reader};

impl Reader<'_> {
    /// Liveness and quasi-liveness. `claim` gets that one transition is enabled.
    pub(super) fn of_every_transition(
        &mut self,
        element: Node<'_, impl Vocabulary>,
        claim: fn(Formula) -> Formula,
    ) -> Read<Formula> {
        let [] = self.operands(element)?;
        self.copy(self.net.transitions.len(), element)?;
        let claims = self.net.transition_ids().map(|id| claim(Formula::Enabled(vec![id])));
        Ok(Formula::joined(All, claims))
    }

    /// No place ever holds more tokens than the operand, of all colors together.
    pub(super) fn safety(&mut self, element: Node<'_, impl Vocabulary>) -> Read<Formula> {
        let ([operand], before) = (self.operands(element)?, self.nodes);
        let most = self.number(operand)?;
        self.copy((self.nodes - before).saturating_mul(self.net.places.len()), element)?;
        let is_safe = |place| {
            compared(Comparison::LessOrEqual, self.tokens(place), most.clone(), element.name_span())
        };
        Ok(Formula::joined(All, self.net.place_ids().map(is_safe)).always())
    }

    /// Some place always holds as many tokens as at first.
    pub(super) fn stable_marking(&mut self, element: Node<'_, impl Vocabulary>) -> Read<Formula> {
        let [] = self.operands(element)?;
        let mut nodes = 0;
        for place in &self.net.places {
            Term::Multiset(&place.marking).walk(&mut |_| nodes += 1);
        }
        self.copy(nodes, element)?;
        let is_stable = |id: PlaceId| {
            let (sort, marking) = (self.net.base(self.net[id].sort), self.net[id].marking.clone());
            let initial = Number::Cardinality { sort, of: Box::new(marking) };
            compared(Comparison::Equal, self.tokens(id), initial, element.name_span()).always()
        };
        Ok(Formula::joined(Any, self.net.place_ids().map(is_stable)))
    }
}
