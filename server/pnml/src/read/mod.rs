//! Reads PNML symmetric nets and P/T nets.

mod arcs;
mod declarations;
mod foreign;
mod guards;
mod inference;
mod labels;
mod nodes;
mod numbers;
mod operators;
mod partitions;
mod reader;
mod sorts;
mod tokens;

use std::sync::Arc;

use net::{Net, Problem, Site, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use xml::Report;

use crate::limits;
use crate::tags::{Node, Tag, Tree};
use reader::Reader;
use sorts::EqualRanges;

/// What a PNML file holds. If it has no net, it has a problem.
#[derive(Clone, Debug)]
pub struct Document {
    pub nets: Vec<NetElement>,
    /// A problem belongs to the net whose element covers it; one outside every net concerns all.
    pub problems: Vec<Problem>,
    /// Every `<!-- ... -->`, in order.
    pub comments: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct NetElement {
    /// Named after its `id`.
    pub net: Arc<Net>,
    pub site: Site,
}

/// Never fails: whatever cannot be read is a problem, and is left out of its net.
pub fn read(text: &str) -> Document {
    let mut tree = Tree::parse(text);
    let comments = std::mem::take(&mut tree.comments);
    let mut document = Document { nets: Vec::new(), problems: Vec::new(), comments };
    let stray_text = tree.stray_text.first().map(|&span| {
        Problem::new("syntax-error", span, "PNML has no text here; is a `<` or a `<text>` missing?")
    });
    let fault = tree.fault.take().or(stray_text);
    let Some(root) = tree.root() else {
        document.problems.extend(fault);
        return document;
    };
    if let Some(problem) = foreign::file(root) {
        document.problems.push(problem);
        return document;
    }
    document.read_nets(root);
    if let Some(fault) = fault {
        document.distrust(fault);
    }
    let mut seen = FxHashSet::default();
    document.problems.retain(|problem| seen.insert((problem.span, problem.message.clone())));
    document.problems.sort_by_key(|problem| problem.span);
    document
}

impl Document {
    fn read_nets(&mut self, root: Node<'_>) {
        let mut report = Report::default();
        let (mut nets, mut shared) = (Vec::new(), Vec::new());
        for child in root.children() {
            match child.tag() {
                Tag::Net => nets.push(child),
                Tag::Declaration => shared.push(child),
                Tag::Name => {}
                _ => _ = report.add(foreign::element(child, "in `<pnml>`")),
            }
        }
        if nets.is_empty() {
            report.error("syntax-error", root.name_span(), "the file has no `<net>`");
        } else if let Some(extra) = nets.get(xml::limits::NETS) {
            let message = format!("the file has more than {} nets", xml::limits::NETS);
            report.error("limit-exceeded", extra.name_span(), message);
            nets.clear();
        }
        // A term is visited at most three times: twice to find its sort, once to read it.
        let mut steps = limits::EXPANSION + 3 * root.descendant_count();
        steps = steps.min(net::limits::TERM_NODES);
        let mut ids = FxHashMap::default();
        for element in nets {
            let site = element.site();
            let id = element.attribute("id").map(|id| id.value).filter(|id| !id.is_empty());
            if let Some(first) = id.and_then(|id| ids.insert(id, site.name)) {
                report.duplicate(id.unwrap_or_default(), site.name, first);
            }
            let read = |steps, ranges| {
                let mut reader = Reader::new(id.unwrap_or("net"), steps, ranges);
                reader.read_net(element, &shared);
                reader
            };
            let mut reader = read(steps, EqualRanges::Apart);
            if reader.sorts.has_equal_ranges
                && !reader.report.problems.is_empty()
                && reader.steps > 0
            {
                let merged = read(steps, EqualRanges::Merged);
                let left = reader.steps.min(merged.steps);
                if merged.report.problems.len() < reader.report.problems.len() {
                    reader = merged;
                }
                reader.steps = left;
            }
            steps = reader.steps;
            self.problems.append(&mut reader.report.problems);
            self.nets.push(NetElement { net: Arc::new(reader.net), site });
        }
        self.problems.append(&mut report.problems);
    }

    /// After a fault in the XML, other problems may be its echoes and any arc may be missing.
    fn distrust(&mut self, fault: Problem) {
        self.problems.clear();
        let in_a_net = self.nets.iter().any(|element| element.site.whole.covers(fault.span));
        for NetElement { net, site } in &mut self.nets {
            reader::damage_all(Arc::make_mut(net));
            if in_a_net && !site.whole.covers(fault.span) {
                let message = "this net is in a file that is not well-formed XML";
                let related = vec![(fault.span, fault.message.clone())];
                self.problems
                    .push(Problem { related, ..Problem::new("syntax-error", site.name, message) });
            }
        }
        self.problems.push(fault);
    }
}
