//! Terms in floating point. The net has none, so one with variables becomes a table of its values.

use net::{
    Choice, Code, Color, Comparison, Condition, Evaluator, Guard, Number, Span, Term, Undefined,
    VariableId,
};

use crate::reader::{Reader, Result};

/// The values of the variables in one term.
const MOST_ROWS: u64 = 10_000;

pub enum Real {
    Constant(f64),
    Integer(Number),
    Unary(fn(f64) -> f64, Box<Real>),
    Binary(fn(f64, f64) -> f64, Box<[Real; 2]>),
    /// 1 or 0.
    Compare(Comparison, Box<[Real; 2]>),
    If(Condition, Box<[Real; 2]>),
}

impl Real {
    pub fn value(&self, evaluator: &Evaluator<'_>) -> std::result::Result<f64, Undefined> {
        let both =
            |[left, right]: &[Real; 2]| Ok((left.value(evaluator)?, right.value(evaluator)?));
        Ok(match self {
            Real::Constant(value) => *value,
            Real::Integer(number) => evaluator.number(number)? as f64,
            Real::Unary(function, operand) => function(operand.value(evaluator)?),
            Real::Binary(function, operands) => both(operands).map(|(a, b)| function(a, b))?,
            Real::Compare(comparison, operands) => {
                let order = both(operands).map(|(left, right)| left.partial_cmp(&right))?;
                let holds = order.map(|order| comparison.holds(order, std::cmp::Ordering::Equal));
                holds.unwrap_or(*comparison == Comparison::NotEqual).into()
            }
            Real::If(condition, branches) => {
                branches[usize::from(!evaluator.holds(condition)?)].value(evaluator)?
            }
        })
    }

    /// Visits the terms of the net that are in it.
    fn terms<'a>(&'a self, visit: &mut dyn FnMut(Term<'a>)) {
        match self {
            Real::Constant(_) => {}
            Real::Integer(number) => visit(Term::Number(number)),
            Real::Unary(_, operand) => operand.terms(visit),
            Real::Binary(_, parts) | Real::Compare(_, parts) | Real::If(_, parts) => {
                if let Real::If(condition, _) = self {
                    visit(condition.into());
                }
                parts.iter().for_each(|part| part.terms(visit));
            }
        }
    }
}

impl Reader<'_> {
    /// The value of a term under each binding of its variables, with the last one running fastest.
    pub fn real_values(&mut self, real: &Real, span: Span) -> Result<(Vec<VariableId>, Vec<f64>)> {
        let (mut variables, mut terms) = (Vec::new(), Vec::new());
        real.terms(&mut |term| terms.push(term));
        terms.iter().for_each(|term| term.visit_variables(&mut |it| variables.push(it)));
        variables.sort_unstable();
        variables.dedup();
        let sizes =
            variables.iter().map(|&id| self.net.scalar_size(self.net[id].sort).unwrap_or(1));
        let rows = sizes.fold(1, u64::saturating_mul);
        if terms.iter().any(|term| term.reads_marking()) {
            return Err(self.unsupported(span, "it computes with reals on a count of tokens"));
        }
        if rows > MOST_ROWS {
            let most = net::grouped(MOST_ROWS);
            let message = format!("this is worked out for each binding, and has more than {most}");
            return Err(self.report.error(Code::LimitExceeded, span, message));
        }
        for _ in 1..rows {
            terms.iter().try_for_each(|&term| self.spend(term, span))?;
        }
        let (evaluator, mut values) = (Evaluator::new(&self.net, crate::STEPS), Vec::new());
        let mut add_row = || real.value(&evaluator).map(|value| values.push(value));
        match evaluator.each_binding(&variables, &mut add_row) {
            Ok(()) => Ok((variables, values)),
            Err(reason) => {
                let message = format!("for some binding, this {}", self.net.explain(&reason));
                Err(self.report.error(Code::ArithmeticError, span, message))
            }
        }
    }

    /// A term whose every value is whole.
    pub fn tabulated(&mut self, real: &Real, span: Span) -> Result<Number> {
        let (variables, values) = self.real_values(real, span)?;
        let values = values.into_iter().map(|value| self.whole(value, span));
        let values = values.collect::<Result<Vec<i64>>>()?;
        Ok(self.table(&variables, 0, &values, span))
    }

    /// A binary search in `values`, which start at the ordinal `first` of the first variable.
    fn table(&self, variables: &[VariableId], first: u64, values: &[i64], span: Span) -> Number {
        let Some((&variable, others)) = variables.split_first() else {
            return Number::Literal(values[0]);
        };
        let size = |id: &VariableId| self.net.scalar_size(self.net[*id].sort).unwrap_or(1) as usize;
        let row: usize = others.iter().map(size).product();
        if values.chunks(row).all(|it| it == &values[..row]) {
            return self.table(others, 0, &values[..row], span);
        }
        let half = values.len() / row / 2;
        let (middle, (lower, upper)) = (first + half as u64, values.split_at(half * row));
        let bound = Color::Constant { sort: self.net[variable].sort, ordinal: middle };
        let guard = Guard::Colors(Comparison::Less, Color::Variable(variable), bound);
        Number::If(Box::new(Choice {
            condition: Condition { guard, span },
            then: self.table(variables, first, lower, span),
            otherwise: self.table(variables, middle, upper, span),
        }))
    }
}
