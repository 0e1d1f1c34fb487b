//! Completes a binding by matching terms against colors.
//!
//! Matching `(x + 1, f(y))` against `(3, 5)` sets `x` and learns nothing of `y`, and `a ++ b` fits
//! a list in several ways. No binding that fits is lost, but one that is found may not fit, so it
//! is still checked when it is whole.

use std::ops::Range;

use indexmap::IndexSet;
use net::{
    Arithmetic, Color, Comparison, Evaluator, Guard, Net, Number, Ordinals, SortId, Term,
    VariableId,
};
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use crate::plan::{Conjunct, Pattern, Plan, Premise};

/// For each slot, a scalar's ordinal or a list's number, or else [`UNSET`].
pub(crate) type Partial = SmallVec<[u64; 4]>;
pub(crate) const UNSET: u64 = u64::MAX;

/// The ways for a match to succeed.
pub(crate) type Matches = SmallVec<[Partial; 1]>;

pub(crate) type Lists = IndexSet<Ordinals, FxBuildHasher>;

pub(crate) struct Unifier<'u, 'a> {
    pub(crate) net: &'a Net,
    pub(crate) plan: &'u Plan<'a>,
    pub(crate) evaluator: &'u Evaluator<'a>,
    pub(crate) lists: &'u mut Lists,
}

fn only_if(holds: bool, partial: Partial) -> Matches {
    if holds { smallvec![partial] } else { Matches::new() }
}

