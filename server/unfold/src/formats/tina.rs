//! The `.net` format of the Tina toolbox.

use ::pnml::NodeIds;
use analysis::{FlatArc, Slot};
use net::{Net, PlaceId, TransitionId};

use super::{FlatPlace, Notation, Side, Stems, printable};
use crate::Error;
use crate::plan::Section;
use crate::text::Text;

pub(crate) struct Tina {
    stems: Stems,
    braced_places: Vec<bool>,
    braced_transitions: Vec<bool>,
}

impl Tina {
    pub(crate) fn new(net: &Net, ids: &NodeIds) -> Tina {
        let is_braced = |stem: &str| stem.bytes().any(|b| !b.is_ascii_alphanumeric() && b != b'_');
        Tina {
            stems: Stems::new(net, ids),
            braced_places: net.place_ids().map(|id| is_braced(ids.place(id))).collect(),
            braced_transitions: (net.transition_ids().map(|id| is_braced(ids.transition(id))))
                .collect(),
        }
    }

    #[inline(always)]
    fn place_name(&self, text: &mut Text, place: PlaceId, slot: Slot) {
        if self.braced_places[place.index()] {
            text.str(" {").place_id(&self.stems, place, slot).str("}");
        } else {
            text.str(" ").place_id(&self.stems, place, slot);
        }
    }
}

impl Notation for Tina {
    type Current = ();

    const SECTIONS: &[Section] = &[Section::Places, Section::Transitions];

    fn header(&self, net_name: &str) -> String {
        format!("net {{{}}}\n", printable(net_name, &['{', '}', '\\']))
    }

    fn place(&self, text: &mut Text, place: FlatPlace) {
        self.place_name(text.str("pl"), place.place, place.slot);
        if place.tokens > 0 {
            text.str(" (").number(place.tokens).str(")");
        }
        text.str("\n");
    }

    fn open_transition(&self, text: &mut Text, _: &mut (), id: TransitionId, index: u64, _: u64) {
        if self.braced_transitions[id.index()] {
            text.str("tr {").transition_id(&self.stems, id, index).str("}");
        } else {
            text.str("tr ").transition_id(&self.stems, id, index);
        }
    }

    #[inline(always)]
    fn arc(&self, text: &mut Text, _: &(), side: Side, _: u64, arc: &FlatArc) -> Result<(), Error> {
        self.place_name(text, arc.place, arc.slot);
        if side == Side::Inhibitor {
            text.str("?-").number(arc.weight);
        } else if arc.weight > 1 {
            text.str("*").number(arc.weight);
        }
        Ok(())
    }

    fn open_outputs(&self, text: &mut Text) {
        text.str(" ->");
    }

    fn close_transition(&self, text: &mut Text) {
        text.str("\n");
    }
}
