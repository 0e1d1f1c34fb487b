//! The outline and workspace symbols.

use tower_lsp_server::ls_types::*;

use super::Converter;

impl Converter<'_> {
    #[expect(deprecated, reason = "the field has no default")]
    pub(crate) fn symbol_tree(&self, symbols: Vec<ide::Symbol>) -> Vec<DocumentSymbol> {
        let convert = |symbol: ide::Symbol| DocumentSymbol {
            name: symbol.name,
            detail: symbol.detail,
            kind: symbol_kind(symbol.kind),
            tags: None,
            deprecated: None,
            range: self.range(symbol.site.whole),
            selection_range: self.range(symbol.site.name),
            children: (!symbol.children.is_empty()).then(|| self.symbol_tree(symbol.children)),
        };
        symbols.into_iter().map(convert).collect()
    }

    #[expect(deprecated, reason = "the field has no default")]
    pub(crate) fn symbol_list(
        &self,
        symbols: Vec<(ide::Symbol, Option<String>)>,
    ) -> Vec<SymbolInformation> {
        let convert = |(symbol, container_name): (ide::Symbol, _)| SymbolInformation {
            name: symbol.name,
            kind: symbol_kind(symbol.kind),
            tags: None,
            deprecated: None,
            location: self.location(symbol.site.name),
            container_name,
        };
        symbols.into_iter().map(convert).collect()
    }
}

/// Only kinds from the first version of the protocol, which every client knows.
fn symbol_kind(kind: ide::SymbolKind) -> SymbolKind {
    match kind {
        ide::SymbolKind::Net => SymbolKind::MODULE,
        ide::SymbolKind::Const | ide::SymbolKind::Color => SymbolKind::CONSTANT,
        ide::SymbolKind::Sort => SymbolKind::ENUM,
        ide::SymbolKind::Subset => SymbolKind::ARRAY,
        ide::SymbolKind::Variable => SymbolKind::VARIABLE,
        ide::SymbolKind::Place | ide::SymbolKind::Field => SymbolKind::FIELD,
        ide::SymbolKind::Transition | ide::SymbolKind::Function => SymbolKind::FUNCTION,
        ide::SymbolKind::Arc => SymbolKind::PROPERTY,
        ide::SymbolKind::Property => SymbolKind::BOOLEAN,
    }
}
