//! Builds a [`Tree`], and carries on past faults so that a half-typed file still has an outline.

use std::borrow::Cow;

use net::{Code, Problem, Span};
use quick_xml::XmlVersion;
use quick_xml::errors::{Error, IllFormedError};
use quick_xml::escape::EscapeError;
use quick_xml::events::{BytesRef, BytesStart, Event};

use crate::tree::{Element, RawAttribute};
use crate::{Role, Tree, Vocabulary, limits, quoted, quoted_tag};

/// Each restart may scan to the end of the file.
const RESTARTS: usize = 8;

/// How many open elements one end tag may close.
const RECOVERY_DEPTH: usize = 16;

/// How many attributes before it one is compared with, which keeps a long tag cheap.
const REPEAT_DISTANCE: usize = 32;

struct Open<T> {
    name: Span,
    tag: T,
    /// Meaningless for a [`Role::Wrapper`].
    index: u32,
    has_children: bool,
    in_aside: bool,
}

struct Parser<'s, T> {
    tree: Tree<'s, T>,
    open: Vec<Open<T>>,
}

/// The offset of a fault, after which reading can go on.
struct Resume(usize);

impl<'s, T: Vocabulary> Tree<'s, T> {
    pub fn parse(source: &'s str) -> Tree<'s, T> {
        let document =
            Element { tag: T::OTHER, span: Span::default(), body: 0, next: 1, first_attribute: 0 };
        let tree = Tree {
            source,
            elements: vec![document],
            attributes: Vec::new(),
            unescaped: Vec::new(),
            comments: Vec::new(),
            fault: too_large(source),
            stray_text: Vec::new(),
        };
        if tree.fault.is_some() {
            return tree;
        }
        let mut parser = Parser { tree, open: Vec::new() };
        let mut offset = 0;
        for _ in 0..RESTARTS {
            let Err(Resume(fault)) = parser.read_from(offset) else { break };
            let mut rest = source.bytes().skip(fault + 1);
            let Some(distance) = rest.position(|byte| byte == b'<') else { break };
            offset = fault + 1 + distance;
        }
        parser.finish()
    }
}

fn too_large(source: &str) -> Option<Problem> {
    let (span, message) = if source.len() > net::limits::FILE_BYTES {
        (Span::default(), format!("the file is larger than {} MiB", net::limits::FILE_BYTES >> 20))
    } else if source.len() > limits::TAGS {
        let start = memchr::memchr_iter(b'<', source.as_bytes()).nth(limits::TAGS)?;
        (Span::new(start, start + 1), format!("the file has more than {} XML tags", limits::TAGS))
    } else {
        return None;
    };
    Some(Problem::new(Code::LimitExceeded, span, message))
}

impl<'s, T: Vocabulary> Parser<'s, T> {
    fn read_from(&mut self, offset: usize) -> Result<(), Resume> {
        let rest = self.tree.source[offset..].trim_start_matches('\u{feff}');
        let base = self.tree.source.len() - rest.len();
        let mut reader = quick_xml::Reader::from_str(rest);
        let config = reader.config_mut();
        config.trim_text_start = true;
        // `close` matches end tags itself, to recover and to point at both.
        config.check_end_names = false;
        config.allow_unmatched_ends = true;
        loop {
            let event = reader.read_event();
            let end = base + reader.buffer_position() as usize;
            match event {
                Ok(Event::Start(tag)) => self.start(&tag, end, true)?,
                Ok(Event::Empty(tag)) => self.start(&tag, end, false)?,
                Ok(Event::End(tag)) => self.close(&tag, end),
                Ok(Event::Text(text)) => self.text(self.span_of(text.trim_ascii_end())),
                Ok(Event::CData(text)) => self.text(self.span_of(text.trim_ascii())),
                Ok(Event::GeneralRef(name)) => {
                    let span = Span::new(end - name.len() - "&;".len(), end);
                    if character(&name).is_none() {
                        self.unknown_entity(span, &name);
                    }
                }
                Ok(Event::Comment(text)) => {
                    self.tree.comments.push(Span::new(end - text.len() - "<!---->".len(), end));
                }
                Ok(Event::Decl(_) | Event::PI(_) | Event::DocType(_)) => {}
                Ok(Event::Eof) => return Ok(()),
                Err(error) => {
                    let position = base + reader.error_position() as usize;
                    self.malformed(position, &error);
                    return Err(Resume(position));
                }
            }
        }
    }

