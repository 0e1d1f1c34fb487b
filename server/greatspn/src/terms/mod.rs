//! Gives expressions their meaning as terms of the net.

mod colors;
mod constants;
mod formulas;
mod guards;
mod multisets;
mod numbers;
mod reals;
mod sets;
mod tables;

use net::{Code, Condition, Guard, Problem, Span, Term};
use xml::{Attribute, Node};

use crate::expression::Parser;
use crate::reader::{Named, Reader, Result, text_of};

pub use colors::Colored as Filtered;
pub use constants::Constant;
pub use guards::mention;

impl<'t> Reader<'t> {
    /// Parses a whole attribute of `node`.
    pub fn parse<T>(
        &mut self,
        node: Node<'t>,
        attribute: Attribute<'t>,
        grammar: fn(&mut Parser) -> std::result::Result<T, Box<Problem>>,
    ) -> Result<T> {
        let parsed = self.parser(node, attribute).and_then(|mut parser| {
            if let Some(span) = parser.marking() {
                let message = if node.name() == "arc" {
                    "this weight depends on the marking, which no arc of a P/T net can"
                } else {
                    "this depends on the marking, which only arcs may test in a P/T net"
                };
                return Err(Box::new(Problem::new(Code::Unsupported, span, message)));
            }
            let parsed = grammar(&mut parser)?;
            parser.end().map(|()| parsed)
        });
        parsed.map_err(|problem| self.report.add(*problem))
    }

    pub fn parser(
        &self,
        node: Node<'t>,
        attribute: Attribute<'t>,
    ) -> std::result::Result<Parser, Box<Problem>> {
        Parser::new(node, attribute, |name| match self.names.get(name) {
            Some(&(Named::Constant(constant), _)) => text_of(constant, "domain").is_some(),
            _ => false,
        })
    }

    /// Reads a part that GreatSPN evaluates only where `condition` holds, and so needs nothing
    /// of other bindings.
    fn only_where<T>(
        &mut self,
        condition: &Condition,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let marks = (self.needs.defined.len(), self.needs.natural.len());
        let result = read(self)?;
        let (defined, natural) =
            (self.needs.defined.split_off(marks.0), self.needs.natural.split_off(marks.1));
        for (needs, is_natural) in [(defined, false), (natural, true)] {
            for need in needs {
                self.spend(Term::from(condition), need.span)?;
                let need = Condition::implies(condition.clone(), need);
                let list =
                    if is_natural { &mut self.needs.natural } else { &mut self.needs.defined };
                list.extend(Some(need).filter(|need| need.guard != Guard::Constant(true)));
            }
        }
        Ok(result)
    }

    fn unsupported(&mut self, span: Span, message: impl Into<String>) -> xml::Reported {
        self.report.error(Code::Unsupported, span, message)
    }
}
