//! What tools add to nets, nodes and arcs: harmless, left out with a word, or refused.

use net::Code;
use xml::{quoted, quoted_tag};

use super::reader::{Reader, Result};
use super::{foreign, labels};
use crate::tags::{Node, Tag};

/// They only affect the drawing.
pub const COSMETIC: &[&str] = &["arcpath", "orientation", "comment", "description", "label"];

/// No firing depends on these.
const HARMLESS: &[&str] = &[
    // ProM and pm4py: the markings that accept, and data, which only a guard could test.
    "finalmarkings",
    "finalMarking",
    "variables",
    "readVariable",
    "writeVariable",
    "silent",
    // PIPE: notes, the looks of tokens, and the settings of its analyses.
    "labels",
    "token",
    "definition",
    "stategroup",
    "infiniteServer",
    "tagged",
    // TAPAAL and verifypn.
    "player",
    "placeHolder",
];

impl<'t> Reader<'t> {
    /// Takes care of whatever a node or an arc carries besides one of each `allowed` label.
    pub fn check_node(&mut self, node: Node<'t>, allowed: &[Tag], position: &str) -> Result<()> {
        let mut result = self.check_repeats(node, allowed, position);
        for label in node.children().filter(|label| !allowed.contains(&label.tag())) {
            if label.tag() != Tag::Timing {
                result = self.beside_nodes(label, position).and(result);
            }
        }
        self.note_time(node);
        result
    }

    /// For an element that is no part of PNML where it stands, and is inside no label.
    pub fn beside_nodes(&mut self, node: Node<'t>, position: &str) -> Result<()> {
        let (name, tag) = (node.name(), || quoted_tag(node.name()));
        match node.tag() {
            Tag::Name => return Ok(()),
            Tag::Other if self.is_project_part(node) => return Ok(()),
            Tag::Other if COSMETIC.contains(&name) || HARMLESS.contains(&name) => return Ok(()),
            Tag::Other | Tag::Timing => {}
            _ => return Err(self.unexpected(node, position)),
        }
        let text = labels::text(node).0;
        let message = match name {
            "guard" if is_always_true(&text) && node.children().all(is_text) => return Ok(()),
            "guard" | "conditions" | "assignments" => {
                format!("this is a net with data, whose {} is in its tool's own language", tag())
            }
            "jointype" | "splitType" if text.eq_ignore_ascii_case("AND") => return Ok(()),
            "jointype" | "splitType" => {
                "this is a YAWL net, whose XOR and OR tasks do not fire as transitions do".into()
            }
            "tokencolors" | "capacities" => foreign::SEPIA.into(),
            "priority" | "priorities" => {
                self.omissions.computed_priority(node.name_span());
                return Ok(());
            }
            "instance" => "this net uses instances of modules, which are not expanded".into(),
            _ if holds_nodes(node) => {
                format!("the unknown element {} holds a part of the net's graph", tag())
            }
            _ => {
                self.omissions.element(node);
                return Ok(());
            }
        };
        Err(self.error(Code::Unsupported, node, message))
    }

    /// ProM and pm4py keep the guard of a data Petri net in an attribute.
    pub fn check_data_guard(&mut self, transition: Node<'t>) -> Result<()> {
        let Some(guard) = transition.attribute("guard").filter(|it| !is_always_true(it.value))
        else {
            return Ok(());
        };
        let message = "this is a data Petri net: a `guard` on its variables cannot be unfolded, \
            and without the guard the transition would fire where it must not";
        Err(self.report.error(Code::Unsupported, guard.span, message))
    }

    /// Yasper gives each transition a type.
    pub fn check_transition_type(&mut self, transition: Node<'t>) -> Result<()> {
        let Some((name, span)) = transition.child(Tag::Type).map(labels::text) else {
            return Ok(());
        };
        match name.to_ascii_uppercase().as_str() {
            "" | "AND" | "NORMAL" => Ok(()),
            "XOR" => {
                let message = "this is an XOR transition of Yasper, which uses only one input and \
                    one output; draw a transition for each pair";
                Err(self.report.error(Code::Unsupported, span, message))
            }
            _ => {
                let message = format!("the transition type {} is unknown", quoted(&name));
                Err(self.report.error(Code::Unsupported, span, message))
            }
        }
    }
}

fn is_text(node: Node<'_>) -> bool {
    node.tag() == Tag::Text
}

fn is_always_true(guard: &str) -> bool {
    let guard = guard.trim_matches(|it: char| it.is_whitespace() || it == '(' || it == ')');
    guard.is_empty() || guard.eq_ignore_ascii_case("true")
}

/// Whether it is a node or an arc by another name, or has some inside.
fn holds_nodes(element: Node<'_>) -> bool {
    let has = |node: Node<'_>, name| node.attribute(name).is_some();
    let is_part = |node: Node<'_>| match node.tag() {
        Tag::Place | Tag::Transition => has(node, "id"),
        _ => has(node, "source") && has(node, "target") || node.name() == "object",
    };
    is_part(element) || element.descendants(|_| true).any(is_part)
}
