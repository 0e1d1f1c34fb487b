//! Functions. Each is checked once where it is declared, and lowered anew at each call, since only
//! the call may tell the color set of a `0` or a `[]` in it.

use std::rc::Rc;

use net::{Choice, Code, Color, Comparison, Condition, Guard, Number, Problem, SortId, Span, Term};

use super::bounds::Bounds;
use super::expr::{Expr, Form, Local, Shape, is_int};
use super::infer::Partial;
use super::locals::Blank;
use super::{Checked, Checker, Failed, collect_all};
use crate::tree::Element;
use crate::{Expected, Kind};

/// The terms that one call may expand to, and that all calls and copies may together.
const CALL_TERMS: usize = 100_000;
const ALL_TERMS: usize = 2_000_000;

pub(super) struct Function<'a> {
    pub definition: usize,
    /// Each with whether the body mentions it.
    pub parameters: Vec<(Local, bool)>,
    pub body: Expr<'a>,
    pub result: Partial,
}

/// What a local stands for.
#[derive(Clone)]
pub(super) enum Argument {
    Color(Color),
    Number(Number),
}

impl Argument {
    fn term(&self) -> Term<'_> {
        match self {
            Argument::Color(color) => Term::Color(color),
            Argument::Number(number) => Term::Number(number),
        }
    }
}

/// The outermost call that is being expanded.
pub(super) struct Expansion {
    pub span: Span,
    definition: usize,
    /// [`Checker::expanded`] when it began.
    start: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn define_function(&mut self, index: usize, node: Element<'a>) -> Checked<()> {
        self.context.in_function = true;
        let list = node.child(Kind::Parameters).ok_or(Failed)?;
        let (parameters, body) = self.scoped(list, |checker| checker.resolve_in(node));
        let (parameters, body) = (self.whole(parameters)?, body.ok_or(Failed)?);
        let holds = self.check_body(&parameters, &body)?;
        self.scope.definitions[index].holds = Some(holds);
        let is_used = |local: Local| {
            body.any(&|form| matches!(form, Form::Local(it) if it.definition == local.definition))
        };
        let parameters = parameters.into_iter().map(|it| (it, is_used(it))).collect();
        let function =
            Function { definition: index, parameters, result: self.partial(&body), body };
        self.functions.insert(index, Rc::new(function));
        Ok(())
    }

    /// Lowers a body as far as it tells its own color set, and tells what it gives.
    fn check_body(&mut self, parameters: &[Local], body: &Expr<'a>) -> Checked<Expected> {
        let variables = self.net.variables.len();
        for &Local { definition, sort } in parameters {
            match sort {
                Some(sort) => _ = self.bind(definition, sort),
                // It may be a constant at every call, and so shift a color.
                None => {
                    self.context.bindings.push((definition, Argument::Number(Number::Literal(1))))
                }
            }
        }
        let holds = self.lazily(|checker| match (body.shape, checker.sort_of(body)) {
            (Shape::Integer, _) => checker.number(body).map(|_| Expected::Integer),
            (Shape::Multiset, Some(sort)) => {
                checker.multiset(body, sort).map(|_| Expected::Tokens(sort))
            }
            (_, Some(sort)) => checker.color(body, sort).map(|_| Expected::Color(sort)),
            (_, None) if checker.report_undeclared(body) => Err(Failed),
            (_, None) => Ok(Expected::Anything),
        });
        self.net.variables.truncate(variables);
        holds
    }

