//! Classifies each token by what it means.

use net::Span;
use syntax::{BuiltIn, DefinitionKind, Kind, Source, SyntaxToken, span_of};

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
    if let Some((_, index)) = source.definition_at(span.end).filter(|&(name, _)| name == span) {
        let definition = &source.definitions[index];
        let kind = match definition.kind {
            DefinitionKind::Const | DefinitionKind::Property => TokenKind::Const,
            DefinitionKind::Sort | DefinitionKind::Subset => TokenKind::Sort,
            DefinitionKind::Constant => TokenKind::Constant,
            DefinitionKind::Variable | DefinitionKind::Bound => TokenKind::Variable,
            DefinitionKind::Parameter => TokenKind::Parameter,
            DefinitionKind::Field => TokenKind::Field,
            DefinitionKind::Function => TokenKind::Function,
            DefinitionKind::Place => TokenKind::Place,
            DefinitionKind::Transition => TokenKind::Transition,
        };
        return Some((kind, definition.site.name == span));
    }
    let is_inside = |kinds: &[Kind]| token.parent_ancestors().any(|it| kinds.contains(&it.kind()));
    let kind = match (token.parent()?.kind(), token.text()) {
        (Kind::Name, _) => return Some((TokenKind::Namespace, true)),
        (Kind::Label, _) => TokenKind::String,
        (Kind::Call, name) if BuiltIn::named(name).is_some() => TokenKind::Function,
        (Kind::Member, "all") | (Kind::Reference, "empty") => TokenKind::Keyword,
        (Kind::Reference, "deadlock") if is_inside(&[Kind::Property]) => TokenKind::Keyword,
        (Kind::Reference, "int") if is_inside(&[Kind::Parameters]) => TokenKind::Keyword,
        (Kind::Reference, "_") => TokenKind::Variable,
        (Kind::Reference, "dot") if !is_inside(&[Kind::Color, Kind::Type]) => TokenKind::Constant,
        (Kind::Reference | Kind::Member | Kind::Call, "dot" | "bool") => TokenKind::Sort,
        _ => return None,
    };
    Some((kind, false))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;

    #[test]
    fn a_new_word_is_a_keyword_only_where_it_is_one() {
        let text =
            "color R = record { then: int 0..1 }; fun fun(for: R) = if for.then > 0 then max(1, 2);
            place always: dot; property property: always deadlock implies always == 1;";
        let tokens = semantic_tokens(&syntax::read(text, "", &[])).into_iter();
        let words = tokens.filter(|it| !matches!(it.kind, TokenKind::Operator | TokenKind::Number));
        let words: Vec<_> =
            words.map(|it| format!("{}:{:?}", &text[it.span.range()], it.kind)).collect();
        expect!["color:Keyword R:Sort record:Keyword then:Field int:Keyword fun:Keyword fun:Function for:Parameter R:Sort if:Keyword for:Parameter then:Field then:Keyword max:Function place:Keyword always:Place dot:Sort property:Keyword property:Const always:Keyword deadlock:Keyword implies:Keyword always:Place"].assert_eq(&words.join(" "));
    }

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
