//! A binding that is known in part, and grows by matching terms against colors.
//!
//! Matching `(x + 1, f(y))` against `(3, 5)` sets `x` and learns nothing of `y`. It only ever
//! draws conclusions that must hold, so the whole binding is still checked at the end.

use std::ops::Range;

use net::{Arithmetic, Color, Evaluator, Interval, Net, Number, Ordinals, SortId, Term};

use super::Refusal;
use super::plan::Plan;

pub(super) struct Partial<'a> {
    net: &'a Net,
    evaluator: &'a Evaluator<'a>,
    plan: &'a Plan<'a>,
    pub(super) values: Vec<Option<u64>>,
    /// What each slot may be set to.
    pub(super) within: Vec<Interval>,
    /// The slots that are set, oldest first.
    pub(super) trail: Vec<usize>,
}

impl<'a> Partial<'a> {
    pub(super) fn new(net: &'a Net, evaluator: &'a Evaluator<'a>, plan: &'a Plan<'a>) -> Self {
        let within = plan.slots.iter().map(|slot| Interval { first: 0, last: slot.size - 1 });
        let values = vec![None; plan.slots.len()];
        Partial { net, evaluator, plan, values, within: within.collect(), trail: Vec::new() }
    }

    /// Returns false if the slot cannot have that value.
    pub(super) fn set(&mut self, slot: usize, value: u64) -> bool {
        if let Some(known) = self.values[slot] {
            return known == value;
        }
        if !(self.within[slot].first..=self.within[slot].last).contains(&value) {
            return false;
        }
        self.values[slot] = Some(value);
        self.trail.push(slot);
        let (variable, slots) = &self.plan.variables[self.plan.slots[slot].variable];
        let color: Option<Ordinals> = self.values[slots.clone()].iter().copied().collect();
        color.is_none_or(|color| {
            self.evaluator.set(*variable, &color);
            self.evaluator.is_color(self.net[*variable].sort, &color) == Ok(true)
        })
    }

