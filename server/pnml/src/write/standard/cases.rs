//! A term as the values that it takes under different conditions.

use net::{Code, Guard, Problem, Role, Term, Undefined};

use super::{Result, Rewriter, logic};

/// A term's value where `when` holds. The cases of a term exclude each other, and it is undefined
/// where none holds.
#[derive(Clone)]
pub struct Case<T> {
    pub when: Guard,
    pub value: T,
}

impl Rewriter<'_> {
    /// Whether it has no variables but bound ones, which have their values.
    pub fn is_closed(&self, term: Term<'_>) -> bool {
        let mut closed = true;
        term.visit_variables(&mut |variable| closed &= self.source[variable].role == Role::Bound);
        closed
    }

    /// `None` where it is undefined.
    pub fn closed<T>(&self, value: std::result::Result<T, Undefined>) -> Result<Option<T>> {
        match value {
            Ok(value) => Ok(Some(value)),
            Err(Undefined::Exhausted) => {
                let message = "PNML has no `for`, `if` or functions, and written out in full this \
                    is too large; `cpnls unfold` writes this net as a P/T net";
                Err(Box::new(Problem::new(Code::LimitExceeded, self.position, message)))
            }
            Err(Undefined::Overflow) => {
                let message = "this does not fit in a signed 64-bit integer";
                Err(Box::new(Problem::new(Code::ArithmeticError, self.position, message)))
            }
            Err(_) => Ok(None),
        }
    }

    /// Copies a guard, at the price of its size.
    pub fn copy(&self, guard: &Guard) -> Result<Guard> {
        let mut size = 0;
        Term::Guard(guard).walk(&mut |_| size += 1);
        self.closed(self.evaluator.spend(size)).map(|_| guard.clone())
    }

    /// Every case of `left` with every case of `right`.
    pub fn pairs<A: Clone, B: Clone>(
        &self,
        left: &[Case<A>],
        right: &[Case<B>],
    ) -> Result<Vec<Case<(A, B)>>> {
        let mut pairs = Vec::new();
        for (left, right) in left.iter().flat_map(|left| right.iter().map(move |it| (left, it))) {
            let when = logic::all([self.copy(&left.when)?, self.copy(&right.when)?]);
            pairs.push(Case { when, value: (left.value.clone(), right.value.clone()) });
        }
        Ok(pairs)
    }

    /// The cases of both branches, each under its side of the condition.
    pub fn choose<T, U>(
        &self,
        choice: &net::Choice<T>,
        cases: impl Fn(&T) -> Result<Vec<Case<U>>>,
    ) -> Result<Vec<Case<U>>> {
        let Case { when: defined, value: holds } = self.guard(&choice.condition)?;
        let mut chosen = Vec::new();
        let sides = [(holds.clone(), &choice.then), (logic::not(holds), &choice.otherwise)];
        for (side, branch) in sides.into_iter().filter(|(side, _)| *side != logic::FALSE) {
            for Case { when, value } in cases(branch)? {
                let when = logic::all([self.copy(&defined)?, self.copy(&side)?, when]);
                chosen.push(Case { when, value });
            }
        }
        Ok(chosen)
    }

    /// Calls `body` for each value of the binder's variables, with what its filter says there.
    pub fn for_each(
        &self,
        binder: &net::Binder,
        mut body: impl FnMut(Guard) -> Result<()>,
    ) -> Result<Guard> {
        let (mut defined, mut result) = (Vec::new(), Ok(()));
        let mut visit = || {
            let Case { when, value } = match &binder.filter {
                Some(filter) => self.guard(filter)?,
                None => Case::always(logic::TRUE),
            };
            defined.push(when);
            if value == logic::FALSE { Ok(()) } else { body(value) }
        };
        let walked = self.evaluator.each_binding(&binder.variables, &mut || {
            result = visit();
            if result.is_ok() { Ok(()) } else { Err(Undefined::Exhausted) }
        });
        result?;
        self.closed(walked)?;
        Ok(logic::all(defined))
    }
}

impl<T> Case<T> {
    pub fn always(value: T) -> Case<T> {
        Case { when: logic::TRUE, value }
    }

    pub fn map<U>(self, map: impl FnOnce(T) -> U) -> Case<U> {
        Case { when: self.when, value: map(self.value) }
    }
}
