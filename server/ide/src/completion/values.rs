//! Completion inside an expression, by the color set that is expected there.

use net::{Item, SortId, SortKind, Span};
use syntax::{DefinitionKind, Expected, Kind, SyntaxToken, quote, quote_member, span_of};

use super::{CompletionKind, List, is_inside, snippets};

impl List<'_> {
    pub(super) fn values(&mut self, token: &SyntaxToken, after_in: bool) {
        let expected = self.expected(token);
        let sort = expected.sort();
        if after_in {
            return self.subsets(sort, "");
        }
        let starts_guard = expected == Expected::Color(SortId::BOOL);
        if expected != Expected::Integer {
            self.variables(token, sort.filter(|_| !starts_guard));
        }
        match sort {
            Some(sort) => self.colors(sort, false),
            None if expected == Expected::Anything => self.definitions(DefinitionKind::Constant),
            None => {}
        }
        if let Expected::Tokens(sort) = expected {
            self.multisets(sort, !is_inside(token, Kind::Subset));
        }
        let is_named = |sort: SortId| !matches!(self.source.net[sort].kind, SortKind::Range { .. });
        if !matches!(expected, Expected::Color(sort) if is_named(sort)) || starts_guard {
            self.definitions(DefinitionKind::Const);
        }
        if starts_guard {
            self.words(&["not"]);
            self.snippets(snippets::CONTAINS);
            self.snippets(snippets::COUNT);
        }
    }

    fn expected(&self, token: &SyntaxToken) -> Expected {
        let span = span_of(token.text_range());
        let found = self.source.unresolved.iter().find(|it| it.0 == span);
        let mut expected = found.map_or(Expected::Anything, |it| it.1);
        // Just after `(`, a tuple has begun.
        let wrappers = token.parent_ancestors().skip(1).take_while(|it| it.kind() == Kind::Parens);
        for _ in wrappers {
            if let Expected::Tokens(sort) | Expected::Color(sort) = &mut expected
                && let SortKind::Product(factors) = &self.source.net[*sort].kind
            {
                *sort = factors[0];
            }
        }
        expected
    }

    fn fits(&self, found: SortId, expected: Option<SortId>) -> bool {
        let net = &self.source.net;
        expected.is_none_or(|sort| net.components(sort) == net.components(found))
    }

    /// Those that the transition already has come first.
    fn variables(&mut self, token: &SyntaxToken, sort: Option<SortId>) {
        let Some(transition) = token.parent_ancestors().find(|it| it.kind() == Kind::Transition)
        else {
            return;
        };
        let (source, scope) = (self.source, span_of(transition.text_range()));
        let used: Vec<usize> =
            source.uses.iter().filter(|it| scope.covers(it.span)).map(|it| it.definition).collect();
        let mut variables: Vec<_> = source.definitions.iter().enumerate().filter(|(_, definition)| {
            matches!(definition.item, Some(Item::Variable(it)) if self.fits(source.net[it].sort, sort))
        }).collect();
        variables.sort_by_key(|(index, _)| !used.contains(index));
        variables.into_iter().for_each(|(_, definition)| self.definition(definition));
    }

    fn colors(&mut self, sort: SortId, after_dot: bool) {
        let net = &self.source.net;
        let names: Vec<&str> = match &net[sort].kind {
            SortKind::Enum(colors) => colors.iter().map(|it| it.0.as_str()).collect(),
            SortKind::Partition { parts, .. } => {
                parts.iter().map(|&it| net[it].name.as_str()).collect()
            }
            _ if after_dot => return,
            SortKind::Bool => return self.words(&["true", "false"]),
            SortKind::Dot => vec!["dot"],
            SortKind::Product(factors) => {
                return self
                    .tuple(&factors.iter().map(|&it| net[it].name.as_str()).collect::<Vec<_>>());
            }
            _ => return,
        };
        for name in names {
            let text = if after_dot { quote_member(name) } else { quote(name) };
            self.add(text.into_owned(), CompletionKind::Constant, Some(net[sort].name.clone()));
        }
    }

    fn multisets(&mut self, sort: SortId, with_subsets: bool) {
        let set = &self.source.net[sort];
        if !set.site.name.is_empty() || sort == SortId::BOOL {
            let all = format!("{}.all", quote(&set.name));
            self.add(all, CompletionKind::Sort, Some("one token of each color".to_owned()));
        }
        if with_subsets {
            self.subsets(Some(sort), ".all");
        }
    }

    fn subsets(&mut self, sort: Option<SortId>, suffix: &str) {
        let net = &self.source.net;
        for subset in &net.subsets {
            if self.fits(subset.of, sort) {
                let text = format!("{}{suffix}", quote(&subset.name));
                self.add(text, CompletionKind::Subset, Some(net[subset.of].name.clone()));
            }
        }
    }

    /// What can follow `Set.`.
    pub(super) fn members(&mut self, owner: Span) {
        self.add(
            "all".to_owned(),
            CompletionKind::Keyword,
            Some("one token of each color".to_owned()),
        );
        let found = self.source.definition_at(owner.start);
        if let Some(Item::Sort(sort)) = found.and_then(|(_, it)| self.source.definitions[it].item) {
            self.colors(sort, true);
        }
    }
}
