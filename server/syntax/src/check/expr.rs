//! Expressions with their names resolved and their constants folded, before types are checked.

use net::{Arithmetic, Comparison, SortId, Span, SubsetId, VariableId};

use super::scope::Name;

pub(super) struct Expr<'a> {
    pub form: Form<'a>,
    pub shape: Shape,
    /// With its parentheses.
    pub span: Span,
    /// How deep it nests once lowered.
    pub depth: usize,
}

/// A chain of operands. The first has the chain's neutral operator, `+` or `*`.
pub(super) type Chain<'a> = Vec<(Arithmetic, Expr<'a>)>;

pub(super) enum Form<'a> {
    Failed,
    Undeclared(Name<'a>),
    /// A color whose meaning depends on the expected color set.
    Overloaded(Name<'a>),
    /// A color set or subset by itself, which may also be a part of a partition.
    Set(Name<'a>, usize),
    Integer(i64),
    Color(SortId, u64),
    Variable(VariableId),
    Empty,
    All(SortId),
    Subset(SubsetId),
    Conversion(SortId, Box<Expr<'a>>),
    Count(Box<Expr<'a>>, Option<Box<Expr<'a>>>),
    Contains(Box<[Expr<'a>; 2]>),
    Tuple(Vec<Expr<'a>>),
    Negation(Box<Expr<'a>>),
    Counted(Box<[Expr<'a>; 2]>),
    Product(Chain<'a>),
    Sum(Chain<'a>),
    Range(Box<[Expr<'a>; 2]>),
    Comparison(Comparison, Box<[Expr<'a>; 2]>),
    In(Box<[Expr<'a>; 2]>),
    Not(Box<Expr<'a>>),
    And(Vec<Expr<'a>>),
    Or(Vec<Expr<'a>>),
}

/// What an expression is, as far as its form tells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Unknown,
    Integer,
    Color,
    /// A tuple of colors, which needs no count in a sum.
    Tuple,
    Multiset,
}

impl<'a> Expr<'a> {
    pub fn new(form: Form<'a>, span: Span) -> Expr<'a> {
        let mut expr = Expr { shape: shape(&form), form, span, depth: 0 };
        let mut deepest = 0;
        expr.for_each_operand(&mut |operand| deepest = deepest.max(operand.depth));
        expr.depth = deepest
            + match (&expr.form, expr.shape) {
                (Form::Sum(chain), Shape::Integer) | (Form::Product(chain), _) => chain.len() - 1,
                (Form::Sum(chain), Shape::Multiset) => {
                    chain[1..].chunk_by(|left, right| left.0 == right.0).count()
                }
                _ => 1,
            };
        expr
    }

    pub fn for_each_operand<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr<'a>)) {
        match &self.form {
            Form::Conversion(_, inner) | Form::Negation(inner) | Form::Not(inner) => visit(inner),
            Form::Count(tokens, color) => {
                visit(tokens);
                color.as_deref().into_iter().for_each(visit);
            }
            Form::Contains(pair)
            | Form::Counted(pair)
            | Form::Range(pair)
            | Form::Comparison(_, pair)
            | Form::In(pair) => pair.iter().for_each(visit),
            Form::Tuple(parts) | Form::And(parts) | Form::Or(parts) => parts.iter().for_each(visit),
            Form::Product(chain) | Form::Sum(chain) => chain.iter().for_each(|it| visit(&it.1)),
            _ => {}
        }
    }

    pub fn may_be_integer(&self) -> bool {
        matches!(self.shape, Shape::Integer | Shape::Unknown)
    }
}

fn shape(form: &Form<'_>) -> Shape {
    match form {
        Form::Failed | Form::Undeclared(_) => Shape::Unknown,
        Form::Integer(_) | Form::Count(..) | Form::Negation(_) => Shape::Integer,
        Form::Empty | Form::All(_) | Form::Subset(_) | Form::Counted(_) => Shape::Multiset,
        Form::Tuple(parts) if parts.iter().any(|it| it.shape == Shape::Multiset) => Shape::Multiset,
        Form::Tuple(_) => Shape::Tuple,
        Form::Sum(chain) if chain[1..].iter().all(|it| it.1.may_be_integer()) => {
            match chain[0].1.shape {
                Shape::Tuple => Shape::Multiset,
                shape => shape,
            }
        }
        Form::Product(chain) if chain.iter().all(|it| it.1.may_be_integer()) => {
            let is_known = chain.iter().all(|it| it.1.shape == Shape::Integer);
            if is_known { Shape::Integer } else { Shape::Unknown }
        }
        Form::Sum(_) | Form::Product(_) => Shape::Multiset,
        _ => Shape::Color,
    }
}
