//! Compiles colors and multisets to diagrams.
//!
//! A diagram is right for bindings and colors within their sizes, and arbitrary beyond them. So
//! whoever removes a field first confines it: to live bindings, reachable colors, or its domain.

use std::cell::Cell;

use net::{Color, Multiset, Net, SortKind, SubsetId};

use super::scalars::{Scalar, equal};
use super::singles::MOST_SINGLES;
use super::summands::{Summand, summands, tokens_width};
use super::{Atom, Layout, Part, Pattern, Singles, Variables};
use crate::diagram::{Field, Node, Op, Store};

pub(crate) struct Compiler<'a> {
    pub(super) store: &'a Store,
    pub(super) net: &'a Net,
    pub(super) layout: &'a Layout,
    pub(super) variables: &'a Variables,
    underflow: Cell<Node>,
}

impl<'a> Compiler<'a> {
    pub(crate) fn new(
        store: &'a Store,
        net: &'a Net,
        layout: &'a Layout,
        variables: &'a Variables,
    ) -> Compiler<'a> {
        Compiler { store, net, layout, variables, underflow: Cell::new(Node::ZERO) }
    }

    /// The bindings under which a subtraction compiled since the last call goes below zero.
    pub(super) fn take_underflow(&self) -> Node {
        self.underflow.replace(Node::ZERO)
    }

    pub(super) fn parts(&self, tokens: &Multiset, fields: &[Field]) -> Vec<Part> {
        let mut summands: Vec<_> = summands(tokens, fields, self.variables)
            .into_iter()
            .map(|summand| (summand.mentioned(self.variables), summand))
            .collect();
        summands.sort_by_key(|&(mentioned, _)| mentioned);
        let part = |group: &[(_, Summand)]| {
            let weight = self.sum(group.iter().map(|(_, summand)| summand), fields);
            let patterns = group.iter().map(|(_, summand)| match summand {
                Summand::Plain(pattern) => Some(pattern.clone()),
                Summand::Other { .. } => None,
            });
            let (support, patterns) =
                (self.store.support(weight), patterns.collect::<Option<Vec<_>>>());
            let singles = match patterns.as_deref() {
                Some([only]) => Some(Singles::one(only.count, support)),
                Some(few) if few.len() <= MOST_SINGLES => {
                    Singles::total(few.iter().map(|pattern| {
                        Some(Singles::one(pattern.count, self.pattern(pattern, fields)))
                    }))
                }
                _ => None,
            };
            Part { weight, support, mentioned: group[0].0, patterns, singles }
        };
        let groups = summands.chunk_by(|left, right| left.0 == right.0);
        groups.map(part).filter(|part| !part.weight.is_empty()).collect()
    }

    /// The count of each color of `fields`. It is zero beyond their sizes.
    pub(super) fn tokens(&self, tokens: &Multiset, fields: &[Field]) -> Node {
        self.sum(summands(tokens, fields, self.variables).iter(), fields)
    }

    fn sum<'s>(&self, summands: impl Iterator<Item = &'s Summand<'s>>, fields: &[Field]) -> Node {
        let store = self.store;
        let (mut terms, mut ordinals, mut counts) = (Vec::new(), Vec::new(), Vec::new());
        for summand in summands {
            let (count, term) = match summand {
                Summand::Other { count, tokens } => (*count, self.other(tokens, fields)),
                Summand::Plain(pattern) => {
                    if pattern.atoms.iter().all(|atom| matches!(atom, Atom::Constant(_))) {
                        ordinals.extend(pattern.atoms.iter().map(|atom| atom.ordinal(&[], 0)));
                        counts.push(pattern.count);
                        continue;
                    }
                    (pattern.count, self.pattern(pattern, fields))
                }
            };
            terms.push(store.times(store.constant(count), term));
        }
        if !counts.is_empty() {
            let mut rows: Vec<_> = ordinals.chunks(fields.len()).zip(counts).collect();
            terms.push(store.table(fields, &mut rows));
        }
        store.total(terms)
    }

    fn pattern(&self, pattern: &Pattern, fields: &[Field]) -> Node {
        let scalar = |(atom, field): (&Atom, &Field)| match *atom {
            Atom::Constant(ordinal) => Scalar::Constant { ordinal, size: field.size },
            Atom::Variable { index, shift } => {
                Scalar::Shifted { field: self.variables.fields[index], shift }
            }
        };
        self.one(&pattern.atoms.iter().zip(fields).map(scalar).collect::<Vec<_>>(), fields)
    }

    pub(super) fn one(&self, color: &[Scalar], fields: &[Field]) -> Node {
        let target: Vec<Scalar> = fields.iter().map(|&field| Scalar::of(field)).collect();
        self.store.and(equal(self.store, color, &target), self.store.domain(fields))
    }

    fn other(&self, tokens: &Multiset, fields: &[Field]) -> Node {
        let store = self.store;
        match tokens {
            Multiset::One(color) => self.one(&self.color(color), fields),
            Multiset::All(_) => store.domain(fields),
            Multiset::Subset(subset) => {
                store.any(self.net[*subset].members.iter().map(|sides| store.in_box(fields, sides)))
            }
            Multiset::Scale(factor, tokens) => {
                let factor = store.apply(Op::Monus, self.number(factor), Node::ZERO);
                store.times(factor, self.tokens(tokens, fields))
            }
            Multiset::Sum(_) => self.tokens(tokens, fields),
            Multiset::Difference(terms) => {
                let Some((first, rest)) = terms.split_first() else { return Node::ZERO };
                let whole = self.tokens(first, fields);
                let removed = store.total(rest.iter().map(|term| self.tokens(term, fields)));
                let below_zero = store.somewhere(Op::Less, whole, removed, fields);
                self.underflow.set(store.or(self.underflow.get(), below_zero));
                store.apply(Op::Monus, whole, removed)
            }
            Multiset::Product(factors) => {
                let (mut product, mut rest) = (Node::ONE, fields);
                for factor in factors {
                    let Some(width) = tokens_width(self.net, factor) else { return Node::ZERO };
                    let (own, others) = rest.split_at(width);
                    (product, rest) = (store.times(product, self.tokens(factor, own)), others);
                }
                product
            }
            _ => todo!(),
        }
    }

    pub(super) fn color(&self, color: &Color) -> Vec<Scalar> {
        match color {
            Color::Constant { sort, ordinal } => {
                let size = self.net.scalar_size(*sort).unwrap_or(1);
                vec![Scalar::Constant { ordinal: *ordinal, size }]
            }
            Color::Variable(variable) => {
                let fields = &self.variables.fields[self.variables.indices(*variable)];
                fields.iter().map(|&field| Scalar::of(field)).collect()
            }
            Color::Shift { color, by } => {
                let mut scalars = self.color(color);
                scalars.iter_mut().for_each(|scalar| scalar.shift(*by));
                scalars
            }
            Color::Tuple(colors) => colors.iter().flat_map(|color| self.color(color)).collect(),
            Color::Truth(condition) => {
                let holds = self.guard(condition);
                vec![Scalar::Cases(vec![self.store.not(holds), holds])]
            }
            Color::Part { partition, color } => {
                let parts = match &self.net[*partition].kind {
                    SortKind::Partition { parts, .. } => parts.as_slice(),
                    _ => &[],
                };
                let color = self.color(color);
                vec![Scalar::Cases(parts.iter().map(|&part| self.member(&color, part)).collect())]
            }
            _ => todo!(),
        }
    }

    pub(super) fn member(&self, color: &[Scalar], subset: SubsetId) -> Node {
        let store = self.store;
        store.any(self.net[subset].members.iter().map(|sides| {
            store.all(color.iter().zip(sides).map(|(scalar, &side)| scalar.within(store, side)))
        }))
    }
}