impl<'a> Unifier<'_, 'a> {
    /// The ordinals of some slots, if all are set.
    pub(crate) fn ordinals(&self, slots: Range<usize>, partial: &[u64]) -> Option<Ordinals> {
        let mut ordinals = Ordinals::new();
        for (slot, &value) in self.plan.slots[slots.clone()].iter().zip(&partial[slots]) {
            match (value, slot.size) {
                (UNSET, _) => return None,
                (_, Some(_)) => ordinals.push(value),
                (_, None) => ordinals.extend_from_slice(&self.lists[value as usize]),
            }
        }
        Some(ordinals)
    }

    fn is_set(&self, variable: VariableId, partial: &[u64]) -> bool {
        !partial[self.plan.slots_of(variable)].contains(&UNSET)
    }

    pub(crate) fn is_closed(&self, term: Term<'_>, partial: &[u64]) -> bool {
        let mut is_closed = true;
        term.visit_variables(&mut |id| is_closed = is_closed && self.is_set(id, partial));
        is_closed
    }

    /// The evaluator with the term's variables set, if they all are.
    pub(crate) fn closed(&self, term: Term<'_>, partial: &[u64]) -> Option<&Evaluator<'a>> {
        let mut variables = SmallVec::<[VariableId; 8]>::new();
        term.visit_variables(&mut |id| variables.extend((!variables.contains(&id)).then_some(id)));
        self.bound(&variables, partial)
    }

    fn bound(&self, variables: &[VariableId], partial: &[u64]) -> Option<&Evaluator<'a>> {
        variables.iter().all(|&id| self.is_set(id, partial)).then(|| {
            for &id in variables {
                let color = self.ordinals(self.plan.slots_of(id), partial);
                self.evaluator.set(id, &color.unwrap_or_default());
            }
            self.evaluator
        })
    }

    /// Gives some slots of `variable` the parts of a color, unless they cannot have them.
    pub(crate) fn set(
        &mut self,
        (variable, slots): (VariableId, Range<usize>),
        mut color: &[u64],
        mut partial: Partial,
    ) -> Option<Partial> {
        for at in slots {
            let slot = &self.plan.slots[at];
            let part = self.net.take_color(slot.sort, &mut color);
            let value = match slot.size {
                Some(size) => Some(part[0]).filter(|&ordinal| ordinal < size)?,
                None => self.lists.insert_full(part.into()).0 as u64,
            };
            if ![UNSET, value].contains(&std::mem::replace(&mut partial[at], value)) {
                return None;
            }
        }
        let sort = self.net[variable].sort;
        let whole = self.ordinals(self.plan.slots_of(variable), &partial);
        let is_outside = |color: Ordinals| self.evaluator.is_color(sort, &color) == Ok(false);
        (!whole.is_some_and(is_outside)).then_some(partial)
    }

    /// Whether the pattern's token is sure to be taken.
    pub(crate) fn is_needed(&self, pattern: &Pattern<'_>, partial: &[u64]) -> bool {
        pattern.premises.iter().all(|&premise| {
            self.closed(premise.term(), partial).is_some_and(|evaluator| match premise {
                Premise::Is(condition, value) => evaluator.holds(condition) == Ok(value),
                Premise::Positive(number) => evaluator.number(number).is_ok_and(|it| it > 0),
                Premise::HasTokens(tokens) => {
                    evaluator.tokens(tokens).is_ok_and(|it| !it.is_empty())
                }
            })
        })
    }

    /// The leading ordinals of a pattern's token that are known, and whether these are all.
    pub(crate) fn prefix(&self, pattern: &Pattern<'_>, partial: &[u64]) -> (Ordinals, bool) {
        let mut known = Ordinals::new();
        let mut terms = pattern.parts.iter().map(|(_, term)| *term);
        let is_whole =
            terms.all(|term| term.is_some_and(|it| self.append(it, partial, &mut known)));
        (known, is_whole)
    }

    fn append(&self, color: &Color, partial: &[u64], known: &mut Ordinals) -> bool {
        if let Color::Tuple(parts) | Color::Record { fields: parts, .. } = color {
            return parts.iter().all(|part| self.append(part, partial, known));
        }
        let value = self.closed(Term::Color(color), partial).and_then(|it| it.color(color).ok());
        value.map(|color| known.extend(color)).is_some()
    }

    pub(crate) fn token(
        &mut self,
        pattern: &Pattern<'_>,
        color: &[u64],
        partial: Partial,
    ) -> Matches {
        self.row(pattern.parts.iter().map(|(sorts, term)| (sorts.clone(), *term)), color, partial)
    }

    /// Solves the guard's equations, and tests its parts that were not closed `before`.
    pub(crate) fn guard(&mut self, before: Option<&[u64]>, partial: Partial) -> Matches {
        for conjunct in &self.plan.conjuncts {
            if before
                .is_some_and(|before| conjunct.variables.iter().all(|&id| self.is_set(id, before)))
            {
                continue;
            }
            let found = self.conjunct(conjunct, partial.clone());
            if !found.contains(&partial) {
                return found.into_iter().flat_map(|more| self.guard(before, more)).collect();
            }
        }
        smallvec![partial]
    }

    fn conjunct(
        &mut self,
        Conjunct { condition, variables, steps }: &Conjunct<'_>,
        partial: Partial,
    ) -> Matches {
        if let Some(evaluator) = self.bound(variables, &partial) {
            let holds = evaluator.spend(*steps).and_then(|()| evaluator.holds(condition));
            return only_if(holds.unwrap_or_else(|it| it.is_unsettled()), partial);
        }
        match &condition.guard {
            Guard::Colors(Comparison::Equal, left, right) => {
                for (known, other) in [(left, right), (right, left)] {
                    let mut color = Ordinals::new();
                    if self.append(known, &partial, &mut color) {
                        return self.color(other, &color, partial);
                    }
                }
            }
            Guard::Numbers(Comparison::Equal, left, right) => {
                for (known, other) in [(left, right), (right, left)] {
                    if let Some(value) = self.known_number(known, &partial) {
                        return self.number(other, value, partial);
                    }
                }
            }
            _ => {}
        }
        smallvec![partial]
    }

    fn color(&mut self, term: &Color, color: &[u64], partial: Partial) -> Matches {
        let net = self.net;
        if let Some(slots) = self.slots_of(term) {
            return self.set(slots, color, partial).into_iter().collect();
        }
        if let Some(evaluator) = self.closed(Term::Color(term), &partial) {
            return only_if(
                evaluator.color(term).map_or_else(|it| it.is_unsettled(), |it| *it == *color),
                partial,
            );
        }
        let row = |terms| <[Color]>::iter(terms).map(|it| (net.color_sorts(it), Some(it)));
        match term {
            Color::Tuple(parts) | Color::Record { fields: parts, .. } => {
                self.row(row(parts), color, partial)
            }
            Color::Shift { color: inner, by } => {
                let size = net.sort_of(inner).and_then(|sort| net.scalar_size(sort)).unwrap_or(1);
                let back = (i128::from(color[0]) - i128::from(*by)).rem_euclid(size.into());
                self.color(inner, &[back as u64], partial)
            }
            Color::Within { color: inner, .. } => self.color(inner, color, partial),
            Color::Integer { sort, value } => self.number(
                value,
                i128::from(net.first_value(*sort)) + i128::from(color[0]),
                partial,
            ),
            Color::If(choice) => {
                let condition = &choice.condition;
                match self.closed(condition.into(), &partial).map(|it| it.holds(condition)) {
                    Some(Ok(true)) => self.color(&choice.then, color, partial),
                    Some(Ok(false)) => self.color(&choice.otherwise, color, partial),
                    Some(Err(undefined)) => only_if(undefined.is_unsettled(), partial),
                    None => smallvec![partial],
                }
            }
            Color::List { items, .. } if color[0] != items.len() as u64 => Matches::new(),
            Color::List { items, .. } => self.row(row(items), &color[1..], partial),
            Color::Concat { sort, front, back } => {
                self.concat(*sort, [front, back], color, partial)
            }
            _ => smallvec![partial],
        }
    }

    /// Matches terms against consecutive stretches of `ordinals`.
    fn row<'t>(
        &mut self,
        terms: impl Iterator<Item = (net::Sorts, Option<&'t Color>)>,
        mut ordinals: &[u64],
        partial: Partial,
    ) -> Matches {
        let mut found: Matches = smallvec![partial];
        for (sorts, term) in terms {
            let rest = ordinals;
            sorts.iter().for_each(|&sort| _ = self.net.take_color(sort, &mut ordinals));
            let Some(term) = term else { continue };
            let own = &rest[..rest.len() - ordinals.len()];
            found = found.into_iter().flat_map(|it| self.color(term, own, it)).collect();
            if found.is_empty() {
                break;
            }
        }
        found
    }

    fn concat(
        &mut self,
        sort: SortId,
        terms: [&Color; 2],
        list: &[u64],
        partial: Partial,
    ) -> Matches {
        let (length, item) = (list[0], self.net.item(sort).unwrap_or(sort));
        let splits = match terms.map(|term| self.length_of(term, &partial)) {
            [Some(first), _] => first..=first,
            [_, Some(last)] if last > length => return Matches::new(),
            [_, Some(last)] => length - last..=length - last,
            [None, None] => 0..=length,
        };
        let (mut found, mut back) = (Matches::new(), &list[1..]);
        for split in 0..=length.min(*splits.end()) {
            if splits.contains(&split) {
                let front = [&[split], &list[1..list.len() - back.len()]].concat();
                let back = [&[length - split], back].concat();
                for partial in self.color(terms[0], &front, partial.clone()) {
                    found.extend(self.color(terms[1], &back, partial));
                }
                // Ways to split multiply. Without them the variables are guessed, within a budget.
                if self.evaluator.spend(1 + list.len() as u64 / 8).is_err() {
                    return smallvec![partial];
                }
            }
            if split < length {
                self.net.take_color(item, &mut back);
            }
        }
        found
    }

    fn length_of(&self, list: &Color, partial: &[u64]) -> Option<u64> {
        match list {
            Color::List { items, .. } => Some(items.len() as u64),
            Color::Concat { front, back, .. } => {
                Some(self.length_of(front, partial)? + self.length_of(back, partial)?)
            }
            _ => Some(self.ordinals(self.slots_of(list)?.1, partial)?[0]),
        }
    }

    fn number(&mut self, term: &Number, value: i128, partial: Partial) -> Matches {
        if let Some(evaluator) = self.closed(Term::Number(term), &partial) {
            let is_equal =
                evaluator.number(term).map_or_else(|it| it.is_unsettled(), |it| value == it.into());
            return only_if(is_equal, partial);
        }
        let (part, value) = match term {
            Number::Value { sort, color } => {
                let size = self.net.scalar_size(*sort).unwrap_or(1);
                return match u64::try_from(value - i128::from(self.net.first_value(*sort))) {
                    Ok(ordinal) if ordinal < size => self.color(color, &[ordinal], partial),
                    _ => Matches::new(),
                };
            }
            Number::Natural(inner) => (inner, value),
            Number::Arithmetic(operation, left, right) => {
                let known = [left, right].map(|side| self.known_number(side, &partial));
                match (operation, known, [left, right]) {
                    (Arithmetic::Add, [Some(known), _], [_, other])
                    | (Arithmetic::Add, [_, Some(known)], [other, _]) => (other, value - known),
                    (Arithmetic::Subtract, [Some(known), _], _) => (right, known - value),
                    (Arithmetic::Subtract, [_, Some(known)], _) => (left, value + known),
                    (Arithmetic::Multiply, [Some(known), _], [_, other])
                    | (Arithmetic::Multiply, [_, Some(known)], [other, _])
                        if known != 0 =>
                    {
                        if value % known != 0 {
                            return Matches::new();
                        }
                        (other, value / known)
                    }
                    _ => return smallvec![partial],
                }
            }
            _ => return smallvec![partial],
        };
        self.number(part, value, partial)
    }

    fn known_number(&self, number: &Number, partial: &[u64]) -> Option<i128> {
        self.closed(Term::Number(number), partial)?.number(number).ok().map(i128::from)
    }

    /// The slots of a variable, or of a field of one.
    fn slots_of(&self, color: &Color) -> Option<(VariableId, Range<usize>)> {
        match color {
            Color::Variable(variable) => Some((*variable, self.plan.slots_of(*variable))),
            Color::Field { sort, of, index } => {
                let ((variable, whole), factors) = (self.slots_of(of)?, self.net.factors(*sort)?);
                let count = |&factor: &SortId| self.net.parts(factor).len();
                let first = whole.start + factors[..*index].iter().map(count).sum::<usize>();
                Some((variable, first..first + count(&factors[*index])))
            }
            _ => None,
        }
    }
}
