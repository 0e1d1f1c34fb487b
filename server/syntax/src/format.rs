//! The formatter. It sets spaces, indents and one statement on each line, and keeps the author's
//! comments and line breaks inside statements. A declaration with a syntax error stays as it is.

use crate::Kind;
use crate::parser::{self, Parse};
use crate::tree::Element;

const INDENT: &str = "  ";

pub fn format(text: &str) -> String {
    let (mark, body) = text.split_at(if text.starts_with('\u{feff}') { 3 } else { 0 });
    let body = body.replace("\r\n", "\n").replace('\r', "\n");
    let Ok(parse) = parser::parse(&body) else { return text.to_owned() };
    let mut formatter = Formatter { text: &body, out: mark.to_owned(), ..Formatter::default() };
    formatter.file(&parse);
    let Formatter { mut out, previous, .. } = formatter;
    if previous.is_some() && !out.ends_with('\n') {
        out.push('\n');
    }
    match crate::newline_of(text) {
        "\n" => out,
        newline => out.replace('\n', newline),
    }
}

#[derive(Default)]
struct Formatter<'a> {
    text: &'a str,
    out: String,
    /// The last token written, and the node it is in.
    previous: Option<(Kind, Kind)>,
    /// The whitespace since that token.
    gap: std::ops::Range<usize>,
    /// The indent of the statement.
    level: usize,
    /// A statement has begun, so a new line continues it.
    continues: bool,
    /// Open brackets, the braces of a transition aside.
    brackets: usize,
    in_guard: bool,
    line_has_code: bool,
}

impl<'a> Formatter<'a> {
    fn file(&mut self, parse: &'a Parse) {
        let is_broken = |node: Element<'_>| !node.is_token() && parse.has_broken(node.span);
        // Where the lines break around broken text decides how it is read.
        let mut keeps_gap = false;
        for child in Element::root(&parse.tree).children_with_trivia() {
            let broken = is_broken(child);
            if broken || keeps_gap && child.kind != Kind::Whitespace {
                self.out += &self.text[std::mem::take(&mut self.gap)];
                self.previous = self.previous.map(|_| (Kind::Skipped, Kind::File));
            }
            if broken || keeps_gap && child.kind.is_comment() {
                self.out += &self.text[child.span.range()];
                self.previous = Some((Kind::Skipped, Kind::File));
                keeps_gap = true;
            } else {
                keeps_gap &= child.kind == Kind::Whitespace;
                self.element(child, Kind::File);
            }
        }
    }

    fn element(&mut self, element: Element<'a>, parent: Kind) {
        match element.kind {
            Kind::Whitespace if self.gap.is_empty() => self.gap = element.span.range(),
            Kind::Whitespace => self.gap.end = element.span.end as usize,
            _ if element.is_token() => self.token(element, parent),
            kind => {
                self.in_guard |= kind == Kind::Guard;
                element.children_with_trivia().for_each(|child| self.element(child, kind));
                self.in_guard &= kind != Kind::Guard;
            }
        }
    }

    fn token(&mut self, token: Element<'a>, parent: Kind) {
        let kind = token.kind;
        match kind {
            Kind::CloseBrace if parent == Kind::Body => self.level -= 1,
            Kind::CloseBrace | Kind::CloseParen | Kind::CloseBracket => self.brackets -= 1,
            _ => {}
        }
        let gap = &self.text[std::mem::take(&mut self.gap)];
        match self.previous {
            None | Some((Kind::Skipped, _)) => {}
            Some(previous) => self.separate(previous, gap, (kind, parent)),
        }
        self.out += match kind {
            Kind::Equal => "==",
            Kind::AndKw => "and",
            Kind::OrKw => "or",
            Kind::NotKw => "not",
            Kind::LineComment => self.text[token.span.range()].trim_end(),
            _ => &self.text[token.span.range()],
        };
        match kind {
            Kind::OpenBrace if parent == Kind::Body => self.level += 1,
            Kind::OpenBrace | Kind::OpenParen | Kind::OpenBracket => self.brackets += 1,
            _ => {}
        }
        if !kind.is_comment() {
            self.line_has_code = true;
            self.continues = kind != Kind::Semicolon && parent != Kind::Body;
        }
        self.previous = Some((kind, parent));
    }

    fn separate(&mut self, previous: (Kind, Kind), gap: &str, next: (Kind, Kind)) {
        const OPEN_BODY: (Kind, Kind) = (Kind::OpenBrace, Kind::Body);
        const CLOSE_BODY: (Kind, Kind) = (Kind::CloseBrace, Kind::Body);
        let written = gap.matches('\n').count();
        let at_edge = previous == OPEN_BODY || next == CLOSE_BODY;
        let newlines = match next {
            CLOSE_BODY if previous == OPEN_BODY => return,
            _ if self.continues => {
                let hugs = matches!(next.0, Kind::Semicolon | Kind::Comma) || next == OPEN_BODY;
                usize::from(written > 0 && (!hugs || previous.0 == Kind::LineComment))
            }
            _ if written == 0 && next.0.is_comment() => 0,
            _ if written == 0 && !self.line_has_code && !at_edge => 0,
            _ => written.clamp(1, if at_edge { 1 } else { 2 }),
        };
        if newlines > 0 {
            self.line_has_code = false;
            self.out += &"\n".repeat(newlines);
            self.out += &INDENT.repeat(self.indent(next));
        } else if next.0 == Kind::LineComment && !gap.is_empty() && gap.bytes().all(|it| it == b' ')
        {
            // Comments that the author lined up stay so.
            self.out += gap;
        } else if is_spaced(previous, next) {
            self.out.push(' ');
        }
    }

