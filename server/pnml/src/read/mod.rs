//! Reads PNML symmetric nets and P/T nets.

mod arcs;
mod capacities;
mod declarations;
mod extensions;
mod foreign;
mod guards;
mod inference;
pub mod labels;
pub mod nodes;
mod numbers;
mod operators;
pub mod pages;
mod partitions;
mod plain;
pub mod project;
pub mod reader;
mod sorts;
mod stray_text;
mod timing;
mod tokens;

use net::Code;
use rustc_hash::FxHashMap;
use xml::{Document, Report};

use crate::limits;
use crate::tags::{Node, Tag, Tree};
use reader::Reader;
use sorts::EqualRanges;

/// Never fails: whatever cannot be read is a problem, and is left out of its net.
pub fn read(text: &str) -> Document {
    read_tree(&Tree::parse(text))
}

/// Each net is named after its `id`.
pub fn read_tree(tree: &Tree<'_>) -> Document {
    let mut document = Document { comments: tree.comments.clone(), ..Document::default() };
    let fault = fault(tree);
    let Some(root) = tree.root() else { return document.finished(fault) };
    if let Some(problem) = foreign::dialect(root) {
        document.problems.push(problem);
        return document.finished(tree.fault.clone());
    }
    read_nets(tree, root, &mut document);
    document.finished(fault)
}

/// The first fault in its XML.
pub fn fault(tree: &Tree<'_>) -> Option<net::Problem> {
    tree.fault.clone().or_else(|| stray_text::fault(tree))
}

fn read_nets(tree: &Tree<'_>, root: Node<'_>, document: &mut Document) {
    if root.tag() == Tag::Net {
        return read_one(tree, root, &[], &mut steps_for(root), document);
    }
    let mut report = Report::default();
    let is_wrapper = |node: Node<'_>| node.tag() == Tag::Module && node.child(Tag::Net).is_some();
    let (mut nets, shared): (Vec<_>, Vec<_>) = (root.descendants(is_wrapper))
        .filter(|&node| !is_wrapper(node))
        .partition(|node| matches!(node.tag(), Tag::Net | Tag::Module));
    if nets.is_empty() {
        report.error(Code::SyntaxError, root.name_span(), "the file has no `<net>`");
    }
    report.limit_nets(&mut nets);
    let (mut steps, mut ids) = (steps_for(root), FxHashMap::default());
    for element in nets {
        if let Some(id) = element.attribute("id").filter(|id| !id.value.is_empty())
            && let Some(first) = ids.insert(id.value, id.span)
        {
            report.duplicate("id", id.value, id.span, first);
        }
        read_one(tree, element, &shared, &mut steps, document);
    }
    document.problems.append(&mut report.problems);
}

fn read_one<'t>(
    tree: &Tree<'_>,
    element: Node<'t>,
    shared: &[Node<'t>],
    steps: &mut usize,
    document: &mut Document,
) {
    let id = element.attribute("id").map(|id| id.value).filter(|id| !id.is_empty());
    let mut reader = best_reading(id.unwrap_or("net"), steps, |reader| {
        reader.read_net(element, shared);
    });
    stray_text::note(tree, element.span(), &mut reader.omissions);
    reader.finish(element.site(), document);
}

/// A term is visited at most three times: twice to find its sort, once to read it.
pub fn steps_for(root: Node<'_>) -> usize {
    (limits::EXPANSION + 3 * root.descendant_count()).min(net::limits::TERM_NODES)
}

/// Keeps ranges with the same bounds apart, unless the net reads better with them merged.
pub fn best_reading<'t>(
    name: &str,
    steps: &mut usize,
    read: impl Fn(&mut Reader<'t>),
) -> Reader<'t> {
    let attempt = |ranges| {
        let mut reader = Reader::new(name, *steps, ranges);
        read(&mut reader);
        reader
    };
    let mut reader = attempt(EqualRanges::Apart);
    if reader.sorts.has_equal_ranges && !reader.report.problems.is_empty() && reader.steps > 0 {
        let merged = attempt(EqualRanges::Merged);
        let left = reader.steps.min(merged.steps);
        if merged.report.problems.len() < reader.report.problems.len() {
            reader = merged;
        }
        reader.steps = left;
    }
    *steps = reader.steps;
    reader
}
