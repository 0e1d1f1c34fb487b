//! Partitions. Their elements are subsets; the partition becomes a sort only where it is used as
//! one, so only then must the elements be disjoint and complete.

use net::{Code, Color, Interval, Multiset, SortId, SortKind, Subset, SubsetId};
use rustc_hash::FxHashMap;
use xml::quoted;

use super::declarations::name_and_site;
use super::operators::Term;
use super::reader::{Reader, Result};
use crate::boxes;
use crate::tags::{Node, Tag};

/// The elements of a partition, which have consecutive ids.
#[derive(Clone, Copy)]
pub struct Parts {
    pub of: SortId,
    first: u32,
    count: u32,
}

impl Parts {
    pub fn get(self, ordinal: u32) -> SubsetId {
        SubsetId(self.first + ordinal)
    }
}

impl<'t> Reader<'t> {
    pub fn parts(&mut self, partition: Node<'t>) -> Result<Parts> {
        match self.sorts.parts.get(&partition.index) {
            Some(&Some(parts)) => return parts,
            Some(None) => return Err(self.recursive_sort(partition, partition.site().name)),
            None => self.sorts.parts.insert(partition.index, None),
        };
        let outer = self.closed_term.replace("a partition element");
        let parts = self.nested(partition, |reader| reader.read_parts(partition));
        self.closed_term = outer;
        self.sorts.parts.insert(partition.index, Some(parts));
        parts
    }

    fn read_parts(&mut self, partition: Node<'t>) -> Result<Parts> {
        let (elements, others): (Vec<_>, Vec<_>) =
            partition.children().partition(|child| child.tag() == Tag::Part);
        let [sort] = others[..] else {
            let message = "a `<partition>` holds one sort and its `<partitionelement>`s";
            return Err(self.error(Code::SyntaxError, partition, message));
        };
        let of = self.sort(sort)?;
        let mut subsets = Vec::new();
        for element in elements {
            let mut members = Vec::new();
            for member in element.children() {
                let tokens = self.tokens(Term::new(member), of)?;
                for member in self.members(member, &tokens)? {
                    boxes::push_merged(&mut members, member);
                }
            }
            let (name, site) = name_and_site(element);
            subsets.push(Subset { rule: None, name, of, members, site });
        }
        let parts = Parts { of, first: self.net.subsets.len() as u32, count: subsets.len() as u32 };
        self.net.subsets.append(&mut subsets);
        Ok(parts)
    }

    fn members(&mut self, node: Node<'t>, tokens: &Multiset) -> Result<Vec<Vec<Interval>>> {
        let members = match tokens {
            &Multiset::One(Color::Constant { ordinal, .. }) => {
                vec![vec![Interval { first: ordinal, last: ordinal }]]
            }
            Multiset::One(Color::Tuple(colors)) => {
                let factors = colors.iter().cloned().map(Multiset::One).collect();
                return self.members(node, &Multiset::Product(factors));
            }
            Multiset::All(sort) => vec![boxes::whole(&self.net, *sort)],
            Multiset::Subset(subset) => self.net[*subset].members.clone(),
            Multiset::Sum(terms) => {
                let members = terms.iter().map(|term| self.members(node, term));
                members.collect::<Result<Vec<_>>>()?.concat()
            }
            Multiset::Product(factors) => {
                let mut product: Vec<Vec<Interval>> = vec![Vec::new()];
                for factor in factors {
                    let tails = self.members(node, factor)?;
                    let width = product.first().map_or(0, Vec::len) + 1;
                    self.spend(node, product.len().saturating_mul(tails.len() * width))?;
                    let extended = |head| tails.iter().map(move |tail| [head, &tail[..]].concat());
                    product = product.iter().flat_map(|head| extended(&head[..])).collect();
                }
                product
            }
            _ => {
                let message = "a partition element lists constants, or tuples of them";
                return Err(self.error(Code::Unsupported, node, message));
            }
        };
        self.spend(node, members.iter().map(Vec::len).sum())?;
        Ok(members)
    }

    pub fn partition_sort(&mut self, partition: Node<'t>) -> Result<SortId> {
        let found = self.parts(partition)?;
        let of = found.of;
        let parts: Vec<SubsetId> = (0..found.count).map(|ordinal| found.get(ordinal)).collect();
        let whole = boxes::whole(&self.net, of);
        let members = parts.iter().flat_map(|&part| &self.net[part].members);
        let listed =
            members.fold(0, |sum: usize, member| sum.saturating_add(boxes::volume(member)));
        self.spend(partition, listed.saturating_mul(whole.len()))?;
        if let Some(fault) = self.cover_fault(of, &parts) {
            let name = quoted(&name_and_site(partition).0);
            let message = format!("{name} is not a partition: {fault}");
            return Err(self.report.error(
                Code::InvalidDeclaration,
                partition.site().name,
                message,
            ));
        }
        Ok(self.add_sort(SortKind::Partition { of, parts }, Some(partition)))
    }

    fn cover_fault(&self, of: SortId, parts: &[SubsetId]) -> Option<String> {
        let name = |color: &[u64]| quoted(&self.net.color_name(of, color));
        let mut owners = FxHashMap::default();
        for &part in parts {
            for color in self.net[part].members.iter().flat_map(|member| boxes::colors(member)) {
                if owners.insert(color.clone(), part).is_some_and(|owner| owner != part) {
                    return Some(format!("{} is in two of its elements", name(&color)));
                }
            }
        }
        let whole = boxes::whole(&self.net, of);
        let missing = boxes::colors(&whole).find(|color| !owners.contains_key(color))?;
        Some(format!("{} is in none of its elements", name(&missing)))
    }
}
