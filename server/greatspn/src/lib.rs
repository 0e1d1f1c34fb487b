//! Reads the net pages of a GreatSPN project (`.PNPRO`), with their measures.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod arcs;
mod classes;
mod expression;
mod measures;
mod nodes;
mod reader;
mod terms;
mod weights;

use net::{Code, Site};
use rustc_hash::FxHashMap;
use xml::{Document, Node, Report, Tree};

use reader::Reader;

/// How many terms constants may add to a file, and how many steps its weights may take to check.
const STEPS: u64 = 2_000_000;

/// Never fails: whatever cannot be read is a problem, and is left out of its net.
/// `overrides` give templates their values, and replace those of integer constants.
pub fn read(text: &str, overrides: &[(String, i64)]) -> Document {
    let tree: Tree = Tree::parse(text);
    let mut document = Document { comments: tree.comments.clone(), ..Document::default() };
    let Some(root) = tree.root() else { return document.finished(tree.fault.clone()) };
    let mut report = Report::default();
    let mut pages: Vec<Node> = root.children().filter(|page| page.name() == "gspn").collect();
    if pages.is_empty() {
        report.error(Code::SyntaxError, root.name_span(), "this GreatSPN project has no net page");
    }
    report.limit_nets(&mut pages);
    let (mut steps, mut names) = (STEPS + text.len() as u64, FxHashMap::default());
    let mut measures = FxHashMap::<&str, Vec<Node>>::default();
    for page in root.children().filter(|page| page.name() == "measures") {
        let net = page.attribute("gspn-name").map_or("", |it| it.value);
        measures.entry(net).or_default().push(page);
    }
    for page in pages {
        let (name, site) = (page.attribute("name").map_or("net", |it| it.value), site(page));
        if let Some(first) = names.insert(name, site.name) {
            report.duplicate("name", name, site.name, first);
        }
        let mut reader = Reader::new(name, overrides, steps);
        reader.measures = measures.remove(name).unwrap_or_default();
        reader.read_page(page);
        steps = reader.steps;
        reader.finish(site, &mut document);
    }
    document.constants.sort_unstable();
    document.constants.dedup();
    document.problems.append(&mut report.problems);
    document.finished(tree.fault.clone())
}

fn site(node: Node<'_>) -> Site {
    let name = node.attribute("name").map_or_else(|| node.name_span(), |name| name.span);
    Site { whole: node.span(), name }
}
