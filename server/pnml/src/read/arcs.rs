//! Arcs, in the standard's form and in those of other tools.

use net::{
    Arc, ArcKind, Code, Color, Inhibitor, Multiset, Number, PlaceId, Reset, SortId, TransitionId,
    UnreadArc,
};
use xml::{Reported, quoted};

use super::labels;
use super::nodes::Endpoint;
use super::operators::Term;
use super::plain::Plain;
use super::reader::{Reader, Result};
use crate::tags::{Node, Tag};

#[derive(Clone, Copy, PartialEq, Eq)]
enum ArcType {
    Normal,
    Read,
    Inhibitor,
    /// In TAPAAL's own form, whose colored inscription means nothing.
    TotalInhibitor,
    Reset,
}

impl<'t> Reader<'t> {
    pub fn read_arc(&mut self, node: Node<'t>) {
        let allowed = [Tag::Type, Tag::Inscription, Tag::PlainInscription];
        let count = self.report.problems.len();
        let form = self.check_node(node, &allowed, "in an arc").and(self.arc_type(node));
        let [source, target] = ["source", "target"].map(|end| self.endpoint(node, end));
        if node.tag() == Tag::TransportArc && node.attribute("transition").is_some() {
            let transition = self.endpoint(node, "transition");
            self.join(node, form, [source, transition], count);
            self.join(node, form, [transition, target], count);
        } else {
            self.join(node, form, [source, target], count);
        }
    }

