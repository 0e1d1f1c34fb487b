//! One version of one source, read but not yet analysed.

use std::sync::{Arc, OnceLock};

use net::{Net, Problem, Reference, Span};

use crate::line_index::{Encoding, LineIndex, Position};
use crate::wording::listed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Cpnet,
    Pnml,
}

impl Format {
    pub fn of(text: &str) -> Format {
        let content = text.trim_start_matches('\u{feff}').trim_start();
        if content.starts_with('<') { Format::Pnml } else { Format::Cpnet }
    }

    /// Without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Format::Cpnet => "cpnet",
            Format::Pnml => "pnml",
        }
    }

    pub fn other(self) -> Format {
        match self {
            Format::Cpnet => Format::Pnml,
            Format::Pnml => Format::Cpnet,
        }
    }
}

pub struct Document {
    text: String,
    content: Content,
    nets: Vec<Arc<Net>>,
    lines: OnceLock<LineIndex>,
    references: OnceLock<Vec<Reference>>,
}

enum Content {
    Cpnet(Box<syntax::Source>),
    Pnml(pnml::Document),
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct NoSuchNet(String);

impl Document {
    /// `default_name` names a `.cpnet` net that has no name; `overrides` replace its constants.
    pub fn new(text: String, default_name: &str, overrides: &[(String, i64)]) -> Document {
        let content = match Format::of(&text) {
            Format::Cpnet => Content::Cpnet(Box::new(syntax::read(&text, default_name, overrides))),
            Format::Pnml => Content::Pnml(pnml::read(&text)),
        };
        let nets = match &content {
            Content::Cpnet(source) => vec![source.net.clone()],
            Content::Pnml(file) => file.nets.iter().map(|element| element.net.clone()).collect(),
        };
        Document { text, content, nets, lines: OnceLock::new(), references: OnceLock::new() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn format(&self) -> Format {
        match self.content {
            Content::Cpnet(_) => Format::Cpnet,
            Content::Pnml(_) => Format::Pnml,
        }
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }

    pub fn position(&self, offset: u32, encoding: Encoding) -> Position {
        self.lines().position(offset, encoding)
    }

    /// One for `.cpnet`. A PNML file may have several, or none and a problem that says so.
    pub fn nets(&self) -> &[Arc<Net>] {
        &self.nets
    }

    pub fn problems(&self) -> &[Problem] {
        match &self.content {
            Content::Cpnet(source) => &source.problems,
            Content::Pnml(file) => &file.problems,
        }
    }

    /// The problems of one net: all but those inside another.
    pub fn problems_of(&self, net: usize) -> impl Iterator<Item = &Problem> {
        self.problems().iter().filter(move |problem| self.concerns(net, problem.span))
    }

    /// Whether `span` lies in no other net than this one.
    pub fn concerns(&self, net: usize, span: Span) -> bool {
        self.net_at(span.start).is_none_or(|owner| owner == net)
    }

    pub fn constant_names(&self) -> impl Iterator<Item = &str> {
        let definitions = self.source().into_iter().flat_map(|source| &source.definitions);
        definitions.filter(|it| it.kind == syntax::DefinitionKind::Const).map(|it| it.name.as_str())
    }

    pub fn source(&self) -> Option<&syntax::Source> {
        match &self.content {
            Content::Cpnet(source) => Some(source),
            Content::Pnml(_) => None,
        }
    }

    /// The index of the net with this name, or of the only net.
    pub fn select(&self, name: Option<&str>) -> Result<usize, NoSuchNet> {
        let names = || listed(self.nets.iter().map(|net| format!("`{}`", net.name)).collect());
        match (name, self.nets.len()) {
            (_, 0) => Err(NoSuchNet("the file holds no net".to_owned())),
            (None, 1) => Ok(0),
            (None, _) => Err(NoSuchNet(format!("the file holds several nets: {}", names()))),
            (Some(name), _) => self.nets.iter().position(|net| net.name == name).ok_or_else(|| {
                NoSuchNet(format!("the file holds no net `{name}`, only {}", names()))
            }),
        }
    }

    pub fn has_errors(&self, net: usize) -> bool {
        self.problems_of(net).next().is_some()
    }

    /// The part of the text that a net takes up.
    pub(crate) fn net_site(&self, net: usize) -> net::Site {
        match &self.content {
            Content::Cpnet(_) => {
                net::Site { whole: Span::new(0, self.text.len()), name: Span::default() }
            }
            Content::Pnml(file) => file.nets[net].site,
        }
    }

    pub(crate) fn net_at(&self, offset: u32) -> Option<usize> {
        (0..self.nets.len()).rfind(|&net| self.net_site(net).whole.touches(offset))
    }

    /// In source order.
    pub(crate) fn comments(&self) -> &[Span] {
        match &self.content {
            Content::Cpnet(source) => &source.comments,
            Content::Pnml(file) => &file.comments,
        }
    }

    /// The uses of declared items that start inside `span`, in source order.
    pub(crate) fn references_in(&self, span: Span) -> &[Reference] {
        let references = self.references.get_or_init(|| {
            let mut all: Vec<Reference> =
                self.nets.iter().flat_map(|net| &net.references).copied().collect();
            all.sort_by_key(|reference| reference.span);
            all.dedup();
            all
        });
        let from = |offset| references.partition_point(|reference| reference.span.start < offset);
        &references[from(span.start)..from(span.end)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture;

    #[test]
    fn content_decides_the_format() {
        assert_eq!(Format::of("\u{feff}\r\n <?xml"), Format::Pnml);
        assert_eq!(Format::of("// <pnml>"), Format::Cpnet);
        assert_eq!(Format::of(""), Format::Cpnet);
    }

    #[test]
    fn a_net_is_chosen_by_name_and_keeps_its_own_errors() {
        let document = fixture::document(
            r#"<pnml>
            <net id="a" type="http://www.pnml.org/version-2009/grammar/ptnet"><place id="p"/></net>
            <net id="b" type="http://www.pnml.org/version-2009/grammar/ptnet">
              <transition id="t"/><arc id="e" source="nowhere" target="t"/>
            </net></pnml>"#,
        );
        let select = |name| document.select(name).map_err(|error| error.to_string());
        assert_eq!(select(Some("b")), Ok(1));
        assert_eq!(select(None), Err("the file holds several nets: `a` and `b`".into()));
        assert_eq!(select(Some("c")), Err("the file holds no net `c`, only `a` and `b`".into()));
        assert_eq!([document.has_errors(0), document.has_errors(1)], [false, true]);
    }
}
