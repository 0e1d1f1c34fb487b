//! The lossless syntax tree. No node starts or ends with whitespace or a comment, but the root.

use net::Span;
use rowan::{GreenNodeData, NodeOrToken};

use crate::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Cpnet {}

impl rowan::Language for Cpnet {
    type Kind = Kind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> Kind {
        raw.into()
    }

    fn kind_to_raw(kind: Kind) -> rowan::SyntaxKind {
        kind.into()
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Cpnet>;
pub type SyntaxToken = rowan::SyntaxToken<Cpnet>;

pub fn span_of(range: rowan::TextRange) -> Span {
    Span { start: range.start().into(), end: range.end().into() }
}

/// The tokens that start before `offset`, from the last. Rowan's `prev_token` stops at an empty node.
pub fn tokens_before(tree: &SyntaxNode, offset: u32) -> impl Iterator<Item = SyntaxToken> + use<> {
    let tree = tree.clone();
    let end = tree.text_range().end().min(offset.into());
    let before = move |offset: rowan::TextSize| {
        tree.token_at_offset(offset).find(|it| it.text_range().start() < offset)
    };
    std::iter::successors(before(end), move |token| before(token.text_range().start()))
}

/// A node or token for walks from the top down. Unlike [`SyntaxNode`], it does not allocate.
#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    pub kind: Kind,
    pub span: Span,
    node: Option<&'a GreenNodeData>,
}

impl<'a> Element<'a> {
    pub fn root(node: &'a GreenNodeData) -> Element<'a> {
        let span = Span { start: 0, end: node.text_len().into() };
        Element { kind: Kind::File, span, node: Some(node) }
    }

    pub fn is_token(self) -> bool {
        self.node.is_none()
    }

    pub fn children_with_trivia(self) -> impl Iterator<Item = Element<'a>> {
        let mut start = self.span.start;
        self.node.into_iter().flat_map(GreenNodeData::children).map(move |child| {
            let span = Span { start, end: start + u32::from(child.text_len()) };
            start = span.end;
            let node = if let NodeOrToken::Node(node) = child { Some(node) } else { None };
            Element { kind: child.kind().into(), span, node }
        })
    }

    pub fn children(self) -> impl Iterator<Item = Element<'a>> {
        self.children_with_trivia().filter(|child| !child.kind.is_trivia())
    }

    pub fn children_of(self, kind: Kind) -> impl Iterator<Item = Element<'a>> {
        self.children_with_trivia().filter(move |child| child.kind == kind)
    }

    pub fn child(self, kind: Kind) -> Option<Element<'a>> {
        self.children_of(kind).next()
    }

    pub fn expressions(self) -> impl Iterator<Item = Element<'a>> {
        self.children_with_trivia().filter(|child| child.kind.is_expression())
    }
}
