//! Terms that are true or false.

use net::{Color, Comparison, Condition, Guard, Quantifier, Term};

use super::{Case, Result, Rewriter, logic};

impl Rewriter<'_> {
    /// Its value means nothing where it is undefined.
    pub fn guard(&self, condition: &Condition) -> Result<Case<Guard>> {
        if self.is_closed(Term::from(condition)) {
            let value = self.closed(self.evaluator.holds(condition))?;
            let (when, value) = (value.is_some(), value.unwrap_or(false));
            return Ok(Case { when: Guard::Constant(when), value: Guard::Constant(value) });
        }
        let cases = match &condition.guard {
            Guard::Constant(_) => vec![Case::always(condition.guard.clone())],
            Guard::Not(part) => vec![self.guard(part)?.map(logic::not)],
            Guard::And(parts) => vec![self.connective(true, parts)?],
            Guard::Or(parts) => vec![self.connective(false, parts)?],
            Guard::Colors(comparison, left, right) => {
                let pairs = self.pairs(&self.color(left)?, &self.color(right)?)?.into_iter();
                pairs.map(|it| it.map(|(left, right)| compare(*comparison, left, right))).collect()
            }
            Guard::Numbers(comparison, left, right) => {
                let compared = |Case { when, value: (left, right) }| {
                    Ok(Case { when, value: self.compare(*comparison, left, right)? })
                };
                let pairs = self.pairs(&self.number(left)?, &self.number(right)?)?;
                pairs.into_iter().map(compared).collect::<Result<_>>()?
            }
            Guard::Member(color, subset) => {
                let member = |color| Guard::Member(color, *subset);
                self.color(color)?.into_iter().map(|case| case.map(member)).collect()
            }
            &Guard::SameTokens { sort, ref left, ref right }
            | &Guard::Contains { sort, whole: ref left, part: ref right } => {
                let test = |(left, right)| match condition.guard {
                    Guard::SameTokens { .. } => Guard::SameTokens { sort, left, right },
                    _ => Guard::Contains { sort, whole: left, part: right },
                };
                let pairs = self.pairs(&[self.tokens(left)?], &[self.tokens(right)?])?;
                pairs.into_iter().map(|case| case.map(test)).collect()
            }
            Guard::If(choice) => self.choose(choice, |branch| Ok(vec![self.guard(branch)?]))?,
            Guard::Quantified(quantifier, binder, body) => {
                let (is_all, mut defined, mut parts) =
                    (*quantifier == Quantifier::All, vec![], vec![]);
                let filter_defined = self.for_each(binder, |passes| {
                    let Case { when, value } = self.guard(body)?;
                    defined.push(logic::implies(self.copy(&passes)?, when));
                    parts.push(if is_all {
                        logic::implies(passes, value)
                    } else {
                        logic::all([passes, value])
                    });
                    Ok(())
                })?;
                defined.push(filter_defined);
                vec![Case { when: logic::all(defined), value: logic::join(is_all, parts) }]
            }
        };
        self.one_case(cases)
    }

    fn one_case(&self, mut cases: Vec<Case<Guard>>) -> Result<Case<Guard>> {
        if cases.len() == 1 {
            return Ok(cases.remove(0));
        }
        let when: Vec<Guard> = cases.iter().map(|it| self.copy(&it.when)).collect::<Result<_>>()?;
        let holds = cases.into_iter().map(|case| logic::all([case.when, case.value]));
        Ok(Case { when: logic::any(when), value: logic::any(holds) })
    }

    /// A part must be defined only where none before it has decided.
    fn connective(&self, neutral: bool, parts: &[Condition]) -> Result<Case<Guard>> {
        let (mut defined, mut values) = (Vec::new(), Vec::new());
        for part in parts {
            let Case { when, value } = self.guard(part)?;
            if when != logic::TRUE {
                let before = self.copy(&logic::join(neutral, values.iter().cloned()))?;
                defined.push(logic::any([if neutral { logic::not(before) } else { before }, when]));
            }
            values.push(value);
        }
        Ok(Case { when: logic::all(defined), value: logic::join(neutral, values) })
    }
}

/// PNML has no order on tuples, so that is spelled out from the left.
fn compare(comparison: Comparison, left: Color, right: Color) -> Guard {
    use Comparison::*;
    let strict = match comparison {
        Equal | NotEqual => return Guard::Colors(comparison, left, right),
        Less | LessOrEqual => Less,
        Greater | GreaterOrEqual => Greater,
    };
    match (left, right) {
        (Color::Tuple(left), Color::Tuple(right)) => {
            let tie = Guard::Constant(comparison != strict);
            left.into_iter().zip(right).rfold(tie, |rest, (left, right)| {
                let decides = compare(strict, left.clone(), right.clone());
                logic::any([decides, logic::all([Guard::Colors(Equal, left, right), rest])])
            })
        }
        (left, right) => Guard::Colors(comparison, left, right),
    }
}
