//! How large the counts in a formula can be. The places are those of the analysed net.

use net::{Net, PlaceId, Term};

use super::Probe;
use crate::model::Selection;

impl Probe<'_> {
    /// The most that a weighted sum of the places' totals can be.
    pub fn most_in_all(&self, weights: &[(PlaceId, i64)]) -> Option<i64> {
        Some(self.analysis.sum_bound(weights, &self.store.cancellation())?.most)
    }

    /// The most tokens in a place that have a color of `selection`, whatever its variables are.
    /// The selection reads no marking.
    pub fn most_selected(&self, net: &Net, place: PlaceId, selection: Term<'_>) -> Option<i64> {
        let model = &self.analysis.model;
        let colors = self.ask(|store| {
            let Selection { fields, colors, .. } =
                Selection::new(store, net, &model.layout, (place, selection), &[]).ok()?;
            let own = &model.places[place.index()].fields;
            let reachable = store.rename(self.reachable(place.index()), own, &fields);
            Some(store.largest_value(store.sum_of_product(colors, reachable, &fields)))
        })??;
        if colors == 0 {
            return Some(0);
        }
        let of_one = || Some(self.analysis.color_bound(place, &self.store.cancellation())?.most);
        colors.checked_mul((*self.color_bounds.borrow_mut().entry(place).or_insert_with(of_one))?)
    }
}
