//! Terms as CPN ML, Snoopy and programming languages spell them. Each is an error that shows our
//! spelling. Where one word stands for another, the statement is read on as it was meant.

use net::Span;

use super::Parser;
use super::expressions::Level;
use crate::lexer::Token;
use crate::{Kind, replacement};

pub(super) const COMPONENT: &str = "take a tuple apart on an input arc, as in `in p: (a, b)`";
const NO_PATHS: &str =
    "a property has `always`, `reachable` and `eventually`, but no `next` or `until`";

pub(super) fn operator(spelling: &str) -> Option<(Kind, &'static str)> {
    Some(match spelling {
        "andalso" | "AND" | "&" => (Kind::AndKw, "and"),
        "orelse" | "OR" | "|" => (Kind::OrKw, "or"),
        "->" | "==>" | "=>" | "⇒" | "→" => (Kind::ImpliesKw, "implies"),
        "<>" => (Kind::NotEqual, "!="),
        "^^" | "@" => (Kind::PlusPlus, "++"),
        "elemOf" | "∈" => (Kind::InKw, "in"),
        "div" => (Kind::Slash, "/"),
        "mod" => (Kind::Percent, "%"),
        _ => return None,
    })
}

pub(super) fn temporal(spelling: &str) -> Option<&'static str> {
    Some(match spelling {
        "AG" | "invariant" | "globally" => "always",
        "EF" | "possibly" => "reachable",
        "AF" | "finally" => "eventually",
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    pub(super) fn bump_operator(&mut self) {
        let span = self.span();
        match operator(self.spelling()) {
            Some((Kind::ImpliesKw, _)) if self.at_word("=>") => {
                let mut problem = self.substitution(span, "implies");
                problem
                    .fixes
                    .insert(usize::from(self.mode.in_property), replacement(span, ">=".into()));
                problem.message = "write `>=` or `implies` instead of `=>`".to_owned();
                self.report(problem);
            }
            Some((Kind::Percent, _)) | None => {}
            Some((_, ours)) => _ = self.correct(span, ours),
        }
        self.bump_as(self.operator_token());
    }

    pub(super) fn bump_respelled(&mut self, keyword: Kind) {
        if let Some(ours) = temporal(self.spelling()) {
            self.correct(self.span(), ours);
        }
        self.bump_as(keyword);
    }

    pub(super) fn at_foreign_if(&self) -> bool {
        matches!(self.spelling(), "when" | "where" | "guard")
    }

    pub(super) fn bump_if(&mut self) {
        if self.at_foreign_if() {
            self.correct(self.span(), "if");
        }
        self.bump_as(Kind::IfKw);
    }

    pub(super) fn infix_mod(&mut self, left: Span, right: Span) {
        let [a, b] = [left, right].map(|it| without_parentheses(self.text_of(it)));
        let text = (!b.is_empty()).then(|| format!("mod({a}, {b})"));
        self.rewrite(self.since(left.start), "`mod` is a function: write `mod(a, m)`", text);
    }

    /// Explains what continues an expression in another language.
    pub(super) fn foreign_suffix(&mut self) {
        let message = match self.spelling() {
            "?" => "a choice is written `if c then a else b`",
            "[" | "of" if self.mode.in_type => {
                "integers are written `int 0..5`, and lists `list(Msg, 3)`"
            }
            "[" => {
                "there is no indexing; read a list with `head` and `tail`, or match it on an arc"
            }
            "^" => "there are no powers; multiply",
            "until" | "U" if self.mode.in_property => NO_PATHS,
            _ if self.mode.in_property
                && self.at_operand()
                && self.previous().is_some_and(|it| self.text_of(it.span) == "next") =>
            {
                NO_PATHS
            }
            "with" if !self.mode.in_type => "a record is written anew, with every field",
            _ => return,
        };
        self.rewrite(self.span(), message, None);
    }

    /// The tokens of a place or an arc.
    pub(super) fn inscription(&mut self) {
        self.expression();
        if self.at(Kind::Comma) {
            self.rewrite(
                self.span(),
                "several tokens are written `{ a, b }`, and a tuple `(a, b)`",
                None,
            );
        }
    }

    /// The `()` of CPN ML's `Set.all()`.
    pub(super) fn empty_parentheses(&mut self) {
        let is_all = |it: Token| self.text_of(it.span) == "all";
        if self.at(Kind::OpenParen)
            && self.lookahead(1) == Kind::CloseParen
            && let Some(all) = self.previous().filter(|it| is_all(*it))
        {
            self.bump();
            self.bump();
            let text = Some("all".to_owned());
            self.rewrite(self.since(all.span.start), "write `Set.all` without `()`", text);
        }
    }

    /// Snoopy's `[guard] term`, after its brackets.
    pub(super) fn guarded_term(&mut self, brackets: Span) {
        let is_term = matches!(self.current(), Kind::Number | Kind::OpenParen)
            || self.at_name()
                && self.operator_token() == self.current()
                && !matches!(self.spelling(), "then" | "else" | "for");
        if !is_term || self.at_line_start() || self.statement.broken {
            return;
        }
        let start = self.span().start;
        self.nested(|parser| parser.tighter_than(Level::Product));
        let guard = self.text_of(Span { start: brackets.start + 1, end: brackets.end - 1 });
        let text = format!("if {guard} then {}", self.text_of(self.since(start)));
        let text = if self.at(Kind::Semicolon) { text } else { format!("({text})") };
        let message = "tokens under a condition are written `if guard then tokens`";
        self.rewrite(self.since(brackets.start), message, Some(text));
    }

    /// CPN Tools' `[a, b]` after the name of a transition.
    pub(super) fn bracketed_guard(&mut self) {
        let start = self.span().start;
        self.skip_token();
        let parts = self.skip_parts(|parser| parser.at(Kind::Comma));
        let is_closed = self.eat(Kind::CloseBracket);
        let parts: Vec<_> = parts.iter().map(|&part| self.text_of(part)).collect();
        let joined = match parts.iter().any(|it| it.contains("or") || it.contains('|')) {
            true if parts.len() > 1 => format!("({})", parts.join(") and (")),
            _ => parts.join(" and "),
        };
        let text = is_closed.then(|| format!("if {joined}"));
        self.rewrite(self.since(start), "a guard follows `if`, without brackets", text);
    }

    /// `out p: x if c`.
    pub(super) fn trailing_condition(&mut self) {
        if (self.at(Kind::IfKw) || self.at_foreign_if()) && !self.at_line_start() {
            let message = "tokens under a condition are written `if guard then tokens`; \
                           a guard for the whole transition stands before its `{`";
            self.rewrite(self.span(), message, None);
        }
    }

    /// Skips to the end of the statement or of the brackets around, and gives the stretches
    /// between the separators that are in no further brackets.
    pub(super) fn skip_parts(&mut self, at_separator: fn(&Self) -> bool) -> Vec<Span> {
        let (mut parts, mut start, mut depth) = (Vec::new(), self.span().start, 0);
        self.skip_while(|parser| {
            match parser.current() {
                Kind::Semicolon => return false,
                _ if parser.at_statement() && parser.at_line_start() => return false,
                Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace => depth += 1,
                Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace => depth -= 1,
                _ if depth == 0 && at_separator(parser) => {
                    parts.push(parser.since(start));
                    start = parser.token_ahead(1).span.start;
                }
                _ => {}
            }
            depth >= 0
        });
        parts.push(self.since(start));
        parts
    }

    /// Skips a term that starts with a word that is no keyword here.
    pub(super) fn foreign_term(&mut self) -> bool {
        let (word, start) = (self.spelling(), self.span().start);
        let message = match word {
            "case" | "match" => "there is no `case`; write `if x == a then ... else ...`",
            "let" => "there is no `let`; name a term with `fun`, outside the transition",
            "forall" | "exists" => {
                "quantifiers are written `all(c for x: A)` and `any(c for x: A)`"
            }
            "never" if self.mode.in_property => "write `always not` instead of `never`",
            _ => return false,
        };
        let is_operand = match self.lookahead(1) {
            // With `for` in it, the checker offers our word.
            Kind::OpenParen if matches!(word, "forall" | "exists") => false,
            Kind::OpenParen => !self.declares(&[Kind::ColorKw, Kind::SubsetKw, Kind::FunKw], word),
            Kind::Identifier => {
                let next = self.spelling_ahead(1);
                operator(next).is_none() && !matches!(next, "then" | "else" | "for" | "implies")
            }
            _ => false,
        };
        if !is_operand {
            return false;
        }
        let keyword = self.span();
        self.bump_name();
        let parts = self.skip_parts(|it| matches!(it.spelling(), "of" | "=>" | "|"));
        match word {
            "case" => self.rewrite(self.since(start), message, self.cases(&parts)),
            _ => self.rewrite(keyword, message, (word == "never").then(|| "always not".into())),
        }
        true
    }

    /// The `if` for the subject, patterns and results of a `case` whose patterns are single words.
    fn cases(&self, parts: &[Span]) -> Option<String> {
        let parts: Vec<&str> = parts.iter().map(|&part| self.text_of(part)).collect();
        let [subject, ref arms @ .., _, last] = parts[..] else { return None };
        let mut text = String::new();
        for arm in arms.chunks(2) {
            let &[pattern, result] = arm else { return None };
            pattern.chars().all(char::is_alphanumeric).then_some(())?;
            text += &format!("if {subject} == {pattern} then {result} else ");
        }
        Some(text + last)
    }

    /// Explains a sign that starts an operand in another language.
    pub(super) fn foreign_operand(&mut self) {
        if !self.at_word("#") {
            return;
        }
        let (field, record) = (self.token_ahead(1), self.token_ahead(2));
        if field.kind == Kind::Number {
            return self.rewrite(self.span(), COMPONENT, None);
        }
        let message = "a field is read as `x.field`, and a place's tokens are `count(place)`";
        match field.kind.is_name() && record.kind == Kind::Identifier {
            true => {
                let text = format!("{}.{}", self.text_of(record.span), self.text_of(field.span));
                self.rewrite(Span { end: record.span.end, ..self.span() }, message, Some(text));
            }
            false => self.rewrite(self.span(), message, None),
        }
    }
}

fn without_parentheses(text: &str) -> &str {
    let inner = text.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
    inner.filter(|it| !it.contains(['(', ','])).unwrap_or(text)
}
