//! The meaning of a net, by listing every binding. It shares no code with the analysis.

use std::collections::BTreeMap;
use std::ops::Range;

use net::{
    Color, Guard, Interval, Multiset, Net, Number, PlaceId, SortId, SortKind, SubsetId, Transition,
    VariableId,
};

/// A count for each member, none of them zero.
pub type Bag = BTreeMap<usize, u64>;

/// Colors are numbered within their sort, the last component of a tuple varying fastest.
pub fn color_count(net: &Net, sort: SortId) -> usize {
    match &net[sort].kind {
        SortKind::Dot => 1,
        SortKind::Bool => 2,
        SortKind::Range { first, last } => (last - first + 1) as usize,
        SortKind::Enum(constants) => constants.len(),
        SortKind::Partition { parts, .. } => parts.len(),
        SortKind::Product(factors) => factors.iter().map(|&f| color_count(net, f)).product(),
        _ => todo!(),
    }
}

fn digits(mut number: usize, radices: &[usize]) -> Vec<usize> {
    let mut digits = vec![0; radices.len()];
    for (digit, radix) in digits.iter_mut().zip(radices).rev() {
        (number, *digit) = (number / radix, number % radix);
    }
    digits
}

pub fn ordinals(net: &Net, sort: SortId, color: usize) -> Vec<u64> {
    let radices: Vec<usize> = net.components(sort).iter().map(|&s| color_count(net, s)).collect();
    digits(color, &radices).into_iter().map(|digit| digit as u64).collect()
}

pub fn colors_in_box(net: &Net, sort: SortId, sides: &[Interval]) -> Vec<usize> {
    let components = net.components(sort);
    assert_eq!(components.len(), sides.len(), "a box has one side for each component");
    components.iter().zip(sides).fold(vec![0], |prefixes, (&component, side)| {
        let radix = color_count(net, component);
        assert!(side.first <= side.last && side.last < radix as u64, "{side:?} is out of range");
        let extend = |prefix| (side.first..=side.last).map(move |o| prefix * radix + o as usize);
        prefixes.into_iter().flat_map(extend).collect()
    })
}

pub fn add(bag: &mut Bag, member: usize, count: u64) {
    if count > 0 {
        *bag.entry(member).or_default() += count;
    }
}

/// Evaluates terms under one binding.
pub struct Evaluator<'a> {
    pub net: &'a Net,
    pub variables: &'a [VariableId],
    pub values: &'a [usize],
}

