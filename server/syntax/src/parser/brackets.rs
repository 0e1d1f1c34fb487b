//! What stands in brackets: tuples, lists, sets, arguments, and the `for` among them.

use super::{Mode, Parser};
use crate::Kind;

impl Parser<'_> {
    fn bracketed(&mut self, inner: impl FnOnce(&mut Self)) {
        self.bump();
        self.in_mode(Mode { in_property: self.mode.in_property, ..Mode::default() }, inner);
    }

    pub(super) fn parenthesized(&mut self) -> Kind {
        let (mut kind, in_type) = (Kind::Parens, self.mode.in_type);
        self.bracketed(|parser| {
            parser.mode.in_type = in_type;
            parser.nested(Self::expression);
            while parser.eat(Kind::Comma) {
                kind = Kind::Tuple;
                parser.nested(Self::expression);
            }
        });
        self.expect(Kind::CloseParen, ")");
        kind
    }

    pub(super) fn list_literal(&mut self) -> Kind {
        let start = self.span().start;
        self.bracketed(|parser| {
            parser.list(|parser| parser.nested(Self::expression), Kind::CloseBracket, "]");
        });
        self.guarded_term(self.since(start));
        Kind::List
    }

    pub(super) fn braces(&mut self) -> Kind {
        if self.lookahead(1).is_name() && self.lookahead(2) == Kind::Colon {
            self.rewrite(self.span(), "a record is written `Set(field: value)`", None);
        }
        self.bracketed(|parser| parser.list(Self::element, Kind::CloseBrace, "}"));
        Kind::Braces
    }

    pub(super) fn arguments(&mut self) {
        self.start(Kind::Arguments);
        self.bracketed(|parser| parser.list(Self::argument, Kind::CloseParen, ")"));
        self.finish();
    }

    fn argument(&mut self) {
        if !(self.at_name() && self.lookahead(1) == Kind::Colon) {
            return self.element();
        }
        self.start(Kind::FieldValue);
        self.bump_name();
        self.bump();
        self.nested(Self::expression);
        self.finish();
    }

    /// An expression, and the binder after it. The checker knows where one may stand.
    fn element(&mut self) {
        self.nested(Self::expression);
        if !self.at_word("for") {
            return;
        }
        self.start(Kind::Binder);
        self.bump_as(Kind::ForKw);
        self.typed("bound variable");
        while self.eat(Kind::Comma) || self.misspelled(&["for"], Kind::Comma, ",") {
            self.typed("bound variable");
        }
        if self.at(Kind::IfKw) || self.at_foreign_if() {
            self.bump_if();
            self.nested(Self::expression);
        }
        self.finish();
    }
}
