//! Ordering comparisons that come out otherwise because a shift in them wraps around.

use net::{
    Arithmetic, Color, Comparison, Condition, Evaluator, Guard, Interval, Net, Number, SortId,
    SortKind, Span, TransitionId,
};

use super::text::binding_text;
use crate::Analysis;
use crate::approximation::enabled;
use crate::budget::{EVALUATION_STEPS, SHORTCUT_STEPS};
use crate::diagram::Op;
use crate::model::Compiler;

/// Later comparisons of one guard are not looked at.
const MOST_COMPARISONS: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wrapping {
    /// Of the comparison.
    pub span: Span,
    /// The values of its variables in a binding whose inputs may be there.
    pub binding: String,
    pub holds: bool,
    /// What the shift gives.
    pub color: String,
}

/// A color of a range as an integer that does not wrap.
fn unwrapped(color: &Color, sort: SortId) -> Number {
    match color {
        Color::Shift { color, by } => Number::Arithmetic(
            Arithmetic::Add,
            unwrapped(color, sort).into(),
            Number::Literal(*by).into(),
        ),
        _ => Number::Value { sort, color: color.clone().into() },
    }
}

/// Replaces the ordering comparison of shifts with this number by one of integers, and returns it.
fn unwrap_one(net: &Net, condition: &mut Condition, skipped: &mut usize) -> Option<Condition> {
    match &mut condition.guard {
        Guard::Not(part) => unwrap_one(net, part, skipped),
        Guard::And(parts) | Guard::Or(parts) => {
            parts.iter_mut().find_map(|part| unwrap_one(net, part, skipped))
        }
        Guard::Colors(Comparison::Equal | Comparison::NotEqual, ..) => None,
        Guard::Colors(is, left, right)
            if [&*left, &*right].iter().any(|it| matches!(it, Color::Shift { .. })) =>
        {
            let sort = net
                .sort_of(left)
                .filter(|&sort| matches!(net[sort].kind, SortKind::Range { .. }))?;
            if let Some(fewer) = skipped.checked_sub(1) {
                *skipped = fewer;
                return None;
            }
            let guard = Guard::Numbers(*is, unwrapped(left, sort), unwrapped(right, sort));
            Some(std::mem::replace(condition, Condition { guard, span: condition.span }))
        }
        _ => None,
    }
}

impl Analysis {
    /// The comparisons whose wrapping decides whether some binding passes the guard.
    pub fn wrappings(&self, id: TransitionId) -> Vec<Wrapping> {
        let Some(guard) = &self.net[id].guard else { return Vec::new() };
        let variants = (0..MOST_COMPARISONS).map_while(|mut number| {
            let mut variant = guard.clone();
            unwrap_one(&self.net, &mut variant, &mut number).map(|comparison| (variant, comparison))
        });
        variants
            .filter_map(|(variant, comparison)| self.wrapping(id, &variant, &comparison))
            .collect()
    }

    fn wrapping(
        &self,
        id: TransitionId,
        variant: &Condition,
        comparison: &Condition,
    ) -> Option<Wrapping> {
        let (store, net, compiled) =
            (&*self.store(), &*self.net, &self.model.transitions[id.index()]);
        let example = || {
            let compiler = Compiler::new(store, net, &self.model.layout, &compiled.variables);
            let differing = store.apply(
                Op::Differ,
                compiled.passing,
                compiler.passing(variant, compiled.domain),
            );
            let reachable = |place: usize| self.reduced.found.reachable[place];
            self.some_binding(
                store,
                compiled,
                enabled(store, &self.model, id.index(), differing, reachable),
            )
        };
        let binding =
            compiled.confined.is_none().then(|| store.attempt(SHORTCUT_STEPS, example))?.ok()??;
        let Guard::Colors(_, left, right) = &comparison.guard else { return None };
        let evaluator = Evaluator::new(net, EVALUATION_STEPS);
        evaluator.bind(&net[id].variables(), &binding);
        let sort = net.sort_of(left)?;
        let wrapped = [left, right].into_iter().find(|&side| {
            let value = Number::Value { sort, color: side.clone().into() };
            evaluator.number(&value) != evaluator.number(&unwrapped(side, sort))
        })?;
        let mut shown = Vec::new();
        comparison.guard.visit_variables(&mut |variable| shown.push(variable));
        Some(Wrapping {
            span: comparison.span,
            binding: binding_text(net, &compiled.variables, &Interval::points(&binding), &|it| {
                shown.contains(&it)
            }),
            holds: evaluator.holds(comparison).ok()?,
            color: net.color_name(sort, &evaluator.color(wrapped).ok()?),
        })
    }
}
