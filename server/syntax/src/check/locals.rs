//! Names that count only in one declaration: fields, parameters, bound variables and each `_`.

use net::{Binder, Code, Color, Problem, Role, Site, SortId, Span, Variable, VariableId};

use super::expr::{Comprehension, Expr, Local};
use super::functions::Argument;
use super::scope::{Name, Namespace};
use super::{Checked, Checker, Failed, collect_all};
use crate::tree::Element;
use crate::{Definition, DefinitionKind, Expected, Kind, replacement};

/// What a `_` is where it stands.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Blank {
    #[default]
    Refused,
    /// Refused too, but `Set.all` would say what it was meant to.
    ForAll,
    Variable,
}

impl<'a> Checker<'a> {
    /// Gives each local name in `node` its definition, in source order.
    pub(super) fn declare_locals(&mut self, node: Element<'a>) {
        let kind = match node.kind {
            Kind::Record => DefinitionKind::Field,
            Kind::Parameters => DefinitionKind::Parameter,
            _ => DefinitionKind::Bound,
        };
        for child in node.children().filter(|child| !child.is_token()) {
            for name in child.children_of(Kind::Name).filter(|_| child.kind == Kind::Typed) {
                let site = Site { whole: child.span, name: name.span };
                let name = self.name(name).text.into_owned();
                self.scope.fields.extend((kind == DefinitionKind::Field).then(|| name.clone()));
                self.scope.definitions.push(Definition::new(name, kind, site));
            }
            self.declare_locals(child);
        }
    }

    /// Those that a record, a list of parameters or a binder declares.
    pub(super) fn locals(&mut self, list: Element<'a>) -> Vec<(Name<'a>, Checked<Local>)> {
        let mut locals: Vec<(Name<'a>, Checked<Local>)> = Vec::new();
        for typed in list.children_of(Kind::Typed) {
            let sort = match list.kind == Kind::Parameters && self.is_any_integer(typed) {
                true => Ok(None),
                false => self.declared_sort(typed).map(Some),
            };
            for name in typed.children_of(Kind::Name) {
                if locals.len() == net::limits::TERM_DEPTH {
                    let failed = self.report(crate::too_deep(name.span));
                    locals.push((self.name(name), Err(failed)));
                    return locals;
                }
                let (name, definition) = (self.name(name), self.scope.declared_at(name.span));
                let first = locals
                    .iter()
                    .find(|(other, _)| other.text == name.text)
                    .map(|(other, _)| other.span);
                let local = match first {
                    Some(first) => {
                        let message = format!("`{}` is listed twice", self.excerpt(name.span));
                        Err(self.duplicate(name.span, first, message))
                    }
                    None => sort.map(|sort| Local { definition, sort }),
                };
                self.scope.definitions[definition].holds =
                    sort.ok().map(|sort| sort.map_or(Expected::Integer, Expected::Color));
                locals.push((name, local));
            }
        }
        locals
    }

    /// Resolves something with the locals of `list` in scope.
    pub(super) fn scoped<T>(
        &mut self,
        list: Element<'a>,
        resolve: impl FnOnce(&mut Self) -> T,
    ) -> (Checked<Vec<Local>>, T) {
        let (outer, locals) = (self.context.locals.len(), self.locals(list));
        let all = collect_all(locals.iter().map(|&(_, local)| local));
        self.context.locals.extend(locals);
        let resolved = resolve(self);
        self.context.locals.truncate(outer);
        (all, resolved)
    }

    pub(super) fn local(&self, name: &str) -> Option<(usize, Checked<Local>)> {
        let (name, local) = self.context.locals.iter().rfind(|(other, _)| other.text == name)?;
        Some((self.scope.declared_at(name.span), *local))
    }

    /// `list` holds one expression and then `binder`.
    pub(super) fn comprehension(
        &mut self,
        list: Element<'a>,
        binder: Element<'a>,
        depth: usize,
    ) -> Checked<Box<Comprehension<'a>>> {
        let (variables, (mut bodies, filter)) = self.scoped(binder, |checker| {
            let filter = binder.expressions().next().map(|it| checker.resolve(it, depth));
            (checker.operands(list, depth), filter)
        });
        if bodies.len() > 1 || list.children_of(Kind::Binder).count() > 1 {
            let message = "one term stands before `for`; put several in a tuple, or in braces";
            return Err(self.error(Code::SyntaxError, binder.span, message));
        }
        Ok(Box::new(Comprehension {
            variables: variables?,
            filter,
            body: bodies.pop().ok_or(Failed)?,
        }))
    }

