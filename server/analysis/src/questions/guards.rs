//! Terms that do not do what they seem to: constant guards, subtractions that stop at zero, and
//! outputs that rule bindings out.

use net::{
    ArcKind, Condition, Evaluator, Guard, Interval, OutputArc, PlaceId, TransitionId, Undefined,
};

use super::text::binding_text;
use crate::Analysis;
use crate::approximation::enabled;
use crate::budget::{EVALUATION_STEPS, ROUND_STEPS};
use crate::diagram::{Node, Stop, Store};
use crate::model::{Compiler, TransitionModel, why_undefined};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UndefinedOutput {
    pub arc: usize,
    pub binding: String,
    /// `None` where that takes too long to find.
    pub reason: Option<Undefined>,
}

/// A guard, or a largest part of it, that has one value for every binding of its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConstantGuard<'a> {
    pub part: &'a Condition,
    pub value: bool,
    pub whole: bool,
}

impl Analysis {
    pub fn constant_guards(&self, transition: TransitionId) -> Vec<ConstantGuard<'_>> {
        let Some(whole) = &self.net[transition].guard else { return Vec::new() };
        let (store, compiled) = (&*self.store(), &self.model.transitions[transition.index()]);
        if compiled.confined.is_some() {
            return Vec::new();
        }
        let compiler = Compiler::new(store, &self.net, &self.model.layout, &compiled.variables);
        let search = || {
            let (mut found, mut pending) = (Vec::new(), vec![whole]);
            while let Some(condition) = pending.pop().filter(|_| store.halted().is_none()) {
                let is_whole = std::ptr::eq::<Condition>(condition, whole);
                let (passing, undefined) = match is_whole {
                    true => (compiled.passing, Node::ZERO),
                    false => compiler.outcomes(condition, compiled.domain),
                };
                if undefined.is_empty() && (passing == Node::ZERO || passing == compiled.domain) {
                    let value = !passing.is_empty();
                    found.push(ConstantGuard { part: condition, value, whole: is_whole });
                    continue;
                }
                let parts = match &condition.guard {
                    Guard::Not(part) => std::slice::from_ref(&**part),
                    Guard::And(parts) | Guard::Or(parts) => parts,
                    _ => &[],
                };
                // A part with the span of the whole is not written there, but comes of a call.
                pending.extend(parts.iter().rev().filter(|part| part.span != condition.span));
            }
            found
        };
        store.attempt(ROUND_STEPS, search).unwrap_or_default()
    }

    /// Arcs where a subtraction goes below zero in a live binding, each with one such binding.
    pub fn underflows(&self, transition: TransitionId) -> Vec<(usize, String)> {
        let (store, compiled) = (self.store(), &self.model.transitions[transition.index()]);
        let live = self.reduced.found.live[transition.index()];
        let example = |underflow: Node| {
            let bindings = store.attempt(ROUND_STEPS, || store.and(underflow, live)).ok()?;
            let binding = self.some_binding(&store, compiled, bindings)?;
            Some(binding_text(&self.net, &compiled.variables, &Interval::points(&binding), &|_| {
                true
            }))
        };
        let arcs = compiled.arcs.iter().enumerate().filter(|(_, arc)| !arc.underflow.is_empty());
        arcs.filter_map(|(index, arc)| Some((index, example(arc.underflow)?))).collect()
    }

    /// Output arcs that are undefined for a binding that could otherwise fire.
    pub fn undefined_outputs(&self, id: TransitionId) -> Vec<UndefinedOutput> {
        if self.is_listed() {
            let (net, own) =
                (&self.net, self.blocked.iter().filter(|it| it.output.transition == id));
            let named = |(id, color): &(net::VariableId, net::Ordinals)| {
                format!("{} = {}", net[*id].name, net.color_name(net[*id].sort, color))
            };
            let output = |it: &firing::Blocked| UndefinedOutput {
                arc: it.output.arc,
                binding: it.values.iter().map(named).collect::<Vec<_>>().join(", "),
                reason: Some(it.reason.clone()),
            };
            return own.map(output).collect();
        }
        let variables = &self.model.transitions[id.index()].variables;
        let found = self.net[id].arcs.iter().enumerate().filter_map(|(index, arc)| {
            let binding = self.blocked_binding(OutputArc { transition: id, arc: index }).ok()??;
            let evaluator = Evaluator::new(&self.net, EVALUATION_STEPS);
            evaluator.bind(&self.net[id].variables(), &binding);
            Some(UndefinedOutput {
                arc: index,
                binding: binding_text(&self.net, variables, &Interval::points(&binding), &|_| true),
                reason: why_undefined(&evaluator, &arc.tokens, self.net[arc.place].sort),
            })
        });
        found.collect()
    }

    /// Whether it is proved that the arc is defined for every binding that gets its inputs.
    pub fn is_always_defined(&self, output: OutputArc) -> bool {
        !self.is_listed() && self.blocked_binding(output) == Ok(None)
    }

    /// A binding that may get its inputs, and leaves an output arc undefined.
    fn blocked_binding(&self, output: OutputArc) -> Result<Option<Vec<u64>>, Stop> {
        let id = output.transition;
        let (store, compiled) = (&*self.store(), &self.model.transitions[id.index()]);
        let undefined = compiled.arcs[output.arc].undefined;
        if self.net[output].kind != ArcKind::Out || undefined.is_empty() {
            return Ok(None);
        }
        store.attempt(ROUND_STEPS, || {
            let arcs = self.net[id].arcs.iter().zip(&compiled.arcs);
            let others = arcs.filter(|(arc, _)| arc.kind != ArcKind::Out);
            let bindings = store.without(undefined, store.any(others.map(|(_, it)| it.undefined)));
            let reachable = |place: usize| self.reduced.found.reachable[place];
            let bindings = enabled(store, &self.model, id.index(), bindings, reachable);
            let obstacles = self.obstacles(store, id.index(), bindings);
            let blocked = store.any(obstacles.iter().map(|obstacle| obstacle.blocked));
            self.some_binding(store, compiled, store.without(bindings, blocked))
        })
    }

    pub(super) fn some_binding(
        &self,
        store: &Store,
        compiled: &TransitionModel,
        set: Node,
    ) -> Option<Vec<u64>> {
        let fields = store.first_member(set, compiled.fields())?;
        Some(
            self.model
                .coding
                .decode(&self.net.sorts_of(&compiled.variables.free()), &fields)
                .into_owned(),
        )
    }

    /// A subtraction in the initial marking goes below zero.
    pub fn marking_underflows(&self, place: PlaceId) -> bool {
        self.model.places[place.index()].marking_underflows
    }
}
