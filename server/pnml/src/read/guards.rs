//! Terms that are true or false.

use net::{Code, Color, Comparison, Condition, Guard, Item, Multiset, SortId};
use xml::{quoted, quoted_tag};

use super::operators::{Operator, Term};
use super::reader::{Reader, Result};
use crate::tags::{Node, Tag};

impl<'t> Reader<'t> {
    pub fn condition(&mut self, term: Term<'t>) -> Result<Condition> {
        let term = self.resolve(term, Some(SortId::BOOL))?;
        self.resolved_condition(term)
    }

    fn resolved_condition(&mut self, term: Term<'t>) -> Result<Condition> {
        let guard = self.nested(term.node, |reader| reader.guard(term))?;
        Ok(Condition { guard, span: self.operators.span(term) })
    }

    fn guard(&mut self, term: Term<'t>) -> Result<Guard> {
        match term.tag() {
            Tag::And | Tag::Or => {
                self.first_operand(term)?;
                let mut parts = self.flatten(term, Some(SortId::BOOL), Self::resolved_condition)?;
                Ok(match term.tag() {
                    _ if parts.len() == 1 => parts.remove(0).guard,
                    Tag::And => Guard::And(parts),
                    _ => Guard::Or(parts),
                })
            }
            Tag::Not => {
                let [operand] = self.operands(term)?;
                Ok(Guard::Not(Box::new(self.condition(operand)?)))
            }
            Tag::Imply => {
                let [premise, conclusion] = self.operands(term)?;
                Ok(Guard::Or(vec![negated(self.condition(premise)?), self.condition(conclusion)?]))
            }
            Tag::Contains => {
                let [whole, part] = self.operands(term)?;
                let sort = self.common_sort(term, &[whole, part])?;
                let (whole, part) = (self.tokens(whole, sort)?, self.tokens(part, sort)?);
                Ok(Guard::Contains { sort, whole, part })
            }
            Tag::Equal if term.operands().count() > 2 => self.all_equal(term),
            Tag::Equal => self.comparison(term, Comparison::Equal),
            Tag::NotEqual => self.comparison(term, Comparison::NotEqual),
            Tag::Less => self.comparison(term, Comparison::Less),
            Tag::LessOrEqual => self.comparison(term, Comparison::LessOrEqual),
            Tag::Greater => self.comparison(term, Comparison::Greater),
            Tag::GreaterOrEqual => self.comparison(term, Comparison::GreaterOrEqual),
            Tag::BoolConstant => self.truth(term.node).map(Guard::Constant),
            _ => {
                let truth = Color::Constant { sort: SortId::BOOL, ordinal: 1 };
                Ok(Guard::Colors(Comparison::Equal, self.color(term, SortId::BOOL)?, truth))
            }
        }
    }

    pub fn truth(&mut self, node: Node<'t>) -> Result<bool> {
        let found = self.required(node, "value")?;
        match found.value {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            other => {
                let message = format!("expected `true` or `false`, found {}", quoted(other));
                Err(self.report.error(Code::SyntaxError, found.span, message))
            }
        }
    }

    fn comparison(&mut self, term: Term<'t>, comparison: Comparison) -> Result<Guard> {
        let [left, right] = self.operands(term)?;
        self.compare(term, comparison, left, right)
    }

    fn all_equal(&mut self, term: Term<'t>) -> Result<Guard> {
        let span = self.operators.span(term);
        let neighbors = term.operands().zip(term.operands().skip(1)).map(|(left, right)| {
            Ok(Condition { guard: self.compare(term, Comparison::Equal, left, right)?, span })
        });
        neighbors.collect::<Result<_>>().map(Guard::And)
    }

    fn compare(
        &mut self,
        term: Term<'t>,
        comparison: Comparison,
        left: Term<'t>,
        right: Term<'t>,
    ) -> Result<Guard> {
        let (left, right) = (self.resolve(left, None)?, self.resolve(right, None)?);
        let tags = [left.tag(), right.tag()];
        if tags.iter().any(|tag| tag.is_arithmetic()) || tags == [Tag::Number; 2] {
            return Ok(Guard::Numbers(comparison, self.number(left)?, self.number(right)?));
        }
        let ordered = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let span = self.operators.span(term);
        let signed = |guard| match comparison {
            Comparison::Equal => guard,
            _ => negated(Condition { guard, span }).guard,
        };
        for (element, part) in [(left, right), (right, left)] {
            if !ordered && let Some(guard) = self.membership(element, part)? {
                return Ok(signed(guard));
            }
        }
        let sort = self.common_sort(term, &[left, right])?;
        let unordered = match (self.tokens(left, sort)?, self.tokens(right, sort)?) {
            (Multiset::One(left), Multiset::One(right)) => {
                if !ordered || self.net.scalar_size(sort).is_some() {
                    return Ok(Guard::Colors(comparison, left, right));
                }
                "tuples"
            }
            (left, right) if !ordered => {
                return Ok(signed(Guard::SameTokens { sort, left, right }));
            }
            _ => "multisets",
        };
        let message = format!("{unordered} have no order for {}", quoted_tag(term.node.name()));
        Err(self.error(Code::TypeMismatch, term.node, message))
    }

    /// Reads `element == part` as membership, if `part` names an element of a partition and
    /// `element` is a variable of the divided sort or asks that partition for a color's part.
    fn membership(&mut self, element: Term<'t>, part: Term<'t>) -> Result<Option<Guard>> {
        let Some(Operator::Part(partition, ordinal)) = self.operators.named_by(part.node) else {
            return Ok(None);
        };
        let parts = self.parts(partition)?;
        let color = match element.tag() {
            Tag::PartOf => {
                if self.sort_declaration(element.node, "refpartition")?.0.index != partition.index {
                    return Ok(None);
                }
                self.operands::<1>(element)?[0]
            }
            Tag::Variable => {
                let variable = self.variable(element.node)?;
                if !self.sorts.same(self.net[variable].sort, parts.of) {
                    return Ok(None);
                }
                element
            }
            _ => return Ok(None),
        };
        let id = self.required(part.node, "declaration")?;
        self.refer(id.span, Item::Subset(parts.get(ordinal)));
        Ok(Some(Guard::Member(self.color(color, parts.of)?, parts.get(ordinal))))
    }
}

fn negated(condition: Condition) -> Condition {
    Condition { span: condition.span, guard: Guard::Not(Box::new(condition)) }
}
