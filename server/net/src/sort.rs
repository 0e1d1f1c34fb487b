//! Color sets, which PNML calls sorts.
//!
//! A scalar color is its ordinal, from 0. A color of a product is one ordinal for each scalar
//! component, with nested products flattened from left to right.

use crate::{Net, Site, SortId, Span, SubsetId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sort {
    pub name: String,
    pub kind: SortKind,
    pub site: Site,
}

/// No sort is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SortKind {
    Dot,
    /// `false`, then `true`.
    Bool,
    Range {
        first: i64,
        last: i64,
    },
    /// Each constant's name, and where it is declared.
    Enum(Vec<(String, Span)>),
    /// One color for each part. The parts are disjoint and cover `of`.
    Partition {
        of: SortId,
        parts: Vec<SubsetId>,
    },
    /// At least two factors.
    Product(Vec<SortId>),
}

/// Ordinals from `first` to `last`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Interval {
    pub first: u64,
    pub last: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subset {
    pub name: String,
    pub of: SortId,
    /// A union of boxes, each with one interval for each scalar component. They may overlap.
    pub members: Vec<Vec<Interval>>,
    pub site: Site,
}

impl Net {
    /// The scalar components of a sort; a scalar sort is its own only component.
    pub fn components(&self, sort: SortId) -> Vec<SortId> {
        match &self[sort].kind {
            SortKind::Product(factors) => {
                factors.iter().flat_map(|&factor| self.components(factor)).collect()
            }
            _ => vec![sort],
        }
    }

    /// How many colors a scalar sort has; `None` for a product.
    pub fn scalar_size(&self, sort: SortId) -> Option<u64> {
        match &self[sort].kind {
            SortKind::Dot => Some(1),
            SortKind::Bool => Some(2),
            SortKind::Range { first, last } => Some(last.abs_diff(*first) + 1),
            SortKind::Enum(constants) => Some(constants.len() as u64),
            SortKind::Partition { parts, .. } => Some(parts.len() as u64),
            SortKind::Product(_) => None,
        }
    }

    /// A color as a person writes it, such as `(3, idle)`.
    pub fn color_name(&self, sort: SortId, ordinals: &[u64]) -> String {
        let mut ordinals = ordinals.iter();
        self.tuple_text(sort, &mut |scalar| {
            ordinals.next().map(|&ordinal| self.scalar_name(scalar, ordinal)).unwrap_or_default()
        })
    }

    /// Nests one text for each scalar component in the parentheses of `sort`.
    pub fn tuple_text(&self, sort: SortId, component: &mut dyn FnMut(SortId) -> String) -> String {
        let SortKind::Product(factors) = &self[sort].kind else { return component(sort) };
        let texts: Vec<String> =
            factors.iter().map(|&factor| self.tuple_text(factor, component)).collect();
        format!("({})", texts.join(", "))
    }

    fn scalar_name(&self, sort: SortId, ordinal: u64) -> String {
        match &self[sort].kind {
            SortKind::Dot | SortKind::Product(_) => "dot".to_owned(),
            SortKind::Bool => (ordinal == 1).to_string(),
            SortKind::Range { first, .. } => first.wrapping_add_unsigned(ordinal).to_string(),
            SortKind::Enum(constants) => constants[ordinal as usize].0.clone(),
            SortKind::Partition { parts, .. } => self[parts[ordinal as usize]].name.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nested_products_flatten_and_print_nested() {
        let mut net = Net::new("n");
        let mut add = |kind| net.add_sort(Sort { name: "S".into(), kind, site: Site::default() });
        let range = add(SortKind::Range { first: -2, last: 2 });
        let pair = add(SortKind::Product(vec![range, SortId::BOOL]));
        let nested = add(SortKind::Product(vec![pair, range]));
        assert_eq!(net.components(nested), [range, SortId::BOOL, range]);
        assert_eq!(net.scalar_size(range), Some(5));
        assert_eq!(net.color_name(nested, &[0, 1, 4]), "((-2, true), 2)");
    }
}
