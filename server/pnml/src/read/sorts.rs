//! Sorts, read when first needed.

use net::{Code, Item, Site, Sort, SortId, SortKind, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use xml::{Reported, quoted};

use super::declarations::name_and_site;
use super::partitions::Parts;
use super::reader::{Reader, Result};
use crate::tags::{Node, Tag};

pub struct Sorts<'t> {
    declarations: FxHashMap<&'t str, Result<Node<'t>>>,
    /// By the index of a declaration or enumeration; `None` while it is being read.
    read: FxHashMap<u32, Option<Result<SortId>>>,
    /// Likewise, by the index of a partition.
    pub parts: FxHashMap<u32, Option<Result<Parts>>>,
    /// The first sort of each shape.
    shapes: FxHashMap<Shape, SortId>,
    /// For each sort, the first that it is the same as, and the number of its scalar components.
    facts: Vec<(SortId, usize)>,
    ranges: EqualRanges,
    /// Two named ranges have the same bounds.
    pub has_equal_ranges: bool,
}

/// To PNML, ranges with the same bounds are one sort. To a person their names differ, so they
/// are merged only in a net that mixes them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EqualRanges {
    Apart,
    Merged,
}

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Range(i64, i64),
    Product(Vec<SortId>),
}

impl Sorts<'_> {
    pub fn new(ranges: EqualRanges) -> Self {
        Sorts {
            ranges,
            has_equal_ranges: false,
            declarations: FxHashMap::default(),
            read: FxHashMap::default(),
            parts: FxHashMap::default(),
            shapes: FxHashMap::default(),
            facts: vec![(SortId::DOT, 1), (SortId::BOOL, 1)],
        }
    }

    pub fn same(&self, left: SortId, right: SortId) -> bool {
        self.facts[left.index()].0 == self.facts[right.index()].0
    }
}

impl<'t> Reader<'t> {
    pub fn announce_sort(&mut self, node: Node<'t>) {
        let Ok(id) = self.required(node, "id") else { return };
        if let Some(Ok(first)) = self.sorts.declarations.get(id.value) {
            self.duplicate(id, first.site().name);
            self.sorts.read.insert(node.index, Some(Err(Reported)));
        } else {
            self.sorts.declarations.insert(id.value, Ok(node));
        }
    }

    /// Keeps the uses of a declaration we cannot read from being reported too.
    pub fn announce_unreadable(&mut self, node: Node<'t>) {
        if let Some(id) = node.attribute("id") {
            self.sorts.declarations.entry(id.value).or_insert(Err(Reported));
            self.operators.announce_unreadable(id.value);
        }
    }

    /// The `<namedsort>` or `<partition>` that an attribute of `node` names.
    pub fn sort_declaration(&mut self, node: Node<'t>, key: &str) -> Result<(Node<'t>, Span)> {
        let id = self.required(node, key)?;
        match self.sorts.declarations.get(id.value) {
            Some(declaration) => declaration.map(|declaration| (declaration, id.span)),
            None => {
                let known = self.report.candidates(self.sorts.declarations.keys().copied());
                Err(self.report.unknown("sort", id.value, id.span, &known))
            }
        }
    }

    pub fn declared_sort(&mut self, declaration: Node<'t>, usage: Span) -> Result<SortId> {
        match self.sorts.read.get(&declaration.index) {
            Some(&Some(sort)) => return sort,
            Some(None) => return Err(self.recursive_sort(declaration, usage)),
            None => self.sorts.read.insert(declaration.index, None),
        };
        let sort = self.nested(declaration, |reader| {
            if declaration.tag() == Tag::Partition {
                return reader.partition_sort(declaration);
            }
            let definition = reader.only_child(declaration, "sort")?;
            reader.define_sort(definition, Some(declaration))
        });
        self.sorts.read.insert(declaration.index, Some(sort));
        sort
    }

    pub fn recursive_sort(&mut self, declaration: Node<'t>, usage: Span) -> Reported {
        let name = quoted(&name_and_site(declaration).0);
        let message = format!("the sort {name} is defined in terms of itself");
        self.report.error(Code::RecursiveDefinition, usage, message)
    }

    /// The sort that is the only child of `node`.
    pub fn sort_inside(&mut self, node: Node<'t>) -> Result<SortId> {
        let sort = self.only_child(node, "sort")?;
        self.sort(sort)
    }

    pub fn sort(&mut self, node: Node<'t>) -> Result<SortId> {
        self.define_sort(node, None)
    }

    fn define_sort(&mut self, node: Node<'t>, declaration: Option<Node<'t>>) -> Result<SortId> {
        match node.tag() {
            Tag::Dot => Ok(SortId::DOT),
            Tag::Bool => Ok(SortId::BOOL),
            Tag::UserSort => {
                let id = node.attribute("declaration").map_or("", |id| id.value);
                if id == "dot" && !self.sorts.declarations.contains_key(id) {
                    return Ok(SortId::DOT);
                }
                let (declaration, span) = self.sort_declaration(node, "declaration")?;
                let sort = self.declared_sort(declaration, span)?;
                self.refer(span, Item::Sort(sort));
                Ok(sort)
            }
            Tag::Range => self.range(node, declaration),
            Tag::Enumeration => {
                if let Some(&Some(sort)) = self.sorts.read.get(&node.index) {
                    return sort;
                }
                let sort = self.enumeration(node, declaration);
                self.sorts.read.insert(node.index, Some(sort));
                sort
            }
            Tag::ProductSort => {
                let factors = self.nested(node, |reader| {
                    node.children().map(|factor| reader.sort(factor)).collect()
                })?;
                self.product(node, factors, declaration)
            }
            _ => Err(self.unexpected(node, "for a sort")),
        }
    }

