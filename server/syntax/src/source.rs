//! What reading a source gives.

use std::sync::Arc;

use net::{Item, Net, Problem, Site, SortId, Span};
use rowan::GreenNode;

use crate::{Kind, SyntaxNode};

#[derive(Clone, Debug)]
pub struct Source {
    pub net: Arc<Net>,
    /// In source order.
    pub problems: Vec<Problem>,
    pub comments: Vec<Span>,
    /// Every declared name, in source order, even where its declaration has errors.
    pub definitions: Vec<Definition>,
    /// In source order.
    pub uses: Vec<Use>,
    /// The names in expressions that nothing declares, and what would fit in their place.
    pub unresolved: Vec<(Span, Expected)>,
    pub(crate) tree: GreenNode,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: String,
    pub kind: DefinitionKind,
    pub site: Site,
    /// `None` for what the net has no item for, such as a `const`, and for what could not be read.
    pub item: Option<Item>,
    /// The value of a `const`.
    pub value: Option<i64>,
    /// What a function gives, or a field, a parameter or a bound variable is.
    pub holds: Option<Expected>,
}

impl Definition {
    pub(crate) fn new(name: String, kind: DefinitionKind, site: Site) -> Definition {
        Definition { name, kind, site, item: None, value: None, holds: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    Const,
    Sort,
    Subset,
    /// A color of an enumeration.
    Constant,
    Variable,
    Place,
    Transition,
    Function,
    Property,
    Field,
    Parameter,
    /// A variable of a `for`.
    Bound,
}

impl DefinitionKind {
    pub fn noun(self) -> &'static str {
        match self {
            DefinitionKind::Const => "constant",
            DefinitionKind::Sort => "color set",
            DefinitionKind::Subset => "subset",
            DefinitionKind::Constant => "color",
            DefinitionKind::Variable => "variable",
            DefinitionKind::Place => "place",
            DefinitionKind::Transition => "transition",
            DefinitionKind::Function => "function",
            DefinitionKind::Property => "property",
            DefinitionKind::Field => "field",
            DefinitionKind::Parameter => "parameter",
            DefinitionKind::Bound => "bound variable",
        }
    }

    /// Whether its name counts only in one declaration, or after one record.
    pub fn is_local(self) -> bool {
        matches!(self, DefinitionKind::Field | DefinitionKind::Parameter | DefinitionKind::Bound)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Use {
    pub span: Span,
    /// An index into [`Source::definitions`].
    pub definition: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Tokens(SortId),
    Color(SortId),
    Integer,
    Anything,
    /// The name of a field of this record.
    Field(SortId),
    Transition,
}

impl Expected {
    /// That of the color or the tokens.
    pub fn sort(self) -> Option<SortId> {
        match self {
            Expected::Tokens(sort) | Expected::Color(sort) => Some(sort),
            _ => None,
        }
    }
}

impl Source {
    pub fn tree(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.tree.clone())
    }

    /// The name under a cursor, declared or used, and the index of its definition.
    pub fn definition_at(&self, offset: u32) -> Option<(Span, usize)> {
        let index = self.uses.partition_point(|it| it.span.end < offset);
        if let Some(found) = self.uses.get(index).filter(|it| it.span.touches(offset)) {
            return Some((found.span, found.definition));
        }
        let index = self.definitions.partition_point(|it| it.site.name.end < offset);
        let name = self.definitions.get(index)?.site.name;
        name.touches(offset).then_some((name, index))
    }

    /// The fields of a record or the parameters of a function, even where it has errors.
    pub fn locals_of(&self, definition: usize) -> impl Iterator<Item = &Definition> {
        let whole = self.definitions[definition].site.whole;
        let inside = self.definitions[definition + 1..]
            .iter()
            .take_while(move |it| whole.covers(it.site.name));
        inside.filter(|it| matches!(it.kind, DefinitionKind::Field | DefinitionKind::Parameter))
    }

    pub fn uses_of(&self, definition: usize) -> impl Iterator<Item = Span> + '_ {
        self.uses.iter().filter(move |it| it.definition == definition).map(|it| it.span)
    }

    /// The `///` lines before a declaration, without their slashes.
    pub fn doc(&self, declaration: Span) -> Option<String> {
        let tree = self.tree();
        if !crate::span_of(tree.text_range()).covers(declaration) || declaration.is_empty() {
            return None;
        }
        let first = tree.token_at_offset(declaration.start.into()).right_biased()?;
        let mut before = std::iter::successors(first.prev_token(), |token| token.prev_token());
        let mut lines = Vec::new();
        let mut trails_code = false;
        for token in before.by_ref() {
            match token.kind() {
                Kind::Whitespace => trails_code &= !token.text().contains(['\n', '\r']),
                kind if kind.is_comment() => {
                    let line = token.text().strip_prefix("///").filter(|it| !it.starts_with('/'));
                    lines.extend(line.map(|it| it.strip_prefix(' ').unwrap_or(it).to_owned()));
                    trails_code = line.is_some();
                }
                _ => {
                    lines.truncate(lines.len() - usize::from(trails_code));
                    break;
                }
            }
        }
        lines.reverse();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}
