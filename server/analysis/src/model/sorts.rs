//! The colors of sorts and subsets, which need not be every combination of their components.

use net::{Color, Net, SortId, SortKind, SubsetId, Term, VariableId};

use super::scalars::Scalar;
use super::{Compiler, Layout, Variables};
use crate::diagram::{Field, Node, Stop, Store};

impl Layout {
    /// The colors of a sort, in `fields`.
    pub(crate) fn domain(&self, store: &Store, net: &Net, sort: SortId, fields: &[Field]) -> Node {
        Compiler::new(store, net, self, &Variables::default()).domain(sort, fields)
    }

    pub(crate) fn subset(&self, store: &Store, net: &Net, id: SubsetId, fields: &[Field]) -> Node {
        Compiler::new(store, net, self, &Variables::default()).subset(id, fields)
    }
}

impl Compiler<'_> {
    pub(super) fn domain(&self, sort: SortId, fields: &[Field]) -> Node {
        let (store, net) = (self.store, self.net);
        if net.is_full(sort) {
            return store.domain(fields);
        }
        if let SortKind::Subset(subset) = net[sort].kind {
            return self.subset(subset, fields);
        }
        let (factors, is_list) = (net.factors(sort).unwrap_or_default(), net.capacity(sort) > 0);
        let mut rest: &[Field] = fields;
        store.all(factors.iter().enumerate().map(|(index, &factor)| {
            let (own, others) = rest.split_at(net.width(factor));
            rest = others;
            let colors = self.domain(factor, own);
            if !is_list || index == 0 {
                return colors;
            }
            let is_used = store.within(fields[0], index as i64, i64::MAX);
            let blank = store.point(own, &vec![0; net.width(factor)]);
            store.or(store.and(colors, is_used), store.without(blank, is_used))
        }))
    }

    pub(super) fn domain_of(&self, variables: impl Iterator<Item = VariableId>) -> Node {
        let domain = |id: VariableId| self.domain(self.net[id].sort, &self.variables.fields_of(id));
        self.store.all(variables.map(domain))
    }

    pub(super) fn subset(&self, id: SubsetId, fields: &[Field]) -> Node {
        let (store, subset) = (self.store, &self.net[id]);
        let listed = store.union_of(fields, &subset.members);
        if subset.rule.is_none() {
            return listed;
        }
        let own = self.layout.color(self.net, subset.of);
        store.or(listed, store.rename(self.ruled(id, &own), &own, fields))
    }

    /// The colors of a subset's rule, in its sort's own `fields`. It halts if that is undefined.
    fn ruled(&self, id: SubsetId, fields: &[Field]) -> Node {
        let (store, subset) = (self.store, &self.net[id]);
        let Some(rule) = &subset.rule else { return Node::ZERO };
        store.remembered(id.0, || {
            let Ok(variables) = Variables::of_tokens(self.net, self.layout, rule, subset.of) else {
                return store.halt(Stop::Budget);
            };
            let compiler = Compiler::new(store, self.net, self.layout, &variables);
            let beside = variables.port(Variables::OWN_PLACE, fields);
            if !compiler.undefined(rule, subset.of, &beside, Node::ONE).is_empty() {
                return store.halt(Stop::Undefined);
            }
            store.rename(compiler.support(rule, &beside), &beside, fields)
        })
    }

    /// Where `color`, whose components are `scalars`, is in a subset.
    pub(super) fn member(&self, color: &Color, scalars: &[Scalar], id: SubsetId) -> Node {
        let (store, subset) = (self.store, &self.net[id]);
        if subset.rule.is_some() {
            let fields = self.scratch(subset.of, &[Term::Color(color)]);
            return store.join(self.one(scalars, &fields), self.subset(id, &fields), &fields);
        }
        store.any(subset.members.iter().map(|sides| {
            store.all(scalars.iter().zip(sides).map(|(scalar, &side)| scalar.within(store, side)))
        }))
    }
}
