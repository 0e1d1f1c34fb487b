//! Cuts a source into tokens. Every byte belongs to one.

use logos::{Lexer, Logos};
use net::{Code, Edit, Fix, Problem, Span, limits};

use crate::{Kind, names};

/// Each costs about 100 bytes by the time the net is checked.
const MOST_TOKENS: usize = 4_000_000;

#[derive(Clone, Copy)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// The lexer's extra flag tells that no `*)` is left, which spares searching for one again.
#[derive(Logos)]
#[logos(extras = bool)]
enum Lexeme {
    #[regex(r"[ \t\r\n]+", |_| Kind::Whitespace)]
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    #[regex(r"[a-zA-Z_]", word)]
    #[regex(r#"["“„]"#, quoted)]
    #[regex(r"[0-9][0-9_]*", |_| Kind::Number)]
    #[token(";", |_| Kind::Semicolon)]
    #[token(":", |_| Kind::Colon)]
    #[token(",", |_| Kind::Comma)]
    #[token(".", |_| Kind::Dot)]
    #[token("..", |_| Kind::DotDot)]
    #[token("(", |_| Kind::OpenParen)]
    #[token(")", |_| Kind::CloseParen)]
    #[token("{", |_| Kind::OpenBrace)]
    #[token("}", |_| Kind::CloseBrace)]
    #[token("[", |_| Kind::OpenBracket)]
    #[token("]", |_| Kind::CloseBracket)]
    #[token("::", |_| Kind::ColonColon)]
    #[token("++", |_| Kind::PlusPlus)]
    #[regex(r"<>|\^\^|->|=>|==>|:=", |_| Kind::Unknown)]
    #[token("(*", ml_comment)]
    #[token("'", |_| Kind::Tick)]
    #[token("+", |_| Kind::Plus)]
    #[token("-", |_| Kind::Minus)]
    #[token("*", |_| Kind::Star)]
    #[token("/", |_| Kind::Slash)]
    #[token("%", |_| Kind::Percent)]
    #[token("=", |_| Kind::Assign)]
    #[token("==", |_| Kind::Equal)]
    #[token("!=", |_| Kind::NotEqual)]
    #[token("<", |_| Kind::Less)]
    #[token("<=", |_| Kind::LessOrEqual)]
    #[token(">", |_| Kind::Greater)]
    #[token(">=", |_| Kind::GreaterOrEqual)]
    #[token("&&", |_| Kind::AndKw)]
    #[token("||", |_| Kind::OrKw)]
    #[token("!", |_| Kind::NotKw)]
    Plain(Kind),
    #[regex(r"(?s).", priority = 0)]
    Other,
}

fn bump_until(lexer: &mut Lexer<'_, Lexeme>, stop: impl FnMut(char) -> bool) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(stop).unwrap_or(rest.len()));
}

fn line_comment(lexer: &mut Lexer<'_, Lexeme>) -> Kind {
    bump_until(lexer, |character| matches!(character, '\r' | '\n'));
    Kind::LineComment
}

fn block_comment(lexer: &mut Lexer<'_, Lexeme>) -> Kind {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |end| end + 2));
    Kind::BlockComment
}

/// CPN ML's, if it is closed.
fn ml_comment(lexer: &mut Lexer<'_, Lexeme>) -> Kind {
    let end = (!lexer.extras).then(|| lexer.remainder().find("*)")).flatten();
    lexer.extras = end.is_none();
    lexer.bump(end.map_or(0, |end| end + 2));
    if end.is_some() { Kind::BlockComment } else { Kind::Unknown }
}

fn word(lexer: &mut Lexer<'_, Lexeme>) -> Kind {
    bump_until(lexer, |character| !names::continues_identifier(character));
    Kind::keyword(lexer.slice()).unwrap_or(Kind::Identifier)
}

/// Ends after the closing quote, or before the end of the line.
fn quoted(lexer: &mut Lexer<'_, Lexeme>) -> Kind {
    let typographic = lexer.slice() != "\"";
    let (mut escaped, mut closed) = (false, false);
    bump_until(lexer, |character| {
        let stop = closed || matches!(character, '\r' | '\n');
        closed = !escaped && (character == '"' || typographic && matches!(character, '”' | '“'));
        escaped = !escaped && character == '\\';
        stop
    });
    Kind::Quoted
}