    fn range(&mut self, node: Node<'t>, declaration: Option<Node<'t>>) -> Result<SortId> {
        let first = self.integer_attribute(node, "start")?;
        let last = self.integer_attribute(node, "end")?;
        if first > last {
            let message = format!("the range {first}..{last} has no colors");
            return Err(self.error(Code::InvalidDeclaration, node, message));
        }
        if last.abs_diff(first) >= net::limits::SCALAR_COLORS {
            let message = format!("a range has at most {} colors", net::limits::SCALAR_COLORS);
            return Err(self.error(Code::LimitExceeded, node, message));
        }
        let kind = SortKind::Range { first, last };
        Ok(self.shaped_sort(Shape::Range(first, last), kind, 1, declaration))
    }

    pub fn product(
        &mut self,
        node: Node<'t>,
        factors: Vec<SortId>,
        declaration: Option<Node<'t>>,
    ) -> Result<SortId> {
        match factors[..] {
            [] => return Ok(SortId::DOT),
            [only] => return Ok(only),
            _ => {}
        }
        let facts = factors.iter().map(|factor| self.sorts.facts[factor.index()]);
        let (shapes, widths): (Vec<SortId>, Vec<usize>) = facts.unzip();
        let width = widths.iter().sum();
        if width > net::limits::COMPONENTS {
            let message = format!("a product has at most {} components", net::limits::COMPONENTS);
            return Err(self.error(Code::LimitExceeded, node, message));
        }
        Ok(self.shaped_sort(Shape::Product(shapes), SortKind::Product(factors), width, declaration))
    }

    /// Without a declaration, an existing sort of that shape serves.
    fn shaped_sort(
        &mut self,
        shape: Shape,
        kind: SortKind,
        width: usize,
        declaration: Option<Node<'t>>,
    ) -> SortId {
        let next = SortId(self.net.sorts.len() as u32);
        let first = *self.sorts.shapes.entry(shape).or_insert(next);
        let is_range = matches!(kind, SortKind::Range { .. });
        if first != next
            && (declaration.is_none() || is_range && self.sorts.ranges == EqualRanges::Merged)
        {
            return first;
        }
        self.sorts.has_equal_ranges |= is_range && first != next;
        let sort = self.add_sort(kind, declaration);
        self.sorts.facts[sort.index()] = (if is_range { sort } else { first }, width);
        sort
    }

    pub fn add_sort(&mut self, kind: SortKind, declaration: Option<Node<'t>>) -> SortId {
        let (name, site) = declaration.map(name_and_site).unwrap_or_else(|| {
            let name = match &kind {
                SortKind::Range { first, last } => format!("{first}..{last}"),
                SortKind::Product(factors) => {
                    let names =
                        factors.iter().map(|&factor| self.net[factor].name.chars().take(80));
                    names.map(String::from_iter).collect::<Vec<_>>().join(" * ")
                }
                _ => "enum".to_owned(),
            };
            (name, Site::default())
        });
        let sort = self.net.add_sort(Sort { name, kind, site });
        self.sorts.facts.push((sort, 1));
        sort
    }

    fn enumeration(&mut self, node: Node<'t>, declaration: Option<Node<'t>>) -> Result<SortId> {
        if node.first_child().is_none() {
            return Err(self.error(
                Code::InvalidDeclaration,
                node,
                "this enumeration has no colors",
            ));
        }
        let sort = self.add_sort(SortKind::Enum(Vec::new()), declaration);
        let mut constants = Vec::with_capacity(node.descendant_count());
        self.operators.reserve(node.descendant_count());
        let named = has_own_names(node, &self.net[sort].name);
        for constant in node.children() {
            let id = match constant.tag() {
                Tag::Constant => self.required(constant, "id"),
                _ => Err(self.unexpected(constant, "in an enumeration")),
            };
            let Ok(id) = id else {
                self.all_damaged = true;
                constants.push((format!("?{}", constants.len()), constant.name_span()));
                continue;
            };
            self.announce_constant(id, sort, &constants);
            let name = constant.attribute("name").filter(|_| named).unwrap_or(id);
            constants.push((name.value.to_owned(), id.span));
        }
        self.net[sort].kind = SortKind::Enum(constants);
        Ok(sort)
    }

    /// Checks that a term of sort `found` may stand where `expected` is wanted.
    pub fn expect_sort(&mut self, node: Node<'_>, expected: SortId, found: SortId) -> Result<()> {
        if self.sorts.same(expected, found) {
            return Ok(());
        }
        let found = format!("one of {}", quoted(&self.net[found].name));
        Err(self.mismatch(node, expected, &found))
    }

    pub fn mismatch(&mut self, node: Node<'_>, expected: SortId, found: &str) -> Reported {
        let expected = quoted(&self.net[expected].name);
        self.error(
            Code::TypeMismatch,
            node,
            format!("expected a color of {expected}, found {found}"),
        )
    }
}

/// Whether the constants' names tell them apart. TAPAAL gives them all the name of their sort.
fn has_own_names(enumeration: Node<'_>, sort_name: &str) -> bool {
    let mut names = (enumeration.children())
        .map(|constant| constant.attribute("name").map_or("", |name| name.value));
    if enumeration.children().nth(1).is_none() {
        return names.all(|name| !name.is_empty() && name != sort_name);
    }
    // Large enumerations are numbered upwards, which shows them distinct without a table.
    let lengths_and_names = std::iter::once("").chain(names.clone()).map(|name| (name.len(), name));
    lengths_and_names.is_sorted_by(|left, right| left < right) || {
        let mut seen = FxHashSet::from_iter([""]);
        names.all(|name| seen.insert(name))
    }
}
