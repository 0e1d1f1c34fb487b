//! Places, transitions, and the reference nodes that stand for them on other pages.

use net::{Code, Item, Multiset, Place, PlaceId, SortId, Span, Transition, TransitionId};
use xml::{Attribute, Reported, quoted};

use super::arcs::count_of_each_color;
use super::labels::display_name;
use super::operators::Term;
use super::plain::Plain;
use super::reader::{Reader, Result};
use crate::tags::{Node, Tag};

/// What an arc's `source` or `target` can name.
#[derive(Clone, Copy)]
pub enum Endpoint<'t> {
    Place(PlaceId),
    Transition(TransitionId),
    /// A reference node that has not been followed yet.
    Reference(Node<'t>),
    /// A reference node that is being followed.
    Following,
    /// A place whose sort could not be read.
    UnreadablePlace,
    BrokenReference,
}

impl<'t> Reader<'t> {
    pub fn read_nodes(&mut self, nodes: &[Node<'t>]) {
        self.nodes.reserve(nodes.len());
        // A place's type may declare constants that an earlier node uses.
        let declared: Vec<_> = nodes.iter().filter_map(|&node| self.declare_node(node)).collect();
        for (node, id, endpoint) in declared {
            self.read_terms(node, id, endpoint);
        }
    }

    /// Reads all of a node at once. `kind` stands for its tag.
    pub fn read_node(&mut self, node: Node<'t>, kind: Tag, name: &str) -> Endpoint<'t> {
        let endpoint = self.declare(node, kind, name);
        self.read_terms(node, name, endpoint);
        endpoint
    }

    fn read_terms(&mut self, node: Node<'t>, name: &str, endpoint: Endpoint<'t>) {
        let count = self.report.problems.len();
        match endpoint {
            Endpoint::Place(place) => {
                let read = self.read_marking(node, place).and(self.read_capacity(node, place));
                self.net[place].damaged |= read.is_err();
            }
            Endpoint::Transition(transition) => {
                self.net[transition].damaged |= self.read_guard(node, transition).is_err();
            }
            Endpoint::Reference(_) => self.check_reference(node),
            _ => {}
        }
        self.report.blame(count, name);
    }

    fn declare_node(&mut self, node: Node<'t>) -> Option<(Node<'t>, &'t str, Endpoint<'t>)> {
        let id = self.required(node, "id").ok()?;
        if let Some(&(_, first)) = self.nodes.get(id.value) {
            self.duplicate(id, first);
            return None;
        }
        let endpoint = self.declare(node, node.tag(), id.value);
        self.nodes.insert(id.value, (endpoint, id.span));
        Some((node, id.value, endpoint))
    }

    fn declare(&mut self, node: Node<'t>, kind: Tag, name: &str) -> Endpoint<'t> {
        let count = self.report.problems.len();
        let endpoint = match kind {
            Tag::Place => {
                self.declare_place(node, name).map_or(Endpoint::UnreadablePlace, Endpoint::Place)
            }
            Tag::Transition => Endpoint::Transition(self.declare_transition(node, name)),
            _ => Endpoint::Reference(node),
        };
        self.report.blame(count, name);
        endpoint
    }

    fn declare_transition(&mut self, node: Node<'t>, id: &str) -> TransitionId {
        self.note_timing(node);
        let labels = self.check_node(node, &[Tag::Condition, Tag::Type], "in a transition");
        let read = labels.and(self.check_data_guard(node)).and(self.check_transition_type(node));
        let (label, damaged) = (display_name(node, id), read.is_err());
        self.net.add_transition(Transition { label, damaged, ..Transition::new(id, node.site()) })
    }

    fn declare_place(&mut self, node: Node<'t>, id: &str) -> Result<PlaceId> {
        let labels =
            [Tag::Type, Tag::Marking, Tag::PlainMarking, Tag::CurrentMarking, Tag::Capacity];
        let damaged = self.check_node(node, &labels, "in a place").is_err();
        let sort = match self.label_content(node, Tag::Type)? {
            Some(sort) => self.sort(sort)?,
            None => self.token_kinds.as_ref().map_or(SortId::DOT, |kinds| kinds.sort),
        };
        Ok(self.net.add_place(Place {
            name: id.to_owned(),
            label: display_name(node, id),
            sort,
            marking: Multiset::EMPTY,
            marking_span: Span::default(),
            site: node.site(),
            damaged,
        }))
    }

    fn read_marking(&mut self, node: Node<'t>, place: PlaceId) -> Result<()> {
        let sort = self.net[place].sort;
        let (marking, span) = if let Some(term) = self.label_content(node, Tag::Marking)? {
            self.closed_term = Some("an initial marking");
            let marking = self.tokens(Term::new(term), sort);
            self.closed_term = None;
            let marking = marking?;
            self.check_plain_marking(node, sort, &marking)?;
            (marking, node.child(Tag::Marking).unwrap_or(node).span())
        } else if let Some(plain) = self.plain_marking(node)?.filter(|plain| plain.total > 0) {
            let label = node.child(Tag::PlainMarking);
            let span = label.map_or(plain.span, Node::span);
            (self.plain_tokens(&plain, place, "hlinitialMarking")?, span)
        } else {
            return Ok(());
        };
        self.net[place].marking = marking;
        self.net[place].marking_span = span;
        Ok(())
    }

    /// The Petri Net Kernel saves the current `<marking>` too, and sometimes only that.
    fn plain_marking(&mut self, node: Node<'t>) -> Result<Option<Plain>> {
        if node.child(Tag::PlainMarking).is_some() {
            self.plain_label(node, Tag::PlainMarking)
        } else if node.child(Tag::CurrentMarking).is_some() {
            self.plain_label(node, Tag::CurrentMarking)
        } else {
            self.plain_attribute(node, "initialMarking")
        }
    }

    /// Some tools give plain tokens in both forms. A plain marking of 0 is only their default.
    fn check_plain_marking(
        &mut self,
        node: Node<'t>,
        sort: SortId,
        marking: &Multiset,
    ) -> Result<()> {
        let Some(count) = count_of_each_color(marking, true).filter(|_| sort == SortId::DOT) else {
            return Ok(());
        };
        match self.plain_label(node, Tag::PlainMarking)? {
            Some(plain) if plain.total > 0 && plain.total != count => {
                let message = "this differs from the place's `<hlinitialMarking>`";
                Err(self.report.error(Code::SyntaxError, plain.span, message))
            }
            _ => Ok(()),
        }
    }

    fn read_guard(&mut self, node: Node<'t>, transition: TransitionId) -> Result<()> {
        if let Some(term) = self.label_content(node, Tag::Condition)? {
            self.net[transition].guard = Some(self.condition(Term::new(term))?);
        }
        Ok(())
    }

    fn check_reference(&mut self, node: Node<'t>) {
        self.all_damaged |= self.check_node(node, &[], "in a reference node").is_err();
        let expected = match (node.tag(), self.endpoint(node, "ref")) {
            (Tag::ReferencePlace, Ok(Endpoint::Transition(_))) => "a place, found a transition",
            (Tag::ReferenceTransition, Ok(Endpoint::Place(_))) => "a transition, found a place",
            _ => return,
        };
        self.all_damaged = true;
        self.error(Code::TypeMismatch, node, format!("expected a reference to {expected}"));
    }

    /// The node that an attribute names, with reference nodes followed.
    pub fn endpoint(&mut self, node: Node<'t>, key: &str) -> Result<Endpoint<'t>> {
        let id = self.required(node, key)?;
        let mut path = Vec::new();
        let found = self.follow(id, &mut path);
        for id in path {
            let endpoint = found.unwrap_or(Endpoint::BrokenReference);
            self.nodes.entry(id).and_modify(|known| known.0 = endpoint);
        }
        match found? {
            Endpoint::Place(place) => self.refer(id.span, Item::Place(place)),
            Endpoint::Transition(transition) => self.refer(id.span, Item::Transition(transition)),
            _ => {}
        }
        found
    }

    fn follow(&mut self, mut id: Attribute<'t>, path: &mut Vec<&'t str>) -> Result<Endpoint<'t>> {
        loop {
            let Some((endpoint, _)) = self.nodes.get_mut(id.value) else {
                let known = self.report.candidates(self.nodes.keys().copied());
                return Err(self.report.unknown("place or transition", id.value, id.span, &known));
            };
            match *endpoint {
                Endpoint::Reference(node) => {
                    *endpoint = Endpoint::Following;
                    path.push(id.value);
                    id = self.required(node, "ref")?;
                }
                Endpoint::Following => {
                    let message =
                        format!("the reference {} leads back to itself", quoted(id.value));
                    return Err(self.report.error(Code::RecursiveDefinition, id.span, message));
                }
                Endpoint::BrokenReference => return Err(Reported),
                found => return Ok(found),
            }
        }
    }
}
