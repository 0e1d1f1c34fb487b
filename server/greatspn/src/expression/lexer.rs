//! Splits an attribute into tokens, each with its place in the XML.

use net::{Code, Problem, Span};
use xml::quoted;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Name(String),
    Integer(i64),
    Real(f64),
    Sign(&'static str),
    End,
}

/// The longest first.
const SIGNS: &[&str] = &[
    "<->", "->", "++", "--", "&&", "||", "==", "!=", "<=", ">=", "..", "+", "-", "*", "/", "!",
    "<", ">", "(", ")", "[", "]", "{", "}", ",", ":", ";", "@", "#",
];

/// The last token is [`Token::End`], at the end of `whole`.
pub fn tokens(
    characters: &[(char, Span)],
    whole: Span,
) -> Result<Vec<(Token, Span)>, Box<Problem>> {
    let at = |index: usize| characters.get(index).map_or('\0', |&(character, _)| character);
    let skip = |from: usize, test: fn(char) -> bool| {
        (from..).find(|&index| !test(at(index))).unwrap_or(from)
    };
    let is_digit = |character: char| character.is_ascii_digit();
    let (mut tokens, mut start) = (Vec::new(), skip(0, char::is_whitespace));
    while start < characters.len() {
        let text = |end| (start..end).map(at).collect::<String>();
        let span = |end: usize| Span { end: characters[end - 1].1.end, ..characters[start].1 };
        let fault = |code, end, what| {
            Box::new(Problem::new(code, span(end), format!("{} {what}", quoted(&text(end)))))
        };
        let digits = skip(start, is_digit);
        let (token, end) = if at(digits) == '.' && is_digit(at(digits + 1)) {
            let mut end = skip(digits + 1, is_digit);
            let exponent = end + 1 + usize::from(matches!(at(end + 1), '+' | '-'));
            if matches!(at(end), 'e' | 'E') && is_digit(at(exponent)) {
                end = skip(exponent, is_digit);
            }
            (Token::Real(text(end).parse().unwrap_or(f64::NAN)), end)
        } else if digits > start {
            let too_large = |_| fault(Code::LimitExceeded, digits, "does not fit in 64 bits");
            (Token::Integer(text(digits).parse().map_err(too_large)?), digits)
        } else if at(start).is_alphabetic() || at(start) == '_' {
            let end = skip(start, |character| character.is_alphanumeric() || character == '_');
            (Token::Name(text(end)), end)
        } else {
            let is_here =
                |sign: &&&str| sign.chars().zip(start..).all(|(it, index)| it == at(index));
            let unknown = || fault(Code::SyntaxError, start + 1, "has no meaning in an expression");
            let sign = SIGNS.iter().find(is_here).ok_or_else(unknown)?;
            (Token::Sign(sign), start + sign.len())
        };
        tokens.push((token, span(end)));
        start = skip(end, char::is_whitespace);
    }
    tokens.push((Token::End, Span { start: whole.end, ..whole }));
    Ok(tokens)
}
