//! Tracks which bindings a term is evaluated under, and which of them leave it undefined.
//!
//! In `x > 0 and 10 / x > 2` the division is compiled under the assumption `x > 0`, so it finds
//! no binding that divides by zero.

use net::{Binder, Term};

use super::Compiler;
use crate::diagram::{Fields, Node};

#[derive(Default)]
pub(super) struct Scope {
    /// Each set, with whether bindings are in it or outside it.
    assumptions: Vec<(Node, bool)>,
    /// For the first assumptions, the bindings that meet all so far. Most terms never ask.
    met: Vec<Node>,
    /// The fields of the binders around the term.
    bound: Fields,
    /// `None` while the term was checked before, and only its value is wanted.
    undefined: Option<Node>,
}

impl Compiler<'_> {
    /// The value of `compile`, and those of `bindings` that leave its term undefined.
    pub(crate) fn checking<T>(&self, bindings: Node, compile: impl FnOnce() -> T) -> (T, Node) {
        let outer = self.scope.borrow_mut().undefined.replace(Node::ZERO);
        let value = self.assuming(bindings, true, compile);
        let found = std::mem::replace(&mut self.scope.borrow_mut().undefined, outer);
        (value, found.unwrap_or(Node::ZERO))
    }

    pub(super) fn unchecked<T>(&self, compile: impl FnOnce() -> T) -> T {
        let outer = self.scope.borrow_mut().undefined.take();
        let value = compile();
        self.scope.borrow_mut().undefined = outer;
        value
    }

    pub(super) fn is_checking(&self) -> bool {
        self.scope.borrow().undefined.is_some()
    }

    pub(super) fn assuming<T>(&self, set: Node, is_in: bool, compile: impl FnOnce() -> T) -> T {
        self.nested(|| {
            self.assume(set, is_in);
            compile()
        })
    }

    /// It holds until the end of the enclosing [`Compiler::nested`].
    pub(super) fn assume(&self, set: Node, is_in: bool) {
        self.scope.borrow_mut().assumptions.push((set, is_in));
    }

    pub(super) fn nested<T>(&self, compile: impl FnOnce() -> T) -> T {
        let depth = self.scope.borrow().assumptions.len();
        let value = compile();
        let scope = &mut *self.scope.borrow_mut();
        scope.assumptions.truncate(depth);
        scope.met.truncate(depth);
        value
    }

    /// The bindings under which the term at hand is evaluated.
    pub(super) fn assumed(&self) -> Node {
        let Scope { assumptions, met, undefined, .. } = &mut *self.scope.borrow_mut();
        for &(set, is_in) in &assumptions[met.len()..] {
            let so_far = met.last().copied().unwrap_or(Node::ONE);
            met.push(if is_in {
                self.store.and(so_far, set)
            } else {
                self.store.without(so_far, set)
            });
        }
        self.store
            .without(met.last().copied().unwrap_or(Node::ONE), undefined.unwrap_or(Node::ZERO))
    }

    /// What `bindings` say of the variables of one term.
    pub(super) fn projected(&self, bindings: Node, term: Term<'_>) -> Node {
        let mut others = Fields::from_slice(&self.variables.fields);
        others.extend_from_slice(&self.scope.borrow().bound);
        term.visit_variables(&mut |variable| {
            let own = self.variables.fields_of(variable);
            others.retain(|field| !own.contains(field));
        });
        self.store.exists(bindings, &others)
    }

    /// Notes that the term at hand is undefined under these bindings.
    pub(super) fn undefined_in(&self, bindings: impl FnOnce() -> Node) {
        if !self.is_checking() {
            return;
        }
        let bindings = bindings();
        if !bindings.is_empty() {
            let assumed = self.assumed();
            let scope = &mut *self.scope.borrow_mut();
            let found = self.store.join(bindings, assumed, &scope.bound);
            scope.undefined = scope.undefined.map(|so_far| self.store.or(so_far, found));
        }
    }

    /// Runs `compile` inside a binder, with its fields and the values that pass its filter.
    pub(super) fn under<T>(&self, binder: &Binder, compile: impl FnOnce(&Fields, Node) -> T) -> T {
        let fields: Fields =
            binder.variables.iter().flat_map(|&id| self.variables.fields_of(id)).collect();
        let outer = self.scope.borrow().bound.len();
        self.scope.borrow_mut().bound.extend_from_slice(&fields);
        let mut values = self.domain_of(binder.variables.iter().copied());
        if let Some(filter) = &binder.filter {
            values = self.store.and(values, self.assuming(values, true, || self.guard(filter)));
        }
        let value = self.assuming(values, true, || compile(&fields, values));
        self.scope.borrow_mut().bound.truncate(outer);
        value
    }

    /// The condition of a choice, and each branch under it.
    pub(super) fn branches<T, U>(
        &self,
        choice: &net::Choice<T>,
        compile: impl Fn(&T) -> U,
    ) -> (Node, U, U) {
        let holds = self.guard(&choice.condition);
        let then = self.assuming(holds, true, || compile(&choice.then));
        (holds, then, self.assuming(holds, false, || compile(&choice.otherwise)))
    }

    pub(super) fn bound_fields(&self) -> Fields {
        self.scope.borrow().bound.clone()
    }
}
