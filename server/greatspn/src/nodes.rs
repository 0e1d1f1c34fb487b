//! Variables, places and transitions, but for guards and arcs.

use net::{Code, Item, Multiset, Place, Role, SortId, Span, Transition, Variable};
use xml::{Attribute, Node, Rank, Sheets, quoted};

use crate::classes::Domain;
use crate::expression::Parser;
use crate::reader::{Named, Reader, Result, name_of, text_of};
use crate::site;

/// GreatSPN's places are 2 wide.
const SCALE: f64 = 15.0;

const CONTINUOUS: &str = "this is a fluid net, whose continuous places and transitions \
    hold and move real amounts; a P/T net has only whole tokens";

impl<'t> Reader<'t> {
    pub fn read_nodes(&mut self, nodes: &[Node<'t>]) {
        let of_kind = |kind| nodes.iter().copied().filter(move |node| node.name() == kind);
        of_kind("color-var").for_each(|node| _ = self.read_variable(node));
        let mut sheets = Sheets::default();
        for &node in nodes {
            let count = self.report.problems.len();
            // The position is the top left corner.
            let (item, half_width) = match node.name() {
                "place" => (self.read_place(node), 1.0),
                "transition" => (self.read_transition(node), 0.5),
                _ => continue,
            };
            self.report.blame(count, name_of(node));
            let [x, y] = ["x", "y"].map(|axis| Sheets::coordinate(node.attribute(axis)));
            if let (Some(x), Some(y)) = (x, y) {
                sheets.draw(0, item, (x + half_width) * SCALE, (y + 1.0) * SCALE);
            }
        }
        sheets.finish(&mut self.net.drawing);
    }

    fn read_variable(&mut self, node: Node<'t>) -> Result<()> {
        let domain = self.required(node, "domain")?;
        let sort = self.class_named(domain.value, domain.span)?;
        let variable = Variable {
            name: name_of(node).to_owned(),
            sort,
            site: site(node),
            role: Role::Declared,
        };
        let variable = self.net.add_variable(variable);
        self.define(node, Named::Variable(variable));
        Ok(())
    }

    fn sort_of_place(&mut self, node: Node<'t>) -> Result<SortId> {
        if let Some(kind) = text_of(node, "type").filter(|kind| kind.value != "DISCRETE") {
            return Err(self.refuse_type(kind));
        }
        let domain = text_of(node, "domain").map(|it| self.domain_named(it.value, it.span));
        Ok(domain.transpose()?.map_or(SortId::DOT, |domain| domain.sort))
    }

    /// A place whose sort cannot be read stays as a plain one, so that it is still drawn.
    fn read_place(&mut self, node: Node<'t>) -> Item {
        let (sort, marking) = (self.sort_of_place(node), text_of(node, "marking"));
        self.closed_term = Some("an initial marking");
        let tokens = sort
            .and_then(|sort| marking.map_or(Ok(Multiset::EMPTY), |it| self.tokens(node, it, sort)));
        self.closed_term = None;
        let natural = std::mem::take(&mut self.needs).natural;
        let tokens = tokens.and_then(|it| self.check_weights(None, &natural).map(|()| it));
        let place = self.net.add_place(Place {
            name: name_of(node).to_owned(),
            label: None,
            sort: sort.unwrap_or(SortId::DOT),
            damaged: tokens.is_err(),
            marking: tokens.unwrap_or(Multiset::EMPTY),
            marking_span: marking.map_or(Span::default(), |it| it.span),
            site: site(node),
        });
        self.define(node, Named::Place(place));
        self.sortless.extend(sort.is_err().then_some(place));
        Item::Place(place)
    }

    /// A marking, or the weight of an arc, in a place of `sort`.
    pub fn tokens(
        &mut self,
        node: Node<'t>,
        text: Attribute<'t>,
        sort: SortId,
    ) -> Result<Multiset> {
        if sort != SortId::DOT {
            let domain = Domain { sort, classes: self.net.components(sort) };
            let summands = self.parse(node, text, Parser::multiset)?;
            return self.multiset(&summands, &domain, text.span);
        }
        if text.value.starts_with('<') {
            return Err(self.mismatch(
                text.span,
                "a number, as the place has no colors",
                "a tuple",
            ));
        }
        let count = self.parse(node, text, Parser::expression)?;
        Ok(match self.count(&count)? {
            net::Number::Literal(0) => Multiset::EMPTY,
            count => Multiset::scaled(count, Multiset::One(net::Color::DOT)),
        })
    }

    fn read_transition(&mut self, node: Node<'t>) -> Item {
        let damaged = self.note_timing(node).is_err();
        let transition = Transition { damaged, ..Transition::new(name_of(node), site(node)) };
        let transition = self.net.add_transition(transition);
        self.define(node, Named::Transition(transition));
        Item::Transition(transition)
    }

    fn note_timing(&mut self, node: Node<'t>) -> Result<()> {
        let kind =
            text_of(node, "type").unwrap_or(Attribute { value: "EXP", span: site(node).name });
        let at = |name| text_of(node, name).map_or(kind.span, |it| it.span);
        let mut rank = Rank { immediate: false, priority: 0 };
        match kind.value {
            "EXP" => self.omissions.rates(at("delay")),
            "GEN" => self.omissions.delay(at("delay"), "this delay"),
            "IMM" => {
                text_of(node, "weight").into_iter().for_each(|it| self.omissions.rates(it.span));
                let Some(priority) = self.priority(node) else {
                    self.omissions.computed_priority(at("priority"));
                    return Ok(());
                };
                rank = Rank { immediate: true, priority };
            }
            _ => return Err(self.refuse_type(kind)),
        }
        self.omissions.rank(rank);
        Ok(())
    }

    /// One that cannot be worked out is no error: all priorities are then left out.
    fn priority(&mut self, node: Node<'t>) -> Option<i64> {
        let Some(text) = text_of(node, "priority") else { return Some(1) };
        let report = std::mem::take(&mut self.report);
        let priority = self.parse(node, text, Parser::expression).and_then(|it| self.integer(&it));
        (self.report, self.needs) = (report, Default::default());
        priority.ok()
    }

    fn refuse_type(&mut self, kind: Attribute<'_>) -> xml::Reported {
        let message = match kind.value {
            "CONT" | "CONTINUOUS" => CONTINUOUS.to_owned(),
            other => format!("the type {} is unknown", quoted(other)),
        };
        self.report.error(Code::Unsupported, kind.span, message)
    }
}
