//! Finds a binding that a colored marking enables, for an event of the quotient.
//!
//! An event stands for many bindings, and the one that names it may not be enabled. Any enabled one
//! does that changes each class of colors by as much.

use std::collections::BTreeMap;
use std::sync::PoisonError;

use fastrand::Rng;
use firing::{Effect, Game, Marking, Order, Step};
use net::PlaceId;

use super::Packed;

impl Packed<'_> {
    pub(super) fn equivalent(
        &self,
        event: u32,
        model: &Step,
        game: &Game<'_>,
        marking: &Marking,
    ) -> Option<Step> {
        let (flat, mut wanted) = (self.flat, Effect::new());
        for reset in &game.net()[model.transition].resets {
            let lost = marking.tokens(reset.place);
            wanted.extend(lost.map(|(color, count)| ((reset.place, color), -i128::from(count))));
        }
        let mut wanted = self.by_class(&wanted)?;
        for change in flat.changes[event].iter().filter(|it| flat.place(it.cell).is_some()) {
            *wanted.entry(change.cell).or_default() += i128::from(change.by);
        }
        wanted.retain(|_, change| *change != 0);
        let mut accept = |effect: &Effect| self.by_class(effect).is_some_and(|own| own == wanted);
        // Colors whose count never changes have no arcs, so the last two orders admit any token.
        let admits = |place: PlaceId, color: &[u64]| {
            let own = flat.cells_of(place);
            let mut taken =
                flat.inputs[event].iter().filter(|arc| own.contains(&arc.cell)).peekable();
            let class = self.cell_of(place, color);
            taken.peek().is_none() || taken.any(|arc| Some(arc.cell) == class)
        };
        let alike = |place, one: &[u64], other: &[u64]| {
            self.cell_of(place, one) == self.cell_of(place, other)
        };
        let orders = [
            Order::Like(&model.binding, &alike),
            Order::Among(&admits),
            Order::Ascending,
            Order::Random(Rng::with_seed(0)),
        ];
        orders
            .into_iter()
            .find_map(|order| game.find(marking, model.transition, order, &mut accept))
    }

    fn cell_of(&self, place: PlaceId, color: &[u64]) -> Option<u32> {
        let mut known = self.lifted_cells.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry((place, color.into())).or_insert_with(|| {
            Some(self.flat.cells_of(place).start + self.unfolding.class_of(place, color)? as u32)
        })
    }

    fn by_class(&self, effect: &Effect) -> Option<BTreeMap<u32, i128>> {
        let mut changes = BTreeMap::new();
        for ((place, color), change) in effect {
            *changes.entry(self.cell_of(*place, color)?).or_default() += change;
        }
        changes.retain(|_, change| *change != 0);
        Some(changes)
    }
}