    /// Goes back to when the trail had this length.
    pub(super) fn undo(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|slot| self.values[slot] = None);
    }

    /// The values left for a slot that is not set.
    pub(super) fn choices(&self, slot: usize) -> Interval {
        let is_past =
            |&(length, item): &(usize, u64)| self.values[length].is_some_and(|n| n <= item);
        match self.plan.slots[slot].lists.iter().any(is_past) {
            true => Interval { first: 0, last: 0 },
            false => self.within[slot],
        }
    }

    /// Whether the evaluator has all of its variables.
    pub(super) fn is_closed(&self, term: Term<'_>) -> bool {
        let mut is_closed = true;
        term.visit_variables(&mut |variable| {
            is_closed &= self.values[self.plan.slots_of(variable)].iter().all(Option::is_some);
        });
        is_closed
    }

    /// Appends the leading ordinals of a color that are known. Returns whether these are all.
    pub(super) fn prefix(&self, color: &Color, known: &mut Ordinals) -> bool {
        match color {
            Color::Tuple(parts) | Color::Record { fields: parts, .. } => {
                parts.iter().all(|part| self.prefix(part, known))
            }
            _ if !self.is_closed(Term::Color(color)) => false,
            _ => self.evaluator.color(color).map(|color| known.extend(color)).is_ok(),
        }
    }

    /// Sets what follows from the term being this color. Returns false if it cannot be.
    pub(super) fn unify(&mut self, term: &Color, color: &[u64]) -> bool {
        if let Some(slots) = self.slots_of(term) {
            return slots.zip(color).all(|(slot, &value)| self.set(slot, value));
        }
        if self.is_closed(Term::Color(term)) {
            return self.evaluator.color(term).map_or_else(may_be_defined, |own| *own == *color);
        }
        match term {
            Color::Tuple(parts) | Color::Record { fields: parts, .. } => {
                self.unify_each(parts, color)
            }
            Color::Shift { color: inner, by } => {
                let size = self.net.sort_of(inner).and_then(|sort| self.net.scalar_size(sort));
                let back = i128::from(color[0]) - i128::from(*by);
                size.is_none_or(|size| self.unify(inner, &[back.rem_euclid(size.into()) as u64]))
            }
            Color::Within { color: inner, .. } => self.unify(inner, color),
            Color::Integer { sort, value } => {
                let first = i128::from(self.net.first_value(*sort));
                self.unify_number(value, first + i128::from(color[0]))
            }
            Color::If(choice) if self.is_closed(Term::from(&choice.condition)) => {
                match self.evaluator.holds(&choice.condition) {
                    Ok(true) => self.unify(&choice.then, color),
                    Ok(false) => self.unify(&choice.otherwise, color),
                    Err(undefined) => may_be_defined(undefined),
                }
            }
            Color::List { items, .. } => {
                color[0] == items.len() as u64 && self.unify_each(items, &color[1..])
            }
            Color::Concat { sort, front, back } => self.unify_concat(*sort, front, back, color),
            _ => true,
        }
    }

    fn unify_each(&mut self, terms: &[Color], mut color: &[u64]) -> bool {
        terms.iter().all(|term| {
            let (own, rest) = color.split_at(self.net.color_width(term));
            color = rest;
            self.unify(term, own)
        })
    }

    fn unify_concat(&mut self, sort: SortId, front: &Color, back: &Color, list: &[u64]) -> bool {
        let length = list[0] as usize;
        let split = match (self.length_of(front), self.length_of(back)) {
            (Some(first), _) => Some(first).filter(|&first| first <= length),
            (_, Some(last)) => length.checked_sub(last),
            (None, None) => return true,
        };
        let Some(split) = split else { return false };
        let item_width = (list.len() - 1) / self.net.capacity(sort);
        [(front, 0..split), (back, split..length)].into_iter().all(|(term, items)| {
            let mut part = Ordinals::from_slice(&[items.len() as u64]);
            part.extend_from_slice(&list[1..][items.start * item_width..items.end * item_width]);
            part.resize(list.len(), 0);
            self.unify(term, &part)
        })
    }

    fn length_of(&self, list: &Color) -> Option<usize> {
        match list {
            Color::List { items, .. } => Some(items.len()),
            Color::Concat { front, back, .. } => {
                Some(self.length_of(front)? + self.length_of(back)?)
            }
            _ => self.values[self.slots_of(list)?.start].map(|length| length as usize),
        }
    }

    /// As [`Partial::unify`], for an integer.
    pub(super) fn unify_number(&mut self, term: &Number, value: i128) -> bool {
        if self.is_closed(Term::Number(term)) {
            return self
                .evaluator
                .number(term)
                .map_or_else(may_be_defined, |own| value == own.into());
        }
        match term {
            Number::Value { sort, color } => {
                let ordinal = u64::try_from(value - i128::from(self.net.first_value(*sort)));
                ordinal.is_ok_and(|ordinal| self.unify(color, &[ordinal]))
            }
            Number::Natural(inner) => self.unify_number(inner, value),
            Number::Arithmetic(operation, left, right) => {
                match (operation, self.known_number(left), self.known_number(right)) {
                    (Arithmetic::Add, Some(known), _) => self.unify_number(right, value - known),
                    (Arithmetic::Add, _, Some(known)) => self.unify_number(left, value - known),
                    (Arithmetic::Subtract, Some(known), _) => {
                        self.unify_number(right, known - value)
                    }
                    (Arithmetic::Subtract, _, Some(known)) => {
                        self.unify_number(left, value + known)
                    }
                    (Arithmetic::Multiply, Some(known), _) if known != 0 => {
                        value % known == 0 && self.unify_number(right, value / known)
                    }
                    (Arithmetic::Multiply, _, Some(known)) if known != 0 => {
                        value % known == 0 && self.unify_number(left, value / known)
                    }
                    _ => true,
                }
            }
            _ => true,
        }
    }

    pub(super) fn known_number(&self, number: &Number) -> Option<i128> {
        let closed = Some(number).filter(|number| self.is_closed(Term::Number(number)))?;
        self.evaluator.number(closed).ok().map(i128::from)
    }

    /// The slots of a variable, or of a field of one.
    fn slots_of(&self, color: &Color) -> Option<Range<usize>> {
        match color {
            Color::Variable(variable) => Some(self.plan.slots_of(*variable)),
            Color::Field { sort, of, index } => {
                let (first, own) =
                    (self.slots_of(of)?.start, self.net.factor_positions(*sort, *index));
                Some(first + own.start..first + own.end)
            }
            _ => None,
        }
    }
}

pub(super) fn may_be_defined(undefined: net::Undefined) -> bool {
    !matches!(Refusal::from(undefined), Refusal::Undefined(_))
}
