//! Arcs, in the standard's form and in those of TAPAAL, GreatSPN and ProM.

use net::{Arc, ArcKind, Color, Inhibitor, Multiset, Number, PlaceId, Span, TransitionId};

use super::nodes::Endpoint;
use super::operators::Term;
use super::reader::{Reader, Result};
use super::{foreign, labels};
use crate::tags::{Node, Tag};

#[derive(Clone, Copy, PartialEq, Eq)]
enum ArcType {
    Normal,
    Read,
    Inhibitor,
}

impl<'t> Reader<'t> {
    pub fn read_arc(&mut self, node: Node<'t>) {
        let count = self.report.problems.len();
        let ends = [self.endpoint(node, "source"), self.endpoint(node, "target")];
        let allowed = [Tag::Type, Tag::Inscription, Tag::PlainInscription];
        let form = self.check_labels(node, &allowed, "in an arc").and(self.arc_type(node));
        let read = match ends {
            [Ok(Endpoint::Place(place)), Ok(Endpoint::Transition(transition))] => {
                form.and_then(|form| self.add_arc(node, form, place, transition, ArcKind::In))
            }
            [Ok(Endpoint::Transition(transition)), Ok(Endpoint::Place(place))] => {
                form.and_then(|form| self.add_arc(node, form, place, transition, ArcKind::Out))
            }
            [Ok(Endpoint::Place(_)), Ok(Endpoint::Place(_))]
            | [Ok(Endpoint::Transition(_)), Ok(Endpoint::Transition(_))] => {
                self.all_damaged = true;
                Err(self.error(
                    "invalid-declaration",
                    node,
                    "an arc joins a place and a transition",
                ))
            }
            [source, target] => {
                // The end that could not be found may have been meant for any node.
                self.all_damaged |= source.is_err() || target.is_err();
                Err(xml::Reported)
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

    fn arc_type(&mut self, node: Node<'t>) -> Result<ArcType> {
        let attribute =
            |node: Node<'t>, key| node.attribute(key).map(|it| (it.value.into(), it.span));
        let label = node.child(Tag::Type);
        let label = label.map(|label| attribute(label, "value").unwrap_or(labels::text(label)));
        let mut found = (node.tag() == Tag::InhibitorArc).then_some(ArcType::Inhibitor);
        for (name, span) in attribute(node, "type").into_iter().chain(label) {
            let named = match name.to_ascii_lowercase().as_str() {
                "normal" => ArcType::Normal,
                "read" | "test" => ArcType::Read,
                "inhibitor" => ArcType::Inhibitor,
                other => return Err(self.report.add(foreign::arc_type(other, span))),
            };
            if *found.get_or_insert(named) != named {
                return Err(self.report.error(
                    "syntax-error",
                    span,
                    "this arc has two different types",
                ));
            }
        }
        Ok(found.unwrap_or(ArcType::Normal))
    }

    fn add_arc(
        &mut self,
        node: Node<'t>,
        form: ArcType,
        place: PlaceId,
        transition: TransitionId,
        direction: ArcKind,
    ) -> Result<()> {
        if form != ArcType::Normal && direction == ArcKind::Out {
            let message = "an inhibitor or read arc leads from a place to a transition";
            return Err(self.error("invalid-declaration", node, message));
        }
        let (site, sort) = (node.site(), self.net[place].sort);
        let term = self.label_content(node, Tag::Inscription)?;
        let tokens = term.map(|term| self.tokens(Term::new(term), sort)).transpose()?;
        if form == ArcType::Inhibitor {
            let threshold = self.threshold(node, place, tokens)?;
            self.net[transition].inhibitors.push(Inhibitor { place, threshold, site });
            return Ok(());
        }
        let tokens = match tokens {
            Some(tokens) => tokens,
            None => {
                let (weight, span) = self.weight(node)?.unwrap_or((1, site.name));
                self.plain_tokens(weight, span, place, "hlinscription")?
            }
        };
        let kind = if form == ArcType::Read { ArcKind::Read } else { direction };
        self.net[transition].arcs.push(Arc { kind, place, tokens, site });
        Ok(())
    }

    fn weight(&mut self, node: Node<'t>) -> Result<Option<(i64, Span)>> {
        let inscribed = self.plain_count(node, Tag::PlainInscription)?;
        let Some(attribute) = node.attribute("weight") else { return Ok(inscribed) };
        let weight = self.count(attribute.value, attribute.span)?;
        if inscribed.is_some_and(|(other, _)| other != weight) {
            let message = "this `weight` differs from the arc's `<inscription>`";
            return Err(self.report.error("syntax-error", attribute.span, message));
        }
        Ok(Some((weight, attribute.span)))
    }

    /// TAPAAL counts all the tokens of the place against a plain weight. GreatSPN compares
    /// each color with an inscription, which is the same only for one color or for `1'all`.
    fn threshold(
        &mut self,
        node: Node<'t>,
        place: PlaceId,
        tokens: Option<Multiset>,
    ) -> Result<u64> {
        let weight = self.weight(node)?.map(|(weight, _)| weight);
        let one_color = self.net.scalar_size(self.net[place].sort) == Some(1);
        let each = tokens.map(|tokens| count_of_each_color(&tokens, one_color));
        let threshold = match (weight, each) {
            (weight, None | Some(Some(1))) => weight.unwrap_or(1),
            (None, Some(Some(each))) if one_color => each,
            (Some(weight), Some(Some(each))) if weight == each => weight,
            _ => {
                let message = "this inhibitor arc tests single colors, but only the total of a \
                    place can be tested; use `all` for \"is empty\", or a plain `<inscription>`";
                let label = node.child(Tag::Inscription).unwrap_or(node);
                return Err(self.error("unsupported", label, message));
            }
        };
        if threshold == 0 {
            let message = "an inhibitor arc of weight 0 would always block; use 1 or more";
            return Err(self.error("out-of-range", node, message));
        }
        Ok(threshold.unsigned_abs())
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
