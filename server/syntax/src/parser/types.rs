//! Color sets that are written where they are used. They are expressions with two more operands.

use net::{Code, Problem};

use super::expressions::Level;
use super::{Mode, Parser};
use crate::Kind;

impl Parser<'_> {
    pub(super) fn type_(&mut self) {
        self.in_mode(Mode { in_type: true, ..Mode::default() }, |parser| {
            if parser.at(Kind::EnumKw)
                || parser.at_word("record") && parser.lookahead(1) == Kind::OpenBrace
            {
                let message = "give this set a name with `color`, and use the name here";
                return parser.report(Problem::new(Code::SyntaxError, parser.span(), message));
            }
            if !parser.at_operand() {
                return parser.name(Kind::SortName);
            }
            parser.start(Kind::Type);
            parser.nested(|parser| parser.tighter_than(Level::Comparison));
            parser.finish();
        });
    }

    /// `a, b: A`, where each name is a `noun`.
    pub(super) fn typed(&mut self, noun: &str) {
        if !self.at_name() {
            return self.name(Kind::Name);
        }
        self.start(Kind::Typed);
        let first = self.span();
        self.name(Kind::Name);
        while self.eat(Kind::Comma) {
            self.name(Kind::Name);
        }
        if self.eat(Kind::Colon) || self.misspelled(&["in"], Kind::Colon, ":") {
            self.type_();
        } else if self.at_name() && !self.at_line_start() {
            self.type_before_name(first);
        } else {
            let name = crate::shorten(&self.text[first.range()]);
            let message = format!("a {noun} needs its color set, as in `{name}: Set`");
            self.report(Problem::new(Code::SyntaxError, self.since(first.start), message));
        }
        self.finish();
    }

    pub(super) fn at_int_type(&self) -> bool {
        self.mode.in_type && self.int_type_ahead(0)
    }

    fn int_type_ahead(&self, distance: usize) -> bool {
        self.spelling_ahead(distance) == "int"
            && match self.lookahead(distance + 1) {
                Kind::Number | Kind::OpenParen | Kind::Identifier | Kind::Quoted => true,
                Kind::Minus => !self.declares(&[Kind::ConstKw], "int"),
                // A declaration after a missing `;` has a second name.
                kind => kind.is_name() && !self.lookahead(distance + 2).is_name(),
            }
    }

    pub(super) fn int_type(&mut self) -> Kind {
        self.bump_as(Kind::IntKw);
        self.in_mode(Mode { in_bound: true, ..Mode::default() }, |parser| {
            parser.nested(|parser| parser.tighter_than(Level::Range));
            if parser.eat(Kind::DotDot) {
                parser.nested(|parser| parser.tighter_than(Level::Range));
            } else {
                parser.expected("`..` between the bounds, as in `int 0..5`");
            }
        });
        Kind::IntType
    }

    /// Whether the `*` here is followed by a color set, as in `int 0..2 * Mode`.
    pub(super) fn factor_follows(&self) -> bool {
        let distance = (1..8).find(|&it| self.lookahead(it) != Kind::OpenParen).unwrap_or(1);
        let name = crate::unquote(self.spelling_ahead(distance));
        let is_set = matches!(&*name, "bool" | "dot" | "list")
            || self.int_type_ahead(distance)
            || self.declares(&[Kind::ColorKw, Kind::SubsetKw], &name);
        is_set && !self.declares(&[Kind::ConstKw, Kind::FunKw], &name)
    }

    pub(super) fn at_list_type(&self) -> bool {
        self.mode.in_type && self.at_word("list") && self.lookahead(1) == Kind::OpenParen
    }

    pub(super) fn list_type(&mut self) -> Kind {
        let start = self.span().start;
        self.bump_as(Kind::ListKw);
        self.bump();
        self.nested(Self::expression);
        if self.eat(Kind::CloseParen) {
            let message = "a list needs the most items that it holds, as in `list(Msg, 3)`";
            self.report(Problem::new(Code::SyntaxError, self.since(start), message));
        } else if self.expect(Kind::Comma, ",") {
            self.in_mode(Mode::default(), |parser| parser.nested(Self::expression));
            self.expect(Kind::CloseParen, ")");
        }
        Kind::ListType
    }
}
