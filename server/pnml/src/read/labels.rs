//! The labels of places, transitions and arcs.

use std::borrow::Cow;

use net::Span;
use xml::{quoted, quoted_tag};

use super::foreign;
use super::reader::{Reader, Result};
use crate::tags::{Node, Tag};

/// Other tools' labels that only affect the drawing.
const COSMETIC: &[&str] = &["arcpath", "orientation", "comment", "description", "label"];

/// A label's text, from its `<text>`, from directly inside it, or from its `value`.
pub fn text(label: Node<'_>) -> (Cow<'_, str>, Span) {
    let holder = label.child(Tag::Text).unwrap_or(label);
    match (holder.text(), holder.attribute("value").or(label.attribute("value"))) {
        (text, Some(attribute)) if text.is_empty() => (attribute.value.into(), attribute.span),
        (text, _) => (text, holder.content_span()),
    }
}

/// A node's `<name>`, unless it only repeats the id.
pub fn display_name(node: Node<'_>, id: &str) -> Option<String> {
    let (name, _) = text(node.child(Tag::Name)?);
    (!name.is_empty() && name != id).then(|| name.into_owned())
}

impl<'t> Reader<'t> {
    /// Reports whatever `node` carries besides a name and one of each `allowed` label.
    pub fn check_labels(&mut self, node: Node<'t>, allowed: &[Tag], position: &str) -> Result<()> {
        let (mut result, mut seen) = (Ok(()), 0u32);
        for label in node.children() {
            match allowed.iter().position(|&tag| tag == label.tag()) {
                Some(index) if seen & (1 << index) == 0 => seen |= 1 << index,
                Some(_) => {
                    let message = format!("a second {} {position}", quoted_tag(label.name()));
                    result = Err(self.error("syntax-error", label, message));
                }
                None if label.tag() == Tag::Name || COSMETIC.contains(&label.name()) => {}
                None => result = Err(self.unexpected(label, position)),
            }
        }
        // Each with the values that change nothing.
        let refused: [(&str, &[&str], &str); 9] = [
            ("priority", &["0"], foreign::PRIORITIES),
            ("capacity", &[], foreign::CAPACITIES),
            ("timed", &["false"], foreign::UNTIMED),
            ("urgent", &["false"], foreign::UNTIMED),
            ("interval", &[], foreign::UNTIMED),
            ("rate", &[], foreign::UNTIMED),
            ("inhibitor", &["false"], "write this as `type=\"inhibitor\"`"),
            ("initialMarking", &[], "write this marking as an `<initialMarking>` element"),
            ("inscription", &[], "write this inscription as an `<inscription>` element"),
        ];
        for (key, harmless, message) in refused {
            if let Some(attribute) = node.attribute(key).filter(|it| !harmless.contains(&it.value))
            {
                result = Err(self.report.error("unsupported", attribute.span, message));
            }
        }
        result
    }

    /// The sort or term in a label of `node`; `None` if the label is absent or blank.
    pub fn label_content(&mut self, node: Node<'t>, tag: Tag) -> Result<Option<Node<'t>>> {
        let Some(label) = node.child(tag) else { return Ok(None) };
        // The P/T dialect of high-level nets has `<type><dot/></type>`.
        if let Some(dot) = label.child(Tag::Dot).filter(|_| tag == Tag::Type) {
            return Ok(Some(dot));
        }
        match self.structure(label)? {
            Some(structure) if tag == Tag::Type => self.only_child(structure, "sort").map(Some),
            Some(structure) => self.only_child(structure, "term").map(Some),
            None => Ok(None),
        }
    }

    /// A label's `<structure>`, if it holds anything. Text alone is an error.
    pub fn structure(&mut self, label: Node<'t>) -> Result<Option<Node<'t>>> {
        self.check_labels(label, &[Tag::Text, Tag::Structure], "in a label")?;
        let structure = label.child(Tag::Structure).filter(|node| node.first_child().is_some());
        if structure.is_some() {
            return Ok(structure);
        }
        let (text, _) = text(label);
        let default = match label.tag() {
            Tag::Condition => "true",
            Tag::Type => "dot",
            _ => "",
        };
        if text.is_empty() || text.eq_ignore_ascii_case(default) {
            return Ok(None);
        }
        let message = format!(
            "{} has the text {} but no `<structure>`, and the text's syntax is each tool's own; \
             export a symmetric net with structured labels",
            quoted_tag(label.name()),
            quoted(&text)
        );
        Err(self.error("unsupported", label, message))
    }

    /// The number in a P/T label of `node`; `None` if the label is absent or blank.
    pub fn plain_count(&mut self, node: Node<'t>, tag: Tag) -> Result<Option<(i64, Span)>> {
        let Some(label) = node.child(tag) else { return Ok(None) };
        self.check_labels(label, &[Tag::Text], "in a P/T label")?;
        let (text, span) = text(label);
        if text.is_empty() {
            return Ok(None);
        }
        self.count(&text, span).map(|count| Some((count, span)))
    }

    pub fn count(&mut self, text: &str, span: Span) -> Result<i64> {
        match self.integer(text, span)? {
            ..0 => Err(self.report.error("out-of-range", span, "a count cannot be negative")),
            count => Ok(count),
        }
    }
}
