//! A cursor over the tokens of one attribute.

use net::{Code, Problem, Span};
use rustc_hash::FxHashSet;
use xml::{Attribute, Node, quoted};

use super::{Expr, Kind, Token, lexer};

pub type Result<T> = std::result::Result<T, Box<Problem>>;

/// The terms of the net nest a few times as deep as their source.
const DEPTH: usize = net::limits::TERM_DEPTH / 4;

pub struct Parser {
    pub(super) tokens: Vec<(Token, Span)>,
    pub(super) at: usize,
    /// The names in it that stand for multisets, without which `m - 2<x>` cannot be parsed.
    pub(super) multisets: FxHashSet<String>,
    /// Whether temporal operators and markings may stand.
    pub(super) has_logic: bool,
    depth: usize,
}

impl Parser {
    pub fn new(
        node: Node<'_>,
        attribute: Attribute<'_>,
        is_multiset: impl Fn(&str) -> bool,
    ) -> Result<Parser> {
        let characters: Vec<_> = node.characters(attribute).collect();
        let tokens = lexer::tokens(&characters, attribute.span)?;
        let multisets = tokens.iter().filter_map(|(token, _)| match token {
            Token::Name(name) if is_multiset(name) => Some(name.clone()),
            _ => None,
        });
        Ok(Parser { multisets: multisets.collect(), tokens, at: 0, has_logic: false, depth: 0 })
    }

    /// The first `#P`, which stands for the marking of a place.
    pub fn marking(&self) -> Option<Span> {
        let pair = self.tokens.windows(2).find(|pair| pair[0].0 == Token::Sign("#"))?;
        Some(Span { end: pair[1].1.end, ..pair[0].1 })
    }

    /// Every name in it, in order.
    pub fn names(&self) -> impl Iterator<Item = (&str, Span)> {
        self.tokens.iter().filter_map(|(token, span)| match token {
            Token::Name(name) => Some((name.as_str(), *span)),
            _ => None,
        })
    }

    pub(super) fn peek(&self) -> &Token {
        &self.tokens[self.at].0
    }

    pub(super) fn peek_second(&self) -> &Token {
        self.tokens.get(self.at + 1).map_or(&Token::End, |(token, _)| token)
    }

    pub fn span(&self) -> Span {
        self.tokens[self.at].1
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        Span { end: self.tokens[self.at.saturating_sub(1)].1.end.max(start.start), ..start }
    }

    /// Takes a sign or a word, if it is next.
    pub fn take(&mut self, text: &str) -> bool {
        let found = match self.peek() {
            Token::Sign(sign) => *sign == text,
            Token::Name(name) => name == text,
            _ => false,
        };
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text) { Ok(()) } else { Err(self.expected(&quoted(text))) }
    }

    pub fn end(&mut self) -> Result<()> {
        if *self.peek() == Token::End { Ok(()) } else { Err(self.expected("the end")) }
    }

    pub fn name(&mut self) -> Result<(String, Span)> {
        let (Token::Name(name), span) = self.tokens[self.at].clone() else {
            return Err(self.expected("a name"));
        };
        self.at += 1;
        Ok((name, span))
    }

    pub fn expected(&self, what: &str) -> Box<Problem> {
        let (found, span) = match self.peek() {
            Token::Name(name) => (quoted(name), self.span()),
            Token::Sign(sign) => (quoted(sign), self.span()),
            Token::Integer(_) | Token::Real(_) => ("a number".to_owned(), self.span()),
            Token::End => ("the end".to_owned(), self.tokens[self.at.saturating_sub(1)].1),
        };
        Box::new(Problem::new(Code::SyntaxError, span, format!("expected {what}, found {found}")))
    }

    /// Every recursion goes through here, which bounds the stack.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        let result = if self.depth > DEPTH { Err(too_deep(self.span())) } else { parse(self) };
        self.depth -= 1;
        result
    }

    /// A chain of operators nests without any recursion here, so each node knows its height.
    pub(super) fn node(&self, start: Span, kind: Kind) -> Result<Expr> {
        let highest = |parts: &[Expr]| parts.iter().map(|it| it.height).max().unwrap_or(0);
        let below = match &kind {
            Kind::Integer(_)
            | Kind::Real(_)
            | Kind::Name(_)
            | Kind::Component { .. }
            | Kind::Marking(_) => 0,
            Kind::Step(part, _) | Kind::Negate(part) | Kind::Not(part) | Kind::Modal(_, part) => {
                part.height
            }
            Kind::Arithmetic(_, left, right)
            | Kind::Compare(_, left, right)
            | Kind::In(left, right)
            | Kind::Implies(left, right)
            | Kind::Until(left, right)
            | Kind::Equivalent(left, right) => left.height.max(right.height),
            Kind::Call(_, parts) | Kind::And(parts) | Kind::Or(parts) => highest(parts),
            Kind::Cardinality(summands) => {
                2 + summands.iter().map(|it| it.height()).fold(0, usize::max)
            }
        };
        let span = self.since(start);
        if below >= DEPTH {
            Err(too_deep(span))
        } else {
            Ok(Expr { kind, span, is_enclosed: false, height: below + 1 })
        }
    }
}

fn too_deep(span: Span) -> Box<Problem> {
    let message = format!("this expression is nested more than {DEPTH} levels deep");
    Box::new(Problem::new(Code::LimitExceeded, span, message))
}