    /// quick-xml borrows every piece from the source.
    fn span_of(&self, piece: &str) -> Span {
        let start = piece.as_ptr().addr() - self.tree.source.as_ptr().addr();
        Span::new(start, start + piece.len())
    }

    fn start(&mut self, start: &BytesStart<'_>, end: usize, opens: bool) -> Result<(), Resume> {
        let name = start.name().0;
        let name_span = self.span_of(name);
        let offset = name_span.start as usize - 1;
        let mut in_aside = self.open.last().is_some_and(|open| open.in_aside);
        let mut tag = if in_aside { T::OTHER } else { T::of(name) };
        if tag == T::OTHER && !in_aside {
            tag = name.split_once(':').map_or(tag, |(_, local)| T::of(local));
        }
        in_aside |= tag.role() == Role::Aside;
        let index = self.tree.elements.len() as u32;
        if self.open.is_empty() && index > 1 {
            self.fault(name_span, || "an XML file has only one root element".into());
        }
        let first_attribute = self.tree.attributes.len() as u32;
        let kept = !(tag.role() == Role::Wrapper && opens);
        let unusual = name.len() < start.len() || tag == T::OTHER;
        if unusual && self.attributes(start, kept, in_aside).is_none() {
            self.tree.attributes.truncate(first_attribute as usize);
            return Err(Resume(offset));
        }
        if kept {
            let (span, body, next) = (Span::new(offset, end), end as u32, index + 1);
            self.tree.elements.push(Element { tag, span, body, next, first_attribute });
        }
        if let Some(parent) = self.open.last_mut() {
            parent.has_children |= !in_aside;
        }
        if opens {
            self.open.push(Open { name: name_span, tag, index, has_children: false, in_aside });
        }
        Ok(())
    }

    /// `None` if the tag is malformed.
    fn attributes(&mut self, start: &BytesStart<'_>, kept: bool, in_aside: bool) -> Option<()> {
        let name = start.name().0;
        let name_span = self.span_of(name);
        if name.is_empty() || start.as_bytes().contains(&b'<') {
            let span = Span { start: name_span.start - 1, ..name_span };
            let message = "this tag lacks its `>` or a closing quote; in text, write `<` as `&lt;`";
            self.fault(span, || message.into());
            return None;
        }
        let first = self.tree.attributes.len();
        for attribute in start.attributes().with_checks(false) {
            let Ok(attribute) = attribute else {
                let tag = quoted_tag(name);
                self.fault(name_span, || {
                    format!("write each attribute of {tag} as `name=\"value\"`")
                });
                return None;
            };
            if !kept {
                continue;
            }
            let (key, source) = (attribute.key.0, self.tree.source);
            let (name, matters) = (self.span_of(key), || !in_aside && T::depends_on(key));
            let mut earlier = self.tree.attributes[first..].iter().rev().take(REPEAT_DISTANCE);
            if earlier.any(|other| source[other.name.range()] == *key) {
                if matters() {
                    self.fault(name, || format!("the attribute {} is given twice", quoted(key)));
                }
                continue;
            }
            let raw = if key == "name" { &attribute.value } else { attribute.value.trim_ascii() };
            let span = self.span_of(raw);
            let mut unescaped = u32::MAX;
            if raw.bytes().any(|byte| byte == b'&' || byte < b' ') {
                let trimmed = quick_xml::events::attributes::Attribute {
                    key: attribute.key,
                    value: Cow::Borrowed(raw),
                };
                match trimmed.normalized_value(XmlVersion::Implicit1_0) {
                    Ok(value) => {
                        unescaped = self.tree.unescaped.len() as u32;
                        self.tree.unescaped.push(value.into_owned());
                    }
                    Err(_) if !matters() => {}
                    Err(Error::Escape(EscapeError::UnrecognizedEntity(_, entity))) => {
                        self.unknown_entity(span, &entity);
                    }
                    Err(_) => self.fault(span, || BARE_AMPERSAND.into()),
                }
            }
            self.tree.attributes.push(RawAttribute { name, span, unescaped });
        }
        Some(())
    }