    /// The body of a call, as `lower` gives it. Where an argument may be undefined, it comes as a
    /// choice whose condition is undefined with it and is never false, so that `never` is not taken.
    pub(super) fn expand<T>(
        &mut self,
        call: &Expr<'a>,
        lower: impl FnOnce(&mut Self, &Expr<'a>) -> Checked<T>,
        never: impl FnOnce(&Self) -> T,
        choose: fn(Box<Choice<T>>) -> T,
    ) -> Checked<T> {
        let Form::Call(function, arguments) = &call.form else { return Err(Failed) };
        let outside = self.context.outside.take();
        let mut checks = Vec::new();
        let arguments = collect_all(function.parameters.iter().zip(arguments).map(
            |(&(local, holds), expr)| {
                let lowered =
                    self.lazily(|checker| checker.argument(expr, (local, holds), &mut checks))?;
                Ok((local.definition, lowered))
            },
        ));
        let body = arguments.and_then(|arguments| self.body(function, arguments, call.span, lower));
        self.context.outside = outside;
        let (then, span) = (body?, self.condition_span(call.span));
        let mut checks: Vec<_> =
            checks.into_iter().map(|guard| Condition { guard, span }).collect();
        let condition = match checks.len() {
            0 => return Ok(then),
            1 => checks.remove(0),
            _ => Condition { guard: Guard::And(checks), span },
        };
        Ok(choose(Box::new(Choice { condition, then, otherwise: never(self) })))
    }

    fn body<T>(
        &mut self,
        function: &Function<'a>,
        arguments: Vec<(usize, Argument)>,
        span: Span,
        lower: impl FnOnce(&mut Self, &Expr<'a>) -> Checked<T>,
    ) -> Checked<T> {
        let is_outermost = self.context.expansion.is_none();
        let (definition, start) = (function.definition, self.expanded);
        self.context.expansion.get_or_insert(Expansion { span, definition, start });
        let outer = std::mem::replace(&mut self.context.bindings, arguments);
        let body = self.spend(function.body.size, span).and_then(|()| {
            self.with_blank(Blank::Refused, |it| it.lazily(|it| lower(it, &function.body)))
        });
        self.context.bindings = outer;
        if is_outermost {
            self.context.expansion = None;
        }
        body
    }

    /// Adds to `checks` what must be evaluated even if the body does not need it.
    fn argument(
        &mut self,
        expr: &Expr<'a>,
        (parameter, is_used): (Local, bool),
        checks: &mut Vec<Guard>,
    ) -> Checked<Argument> {
        let argument = match parameter.sort {
            Some(sort) if !is_int(&self.net, sort) || !expr.may_be_integer() => {
                Argument::Color(self.color(expr, sort)?)
            }
            Some(sort) if !self.surely_fits(expr, sort) => match self.color(expr, sort)? {
                // The body computes with the number itself, and it is tested just once.
                Color::Integer { sort, value } => {
                    let tested = Color::Integer { sort, value: value.clone() };
                    let least = Color::Constant { sort, ordinal: 0 };
                    checks.push(Guard::Colors(Comparison::GreaterOrEqual, tested, least));
                    return self
                        .charge(Term::Number(&value), expr.span)
                        .map(|()| Argument::Number(*value));
                }
                color => Argument::Color(color),
            },
            _ => Argument::Number(self.number(expr)?),
        };
        let has_variable = |term| matches!(term, Term::Color(Color::Variable(_)));
        if argument.term().may_be_undefined() || !is_used && argument.term().any(&has_variable) {
            self.charge(argument.term(), expr.span)?;
            checks.push(match argument.clone() {
                Argument::Color(color) => Guard::Colors(Comparison::Equal, color.clone(), color),
                Argument::Number(number) => {
                    Guard::Numbers(Comparison::Equal, number.clone(), number)
                }
            });
        }
        Ok(argument)
    }

    fn surely_fits(&self, expr: &Expr<'a>, sort: SortId) -> bool {
        expr.shape == Shape::Integer
            && self.net.is_full(sort)
            && Bounds::of(&self.net, sort).is_some_and(|it| it.covers(self.bounds(expr)))
    }

    pub(super) fn bound_to(&mut self, local: Local, span: Span) -> Checked<Argument> {
        let found = self.context.bindings.iter().rfind(|&&(bound, _)| bound == local.definition);
        let Some((_, argument)) = found.cloned() else {
            let message =
                format!("`{}` is no constant, so it cannot stand here", self.excerpt(span));
            return Err(self.mismatch(span, message));
        };
        self.charge(argument.term(), span).map(|()| argument)
    }

    pub(super) fn copy(&mut self, color: &Color, span: Span) -> Checked<Color> {
        self.charge(Term::Color(color), span).map(|()| color.clone())
    }

    pub(super) fn charge(&mut self, term: Term<'_>, span: Span) -> Checked<()> {
        let mut size = 0;
        term.walk(&mut |_| size += 1);
        self.spend(size - 1, span)
    }

    /// Accounts for terms that the source does not spell out.
    pub(super) fn spend(&mut self, terms: usize, span: Span) -> Checked<()> {
        self.expanded += terms;
        let in_call = self.context.expansion.as_ref().map_or(0, |it| self.expanded - it.start);
        let (what, limit) = match (in_call > CALL_TERMS, self.expanded > ALL_TERMS && terms > 0) {
            (_, true) => ("the net", ALL_TERMS),
            (true, _) => ("this call", CALL_TERMS),
            _ => return Ok(()),
        };
        let message =
            format!("{what} expands to more than the limit of {} terms", net::grouped(limit));
        Err(self.past_limit(span, message))
    }

    /// No part of an expanded guard has a text of its own.
    pub(super) fn condition_span(&self, span: Span) -> Span {
        self.context.expansion.as_ref().map_or(span, |call| call.span)
    }

    /// The body passed its own check, so what fails in it is the call's fault: one error, there.
    pub(super) fn at_call(&self, problem: Problem) -> Option<Problem> {
        let Some(call) = &self.context.expansion else { return Some(problem) };
        let name = crate::shorten(&self.scope.definitions[call.definition].name);
        let mut moved = Problem::new(problem.code, call.span, problem.message);
        if problem.code != Code::LimitExceeded {
            moved.message = format!("in `{name}`: {}", moved.message);
            moved.related.push((problem.span, "here in the function".to_owned()));
        }
        self.problems.last().is_none_or(|last| last.span != call.span).then_some(moved)
    }
}
