//! The size of the slice for each property of a document.

use analysis::{Cancellation, Reductions};
use net::{Property, Span};
use reports::{Document, NetSize};

use crate::job::{Selection, sliced_size};

/// Lenses wait for all of them.
const MOST: usize = 20;

pub(super) struct SliceSize {
    pub(super) net: usize,
    pub(super) property: String,
    pub(super) span: Span,
    pub(super) size: Option<NetSize>,
}

/// Each property of a net without errors, with the index of that net.
pub(super) fn sliceable(document: &Document) -> impl Iterator<Item = (usize, &Property)> {
    let valid = document.nets().iter().enumerate().filter(|(net, _)| !document.has_errors(*net));
    valid.flat_map(|(index, net)| net.properties.iter().map(move |property| (index, property)))
}

pub(super) fn sizes(document: &Document, cancellation: &Cancellation) -> Vec<SliceSize> {
    let size = |net: usize, property: &Property| {
        let mut selection = Selection::new(document.nets()[net].clone(), Vec::new());
        selection.take_only(std::slice::from_ref(&property.name)).ok()?;
        Some(sliced_size(&selection.slice(true, Reductions::FULL, cancellation).ok()??))
    };
    let entry = |(position, (net, property)): (usize, (usize, &Property))| SliceSize {
        net,
        property: property.name.clone(),
        span: property.site.name,
        size: (position < MOST && !cancellation.is_cancelled())
            .then(|| size(net, property))
            .flatten(),
    };
    sliceable(document).enumerate().map(entry).collect()
}
