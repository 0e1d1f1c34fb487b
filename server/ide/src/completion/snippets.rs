//! Keywords that expand to a whole declaration, arc or term.

use syntax::{BuiltIn, DefinitionKind};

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
    ("fun", "a function", "fun ${1:name}(${2:x}: ${3:Set}) = $4;"),
    ("property", "a question about behavior", "property ${1:name}: ${2:always not deadlock};"),
    ("net", "the net's name", "net ${1:Name};"),
];

pub(super) const ARCS: &[Snippet] = &[
    ("in", "takes tokens", "in ${1:place}: ${2:x};"),
    ("out", "puts tokens", "out ${1:place}: ${2:x};"),
    ("read", "needs tokens, and leaves them", "read ${1:place}: ${2:x};"),
    ("inhibit", "blocks while the place has tokens", "inhibit ${1:place};"),
    ("unless", "blocks while the place has these tokens", "unless ${1:place}: ${2:x};"),
    ("reset", "empties the place", "reset ${1:place};"),
];

pub(super) const COLOR_SETS: &[Snippet] = &[
    ("enum", "named colors", "enum { $1 }"),
    ("record", "colors with named fields", "record { ${1:field}: ${2:Set} }"),
    ("partition", "one color for each subset", "partition { $1 }"),
];

pub(super) const TYPES: &[Snippet] = &[
    ("int", "integers, which never wrap", "int ${1:0}..${2:9}"),
    ("list", "lists up to some length", "list(${1:Set}, ${2:3})"),
];

pub(super) const IF: &[Snippet] = &[("if", "a choice", "if ${1:guard} then $2 else $3")];

pub(super) const COMPREHENSION: &[Snippet] =
    &[("for", "a token for each value", "{ ${3:x} for ${1:x}: ${2:Set} }")];

pub(super) const TEMPORAL: &[Snippet] = &[
    ("always", "in every marking that can be reached", "always $0"),
    ("reachable", "in some marking that can be reached", "reachable $0"),
    ("eventually", "at some point of every run", "eventually $0"),
    ("deadlock", "nothing can fire", "deadlock"),
];

impl List<'_> {
    pub(super) fn snippets(&mut self, snippets: &[Snippet]) {
        self.completions.extend(snippets.iter().map(|&(word, detail, body)| Completion {
            label: word.to_owned(),
            kind: CompletionKind::Snippet,
            detail: Some(detail.to_owned()),
            span: self.span,
            text: word.to_owned(),
            snippet: Some(body.to_owned()),
        }));
    }

    /// Such as `(A, B)` or `f(x, y)`, with a stop at each part. A part is its lead and its stop.
    pub(super) fn call(
        &mut self,
        name: &str,
        parts: &[(String, String)],
        kind: CompletionKind,
        detail: String,
    ) {
        let escape = |text: &str| text.replace('\\', r"\\").replace('$', r"\$").replace('}', r"\}");
        let stops = parts.iter().enumerate().map(|(index, (lead, stop))| {
            format!("{}${{{}:{}}}", escape(lead), index + 1, escape(stop))
        });
        let stops = stops.collect::<Vec<_>>().join(", ");
        let names: Vec<_> = parts.iter().map(|(_, name)| name.as_str()).collect();
        self.completions.push(Completion {
            label: if name.is_empty() {
                format!("({})", names.join(", "))
            } else {
                name.to_owned()
            },
            kind,
            detail: Some(detail),
            span: self.span,
            text: if name.is_empty() { "(" } else { name }.to_owned(),
            snippet: Some(format!("{}({stops})", escape(name))),
        });
    }

    /// Those that no declared function hides.
    pub(super) fn built_ins(&mut self, names: &[&str]) {
        for built_in in names.iter().filter_map(|name| BuiltIn::named(name)) {
            if self.of_kind(DefinitionKind::Function).all(|(_, it)| it.name != built_in.name) {
                let count = if built_in.name == "count" { 1 } else { built_in.parameters.len() };
                let parts: Vec<_> = built_in.parameters[..count]
                    .iter()
                    .map(|&it| (String::new(), it.to_owned()))
                    .collect();
                self.call(
                    built_in.name,
                    &parts,
                    CompletionKind::Function,
                    built_in.doc.replace('`', ""),
                );
            }
        }
    }
}
