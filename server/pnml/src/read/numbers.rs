//! Terms that denote integers. Constant arithmetic is done here, so that its faults have a position.

use net::{Arithmetic, Code, Number};
use xml::quoted_tag;

use super::operators::Term;
use super::reader::{Reader, Result};
use crate::tags::Tag;

impl<'t> Reader<'t> {
    pub fn number(&mut self, term: Term<'t>) -> Result<Number> {
        let term = self.resolve(term, None)?;
        self.nested(term.node, |reader| match term.tag() {
            Tag::Number => reader.integer_attribute(term.node, "value").map(Number::Literal),
            Tag::Cardinality => {
                let [tokens] = reader.operands(term)?;
                let sort = reader.common_sort(term, &[tokens])?;
                Ok(Number::Cardinality { sort, of: Box::new(reader.tokens(tokens, sort)?) })
            }
            Tag::Occurrences => {
                let [tokens, color] = reader.operands(term)?;
                let sort = reader.common_sort(term, &[tokens, color])?;
                let of = Box::new(reader.tokens(tokens, sort)?);
                Ok(Number::Occurrences { sort, of, color: Box::new(reader.color(color, sort)?) })
            }
            Tag::Plus => reader.arithmetic(term, Arithmetic::Add),
            Tag::Minus => reader.arithmetic(term, Arithmetic::Subtract),
            Tag::Times => reader.arithmetic(term, Arithmetic::Multiply),
            Tag::Divide => reader.arithmetic(term, Arithmetic::Divide),
            Tag::Remainder => reader.arithmetic(term, Arithmetic::Remainder),
            Tag::Other | Tag::Subterm => Err(reader.unexpected(term.node, "for a term")),
            tag => {
                if tag == Tag::Variable {
                    reader.variable(term.node)?;
                }
                let message =
                    format!("expected an integer, found {}", quoted_tag(term.node.name()));
                Err(reader.error(Code::TypeMismatch, term.node, message))
            }
        })
    }

    fn arithmetic(&mut self, term: Term<'t>, operation: Arithmetic) -> Result<Number> {
        let first = self.first_operand(term)?;
        let mut result = self.number(first)?;
        for operand in term.operands().skip(1) {
            let divides = matches!(operation, Arithmetic::Divide | Arithmetic::Remainder);
            result = match (result, self.number(operand)?) {
                (_, Number::Literal(0)) if divides => {
                    return Err(self.error(
                        Code::ArithmeticError,
                        operand.node,
                        "division by zero",
                    ));
                }
                (Number::Literal(left), Number::Literal(right)) => {
                    let message = "the result does not fit in a signed 64-bit integer";
                    let value = operation.apply(left, right);
                    Number::Literal(
                        value
                            .ok_or_else(|| self.error(Code::ArithmeticError, term.node, message))?,
                    )
                }
                (left, right) => {
                    // A longer chain would nest deeper than the source shows.
                    self.expect_operands(term, 2)?;
                    Number::Arithmetic(operation, Box::new(left), Box::new(right))
                }
            };
        }
        Ok(result)
    }
}