    /// The problems after the first `count` are this arc's.
    fn join(
        &mut self,
        node: Node<'t>,
        form: Result<ArcType>,
        ends: [Result<Endpoint<'t>>; 2],
        count: usize,
    ) {
        let read = match ends {
            [Ok(Endpoint::Place(place)), Ok(Endpoint::Transition(transition))] => {
                self.connect(node, form, place, transition, ArcKind::In)
            }
            [Ok(Endpoint::Transition(transition)), Ok(Endpoint::Place(place))] => {
                self.connect(node, form, place, transition, ArcKind::Out)
            }
            [Ok(Endpoint::Place(source)), Ok(Endpoint::Place(target))] => {
                let names = [source, target].map(|place| quoted(&self.net[place].name));
                Err(self.joins_alike(node, "places", names))
            }
            [Ok(Endpoint::Transition(source)), Ok(Endpoint::Transition(target))] => {
                let names = [source, target].map(|transition| quoted(&self.net[transition].name));
                Err(self.joins_alike(node, "transitions", names))
            }
            [source, target] => {
                // The end that could not be found may have been meant for any node.
                self.all_damaged |= source.is_err() || target.is_err();
                Err(Reported)
            }
        };
        for end in ends.into_iter().flatten().filter(|_| read.is_err()) {
            match end {
                Endpoint::Place(place) => self.net[place].damaged = true,
                Endpoint::Transition(transition) => {
                    self.net[transition].damaged = true;
                    self.report.blame(count, &self.net[transition].name);
                }
                _ => {}
            }
        }
    }

    fn joins_alike(
        &mut self,
        node: Node<'t>,
        kind: &str,
        [first, second]: [String; 2],
    ) -> Reported {
        self.all_damaged = true;
        let message = format!(
            "this arc joins two {kind}, {first} and {second}, \
             but must join a place and a transition"
        );
        self.error(Code::InvalidDeclaration, node, message)
    }

    fn arc_type(&mut self, node: Node<'t>) -> Result<ArcType> {
        let attribute =
            |node: Node<'t>, key| node.attribute(key).map(|it| (it.value.into(), it.span));
        let types = node.children().filter(|label| label.tag() == Tag::Type);
        let types = types.map(|label| attribute(label, "value").unwrap_or(labels::text(label)));
        let flag = node.attribute("inhibitor").filter(|flag| flag.value == "true");
        let flag = flag.map(|flag| ("inhibitor".into(), flag.span));
        let mut found = (node.tag() == Tag::InhibitorArc).then_some(ArcType::Inhibitor);
        let mut is_total = found.is_some();
        for (name, span) in attribute(node, "type").into_iter().chain(flag).chain(types) {
            let named = match name.to_ascii_lowercase().as_str() {
                "" => continue,
                "normal" | "regular" | "timed" | "transport" => ArcType::Normal,
                "read" | "test" | "biflow" => ArcType::Read,
                "inhibitor" | "inhibition" => ArcType::Inhibitor,
                "tapninhibitor" => {
                    is_total = true;
                    ArcType::Inhibitor
                }
                "reset" => ArcType::Reset,
                _ => {
                    let message = format!("the arc type {} is unknown", quoted(&name));
                    return Err(self.report.error(Code::Unsupported, span, message));
                }
            };
            if *found.get_or_insert(named) != named {
                let message = "this arc has two different types";
                return Err(self.report.error(Code::SyntaxError, span, message));
            }
        }
        Ok(if is_total { ArcType::TotalInhibitor } else { found.unwrap_or(ArcType::Normal) })
    }

    /// Yasper draws inhibitor, read and reset arcs from the transition, which changes nothing.
    fn connect(
        &mut self,
        node: Node<'t>,
        form: Result<ArcType>,
        place: PlaceId,
        transition: TransitionId,
        direction: ArcKind,
    ) -> Result<()> {
        let kind = match form {
            Ok(ArcType::Normal) | Err(_) => Some(direction),
            Ok(ArcType::Read) => Some(ArcKind::Read),
            Ok(ArcType::Reset) => {
                self.net[transition].resets.push(Reset { place, site: node.site() });
                return Ok(());
            }
            Ok(ArcType::Inhibitor | ArcType::TotalInhibitor) => None,
        };
        let read = form.and_then(|form| self.add_arc(node, form, place, transition, kind));
        if read.is_err() {
            self.net.drawing.unread_arcs.push(UnreadArc {
                place,
                transition,
                kind,
                site: node.site(),
            });
        }
        read
    }

    /// An inhibitor arc has no `kind`.
    fn add_arc(
        &mut self,
        node: Node<'t>,
        form: ArcType,
        place: PlaceId,
        transition: TransitionId,
        kind: Option<ArcKind>,
    ) -> Result<()> {
        let has_weight_only = self.project.as_ref().is_some_and(|project| {
            kind.is_none() || project.is_plain && self.net[place].sort == SortId::DOT
        });
        let is_colored = form != ArcType::TotalInhibitor && !has_weight_only;
        let tokens = if is_colored { self.inscription(node, place)? } else { None };
        let Some(kind) = kind else { return self.inhibit(node, place, transition, tokens) };
        let tokens = match tokens {
            Some(tokens) => tokens,
            None => {
                let weight = self.weight(node)?.unwrap_or(Plain::count(1, node.site().name));
                self.plain_tokens(&weight, place, "hlinscription")?
            }
        };
        self.net[transition].arcs.push(Arc { kind, place, tokens, site: node.site() });
        Ok(())
    }

    fn inscription(&mut self, node: Node<'t>, place: PlaceId) -> Result<Option<Multiset>> {
        let term = self.label_content(node, Tag::Inscription)?;
        term.map(|term| self.tokens(Term::new(term), self.net[place].sort)).transpose()
    }

    fn weight(&mut self, node: Node<'t>) -> Result<Option<Plain>> {
        match (
            self.plain_attribute(node, "weight")?,
            self.plain_label(node, Tag::PlainInscription)?,
        ) {
            (Some(weight), Some(inscribed)) if weight.total != inscribed.total => {
                let message = "this `weight` differs from the arc's `<inscription>`";
                Err(self.report.error(Code::SyntaxError, weight.span, message))
            }
            // In a project, that attribute is never a weight.
            (None, None) if self.project.is_none() => self.plain_attribute(node, "inscription"),
            (weight, inscribed) => Ok(inscribed.or(weight)),
        }
    }

    /// TAPAAL counts all the tokens of the place against a plain weight. GreatSPN compares
    /// each color with an inscription, which is the same only for one color or for `1'all`.
    fn inhibit(
        &mut self,
        node: Node<'t>,
        place: PlaceId,
        transition: TransitionId,
        mut tokens: Option<Multiset>,
    ) -> Result<()> {
        let (mut weight, site) = (self.weight(node)?, node.site());
        if let Some(kinds) = weight.take_if(|weight| weight.has_kinds()) {
            tokens = Some(self.plain_tokens(&kinds, place, "hlinscription")?);
        }
        let one_color = self.net.scalar_size(self.net[place].sort) == Some(1);
        let each = tokens.as_ref().map(|tokens| count_of_each_color(tokens, one_color));
        let threshold = match (weight.map(|weight| weight.total), each, tokens) {
            (weight, None | Some(Some(1)), _) => weight.unwrap_or(1),
            (None, Some(Some(each)), _) if one_color => each,
            (Some(weight), Some(Some(each)), _) if weight == each => weight,
            (None, _, Some(tokens)) if node.attribute("type").is_none() => {
                self.net[transition].arcs.push(Arc { kind: ArcKind::Unless, place, tokens, site });
                return Ok(());
            }
            _ => {
                let message = "this inhibitor arc has two meanings: TAPAAL tests the place's \
                    total against its weight, and GreatSPN each color against this inscription";
                let label = node.child(Tag::Inscription).unwrap_or(node);
                return Err(self.error(Code::Unsupported, label, message));
            }
        };
        if threshold == 0 {
            let message = "this inhibitor arc has weight 0, which some tools take to block \
                always and others never";
            return Err(self.error(Code::OutOfRange, node, message));
        }
        let threshold = threshold.unsigned_abs();
        self.net[transition].inhibitors.push(Inhibitor { place, threshold, site });
        Ok(())
    }
}

/// `n`, if `tokens` plainly is `n` of every color.
pub fn count_of_each_color(tokens: &Multiset, one_color: bool) -> Option<i64> {
    let count = |tokens| count_of_each_color(tokens, one_color);
    match tokens {
        Multiset::All(_) => Some(1),
        Multiset::One(Color::Constant { .. } | Color::Variable(_)) if one_color => Some(1),
        Multiset::Scale(Number::Literal(factor), tokens) => factor.checked_mul(count(tokens)?),
        Multiset::Sum(terms) => terms.iter().try_fold(0, |sum, term| count(term)?.checked_add(sum)),
        Multiset::Product(factors) => {
            factors.iter().try_fold(1, |product, factor| count(factor)?.checked_mul(product))
        }
        _ => None,
    }
}
