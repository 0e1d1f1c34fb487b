//! Builds the tree. Parsing fails only on a text past the limits. It reports one error for each
//! statement, besides the words of other languages that it reads as ours.

mod brackets;
mod declarations;
mod dialect_declarations;
mod dialect_terms;
mod errors;
mod expressions;
mod transitions;
mod types;
mod words;

use std::borrow::Cow;
use std::cell::OnceCell;

use net::{Problem, Span};
use rowan::{Checkpoint, GreenNode, GreenNodeBuilder};
use rustc_hash::FxHashSet;

use crate::Kind;
use crate::lexer::{self, Token};
pub(crate) use words::is_temporal;

pub(crate) struct Parse {
    pub tree: GreenNode,
    pub problems: Vec<Problem>,
    pub comments: Vec<Span>,
    /// Where each statement with a syntax error starts, in order.
    broken: Vec<u32>,
    /// The names among the tokens that were skipped.
    pub skipped_names: Vec<Span>,
    /// Text that could have been any arc or declaration was skipped.
    pub lost_text: bool,
    /// A comment swallows the rest of the file.
    pub unclosed_comment: bool,
}

impl Parse {
    /// For a transition, this tells of its head and braces; each arc is a statement of its own.
    pub fn is_broken(&self, statement: Span) -> bool {
        self.broken.binary_search(&statement.start).is_ok()
    }

    /// Whether a statement with a syntax error starts within `span`.
    pub fn has_broken(&self, span: Span) -> bool {
        let index = self.broken.partition_point(|&start| start < span.start);
        self.broken.get(index).is_some_and(|&start| start < span.end)
    }
}

pub(crate) fn parse(text: &str) -> Result<Parse, Box<Problem>> {
    let (tokens, problems) = lexer::tokenize(text)?;
    let comments: Vec<Span> =
        tokens.iter().filter(|token| token.kind.is_comment()).map(|token| token.span).collect();
    let unclosed_comment =
        comments.last().is_some_and(|last| lexer::is_unclosed_comment(&text[last.range()]));
    let mut parser = Parser {
        text,
        tokens,
        emitted: 0,
        next: 0,
        previous_end: 0,
        builder: GreenNodeBuilder::new(),
        problems,
        statement: Statement::default(),
        depth: 0,
        mode: Mode::default(),
        declared: OnceCell::new(),
        broken: Vec::new(),
        skipped_names: Vec::new(),
        lost_text: unclosed_comment,
    };
    parser.next = parser.significant_from(0);
    parser.builder.start_node(Kind::File.into());
    while !parser.at(Kind::End) && !parser.has_given_up() {
        parser.declaration();
    }
    parser.skip_while(|_| true);
    parser.emit_trivia();
    parser.finish();
    let Parser { builder, problems, mut broken, skipped_names, lost_text, .. } = parser;
    broken.sort_unstable();
    let tree = builder.finish();
    Ok(Parse { tree, problems, comments, broken, skipped_names, lost_text, unclosed_comment })
}

#[derive(Clone, Copy, Default)]
struct Statement {
    start: u32,
    broken: bool,
    /// The braces that it has opened and not closed.
    braces: usize,
}

/// Where an expression stands.
#[derive(Clone, Copy, Default)]
struct Mode {
    in_type: bool,
    /// In a bound of `int a..b`, outside all brackets.
    in_bound: bool,
    in_guard: bool,
    in_property: bool,
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    /// How many tokens are in the tree.
    emitted: usize,
    /// The next token that is not trivia.
    next: usize,
    previous_end: u32,
    builder: GreenNodeBuilder<'static>,
    problems: Vec<Problem>,
    statement: Statement,
    depth: usize,
    mode: Mode,
    /// Each keyword of a declaration with the name after it.
    declared: OnceCell<FxHashSet<(Kind, Cow<'a, str>)>>,
    broken: Vec<u32>,
    skipped_names: Vec<Span>,
    lost_text: bool,
}

impl<'a> Parser<'a> {
    /// A text with this many errors is no net, and may be very long.
    fn has_given_up(&self) -> bool {
        self.broken.len() > 10 * crate::MOST_PROBLEMS
    }

