//! Constants, color sets and subsets. They may use each other in any order, but not in a circle.

use net::{Item, Problem, Sort, SortId, SortKind, limits};

use super::scope::Declaration;
use super::{Checked, Checker, Failed, collect_all};
use crate::tree::Element;
use crate::{Kind, Use, codes};

#[derive(Clone, Copy)]
enum State<'a> {
    Waiting(Element<'a>),
    /// Waits for what it uses.
    Open,
    Done,
}

impl<'a> Checker<'a> {
    /// Defines each declaration after those it uses. The search keeps its own stack, since a
    /// chain of constants can be as long as the file.
    pub(super) fn define_values_and_sorts(&mut self, declarations: &[Declaration<'a>]) {
        let mut states = vec![State::Done; self.scope.definitions.len()];
        for Declaration { node, definitions, .. } in declarations {
            if matches!(node.kind, Kind::Const | Kind::Color | Kind::Subset)
                && node.child(Kind::Enum).is_none()
                && !definitions.is_empty()
            {
                states[definitions.start] = State::Waiting(*node);
            }
        }
        let mut stack = Vec::new();
        for root in 0..states.len() {
            let mut next = Some(root);
            loop {
                if let Some(index) = next.take()
                    && let State::Waiting(node) = states[index]
                {
                    states[index] = State::Open;
                    stack.push((index, node, self.dependencies(index, node).into_iter()));
                }
                let Some((index, node, uses)) = stack.last_mut() else { break };
                self.enter(*node, None);
                match uses.next() {
                    Some(used) if matches!(states[used.definition], State::Open) => {
                        self.report_circle(*index, used);
                    }
                    Some(used) => next = Some(used.definition),
                    None => {
                        _ = self.define(*index, *node);
                        states[*index] = State::Done;
                        stack.pop();
                    }
                }
            }
        }
    }

    /// The names in a declaration, found by a dry run that leaves no trace.
    fn dependencies(&mut self, index: usize, node: Element<'a>) -> Vec<Use> {
        let before = (self.scope.uses.len(), self.net.references.len(), self.unresolved.len());
        let term_nodes = self.term_nodes;
        self.enter(node, None);
        self.context.muted = true;
        _ = self.define(index, node);
        self.term_nodes = term_nodes;
        self.net.references.truncate(before.1);
        self.unresolved.truncate(before.2);
        let mut uses = self.scope.uses.split_off(before.0);
        uses.sort_by_key(|it| it.definition);
        uses.dedup_by_key(|it| it.definition);
        uses
    }

    fn report_circle(&mut self, index: usize, used: Use) {
        let (user, target) =
            (&self.scope.definitions[index], &self.scope.definitions[used.definition]);
        let mut message =
            format!("`{}` is defined in terms of itself", self.excerpt(target.site.name));
        if index != used.definition {
            message += &format!(", through `{}`", self.excerpt(user.site.name));
        }
        let related = vec![(target.site.name, "declared here".to_owned())];
        self.report(Problem { related, ..Problem::new(codes::RECURSIVE, used.span, message) });
    }

    /// A muted declaration defines nothing.
    fn define(&mut self, index: usize, node: Element<'a>) -> Checked<()> {
        let item = match node.kind {
            Kind::Const => return self.define_const(index, node),
            Kind::Color => Item::Sort(self.define_sort(index, node)?),
            _ => Item::Subset(self.define_subset(index, node)?),
        };
        self.scope.definitions[index].item = Some(item);
        Ok(())
    }

    fn define_const(&mut self, index: usize, node: Element<'a>) -> Checked<()> {
        let expr = self.resolve_in(node).ok_or(Failed)?;
        let written = self.integer(&expr);
        let name = &self.scope.definitions[index].name;
        let overridden = self.overrides.iter().rfind(|(other, _)| other == name);
        let value = self.whole(overridden.map_or(written, |(_, value)| Ok(*value)))?;
        self.scope.definitions[index].value = Some(value);
        Ok(())
    }

    fn define_sort(&mut self, index: usize, node: Element<'a>) -> Checked<SortId> {
        if let Some(parts) = node.child(Kind::Partition) {
            return self.define_partition(index, parts);
        }
        let body = node.expressions().next().ok_or(Failed)?;
        let kind = match body.kind {
            Kind::Range => self.range(body),
            Kind::Product => self.factor_list(body).map(SortKind::Product),
            _ => {
                let alias = self.sort_term(body);
                return self.whole(alias);
            }
        };
        let kind = self.whole(kind)?;
        Ok(self.add_sort(index, kind))
    }

    pub(super) fn add_sort(&mut self, index: usize, kind: SortKind) -> SortId {
        let definition = &self.scope.definitions[index];
        let sort =
            self.net.add_sort(Sort { name: definition.name.clone(), kind, site: definition.site });
        if let SortKind::Product(factors) = &self.net[sort].kind {
            let known = self.products.entry(factors.clone()).or_insert(sort);
            if self.net[*known].site.name.is_empty() {
                *known = sort;
            }
        }
        sort
    }

    fn range(&mut self, node: Element<'a>) -> Checked<SortKind> {
        let bounds = collect_all(node.expressions().map(|bound| {
            let bound = self.resolve(bound, 0);
            self.integer(&bound)
        }))?;
        let [first, last] = bounds[..] else { return Err(Failed) };
        if first > last {
            let message = format!("the range {first}..{last} has no colors");
            return Err(self.error(codes::INVALID_DECLARATION, node.span, message));
        }
        if last.abs_diff(first) >= limits::SCALAR_COLORS {
            let message =
                format!("this is more than the limit of {} colors", limits::SCALAR_COLORS);
            return Err(self.error(codes::LIMIT, node.span, message));
        }
        Ok(SortKind::Range { first, last })
    }

    fn sort_term(&mut self, node: Element<'a>) -> Checked<SortId> {
        match node.kind {
            Kind::Reference => self.sort(&self.name(node)),
            Kind::Parens => self.sort_term(node.expressions().next().ok_or(Failed)?),
            Kind::Product => {
                let factors = self.factor_list(node);
                self.whole(factors).map(|factors| self.product(factors))
            }
            _ => Err(self.not_a_sort(node)),
        }
    }

    fn not_a_sort(&mut self, node: Element<'a>) -> Failed {
        let message = match node.kind {
            Kind::Range => "give this range a name with `color`, and use the name here",
            _ => "expected a color set: `1..5`, `enum { a, b }` or `A * B`",
        };
        self.error(codes::INVALID_DECLARATION, node.span, message)
    }

    fn factor_list(&mut self, node: Element<'a>) -> Checked<Vec<SortId>> {
        if node.children().any(|child| matches!(child.kind, Kind::Slash | Kind::Percent)) {
            return Err(self.not_a_sort(node));
        }
        let factors = collect_all(node.expressions().map(|factor| self.sort_term(factor)))?;
        if !self.fits_components(&factors) {
            let message =
                format!("this is more than the limit of {} components", limits::COMPONENTS);
            return Err(self.error(codes::LIMIT, node.span, message));
        }
        Ok(factors)
    }
}
