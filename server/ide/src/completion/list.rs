//! The completions found so far, and how a declared name becomes one.

use net::{Item, Span};
use reports::signature;
use syntax::{Definition, DefinitionKind, Source, quote};

use super::{Completion, CompletionKind};

pub(super) struct List<'a> {
    /// The source with the stand-in.
    pub source: &'a Source,
    pub span: Span,
    pub completions: Vec<Completion>,
}

impl<'a> List<'a> {
    pub(super) fn add(&mut self, text: String, kind: CompletionKind, detail: Option<String>) {
        let (label, span) = (text.clone(), self.span);
        self.completions.push(Completion { label, kind, detail, span, text, snippet: None });
    }

    pub(super) fn words(&mut self, words: &[&str]) {
        words.iter().for_each(|&word| self.add(word.to_owned(), CompletionKind::Keyword, None));
    }

    /// Each with its index.
    pub(super) fn of_kind(
        &self,
        kind: DefinitionKind,
    ) -> impl Iterator<Item = (usize, &'a Definition)> + use<'a> {
        self.source.definitions.iter().enumerate().filter(move |(_, it)| it.kind == kind)
    }

    pub(super) fn definitions(&mut self, kind: DefinitionKind) {
        self.of_kind(kind).for_each(|(_, definition)| self.definition(definition));
    }

    pub(super) fn definition(&mut self, definition: &Definition) {
        let net = &self.source.net;
        let sort = match definition.item {
            Some(Item::Constant(sort, _)) => Some(sort),
            Some(Item::Subset(subset)) => Some(net[subset].of),
            Some(Item::Variable(variable)) => Some(net[variable].sort),
            Some(Item::Place(place)) => Some(net[place].sort),
            _ => None,
        };
        let detail = match definition.kind.is_local() {
            true => Some(signature::local_type(net, definition)),
            false => {
                sort.map(|it| net[it].name.clone()).or(definition.value.map(|it| it.to_string()))
            }
        };
        let kind = match definition.kind {
            DefinitionKind::Const | DefinitionKind::Property => CompletionKind::Const,
            DefinitionKind::Sort => CompletionKind::Sort,
            DefinitionKind::Subset => CompletionKind::Subset,
            DefinitionKind::Constant => CompletionKind::Constant,
            DefinitionKind::Variable | DefinitionKind::Bound | DefinitionKind::Parameter => {
                CompletionKind::Variable
            }
            DefinitionKind::Field => CompletionKind::Field,
            DefinitionKind::Function => CompletionKind::Function,
            DefinitionKind::Place => CompletionKind::Place,
            DefinitionKind::Transition => CompletionKind::Transition,
        };
        self.add(quote(&definition.name).into_owned(), kind, detail);
    }

    /// Those of a kind but the one being declared.
    pub(super) fn others(
        &self,
        kind: DefinitionKind,
    ) -> impl Iterator<Item = (usize, &'a Definition)> + use<'a> {
        let cursor = self.span.start;
        self.of_kind(kind).filter(move |(_, it)| !it.site.whole.touches(cursor))
    }

    pub(super) fn sorts(&mut self) {
        for kind in [DefinitionKind::Sort, DefinitionKind::Subset] {
            self.others(kind).for_each(|(_, definition)| self.definition(definition));
        }
        for name in ["bool", "dot"] {
            self.add(name.to_owned(), CompletionKind::Sort, None);
        }
    }
}
