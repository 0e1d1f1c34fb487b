//! Constants and templates. Each is read when the net first needs it, so one that only a rate
//! uses needs no value.

use net::{Code, Span};
use xml::{Node, Reported, quoted};

use super::multisets::Signed;
use crate::expression::Parser;
use crate::measures::Assigned;
use crate::reader::{Named, Needs, Reader, Result, name_of, text_of};
use crate::site;

/// How deep constants may be defined by each other.
const DEPTH: usize = 16;

#[derive(Clone)]
pub enum Constant {
    Integer(i64),
    Real(f64),
    /// With the classes of its domain.
    Tokens(Signed, Vec<net::SortId>),
}

fn is_real(constant: Node<'_>) -> bool {
    ["consttype", "type"]
        .iter()
        .any(|it| constant.attribute(it).is_some_and(|it| it.value == "REAL"))
}

impl<'t> Reader<'t> {
    pub fn is_real_constant(&self, name: &str) -> bool {
        matches!(self.names.get(name), Some(&(Named::Constant(node), _)) if is_real(node))
    }

    pub fn integer_constant(&mut self, name: &str, span: Span) -> Result<i64> {
        match self.constant(name, span, "an integer")? {
            Constant::Integer(value) => Ok(value),
            Constant::Real(value) => self.whole(value, span),
            Constant::Tokens(..) => Err(self.mismatch(span, "an integer", "a multiset")),
        }
    }

    pub fn real_constant(&mut self, name: &str, span: Span) -> Result<f64> {
        match self.constant(name, span, "a number")? {
            Constant::Integer(value) => Ok(value as f64),
            Constant::Real(value) => Ok(value),
            Constant::Tokens(..) => Err(self.mismatch(span, "a number", "a multiset")),
        }
    }

    pub fn constant(&mut self, name: &str, span: Span, expected: &str) -> Result<Constant> {
        let node = match self.names.get(name) {
            Some(&(Named::Constant(node), _)) => node,
            Some(&(Named::Unread, _)) => return Err(self.mismatch(span, expected, &quoted(name))),
            _ if self.classes.color(name, None).is_some() => {
                return Err(self.mismatch(span, expected, &format!("the color {}", quoted(name))));
            }
            _ => {
                let named = self.look_up(name, span, "constant")?;
                return Err(self.wrong_name(span, expected, name, named));
            }
        };
        let (code, message) = match self.constants.get(&node.index) {
            Some(Some(constant)) => return Ok(constant.clone()),
            Some(None) => (
                Code::RecursiveDefinition,
                format!("the constant {} is defined in terms of itself", quoted(name)),
            ),
            None if self.depth < DEPTH => return self.read_once(node),
            None => (
                Code::LimitExceeded,
                format!("constants are defined by each other more than {DEPTH} levels deep"),
            ),
        };
        Err(self.report.error(code, span, message))
    }

    /// A constant sees nothing of the place where it is used.
    fn read_once(&mut self, node: Node<'t>) -> Result<Constant> {
        self.constants.insert(node.index, None);
        self.depth += 1;
        let outer = (self.closed_term.replace("a constant"), std::mem::take(&mut self.filtered));
        let needs = std::mem::take(&mut self.needs);
        let constant = self.read_constant(node);
        let Needs { natural, .. } = std::mem::replace(&mut self.needs, needs);
        let constant = constant.and_then(|it| self.check_weights(None, &natural).map(|()| it));
        (self.closed_term, self.filtered) = outer;
        self.depth -= 1;
        self.constants.remove(&node.index);
        constant.inspect(|constant| _ = self.constants.insert(node.index, Some(constant.clone())))
    }

    fn read_constant(&mut self, node: Node<'t>) -> Result<Constant> {
        if let Some(domain) = text_of(node, "domain") {
            let (domain, value) =
                (self.domain_named(domain.value, domain.span)?, self.required(node, "value")?);
            let summands = self.parse(node, value, Parser::multiset)?;
            return Ok(Constant::Tokens(self.signed(&summands, &domain)?, domain.classes));
        }
        if let Some(&(_, value)) = self.overrides.iter().rfind(|(name, _)| name == name_of(node)) {
            return Ok(Constant::Integer(value));
        }
        let (holder, value) = match (node.name(), self.assigned(name_of(node))) {
            ("template", Assigned::One(entry, value)) => (entry, value),
            ("template", Assigned::Several(values)) => {
                return Err(
                    self.missing_value(node, &format!("the values {values} among the measures"))
                );
            }
            ("template", Assigned::Nothing) => return Err(self.missing_value(node, "no value")),
            _ => (node, self.required(node, "value")?),
        };
        let value = self.parse(holder, value, Parser::expression)?;
        if is_real(node) {
            let real = self.real(&value)?;
            Ok(Constant::Real(self.real_values(&real, value.span)?.1[0]))
        } else {
            self.integer(&value).map(Constant::Integer)
        }
    }

    fn missing_value(&mut self, template: Node<'t>, has: &str) -> Reported {
        let last = text_of(template, "last-binding").and_then(|it| it.value.parse::<i64>().ok());
        let name = name_of(template);
        let option =
            quoted(&format!("-D {name}={}", last.map_or("VALUE".into(), |it| it.to_string())));
        let message = format!(
            "the template {} has {has}; give it one with {option}, \
             or in an editor with the setting `constants`",
            quoted(name)
        );
        self.report.error(Code::MissingValue, site(template).name, message)
    }
}
