//! Finds the nodes that a query names.

use net::Code;
use rustc_hash::FxHashMap;
use xml::{Node, Report, Vocabulary, quoted, quoted_tag};

use super::{Read, each};

/// The places or the transitions, by id or else by a `<name>` that only one has.
pub(super) struct Directory<'n> {
    kind: &'static str,
    nodes: FxHashMap<&'n str, Option<u32>>,
}

impl<'n> Directory<'n> {
    pub(super) fn new(
        kind: &'static str,
        names: impl Iterator<Item = (&'n String, &'n Option<String>)> + Clone,
    ) -> Directory<'n> {
        let mut nodes = FxHashMap::default();
        for ((_, label), index) in names.clone().zip(0..) {
            if let Some(label) = label {
                nodes.entry(label.as_str()).and_modify(|node| *node = None).or_insert(Some(index));
            }
        }
        nodes.extend(names.zip(0..).map(|((id, _), index)| (id.as_str(), Some(index))));
        Directory { kind, nodes }
    }

    pub(super) fn of_ids(kind: &'static str, ids: impl Iterator<Item = (&'n String, u32)>) -> Self {
        Directory { kind, nodes: ids.map(|(id, index)| (id.as_str(), Some(index))).collect() }
    }

    /// The nodes that `list` names, of which there is at least one.
    pub(super) fn find_all(
        &self,
        list: Node<'_, impl Vocabulary>,
        report: &mut Report,
    ) -> Read<Vec<u32>> {
        if list.first_child().is_none() {
            let message = format!("{} names no {}", quoted_tag(list.name()), self.kind);
            return Err(report.error(Code::SyntaxError, list.name_span(), message));
        }
        each(list.children(), |element| self.find(element, report))
    }

    fn find(&self, element: Node<'_, impl Vocabulary>, report: &mut Report) -> Read<u32> {
        let (kind, name, span) = (self.kind, element.text(), element.content_span());
        if element.name() != kind {
            let message = format!("expected `<{kind}>`, found {}", quoted_tag(element.name()));
            return Err(report.error(Code::SyntaxError, element.name_span(), message));
        }
        if let Some(inner) = element.first_child() {
            let message = format!("expected a name, found {}", quoted_tag(inner.name()));
            return Err(report.error(Code::SyntaxError, inner.name_span(), message));
        }
        match self.nodes.get(name.as_ref()) {
            Some(&Some(node)) => Ok(node),
            Some(None) => {
                let message = format!("several {kind}s are named {}; use the id", quoted(&name));
                Err(report.error(Code::UnknownName, span, message))
            }
            None => {
                let candidates = report.candidates(self.nodes.keys().copied());
                Err(report.unknown(kind, &name, span, &candidates))
            }
        }
    }
}
