//! Declarations as CPN ML and Snoopy spell them. Each is one error, whose fix translates it.

use net::{Code, Span};

use super::Parser;
use crate::Kind;

/// Our keyword for another language's, if it is among `keywords`.
pub(super) fn keyword_for<'k>(word: &str, keywords: &[&'k str]) -> Option<&'k str> {
    let ours = match word {
        "colset" | "colorset" | "colourset" | "colour" | "type" => "color",
        "val" | "constant" | "let" => "const",
        "variable" => "var",
        "function" | "fn" | "def" => "fun",
        "trans" => "transition",
        "assert" | "check" | "query" | "prop" | "invariant" => "property",
        "input" | "take" | "consume" | "from" => "in",
        "output" | "put" | "produce" | "to" => "out",
        "test" | "inout" => "read",
        "inhibitor" => "inhibit",
        "clear" | "flush" => "reset",
        _ => return None,
    };
    keywords.iter().copied().find(|it| *it == ours)
}

const TRANSLATED: &[&str] = &["color", "const", "var", "fun"];

impl<'a> Parser<'a> {
    pub(super) fn at_foreign_declaration(&self) -> bool {
        keyword_for(self.spelling(), TRANSLATED).is_some()
            && self.lookahead(1).is_name()
            && !matches!(self.lookahead(2), Kind::Semicolon | Kind::End)
    }

    /// Reads a declaration whose keyword is another language's, so that its name is declared.
    pub(super) fn foreign_declaration(&mut self) -> bool {
        let ours = keyword_for(self.spelling(), TRANSLATED);
        let Some(ours) = ours.filter(|_| self.at_foreign_declaration()) else { return false };
        let (kind, keyword, rest): (Kind, Kind, fn(&mut Self)) = match ours {
            "color" => (Kind::Color, Kind::ColorKw, Self::color),
            "const" => (Kind::Const, Kind::ConstKw, Self::constant),
            "var" => (Kind::Var, Kind::VarKw, Self::variables),
            _ => (Kind::Fun, Kind::FunKw, Self::function),
        };
        self.begin_statement(kind);
        let mut span = self.span();
        // Snoopy's `constant int N`.
        let has_type = kind != Kind::Var && self.lookahead(2).is_name();
        self.bump_as(keyword);
        if has_type {
            span.end = self.span().end;
            self.bump_as(keyword);
        }
        let is_reported = self.correct(span, ours);
        let known = self.problems.len();
        rest(self);
        if is_reported && kind == Kind::Color && self.problems.len() == known + 1 {
            let (mut body, keyword) = (self.problems.remove(known), &mut self.problems[known - 1]);
            keyword.message += &format!("; {}", body.message);
            if let Some(mut fix) = body.fixes.pop() {
                keyword.fixes[0].edits.append(&mut fix.edits);
                keyword.fixes[0].title = fix.title.replacen('`', "`color … = ", 1);
            }
        }
        self.end_statement(false);
        true
    }

