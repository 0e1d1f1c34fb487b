//! The one place that knows the formats: it tells from its content what a file is, and hands it
//! to its reader or says why there is none.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod foreign;
mod format;

pub use format::Format;
pub use xml::Document as XmlDocument;

pub enum Content {
    Cpnet(Box<syntax::Source>),
    Xml(Format, XmlDocument),
}

/// Never fails. `default_name` names a net that has no name; `overrides` replace constants.
pub fn read(text: &str, default_name: &str, overrides: &[(String, i64)]) -> Content {
    if text.trim_start_matches('\u{feff}').trim_start().starts_with('<') {
        return read_xml(text);
    }
    let mut source = syntax::read(text, default_name, overrides);
    let is_no_net = source.net.places.is_empty() && !source.problems.is_empty();
    if is_no_net && let Some(problem) = foreign::text(text) {
        source.problems = vec![problem];
    }
    Content::Cpnet(Box::new(source))
}

fn read_xml(text: &str) -> Content {
    let tree = pnml::Tree::parse(text);
    match tree.root().and_then(foreign::xml) {
        Some(problem) => Content::Xml(Format::Pnml, XmlDocument::refused(problem)),
        None => Content::Xml(Format::Pnml, pnml::read_tree(&tree)),
    }
}