    pub(super) fn bound_variable(&mut self, name: &str, sort: SortId, site: Site) -> VariableId {
        self.net.add_variable(Variable { name: name.to_owned(), sort, site, role: Role::Bound })
    }

    /// Gives a local a variable of its own, until the bindings are cut back.
    pub(super) fn bind(&mut self, definition: usize, sort: SortId) -> VariableId {
        let Definition { name, site, .. } = self.scope.definitions[definition].clone();
        let variable = self.bound_variable(&name, sort, site);
        self.context.bindings.push((definition, Argument::Color(Color::Variable(variable))));
        variable
    }

    /// Lowers something with fresh variables for those of a comprehension.
    pub(super) fn binding<T>(
        &mut self,
        bound: &Comprehension<'a>,
        lower: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<(Vec<VariableId>, T)> {
        let outer = self.context.bindings.len();
        let sorted = bound.variables.iter().filter_map(|it| Some((it.definition, it.sort?)));
        let variables = sorted.map(|(definition, sort)| self.bind(definition, sort)).collect();
        let blank =
            if self.context.blank == Blank::Refused { Blank::Refused } else { Blank::ForAll };
        let lowered = self.with_blank(blank, |checker| checker.lazily(lower));
        self.context.bindings.truncate(outer);
        Ok((variables, lowered?))
    }

    pub(super) fn binder<T>(
        &mut self,
        bound: &Comprehension<'a>,
        lower: impl FnOnce(&mut Self, &Expr<'a>) -> Checked<T>,
    ) -> Checked<(Box<Binder>, Box<T>)> {
        let (variables, (filter, body)) = self.binding(bound, |checker| {
            let body = lower(checker, &bound.body);
            let filter = bound.filter.as_ref().map(|it| checker.condition(it)).transpose();
            Ok((filter?, body?))
        })?;
        Ok((Box::new(Binder { variables, filter }), Box::new(body)))
    }

    pub(super) fn with_blank<T>(&mut self, blank: Blank, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context.blank, blank);
        let lowered = lower(self);
        self.context.blank = outer;
        lowered
    }

    pub(super) fn wildcard(&mut self, span: Span, sort: SortId) -> Checked<Color> {
        if self.context.blank != Blank::Variable {
            return Err(self.stray_wildcard(span, Some(sort)));
        }
        let name = loop {
            self.context.wildcards += 1;
            let name = format!("_{}", self.context.wildcards);
            if self.scope.get(Namespace::Values, &name).is_none() {
                break name;
            }
        };
        let site = Site { whole: span, name: span };
        Ok(Color::Variable(self.net.add_variable(Variable {
            name,
            sort,
            site,
            role: Role::Wildcard,
        })))
    }

    pub(super) fn stray_wildcard(&mut self, span: Span, sort: Option<SortId>) -> Failed {
        let message = "`_` matches a color only on an `in` or `read` arc, outside `for`";
        let mut problem = Problem::new(Code::TypeMismatch, span, message);
        if let Some(sort) = sort.filter(|_| self.context.blank == Blank::ForAll) {
            let all = crate::print_multiset(&self.net, &net::Multiset::All(sort));
            problem.message += &format!("; for every color, write `{}`", crate::shorten(&all));
            problem.fixes.push(replacement(span, all));
        }
        self.report(problem)
    }
}