impl Evaluator<'_> {
    fn color(&self, color: &Color) -> usize {
        match color {
            Color::Constant { ordinal, .. } => *ordinal as usize,
            Color::Variable(variable) => {
                self.values[self.variables.iter().position(|v| v == variable).expect("it is bound")]
            }
            Color::Shift { color, by } => {
                (self.color(color) as i64 + by).rem_euclid(self.color_radix(color) as i64) as usize
            }
            Color::Tuple(colors) => {
                colors.iter().fold(0, |prefix, c| prefix * self.color_radix(c) + self.color(c))
            }
            Color::Truth(condition) => usize::from(self.holds(&condition.guard)),
            Color::Part { partition, color } => {
                let SortKind::Partition { parts, .. } = &self.net[*partition].kind else {
                    panic!("not a partition")
                };
                parts.iter().position(|&part| self.is_member(color, part)).expect("parts cover")
            }
            _ => todo!(),
        }
    }

    fn color_radix(&self, color: &Color) -> usize {
        match color {
            Color::Constant { sort, .. } | Color::Part { partition: sort, .. } => {
                color_count(self.net, *sort)
            }
            Color::Variable(variable) => color_count(self.net, self.net[*variable].sort),
            Color::Shift { color, .. } => self.color_radix(color),
            Color::Tuple(colors) => colors.iter().map(|color| self.color_radix(color)).product(),
            Color::Truth(_) => 2,
            _ => todo!(),
        }
    }

    fn is_member(&self, color: &Color, subset: SubsetId) -> bool {
        let subset = &self.net[subset];
        let ordinals = ordinals(self.net, subset.of, self.color(color));
        let holds = |(side, ordinal): (&Interval, _)| (side.first..=side.last).contains(ordinal);
        subset.members.iter().any(|sides| sides.iter().zip(&ordinals).all(holds))
    }

    pub fn tokens(&self, tokens: &Multiset, sort: SortId) -> Bag {
        let mut bag = Bag::new();
        match tokens {
            Multiset::One(color) => add(&mut bag, self.color(color), 1),
            Multiset::All(all) => bag.extend((0..color_count(self.net, *all)).map(|c| (c, 1))),
            Multiset::Subset(subset) => {
                for sides in &self.net[*subset].members {
                    bag.extend(colors_in_box(self.net, sort, sides).into_iter().map(|c| (c, 1)));
                }
            }
            Multiset::Scale(factor, tokens) => {
                let factor = self.number(factor).max(0) as u64;
                for (color, count) in self.tokens(tokens, sort) {
                    add(&mut bag, color, count * factor);
                }
            }
            Multiset::Sum(terms) => {
                for (color, count) in terms.iter().flat_map(|term| self.tokens(term, sort)) {
                    add(&mut bag, color, count);
                }
            }
            Multiset::Difference(terms) => {
                bag = self.tokens(&terms[0], sort);
                for (color, count) in terms[1..].iter().flat_map(|term| self.tokens(term, sort)) {
                    let left = bag.remove(&color).unwrap_or(0).saturating_sub(count);
                    add(&mut bag, color, left);
                }
            }
            Multiset::Product(terms) => {
                let SortKind::Product(factors) = &self.net[sort].kind else {
                    panic!("not a product")
                };
                bag.insert(0, 1);
                for (term, &factor) in terms.iter().zip(factors) {
                    let (radix, suffixes) =
                        (color_count(self.net, factor), self.tokens(term, factor));
                    for (prefix, count) in std::mem::take(&mut bag) {
                        bag.extend(suffixes.iter().map(|(c, n)| (prefix * radix + c, count * n)));
                    }
                }
            }
            _ => todo!(),
        }
        bag
    }

    fn number(&self, number: &Number) -> i64 {
        match number {
            Number::Literal(value) => *value,
            Number::Cardinality { sort, of } => self.tokens(of, *sort).values().sum::<u64>() as i64,
            Number::Occurrences { sort, of, color } => {
                self.tokens(of, *sort).get(&self.color(color)).map_or(0, |&count| count as i64)
            }
            Number::Arithmetic(operator, left, right) => {
                operator.apply(self.number(left), self.number(right)).expect("it is defined")
            }
            _ => todo!(),
        }
    }

    pub fn holds(&self, guard: &Guard) -> bool {
        match guard {
            Guard::Constant(value) => *value,
            Guard::Not(part) => !self.holds(&part.guard),
            Guard::And(parts) => parts.iter().all(|part| self.holds(&part.guard)),
            Guard::Or(parts) => parts.iter().any(|part| self.holds(&part.guard)),
            Guard::Colors(is, left, right) => is.holds(self.color(left), self.color(right)),
            Guard::Numbers(is, left, right) => is.holds(self.number(left), self.number(right)),
            Guard::Member(color, subset) => self.is_member(color, *subset),
            Guard::SameTokens { sort, left, right } => {
                self.tokens(left, *sort) == self.tokens(right, *sort)
            }
            Guard::Contains { sort, whole, part } => {
                let whole = self.tokens(whole, *sort);
                self.tokens(part, *sort).iter().all(|(c, n)| whole.get(c).is_some_and(|m| m >= n))
            }
            _ => todo!(),
        }
    }
}

/// A binding that passes its guard. Its arcs are bags of cells.
#[derive(Debug, PartialEq, Eq)]
pub struct Binding {
    pub transition: usize,
    /// A color for each of [`Transition::variables`].
    pub values: Vec<usize>,
    pub inputs: Bag,
    pub outputs: Bag,
}

impl Binding {
    pub fn change(&self, cell: usize) -> i64 {
        let count = |bag: &Bag| bag.get(&cell).map_or(0, |&count| count as i64);
        count(&self.outputs) - count(&self.inputs)
    }

    pub fn touched(&self) -> impl Iterator<Item = usize> {
        self.inputs.keys().chain(self.outputs.keys()).copied()
    }
}

/// A net with its terms evaluated. A cell is one color of one place.
pub struct Ground<'a> {
    pub net: &'a Net,
    /// The cells of each place.
    pub cells: Vec<Range<usize>>,
    /// The tokens in each cell.
    pub marking: Vec<u64>,
    pub bindings: Vec<Binding>,
}

