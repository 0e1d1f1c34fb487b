//! Completion. A stand-in name is typed at the cursor and the text is read again: the tree then
//! tells what kind of name fits there, and the checker which color set.

mod codes;
mod snippets;
mod values;

use net::{Item, Span};
use syntax::{Definition, DefinitionKind, Kind, Source, SyntaxToken, quote, span_of};

const STAND_IN: &str = "cpnls_completion";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    /// What it replaces.
    pub span: Span,
    pub text: String,
    /// In LSP snippet syntax, for editors that have it.
    pub snippet: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Keyword,
    Snippet,
    Const,
    Sort,
    Subset,
    Constant,
    Variable,
    Place,
    Function,
    Field,
    Transition,
}

/// The best come first.
pub fn completions(text: &str, source: &Source, offset: u32) -> Vec<Completion> {
    if let Some(codes) = codes::completions(text, source, offset) {
        return codes;
    }
    let Some(span) = word_at(text, source, offset) else { return Vec::new() };
    let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
    let source = syntax::read(&format!("{before}{STAND_IN}{after}"), "", &[]);
    let mut list = List { source: &source, span, completions: Vec::new() };
    let tree = source.tree();
    if span.start < tree.text_range().end().into()
        && let Some(token) = tree.token_at_offset(span.start.into()).right_biased()
        && token.text() == STAND_IN
    {
        list.fill(&token);
    }
    list.completions
}

/// The name being typed, which may be empty. `None` in a number.
fn word_at(text: &str, source: &Source, offset: u32) -> Option<Span> {
    text.get(..offset as usize)?;
    let tree = source.tree();
    let empty = Span { start: offset, end: offset };
    if offset > tree.text_range().end().into() {
        return None;
    }
    for token in tree.token_at_offset(offset.into()) {
        let span = span_of(token.text_range());
        match token.kind() {
            Kind::Number => return None,
            Kind::Quoted if token.text().len() == 1 || !token.text().ends_with('"') => {
                return Some(Span { end: offset, ..span });
            }
            Kind::Quoted | Kind::Identifier => return Some(span),
            kind if kind.is_keyword() && token.text().starts_with(char::is_alphabetic) => {
                return Some(span);
            }
            _ => {}
        }
    }
    Some(empty)
}

fn previous_token(token: &SyntaxToken) -> Option<SyntaxToken> {
    std::iter::successors(token.prev_token(), SyntaxToken::prev_token)
        .find(|it| !it.kind().is_trivia())
}

fn is_inside(token: &SyntaxToken, kind: Kind) -> bool {
    token.parent_ancestors().any(|node| node.kind() == kind)
}

struct List<'a> {
    /// The source with the stand-in.
    source: &'a Source,
    span: Span,
    completions: Vec<Completion>,
}

impl<'a> List<'a> {
    fn fill(&mut self, token: &SyntaxToken) {
        let Some(parent) = token.parent() else { return };
        let previous = previous_token(token);
        let after = |kind| previous.as_ref().is_some_and(|it| it.kind() == kind);
        match parent.kind() {
            Kind::Skipped => self.keywords(token, previous.as_ref()),
            Kind::PlaceName => self.definitions(DefinitionKind::Place),
            Kind::SortName if is_inside(token, Kind::Partition) => {
                self.definitions(DefinitionKind::Subset)
            }
            Kind::SortName => self.sorts(),
            Kind::Member if after(Kind::Dot) => {
                if let Some(owner) = parent.first_token() {
                    self.members(span_of(owner.text_range()));
                }
            }
            Kind::Member | Kind::Call => {
                self.sorts();
                self.definitions(DefinitionKind::Subset);
            }
            Kind::Reference if is_inside(token, Kind::Type) => self.sorts(),
            Kind::Reference if is_inside(token, Kind::Color) => {
                if after(Kind::Assign) {
                    self.snippets(snippets::COLOR_SETS);
                }
                if !is_inside(token, Kind::Range) {
                    self.sorts();
                }
                self.definitions(DefinitionKind::Const);
            }
            Kind::Reference => self.values(token, after(Kind::InKw)),
            _ => {}
        }
    }

