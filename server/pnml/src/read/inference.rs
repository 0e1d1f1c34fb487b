//! Finds the sort of terms whose position does not give it: the two sides of a comparison.

use net::{Code, SortId};

use super::operators::{Operator, Term};
use super::reader::{Reader, Result};
use crate::tags::Tag;

/// Whether a constant that several sorts have may decide.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    Certain,
    Any,
}

impl<'t> Reader<'t> {
    pub fn common_sort(&mut self, parent: Term<'t>, terms: &[Term<'t>]) -> Result<SortId> {
        let mark = self.net.references.len();
        for evidence in [Evidence::Certain, Evidence::Any] {
            for &term in terms {
                if let Some(sort) = self.infer(term, evidence)? {
                    // Reading the terms notes their references again.
                    if !self.operators.any_named() {
                        self.net.references.truncate(mark);
                    }
                    return Ok(sort);
                }
            }
        }
        Err(self.error(
            Code::TypeMismatch,
            parent.node,
            "nothing here tells the sort of the subterms",
        ))
    }

    /// The sort of the first summand that has one.
    fn infer(&mut self, term: Term<'t>, evidence: Evidence) -> Result<Option<SortId>> {
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            let term = self.resolve(term, None)?;
            if matches!(term.tag(), Tag::Add | Tag::Subtract | Tag::NumberOf)
                || self.shift_step(term.node).is_some()
            {
                let count = pending.len();
                pending.extend(term.operands());
                self.spend(term.node, (pending.len() - count) / 8)?;
                pending[count..].reverse();
            } else if let Some(sort) = self.own_sort(term, evidence)? {
                return Ok(Some(sort));
            }
        }
        Ok(None)
    }

    fn own_sort(&mut self, term: Term<'t>, evidence: Evidence) -> Result<Option<SortId>> {
        let (node, guessing) = (term.node, evidence == Evidence::Any);
        Ok(Some(match term.tag() {
            Tag::Variable => {
                let variable = self.variable(node)?;
                self.net[variable].sort
            }
            Tag::DotConstant => SortId::DOT,
            Tag::All | Tag::Empty => self.sort_inside(node)?,
            Tag::PartOf => self.partition_named_by(node)?.0,
            Tag::RangeConstant if guessing => self.sort_inside(node)?,
            Tag::RangeConstant | Tag::Number => return Ok(None),
            Tag::UserOperator => {
                let id = self.required(node, "declaration")?;
                match self.operators.get(id.value, None) {
                    Some(Operator::Constant(sort, _)) if !self.operators.is_ambiguous(id.value) => {
                        sort
                    }
                    _ if !guessing => return Ok(None),
                    Some(Operator::Constant(sort, _)) => sort,
                    Some(Operator::Part(partition, _)) => self.declared_sort(partition, id.span)?,
                    _ if id.value == "dot" => SortId::DOT,
                    _ => return Err(self.unknown_constant(id)),
                }
            }
            Tag::Tuple => {
                let factors = self.nested(node, |reader| {
                    term.operands().map(|operand| reader.infer(operand, evidence)).collect()
                })?;
                let Some(factors) = factors else { return Ok(None) };
                self.product(node, factors, None)?
            }
            tag if tag == Tag::BoolConstant || tag.is_guard() => SortId::BOOL,
            tag if tag.is_arithmetic() => return Ok(None),
            _ => return Err(self.unexpected(node, "for a term")),
        }))
    }
}
