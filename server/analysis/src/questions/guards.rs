//! Terms that do not do what they seem to: constant guards, and subtractions that stop at zero.

use net::{Condition, Guard, Interval, PlaceId, TransitionId};

use super::text::binding_text;
use crate::Analysis;
use crate::budget::ROUND_STEPS;
use crate::diagram::Node;
use crate::model::Compiler;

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
        let compiler = Compiler::new(store, &self.net, &self.model.layout, &compiled.variables);
        let search = || {
            let (mut found, mut pending) = (Vec::new(), vec![whole]);
            while let Some(condition) = pending.pop().filter(|_| store.halted().is_none()) {
                let is_whole = std::ptr::eq::<Condition>(condition, whole);
                let passing = if is_whole {
                    compiled.guard
                } else {
                    compiler.passing(condition, compiled.domain)
                };
                if passing == Node::ZERO || passing == compiled.domain {
                    let value = !passing.is_empty();
                    found.push(ConstantGuard { part: condition, value, whole: is_whole });
                    continue;
                }
                match &condition.guard {
                    Guard::Not(part) => pending.push(part),
                    Guard::And(parts) | Guard::Or(parts) => pending.extend(parts.iter().rev()),
                    _ => {}
                }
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
            let binding = store.first_member(bindings, compiled.fields())?;
            let sides: Vec<_> =
                binding.iter().map(|&first| Interval { first, last: first }).collect();
            Some(binding_text(&self.net, &compiled.variables, &sides))
        };
        let arcs = compiled.arcs.iter().enumerate().filter(|(_, arc)| !arc.underflow.is_empty());
        arcs.filter_map(|(index, arc)| Some((index, example(arc.underflow)?))).collect()
    }

    /// A subtraction in the initial marking goes below zero.
    pub fn marking_underflows(&self, place: PlaceId) -> bool {
        self.model.places[place.index()].marking_underflows
    }
}
