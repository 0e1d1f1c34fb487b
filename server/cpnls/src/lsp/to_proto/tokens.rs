//! Semantic tokens.

use tower_lsp_server::ls_types::*;

use super::Converter;

const TOKEN_TYPES: [(ide::TokenKind, SemanticTokenType); 13] = [
    (ide::TokenKind::Keyword, SemanticTokenType::KEYWORD),
    (ide::TokenKind::Comment, SemanticTokenType::COMMENT),
    (ide::TokenKind::Number, SemanticTokenType::NUMBER),
    (ide::TokenKind::Operator, SemanticTokenType::OPERATOR),
    (ide::TokenKind::String, SemanticTokenType::STRING),
    (ide::TokenKind::Namespace, SemanticTokenType::NAMESPACE),
    (ide::TokenKind::Const, SemanticTokenType::VARIABLE),
    (ide::TokenKind::Sort, SemanticTokenType::TYPE),
    (ide::TokenKind::Constant, SemanticTokenType::ENUM_MEMBER),
    (ide::TokenKind::Variable, SemanticTokenType::PARAMETER),
    (ide::TokenKind::Place, SemanticTokenType::PROPERTY),
    (ide::TokenKind::Transition, SemanticTokenType::FUNCTION),
    (ide::TokenKind::Function, SemanticTokenType::MACRO),
];

pub(crate) fn token_legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TOKEN_TYPES.map(|(_, name)| name).into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY],
    }
}

impl Converter<'_> {
    pub(crate) fn semantic_tokens(&self, tokens: &[ide::SemanticToken]) -> SemanticTokens {
        let mut previous = Position::default();
        let data = tokens.iter().filter_map(|token| {
            let listed_as = match token.kind {
                ide::TokenKind::Parameter => ide::TokenKind::Variable,
                ide::TokenKind::Field => ide::TokenKind::Place,
                kind => kind,
            };
            let token_type = TOKEN_TYPES.iter().position(|(kind, _)| *kind == listed_as)? as u32;
            let Range { start, end } = self.range(token.span);
            let last = std::mem::replace(&mut previous, start);
            let is_constant = token.kind == ide::TokenKind::Const;
            Some(SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character
                    - if start.line == last.line { last.character } else { 0 },
                length: end.character - start.character,
                token_type,
                token_modifiers_bitset: u32::from(token.declaration) | u32::from(is_constant) << 1,
            })
        });
        SemanticTokens { result_id: None, data: data.collect() }
    }
}
