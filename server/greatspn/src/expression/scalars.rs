//! Parses numbers, colors and guards, which share one grammar.

use net::{Arithmetic, Code, Comparison, Problem};

use super::logic::ambiguous;
use super::parser::Result;
use super::{Expr, Kind, Parser, Token};

/// A name before `[` that is none of these is a count before a guard.
const FUNCTIONS: &[&str] = &[
    "If",
    "CN",
    "Subclass",
    "Min",
    "Max",
    "Mod",
    "Pow",
    "Fract",
    "Binomial",
    "Factorial",
    "Abs",
    "Ceil",
    "Floor",
    "Round",
    "Sqrt",
    "Exp",
    "Log",
    "Sin",
    "Cos",
    "Tan",
    "Asin",
    "Acos",
    "Atan",
];

impl Parser {
    pub fn expression(&mut self) -> Result<Expr> {
        self.nested(|parser| parser.chain("<->", Kind::Equivalent, Self::implication))
    }

    fn implication(&mut self) -> Result<Expr> {
        self.chain("->", Kind::Implies, |parser| {
            parser.list("||", Kind::Or, |parser| parser.list("&&", Kind::And, Self::negation))
        })
    }

    fn chain(
        &mut self,
        sign: &str,
        kind: fn(Box<Expr>, Box<Expr>) -> Kind,
        operand: fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let (start, mut left) = (self.span(), operand(self)?);
        while self.take(sign) {
            let right = operand(self)?;
            left = self.node(start, kind(left.into(), right.into()))?;
            if self.has_logic && *self.peek() == Token::Sign("->") {
                return Err(ambiguous(self.span()));
            }
        }
        Ok(left)
    }

    fn list(
        &mut self,
        sign: &str,
        kind: fn(Vec<Expr>) -> Kind,
        operand: fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let (start, mut parts) = (self.span(), self.separated(sign, operand)?);
        if parts.len() == 1 { Ok(parts.remove(0)) } else { self.node(start, kind(parts)) }
    }

    pub fn separated<T>(&mut self, sign: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.take(sign) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub(super) fn negation(&mut self) -> Result<Expr> {
        use Comparison::*;
        let start = self.span();
        if self.take("!") {
            let part = self.nested(Self::negation)?;
            return self.node(start, Kind::Not(part.into()));
        }
        if let Some(formula) = self.modal() {
            return formula;
        }
        let left = Box::new(self.sum()?);
        let is_negated = *self.peek_second() == Token::Name("in".into()) && self.take("!");
        if self.take("in") {
            let set = self.step()?;
            let member = self.node(start, Kind::In(left, set.into()))?;
            return if is_negated {
                self.node(start, Kind::Not(member.into()))
            } else {
                Ok(member)
            };
        }
        let signs = ["==", "!=", "<", "<=", ">", ">="];
        let mut comparisons =
            signs.into_iter().zip([Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]);
        let Some((_, comparison)) = comparisons.find(|(sign, _)| self.take(sign)) else {
            return Ok(*left);
        };
        let right = self.sum()?;
        self.node(start, Kind::Compare(comparison, left, right.into()))
    }

    /// It stops before `<`, which may start a tuple.
    pub fn sum(&mut self) -> Result<Expr> {
        self.arithmetic([("+", Arithmetic::Add), ("-", Arithmetic::Subtract)], |parser| {
            parser
                .arithmetic([("*", Arithmetic::Multiply), ("/", Arithmetic::Divide)], Self::signed)
        })
    }

    fn arithmetic(
        &mut self,
        signs: [(&str, Arithmetic); 2],
        operand: fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let (start, mut left) = (self.span(), operand(self)?);
        while let Some((_, operation)) = signs.into_iter().find(|(sign, _)| self.take(sign)) {
            let right = operand(self)?;
            left = self.node(start, Kind::Arithmetic(operation, left.into(), right.into()))?;
        }
        Ok(left)
    }

    fn signed(&mut self) -> Result<Expr> {
        let start = self.span();
        if !self.take("-") {
            return self.step();
        }
        // GreatSPN's grammar gives a minus sign the whole sum after it.
        let (first, part) = (self.span(), self.nested(Self::sum)?);
        let is_sum =
            matches!(part.kind, Kind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, ..));
        if is_sum && part.span.start == first.start {
            let message = "GreatSPN negates this whole sum, which is not how it reads; \
                add parentheses to say which is meant";
            return Err(Box::new(Problem::new(Code::Unsupported, self.since(start), message)));
        }
        self.node(start, Kind::Negate(part.into()))
    }

    fn step(&mut self) -> Result<Expr> {
        let (start, mut color) = (self.span(), self.atom()?);
        while let Some((_, by)) =
            [("++", 1), ("--", -1)].into_iter().find(|&(sign, _)| self.take(sign))
        {
            color = self.node(start, Kind::Step(color.into(), by))?;
        }
        Ok(color)
    }

    fn atom(&mut self) -> Result<Expr> {
        let (token, start) = self.tokens[self.at].clone();
        match token {
            Token::Integer(_) | Token::Real(_) | Token::Name(_) | Token::Sign("(" | "@") => {}
            Token::Sign("#" | "[") if self.has_logic => {}
            _ => return Err(self.expected("a term")),
        }
        self.at += 1;
        let kind = match token {
            Token::Integer(value) => Kind::Integer(value),
            Token::Real(value) => Kind::Real(value),
            Token::Name(name) => self.named(name)?,
            Token::Sign("@") => self.component()?,
            Token::Sign("#") => Kind::Marking(self.name()?.0),
            Token::Sign("[") => return self.enclosed(start, "]"),
            _ => return self.enclosed(start, ")"),
        };
        self.node(start, kind)
    }

    pub(super) fn closed_by<T>(
        &mut self,
        sign: &str,
        inner: fn(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let inner = inner(self)?;
        self.expect(sign).map(|()| inner)
    }

    fn named(&mut self, name: String) -> Result<Kind> {
        Ok(if name == "Card" && self.take("[") {
            Kind::Cardinality(self.closed_by("]", Self::multiset)?)
        } else if FUNCTIONS.contains(&name.as_str()) && self.take("[") {
            Kind::Call(name, self.closed_by("]", |parser| parser.separated(",", Self::expression))?)
        } else if name == "en" && self.has_logic && self.take("(") {
            Kind::Call(name, self.closed_by(")", |parser| parser.separated(",", Self::atom))?)
        } else if name == "when" && !matches!(self.peek(), Token::End) {
            let condition = self.closed_by(":", Self::expression)?;
            let then = self.closed_by(";", Self::expression)?;
            self.expect("ever")?;
            Kind::Call("If".into(), vec![condition, then, self.closed_by(";", Self::expression)?])
        } else {
            Kind::Name(name)
        })
    }

    fn component(&mut self) -> Result<Kind> {
        let has_class = matches!(self.peek(), Token::Name(name) if name != "in");
        let class = if has_class { Some(self.name()?.0) } else { None };
        if !self.take("[") {
            return Ok(Kind::Component { class, index: 0 });
        }
        let &Token::Integer(index) = self.peek() else { return Err(self.expected("an index")) };
        self.at += 1;
        self.expect("]")?;
        Ok(Kind::Component { class, index: usize::try_from(index).unwrap_or(usize::MAX) })
    }
}
