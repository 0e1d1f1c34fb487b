//! The syntax of GreatSPN's expressions. Names get their meaning later.

mod definitions;
mod lexer;
mod logic;
mod parser;
mod scalars;
mod tuples;

use net::{Arithmetic, Comparison, Span};

pub use definitions::{ClassDefinition, Colors, Subclass};
use lexer::Token;
pub use logic::Modality;
pub use parser::Parser;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
    /// It stands in parentheses of its own.
    pub is_enclosed: bool,
    height: usize,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Integer(i64),
    Real(f64),
    Name(String),
    /// `@C[1]`: a component of the color that a filter tests.
    Component {
        class: Option<String>,
        index: usize,
    },
    /// `x++` or `x--`.
    Step(Box<Expr>, i64),
    Negate(Box<Expr>),
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    /// `If[a, b, c]`, `Subclass[x]` and the like.
    Call(String, Vec<Expr>),
    /// `Card[...]`.
    Cardinality(Vec<Summand>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    In(Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Implies(Box<Expr>, Box<Expr>),
    Equivalent(Box<Expr>, Box<Expr>),
    /// `#P`. Like the next two, it stands only in a formula.
    Marking(String),
    Modal(Modality, Box<Expr>),
    Until(Box<Expr>, Box<Expr>),
}

/// A term of a multiset, with the sign that it has outside all parentheses.
#[derive(Clone, Debug)]
pub struct Summand {
    pub is_subtracted: bool,
    pub tokens: Tokens,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Tokens {
    /// `count [guard] <elements> [filter]`
    Tuple { count: Option<Expr>, guard: Option<Expr>, elements: Vec<Expr>, filter: Option<Expr> },
    /// The name of a multiset, or a mistake.
    Bare(Expr),
}