    fn indent(&self, (kind, parent): (Kind, Kind)) -> usize {
        let is_closing = matches!(kind, Kind::CloseBrace | Kind::CloseParen | Kind::CloseBracket);
        if !self.continues || parent == Kind::Body {
            return self.level;
        }
        // A guard stands further in than the arcs below it.
        let hanging =
            if self.in_guard { 2 } else { usize::from(self.brackets == 0 && !is_closing) };
        self.level + hanging + self.brackets
    }
}

fn is_spaced(previous: (Kind, Kind), next: (Kind, Kind)) -> bool {
    use Kind::{
        CloseBrace, CloseParen, Colon, Comma, Dot, DotDot, OpenBrace, OpenParen, Semicolon, Tick,
    };
    match (previous, next) {
        (_, (Kind::LineComment, _)) => true,
        ((OpenBrace, _), (CloseBrace, _)) => false,
        ((OpenParen | Dot | DotDot | Tick, _) | (Kind::Minus, Kind::Negation), _) => false,
        (_, (CloseParen | Dot | DotDot | Tick | Comma | Colon | Semicolon, _)) => false,
        ((Kind::OpenBracket, _), _) | (_, (Kind::CloseBracket, _)) => false,
        (_, (OpenParen, Kind::Arguments | Kind::Parameters | Kind::ListType)) => false,
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::format;

    fn check(text: &str, expected: Expect) {
        let formatted = format(text);
        expected.assert_eq(&formatted);
        assert_eq!(format(&formatted), formatted, "not idempotent");
    }

    #[test]
    fn spaces_and_operators() {
        check(
            "\n\nconst N=- 2*( 3+4 );color M=enum{a,b,};color A = 1 .. N;\n\n\n\
             transition t if !(x=1)&&y!=M . a||count (2 ' x)>1\n{in p:1'x+1'( x,y ) ;\n\n}transition u{\n}",
            expect![[r#"
                const N = -2 * (3 + 4);
                color M = enum { a, b, };
                color A = 1..N;

                transition t if not (x == 1) and y != M.a or count(2'x) > 1 {
                  in p: 1'x + 1'(x, y);
                }
                transition u {}
            "#]],
        );
    }

    #[test]
    fn types_functions_and_properties() {
        check(
            "color R=record{a:int - 1 .. 2,b:list ( A*B,3 )};fun f (x:R,d:int)=if x . a>d then{(x,y)for y:A if y in{1,2}}\nelse{ };\
             place p,q:A*B;transition t if x in{1}{unless p:m::q++[ 1,2 ];out q:R(a:1,b:[ ]);}property a:always(deadlock implies all(b for b:bool));",
            expect![[r#"
                color R = record { a: int -1..2, b: list(A * B, 3) };
                fun f(x: R, d: int) = if x.a > d then { (x, y) for y: A if y in { 1, 2 } }
                  else {};
                place p, q: A * B;
                transition t if x in { 1 } {
                  unless p: m :: q ++ [1, 2];
                  out q: R(a: 1, b: []);
                }
                property a: always (deadlock implies all(b for b: bool));
            "#]],
        );
    }

    #[test]
    fn keeps_comments_and_line_breaks() {
        check(
            "// head  \n\n/* a */ const N = 5;     // lined up\ncolor M = enum {\na, // first\n\n b\n };\n\
             transition t if a // why\nand (b\nor c) {// body\n\n/// doc\nin p: 1'x /* c */\n+ 1'y;\n// last\n}",
            expect![[r#"
                // head

                /* a */ const N = 5;     // lined up
                color M = enum {
                  a, // first
                  b
                };
                transition t if a // why
                    and (b
                      or c) { // body

                  /// doc
                  in p: 1'x /* c */
                    + 1'y;
                  // last
                }
            "#]],
        );
    }

    #[test]
    fn leaves_broken_declarations_alone() {
        check(
            "const  A=1;\n  plce  p ;\nconst  B=2;\ntransition t{in  p:  ;}  // c\nconst  C=3;",
            expect![[r#"
                const A = 1;
                  plce  p ;
                const B = 2;
                transition t{in  p:  ;}  // c
                const C = 3;
            "#]],
        );
    }

    #[test]
    fn keeps_the_line_ending_and_byte_order_mark() {
        assert_eq!(
            format("\u{feff}const A=1;\r\n\tconst B=2;"),
            "\u{feff}const A = 1;\r\nconst B = 2;\r\n"
        );
        assert_eq!(format(" \n"), "");
    }
}
