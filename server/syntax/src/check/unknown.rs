//! Names that nothing declares: what may have been meant, and how to declare them.

use net::{Edit, Fix, Item, Multiset, Problem, SortId, Span};

use super::expr::{Expr, Form, Shape, is_int};
use super::scope::{Name, Namespace};
use super::{Checker, Failed};
use crate::tree::Element;
use crate::{BuiltIn, Definition, DefinitionKind, Expected, Kind, codes, quote, replacement};

/// Once this many declarations were searched for near names, later errors go without.
const SEARCH_BUDGET: usize = 50_000;

/// The further uses that an error lists.
const MOST_USES: usize = 100;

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

    /// Its declaration may be in text that could not be read, or its error lists enough uses.
    fn is_excused(&self, name: &Name<'a>) -> bool {
        let is_told_enough = |uses: &Vec<(&str, usize)>| {
            uses.iter().any(|it| self.problems[it.1].related.len() > MOST_USES)
        };
        self.is_silent()
            || self.parse.unclosed_comment
            || self.scope.skipped.contains(&name.text)
            || self.missing.get(&*name.text).is_some_and(is_told_enough)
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
        } else if let Some(index) =
            [Namespace::Values, Namespace::Sets, Namespace::Nodes, Namespace::Functions]
                .into_iter()
                .find_map(|namespace| self.scope.get(namespace, &name.text))
        {
            let other = &self.scope.definitions[index];
            problem.message += &format!("; there is only a {} of that name", other.kind.noun());
            if other.kind == DefinitionKind::Place && noun == "name" {
                problem.message += ", whose tokens only arcs and properties can see";
            }
            problem.related.push((other.site.name, "declared here".to_owned()));
        }
        problem
    }

    /// One missing declaration is one error, at its first use; a change of the name covers all uses.
    fn report_missing(&mut self, noun: &'static str, name: &Name<'a>, problem: Problem) -> Failed {
        // In a property, a name may be a place's.
        let is_same = |other| other == noun || self.context.in_property && other == "place";
        let earlier =
            self.missing.get(&*name.text).and_then(|it| it.iter().find(|it| is_same(it.0)));
        let Some(&(_, index)) = earlier else {
            let index = self.problems.len();
            self.report(problem);
            if self.problems.len() > index && self.context.expansion.is_none() {
                self.missing.entry(name.text.to_string()).or_default().push((noun, index));
            }
            return Failed;
        };
        let known = &mut self.problems[index];
        if known.span == name.span {
            return Failed;
        }
        for fix in problem.fixes {
            let is_change = |fix: &Fix| fix.edits.iter().all(|edit| !edit.span.is_empty());
            let is_alike = |it: &Fix| is_change(it) == is_change(&fix);
            match known.fixes.iter_mut().find(|it| is_alike(it)) {
                Some(same) if is_change(same) && same.title == fix.title => {
                    same.edits.extend(fix.edits);
                    same.edits.sort_by_key(|edit| edit.span);
                    same.edits.dedup();
                }
                None if !is_change(&fix) => known.fixes.push(fix),
                _ => {}
            }
        }
        let later = known.span.max(name.span);
        if name.span < known.span {
            known.span = name.span;
            known.subject = self.context.subject.map(|it| self.scope.definitions[it].name.clone());
        }
        known.related.push((later, "also used here".to_owned()));
        Failed
    }

    pub(super) fn unknown_set(&mut self, name: &Name<'a>) -> Failed {
        if self.is_excused(name) {
            return Failed;
        }
        let declared = self.names_where(|it| Namespace::of(it.kind) == Namespace::Sets);
        let mut problem = self.unknown(name, "color set", declared.chain(["dot", "bool"]));
        let (hint, ours) = match &*name.text.to_lowercase() {
            _ if !problem.fixes.is_empty() => ("", None),
            "int" | "integer" | "nat" => ("; integers need bounds, as in `int 0..100`", None),
            "list" => ("; a list is written `list(Msg, 3)`", None),
            "string" | "real" | "float" => {
                ("; every color set is finite, such as `enum { a, b }`", None)
            }
            "unit" => ("; plain tokens are `dot`", Some("dot")),
            "boolean" => ("; did you mean `bool`?", Some("bool")),
            _ => ("", None),
        };
        problem.message += hint;
        problem.fixes.extend(ours.map(|ours| replacement(name.span, ours.to_owned())));
        self.report_missing("color set", name, problem)
    }

    pub(super) fn unknown_function(
        &mut self,
        name: &Name<'a>,
        list: Element<'a>,
        arguments: &[Expr<'a>],
    ) -> Failed {
        self.unresolved.extend(arguments.iter().map(|it| (it.span, Expected::Anything)));
        if self.is_excused(name) {
            return Failed;
        }
        if list.child(Kind::FieldValue).is_some() {
            return self.unknown_set(name);
        }
        let is_callable = |it: &Definition| {
            matches!(Namespace::of(it.kind), Namespace::Sets | Namespace::Functions)
        };
        let candidates = self.names_where(is_callable).chain(BuiltIn::ALL.iter().map(|it| it.name));
        let mut problem = self.unknown(name, "function", candidates);
        let is_multiset = arguments.first().is_some_and(|it| it.shape == Shape::Multiset);
        let ours = match &*name.text {
            "hd" | "first" => Some("head"),
            "tl" | "rest" => Some("tail"),
            "length" | "size" | "card" | "tokens" => {
                Some(if is_multiset { "count" } else { "len" })
            }
            "fireable" | "firable" => Some("enabled"),
            _ => None,
        };
        let message = format!("unknown function `{}`", self.excerpt(name.span));
        if let Some(ours) = ours {
            problem.message = format!("{message}; write `{ours}`");
            problem.fixes = vec![replacement(name.span, ours.to_owned())];
        } else if let ("succ" | "pred", [color]) = (&*name.text, arguments) {
            let sign = if name.text == "succ" { '+' } else { '-' };
            let shift = format!("({} {sign} 1)", &self.text[color.span.range()]);
            problem.message = format!("{message}; a shift is written `x {sign} 1`");
            problem.fixes = vec![replacement(Span { end: list.span.end, ..name.span }, shift)];
            return self.report(problem);
        }
        self.report_missing("function", name, problem)
    }

    pub(super) fn unknown_transition(&mut self, name: &Name<'a>) -> Failed {
        self.unresolved.push((name.span, Expected::Transition));
        if self.is_excused(name) {
            return Failed;
        }
        let transitions = self.names_where(|it| it.kind == DefinitionKind::Transition);
        self.report_missing("transition", name, self.unknown(name, "transition", transitions))
    }

    /// Another language's word for something that is built in.
    fn foreign_value(&self, name: &Name<'a>, sort: Option<SortId>) -> Option<Problem> {
        let ours = match (&*name.text, sort) {
            ("all", Some(sort)) => crate::print_multiset(&self.net, &Multiset::All(sort)),
            ("nil", _) => "[]".to_owned(),
            ("True" | "TRUE" | "False" | "FALSE", None | Some(SortId::BOOL)) => {
                name.text.to_lowercase()
            }
            _ => return None,
        };
        let message =
            format!("write `{}` instead of `{}`", crate::shorten(&ours), self.excerpt(name.span));
        let fixes = vec![replacement(name.span, ours)];
        Some(Problem { fixes, ..Problem::new(codes::UNKNOWN_NAME, name.span, message) })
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
            Expected::Anything => self.context.wanted.get(&*name.text).copied(),
            _ => None,
        };
        if let Some(problem) = self.foreign_value(name, sort) {
            return self.report(problem);
        }
        if self.scope.get(Namespace::Functions, &name.text).is_some() {
            let text = self.excerpt(name.span);
            return self.mismatch(
                name.span,
                format!("`{text}` is a function; call it, as in `{text}(...)`"),
            );
        }
        let is_integer = |sort| is_int(&self.net, sort);
        let fits = |definition: &Definition| match (definition.item, sort) {
            _ if definition.kind == DefinitionKind::Place => self.context.in_property,
            _ if definition.kind.is_local() => {
                definition.kind != DefinitionKind::Field
                    && self.context.statement.covers(definition.site.name)
            }
            (Some(Item::Variable(_)), _) if !self.context.has_variables => false,
            (Some(Item::Variable(it)), Some(sort)) => self.fits(self.net[it].sort, sort),
            (Some(Item::Variable(it)), None) if expected == Expected::Integer => {
                is_integer(self.net[it].sort)
            }
            (Some(Item::Constant(owner, _)), Some(sort)) => owner == self.net.base(sort),
            _ if expected == Expected::Integer => definition.kind == DefinitionKind::Const,
            _ => Namespace::of(definition.kind) == Namespace::Values,
        };
        let built_in =
            ["empty", "dot"].into_iter().chain(self.context.in_property.then_some("deadlock"));
        let mut problem = self.unknown(name, "name", self.names_where(fits).chain(built_in));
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
        self.report_missing("name", name, problem)
    }

    pub(super) fn unknown_place(&mut self, name: &Name<'a>, tokens: Option<&Expr<'a>>) -> Failed {
        if self.is_excused(name) {
            return Failed;
        }
        let sort = match tokens
            .filter(|it| it.shape != Shape::Integer || matches!(it.form, Form::Variable(_)))
        {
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
        self.report_missing("place", name, problem)
    }

    /// How a declaration would write `sort`, unless it has a set that only comparisons have.
    fn declarable(&self, sort: SortId) -> Option<String> {
        let has_hull = self.net.components(sort).iter().any(|&it| self.is_hull(it));
        (!has_hull).then(|| crate::print_type(&self.net, sort))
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
