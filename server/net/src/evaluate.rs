//! The value of a term under one binding.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use crate::{
    Binder, Choice, Color, Condition, Guard, Multiset, Net, Number, Quantifier, SortId, SortKind,
    SubsetId, VariableId,
};

/// One color: an ordinal for each scalar component.
pub type Ordinals = SmallVec<[u64; 4]>;

/// A multiset. No count is zero.
pub type Bag = BTreeMap<Ordinals, u64>;

/// Why a term has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Undefined {
    OutOfRange {
        sort: SortId,
        value: i64,
    },
    NotMember {
        subset: SubsetId,
        color: Ordinals,
    },
    DivisionByZero,
    EmptyList,
    TooLong {
        sort: SortId,
        length: usize,
    },
    NegativeCount(i64),
    /// An error of the net.
    Overflow,
    /// The evaluator's steps ran out, so the term may well have a value.
    Exhausted,
}

type Value<T> = Result<T, Undefined>;

/// It goes through color sets one color at a time, so it has a budget of steps.
pub struct Evaluator<'a> {
    net: &'a Net,
    values: RefCell<Vec<Ordinals>>,
    /// What [`Multiset::Marking`] reads, by place. Without one, places are empty.
    pub marking: &'a [Bag],
    steps_left: Cell<u64>,
    ruled: RefCell<BTreeMap<SubsetId, Rc<BTreeSet<Ordinals>>>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(net: &'a Net, steps: u64) -> Evaluator<'a> {
        Evaluator {
            net,
            values: RefCell::new(vec![Ordinals::new(); net.variables.len()]),
            marking: &[],
            steps_left: Cell::new(steps),
            ruled: RefCell::default(),
        }
    }

    /// Every free variable of a term must be set before it is evaluated.
    pub fn set(&self, variable: VariableId, color: &[u64]) {
        self.values.borrow_mut()[variable.index()] = color.into();
    }

    /// Sets `variables` to consecutive stretches of `ordinals`.
    pub fn bind(&self, variables: &[VariableId], mut ordinals: &[u64]) {
        for &variable in variables {
            let (own, rest) = ordinals.split_at(self.net.width(self.net[variable].sort));
            self.set(variable, own);
            ordinals = rest;
        }
    }

    /// Renews the budget.
    pub fn allow(&self, steps: u64) {
        self.steps_left.set(steps);
    }

    pub fn spend(&self, steps: u64) -> Value<()> {
        let left = self.steps_left.get().checked_sub(steps);
        self.steps_left.set(left.unwrap_or(0));
        left.map(drop).ok_or(Undefined::Exhausted)
    }

    fn chosen<'t, T>(&self, choice: &'t Choice<T>) -> Value<&'t T> {
        Ok(if self.holds(&choice.condition)? { &choice.then } else { &choice.otherwise })
    }

    pub fn color(&self, color: &Color) -> Value<Ordinals> {
        let net = self.net;
        Ok(match color {
            Color::Constant { ordinal, .. } => smallvec![*ordinal],
            Color::Variable(variable) => self.values.borrow()[variable.index()].clone(),
            Color::Shift { color, by } => {
                let size = net.sort_of(color).and_then(|sort| net.scalar_size(sort)).unwrap_or(1);
                smallvec![(self.color(color)?[0] + by.rem_euclid(size as i64) as u64) % size]
            }
            Color::Tuple(colors) | Color::Record { fields: colors, .. } => self.colors(colors)?,
            Color::Truth(condition) => smallvec![self.holds(condition)?.into()],
            Color::Part { partition, color } => self.part(*partition, &self.color(color)?)?,
            &Color::Integer { sort, ref value } => {
                let value = self.number(value)?;
                let ordinal = i128::from(value) - i128::from(net.first_value(sort));
                if !(0..net.scalar_size(sort).unwrap_or(0).into()).contains(&ordinal) {
                    return Err(Undefined::OutOfRange { sort, value });
                }
                smallvec![ordinal as u64]
            }
            Color::If(choice) => self.color(self.chosen(choice)?)?,
            &Color::Within { subset, ref color } => {
                let color = self.color(color)?;
                if !self.is_member(subset, &color)? {
                    return Err(Undefined::NotMember { subset, color });
                }
                color
            }
            Color::Field { sort, of, index } => {
                self.color(of)?[net.factor_positions(*sort, *index)].into()
            }
            Color::List { sort, items } => self.list(*sort, &self.colors(items)?)?,
            Color::Concat { sort, front, back } => {
                let mut items = self.items(*sort, front)?;
                items.extend(self.items(*sort, back)?);
                self.list(*sort, &items)?
            }
            Color::Head { sort, list } | Color::Tail { sort, list } => {
                let items = self.items(*sort, list)?;
                let (head, tail) =
                    items.split_at_checked(self.item_width(*sort)).ok_or(Undefined::EmptyList)?;
                if matches!(color, Color::Head { .. }) {
                    head.into()
                } else {
                    self.list(*sort, tail)?
                }
            }
        })
    }

    fn colors(&self, colors: &[Color]) -> Value<Ordinals> {
        let mut ordinals = Ordinals::new();
        for color in colors {
            ordinals.extend(self.color(color)?);
        }
        Ok(ordinals)
    }

    fn part(&self, partition: SortId, color: &[u64]) -> Value<Ordinals> {
        if let SortKind::Partition { parts, .. } = &self.net[partition].kind {
            for (ordinal, &part) in (0..).zip(parts) {
                if self.is_member(part, color)? {
                    return Ok(smallvec![ordinal]);
                }
            }
        }
        Ok(smallvec![0])
    }

    fn item_width(&self, list: SortId) -> usize {
        (self.net.width(list) - 1) / self.net.capacity(list)
    }

    /// The ordinals of a list's items, without its length and its unused slots.
    fn items(&self, sort: SortId, list: &Color) -> Value<Ordinals> {
        let list = self.color(list)?;
        Ok(list[1..][..list[0] as usize * self.item_width(sort)].into())
    }

    fn list(&self, sort: SortId, items: &[u64]) -> Value<Ordinals> {
        let length = items.len() / self.item_width(sort);
        if length > self.net.capacity(sort) {
            return Err(Undefined::TooLong { sort, length });
        }
        let mut list: Ordinals = smallvec![length as u64];
        list.extend_from_slice(items);
        list.resize(self.net.width(sort), 0);
        Ok(list)
    }

    pub fn number(&self, number: &Number) -> Value<i64> {
        let total = |counts: &mut dyn Iterator<Item = u64>| {
            i64::try_from(counts.map(u128::from).sum::<u128>()).map_err(|_| Undefined::Overflow)
        };
        match number {
            Number::Literal(value) => Ok(*value),
            Number::Cardinality { of, .. } => total(&mut self.tokens(of)?.into_values()),
            Number::Occurrences { of, color, .. } => {
                total(&mut self.tokens(of)?.remove(&self.color(color)?).into_iter())
            }
            Number::Among { of, among, .. } => {
                let mut counts = Vec::new();
                let tokens = self.tokens(of)?;
                // Asked even of no tokens, since it may be undefined.
                if crate::Term::Multiset(among).may_be_undefined() {
                    self.has(among, &vec![0; crate::limits::COMPONENTS])?;
                }
                for (color, count) in tokens {
                    counts.extend(self.has(among, &color)?.then_some(count));
                }
                total(&mut counts.into_iter())
            }
            Number::Arithmetic(operation, left, right) => {
                match (self.number(left)?, self.number(right)?) {
                    (_, 0) if operation.divides() => Err(Undefined::DivisionByZero),
                    (left, right) => operation.apply(left, right).ok_or(Undefined::Overflow),
                }
            }
            Number::Absolute(number) => {
                self.number(number)?.checked_abs().ok_or(Undefined::Overflow)
            }
            Number::Natural(number) => match self.number(number)? {
                count @ ..0 => Err(Undefined::NegativeCount(count)),
                count => Ok(count),
            },
            Number::Value { sort, color } => {
                Ok(self.net.first_value(*sort).wrapping_add_unsigned(self.color(color)?[0]))
            }
            Number::Length { list, .. } => Ok(self.color(list)?[0] as i64),
            Number::If(choice) => self.number(self.chosen(choice)?),
        }
    }

    /// Whether a multiset has the color at the start of `color`. It does not list `Set.all`.
    fn has(&self, tokens: &Multiset, color: &[u64]) -> Value<bool> {
        match tokens {
            Multiset::All(sort) => self.is_color(*sort, &color[..self.net.width(*sort)]),
            Multiset::Subset(subset) => {
                self.is_member(*subset, &color[..self.net.width(self.net[*subset].of)])
            }
            Multiset::Sum(terms) => {
                terms.iter().try_fold(false, |found, term| Ok(self.has(term, color)? || found))
            }
            Multiset::Product(factors) => {
                let (mut found, mut rest) = (true, color);
                for factor in factors {
                    found &= self.has(factor, rest)?;
                    rest = &rest[self.net.tokens_width(factor).unwrap_or(0)..];
                }
                Ok(found)
            }
            _ => Ok(self.tokens(tokens)?.keys().any(|own| color.starts_with(own))),
        }
    }

    pub fn holds(&self, condition: &Condition) -> Value<bool> {
        Ok(match &condition.guard {
            Guard::Constant(value) => *value,
            Guard::Not(part) => !self.holds(part)?,
            Guard::And(parts) | Guard::Or(parts) => {
                let decisive = matches!(condition.guard, Guard::Or(_));
                for part in parts {
                    if self.holds(part)? == decisive {
                        return Ok(decisive);
                    }
                }
                !decisive
            }
            Guard::Colors(comparison, left, right) => {
                comparison.holds(self.color(left)?, self.color(right)?)
            }
            Guard::Numbers(comparison, left, right) => {
                comparison.holds(self.number(left)?, self.number(right)?)
            }
            Guard::Member(color, subset) => self.is_member(*subset, &self.color(color)?)?,
            Guard::SameTokens { left, right, .. } => self.tokens(left)? == self.tokens(right)?,
            Guard::Contains { whole, part, .. } => {
                let whole = self.tokens(whole)?;
                self.tokens(part)?.iter().all(|(color, count)| whole.get(color) >= Some(count))
            }
            Guard::If(choice) => self.holds(self.chosen(choice)?)?,
            Guard::Quantified(quantifier, binder, body) => {
                let (decisive, mut decided) = (*quantifier == Quantifier::Any, false);
                self.for_each(binder, &mut || {
                    decided |= self.holds(body)? == decisive;
                    Ok(())
                })?;
                decided == decisive
            }
        })
    }

    pub fn tokens(&self, tokens: &Multiset) -> Value<Bag> {
        let mut bag = Bag::new();
        self.add_tokens(tokens, 1, &mut bag)?;
        Ok(bag)
    }

    /// The tokens of an arc or a marking, which are undefined unless all are colors of `sort`.
    pub fn tokens_of(&self, tokens: &Multiset, sort: SortId) -> Value<Bag> {
        let bag = self.tokens(tokens)?;
        for color in bag.keys().filter(|_| !self.net.is_full(sort)) {
            self.check_color(sort, color)?;
        }
        Ok(bag)
    }

    fn add(&self, color: Ordinals, count: u64, times: u64, bag: &mut Bag) -> Value<()> {
        self.spend(1)?;
        if count > 0 && times > 0 {
            let total = bag.entry(color).or_default();
            let sum = count.checked_mul(times).and_then(|more| total.checked_add(more));
            *total = sum.filter(|&sum| sum <= crate::limits::TOKENS).ok_or(Undefined::Overflow)?;
        }
        Ok(())
    }

    /// Adds a multiset to `bag`, so many `times`.
    pub fn add_tokens(&self, tokens: &Multiset, times: u64, bag: &mut Bag) -> Value<()> {
        let whole = match tokens {
            Multiset::One(color) => return self.add(self.color(color)?, 1, times, bag),
            Multiset::All(sort) => {
                return self.each_color(*sort, &mut |color| self.add(color.into(), 1, times, bag));
            }
            Multiset::Subset(subset) => {
                let members = self.members(*subset)?;
                return members.into_iter().try_for_each(|color| self.add(color, 1, times, bag));
            }
            Multiset::Scale(factor, tokens) => {
                let factor = self.number(factor)?.max(0) as u64;
                return self.add_tokens(tokens, times.saturating_mul(factor), bag);
            }
            Multiset::Sum(terms) => {
                return terms.iter().try_for_each(|term| self.add_tokens(term, times, bag));
            }
            Multiset::If(choice) => return self.add_tokens(self.chosen(choice)?, times, bag),
            Multiset::For(binder, tokens) => {
                return self.for_each(binder, &mut || self.add_tokens(tokens, times, bag));
            }
            Multiset::Marking(place) => {
                self.marking.get(place.index()).cloned().unwrap_or_default()
            }
            Multiset::Difference(terms) => self.difference(terms)?,
            Multiset::Product(factors) => self.product(factors)?,
        };
        whole.into_iter().try_for_each(|(color, count)| self.add(color, count, times, bag))
    }

    fn difference(&self, terms: &[Multiset]) -> Value<Bag> {
        let Some((first, rest)) = terms.split_first() else { return Ok(Bag::new()) };
        let mut left = self.tokens(first)?;
        for term in rest {
            for (color, count) in self.tokens(term)? {
                left.entry(color).and_modify(|left| *left = left.saturating_sub(count));
            }
        }
        Ok(left)
    }

    fn product(&self, factors: &[Multiset]) -> Value<Bag> {
        let mut product = Bag::from([(Ordinals::new(), 1)]);
        for factor in factors {
            let factor = self.tokens(factor)?;
            for (front, times) in std::mem::take(&mut product) {
                for (back, &count) in &factor {
                    self.add(
                        front.iter().chain(back).copied().collect(),
                        count,
                        times,
                        &mut product,
                    )?;
                }
            }
        }
        Ok(product)
    }

    /// Runs `body` with the binder's variables set to each of their values that passes its filter.
    pub fn for_each(&self, binder: &Binder, body: &mut dyn FnMut() -> Value<()>) -> Value<()> {
        self.each_binding(&binder.variables, &mut || match &binder.filter {
            Some(filter) if !self.holds(filter)? => Ok(()),
            _ => body(),
        })
    }

    /// Runs `body` with `variables` set to each of their values.
    pub fn each_binding(
        &self,
        variables: &[VariableId],
        body: &mut dyn FnMut() -> Value<()>,
    ) -> Value<()> {
        let Some((&first, rest)) = variables.split_first() else { return body() };
        self.each_color(self.net[first].sort, &mut |color| {
            self.set(first, color);
            self.each_binding(rest, body)
        })
    }

    /// Visits the colors of a sort in their order.
    pub fn each_color(
        &self,
        sort: SortId,
        visit: &mut dyn FnMut(&[u64]) -> Value<()>,
    ) -> Value<()> {
        match self.net[sort].kind {
            SortKind::Subset(subset) => self.members(subset)?.iter().try_for_each(|it| visit(it)),
            SortKind::List { item, .. } => (0..=self.net.capacity(sort)).try_for_each(|length| {
                self.each_tuple(&vec![item; length], &[], &mut |items| {
                    visit(&self.list(sort, items)?)
                })
            }),
            _ => match self.net.factors(sort) {
                Some(factors) => self.each_tuple(&factors, &[], visit),
                None => (0..self.net.scalar_size(sort).unwrap_or(0)).try_for_each(|ordinal| {
                    self.spend(1)?;
                    visit(&[ordinal])
                }),
            },
        }
    }

    fn each_tuple(
        &self,
        factors: &[SortId],
        front: &[u64],
        visit: &mut dyn FnMut(&[u64]) -> Value<()>,
    ) -> Value<()> {
        let Some((&first, rest)) = factors.split_first() else { return visit(front) };
        self.each_color(first, &mut |color| {
            self.each_tuple(rest, &front.iter().chain(color).copied().collect::<Ordinals>(), visit)
        })
    }

    fn members(&self, id: SubsetId) -> Value<BTreeSet<Ordinals>> {
        let mut members = BTreeSet::clone(&*self.ruled(id)?);
        self.spend(members.len() as u64)?;
        for sides in &self.net[id].members {
            let mut color: Ordinals = sides.iter().map(|side| side.first).collect();
            loop {
                self.spend(1)?;
                members.insert(color.clone());
                let Some(turn) = (0..sides.len()).rfind(|&at| color[at] < sides[at].last) else {
                    break;
                };
                color[turn] += 1;
                (turn + 1..sides.len()).for_each(|at| color[at] = sides[at].first);
            }
        }
        Ok(members)
    }

    /// The colors of a subset's rule.
    fn ruled(&self, id: SubsetId) -> Value<Rc<BTreeSet<Ordinals>>> {
        if let Some(known) = self.ruled.borrow().get(&id) {
            return Ok(known.clone());
        }
        let tokens = self.net[id].rule.as_ref().map(|rule| self.tokens(rule)).transpose()?;
        let colors = Rc::new(tokens.unwrap_or_default().into_keys().collect::<BTreeSet<_>>());
        self.ruled.borrow_mut().insert(id, colors.clone());
        Ok(colors)
    }

    pub fn is_member(&self, id: SubsetId, color: &[u64]) -> Value<bool> {
        let subset = &self.net[id];
        let is_listed = subset.members.iter().any(|sides| {
            sides
                .iter()
                .zip(color)
                .all(|(side, ordinal)| (side.first..=side.last).contains(ordinal))
        });
        Ok(is_listed || (subset.rule.is_some() && self.ruled(id)?.contains(color)))
    }

    /// Whether ordinals within their components' sizes are a color of `sort`. The unused slots of
    /// a list are not looked at.
    pub fn is_color(&self, sort: SortId, ordinals: &[u64]) -> Value<bool> {
        match self.check_color(sort, ordinals) {
            Err(Undefined::NotMember { .. }) => Ok(false),
            other => other.map(|()| true),
        }
    }

    fn check_color(&self, sort: SortId, ordinals: &[u64]) -> Value<()> {
        if self.net.is_full(sort) {
            return Ok(());
        }
        let mut factors = self.net.factors(sort).unwrap_or_default();
        match self.net[sort].kind {
            SortKind::Subset(subset) if self.is_member(subset, ordinals)? => return Ok(()),
            SortKind::Subset(subset) => {
                return Err(Undefined::NotMember { subset, color: ordinals.into() });
            }
            SortKind::List { .. } => factors.truncate(1 + ordinals[0] as usize),
            _ => {}
        }
        let mut rest = ordinals;
        factors.into_iter().try_for_each(|factor| {
            let (own, others) = rest.split_at(self.net.width(factor));
            rest = others;
            self.check_color(factor, own)
        })
    }
}
