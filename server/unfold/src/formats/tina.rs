//! The `.net` format of the Tina toolbox.

use std::io::{BufWriter, Write};

use analysis::{Cancellation, FlatArc, Slot};
use net::PlaceId;
use queries::Nodes;

use super::{Current, FlatPlace, Notation, Side, printable};
use crate::ids::Ids;
use crate::plan::Section;
use crate::text::Text;
use crate::{Error, FlatNet};

pub(crate) struct Tina<'a>(pub(crate) &'a Ids<'a>);

impl Tina<'_> {
    #[inline(always)]
    fn place_name(&self, text: &mut Text, place: PlaceId, slot: Slot) {
        if self.0.is_place_word(place) {
            text.str(" ").place_id(self.0, place, slot);
        } else {
            text.str(" {").place_id(self.0, place, slot).str("}");
        }
    }

    /// One line for each priority but the lowest, with all the transitions that it outranks.
    pub(crate) fn write_priorities(
        flat: &FlatNet<'_>,
        writer: &mut dyn Write,
        cancellation: &Cancellation,
    ) -> Result<(), Error> {
        let (mut levels, mut out) = (flat.net().priority_levels(), BufWriter::new(writer));
        levels.retain(|level| level.iter().any(|&id| flat.transition_count(id) > 0));
        for at in 1..levels.len() {
            for (lead, ids) in [("pr", &levels[at - 1]), (" >", &levels[at..].concat())] {
                out.write_all(lead.as_bytes())?;
                for &id in ids {
                    if cancellation.is_cancelled() {
                        return Err(Error::Cancelled);
                    }
                    let [open, close] =
                        if flat.ids.is_transition_word(id) { [" ", ""] } else { [" {", "}"] };
                    flat.visit_transitions(id, &mut |name| {
                        [open.as_bytes(), name, close.as_bytes()]
                            .iter()
                            .try_for_each(|it| out.write_all(it))
                    })?;
                }
            }
            out.write_all(b"\n")?;
        }
        Ok(out.flush()?)
    }
}

impl Notation for Tina<'_> {
    const SECTIONS: &'static [Section] = &[Section::Places, Section::Transitions];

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

    fn open_transition(&self, text: &mut Text, current: &mut Current) {
        if self.0.is_transition_word(current.transition) {
            text.str("tr ").text(&current.id);
        } else {
            text.str("tr {").text(&current.id).str("}");
        }
    }

    #[inline(always)]
    fn arc(
        &self,
        text: &mut Text,
        _: &Current,
        side: Side,
        _: u64,
        arc: &FlatArc,
    ) -> Result<(), Error> {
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
