//! Gathers the parts of a net from its pages, and puts WoPeD's subprocesses in their place.

use net::{Code, Item};
use rustc_hash::FxHashSet;
use xml::Sheets;

use super::nodes::Endpoint;
use super::reader::Reader;
use crate::tags::{Node, Tag};

#[derive(Default)]
pub struct Contents<'t> {
    pub declarations: Vec<Node<'t>>,
    /// Each with the index of its page.
    pub nodes: Vec<(Node<'t>, u32)>,
    pub arcs: Vec<Node<'t>>,
    /// The `<net>` in each page that refines a transition, with that transition's id.
    subprocesses: Vec<(&'t str, Node<'t>)>,
}

impl<'t> Reader<'t> {
    /// `shared` is what stands beside every net.
    pub fn read_net(&mut self, element: Node<'t>, shared: &[Node<'t>]) {
        let shared_size = shared.iter().map(|label| 1 + label.descendant_count()).sum();
        if self.spend(element, shared_size).is_err() {
            return;
        }
        let (mut contents, mut declarations) = (self.gather(element), Vec::new());
        for &node in shared {
            match node.tag() {
                Tag::Declaration => declarations.push(node),
                _ => self.all_damaged |= self.beside_nodes(node, "beside a net").is_err(),
            }
        }
        declarations.append(&mut contents.declarations);
        self.refine_transitions(&mut contents);
        let Contents { nodes, arcs, .. } = contents;
        let (nodes, pages): (Vec<_>, Vec<_>) = nodes.into_iter().unzip();
        self.read_declarations(&declarations);
        self.declare_token_kinds(nodes.iter().chain(&arcs).copied());
        self.read_nodes(&nodes);
        arcs.into_iter().for_each(|arc| self.read_arc(arc));
        self.draw(&nodes, &pages);
        self.add_complement_places();
    }

    pub fn gather(&mut self, net: Node<'t>) -> Contents<'t> {
        let (mut contents, mut open) = (Contents::default(), vec![(net, net.children())]);
        while let Some((page, children)) = open.last_mut() {
            let (page, Some(node)) = (*page, children.next()) else {
                open.pop();
                continue;
            };
            match (node.tag(), page.attribute("id")) {
                (Tag::Page, _) => open.push((node, node.children())),
                (Tag::Net, Some(id)) if page.tag() == Tag::Page => {
                    contents.subprocesses.push((id.value, node));
                    open.push((node, node.children()));
                }
                (Tag::Declaration, _) => contents.declarations.push(node),
                (
                    Tag::Place | Tag::Transition | Tag::ReferencePlace | Tag::ReferenceTransition,
                    _,
                ) => {
                    contents.nodes.push((node, page.index));
                }
                (tag, _) if tag.is_arc() => contents.arcs.push(node),
                // Yasper says of a page that it is a subnet.
                (Tag::Type, _) if page.tag() == Tag::Page => {}
                _ => self.all_damaged |= self.beside_nodes(node, "in a net").is_err(),
            }
        }
        contents
    }

    /// A subprocess replaces its transition, and repeats the places around it under their ids.
    fn refine_transitions(&mut self, contents: &mut Contents<'t>) {
        if contents.subprocesses.is_empty() {
            return;
        }
        let value = |node: Node<'t>, name| node.attribute(name).map_or("", |it| it.value);
        let ends = |arc: Node<'t>| [value(arc, "source"), value(arc, "target")];
        let transitions = contents.nodes.iter().filter(|(node, _)| node.tag() == Tag::Transition);
        let transitions: FxHashSet<_> = transitions.map(|&(node, _)| value(node, "id")).collect();
        let joined: FxHashSet<_> = contents.arcs.iter().map(|&arc| ends(arc)).collect();
        let (mut refined, mut repeats) = (FxHashSet::default(), FxHashSet::default());
        for &(id, net) in &contents.subprocesses {
            if !transitions.contains(id) {
                let message = "this `<net>` is on a page that names no transition for it to refine";
                self.error(Code::InvalidDeclaration, net, message);
                self.all_damaged = true;
            }
            let is_around = |place| joined.contains(&[place, id]) || joined.contains(&[id, place]);
            let places = net.children().filter(|node| node.tag() == Tag::Place);
            repeats.extend(places.filter(|&it| is_around(value(it, "id"))).map(|it| it.index));
            // A subprocess that has not been drawn yet is one step.
            if net.child(Tag::Transition).is_some() {
                refined.insert(id);
            }
        }
        contents.nodes.retain(|&(node, _)| match node.tag() {
            Tag::Transition => !refined.contains(value(node, "id")),
            _ => !repeats.contains(&node.index),
        });
        contents.arcs.retain(|&arc| !ends(arc).iter().any(|end| refined.contains(end)));
    }

    fn draw(&mut self, nodes: &[Node<'t>], pages: &[u32]) {
        let mut sheets = Sheets::default();
        for (&node, &page) in nodes.iter().zip(pages) {
            let endpoint = node.attribute("id").and_then(|id| self.nodes.get(id.value));
            let item = match (node.tag(), endpoint) {
                (Tag::Place, Some(&(Endpoint::Place(id), _))) => Item::Place(id),
                (Tag::Transition, Some(&(Endpoint::Transition(id), _))) => Item::Transition(id),
                _ => continue,
            };
            if let Some((x, y)) = position(node) {
                sheets.draw(page, item, x, y);
            }
        }
        sheets.finish(&mut self.net.drawing);
    }
}

/// From its `<graphics>`, or from TAPAAL's attributes.
pub fn position(node: Node<'_>) -> Option<(f64, f64)> {
    let pair = |node: Node<'_>, x, y| {
        Sheets::coordinate(node.attribute(x)).zip(Sheets::coordinate(node.attribute(y)))
    };
    let mut graphics = node.asides().filter(|aside| aside.tag() == Tag::Graphics);
    match graphics.find_map(|graphics| graphics.child_named("position")) {
        Some(position) => pair(position, "x", "y"),
        None => pair(node, "positionX", "positionY"),
    }
}
