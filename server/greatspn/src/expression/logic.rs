//! Parses the operators that CTL and LTL add to a guard.

use net::{Code, Problem, Quantifier, Span};

use super::parser::Result;
use super::{Expr, Kind, Parser, Token};

#[derive(Clone, Copy, Debug)]
pub enum Modality {
    Runs(Quantifier),
    Next,
    Finally,
    Globally,
}

/// The operators that a word stands for, the outermost first.
fn modalities(token: &Token) -> Option<Vec<Modality>> {
    let Token::Name(word) = token else { return None };
    let letters = match word.as_str() {
        "possibly" | "impossibly" => "EF",
        "invariantly" => "AG",
        "A" | "E" | "X" | "F" | "G" | "AX" | "AF" | "AG" | "EX" | "EF" | "EG" => word,
        _ => return None,
    };
    let modality = |letter| match letter {
        'A' => Modality::Runs(Quantifier::All),
        'E' => Modality::Runs(Quantifier::Any),
        'X' => Modality::Next,
        'F' => Modality::Finally,
        _ => Modality::Globally,
    };
    Some(letters.chars().map(modality).collect())
}

impl Parser {
    pub fn formula(&mut self) -> Result<Expr> {
        self.has_logic = true;
        self.expression().and_then(|formula| self.end().map(|()| formula))
    }

    /// `None` if no temporal operator is next.
    pub(super) fn modal(&mut self) -> Option<Result<Expr>> {
        let modalities = modalities(self.peek()).filter(|_| self.has_logic)?;
        Some(self.modal_of(modalities))
    }

    fn modal_of(&mut self, outer: Vec<Modality>) -> Result<Expr> {
        let is_negated = self.at > 0 && self.tokens[self.at - 1].0 == Token::Sign("!");
        let (word, start) = self.name()?;
        let mut formula = self.nested(Self::negation)?;
        // GreatSPN's editor gives the operator all that follows, and its checker one operand.
        let is_plain_list =
            word.len() <= 2 && !is_negated && modalities(self.peek_second()).is_some();
        match self.peek() {
            Token::Sign("&&" | "||") if is_plain_list => {}
            Token::Sign("&&" | "||" | "->" | "<->") => return Err(ambiguous(self.span())),
            _ => {}
        }
        for modality in outer.into_iter().rev() {
            formula = self.node(start, Kind::Modal(modality, formula.into()))?;
        }
        if word == "impossibly" { self.node(start, Kind::Not(formula.into())) } else { Ok(formula) }
    }

    /// What stands between brackets, the first of which was at `start`.
    pub(super) fn enclosed(&mut self, start: Span, close: &str) -> Result<Expr> {
        let mut inner = self.expression()?;
        if self.has_logic && self.take("U") {
            let reach = self.expression()?;
            inner = self.node(start, Kind::Until(inner.into(), reach.into()))?;
        }
        self.expect(close).map(|()| Expr { is_enclosed: true, ..inner })
    }
}

pub(super) fn ambiguous(span: Span) -> Box<Problem> {
    let message = "GreatSPN's editor and its checker group it differently; add parentheses";
    Box::new(Problem::new(Code::Unsupported, span, message))
}
