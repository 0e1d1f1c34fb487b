//! PNML 2009 P/T nets, one element a line.
//!
//! Ids cannot clash. Those of arcs and the page have a dot and no underscore, which no node's has.
//! The net's is like theirs where ids spell colors, and otherwise ends in neither `_N` nor `_sum`.

use analysis::FlatArc;

use super::{Current, FlatPlace, Notation, Side, printable};
use crate::ids::Ids;
use crate::plan::Section;
use crate::text::Text;
use crate::{Error, Naming};

pub(crate) struct Pnml<'a>(pub(crate) &'a Ids<'a>);

impl Notation for Pnml<'_> {
    const SECTIONS: &'static [Section] =
        &[Section::Places, Section::Transitions, Section::Literal("</page>\n</net>\n</pnml>\n")];

    fn header(&self, net_name: &str) -> String {
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <pnml xmlns=\"http://www.pnml.org/version-2009/grammar/pnml\">\n\
             <net id=\"{}\" type=\"http://www.pnml.org/version-2009/grammar/ptnet\">\n\
             <name><text>{}</text></name>\n\
             <page id=\"page.0\">\n",
            match self.0.naming {
                Naming::Numbers => net_id(net_name),
                Naming::Colors => net_id(&net_name.replace('_', "-")) + ".net",
            },
            quick_xml::escape::escape(printable(net_name, &[])),
        )
    }

    // SMPT needs a `<name>` on each node.
    #[inline]
    fn place(&self, text: &mut Text, place: FlatPlace) {
        text.str("<place id=\"").place_id(self.0, place.place, place.slot);
        text.str("\"><name><text>").place_id(self.0, place.place, place.slot);
        if place.tokens == 0 {
            text.str("</text></name></place>\n");
        } else {
            text.str("</text></name><initialMarking><text>").number(place.tokens);
            text.str("</text></initialMarking></place>\n");
        }
    }

    #[inline(always)]
    fn open_transition(&self, text: &mut Text, current: &mut Current) {
        current.arc_opening.clear().str("<arc id=\"a").number(current.serial);
        text.str("<transition id=\"").text(&current.id).str("\"><name><text>").text(&current.id);
        text.str("</text></name></transition>\n");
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
        text.text(&current.arc_opening);
        if side == Side::Output {
            text.str(".o").number(position).str("\" source=\"").text(&current.id);
            text.str("\" target=\"").place_id(self.0, arc.place, arc.slot);
        } else {
            text.str(".i").number(position).str("\" source=\"");
            text.place_id(self.0, arc.place, arc.slot).str("\" target=\"").text(&current.id);
        }
        if side == Side::Inhibitor {
            // TAPAAL reads the attribute, GreatSPN the first child, ProM and pm4py the second.
            text.str("\" type=\"inhibitor\"><type value=\"inhibitor\"/>");
            text.str("<arctype><text>inhibitor</text></arctype>");
        } else if side == Side::Reset {
            text.str("\" type=\"reset\"><arctype><text>reset</text></arctype></arc>\n");
            return Ok(());
        } else if arc.weight == 1 {
            text.str("\"/>\n");
            return Ok(());
        } else {
            text.str("\">");
        }
        text.str("<inscription><text>").number(arc.weight).str("</text></inscription></arc>\n");
        Ok(())
    }
}

fn net_id(name: &str) -> String {
    let mut id = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "-");
    if !id.starts_with(|c: char| c.is_ascii_alphabetic()) {
        id.insert_str(0, "net");
    }
    let is_node_ending = |ending: &str| ending == "sum" || ending.parse::<u64>().is_ok();
    if id.rsplit_once('_').is_some_and(|(_, ending)| is_node_ending(ending)) {
        id.push_str("-net");
    }
    id
}

#[cfg(test)]
mod tests {
    use super::net_id;

    #[test]
    fn the_net_id_is_an_xml_name_that_nothing_else_has() {
        let names = ["Peterson-COL-2", "", "2 doors", "p_0", "p_sum", "page.0", "a0.i0"];
        let ids =
            ["Peterson-COL-2", "net", "net2-doors", "p_0-net", "p_sum-net", "page-0", "a0-i0"];
        assert_eq!(names.map(net_id), ids);
    }
}
