//! Terms that denote integers. PNML cannot take a color for its number.

use net::{Arithmetic, Color, Comparison, Guard, Number, SortId, Term};

use super::colors::shifted;
use super::{Case, Result, Rewriter, logic};

pub const ON_COLORS: &str = "arithmetic on colors, beyond a step within one set";

#[derive(Clone)]
pub enum Integer {
    Plain(Number),
    /// The value of a color, plus a constant.
    Offset {
        sort: SortId,
        color: Color,
        by: i64,
    },
}

impl Rewriter<'_> {
    pub fn number(&self, number: &Number) -> Result<Vec<Case<Integer>>> {
        if self.is_closed(Term::Number(number)) {
            let value = self.closed(self.evaluator.number(number))?;
            return Ok(value.map(|it| Case::always(literal(it))).into_iter().collect());
        }
        match number {
            &Number::Literal(value) => Ok(vec![Case::always(literal(value))]),
            &Number::Cardinality { sort, ref of } => {
                let count = |of| Integer::Plain(Number::Cardinality { sort, of: Box::new(of) });
                Ok(vec![self.tokens(of)?.map(count)])
            }
            &Number::Occurrences { sort, ref of, ref color } => {
                let count = |(of, color)| {
                    let (of, color) = (Box::new(of), Box::new(color));
                    Integer::Plain(Number::Occurrences { sort, of, color })
                };
                let pairs = self.pairs(&[self.tokens(of)?], &self.color(color)?)?;
                Ok(pairs.into_iter().map(|case| case.map(count)).collect())
            }
            &Number::Value { sort, ref color } => {
                let value = |color| match color {
                    Color::Constant { ordinal, .. } => {
                        literal(self.source.first_value(sort).wrapping_add_unsigned(ordinal))
                    }
                    color => Integer::Offset { sort, color, by: 0 },
                };
                Ok(self.color(color)?.into_iter().map(|case| case.map(value)).collect())
            }
            Number::Arithmetic(operation, left, right) => {
                let mut cases = Vec::new();
                for pair in self.pairs(&self.number(left)?, &self.number(right)?)? {
                    for Case { when, value } in self.arithmetic(*operation, pair.value)? {
                        cases.push(Case { when: logic::all([pair.when.clone(), when]), value });
                    }
                }
                Ok(cases)
            }
            Number::Natural(count) => {
                let natural = |Case { when, value }: Case<Integer>| {
                    let sign =
                        self.compare(Comparison::GreaterOrEqual, value.clone(), literal(0))?;
                    Ok(Case { when: logic::all([when, sign]), value })
                };
                self.number(count)?.into_iter().map(natural).collect()
            }
            Number::If(choice) => self.choose(choice, |branch| self.number(branch)),
            Number::Absolute(_) => Err(self.lacks("`abs`")),
            Number::Among { .. } => Err(self.lacks("`count` of the colors of a multiset")),
            Number::Length { .. } => Err(self.lacks("lists")),
        }
    }

    fn arithmetic(
        &self,
        operation: Arithmetic,
        (left, right): (Integer, Integer),
    ) -> Result<Vec<Case<Integer>>> {
        use {Arithmetic::*, Integer::*, Number::Literal};
        let value = match (operation, left, right) {
            (_, _, Plain(Literal(0))) if operation.divides() => return Ok(Vec::new()),
            (_, Plain(Literal(left)), Plain(Literal(right))) => {
                operation.apply(left, right).map(literal)
            }
            (Minimum | Maximum, left, right) => {
                let wins =
                    if operation == Minimum { Comparison::Less } else { Comparison::Greater };
                let when = self.compare(wins, left.clone(), right.clone())?;
                let other = Case { when: logic::not(when.clone()), value: right };
                return Ok(vec![Case { when, value: left }, other]);
            }
            (Modulo, ..) => return Err(self.lacks("`mod`")),
            (Add | Subtract, Offset { sort, color, by }, Plain(Literal(step)))
            | (Add, Plain(Literal(step)), Offset { sort, color, by }) => {
                operation.apply(by, step).map(|by| Offset { sort, color, by })
            }
            (_, Plain(left), Plain(right))
                if !operation.divides() || matches!(right, Literal(_)) =>
            {
                Some(Plain(Number::Arithmetic(operation, Box::new(left), Box::new(right))))
            }
            (_, Plain(_), Plain(_)) => return Err(self.lacks("division that may be undefined")),
            _ => return Err(self.lacks(ON_COLORS)),
        };
        let value = self.closed(value.ok_or(net::Undefined::Overflow))?;
        Ok(value.map(Case::always).into_iter().collect())
    }

    pub fn compare(&self, comparison: Comparison, left: Integer, right: Integer) -> Result<Guard> {
        use {Integer::*, Number::Literal};
        Ok(match (left, right) {
            (Plain(Literal(left)), Plain(Literal(right))) => {
                Guard::Constant(comparison.holds(left, right))
            }
            (Plain(left), Plain(right)) => Guard::Numbers(comparison, left, right),
            (Offset { sort, color, by }, Plain(Literal(value))) => {
                let first = i128::from(self.source.first_value(sort));
                let ordinal = i128::from(value) - i128::from(by) - first;
                self.compare_ordinal(comparison, sort, &color, ordinal)
            }
            (left @ Plain(Literal(_)), right) => self.compare(mirrored(comparison), right, left)?,
            (Offset { sort, color, by }, Offset { sort: other_sort, color: other, by: less })
                if sort == other_sort =>
            {
                let by = by.checked_sub(less).ok_or_else(|| self.lacks(ON_COLORS))?;
                let within = self.stays_within(sort, &color, by);
                let inside = Guard::Colors(comparison, shifted(color, by), other);
                // Past an end of the set, it is above or below every color.
                if comparison.holds(by, 0) {
                    logic::implies(within, inside)
                } else {
                    logic::all([within, inside])
                }
            }
            _ => return Err(self.lacks("comparison of the integers of different sets")),
        })
    }

    /// The number of a count of tokens.
    pub fn factor(&self, integer: Integer) -> Result<Number> {
        match integer {
            Integer::Plain(number) => Ok(number),
            Integer::Offset { .. } => Err(self.lacks("counts that are the value of a color")),
        }
    }
}

fn literal(value: i64) -> Integer {
    Integer::Plain(Number::Literal(value))
}

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::LessOrEqual => Comparison::GreaterOrEqual,
        Comparison::Greater => Comparison::Less,
        Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        symmetric => symmetric,
    }
}
