//! The integer expressions.

use net::{
    Arithmetic, Code, Comparison, Condition, Formula, Guard, Multiset, Number, PlaceId, Span,
    Statement,
};
use xml::{Node, Vocabulary, quoted};

use super::{Read, Reader, each};

pub(super) fn compared(comparison: Comparison, left: Number, right: Number, span: Span) -> Formula {
    let guard = Guard::Numbers(comparison, left, right);
    Formula::Atom(Statement::Guard(Condition { guard, span }))
}

impl Reader<'_> {
    pub(super) fn number(&mut self, element: Node<'_, impl Vocabulary>) -> Read<Number> {
        self.nested(element, Self::expression)
    }

    pub(super) fn tokens(&self, place: PlaceId) -> Number {
        let sort = self.net.base(self.net[place].sort);
        Number::Cardinality { sort, of: Box::new(Multiset::Marking(place)) }
    }

    fn expression(&mut self, element: Node<'_, impl Vocabulary>) -> Read<Number> {
        Ok(match element.name() {
            "integer-constant" => self.constant(element)?,
            "tokens-count" => {
                let places = self.places(element)?;
                balanced(Arithmetic::Add, places.into_iter().map(|it| self.tokens(it)).collect())
            }
            "integer-sum" => balanced(Arithmetic::Add, self.chain(element, Self::number)?),
            "integer-product" => balanced(Arithmetic::Multiply, self.chain(element, Self::number)?),
            "integer-difference" => self.difference(element)?,
            _ => return Err(self.unsupported(element, "an integer expression")),
        })
    }

    fn constant(&mut self, element: Node<'_, impl Vocabulary>) -> Read<Number> {
        let ([], text) = (self.operands(element)?, element.text());
        text.parse().map(Number::Literal).map_err(|_| {
            let message = format!("expected a 64-bit integer, found {}", quoted(&text));
            self.report.error(Code::SyntaxError, element.content_span(), message)
        })
    }

    /// The first operand less the others. A lone one is negated, as verifypn reads it.
    fn difference(&mut self, element: Node<'_, impl Vocabulary>) -> Read<Number> {
        let mut operands = each(element.children(), |operand| self.number(operand))?;
        let first = match operands.len() {
            0 => return Err(self.malformed(element, "`<integer-difference>` is empty")),
            1 => Number::Literal(0),
            _ => operands.remove(0),
        };
        let others = balanced(Arithmetic::Add, operands);
        Ok(Number::Arithmetic(Arithmetic::Subtract, Box::new(first), Box::new(others)))
    }
}

/// Joins one operand or more in a tree that is not deep.
fn balanced(operation: Arithmetic, mut operands: Vec<Number>) -> Number {
    if operands.len() == 1 {
        return operands.remove(0);
    }
    let back = operands.split_off(operands.len() / 2);
    let [left, right] = [operands, back].map(|half| Box::new(balanced(operation, half)));
    Number::Arithmetic(operation, left, right)
}
