//! Tokens that are given by a count: the labels of P/T nets, and PIPE's kinds of token.

use std::borrow::Cow;

use net::{Code, Color, Multiset, Number, PlaceId, SortId, SortKind, Span};
use rustc_hash::FxHashMap;
use xml::{quoted, quoted_tag};

use super::reader::{Reader, Result};
use super::{labels, timing};
use crate::tags::{Node, Tag};

/// A count, or PIPE's list of kinds with their counts: `Red,2,Blue,0`.
#[derive(Clone)]
pub struct Plain {
    pub total: i64,
    /// The ordinal and count of each kind, if the net has several.
    kinds: Vec<(u64, i64)>,
    pub span: Span,
}

impl Plain {
    pub fn count(total: i64, span: Span) -> Plain {
        Plain { total, kinds: Vec::new(), span }
    }

    pub fn has_kinds(&self) -> bool {
        !self.kinds.is_empty()
    }
}

/// The sort of all places of a PIPE net that uses several kinds of token.
pub struct TokenKinds {
    pub sort: SortId,
    ordinals: FxHashMap<String, u64>,
}

/// The name and the count of each kind in PIPE's list.
fn kinds(text: &str) -> Option<Vec<(&str, &str)>> {
    let items: Vec<&str> = text.split(',').map(str::trim).collect();
    let is_kind = |name: &str| !name.is_empty() && name.parse::<f64>().is_err();
    let pairs = items
        .chunks(2)
        .map(|pair| Some((pair[0], *pair.get(1)?)).filter(|&(kind, _)| is_kind(kind)));
    pairs.collect::<Option<_>>().filter(|_| !timing::is_time_bound(text))
}

impl<'t> Reader<'t> {
    /// A kind of which there is never a token is left out, so most nets stay plain.
    pub fn declare_token_kinds(&mut self, elements: impl Iterator<Item = Node<'t>>) {
        let (mut constants, mut ordinals) = (Vec::new(), FxHashMap::default());
        let is_plain =
            |label: &Node<'t>| matches!(label.tag(), Tag::PlainMarking | Tag::PlainInscription);
        for (text, span) in elements.flat_map(Node::children).filter(is_plain).map(labels::text) {
            let listed = text.contains(',').then(|| kinds(&text)).flatten();
            for (name, _) in listed.into_iter().flatten().filter(|&(_, count)| count != "0") {
                ordinals.entry(name.to_owned()).or_insert_with(|| {
                    constants.push((name.to_owned(), span));
                    constants.len() as u64 - 1
                });
            }
        }
        if constants.len() > 1 {
            let sort = self.add_sort(SortKind::Enum(constants), None);
            self.net[sort].name = "Token".to_owned();
            self.token_kinds = Some(TokenKinds { sort, ordinals });
        }
    }

    /// What a P/T label of `node` says; `None` if the label is absent or blank.
    pub fn plain_label(&mut self, node: Node<'t>, tag: Tag) -> Result<Option<Plain>> {
        let Some(mut label) = node.child(tag) else { return Ok(None) };
        // PNEditor and VipTool put the count inside one `<token>`.
        if let Some(token) = label.child_named("token").filter(|_| label.children().count() == 1)
            && token.child(Tag::Text).is_some()
        {
            label = token;
        }
        self.check_labels(label, &[], "in a count")?;
        let (text, span) = labels::text(label);
        let mut others =
            label.children().filter(|child| child.tag() == Tag::Text).map(labels::text);
        if let Some((other, span)) = others.find(|(other, _)| !other.is_empty() && *other != text) {
            let (tag, text, other) = (quoted_tag(label.name()), quoted(&text), quoted(&other));
            let message = format!("this {tag} says both {text} and {other}");
            return Err(self.report.error(Code::SyntaxError, span, message));
        }
        self.plain(text, span)
    }

    /// What TAPAAL and verifypn keep in an attribute.
    pub fn plain_attribute(&mut self, node: Node<'t>, name: &str) -> Result<Option<Plain>> {
        node.attribute(name).map_or(Ok(None), |it| self.plain(it.value.into(), it.span))
    }

    fn plain(&mut self, text: Cow<'t, str>, span: Span) -> Result<Option<Plain>> {
        if text.is_empty() || timing::is_time_bound(&text) {
            return Ok(None);
        }
        let Some(listed) = text.contains(',').then(|| kinds(&text)).flatten() else {
            return self.count(&text, span).map(|count| Some(Plain::count(count, span)));
        };
        let mut plain = Plain::count(0, span);
        for (name, count) in listed {
            let count = self.count(count, span)?;
            plain.total = plain.total.saturating_add(count);
            let ordinal = self.token_kinds.as_ref().and_then(|kinds| kinds.ordinals.get(name));
            plain.kinds.extend(ordinal.filter(|_| count > 0).map(|&ordinal| (ordinal, count)));
        }
        Ok(Some(plain))
    }

    pub fn count(&mut self, text: &str, span: Span) -> Result<i64> {
        if text.contains("#(") || text.contains("cap(") {
            let message = "this weight depends on the marking, which no arc of a P/T net can";
            return Err(self.report.error(Code::Unsupported, span, message));
        }
        let value = self.project.as_ref().map(|project| project.resolve(text).map(str::to_owned));
        let value = value
            .transpose()
            .map_err(|cause| self.report.error(Code::MissingValue, span, cause))?;
        let text = value.as_deref().unwrap_or(text);
        // Some tools write every number with a fraction.
        let whole =
            text.split_once('.').filter(|(_, fraction)| fraction.bytes().all(|it| it == b'0'));
        match self.integer(whole.map_or(text, |(whole, _)| whole), span)? {
            ..0 => Err(self.report.error(Code::OutOfRange, span, "a count cannot be negative")),
            count => Ok(count),
        }
    }

    /// `label` is the one that would say the colors in a colored place.
    pub fn plain_tokens(&mut self, plain: &Plain, place: PlaceId, label: &str) -> Result<Multiset> {
        let sort = self.net[place].sort;
        let tokens = |(ordinal, count)| {
            Multiset::scaled(
                Number::Literal(count),
                Multiset::One(Color::Constant { sort, ordinal }),
            )
        };
        if sort == SortId::DOT {
            return Ok(tokens((0, plain.total)));
        }
        let (name, sort_name) = (quoted(&self.net[place].name), quoted(&self.net[sort].name));
        let message = match self.token_kinds.as_ref().filter(|kinds| kinds.sort == sort) {
            Some(_) if plain.has_kinds() || plain.total == 0 => {
                return Ok(Multiset::sum(plain.kinds.iter().copied().map(tokens).collect()));
            }
            Some(kinds) => match kinds.ordinals.get("Default") {
                Some(&ordinal) => return Ok(tokens((ordinal, plain.total))),
                None => "the net has several kinds of token, and this names none".to_owned(),
            },
            None => format!("{name} holds colors of {sort_name}; say which in an `<{label}>`"),
        };
        Err(self.report.error(Code::TypeMismatch, plain.span, message))
    }
}