/// What a sign from a paper, a word processor or CPN Tools stands for.
fn lookalike(character: char) -> Option<(Kind, &'static str)> {
    Some(match character {
        '’' | '‘' | '′' | '´' | '`' => (Kind::Tick, "'"),
        '−' | '–' | '~' => (Kind::Minus, "-"),
        '×' | '∗' => (Kind::Star, "*"),
        '…' => (Kind::DotDot, ".."),
        '≠' => (Kind::NotEqual, "!="),
        '≤' => (Kind::LessOrEqual, "<="),
        '≥' => (Kind::GreaterOrEqual, ">="),
        '∧' => (Kind::AndKw, "&&"),
        '∨' => (Kind::OrKw, "||"),
        '¬' => (Kind::NotKw, "!"),
        _ => return None,
    })
}

/// The tokens, and the faults within single tokens. Refuses a text that is too large.
pub(crate) fn tokenize(text: &str) -> Result<(Vec<Token>, Vec<Problem>), Box<Problem>> {
    let refusal = |message| Box::new(Problem::new(Code::LimitExceeded, Span::default(), message));
    if text.len() > limits::FILE_BYTES {
        let mebibytes = limits::FILE_BYTES >> 20;
        return Err(refusal(format!("the file is larger than the limit of {mebibytes} MiB")));
    }
    let mut tokens = Vec::with_capacity(MOST_TOKENS.min(text.len() / 3));
    let mut problems = Vec::new();
    let mut lexer = Lexeme::lexer(text);
    while let Some(lexeme) = lexer.next() {
        let first = lexer.slice().chars().next().unwrap_or_default();
        let mut plain = None;
        let kind = match lexeme {
            Ok(Lexeme::Plain(kind)) => kind,
            _ if first.is_whitespace() || first == '\u{feff}' => Kind::Whitespace,
            _ if names::starts_identifier(first) => word(&mut lexer),
            _ => lookalike(first).map_or(Kind::Unknown, |(kind, sign)| {
                plain = Some(sign);
                kind
            }),
        };
        let token = Token { kind, span: Span::new(lexer.span().start, lexer.span().end) };
        if problems.len() <= crate::MOST_PROBLEMS {
            problems.extend(fault(token, lexer.slice(), plain));
        }
        if tokens.len() == MOST_TOKENS {
            let what = "words, signs and spaces";
            return Err(refusal(format!(
                "the file has more than the limit of {MOST_TOKENS} {what}"
            )));
        }
        tokens.push(token);
    }
    Ok((tokens, problems))
}

pub(crate) fn is_unclosed_comment(token: &str) -> bool {
    token.strip_prefix("/*").is_some_and(|rest| !rest.ends_with("*/"))
}

fn fault(token: Token, text: &str, plain: Option<&str>) -> Option<Problem> {
    let Token { kind, span } = token;
    let found = || if text == "`" { "a backtick".to_owned() } else { format!("`{text}`") };
    let retype = |plain: &str| Problem {
        fixes: vec![Fix {
            title: format!("Replace with `{plain}`"),
            edits: vec![Edit { span, text: plain.to_owned() }],
        }],
        ..Problem::new(Code::SyntaxError, span, format!("write `{plain}` instead of {}", found()))
    };
    match kind {
        Kind::BlockComment if is_unclosed_comment(text) => {
            let opening = Span { end: span.start + 2, ..span };
            Some(Problem::new(Code::SyntaxError, opening, "this comment has no closing `*/`"))
        }
        Kind::BlockComment if text.starts_with('(') => Some(Problem {
            message: "a comment is written `/* ... */`, or after `//`".to_owned(),
            ..retype(&format!("/*{}*/", &text[2..text.len() - 2]))
        }),
        Kind::Quoted => match names::try_unquote(text) {
            Err(message) => Some(Problem::new(Code::SyntaxError, span, message)),
            Ok(name) => (!text.starts_with('"')).then(|| retype(&names::in_quotes(&name))),
        },
        _ => plain.map(retype),
    }
}