    fn significant_from(&self, index: usize) -> usize {
        let rest = self.tokens.get(index..).unwrap_or_default();
        index + rest.iter().take_while(|token| token.kind.is_trivia()).count()
    }

    fn token(&self, index: usize) -> Token {
        let end = Token { kind: Kind::End, span: Span::new(self.text.len(), self.text.len()) };
        self.tokens.get(index).copied().unwrap_or(end)
    }

    pub(super) fn current(&self) -> Kind {
        self.token(self.next).kind
    }

    pub(super) fn span(&self) -> Span {
        self.token(self.next).span
    }

    pub(super) fn spelling(&self) -> &'a str {
        &self.text[self.span().range()]
    }

    fn token_ahead(&self, distance: usize) -> Token {
        self.token((0..distance).fold(self.next, |index, _| self.significant_from(index + 1)))
    }

    fn lookahead(&self, distance: usize) -> Kind {
        self.token_ahead(distance).kind
    }

    fn spelling_ahead(&self, distance: usize) -> &'a str {
        &self.text[self.token_ahead(distance).span.range()]
    }

    pub(super) fn previous(&self) -> Option<Token> {
        self.tokens[..self.next].iter().rfind(|token| !token.kind.is_trivia()).copied()
    }

    /// From `start` to the end of the last token that was read.
    fn since(&self, start: u32) -> Span {
        Span { start, end: self.previous_end.max(start) }
    }

    fn in_mode(&mut self, mode: Mode, inner: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.mode, mode);
        inner(self);
        self.mode = outer;
    }

    pub(super) fn at(&self, kind: Kind) -> bool {
        self.current() == kind
    }

    pub(super) fn at_line_start(&self) -> bool {
        self.text[self.previous_end as usize..self.span().start as usize].contains(['\n', '\r'])
    }

    fn emit(&mut self, kind: Kind) {
        let span = self.tokens[self.emitted].span;
        self.builder.token(kind.into(), &self.text[span.range()]);
        self.emitted += 1;
    }

    fn emit_trivia(&mut self) {
        while self.emitted < self.next {
            self.emit(self.tokens[self.emitted].kind);
        }
    }

    fn bump_as(&mut self, kind: Kind) {
        self.emit_trivia();
        self.emit(kind);
        match kind {
            Kind::OpenBrace => self.statement.braces += 1,
            Kind::CloseBrace => self.statement.braces = self.statement.braces.saturating_sub(1),
            _ => {}
        }
        self.previous_end = self.span().end;
        self.next = self.significant_from(self.emitted);
    }

    pub(super) fn bump(&mut self) {
        self.bump_as(self.current());
    }

    fn bump_name(&mut self) {
        if !self.at(Kind::Quoted) {
            return self.bump_as(Kind::Identifier);
        }
        // The lexer has reported it.
        if crate::names::try_unquote(self.spelling()).is_err() {
            self.lost_text = true;
            self.break_statement();
        }
        self.bump();
    }

    pub(super) fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    pub(super) fn start(&mut self, kind: Kind) {
        self.emit_trivia();
        self.builder.start_node(kind.into());
    }

    fn checkpoint(&mut self) -> Checkpoint {
        self.emit_trivia();
        self.builder.checkpoint()
    }

    pub(super) fn finish(&mut self) {
        self.builder.finish_node();
    }

    fn begin_statement(&mut self, kind: Kind) {
        self.statement = Statement { start: self.span().start, ..Statement::default() };
        self.start(kind);
    }
}

/// A token for a message: short, and with invisible characters spelled out.
fn excerpt(token: &str) -> String {
    let mut characters = token.chars();
    match (characters.next(), characters.next()) {
        (Some(only), None) if !only.is_ascii_graphic() && !only.is_alphanumeric() => {
            format!("the character U+{:04X}", u32::from(only))
        }
        _ => format!("`{}`", crate::shorten(token)),
    }
}
