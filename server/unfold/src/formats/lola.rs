//! The net format of LoLA 2.

use ::pnml::NodeIds;
use analysis::{FlatArc, Unfolding};
use net::{Net, PlaceId, TransitionId, grouped};

use super::{FlatPlace, Notation, Side, Stems, printable};
use crate::Error;
use crate::plan::{Section, slot_count};
use crate::text::Text;

// LoLA reads larger numbers without complaint, and wraps them around.
const LARGEST_WEIGHT: u64 = u16::MAX as u64;
const LARGEST_MARKING: u64 = i32::MAX as u64;

pub(super) fn admit(unfolding: &Unfolding) -> Result<(), Error> {
    let net = unfolding.net();
    let written = || net.transition_ids().filter(|&id| unfolding.transition_count(id) > 0);
    if let Some(id) = written().find(|&id| !net[id].inhibitors.is_empty()) {
        return Err(lacks(&format!("inhibitor arcs, and `{}` has one", net[id].name)));
    }
    if written().next().is_none() {
        return Err(lacks("nets without transitions, and this unfolding has none"));
    }
    if net.place_ids().all(|id| slot_count(unfolding, id) == 0) {
        return Err(lacks("nets without places, and this unfolding has none"));
    }
    Ok(())
}

fn lacks(what: &str) -> Error {
    Error::Unsupported(format!("LoLA has no {what}; write PNML or Tina's .net instead"))
}

pub(crate) struct Lola<'a> {
    net: &'a Net,
    stems: Stems,
}

impl<'a> Lola<'a> {
    pub(crate) fn new(net: &'a Net, ids: &NodeIds) -> Lola<'a> {
        Lola { net, stems: Stems::new(net, ids) }
    }

    #[cold]
    fn too_large(&self, what: &str, largest: u64, place: PlaceId, found: u64) -> Error {
        let (largest, name, found) = (grouped(largest), &self.net[place].name, grouped(found));
        lacks(&format!("{what} above {largest}, and `{name}` needs {found}"))
    }
}

impl Notation for Lola<'_> {
    type Current = ();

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
        text.place_id(&self.stems, place.place, place.slot);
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

    fn open_transition(&self, text: &mut Text, _: &mut (), id: TransitionId, index: u64, _: u64) {
        text.str("\nTRANSITION ").transition_id(&self.stems, id, index).str("\n  CONSUME");
    }

    #[inline(always)]
    fn arc(
        &self,
        text: &mut Text,
        _: &(),
        _: Side,
        position: u64,
        arc: &FlatArc,
    ) -> Result<(), Error> {
        if arc.weight > LARGEST_WEIGHT {
            return Err(self.too_large("arc weights", LARGEST_WEIGHT, arc.place, arc.weight));
        }
        if position > 0 {
            text.str(",");
        }
        text.str(" ").place_id(&self.stems, arc.place, arc.slot).str(": ").number(arc.weight);
        Ok(())
    }

    fn open_outputs(&self, text: &mut Text) {
        text.str(";\n  PRODUCE");
    }

    fn close_transition(&self, text: &mut Text) {
        text.str(";\n");
    }
}
