//! Parses the definition of a color class: `circular a{1..N} is Low + {b, c}`, or `A * B`.

use net::{Site, Span};

use super::parser::Result;
use super::{Expr, Parser, Token};

pub type Name = (String, Span);

/// Its whole site is `is Name`.
pub type Subclass = (String, Site);

pub enum ClassDefinition {
    /// Each part may be named as a subclass.
    Class {
        is_circular: bool,
        parts: Vec<(Colors, Option<Subclass>)>,
    },
    Product(Vec<Name>),
}

pub enum Colors {
    Listed(Vec<Name>),
    Numbered { prefix: String, first: Expr, last: Expr, span: Span },
}

impl Parser {
    pub fn class_definition(&mut self) -> Result<ClassDefinition> {
        if matches!(self.peek_second(), Token::Sign("*") | Token::End) {
            return self.separated("*", Self::name).map(ClassDefinition::Product);
        }
        let mut is_circular = false;
        let words = ["circular", "ordered", "unordered", "enum", "agent"];
        while let Some(word) = words.into_iter().find(|word| self.take(word)) {
            is_circular |= matches!(word, "circular" | "ordered");
        }
        Ok(ClassDefinition::Class { is_circular, parts: self.separated("+", Self::part)? })
    }

    fn part(&mut self) -> Result<(Colors, Option<Subclass>)> {
        let start = self.span();
        let prefix = if let Token::Name(_) = self.peek() { self.name()?.0 } else { String::new() };
        self.expect("{")?;
        let colors = if prefix.is_empty() && matches!(self.peek_second(), Token::Sign("," | "}")) {
            Colors::Listed(self.closed_by("}", |parser| parser.separated(",", Self::name))?)
        } else {
            let first = self.closed_by("..", Self::expression)?;
            let last = self.closed_by("}", Self::expression)?;
            Colors::Numbered { prefix, first, last, span: self.since(start) }
        };
        let start = self.span();
        if !self.take("is") {
            return Ok((colors, None));
        }
        let (name, span) = self.name()?;
        Ok((colors, Some((name, Site { whole: self.since(start), name: span }))))
    }
}
