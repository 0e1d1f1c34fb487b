//! The labels of places, transitions and arcs.

use std::borrow::Cow;

use net::{Code, Span};
use xml::quoted_tag;

use super::extensions::COSMETIC;
use super::reader::{Reader, Result};
use crate::tags::{Node, Tag};

/// A label's text, from its `<text>`, from directly inside it, or from its `value`.
pub fn text(label: Node<'_>) -> (Cow<'_, str>, Span) {
    // Oryx writes both a `<value>` and a `<text>`.
    let mut holders = label.children().filter(|child| child.tag() == Tag::Text);
    let filled = holders.find(|holder| !holder.content_span().is_empty());
    let holder = filled.or_else(|| label.child(Tag::Text)).unwrap_or(label);
    match (holder.text(), holder.attribute("value").or(label.attribute("value"))) {
        (text, Some(attribute)) if text.is_empty() => (attribute.value.into(), attribute.span),
        (text, _) => (text, holder.content_span()),
    }
}

/// A node's `<name>`, unless it only repeats the id.
pub fn display_name(node: Node<'_>, id: &str) -> Option<String> {
    let attribute = || node.attribute("name").map(|name| name.value.into());
    let name = node.child(Tag::Name).map(|label| text(label).0).or_else(attribute)?;
    (!name.trim().is_empty() && name != id).then(|| name.into_owned())
}

impl<'t> Reader<'t> {
    /// For a label or a declaration, in which all but texts and the `allowed` is an error.
    pub fn check_labels(&mut self, node: Node<'t>, allowed: &[Tag], position: &str) -> Result<()> {
        let mut result = self.check_repeats(node, allowed, position);
        for label in node.children().filter(|label| !allowed.contains(&label.tag())) {
            if !matches!(label.tag(), Tag::Name | Tag::Text) && !COSMETIC.contains(&label.name()) {
                result = Err(self.unexpected(label, position));
            }
        }
        result
    }

    pub fn check_repeats(&mut self, node: Node<'t>, once: &[Tag], position: &str) -> Result<()> {
        let (mut result, mut seen) = (Ok(()), 0u32);
        for label in node.children() {
            let Some(index) = once.iter().position(|&tag| tag == label.tag()) else { continue };
            // An arc may give its type in the form of each tool.
            if seen & (1 << index) != 0 && !(label.tag() == Tag::Type && node.tag().is_arc()) {
                let message = format!("a second {} {position}", quoted_tag(label.name()));
                result = Err(self.error(Code::SyntaxError, label, message));
            }
            seen |= 1 << index;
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
            Some(structure) => {
                if tag != Tag::Condition {
                    self.check_dropped_guard(label)?;
                }
                self.only_child(structure, "term").map(Some)
            }
            None => Ok(None),
        }
    }

    /// A label's `<structure>`, if it holds anything. Text alone is an error.
    pub fn structure(&mut self, label: Node<'t>) -> Result<Option<Node<'t>>> {
        self.check_labels(label, &[Tag::Structure], "in a label")?;
        let structure = label.child(Tag::Structure).filter(|node| node.first_child().is_some());
        if structure.is_some() {
            return Ok(structure);
        }
        let (text, _) = text(label);
        let defaults: &[&str] = match label.tag() {
            Tag::Condition => &["true"],
            // Yasper calls an ordinary place a channel.
            Tag::Type => &["dot", "channel"],
            _ => &[],
        };
        if text.is_empty() || defaults.iter().any(|default| text.eq_ignore_ascii_case(default)) {
            return Ok(None);
        }
        let message = format!(
            "this {} is only a text in its tool's own syntax, with no `<structure>`; \
             export a symmetric net with structured labels",
            quoted_tag(label.name())
        );
        Err(self.error(Code::Unsupported, label, message))
    }

    /// GreatSPN's export writes the guard or filter of a term in the label's text alone.
    fn check_dropped_guard(&mut self, label: Node<'t>) -> Result<()> {
        let Some((text, span)) = label.child(Tag::Text).map(text) else { return Ok(()) };
        if !has_guarded_tuple(&text) {
            return Ok(());
        }
        let message = "GreatSPN's export has dropped the `[guard]` in this text from the \
            `<structure>`, so the file describes another net; open the `.PNPRO` itself";
        Err(self.report.error(Code::Unsupported, span, message))
    }
}

/// Whether it has `[guard]<tuple>` or `<tuple>[filter]`. `CN[x]<y>` is a count before a tuple.
fn has_guarded_tuple(text: &str) -> bool {
    const FUNCTIONS: &[&str] = &[
        "CN",
        "Card",
        "If",
        "Min",
        "Max",
        "Mod",
        "Pow",
        "Abs",
        "Factorial",
        "Binomial",
        "Ceil",
        "Floor",
        "Round",
        "Fract",
    ];
    let mut open = Vec::new();
    text.match_indices(['[', ']']).any(|(at, bracket)| {
        if bracket == "[" {
            open.push(at);
            return false;
        }
        let Some(start) = open.pop().filter(|_| open.is_empty()) else { return false };
        let (before, after) = (text[..start].trim_end(), text[at + 1..].trim_start());
        let name = before.rsplit(|it: char| !it.is_alphanumeric()).next().unwrap_or_default();
        let is_guard = after.starts_with('<') && !FUNCTIONS.contains(&name);
        (is_guard || before.ends_with('>')) && text[start + 1..at].trim() != "True"
    })
}