    fn close(&mut self, name: &str, end: usize) {
        let source = self.tree.source;
        let matches = |open: &Open<T>| source.as_bytes()[open.name.range()] == *name.as_bytes();
        let found = self.open.iter().rev().take(RECOVERY_DEPTH).position(matches);
        if found != Some(0) && self.tree.fault.is_none() {
            let (span, closing) = (self.span_of(name), quoted_tag(&format!("/{name}")));
            self.tree.fault = Some(match self.open.last() {
                Some(open) => {
                    let expected = quoted_tag(&format!("/{}", &source[open.name.range()]));
                    let message = format!("expected {expected}, found {closing}");
                    let related = vec![(open.name, "opened here".to_owned())];
                    Problem { related, ..Problem::new(Code::SyntaxError, span, message) }
                }
                None => Problem::new(Code::SyntaxError, span, format!("{closing} closes nothing")),
            });
        }
        for _ in 0..found.map_or(0, |above| above + 1) {
            self.pop(end);
        }
    }

    fn pop(&mut self, end: usize) {
        let Some(Open { name, tag, index, has_children, .. }) = self.open.pop() else { return };
        let next = self.tree.elements.len() as u32;
        match tag.role() {
            Role::Wrapper if !has_children => self.tree.elements.push(Element {
                tag,
                span: Span::new(name.start as usize - 1, end),
                body: name.end,
                next: next + 1,
                first_attribute: self.tree.attributes.len() as u32,
            }),
            Role::Wrapper => {}
            _ => {
                let element = &mut self.tree.elements[index as usize];
                (element.next, element.span.end) = (next, end as u32);
            }
        }
    }

    fn text(&mut self, span: Span) {
        match self.open.last() {
            _ if span.is_empty() => {}
            Some(open) if matches!(open.tag.role(), Role::Mixed | Role::Aside) => {}
            Some(_) => self.tree.stray_text.push(span),
            None => self.fault(span, || "text outside the root element".into()),
        }
    }

    fn finish(mut self) -> Tree<'s, T> {
        let source = self.tree.source;
        if let Some(&Open { name, .. }) = self.open.last() {
            let tag = quoted_tag(&source[name.range()]);
            self.fault(name, || format!("the file ends before {tag} is closed"));
        }
        while !self.open.is_empty() {
            self.pop(source.len());
        }
        self.tree.elements[0].next = self.tree.elements.len() as u32;
        if self.tree.elements.len() == 1 {
            self.fault(Span::default(), || "the file has no XML content".into());
        }
        self.tree
    }

    fn fault(&mut self, span: Span, message: impl FnOnce() -> String) {
        self.tree.fault.get_or_insert_with(|| Problem::new(Code::SyntaxError, span, message()));
    }

    fn malformed(&mut self, position: usize, error: &Error) {
        let source = self.tree.source;
        let start = (0..=position).rev().find(|&at| source.is_char_boundary(at)).unwrap_or(0);
        let width = source[start..].chars().next().map_or(0, char::len_utf8);
        self.fault(Span::new(start, start + width), || match error {
            Error::IllFormed(IllFormedError::UnclosedReference) => BARE_AMPERSAND.into(),
            Error::Syntax(error) => format!("malformed XML: {error}"),
            error => error.to_string(),
        });
    }

    fn unknown_entity(&mut self, span: Span, name: &str) {
        self.fault(span, || {
            let entity = quoted(&format!("&{name};"));
            if name.starts_with('#') {
                format!("{entity} is not a character")
            } else {
                format!("the entity {entity} is not expanded; write its text in its place")
            }
        });
    }
}

const BARE_AMPERSAND: &str = "this `&` starts no character reference; write it as `&amp;`";

/// What a character reference, or one of XML's five built-in entities, stands for.
pub(crate) fn character(name: &BytesRef<'_>) -> Option<char> {
    let built_in = || quick_xml::escape::resolve_xml_entity(name)?.chars().next();
    name.resolve_char_ref().ok()?.or_else(built_in)
}
