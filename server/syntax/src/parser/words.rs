//! Keywords that are also names, and where each is which.

use super::expressions::starts_operand;
use super::{Parser, dialect_terms};
use crate::Kind;

/// They follow a complete operand, where no name can stand.
const INFIX: [&str; 4] = ["then", "else", "for", "implies"];

impl Parser<'_> {
    pub(super) fn at_word(&self, word: &str) -> bool {
        self.spelling() == word
    }

    pub(super) fn eat_word(&mut self, word: &str, kind: Kind) -> bool {
        let found = self.at_word(word);
        if found {
            self.bump_as(kind);
        }
        found
    }

    /// Whether the file has `name` after one of these keywords.
    pub(super) fn declares(&self, keywords: &[Kind], name: &str) -> bool {
        let declared = self.declared.get_or_init(|| {
            let tokens = || self.tokens.iter().filter(|token| !token.kind.is_trivia());
            let pairs = tokens().zip(tokens().skip(1)).filter_map(|(keyword, name)| {
                let keyword = statement_keyword(keyword.kind, &self.text[keyword.span.range()]);
                (keyword.starts_declaration() && name.kind.is_name())
                    .then(|| (keyword, crate::unquote(&self.text[name.span.range()])))
            });
            pairs.collect()
        });
        keywords.iter().any(|&keyword| declared.contains(&(keyword, name.into())))
    }

    /// What a token is if a statement starts with it.
    pub(super) fn keyword_ahead(&self, distance: usize) -> Kind {
        let token = self.token_ahead(distance);
        statement_keyword(token.kind, &self.text[token.span.range()])
    }

    /// A keyword that surely starts a statement, though it could be a name or the operator `in`.
    pub(super) fn at_statement(&self) -> bool {
        self.statement_ahead(0)
    }

    fn statement_ahead(&self, distance: usize) -> bool {
        use Kind::{Assign, Colon, Comma, OpenBrace, OpenParen, Semicolon};
        let kind = self.keyword_ahead(distance);
        if !(kind.starts_declaration() || kind.starts_arc())
            || !self.lookahead(distance + 1).is_name()
        {
            return false;
        }
        let after_name = self.lookahead(distance + 2);
        if INFIX.contains(&self.spelling_ahead(distance + 1)) {
            return matches!(after_name, Colon | Semicolon | Assign | Comma)
                || kind == Kind::TransitionKw && after_name == OpenBrace;
        }
        match kind {
            Kind::InKw | Kind::UnlessKw | Kind::ResetKw => matches!(after_name, Colon | Semicolon),
            Kind::FunKw => after_name == OpenParen,
            Kind::PropertyKw => after_name == Colon,
            _ => true,
        }
    }

    pub(super) fn at_name(&self) -> bool {
        self.current().is_name() && !(self.at_statement() && self.at_line_start())
    }

    /// Whether the `{` here opens a set, rather than the body after a guard that stops short.
    pub(super) fn at_set(&self, in_guard: bool) -> bool {
        let next = self.keyword_ahead(2);
        let is_empty_body = in_guard
            && self.lookahead(1) == Kind::CloseBrace
            && (next == Kind::End || next.starts_declaration());
        !(is_empty_body || self.lookahead(1) == Kind::InKw || self.statement_ahead(1))
    }

    /// What the token is after an operand.
    pub(super) fn operator_token(&self) -> Kind {
        match self.current() {
            Kind::Identifier if self.at_word("implies") => Kind::ImpliesKw,
            kind @ (Kind::Identifier | Kind::Unknown) => {
                dialect_terms::operator(self.spelling()).map_or(kind, |(kind, _)| kind)
            }
            Kind::Assign => Kind::Equal,
            kind => kind,
        }
    }

    pub(super) fn temporal_keyword(&self) -> Option<Kind> {
        if !self.mode.in_property || self.mode.in_type {
            return None;
        }
        let word = self.spelling();
        let keyword = temporal(word)?;
        let is_keyword = match self.lookahead(1) {
            Kind::OpenParen => !self.declares(&[Kind::FunKw], word),
            Kind::Minus => !self.declares(&[Kind::ConstKw, Kind::PlaceKw], word),
            _ if INFIX.contains(&self.spelling_ahead(1)) => !starts_operand(self.lookahead(2)),
            next => starts_operand(next),
        };
        is_keyword.then_some(keyword)
    }
}

fn temporal(word: &str) -> Option<Kind> {
    match dialect_terms::temporal(word).unwrap_or(word) {
        "always" => Some(Kind::AlwaysKw),
        "reachable" => Some(Kind::ReachableKw),
        "eventually" => Some(Kind::EventuallyKw),
        _ => None,
    }
}

/// Whether a word may be read as a keyword in a property.
pub(crate) fn is_temporal(word: &str) -> bool {
    temporal(word).is_some()
}

fn statement_keyword(kind: Kind, spelling: &str) -> Kind {
    match (kind, spelling) {
        (Kind::Identifier, "fun") => Kind::FunKw,
        (Kind::Identifier, "property") => Kind::PropertyKw,
        (Kind::Identifier, "unless") => Kind::UnlessKw,
        (Kind::Identifier, "reset") => Kind::ResetKw,
        _ => kind,
    }
}
