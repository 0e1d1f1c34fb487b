//! What hovers say of a node once the net is explored.

use analysis::SetText;
use net::{PlaceId, TransitionId};

use super::Report;
use crate::wording::counted;

impl Report {
    pub fn place_facts(&self, place: PlaceId) -> Vec<String> {
        let Some(place) = self.outcome.places.get(place.index()) else { return Vec::new() };
        let tokens = counted(place.most, "token");
        let fact = match (place.is_bound, &place.unbounded, place.most) {
            (true, _, 0) => "It never holds a token.".to_owned(),
            (true, ..) => format!("It holds at most {tokens}, and does reach that."),
            (false, Some(_), _) => "It is unbounded.".to_owned(),
            (false, None, 0) => return Vec::new(),
            (false, None, _) => format!("It was seen with {tokens}, and may hold more."),
        };
        vec![fact]
    }

    pub fn transition_facts(&self, transition: TransitionId) -> Vec<String> {
        let Some(own) = self.outcome.transitions.get(transition.index()) else { return Vec::new() };
        let fact = match (own.fired, own.live) {
            (0, _) if self.complete => "It never fires.",
            (0, _) => return Vec::new(),
            (_, Some(true)) => "It does fire, and is live: it can always fire again.",
            (_, Some(false)) => {
                "It does fire, but is not live: after some runs it never can again."
            }
            (_, None) => "It does fire.",
        };
        vec![fact.to_owned()]
    }

    /// These colors do reach the place, and no others.
    pub fn exact_colors(&self, place: PlaceId) -> Option<&SetText> {
        self.places.0.get(place.index())?.1.colors.as_ref().map(|[reached, _]| reached)
    }

    /// The transition does fire with these bindings, and no others.
    pub fn exact_bindings(&self, transition: TransitionId) -> Option<&SetText> {
        self.transitions.0.get(transition.index())?.1.bindings.as_ref().map(|[fired, _]| fired)
    }
}
