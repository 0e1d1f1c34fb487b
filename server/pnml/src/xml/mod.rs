//! A flat, read-only XML tree with source spans.
//!
//! Elements lie in one vector in document order, so no depth of nesting needs recursion.
//! `graphics` and `toolspecific` are left out with all they hold. A `subterm` is replaced by its
//! children, and stays only when it has none.

mod name_characters;
mod names;
mod parse;

use std::borrow::Cow;

use net::{Problem, Site, Span};
use quick_xml::events::Event;

pub use name_characters::{continues_name, starts_name};
pub use names::{Key, Tag};

pub struct Tree<'s> {
    source: &'s str,
    /// The first is the document itself.
    elements: Vec<Element>,
    attributes: Vec<RawAttribute>,
    /// Attribute values that differ from their source text.
    unescaped: Vec<String>,
    pub comments: Vec<Span>,
    /// The first fault in the XML. The tree is then a guess.
    pub fault: Option<Problem>,
    /// The first text that stands where PNML has none.
    pub stray_text: Option<Span>,
}

struct Element {
    tag: Tag,
    span: Span,
    /// The offset after its start tag.
    body: u32,
    /// The index after its last descendant.
    next: u32,
    first_attribute: u32,
}

struct RawAttribute {
    key: Key,
    span: Span,
    /// An index into `Tree::unescaped`, or out of its bounds.
    unescaped: u32,
}

#[derive(Clone, Copy)]
pub struct Attribute<'t> {
    pub value: &'t str,
    /// Inside the quotes.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree<'t>,
    pub index: u32,
}

impl Tree<'_> {
    pub fn root(&self) -> Option<Node<'_>> {
        Node { tree: self, index: 0 }.first_child()
    }
}

impl<'t> Node<'t> {
    fn element(self) -> &'t Element {
        &self.tree.elements[self.index as usize]
    }

    fn at(self, index: u32) -> Node<'t> {
        Node { tree: self.tree, index }
    }

    pub fn tag(self) -> Tag {
        self.element().tag
    }

    pub fn span(self) -> Span {
        self.element().span
    }

    pub fn start_tag(self) -> Span {
        Span { start: self.span().start, end: self.element().body }
    }

    /// The name in its start tag, prefix included.
    pub fn name_span(self) -> Span {
        let start = self.span().start as usize + 1;
        let rest = &self.tree.source[start..self.element().body as usize];
        let length = rest.find([' ', '\t', '\r', '\n', '/', '>']).unwrap_or(rest.len());
        Span::new(start, start + length)
    }

    /// The namespace prefix with its colon, and the local name.
    pub fn qualified_name(self) -> (&'t str, &'t str) {
        let name = &self.tree.source[self.name_span().range()];
        name.split_at(name.find(':').map_or(0, |colon| colon + 1))
    }

    pub fn name(self) -> &'t str {
        self.qualified_name().1
    }

    pub fn site(self) -> Site {
        let name = self.attribute(Key::Id).map_or_else(|| self.name_span(), |id| id.span);
        Site { whole: self.span(), name }
    }

    pub fn attribute(self, key: Key) -> Option<Attribute<'t>> {
        let tree = self.tree;
        let next = tree.elements.get(self.index as usize + 1);
        let end = next.map_or(tree.attributes.len(), |next| next.first_attribute as usize);
        let own = &tree.attributes[self.element().first_attribute as usize..end];
        let &RawAttribute { span, unescaped, .. } = own.iter().find(|raw| raw.key == key)?;
        let unescaped = tree.unescaped.get(unescaped as usize).map(String::as_str);
        Some(Attribute { value: unescaped.unwrap_or_else(|| &tree.source[span.range()]), span })
    }

    pub fn children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.descendants(|_| false)
    }

    /// Its children in order, each followed by its own if `enter` says so.
    pub fn descendants(
        self,
        enter: impl Fn(Node<'t>) -> bool + Clone,
    ) -> impl Iterator<Item = Node<'t>> + Clone {
        let (mut index, end) = (self.index + 1, self.element().next);
        std::iter::from_fn(move || {
            let node = (index < end).then(|| self.at(index))?;
            index = if enter(node) { index + 1 } else { node.element().next };
            Some(node)
        })
    }

    pub fn descendant_count(self) -> usize {
        (self.element().next - self.index - 1) as usize
    }

    pub fn first_child(self) -> Option<Node<'t>> {
        self.children().next()
    }

    pub fn child(self, tag: Tag) -> Option<Node<'t>> {
        self.children().find(|child| child.tag() == tag)
    }

    /// Between its start and end tags, less the white space around.
    pub fn content_span(self) -> Span {
        let body = self.element().body as usize;
        let rest = &self.tree.source[body..self.span().end as usize];
        let content = rest[..rest.rfind('<').unwrap_or(0)].trim_ascii_end();
        let end = body + content.len();
        Span::new(end - content.trim_ascii_start().len(), end)
    }

    /// The text directly inside it, trimmed.
    pub fn text(self) -> Cow<'t, str> {
        let content = &self.tree.source[self.content_span().range()];
        if !content.contains(['<', '&', '\r']) {
            return Cow::Borrowed(content);
        }
        let mut reader = quick_xml::Reader::from_str(content);
        let (mut text, mut depth) = (String::new(), 0);
        loop {
            match reader.read_event() {
                Ok(Event::Start(_)) => depth += 1,
                Ok(Event::End(_)) => depth -= 1,
                Ok(Event::Text(part)) if depth == 0 => text += &part.xml10_content(),
                Ok(Event::CData(part)) if depth == 0 => text += &part.xml10_content(),
                Ok(Event::GeneralRef(name)) if depth == 0 => text.extend(parse::character(&name)),
                Ok(Event::Eof) | Err(_) => return Cow::Owned(text.trim_ascii().to_owned()),
                Ok(_) => {}
            }
        }
    }
}

/// A user's text in backticks for a message, cut when long.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 80;
    let shown = |c: char| if c.is_control() { ' ' } else { c };
    let mut characters = text.chars().map(shown);
    let head: String = characters.by_ref().take(LONGEST).collect();
    format!("`{head}{}`", if characters.next().is_some() { "…" } else { "" })
}

/// An element's name for a message.
pub fn quoted_tag(name: &str) -> String {
    quoted(&format!("<{name}>"))
}
