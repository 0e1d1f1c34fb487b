//! A drawing for Graphviz.

use analysis::FlatArc;

use super::{Current, FlatPlace, Notation, Side, printable};
use crate::Error;
use crate::ids::Ids;
use crate::plan::Section;
use crate::text::Text;

pub(crate) struct Dot<'a>(pub(crate) &'a Ids<'a>);

impl Notation for Dot<'_> {
    const SECTIONS: &'static [Section] = &[
        Section::Literal("  node [shape=ellipse];\n"),
        Section::Places,
        Section::Literal("  node [shape=box];\n"),
        Section::Transitions,
        Section::Literal("}\n"),
    ];

    fn header(&self, net_name: &str) -> String {
        format!("digraph \"{}\" {{\n  rankdir=LR;\n", printable(net_name, &['"', '\\']))
    }

    fn place(&self, text: &mut Text, place: FlatPlace) {
        text.str("  \"").place_id(self.0, place.place, place.slot).str("\"");
        if place.tokens > 0 {
            text.str(" [label=\"\\N\\n").number(place.tokens).str(" •\"]");
        }
        text.str(";\n");
    }

    fn open_transition(&self, text: &mut Text, current: &mut Current) {
        text.str("  \"").text(&current.id).str("\";\n");
    }

    #[inline(always)]
    fn arc(
        &self,
        text: &mut Text,
        Current { id, .. }: &Current,
        side: Side,
        _: u64,
        arc: &FlatArc,
    ) -> Result<(), Error> {
        text.str("  \"");
        if side == Side::Output {
            text.text(id).str("\" -> \"").place_id(self.0, arc.place, arc.slot);
        } else {
            text.place_id(self.0, arc.place, arc.slot).str("\" -> \"").text(id);
        }
        text.str("\"");
        if side == Side::Inhibitor {
            text.str(" [arrowhead=odot]");
        }
        if arc.weight > 1 {
            text.str(" [label=").number(arc.weight).str("]");
        }
        text.str(";\n");
        Ok(())
    }
}
