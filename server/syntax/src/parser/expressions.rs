//! Expressions. A chain such as `a + b - c` is one flat node, however long it is.

use net::{Problem, limits};

use super::Parser;
use crate::{Kind, codes};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Anything,
    Or,
    And,
    Comparison,
    Range,
    Sum,
    Product,
    Counted,
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) {
        self.tighter_than(Level::Anything);
    }

    pub(super) fn at_operand(&self) -> bool {
        use Kind::{FalseKw, Minus, NotKw, Number, OpenParen, TrueKw};
        matches!(self.current(), Number | TrueKw | FalseKw | OpenParen | Minus | NotKw)
            || self.at_name()
    }

    fn operator(&self) -> Option<(Level, Kind)> {
        Some(match self.current() {
            Kind::OrKw => (Level::Or, Kind::Or),
            Kind::AndKw => (Level::And, Kind::And),
            // The next arc, after a missing `;` or `{`.
            Kind::InKw if self.at_statement() && self.lookahead(2) == Kind::Colon => return None,
            Kind::InKw if self.at_statement() && self.at_line_start() => return None,
            Kind::InKw => (Level::Comparison, Kind::Comparison),
            Kind::DotDot => (Level::Range, Kind::Range),
            Kind::Plus | Kind::Minus => (Level::Sum, Kind::Sum),
            Kind::Star | Kind::Slash | Kind::Percent => (Level::Product, Kind::Product),
            Kind::Tick => (Level::Counted, Kind::Counted),
            kind if kind.is_operator() => (Level::Comparison, Kind::Comparison),
            _ => return None,
        })
    }

    fn tighter_than(&mut self, floor: Level) {
        if !self.at_operand() {
            return self.missing();
        }
        let start = self.checkpoint();
        self.operand();
        while let Some((level, kind)) = self.operator().filter(|(level, _)| *level > floor) {
            self.builder.start_node_at(start, kind.into());
            self.chain(level);
            self.finish();
        }
    }

    fn chain(&mut self, level: Level) {
        let mut operators = 0;
        while self.operator().is_some_and(|(next, _)| next == level) {
            if operators == 1 && matches!(level, Level::Comparison | Level::Range) {
                let message = match level {
                    Level::Range => "a range has only two bounds",
                    _ => "comparisons do not chain; join them with `and`",
                };
                self.report(Problem::new(codes::SYNTAX, self.span(), message));
            }
            operators += 1;
            self.bump_as(if self.at(Kind::Assign) { Kind::Equal } else { self.current() });
            match level {
                Level::Counted => self.nested(|parser| parser.tighter_than(Level::Product)),
                _ => self.tighter_than(level),
            }
            // What follows a missing operand would wrap the chain again and again.
            if self.operator().is_some_and(|(next, _)| next > level) {
                self.skip_expression();
            }
        }
    }

    fn missing(&mut self) {
        self.expected("an expression");
        self.builder.start_node(Kind::Missing.into());
        self.finish();
    }

    fn skip_expression(&mut self) {
        self.skip_while(|parser| {
            !matches!(parser.current(), Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace)
        });
    }

    fn nested(&mut self, inner: fn(&mut Self)) {
        if self.depth < limits::TERM_DEPTH {
            self.depth += 1;
            inner(self);
            self.depth -= 1;
            return;
        }
        self.report(crate::too_deep(self.span()));
        self.missing();
        self.skip_expression();
    }

    fn operand(&mut self) {
        let start = self.checkpoint();
        let kind = match self.current() {
            Kind::NotKw => {
                self.bump();
                self.nested(|parser| parser.tighter_than(Level::And));
                Kind::Not
            }
            Kind::Minus => {
                self.bump();
                self.nested(|parser| parser.tighter_than(Level::Counted));
                Kind::Negation
            }
            Kind::OpenParen => self.parenthesized(),
            Kind::Number | Kind::TrueKw | Kind::FalseKw => {
                self.bump();
                Kind::Literal
            }
            _ => self.named(),
        };
        self.builder.start_node_at(start, kind.into());
        self.finish();
    }

    fn parenthesized(&mut self) -> Kind {
        let mut kind = Kind::Parens;
        self.bump();
        self.nested(Self::expression);
        while self.eat(Kind::Comma) {
            kind = Kind::Tuple;
            self.nested(Self::expression);
        }
        self.expect(Kind::CloseParen, ")");
        kind
    }

    fn named(&mut self) -> Kind {
        self.bump_name();
        if self.eat(Kind::Dot) {
            if self.at_name() {
                self.bump_name();
            } else {
                self.expected("`all` or a color");
            }
            Kind::Member
        } else if self.at(Kind::OpenParen) {
            self.start(Kind::Arguments);
            self.bump();
            self.list(|parser| parser.nested(Self::expression), Kind::CloseParen, ")");
            self.finish();
            Kind::Call
        } else {
            Kind::Reference
        }
    }
}
