//! Parses multisets: sums of tuples such as `2 [x != y] <x, All - y> [@[1] != c]`.

use super::parser::Result;
use super::{Expr, Kind, Parser, Summand, Token, Tokens};

impl Summand {
    pub(super) fn height(&self) -> usize {
        match &self.tokens {
            Tokens::Bare(expression) => expression.height,
            Tokens::Tuple { count, guard, elements, filter } => {
                let parts = count.iter().chain(guard).chain(elements).chain(filter);
                parts.map(|part| part.height).fold(0, usize::max)
            }
        }
    }
}

impl Parser {
    pub fn multiset(&mut self) -> Result<Vec<Summand>> {
        self.nested(|parser| {
            let (mut summands, mut is_subtracted) = (Vec::new(), false);
            loop {
                let mut more = parser.summand()?;
                more.iter_mut().for_each(|summand| summand.is_subtracted ^= is_subtracted);
                summands.append(&mut more);
                is_subtracted = parser.take("-");
                if !is_subtracted && !parser.take("+") {
                    return Ok(summands);
                }
            }
        })
    }

    fn summand(&mut self) -> Result<Vec<Summand>> {
        let (start, mark) = (self.span(), self.at);
        let is_multiset = |token: &Token| match token {
            Token::Name(name) => self.multisets.contains(name),
            _ => false,
        };
        let mut ahead = self.tokens[mark..].iter().map(|(token, _)| token);
        let tokens = if is_multiset(self.peek()) {
            let name = self.name()?.0;
            Tokens::Bare(self.node(start, Kind::Name(name))?)
        } else if *self.peek() == Token::Sign("(") && opens_multiset(&mut ahead, is_multiset) {
            self.at += 1;
            return self.closed_by(")", Self::multiset);
        } else {
            let has_count = !matches!(self.peek(), Token::Sign("<" | "["));
            let count = if has_count { Some(self.sum()?) } else { None };
            match (count, self.peek()) {
                (count, Token::Sign("<" | "[")) | (count @ None, _) => self.tuple(count)?,
                (Some(count), _) => Tokens::Bare(count),
            }
        };
        Ok(vec![Summand { is_subtracted: false, tokens, span: self.since(start) }])
    }

    fn tuple(&mut self, count: Option<Expr>) -> Result<Tokens> {
        let guard = self.predicate()?;
        self.expect("<")?;
        let elements = self.closed_by(">", |parser| parser.separated(",", Self::sum))?;
        Ok(Tokens::Tuple { count, guard, elements, filter: self.predicate()? })
    }

    fn predicate(&mut self) -> Result<Option<Expr>> {
        if self.take("[") { self.closed_by("]", Self::expression).map(Some) } else { Ok(None) }
    }
}

/// Whether the parenthesis that `tokens` start with holds a multiset, and not a count.
fn opens_multiset<'a>(
    tokens: &mut impl Iterator<Item = &'a Token>,
    is_multiset: impl Fn(&Token) -> bool,
) -> bool {
    let (mut parentheses, mut brackets) = (0, 0);
    for token in tokens {
        match token {
            Token::Sign("(") => parentheses += 1,
            Token::Sign(")") if parentheses == 1 => return false,
            Token::Sign(")") => parentheses -= 1,
            Token::Sign("[") => brackets += 1,
            Token::Sign("]") => brackets -= 1,
            _ if brackets == 0 && (*token == Token::Sign("<") || is_multiset(token)) => {
                return true;
            }
            _ => {}
        }
    }
    false
}
