//! What kind of word fits where the stand-in is in the tree.

use net::{Item, SortKind};
use reports::signature;
use syntax::{DefinitionKind, Kind, SyntaxNode, SyntaxToken, quote, span_of};

use super::{CompletionKind, List, snippets};

pub(super) fn is_inside(token: &SyntaxToken, kind: Kind) -> bool {
    token.parent_ancestors().any(|node| node.kind() == kind)
}

fn has_token(node: &SyntaxNode, kind: Kind) -> bool {
    node.children_with_tokens().any(|child| child.kind() == kind)
}

impl List<'_> {
    pub(super) fn fill(&mut self, token: &SyntaxToken) {
        let Some(parent) = token.parent() else { return };
        let previous = syntax::tokens_before(&self.source.tree(), self.span.start)
            .find(|it| !it.kind().is_trivia());
        let after = |kind| previous.as_ref().is_some_and(|it| it.kind() == kind);
        match parent.kind() {
            Kind::Skipped => self.keywords(token, previous.as_ref()),
            Kind::PlaceName => self.definitions(DefinitionKind::Place),
            Kind::SortName => self.definitions(DefinitionKind::Subset),
            Kind::Member | Kind::Field if after(Kind::Dot) => self.members(token, &parent),
            Kind::Member => self.sorts(),
            Kind::Call => self.callables(),
            Kind::FieldValue | Kind::Reference if self.field_names(&parent) => {}
            Kind::Reference if is_inside(token, Kind::Color) || is_inside(token, Kind::Type) => {
                self.types(&parent, after(Kind::Assign));
            }
            Kind::Reference => self.values(token, after(Kind::InKw)),
            _ => {}
        }
    }

    fn types(&mut self, reference: &SyntaxNode, starts_declaration: bool) {
        let is_bound = reference.ancestors().any(|node| {
            let is_capacity = node.parent().is_some_and(|it| it.kind() == Kind::ListType)
                && node.prev_sibling().is_some();
            is_capacity || matches!(node.kind(), Kind::Range | Kind::IntType)
        });
        if starts_declaration {
            self.snippets(snippets::COLOR_SETS);
        }
        if !is_bound {
            self.sorts();
            match reference.ancestors().any(|it| it.kind() == Kind::Parameters) {
                true => {
                    self.add("int".to_owned(), CompletionKind::Sort, Some("any integer".to_owned()))
                }
                false => self.snippets(snippets::TYPES),
            }
        }
        if is_bound || starts_declaration {
            self.definitions(DefinitionKind::Const);
        }
    }

    /// The name before a `(` that is there already.
    fn callables(&mut self) {
        self.others(DefinitionKind::Function).for_each(|(_, it)| self.definition(it));
        self.sorts();
        for built_in in syntax::BuiltIn::ALL {
            self.add(built_in.name.to_owned(), CompletionKind::Function, None);
        }
    }

    /// Offers the fields that a record lacks, if `argument` is one of its arguments.
    fn field_names(&mut self, argument: &SyntaxNode) -> bool {
        let source = self.source;
        let Some(list) = argument.parent().filter(|it| it.kind() == Kind::Arguments) else {
            return false;
        };
        let callee =
            list.parent().and_then(|call| source.definition_at(span_of(call.text_range()).start));
        let Some(Item::Sort(sort)) = callee.and_then(|(_, index)| source.definitions[index].item)
        else {
            return false;
        };
        let SortKind::Record(fields) = &source.net[source.net.base(sort)].kind else {
            return false;
        };
        let given = list
            .children()
            .filter(|it| it.kind() == Kind::FieldValue)
            .filter_map(|it| it.first_token());
        let given: Vec<_> = given.map(|it| syntax::unquote(it.text()).into_owned()).collect();
        for field in fields.iter().filter(|field| !given.contains(&field.name)) {
            let detail = Some(signature::sort_name(&source.net, field.sort));
            self.add(quote(&field.name).into_owned(), CompletionKind::Field, detail);
            if let Some(last) =
                self.completions.last_mut().filter(|_| argument.kind() == Kind::Reference)
            {
                last.text += ": ";
            }
        }
        true
    }

    fn keywords(&mut self, token: &SyntaxToken, previous: Option<&SyntaxToken>) {
        let starts_line = token.prev_token().is_some_and(|it| it.text().contains(['\n', '\r']));
        let parent = previous.and_then(SyntaxToken::parent).map(|node| node.kind());
        let starts_statement = starts_line
            || parent == Some(Kind::Body)
            || previous.is_none_or(|it| it.kind() == Kind::Semicolon);
        let followers = previous.map(followers).unwrap_or_default();
        self.words(&followers);
        let words: &[&str] = match parent {
            _ if starts_statement && is_inside(token, Kind::Body) => {
                return self.snippets(snippets::ARCS);
            }
            _ if previous.is_some_and(|it| is_inside(it, Kind::Guard)) => &[],
            _ if starts_statement => return self.snippets(snippets::DECLARATIONS),
            Some(Kind::Name) if is_inside(token, Kind::Subset) => &["of"],
            Some(Kind::Name | Kind::Label) if is_inside(token, Kind::Transition) => {
                &["if", "priority"]
            }
            _ if previous.is_some_and(|it| is_inside(it, Kind::Priority)) => &["if"],
            _ => &[],
        };
        self.words(words);
    }
}

/// The keywords that can continue the expression that ends with `previous`.
fn followers(previous: &SyntaxToken) -> Vec<&'static str> {
    const CONNECTIVES: [&str; 4] = ["and", "or", "in", "implies"];
    let mut words = Vec::new();
    // The brackets that it closes are behind it.
    let open = previous.parent_ancestors().skip(1);
    for node in open.filter(|_| previous.kind() != Kind::Semicolon) {
        match node.kind() {
            Kind::If if !has_token(&node, Kind::ThenKw) => {
                return ["then"].into_iter().chain(CONNECTIVES).collect();
            }
            Kind::If if !has_token(&node, Kind::ElseKw) => words.push("else"),
            Kind::Binder if !has_token(&node, Kind::IfKw) => return vec!["if"],
            Kind::Braces | Kind::Members => return words.into_iter().chain(["for"]).collect(),
            Kind::Arguments => {
                let callee = node.parent().and_then(|call| call.first_token());
                let is_quantifier = callee.is_some_and(|it| matches!(it.text(), "all" | "any"));
                words.extend(is_quantifier.then_some("for"));
            }
            Kind::Guard | Kind::Property | Kind::Binder | Kind::Fun => {
                return words.into_iter().chain(CONNECTIVES).collect();
            }
            _ => {}
        }
    }
    words
}
