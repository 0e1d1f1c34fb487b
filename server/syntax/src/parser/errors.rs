//! How a syntax error is reported, and how text is skipped after it.

use net::{Code, Edit, Fix, Problem, Span};

use super::{Parser, excerpt};
use crate::lexer::Token;
use crate::{Kind, replacement};

impl<'a> Parser<'a> {
    /// Whether the statement was whole until now.
    pub(super) fn break_statement(&mut self) -> bool {
        let was_whole = !std::mem::replace(&mut self.statement.broken, true);
        if was_whole {
            self.broken.push(self.statement.start);
        }
        was_whole
    }

    pub(super) fn report(&mut self, problem: Problem) {
        if self.break_statement() && self.problems.len() <= crate::MOST_PROBLEMS {
            self.problems.push(problem);
        }
    }

    /// Points at the wrong token, or at the end of a line that stops short.
    pub(super) fn expectation(&self, expected: &str) -> Problem {
        if (self.at(Kind::End) || self.at_line_start())
            && let Some(Token { span, .. }) = self.previous()
        {
            let after = excerpt(&self.text[span.range()]);
            return Problem::new(
                Code::SyntaxError,
                span,
                format!("expected {expected} after {after}"),
            );
        }
        let message = format!("expected {expected}, found {}", excerpt(self.spelling()));
        Problem::new(Code::SyntaxError, self.span(), message)
    }

    pub(super) fn expected(&mut self, expected: &str) {
        if !self.statement.broken {
            self.report(self.expectation(expected));
        }
    }

    pub(super) fn expect(&mut self, kind: Kind, sign: &str) -> bool {
        let found = self.eat(kind);
        if !found && !self.statement.broken {
            let mut problem = self.expectation(&format!("`{sign}`"));
            let closes = matches!(
                kind,
                Kind::Semicolon | Kind::CloseParen | Kind::CloseBrace | Kind::CloseBracket
            );
            let at_end = matches!(self.current(), Kind::End | Kind::Semicolon | Kind::CloseBrace);
            if closes && (at_end || self.at_line_start()) {
                let span = Span { start: self.previous_end, end: self.previous_end };
                let edits = vec![Edit { span, text: sign.to_owned() }];
                problem.fixes.push(Fix { title: format!("Insert `{sign}`"), edits });
            }
            self.report(problem);
        }
        found
    }

    pub(super) fn skip_token(&mut self) {
        if self.current().is_name() {
            self.skipped_names.push(self.span());
        }
        self.bump();
    }

    pub(super) fn skip_while(&mut self, mut goes_on: impl FnMut(&Self) -> bool) {
        let mut started = false;
        while !self.at(Kind::End) && goes_on(self) {
            if !std::mem::replace(&mut started, true) {
                self.start(Kind::Skipped);
            }
            self.lost_text = true;
            self.skip_token();
        }
        if started {
            self.finish();
        }
    }

    pub(super) fn text_of(&self, span: Span) -> &'a str {
        self.text[span.range()].trim()
    }

    /// `text` in place of `span`, apart from the words beside it.
    pub(super) fn substitution(&self, span: Span, text: &str) -> Problem {
        let found = crate::shorten(self.text_of(span));
        let message = format!("write `{}` instead of `{found}`", crate::shorten(text));
        let mut fix = replacement(span, text.to_owned());
        if text.starts_with(char::is_alphabetic) {
            let pad = |it: Option<char>| if it.is_none_or(char::is_whitespace) { "" } else { " " };
            let before = pad(self.text[..span.start as usize].chars().next_back());
            let after = pad(self.text[span.end as usize..].chars().next());
            fix.edits[0].text = format!("{before}{text}{after}");
        }
        Problem { fixes: vec![fix], ..Problem::new(Code::SyntaxError, span, message) }
    }

    /// An error that leaves the statement whole. Tells whether it was reported.
    pub(super) fn correct(&mut self, span: Span, text: &str) -> bool {
        let is_wanted = !self.statement.broken && self.problems.len() <= crate::MOST_PROBLEMS;
        if is_wanted {
            self.problems.push(self.substitution(span, text));
        }
        is_wanted
    }

    pub(super) fn respell(&mut self, span: Span, text: &str) {
        self.report(self.substitution(span, text));
    }

    pub(super) fn rewrite(&mut self, span: Span, message: &str, text: Option<String>) {
        let fixes = text.map(|text| replacement(span, text)).into_iter().collect();
        self.report(Problem { fixes, ..Problem::new(Code::SyntaxError, span, message) });
    }

    /// Reads one of `spellings` as `kind`.
    pub(super) fn misspelled(&mut self, spellings: &[&str], kind: Kind, sign: &str) -> bool {
        let found = spellings.contains(&self.spelling());
        if found {
            let mut problem = self.substitution(self.span(), sign);
            if matches!(kind, Kind::Colon | Kind::Comma)
                && self.previous_end + 1 == problem.span.start
            {
                problem.fixes[0].edits[0].span.start = self.previous_end;
            }
            self.report(problem);
            self.bump_as(kind);
        }
        found
    }
}
