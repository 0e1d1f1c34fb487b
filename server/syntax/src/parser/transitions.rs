//! Transitions and their arcs.

use net::{Code, Problem};

use super::declarations::ARCS;
use super::{Mode, Parser};
use crate::Kind;

impl Parser<'_> {
    pub(super) fn transition(&mut self) {
        self.begin_statement(Kind::Transition);
        self.bump();
        self.labelled_name();
        self.priority();
        if self.at(Kind::IfKw) || self.at_foreign_if() {
            self.start(Kind::Guard);
            self.bump_if();
            self.in_mode(Mode { in_guard: true, ..Mode::default() }, Self::expression);
            self.finish();
        } else if self.at(Kind::OpenBracket) {
            self.bracketed_guard();
        }
        if self.at_word("priority") {
            let message = "a transition has one `priority`, between its name and its guard";
            self.report(Problem::new(Code::SyntaxError, self.span(), message));
        }
        if !self.at(Kind::OpenBrace) {
            self.expected("`{`");
            self.skip_while(|parser| !parser.at_body() && !parser.at_statement());
        }
        if self.at(Kind::OpenBrace) || self.keyword_ahead(0).starts_arc() {
            self.body();
        } else {
            self.lost_text = true;
        }
        self.finish();
    }

    fn priority(&mut self) {
        if self.at_word("priority") {
            self.start(Kind::Priority);
            self.bump_as(Kind::PriorityKw);
            match self.current() {
                Kind::OpenBrace | Kind::IfKw => self.expected("a priority, such as `1`"),
                _ => self.expression(),
            }
            self.finish();
        }
    }

    fn body(&mut self) {
        self.start(Kind::Body);
        self.eat(Kind::OpenBrace);
        let head = self.statement;
        let mut last_is_broken = false;
        while !self.at_body_end() {
            if self.keyword_ahead(0).starts_arc() {
                self.arc();
            } else {
                self.stray("an arc", ARCS, |parser| {
                    parser.at_body_end() && parser.statement.braces == 0 || parser.at_statement()
                });
            }
            last_is_broken = self.statement.broken;
        }
        self.statement = head;
        if !self.at(Kind::CloseBrace) {
            self.lost_text = true;
            if last_is_broken {
                self.break_statement();
            }
        }
        self.expect(Kind::CloseBrace, "}");
        self.finish();
    }

    /// A `{` that opens no set in the rest of a broken guard.
    fn at_body(&self) -> bool {
        let wants_operand = |kind: Kind| {
            kind.is_operator() || matches!(kind, Kind::InKw | Kind::OpenParen | Kind::Comma)
        };
        self.at(Kind::OpenBrace)
            && !(self.previous().is_some_and(|it| wants_operand(it.kind)) && self.at_set(true))
    }

    fn at_body_end(&self) -> bool {
        self.at(Kind::CloseBrace) || self.at(Kind::End) || self.at_declaration()
    }

    fn arc(&mut self) {
        self.begin_statement(Kind::Arc);
        self.bump_as(self.keyword_ahead(0));
        self.name(Kind::PlaceName);
        if self.eat(Kind::Colon) || self.misspelled(&["="], Kind::Colon, ":") {
            self.inscription();
        } else if self.at(Kind::Comma) {
            let message = "an arc has one place; write an arc for each";
            self.report(Problem::new(Code::SyntaxError, self.span(), message));
        } else if self.at_operand() && !self.at_line_start() {
            self.expected("`:`");
            self.expression();
        }
        self.trailing_condition();
        self.end_statement(true);
    }
}
