//! An unfolding, as it is to be written.

use std::io::{self, Write};

use analysis::{Slot, Unfolding};
use net::{Net, PlaceId, TransitionId};

use crate::ids::{Ids, Naming};
use crate::text::Text;

pub struct FlatNet<'a> {
    pub(crate) unfolding: &'a Unfolding,
    pub(crate) ids: Ids<'a>,
    /// In order.
    spare: Vec<PlaceId>,
}

/// The places that get one P/T place without colors or arcs, in order. The contest's language
/// cannot ask for the bound of no place, so each bound whose places all vanish needs one.
pub fn spare_places<'b>(
    bounds: impl IntoIterator<Item = &'b [PlaceId]>,
    vanishes: impl Fn(PlaceId) -> bool,
) -> Vec<PlaceId> {
    let lost = bounds.into_iter().filter(|places| places.iter().all(|&place| vanishes(place)));
    let mut spare: Vec<PlaceId> = lost.filter_map(|places| places.first().copied()).collect();
    spare.sort_unstable();
    spare.dedup();
    spare
}

impl<'a> FlatNet<'a> {
    /// `queries` are those that will be written for it.
    pub fn new<'q>(
        unfolding: &'a Unfolding,
        naming: Naming,
        queries: impl IntoIterator<Item = &'q queries::Query>,
    ) -> FlatNet<'a> {
        let bounds = queries.into_iter().map(queries::Query::bounded_places);
        let spare = spare_places(bounds, |place| unfolding.place_count(place) == 0);
        FlatNet { unfolding, ids: Ids::new(unfolding, naming), spare }
    }

    pub(crate) fn net(&self) -> &'a Net {
        self.unfolding.net()
    }

    pub(crate) fn is_spare(&self, place: PlaceId) -> bool {
        self.spare.binary_search(&place).is_ok()
    }

    /// Its P/T places are `Slot::Class(0..n)`.
    pub(crate) fn class_count(&self, place: PlaceId) -> u64 {
        self.unfolding.place_count(place) + u64::from(self.is_spare(place))
    }

    /// The P/T places of a colored place, its summation place included.
    pub(crate) fn slot_count(&self, place: PlaceId) -> u64 {
        self.class_count(place) + u64::from(self.unfolding.sum_marking(place).is_some())
    }
}

impl queries::Nodes for FlatNet<'_> {
    fn place_count(&self, place: PlaceId) -> u64 {
        self.class_count(place)
    }

    fn transition_count(&self, transition: TransitionId) -> u64 {
        self.unfolding.transition_count(transition)
    }

    fn write_place(&self, place: PlaceId, number: u64, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(Text::default().place_id(&self.ids, place, Slot::Class(number)).bytes())
    }

    fn visit_transitions(
        &self,
        transition: TransitionId,
        visit: &mut dyn FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        let (all, mut id) = (0..self.unfolding.transition_count(transition), Text::default());
        let mut cursor = self.unfolding.transitions(transition, all.clone());
        for index in all {
            // A number needs no binding, and working out the arcs takes longer than all else.
            if self.ids.naming == Naming::Colors {
                cursor.advance();
            }
            visit(id.clear().transition_id(&self.ids, transition, index, &cursor).bytes())?;
        }
        Ok(())
    }
}
