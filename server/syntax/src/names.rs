//! How names are spelled: bare, or in quotes with escapes.

use std::borrow::Cow;
use std::fmt::Write;

use crate::Kind;

pub(crate) fn starts_identifier(character: char) -> bool {
    character == '_' || unicode_ident::is_xid_start(character)
}

pub(crate) fn continues_identifier(character: char) -> bool {
    unicode_ident::is_xid_continue(character)
}

pub(crate) fn is_bare(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(starts_identifier)
        && characters.all(continues_identifier)
        && Kind::keyword(name).is_none()
}

/// A name as it is written in a source: in quotes, if it needs them.
pub fn quote(name: &str) -> Cow<'_, str> {
    if is_bare(name) { name.into() } else { in_quotes(name).into() }
}

/// A color as it is written after `Set.`, where a bare `all` means every color.
pub fn quote_member(name: &str) -> Cow<'_, str> {
    if name == "all" { in_quotes(name).into() } else { quote(name) }
}

pub(crate) fn in_quotes(name: &str) -> String {
    let mut quoted = String::from('"');
    for character in name.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(character.escape_default()),
            _ if character.is_control() => _ = write!(quoted, "{}", character.escape_unicode()),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

/// The name that a token spells. A faulty quoted one, which the lexer reports, is kept as it is.
pub fn unquote(token: &str) -> Cow<'_, str> {
    try_unquote(token).unwrap_or(token.into())
}

pub(crate) fn try_unquote(token: &str) -> Result<Cow<'_, str>, &'static str> {
    const UNCLOSED: &str = "this name has no closing `\"`";
    const BAD_ESCAPE: &str = r#"unknown escape; a name can have \", \\, \n, \r, \t and \u{...}"#;
    let Some(rest) = token.strip_prefix(['"', '“', '„']) else { return Ok(token.into()) };
    let inner = rest.strip_suffix(['"', '”', '“']).ok_or(UNCLOSED)?;
    if token.starts_with('"') && !rest.ends_with('"') {
        return Err(UNCLOSED);
    }
    if inner.is_empty() {
        return Err("a name cannot be empty");
    }
    if !inner.contains('\\') {
        return Ok(inner.into());
    }
    let mut name = String::new();
    let mut characters = inner.chars();
    while let Some(character) = characters.next() {
        if character != '\\' {
            name.push(character);
            continue;
        }
        name.push(match characters.next().ok_or(UNCLOSED)? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'u' => {
                let braced = characters.as_str().strip_prefix('{');
                let (digits, after) = braced.and_then(|it| it.split_once('}')).ok_or(BAD_ESCAPE)?;
                characters = after.chars();
                u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).ok_or(BAD_ESCAPE)?
            }
            escaped @ ('"' | '\\') => escaped,
            _ => return Err(BAD_ESCAPE),
        });
    }
    Ok(name.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_only_where_needed_and_reads_back() {
        for (name, written) in [
            ("think", "think"),
            ("café_北", "café_北"),
            ("in", r#""in""#),
            ("1", r#""1""#),
            ("a \"b\"\\\n\u{1b}", r#""a \"b\"\\\n\u{1b}""#),
        ] {
            assert_eq!(quote(name), written);
            assert_eq!(unquote(written), name);
        }
    }

    #[test]
    fn refuses_faulty_quotes() {
        for token in [r#"""#, r#""""#, r#""a"#, r#""a\""#, r#""\q""#, r#""\u{d800}""#, "\"a”"] {
            assert!(try_unquote(token).is_err(), "{token}");
        }
    }
}
