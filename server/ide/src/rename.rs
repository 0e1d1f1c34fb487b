//! Renames a declaration and its uses, unless that would change what any name refers to.

use net::{Code, Edit, Span};
use syntax::{DefinitionKind, Source};

/// The name under the cursor: where it is, and what it is without quotes.
pub fn prepare_rename(source: &Source, offset: u32) -> Result<(Span, String), String> {
    let (span, index) = target(source, offset)?;
    Ok((span, source.definitions[index].name.clone()))
}

fn target(source: &Source, offset: u32) -> Result<(Span, usize), String> {
    source.definition_at(offset).ok_or_else(|| "there is no declared name here".to_owned())
}

/// `new_name` is taken as it is, or without its quotes if it has them.
pub fn rename(
    text: &str,
    source: &Source,
    offset: u32,
    new_name: &str,
) -> Result<Vec<Edit>, String> {
    let (_, index) = target(source, offset)?;
    let definition = &source.definitions[index];
    let name = syntax::unquote(new_name.trim());
    if name.is_empty() || new_name.trim() == "\"\"" {
        return Err("a name cannot be empty".to_owned());
    }
    let written = match definition.kind {
        DefinitionKind::Constant | DefinitionKind::Subset | DefinitionKind::Field => {
            syntax::quote_member(&name)
        }
        _ => syntax::quote(&name),
    };
    let mut spans: Vec<Span> = source.uses_of(index).chain([definition.site.name]).collect();
    spans.sort_unstable();
    let edits: Vec<Edit> =
        spans.into_iter().map(|span| Edit { span, text: written.to_string() }).collect();

    // Both are read afresh, since `source` may have had constants overridden.
    let [before, after] = [text, &edited(text, &edits)].map(|text| syntax::read(text, "", &[]));
    if let Some(problem) = new_problem(&before, &after) {
        return Err(format!("cannot rename to `{written}`: {problem}"));
    }
    let meanings = |source: &Source| source.uses.iter().map(|it| it.definition).collect::<Vec<_>>();
    if meanings(&before) != meanings(&after) {
        return Err(format!(
            "cannot rename to `{written}`: that name already means something else here"
        ));
    }
    Ok(edits)
}

fn new_problem<'a>(before: &Source, after: &'a Source) -> Option<&'a str> {
    let count = |source: &Source, code| source.problems.iter().filter(|it| it.code == code).count();
    let added = after.problems.iter().filter(|it| count(after, it.code) > count(before, it.code));
    // A clash is the cause of whatever else goes wrong.
    let cause = added.min_by_key(|it| {
        (
            it.code != Code::DuplicateName,
            before.problems.iter().any(|old| old.message == it.message),
        )
    });
    cause.map(|problem| problem.message.as_str())
}

fn edited(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut copied) = (String::new(), 0);
    for edit in edits {
        result.extend([&text[copied..edit.span.start as usize], &edit.text]);
        copied = edit.span.end as usize;
    }
    result + &text[copied..]
}

#[cfg(test)]
mod tests {
    use super::*;
    use reports::fixture::{apply, cursor};

    fn renamed(text: &str, name: &str) -> Result<String, String> {
        let (document, offset) = cursor(text);
        let edits = rename(document.text(), document.source().unwrap(), offset, name)?;
        Ok(apply(document.text(), &edits))
    }

    #[test]
    fn renames_every_use_and_quotes() {
        for (text, name, expected) in [
            (
                "place p$0; transition t { in \"p\"; out p: }",
                "a b",
                "place \"a b\"; transition t { in \"a b\"; out \"a b\": }",
            ),
            ("const N = 2; color N = 1..N$0;", "\"K\"", "const K = 2; color N = 1..K;"),
            (
                "color A = 1..2; color B$0 = A; var x: B;",
                "in",
                "color A = 1..2; color \"in\" = A; var x: \"in\";",
            ),
            (
                "color A = enum { a$0 }; place p: A = A.a;",
                "all",
                "color A = enum { \"all\" }; place p: A = A.\"all\";",
            ),
            (
                "color A = enum { a }; color B = enum { a$0 }; place p: A = a; place q: B = a;",
                "b",
                "color A = enum { a }; color B = enum { b }; place p: A = a; place q: B = b;",
            ),
            (
                "color R = record { a$0: bool }; fun f(a: R) = R(a: a.a);",
                "b",
                "color R = record { b: bool }; fun f(a: R) = R(b: a.b);",
            ),
            (
                "var x: bool; fun f(x$0: bool) = x and any(x for x: bool); transition t if f(x) {}",
                "y",
                "var x: bool; fun f(y: bool) = y and any(x for x: bool); transition t if f(x) {}",
            ),
            (
                "color M = enum { p }; place p$0: M; property p: always count(p, p) == 0;",
                "q",
                "color M = enum { p }; place q: M; property p: always count(q, p) == 0;",
            ),
        ] {
            assert_eq!(renamed(text, name).as_deref(), Ok(expected));
        }
    }

    #[test]
    fn refuses_clashes_and_captures() {
        for (text, name, reason) in [
            ("place p; transition t$0 {}", "p", "`p` is already a place"),
            ("color A$0 = 1..2;", "bool", "the color set `bool` is built in"),
            ("const N$0 = 1; place p = empty;", "empty", "already means something else"),
            ("const N$0 = 1; place p = M;", "M", "already means something else"),
            ("const N = 1; fun f(d$0: int) = d + N;", "N", "already means something else"),
            ("fun f$0(a: int) = a; const N = abs(f(1));", "abs", "already means something else"),
            ("place p$0;", " ", "a name cannot be empty"),
            ("place p: do$0t;", "x", "there is no declared name here"),
        ] {
            let refusal = renamed(text, name).unwrap_err();
            assert!(refusal.contains(reason), "{text}: {refusal}");
        }
    }

    #[test]
    fn prepares_with_the_unquoted_name() {
        let (document, offset) = cursor("place \"a$0 b\";");
        let prepared = prepare_rename(document.source().unwrap(), offset);
        assert_eq!(prepared, Ok((Span::new(6, 11), "a b".to_owned())));
    }
}
