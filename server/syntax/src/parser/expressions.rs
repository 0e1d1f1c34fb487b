//! Expressions. A chain such as `a + b - c` is one flat node, however long it is.

use net::{Code, Problem, limits};

use super::{Mode, Parser};
use crate::Kind;

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Anything,
    Implies,
    Or,
    And,
    Comparison,
    Range,
    Join,
    Sum,
    Product,
    Counted,
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) {
        self.tighter_than(Level::Anything);
    }

    pub(super) fn at_operand(&self) -> bool {
        match self.current() {
            Kind::OpenBrace => !self.mode.in_type && self.at_set(self.mode.in_guard),
            kind if kind.is_name() => self.at_name(),
            kind => starts_operand(kind),
        }
    }

    fn operator(&self) -> Option<(Level, Kind)> {
        Some(match self.operator_token() {
            Kind::ImpliesKw => (Level::Implies, Kind::Implies),
            Kind::OrKw => (Level::Or, Kind::Or),
            Kind::AndKw => (Level::And, Kind::And),
            // The next arc, after a missing `;` or `{`.
            Kind::InKw if self.at_statement() && self.lookahead(2) == Kind::Colon => return None,
            Kind::InKw if self.at_statement() && self.at_line_start() => return None,
            Kind::InKw => (Level::Comparison, Kind::Comparison),
            Kind::DotDot => (Level::Range, Kind::Range),
            Kind::ColonColon | Kind::PlusPlus => (Level::Join, Kind::Join),
            Kind::Star if self.mode.in_bound && self.factor_follows() => return None,
            Kind::Plus | Kind::Minus => (Level::Sum, Kind::Sum),
            Kind::Star | Kind::Slash | Kind::Percent => (Level::Product, Kind::Product),
            Kind::Tick => (Level::Counted, Kind::Counted),
            kind if kind.is_operator() => (Level::Comparison, Kind::Comparison),
            _ => return None,
        })
    }

    pub(super) fn tighter_than(&mut self, floor: Level) {
        if !self.at_operand() {
            return self.missing();
        }
        let (start, offset) = (self.checkpoint(), self.span().start);
        self.operand();
        while let Some((level, kind)) = self.operator().filter(|(level, _)| *level > floor) {
            self.builder.start_node_at(start, kind.into());
            self.chain(level, offset);
            self.finish();
        }
        if floor == Level::Anything {
            self.foreign_suffix();
        }
    }

    fn chain(&mut self, level: Level, start: u32) {
        let mut operators = 0;
        while self.operator().is_some_and(|(next, _)| next == level) {
            if operators == 1 && matches!(level, Level::Comparison | Level::Range) {
                let message = match level {
                    Level::Range => "a range has only two bounds",
                    _ => "comparisons do not chain; join them with `and`",
                };
                self.report(Problem::new(Code::SyntaxError, self.span(), message));
            }
            operators += 1;
            let (left, is_mod) = (self.since(start), self.at_word("mod"));
            self.bump_operator();
            let right = self.span().start;
            match level {
                Level::Counted => self.nested(|parser| parser.tighter_than(Level::Product)),
                _ => self.tighter_than(level),
            }
            if is_mod {
                self.infix_mod(left, self.since(right));
            }
            // What follows a missing operand would wrap the chain again and again.
            if self.operator().is_some_and(|(next, _)| next > level) {
                self.skip_expression();
            }
        }
    }

    pub(super) fn missing(&mut self) {
        self.foreign_operand();
        let in_bound = self
            .previous()
            .is_some_and(|it| matches!(it.kind, Kind::DotDot | Kind::Plus | Kind::Minus));
        self.expected(if self.mode.in_type && !in_bound { "a color set" } else { "an expression" });
        self.builder.start_node(Kind::Missing.into());
        self.finish();
    }

    fn skip_expression(&mut self) {
        self.skip_while(|parser| {
            !matches!(parser.current(), Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace)
        });
    }

    pub(super) fn nested(&mut self, inner: fn(&mut Self)) {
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
            Kind::NotKw => self.prefixed(Kind::NotKw, Kind::Not),
            Kind::Minus => {
                self.bump();
                self.nested(|parser| parser.tighter_than(Level::Counted));
                Kind::Negation
            }
            Kind::IfKw => self.conditional(),
            Kind::OpenParen => self.parenthesized(),
            Kind::OpenBracket => self.list_literal(),
            Kind::OpenBrace => self.braces(),
            Kind::Number | Kind::TrueKw | Kind::FalseKw => {
                self.bump();
                Kind::Literal
            }
            _ if self.at_int_type() => self.int_type(),
            _ if self.at_list_type() => self.list_type(),
            _ => match self.temporal_keyword() {
                Some(keyword) => self.prefixed(keyword, Kind::Temporal),
                None if self.foreign_term() => Kind::Missing,
                None => self.named(),
            },
        };
        self.builder.start_node_at(start, kind.into());
        self.finish();
        let mut fields = 0;
        while self.at(Kind::Dot) {
            fields += 1;
            if self.depth + fields > limits::TERM_DEPTH {
                self.report(crate::too_deep(self.span()));
                return self.skip_expression();
            }
            if kind == Kind::Literal && self.lookahead(1) == Kind::Number {
                let message = "numbers are integers; a range is written with two dots, `1..5`";
                return self.report(Problem::new(Code::SyntaxError, self.span(), message));
            }
            self.builder.start_node_at(start, Kind::Field.into());
            self.member("a field");
            self.finish();
        }
    }

    /// `not`, and what binds like it.
    fn prefixed(&mut self, keyword: Kind, kind: Kind) -> Kind {
        self.bump_respelled(keyword);
        self.nested(|parser| parser.tighter_than(Level::And));
        kind
    }

    fn conditional(&mut self) -> Kind {
        self.bump();
        self.in_mode(Mode { in_guard: true, ..self.mode }, |parser| {
            parser.nested(Self::expression)
        });
        if !self.eat_word("then", Kind::ThenKw) {
            self.expected("`then`");
            return Kind::If;
        }
        self.nested(Self::expression);
        if self.eat_word("else", Kind::ElseKw) {
            self.nested(Self::expression);
        } else if ["elif", "elsif", "elseif"].iter().any(|word| self.at_word(word)) {
            self.respell(self.span(), "else if");
        }
        Kind::If
    }

    fn member(&mut self, expected: &str) {
        self.bump();
        if self.at_name() {
            self.bump_name();
        } else if self.at(Kind::Number) {
            self.rewrite(self.span(), super::dialect_terms::COMPONENT, None);
        } else {
            self.expected(expected);
        }
    }

    fn named(&mut self) -> Kind {
        self.bump_name();
        if self.at(Kind::Dot) {
            self.member("`all`, a color or a field");
            self.empty_parentheses();
            Kind::Member
        } else if self.at(Kind::OpenParen) {
            self.arguments();
            Kind::Call
        } else {
            if self.at(Kind::OpenBrace)
                && self.lookahead(2) == Kind::Colon
                && !self.mode.in_type
                && !self.mode.in_guard
            {
                self.rewrite(self.span(), "a record is written `Set(field: value)`", None);
            }
            Kind::Reference
        }
    }
}

pub(super) fn starts_operand(kind: Kind) -> bool {
    use Kind::{FalseKw, IfKw, Minus, NotKw, Number, OpenBrace, OpenBracket, OpenParen, TrueKw};
    matches!(kind, Number | TrueKw | FalseKw | Minus | NotKw | IfKw)
        || matches!(kind, OpenParen | OpenBracket | OpenBrace)
        || kind.is_name()
}
