//! The net format of LoLA 2.

use analysis::FlatArc;
use net::{Net, PlaceId, TransitionId, grouped};

use super::{Current, FlatPlace, Notation, Side, printable};
use crate::plan::Section;
use crate::text::Text;
use crate::{Error, FlatNet};

// LoLA reads larger numbers without complaint, and wraps them around.
const LARGEST_WEIGHT: u64 = u16::MAX as u64;
const LARGEST_MARKING: u64 = i32::MAX as u64;

/// On one side of a transition. The stack of LoLA's parser is full at about 5,000.
const MOST_ARCS: u64 = 4900;

/// Writing checks every arc. This looks at the first P/T transition of each colored one, so that
/// most refusals come before the first byte.
pub(super) fn admit(flat: &FlatNet<'_>) -> Result<(), Error> {
    let (net, unfolding) = (flat.net(), flat.unfolding);
    for id in net.transition_ids() {
        let mut transitions = unfolding.transitions(id, 0..1);
        let Some(first) = transitions.advance() else { continue };
        if !first.inhibitors.is_empty() {
            return Err(inhibited(net, id));
        }
        if first.inputs.len().max(first.outputs.len()) as u64 > MOST_ARCS {
            return Err(too_wide(net, id));
        }
    }
    if net.transition_ids().all(|id| unfolding.transition_count(id) == 0) {
        return Err(lacks("nets without transitions, and this unfolding has none"));
    }
    if net.place_ids().all(|id| flat.slot_count(id) == 0) {
        return Err(lacks("nets without places, and this unfolding has none"));
    }
    Ok(())
}

fn lacks(what: &str) -> Error {
    Error::Unsupported(format!("LoLA has no {what}; write PNML or Tina's .net instead"))
}

#[cold]
fn inhibited(net: &Net, transition: TransitionId) -> Error {
    lacks(&format!("inhibitor arcs, and `{}` has one", net[transition].name))
}

#[cold]
fn too_wide(net: &Net, transition: TransitionId) -> Error {
    let (most, name) = (grouped(MOST_ARCS), &net[transition].name);
    lacks(&format!("room for over {most} arcs on one side of a transition, and `{name}` has more"))
}

pub(crate) struct Lola<'a>(pub(crate) &'a FlatNet<'a>);

impl Lola<'_> {
    #[cold]
    fn too_large(&self, what: &str, largest: u64, place: PlaceId, found: u64) -> Error {
        let (largest, name, found) = (grouped(largest), &self.0.net()[place].name, grouped(found));
        lacks(&format!("{what} above {largest}, and `{name}` needs {found}"))
    }
}

impl Notation for Lola<'_> {
    const SECTIONS: &'static [Section] = &[
        Section::Places,
        Section::Literal(";\n\nMARKING"),
        Section::Markings,
        Section::Literal(";\n"),
        Section::Transitions,
    ];

    fn header(&self, net_name: &str) -> String {
        format!("{{ {} }}\nPLACE", printable(net_name, &[]).replace(['{', '}'], " "))
    }

    fn place(&self, text: &mut Text, place: FlatPlace) {
        text.str(if place.is_first { "\n  " } else { ",\n  " });
        text.place_id(&self.0.ids, place.place, place.slot);
    }

    fn marking(&self, text: &mut Text, place: FlatPlace) -> Result<(), Error> {
        if place.tokens > LARGEST_MARKING {
            return Err(self.too_large("markings", LARGEST_MARKING, place.place, place.tokens));
        }
        // The first place is listed even when empty, so that every other follows a comma.
        if place.tokens > 0 || place.is_first {
            self.place(text, place);
            text.str(": ").number(place.tokens);
        }
        Ok(())
    }

    fn open_transition(&self, text: &mut Text, current: &mut Current) {
        text.str("\nTRANSITION ").text(&current.id).str("\n  CONSUME");
    }

    #[inline(always)]
    fn arc(
        &self,
        text: &mut Text,
        current: &Current,
        side: Side,
        position: u64,
        arc: &FlatArc,
    ) -> Result<(), Error> {
        if side == Side::Inhibitor {
            return Err(inhibited(self.0.net(), current.transition));
        }
        if position >= MOST_ARCS {
            return Err(too_wide(self.0.net(), current.transition));
        }
        if arc.weight > LARGEST_WEIGHT {
            return Err(self.too_large("arc weights", LARGEST_WEIGHT, arc.place, arc.weight));
        }
        if position > 0 {
            text.str(",");
        }
        text.str(" ").place_id(&self.0.ids, arc.place, arc.slot).str(": ").number(arc.weight);
        Ok(())
    }

    fn open_outputs(&self, text: &mut Text) {
        text.str(";\n  PRODUCE");
    }

    fn close_transition(&self, text: &mut Text) {
        text.str(";\n");
    }
}
