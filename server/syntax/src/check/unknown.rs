//! Names that nothing declares: what may have been meant, and how to declare them.

use net::{Edit, Fix, Item, Problem, SortId, Span};

use super::expr::{Expr, Shape};
use super::scope::{Name, Namespace};
use super::{Checker, Failed, replacement};
use crate::{Definition, DefinitionKind, Expected, Kind, codes, quote};

/// Once this many declarations were searched for near names, later errors go without.
const SEARCH_BUDGET: usize = 50_000;

impl<'a> Checker<'a> {
    fn closest<'c>(
        &self,
        name: &str,
        candidates: impl Iterator<Item = &'c str>,
    ) -> Option<&'c str> {
        let searched = self.searched.get();
        self.searched.set(searched + self.scope.definitions.len());
        (searched < SEARCH_BUDGET).then(|| net::closest_name(name, candidates))?
    }

    /// Its declaration may be in text that could not be read.
    fn is_excused(&self, name: &Name<'a>) -> bool {
        self.is_silent() || self.parse.unclosed_comment || self.scope.skipped.contains(&name.text)
    }

    fn names_where(&self, fits: impl Fn(&Definition) -> bool) -> impl Iterator<Item = &str> {
        self.scope.definitions.iter().filter(move |it| fits(it)).map(|it| it.name.as_str())
    }

    fn unknown<'c>(
        &self,
        name: &Name<'a>,
        noun: &str,
        candidates: impl IntoIterator<Item = &'c str>,
    ) -> Problem {
        let message = format!("unknown {noun} `{}`", self.excerpt(name.span));
        let mut problem = Problem::new(codes::UNKNOWN_NAME, name.span, message);
        let others = candidates.into_iter().filter(|candidate| *candidate != name.text);
        if let Some(closest) = self.closest(&name.text, others) {
            problem.message += &format!("; did you mean `{}`?", quote(closest));
            problem.fixes.push(replacement(name.span, quote(closest).into_owned()));
        } else if let Some(index) = [Namespace::Values, Namespace::Sets, Namespace::Nodes]
            .into_iter()
            .find_map(|namespace| self.scope.get(namespace, &name.text))
        {
            let other = &self.scope.definitions[index];
            problem.message += &format!("; there is only a {} of that name", other.kind.noun());
            problem.related.push((other.site.name, "declared here".to_owned()));
        }
        problem
    }

    pub(super) fn unknown_set(&mut self, name: &Name<'a>) -> Failed {
        if self.is_excused(name) {
            return Failed;
        }
        let declared = self.names_where(|it| Namespace::of(it.kind) == Namespace::Sets);
        let candidates = declared.chain(["dot", "bool", "count", "contains"]);
        self.report(self.unknown(name, "color set", candidates))
    }

    pub(super) fn unknown_member(
        &mut self,
        owner: &Name<'a>,
        set: Item,
        name: &Name<'a>,
    ) -> Failed {
        if self.is_silent() {
            return Failed;
        }
        let members = self.names_where(
            |it| matches!(set, Item::Sort(sort) if self.scope.member(sort, &it.name).is_some()),
        );
        let mut message =
            format!("`{}` has no color `{}`", self.excerpt(owner.span), self.excerpt(name.span));
        let mut fixes = Vec::new();
        if let Some(closest) = self.closest(&name.text, members.chain(["all"])) {
            message += &format!("; did you mean `{}`?", quote(closest));
            fixes.push(replacement(name.span, quote(closest).into_owned()));
        }
        self.report(Problem { fixes, ..Problem::new(codes::UNKNOWN_NAME, name.span, message) })
    }

    pub(super) fn unknown_value(&mut self, name: &Name<'a>, expected: Expected) -> Failed {
        self.unresolved.push((name.span, expected));
        if self.is_excused(name) {
            return Failed;
        }
        let sort = match expected {
            Expected::Tokens(sort) | Expected::Color(sort) => {
                self.context.wanted.insert(name.text.to_string(), sort);
                Some(sort)
            }
            Expected::Integer => None,
            Expected::Anything => self.context.wanted.get(&*name.text).copied(),
        };
        let fits = |definition: &Definition| match (definition.item, sort) {
            (Some(Item::Variable(it)), Some(sort)) => self.same_sort(self.net[it].sort, sort),
            (Some(Item::Constant(owner, _)), Some(sort)) => owner == sort,
            _ if expected == Expected::Integer => definition.kind == DefinitionKind::Const,
            _ => Namespace::of(definition.kind) == Namespace::Values,
        };
        let candidates = self.names_where(fits).chain(["empty", "dot"]);
        let mut problem = self.unknown(name, "name", candidates);
        let written = quote(&name.text);
        if expected == Expected::Integer || sort == Some(SortId::DOT) {
            let text = format!("const {written} = 1;");
            problem.fixes.push(self.declaration(&text, &[Kind::Const, Kind::Net]));
        } else if let Some(sort) =
            sort.filter(|_| self.context.has_variables).and_then(|it| self.declarable(it))
        {
            let text = format!("var {written}: {sort};");
            problem.fixes.push(self.declaration(&text, &[Kind::Var, Kind::Color, Kind::Net]));
        }
        self.report(problem)
    }

    pub(super) fn unknown_place(&mut self, name: &Name<'a>, tokens: Option<&Expr<'a>>) -> Failed {
        if self.is_excused(name) {
            return Failed;
        }
        let sort = match tokens.filter(|tokens| tokens.shape != Shape::Integer) {
            Some(tokens) => self.sort_of(tokens),
            None => Some(SortId::DOT),
        };
        let places = self.names_where(|it| it.kind == DefinitionKind::Place);
        let mut problem = self.unknown(name, "place", places);
        let suffix = sort.and_then(|sort| match sort {
            SortId::DOT => Some(String::new()),
            _ => self.declarable(sort).map(|sort| format!(": {sort}")),
        });
        if let Some(suffix) = suffix {
            let text = format!("place {}{suffix};", quote(&name.text));
            problem
                .fixes
                .push(self.declaration(&text, &[Kind::Place, Kind::Var, Kind::Color, Kind::Net]));
        }
        self.report(problem)
    }

    /// How a declaration would name `sort`, unless it is an unnamed product.
    fn declarable(&self, sort: SortId) -> Option<String> {
        let is_named = sort <= SortId::BOOL || !self.net[sort].site.name.is_empty();
        is_named.then(|| quote(&self.net[sort].name).into_owned())
    }

    /// Adds `text` on a line of its own, after the last declaration of the first kind there is.
    fn declaration(&self, text: &str, after: &[Kind]) -> Fix {
        let newline = crate::newline_of(self.text);
        let anchors = after.iter().filter_map(|kind| self.last_declarations.get(kind));
        let (offset, inserted) = match anchors.copied().find(|it| !self.parse.is_broken(*it)) {
            Some(anchor) => {
                let rest = &self.text[anchor.end as usize..];
                let line = &rest[..rest.find(['\r', '\n']).unwrap_or(rest.len())];
                let is_last_on_line = line.trim().is_empty() || line.trim_start().starts_with("//");
                let offset = anchor.end as usize + if is_last_on_line { line.len() } else { 0 };
                (offset, format!("{newline}{text}"))
            }
            None => {
                let after_mark = self.text.trim_start_matches('\u{feff}');
                (self.text.len() - after_mark.len(), format!("{text}{newline}"))
            }
        };
        let edits = vec![Edit { span: Span::new(offset, offset), text: inserted }];
        Fix { title: format!("Declare `{}`", crate::shorten(text.trim_end_matches(';'))), edits }
    }
}
