//! A drawing for Graphviz.

use ::pnml::NodeIds;
use analysis::FlatArc;
use net::{Net, TransitionId};

use super::{FlatPlace, Notation, Side, Stems, printable};
use crate::Error;
use crate::plan::Section;
use crate::text::Text;

pub(crate) struct Dot {
    stems: Stems,
}

impl Dot {
    pub(crate) fn new(net: &Net, ids: &NodeIds) -> Dot {
        Dot { stems: Stems::new(net, ids) }
    }
}

impl Notation for Dot {
    /// The transition's id.
    type Current = Text;

    const SECTIONS: &[Section] = &[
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
        text.str("  \"").place_id(&self.stems, place.place, place.slot).str("\"");
        if place.tokens > 0 {
            text.str(" [label=\"\\N\\n").number(place.tokens).str(" •\"]");
        }
        text.str(";\n");
    }

    fn open_transition(
        &self,
        text: &mut Text,
        id: &mut Text,
        transition: TransitionId,
        index: u64,
        _: u64,
    ) {
        id.clear().transition_id(&self.stems, transition, index);
        text.str("  \"").text(id).str("\";\n");
    }

    #[inline(always)]
    fn arc(
        &self,
        text: &mut Text,
        id: &Text,
        side: Side,
        _: u64,
        arc: &FlatArc,
    ) -> Result<(), Error> {
        text.str("  \"");
        if side == Side::Output {
            text.text(id).str("\" -> \"").place_id(&self.stems, arc.place, arc.slot);
        } else {
            text.place_id(&self.stems, arc.place, arc.slot).str("\" -> \"").text(id);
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
