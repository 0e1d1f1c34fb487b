//! Rewrites the queries of the Model Checking Contest for an unfolded net.
//!
//! Only the atoms that name nodes change. All else is copied, so every logic that is built on
//! those atoms (reachability, CTL, LTL, upper bounds) is covered alike.

use std::fmt;
use std::io::{self, BufWriter, Write};

use net::{Net, PlaceId, Problem, Span, TransitionId};
use rustc_hash::FxHashMap;
use xml::{Report, quoted, quoted_tag};

use crate::NodeIds;
use crate::tags::{Node, Tag, Tree};

/// How many P/T nodes each colored node became, summation places aside.
#[derive(Clone, Copy, Debug)]
pub struct Counts<'a> {
    pub places: &'a [u64],
    pub transitions: &'a [u64],
}

#[derive(Debug)]
pub enum Error {
    /// Spans are in the query file. Nothing was written.
    Problems(Vec<Problem>),
    Io(io::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Problems(problems) => {
                let messages: Vec<&str> = problems.iter().map(|it| it.message.as_str()).collect();
                formatter.write_str(&messages.join("\n"))
            }
            Error::Io(error) => error.fmt(formatter),
        }
    }
}

impl std::error::Error for Error {}

/// The problems that [`rewrite`] would refuse `text` for.
pub fn check(text: &str, net: &Net) -> Vec<Problem> {
    find_atoms(&Tree::parse(text), net).err().unwrap_or_default()
}

/// Streams the queries of `text` with each colored node replaced by its P/T nodes.
pub fn rewrite(
    text: &str,
    net: &Net,
    ids: &NodeIds,
    counts: Counts<'_>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let tree = Tree::parse(text);
    let (root, atoms) = find_atoms(&tree, net).map_err(Error::Problems)?;
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let mut write = move || {
        // The source's own declaration may name another encoding.
        out.write_all(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")?;
        let mut copied = root.start as usize;
        for atom in &atoms {
            out.write_all(&text.as_bytes()[copied..atom.element.span().start as usize])?;
            atom.write(text, ids, counts, &mut out)?;
            copied = atom.element.span().end as usize;
        }
        out.write_all(&text.as_bytes()[copied..root.end as usize])?;
        out.write_all(b"\n")?;
        out.flush()
    };
    write().map_err(Error::Io)
}

/// A `<tokens-count>`, `<place-bound>` or `<is-fireable>`.
struct Atom<'t> {
    element: Node<'t>,
    /// [`Tag::Place`] or [`Tag::Transition`].
    kind: Tag,
    nodes: Vec<u32>,
}

impl Atom<'_> {
    fn write(
        &self,
        text: &str,
        ids: &NodeIds,
        counts: Counts<'_>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let (prefix, name) = self.element.qualified_name();
        let unfolded = self.nodes.iter().map(|&node| match self.kind {
            Tag::Place => (ids.place(PlaceId(node)), counts.places[node as usize]),
            _ => (ids.transition(TransitionId(node)), counts.transitions[node as usize]),
        });
        // The start tag is kept because it may declare the prefix.
        let start_tag = &text[self.element.start_tag().range()];
        if unfolded.clone().all(|(_, count)| count == 0) {
            // The grammar wants at least one node in an atom, and has no `<false/>`.
            let attributes = &start_tag[1 + prefix.len() + name.len()..start_tag.len() - 1];
            let constant = format!("{prefix}integer-constant");
            return match self.kind {
                Tag::Place => write!(out, "<{constant}{attributes}>0</{constant}>"),
                _ => write!(
                    out,
                    "<{prefix}integer-le{attributes}><{constant}>1</{constant}>\
                     <{constant}>0</{constant}></{prefix}integer-le>"
                ),
            };
        }
        out.write_all(start_tag.as_bytes())?;
        let child = if self.kind == Tag::Place { "place" } else { "transition" };
        let (tail, mut digits) = (format!("</{prefix}{child}>"), itoa::Buffer::new());
        for (stem, count) in unfolded {
            let head = format!("\n<{prefix}{child}>{stem}_");
            for number in 0..count {
                out.write_all(head.as_bytes())?;
                out.write_all(digits.format(number).as_bytes())?;
                out.write_all(tail.as_bytes())?;
            }
        }
        write!(out, "\n</{prefix}{name}>")
    }
}

/// The places or the transitions, by id or else by a `<name>` that only one has.
struct Directory<'n> {
    kind: &'static str,
    nodes: FxHashMap<&'n str, Option<u32>>,
}

impl<'n> Directory<'n> {
    fn new(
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

    fn find(&self, element: Node<'_>, report: &mut Report) -> Option<u32> {
        let (kind, name, span) = (self.kind, element.text(), element.content_span());
        if element.name() != kind {
            let message = format!("expected `<{kind}>`, found {}", quoted_tag(element.name()));
            report.error("syntax-error", element.name_span(), message);
            return None;
        }
        match self.nodes.get(name.as_ref()) {
            Some(&Some(node)) => return Some(node),
            Some(None) => {
                let message = format!("several {kind}s are named {}; use the id", quoted(&name));
                report.error("unknown-name", span, message)
            }
            None => {
                report.unknown(kind, &name, span, &report.candidates(self.nodes.keys().copied()))
            }
        };
        None
    }
}

/// The span of the root, and the atoms in order.
fn find_atoms<'t>(tree: &'t Tree<'t>, net: &Net) -> Result<(Span, Vec<Atom<'t>>), Vec<Problem>> {
    let (Some(root), None) = (tree.root(), &tree.fault) else {
        return Err(tree.fault.iter().cloned().collect());
    };
    if root.name() != "property-set" {
        let found = quoted_tag(root.name());
        let message = format!("this is no query file: the root is {found}, not `<property-set>`");
        return Err(vec![Problem::new("unsupported", root.name_span(), message)]);
    }
    let places = Directory::new("place", net.places.iter().map(|it| (&it.name, &it.label)));
    let transitions =
        Directory::new("transition", net.transitions.iter().map(|it| (&it.name, &it.label)));
    let kind_of_atom = |element: Node<'_>| match element.name() {
        "tokens-count" | "place-bound" => Some((Tag::Place, &places)),
        "is-fireable" => Some((Tag::Transition, &transitions)),
        _ => None,
    };
    let (mut atoms, mut report) = (Vec::new(), Report::default());
    for element in root.descendants(|element| kind_of_atom(element).is_none()) {
        if let Some((kind, directory)) = kind_of_atom(element) {
            if element.first_child().is_none() {
                let message = format!("{} names no {}", quoted_tag(element.name()), directory.kind);
                report.error("syntax-error", element.name_span(), message);
            }
            let nodes = element.children().filter_map(|node| directory.find(node, &mut report));
            atoms.push(Atom { element, kind, nodes: nodes.collect() });
        } else if matches!(element.tag(), Tag::Place | Tag::Transition) {
            let message = "a node can be unfolded only in `<tokens-count>`, `<place-bound>` \
                or `<is-fireable>`";
            report.error("unsupported", element.name_span(), message);
        }
    }
    if report.problems.is_empty() { Ok((root.span(), atoms)) } else { Err(report.problems) }
}