    /// Skips what follows the `=` of a color set, if it is in another language's words.
    pub(super) fn foreign_color_set(&mut self) -> bool {
        let (word, start) = (self.spelling(), self.span().start);
        let is_followed = self.lookahead(1).is_name() && !self.statement_follows();
        let has_with = |distance| self.spelling_ahead(distance) == "with";
        let (skipped, message) = match word {
            "{" if self.lookahead(1) == Kind::Number => (1, "a range is written `1..5`"),
            "{" => (1, "an enumeration is written `enum { a, b }`"),
            "with" if is_followed => (1, "an enumeration is written `enum { a, b }`"),
            "enum" if has_with(1) => (2, "an enumeration is written `enum { a, b }`"),
            "int" if has_with(1) && !self.declares(&[Kind::ConstKw], "with") => {
                (2, "integers are written `int 1..5`")
            }
            "index" if is_followed && has_with(2) => (3, "an index set is written `1..5`"),
            "product" if is_followed => (1 + usize::from(has_with(1)), "a product is `A * B`"),
            "record" if is_followed => (1, "a record is written `record { a: A, b: B }`"),
            "list" if is_followed => (1, "a list has a longest length, as in `list(Msg, 3)`"),
            "subset" if is_followed => (1, "write `subset S of A = { x for x: A if ... }`"),
            "union" if is_followed => (1, "there are no unions; use a record, or two places"),
            _ => return false,
        };
        (0..skipped).for_each(|_| self.skip_token());
        let parts = self.skip_parts(|parser| matches!(parser.spelling(), "|" | "," | "*"));
        let rest = &self.text[self.since(parts[0].start).range()];
        let is_whole = word != "{" || self.eat(Kind::CloseBrace);
        let parts: Vec<&str> = parts.iter().map(|part| self.text[part.range()].trim()).collect();
        let range = || match rest.split_once('-') {
            _ if rest.contains("..") => Some(rest.to_owned()),
            Some((first, last)) => Some(format!("{}..{}", first.trim(), last.trim())),
            None => None,
        };
        let text = match word {
            "int" => range().map(|range| format!("int {range}")),
            "index" => range(),
            "{" if message.contains("range") => range().filter(|_| parts.len() == 1),
            "{" | "with" | "enum" => Some(format!("enum {{ {} }}", parts.join(", "))),
            "product" => Some(parts.join(" * ")),
            "record" => Some(format!("record {{ {} }}", parts.join(", "))),
            _ => None,
        };
        self.rewrite(self.since(start), message, text.filter(|_| is_whole && !rest.is_empty()));
        true
    }

    /// The next token but one starts a declaration, after a missing `;`.
    fn statement_follows(&self) -> bool {
        self.keyword_ahead(1).starts_declaration() && self.lookahead(2).is_name()
    }

    /// `Set name`, where the name should come first. `set` has been read as the name.
    pub(super) fn type_before_name(&mut self, set: Span) {
        let text = format!("{}: {}", self.spelling(), &self.text[set.range()]);
        self.skip_token();
        self.rewrite(self.since(set.start), "the name comes first, as in `x: Set`", Some(text));
    }

    /// Snoopy's `{ body }` after the parameters of a function.
    pub(super) fn braced_body(&mut self) {
        let start = self.span().start;
        self.skip_token();
        let first = self.span().start;
        self.skip_while(|parser| {
            !(parser.at(Kind::CloseBrace) && parser.statement.braces == 1 || parser.at_statement())
        });
        let body = self.text[self.since(first).range()].trim_end_matches(';');
        let body = body.strip_prefix("return ").unwrap_or(body);
        let is_closed = self.eat(Kind::CloseBrace);
        let end = if self.at(Kind::Semicolon) { "" } else { ";" };
        let text = is_closed.then(|| format!("= {}{end}", body.trim()));
        self.rewrite(self.since(start), "the body of a function follows a `=`", text);
    }

    /// Reads a `;` in a record's braces as the comma that it was meant for.
    pub(super) fn semicolon_between_fields(&mut self, close: Kind) -> bool {
        let field_follows = self.lookahead(1).is_name() && self.lookahead(2) == Kind::Colon;
        let is_last = self.lookahead(1) == close && self.lookahead(2) == Kind::Semicolon;
        close == Kind::CloseBrace
            && (field_follows || is_last)
            && self.misspelled(&[";"], Kind::Comma, ",")
    }

    /// `: Set` or `-> Set` after the parameters of a function.
    pub(super) fn result_type(&mut self) {
        if matches!(self.spelling(), ":" | "->") && self.lookahead(1).is_name() {
            let start = self.previous_end;
            self.skip_token();
            self.skip_token();
            let mut problem = net::Problem::new(
                Code::SyntaxError,
                self.since(start),
                "a function declares no result; it follows from the body",
            );
            if self.at(Kind::Assign) {
                let edits = vec![net::Edit { span: problem.span, text: String::new() }];
                problem.fixes.push(net::Fix { title: "Remove it".to_owned(), edits });
            }
            self.report(problem);
        }
    }
}
