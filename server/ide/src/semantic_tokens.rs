//! Classifies each token by what it means.

use net::Span;
use syntax::{DefinitionKind, Kind, Source, SyntaxToken, span_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    /// Within one line.
    pub span: Span,
    pub kind: TokenKind,
    pub declaration: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Keyword,
    Comment,
    Number,
    Operator,
    String,
    Namespace,
    Const,
    Sort,
    Constant,
    Variable,
    Place,
    Transition,
    Function,
    Parameter,
    Field,
}

pub fn semantic_tokens(source: &Source) -> Vec<SemanticToken> {
    let mut tokens = Vec::new();
    for token in source.tree().descendants_with_tokens().filter_map(|it| it.into_token()) {
        let span = span_of(token.text_range());
        let Some((kind, declaration)) = classify(source, &token, span) else { continue };
        let mut start = span.start as usize;
        for line in token.text().split(['\n', '\r']) {
            if !line.is_empty() {
                tokens.push(SemanticToken {
                    span: Span::new(start, start + line.len()),
                    kind,
                    declaration,
                });
            }
            start += line.len() + 1;
        }
    }
    tokens
}

fn classify(source: &Source, token: &SyntaxToken, span: Span) -> Option<(TokenKind, bool)> {
    let kind = match token.kind() {
        Kind::Identifier | Kind::Quoted => return classify_name(source, token, span),
        Kind::Number => TokenKind::Number,
        Kind::TrueKw | Kind::FalseKw => TokenKind::Constant,
        kind if kind.is_comment() => TokenKind::Comment,
        kind if kind.is_operator() => TokenKind::Operator,
        kind if kind.is_keyword() => TokenKind::Keyword,
        _ => return None,
    };
    Some((kind, false))
}

fn classify_name(source: &Source, token: &SyntaxToken, span: Span) -> Option<(TokenKind, bool)> {
    if let Some((_, index)) = source.definition_at(span.end).filter(|it| it.0 == span) {
        let definition = &source.definitions[index];
        let kind = match definition.kind {
            DefinitionKind::Const => TokenKind::Const,
            DefinitionKind::Sort | DefinitionKind::Subset => TokenKind::Sort,
            DefinitionKind::Constant => TokenKind::Constant,
            DefinitionKind::Variable
            | DefinitionKind::Bound
            | DefinitionKind::Parameter
            | DefinitionKind::Field => TokenKind::Variable,
            DefinitionKind::Function | DefinitionKind::Property => TokenKind::Function,
            DefinitionKind::Place => TokenKind::Place,
            DefinitionKind::Transition => TokenKind::Transition,
        };
        return Some((kind, definition.site.name == span));
    }
    let kind = match (token.parent()?.kind(), token.text()) {
        (Kind::Name, _) => return Some((TokenKind::Namespace, true)),
        (Kind::Label, _) => TokenKind::String,
        (Kind::Call, "count" | "contains") => TokenKind::Function,
        (Kind::Member, "all") | (Kind::Reference, "empty") => TokenKind::Keyword,
        (Kind::Reference, "dot")
            if !token.parent_ancestors().any(|it| it.kind() == Kind::Color) =>
        {
            TokenKind::Constant
        }
        (Kind::SortName | Kind::Reference | Kind::Member | Kind::Call, "dot" | "bool") => {
            TokenKind::Sort
        }
        _ => return None,
    };
    Some((kind, false))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;

    #[test]
    fn names_are_classified_by_their_declaration() {
        let text =
            "net n; /* a\r\nb */ color A = enum { read }; var x: bool; place p as \"P\": A = A.all;
            transition t if count(x) > unknown { in p: read + }";
        let words = semantic_tokens(&syntax::read(text, "", &[])).into_iter().map(|it| {
            format!(
                "{:?}{} {}\n",
                it.kind,
                if it.declaration { "!" } else { "" },
                &text[it.span.range()]
            )
        });
        expect![[r#"
            Keyword net
            Namespace! n
            Comment /* a
            Comment b */
            Keyword color
            Sort! A
            Operator =
            Keyword enum
            Constant! read
            Keyword var
            Variable! x
            Sort bool
            Keyword place
            Place! p
            Keyword as
            String "P"
            Sort A
            Operator =
            Sort A
            Keyword all
            Keyword transition
            Transition! t
            Keyword if
            Function count
            Variable x
            Operator >
            Keyword in
            Place p
            Constant read
            Operator +
        "#]]
        .assert_eq(&words.collect::<String>());
    }
}
