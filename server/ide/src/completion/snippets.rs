//! Keywords that expand to a whole declaration or arc.

use super::{Completion, CompletionKind, List};

/// A keyword, what it starts, and its expansion.
type Snippet = (&'static str, &'static str, &'static str);

pub(super) const DECLARATIONS: &[Snippet] = &[
    ("place", "a place", "place ${1:name}: ${2:Set};"),
    ("transition", "a transition", "transition ${1:name} {\n\t$0\n}"),
    ("color", "a color set", "color ${1:Name} = ${2:1..5};"),
    ("var", "a variable", "var ${1:x}: ${2:Set};"),
    ("const", "an integer constant", "const ${1:N} = ${2:5};"),
    ("subset", "some colors of a set", "subset ${1:Name} of ${2:Set} = { $3 };"),
    ("net", "the net's name", "net ${1:Name};"),
];

pub(super) const ARCS: &[Snippet] = &[
    ("in", "takes tokens", "in ${1:place}: ${2:x};"),
    ("out", "puts tokens", "out ${1:place}: ${2:x};"),
    ("read", "needs tokens, and leaves them", "read ${1:place}: ${2:x};"),
    ("inhibit", "blocks while the place has tokens", "inhibit ${1:place};"),
];

pub(super) const COLOR_SETS: &[Snippet] = &[
    ("enum", "named colors", "enum { $1 }"),
    ("partition", "one color for each subset", "partition { $1 }"),
];

pub(super) const COUNT: &[Snippet] = &[("count", "the tokens in a multiset", "count($1)")];

pub(super) const CONTAINS: &[Snippet] =
    &[("contains", "one multiset has every token of another", "contains(${1:whole}, ${2:part})")];

impl List<'_> {
    pub(super) fn snippets(&mut self, snippets: &[Snippet]) {
        self.completions.extend(snippets.iter().map(|&(word, detail, body)| Completion {
            label: word.to_owned(),
            kind: if body.contains('(') {
                CompletionKind::Function
            } else {
                CompletionKind::Snippet
            },
            detail: Some(detail.to_owned()),
            span: self.span,
            text: word.to_owned(),
            snippet: Some(body.to_owned()),
        }));
    }

    /// `(A, B)`, with a stop at each factor.
    pub(super) fn tuple(&mut self, factors: &[&str]) {
        let stops = factors.iter().enumerate().map(|(index, name)| {
            let name = name.replace('\\', r"\\").replace('$', r"\$").replace('}', r"\}");
            format!("${{{}:{name}}}", index + 1)
        });
        self.completions.push(Completion {
            label: format!("({})", factors.join(", ")),
            kind: CompletionKind::Snippet,
            detail: Some("a tuple".to_owned()),
            span: self.span,
            text: "(".to_owned(),
            snippet: Some(format!("({})", stops.collect::<Vec<_>>().join(", "))),
        });
    }
}