impl<'a> Ground<'a> {
    pub fn new(net: &'a Net) -> Ground<'a> {
        let mut ground = Ground { net, cells: vec![], marking: vec![], bindings: vec![] };
        for place in &net.places {
            let tokens = ground.evaluator(&[], &[]).tokens(&place.marking, place.sort);
            let start = ground.marking.len();
            let counts = (0..color_count(net, place.sort)).map(|c| *tokens.get(&c).unwrap_or(&0));
            ground.marking.extend(counts);
            ground.cells.push(start..ground.marking.len());
        }
        for (index, transition) in net.transitions.iter().enumerate() {
            ground.add_bindings(index, transition);
        }
        ground
    }

    pub fn evaluator<'b>(&self, variables: &'b [VariableId], values: &'b [usize]) -> Evaluator<'b>
    where
        'a: 'b,
    {
        Evaluator { net: self.net, variables, values }
    }

    /// Every assignment to `variables`, whatever the guard says.
    pub fn assignments(
        &self,
        variables: &[VariableId],
    ) -> impl Iterator<Item = Vec<usize>> + use<> {
        let net = self.net;
        let radices: Vec<_> = variables.iter().map(|&v| color_count(net, net[v].sort)).collect();
        (0..radices.iter().product()).map(move |number| digits(number, &radices))
    }

    fn add_bindings(&mut self, index: usize, transition: &Transition) {
        let variables = transition.variables();
        for values in self.assignments(&variables) {
            let evaluator = self.evaluator(&variables, &values);
            if transition.guard.as_ref().is_some_and(|guard| !evaluator.holds(&guard.guard)) {
                continue;
            }
            let (mut inputs, mut outputs) = (Bag::new(), Bag::new());
            for arc in &transition.arcs {
                for (color, count) in evaluator.tokens(&arc.tokens, self.net[arc.place].sort) {
                    let cell = self.cells[arc.place.index()].start + color;
                    add(&mut inputs, cell, count * u64::from(arc.kind.consumes()));
                    add(&mut outputs, cell, count * u64::from(arc.kind.produces()));
                }
            }
            self.bindings.push(Binding { transition: index, values, inputs, outputs });
        }
    }

    pub fn place_of(&self, cell: usize) -> PlaceId {
        PlaceId(self.cells.partition_point(|cells| cells.end <= cell) as u32)
    }

    pub fn cell_ordinals(&self, cell: usize) -> Vec<u64> {
        let place = self.place_of(cell);
        ordinals(self.net, self.net[place].sort, cell - self.cells[place.index()].start)
    }

    pub fn is_inhibiting(&self, place: PlaceId) -> bool {
        self.net.transitions.iter().flat_map(|t| &t.inhibitors).any(|arc| arc.place == place)
    }

    /// The indices of the bindings that can fire.
    pub fn enabled(&self, marking: &[u64]) -> Vec<usize> {
        let tokens =
            |place: PlaceId| marking[self.cells[place.index()].clone()].iter().sum::<u64>();
        let is_free = |t: &Transition| t.inhibitors.iter().all(|i| tokens(i.place) < i.threshold);
        let free: Vec<bool> = self.net.transitions.iter().map(is_free).collect();
        let is_enabled = |&index: &usize| {
            let binding = &self.bindings[index];
            free[binding.transition] && binding.inputs.iter().all(|(&cell, &n)| marking[cell] >= n)
        };
        (0..self.bindings.len()).filter(is_enabled).collect()
    }

    pub fn cell_name(&self, cell: usize) -> String {
        let place = &self.net[self.place_of(cell)];
        format!("{}[{}]", place.name, self.net.color_name(place.sort, &self.cell_ordinals(cell)))
    }

    pub fn marking_name(&self, marking: &[u64]) -> String {
        let marked = marking.iter().enumerate().filter(|&(_, &count)| count > 0);
        let terms: Vec<_> =
            marked.map(|(cell, n)| format!("{n}'{}", self.cell_name(cell))).collect();
        format!("{{{}}}", terms.join(" + "))
    }

    pub fn binding_name(&self, binding: &Binding) -> String {
        let transition = &self.net.transitions[binding.transition];
        let describe = |(variable, &value): (VariableId, &usize)| {
            let net::Variable { name, sort, .. } = &self.net[variable];
            format!("{name} = {}", self.net.color_name(*sort, &ordinals(self.net, *sort, value)))
        };
        let values: Vec<_> =
            transition.variables().into_iter().zip(&binding.values).map(describe).collect();
        format!("{}({})", transition.name, values.join(", "))
    }
}
