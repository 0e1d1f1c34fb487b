//! Declarations, and how to find the next one after an error.

use net::{Code, Edit, Fix, Problem, Span};

use super::{Mode, Parser, Statement, excerpt};
use crate::Kind;

const DECLARATIONS: &[&str] =
    &["place", "transition", "color", "var", "const", "subset", "fun", "property", "net"];
pub(super) const ARCS: &[&str] = &["in", "out", "read", "inhibit", "unless", "reset"];

impl Parser<'_> {
    pub(super) fn declaration(&mut self) {
        let keyword = self.keyword_ahead(0);
        let (kind, rest): (Kind, fn(&mut Self)) = match keyword {
            Kind::NetKw => (Kind::Net, |parser| parser.name(Kind::Name)),
            Kind::ConstKw => (Kind::Const, Self::constant),
            Kind::ColorKw => (Kind::Color, Self::color),
            Kind::SubsetKw => (Kind::Subset, Self::subset),
            Kind::VarKw => (Kind::Var, Self::variables),
            Kind::PlaceKw => (Kind::Place, Self::place),
            Kind::FunKw => (Kind::Fun, Self::function),
            Kind::PropertyKw => (Kind::Property, Self::property),
            Kind::TransitionKw => return self.transition(),
            _ if self.foreign_declaration() => return,
            _ => return self.stray("a declaration", DECLARATIONS, Self::at_declaration),
        };
        self.begin_statement(kind);
        self.bump_as(keyword);
        rest(self);
        self.end_statement(false);
    }

    pub(super) fn at_declaration(&self) -> bool {
        self.keyword_ahead(0).starts_declaration() && self.at_statement()
            || self.at_foreign_declaration() && self.at_line_start()
    }

    pub(super) fn end_statement(&mut self, in_body: bool) {
        if !self.expect(Kind::Semicolon, ";") {
            self.skip_while(|parser| {
                let closes_body =
                    in_body && parser.at(Kind::CloseBrace) && parser.statement.braces == 0;
                !(parser.at(Kind::Semicolon) || closes_body || parser.at_statement())
            });
            self.eat(Kind::Semicolon);
        }
        self.finish();
    }

    /// Skips, as one error, text that starts with no keyword that can stand here.
    pub(super) fn stray(&mut self, expected: &str, keywords: &[&str], stop: fn(&Self) -> bool) {
        let span = self.span();
        self.statement = Statement { start: span.start, ..Statement::default() };
        let found = excerpt(self.spelling());
        let mut problem = Problem::new(Code::SyntaxError, span, String::new());
        let mut offer = |title, text: &str| {
            problem.fixes.push(Fix { title, edits: vec![Edit { span, text: text.to_owned() }] });
        };
        let is_extra_semicolon = self.at(Kind::Semicolon);
        let is_condition = keywords == ARCS && (self.at(Kind::IfKw) || self.at_foreign_if());
        let word = self.spelling();
        // With no name after it, the word holds the name too.
        let spaced = keywords.iter().filter(|_| !self.lookahead(1).is_name()).find_map(|keyword| {
            let name = word.strip_prefix(keyword).filter(|name| !name.is_empty())?;
            Some(format!("{keyword} {name}"))
        });
        let hint = match spaced
            .as_deref()
            .or_else(|| super::dialect_declarations::keyword_for(word, keywords))
            .or_else(|| net::closest_name(word, keywords.iter().copied()))
        {
            _ if is_condition => {
                "; a guard stands before the `{`, and a conditional arc is `out p: if c then x;`"
                    .into()
            }
            Some(keyword) => {
                offer(format!("Change to `{keyword}`"), keyword);
                format!("; did you mean `{keyword}`?")
            }
            None if is_extra_semicolon => {
                offer("Remove the `;`".to_owned(), "");
                String::new()
            }
            None if word == "#" => {
                offer("Change to `//`".to_owned(), "//");
                "; a comment starts with `//`".to_owned()
            }
            None if self.keyword_ahead(0).starts_arc() => {
                "; an arc belongs inside a transition".into()
            }
            None => format!("; it starts with one of: {}", keywords.join(", ")),
        };
        problem.message = format!("expected {expected}, found {found}{hint}");
        self.report(problem);
        self.skip_while(|parser| parser.span() == span || !(is_extra_semicolon || stop(parser)));
    }

    pub(super) fn name(&mut self, kind: Kind) {
        use Kind::{Assign, CloseBrace, Colon, Comma, OpenBrace, Semicolon};
        if !self.at_name() {
            let ends_name = [Colon, Semicolon, Assign, Comma, OpenBrace, CloseBrace];
            let is_word = self.spelling().starts_with(|first: char| first.is_ascii_alphanumeric());
            if !(is_word && ends_name.contains(&self.lookahead(1))) {
                return self.expected(match kind {
                    Kind::SortName => "a color set",
                    Kind::PlaceName => "a place",
                    _ => "a name",
                });
            }
            let (span, text) = (self.span(), format!("\"{}\"", self.spelling()));
            let message = match (kind, self.at(Kind::Number)) {
                (Kind::SortName, true) => return self.expected("the name of a color set"),
                (_, true) => format!("to use a number as a name, write `{text}`"),
                (_, false) => {
                    format!("`{}` is a keyword; as a name, write `{text}`", self.spelling())
                }
            };
            let fix = Fix { title: "Quote the name".into(), edits: vec![Edit { span, text }] };
            self.report(Problem {
                fixes: vec![fix],
                ..Problem::new(Code::SyntaxError, span, message)
            });
        }
        self.start(kind);
        self.bump_name();
        self.finish();
    }

    pub(super) fn constant(&mut self) {
        self.name(Kind::Name);
        if self.expect(Kind::Assign, "=") {
            self.expression();
        }
    }

    pub(super) fn color(&mut self) {
        self.name(Kind::Name);
        if !self.expect(Kind::Assign, "=") || self.foreign_color_set() {
            return;
        }
        match self.current() {
            Kind::EnumKw => self.braced(Kind::Enum, |parser| parser.name(Kind::Name)),
            Kind::PartitionKw if self.lookahead(1) == Kind::OpenBrace => {
                self.braced(Kind::Partition, |parser| parser.name(Kind::SortName));
            }
            _ if self.at_word("record") && self.lookahead(1) == Kind::OpenBrace => {
                self.braced(Kind::Record, |parser| parser.typed("field"));
            }
            _ => self.in_mode(Mode { in_type: true, ..Mode::default() }, Self::expression),
        }
    }

    fn braced(&mut self, kind: Kind, element: fn(&mut Self)) {
        self.start(kind);
        self.bump_as(if kind == Kind::Record { Kind::RecordKw } else { self.current() });
        if self.expect(Kind::OpenBrace, "{") {
            self.list(element, Kind::CloseBrace, "}");
        }
        self.finish();
    }

    pub(super) fn list(&mut self, element: fn(&mut Self), close: Kind, sign: &str) {
        while !self.at(close) {
            element(self);
            if !self.eat(Kind::Comma) && !self.semicolon_between_fields(close) {
                break;
            }
        }
        if self.at_name() {
            self.expected(&format!("`,` or `{sign}`"));
        }
        self.expect(close, sign);
    }

    fn subset(&mut self) {
        self.name(Kind::Name);
        if self.expect(Kind::OfKw, "of") {
            self.type_();
        }
        self.expect(Kind::Assign, "=");
        if self.at(Kind::OpenBrace) {
            self.start(Kind::Members);
            self.braces();
            self.finish();
        } else {
            self.expected("`{`");
        }
    }

    pub(super) fn variables(&mut self) {
        self.name(Kind::Name);
        while self.eat(Kind::Comma) {
            self.name(Kind::Name);
        }
        if self.expect(Kind::Colon, ":") {
            self.type_();
        }
        if self.at(Kind::Assign) {
            self.rewrite(
                self.span(),
                "a variable has no value of its own; keep state in a place",
                None,
            );
        }
    }

    pub(super) fn function(&mut self) {
        self.name(Kind::Name);
        if !self.at(Kind::OpenParen) {
            let text = self.at(Kind::Assign).then(|| "() =".to_owned());
            let span = Span { start: self.previous_end, ..self.span() };
            return match text {
                Some(text) => self.rewrite(
                    span,
                    "a function has parentheses, even without parameters",
                    Some(text),
                ),
                None => self.expected("`(` and the parameters"),
            };
        }
        self.start(Kind::Parameters);
        self.bump();
        self.list(|parser| parser.typed("parameter"), Kind::CloseParen, ")");
        self.finish();
        self.result_type();
        if self.at(Kind::OpenBrace) {
            self.braced_body();
        } else if self.expect(Kind::Assign, "=") {
            self.expression();
        }
    }

    fn property(&mut self) {
        self.name(Kind::Name);
        if !self.misspelled(&["="], Kind::Colon, ":") {
            self.expect(Kind::Colon, ":");
        }
        self.in_mode(Mode { in_property: true, ..Mode::default() }, Self::expression);
    }

    pub(super) fn labelled_name(&mut self) {
        self.name(Kind::Name);
        if self.eat(Kind::AsKw) {
            self.name(Kind::Label);
        }
    }

    fn place(&mut self) {
        self.labelled_name();
        while self.eat(Kind::Comma) {
            self.labelled_name();
        }
        if self.eat(Kind::Colon) {
            self.type_();
        }
        if self.eat(Kind::Assign) || self.misspelled(&[":="], Kind::Assign, "=") {
            self.inscription();
        }
    }
}