    fn keywords(&mut self, token: &SyntaxToken, previous: Option<&SyntaxToken>) {
        let starts_line = token.prev_token().is_some_and(|it| it.text().contains(['\n', '\r']));
        let parent = previous.and_then(SyntaxToken::parent).map(|node| node.kind());
        let starts_statement = starts_line
            || parent == Some(Kind::Body)
            || previous.is_none_or(|it| it.kind() == Kind::Semicolon);
        let words: &[&str] = match parent {
            _ if starts_statement && is_inside(token, Kind::Body) => {
                return self.snippets(snippets::ARCS);
            }
            _ if previous.is_some_and(|it| is_inside(it, Kind::Guard)) => &["and", "or", "in"],
            _ if starts_statement => return self.snippets(snippets::DECLARATIONS),
            Some(Kind::Name) if is_inside(token, Kind::Subset) => &["of"],
            Some(Kind::Name | Kind::Label) if is_inside(token, Kind::Transition) => &["if"],
            _ => &[],
        };
        self.words(words);
    }

    fn add(&mut self, text: String, kind: CompletionKind, detail: Option<String>) {
        let span = self.span;
        self.completions.push(Completion {
            label: text.clone(),
            kind,
            detail,
            span,
            text,
            snippet: None,
        });
    }

    fn words(&mut self, words: &[&str]) {
        words.iter().for_each(|&word| self.add(word.to_owned(), CompletionKind::Keyword, None));
    }

    fn of_kind(&self, kind: DefinitionKind) -> impl Iterator<Item = &'a Definition> + use<'a> {
        self.source.definitions.iter().filter(move |it| it.kind == kind)
    }

    fn definitions(&mut self, kind: DefinitionKind) {
        self.of_kind(kind).for_each(|definition| self.definition(definition));
    }

    fn definition(&mut self, definition: &Definition) {
        let net = &self.source.net;
        let sort = match definition.item {
            Some(Item::Constant(sort, _)) => Some(sort),
            Some(Item::Subset(subset)) => Some(net[subset].of),
            Some(Item::Variable(variable)) => Some(net[variable].sort),
            Some(Item::Place(place)) => Some(net[place].sort),
            _ => None,
        };
        let detail =
            sort.map(|it| net[it].name.clone()).or(definition.value.map(|it| it.to_string()));
        let kind = match definition.kind {
            DefinitionKind::Const => CompletionKind::Const,
            DefinitionKind::Sort => CompletionKind::Sort,
            DefinitionKind::Subset => CompletionKind::Subset,
            DefinitionKind::Constant => CompletionKind::Constant,
            DefinitionKind::Variable
            | DefinitionKind::Bound
            | DefinitionKind::Parameter
            | DefinitionKind::Field => CompletionKind::Variable,
            DefinitionKind::Function | DefinitionKind::Property => CompletionKind::Function,
            DefinitionKind::Place | DefinitionKind::Transition => CompletionKind::Place,
        };
        self.add(quote(&definition.name).into_owned(), kind, detail);
    }

    /// All but the color set being declared.
    fn sorts(&mut self) {
        let cursor = self.span.start;
        let others = self.of_kind(DefinitionKind::Sort).filter(|it| !it.site.whole.touches(cursor));
        others.for_each(|definition| self.definition(definition));
        for name in ["bool", "dot"] {
            self.add(name.to_owned(), CompletionKind::Sort, None);
        }
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::fixture::cursor;

    const PRELUDE: &str = r#"const N = 3; color A = 1..N; color Mode = enum { idle, all };
        color Seat = A * Mode * A; subset Low of A = { 1 }; subset Some of Mode = { idle };
        var x, y: A; var m: Mode; var s: Seat; place p: A; place q: Seat; place "door lock";
    "#;

    fn complete(text: &str) -> Vec<Completion> {
        let (document, offset) = cursor(&format!("{PRELUDE}{text}"));
        completions(document.text(), document.source().unwrap(), offset)
    }

    fn labels(cases: &[&str]) -> String {
        let line = |case: &&str| {
            let labels: Vec<_> = complete(case).into_iter().map(|it| it.label).collect();
            format!("{}\n  [{}]\n", case.replace('\n', "⏎"), labels.join(" | "))
        };
        cases.iter().map(line).collect()
    }

    #[test]
    fn offers_what_fits_the_color_set() {
        expect![[r#"
            transition t { in p: y; out p: $0 }
              [y | x | A.all | Low.all | N]
            transition t {⏎ out q: $0⏎ in p: x;⏎}
              [s | (A, Mode, A) | Seat.all | N]
            transition t { out q: ($0); }
              [x | y | A.all | Low.all | N]
            transition t { out q: (x, i$0
              [m | idle | all | Mode.all | Some.all | N]
            transition t { out p: x + $0; }
              [N]
            transition t { out p: 1'x + 2'$0; }
              [x | y | A.all | Low.all | N]
            transition t { in "door lock": $0; }
              [dot | N]
            transition t { inhibit p: $0; }
              [N]
            transition t if $0 {}
              [x | y | m | s | true | false | N | not | contains | count]
            transition t if m == $0
              [m | idle | all]
            transition t if x in $0 {}
              [Low]
            place r: Mode = $0;
              [idle | all | Mode.all | Some.all | N]
            place r: Mode = Mode.$0;
              [all | idle | "all"]
        "#]]
        .assert_eq(&labels(&[
            "transition t { in p: y; out p: $0 }",
            "transition t {\n out q: $0\n in p: x;\n}",
            "transition t { out q: ($0); }",
            "transition t { out q: (x, i$0",
            "transition t { out p: x + $0; }",
            "transition t { out p: 1'x + 2'$0; }",
            "transition t { in \"door lock\": $0; }",
            "transition t { inhibit p: $0; }",
            "transition t if $0 {}",
            "transition t if m == $0",
            "transition t if x in $0 {}",
            "place r: Mode = $0;",
            "place r: Mode = Mode.$0;",
        ]));
    }

    #[test]
    fn offers_names_and_keywords_by_position() {
        expect![[r#"
            pl$0
              [place | transition | color | var | const | subset | net]
            transition t { in p: x; o$0 }
              [in | out | read | inhibit]
            transition t {⏎ in p: x⏎ $0⏎}
              [in | out | read | inhibit]
            transition t {⏎ in $0⏎ out p: x;⏎}
              [p | q | "door lock"]
            transition t $0 {}
              [if]
            transition t if x < 2 a$0 {}
              [and | or | in]
            var z: $0;
              [A | Mode | Seat | bool | dot]
            color C = $0
              [enum | partition | A | Mode | Seat | bool | dot | N]
            color C = 1..$0;
              [N]
            color C = partition { $0 };
              [Low | Some]
            place $0
              []
            // pl$0
              []
            place r = 1$0
              []
        "#]]
        .assert_eq(&labels(&[
            "pl$0",
            "transition t { in p: x; o$0 }",
            "transition t {\n in p: x\n $0\n}",
            "transition t {\n in $0\n out p: x;\n}",
            "transition t $0 {}",
            "transition t if x < 2 a$0 {}",
            "var z: $0;",
            "color C = $0",
            "color C = 1..$0;",
            "color C = partition { $0 };",
            "place $0",
            "// pl$0",
            "place r = 1$0",
        ]));
    }

    #[test]
    fn replaces_the_whole_word() {
        for (case, replaced) in
            [("transition t { in do$0or; }", "door"), ("transition t { in \"do$0; }", "\"do")]
        {
            let text = format!("{PRELUDE}{}", case.replace("$0", ""));
            let last = complete(case).pop().unwrap();
            assert_eq!((&text[last.span.range()], last.text.as_str()), (replaced, "\"door lock\""));
        }
    }

    #[test]
    fn offers_codes_in_an_allow_comment() {
        let case = "// cpnls: allow(empty-place, dead-$0tr) for now";
        let text = format!("{PRELUDE}{}", case.replace("$0", ""));
        let code = complete(case).into_iter().find(|it| it.text == "dead-transition").unwrap();
        assert_eq!(&text[code.span.range()], "dead-tr");
        assert_eq!(complete("/* cpnls: allow($0 */").len(), crate::settings::LINTS.len());
        assert_eq!(complete("// cpnls: allow(empty-place) $0"), []);
    }

    #[test]
    fn a_tuple_snippet_has_a_stop_for_each_factor() {
        let tuple = complete("transition t { out q: $0; }").into_iter().find_map(|it| it.snippet);
        assert_eq!(tuple.as_deref(), Some("(${1:A}, ${2:Mode}, ${3:A})"));
    }
}
