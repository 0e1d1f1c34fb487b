//! A net with every binding listed.

use std::ops::Range;

use net::{ArcKind, Net, PlaceId, VariableId};

use crate::interpret::{Bag, Evaluator, add, color_count, colors, is_color, ordinals};

/// A binding that passes its guard and leaves no arc undefined. Its arcs are bags of cells.
#[derive(Debug, PartialEq, Eq)]
pub struct Binding {
    pub transition: usize,
    /// A color for each of [`net::Transition::variables`].
    pub values: Vec<usize>,
    pub inputs: Bag,
    pub outputs: Bag,
    /// For each cell, the lowest count at which an `unless` arc blocks it.
    pub tests: Bag,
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

/// A net with its terms evaluated. A cell is one number of a color in one place.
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
            let tokens =
                Evaluator::new(net).tokens_of(&place.marking, place.sort).expect("it is defined");
            let start = ground.marking.len();
            let counts = (0..color_count(net, place.sort)).map(|c| *tokens.get(&c).unwrap_or(&0));
            ground.marking.extend(counts);
            ground.cells.push(start..ground.marking.len());
        }
        for (index, transition) in net.transitions.iter().enumerate() {
            let bindings =
                ground.bindings(index, &ground.assignments(&transition.variables()), true);
            ground.bindings.extend(bindings);
        }
        ground
    }

    pub fn evaluator<'b>(&self, variables: &'b [VariableId], values: &'b [usize]) -> Evaluator<'b>
    where
        'a: 'b,
    {
        let values = variables.iter().copied().zip(values.iter().copied()).collect();
        Evaluator { values, ..Evaluator::new(self.net) }
    }

    /// Every assignment to `variables`, whatever the guard says.
    pub fn assignments(&self, variables: &[VariableId]) -> Vec<Evaluator<'a>> {
        Evaluator::new(self.net).extended(variables)
    }

    /// Those of `assignments` that are bindings, perhaps of the transition without its outputs.
    pub fn bindings(&self, index: usize, assignments: &[Evaluator], outputs: bool) -> Vec<Binding> {
        let guard = &self.net.transitions[index].guard;
        let passes =
            |it: &&Evaluator| guard.iter().all(|guard| it.holds(&guard.guard) == Some(true));
        assignments
            .iter()
            .filter(passes)
            .filter_map(|it| self.binding(index, it, outputs))
            .collect()
    }

    fn binding(&self, transition: usize, evaluator: &Evaluator, gives: bool) -> Option<Binding> {
        let (mut inputs, mut outputs, mut tests) = (Bag::new(), Bag::new(), Bag::new());
        let arcs = self.net.transitions[transition].arcs.iter();
        for arc in arcs.filter(|arc| gives || arc.kind != ArcKind::Out) {
            for (color, count) in evaluator.tokens_of(&arc.tokens, self.net[arc.place].sort)? {
                let cell = self.cells[arc.place.index()].start + color;
                add(&mut inputs, cell, count * u64::from(arc.kind.consumes()));
                add(&mut outputs, cell, count * u64::from(arc.kind.produces()));
                if arc.kind == ArcKind::Unless {
                    tests.entry(cell).and_modify(|it| *it = count.min(*it)).or_insert(count);
                }
            }
        }
        let values = evaluator.values.iter().map(|it| it.1).collect();
        Some(Binding { transition, values, inputs, outputs, tests })
    }

    /// The cells of a place that are colors.
    pub fn colors(&self, place: PlaceId) -> Vec<usize> {
        let start = self.cells[place.index()].start;
        colors(self.net, self.net[place].sort).into_iter().map(|color| start + color).collect()
    }

    pub fn is_color(&self, cell: usize) -> bool {
        let place = self.place_of(cell);
        is_color(self.net, self.net[place].sort, cell - self.cells[place.index()].start)
    }

    pub fn fire(&self, marking: &[u64], binding: usize) -> Vec<u64> {
        let (mut marking, binding) = (marking.to_vec(), &self.bindings[binding]);
        binding.inputs.iter().for_each(|(&cell, count)| marking[cell] -= count);
        for reset in &self.net.transitions[binding.transition].resets {
            marking[self.cells[reset.place.index()].clone()].fill(0);
        }
        binding.outputs.iter().for_each(|(&cell, count)| marking[cell] += count);
        marking
    }

    pub fn tokens(&self, marking: &[u64], place: PlaceId) -> u64 {
        marking[self.cells[place.index()].clone()].iter().sum()
    }

    /// The ordinals of each variable in turn.
    pub fn binding_ordinals(&self, binding: &Binding) -> Vec<u64> {
        let values =
            self.net.transitions[binding.transition].variables().into_iter().zip(&binding.values);
        values
            .flat_map(|(variable, &value)| ordinals(self.net, self.net[variable].sort, value))
            .collect()
    }

    /// The tokens of each place.
    pub fn bags(&self, marking: &[u64]) -> Vec<Bag> {
        let bag = |cells: &Range<usize>| {
            marking[cells.clone()].iter().copied().enumerate().filter(|it| it.1 > 0).collect()
        };
        self.cells.iter().map(bag).collect()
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
        let priority =
            |&index: &usize| self.net.transitions[self.bindings[index].transition].priority;
        let mut found = Vec::from_iter(
            (0..self.bindings.len()).filter(|&it| self.is_enabled(&self.bindings[it], marking)),
        );
        let highest = found.iter().map(priority).max();
        found.retain(|index| Some(priority(index)) == highest);
        found
    }

    /// Priorities aside.
    pub fn is_enabled(&self, binding: &Binding, marking: &[u64]) -> bool {
        let inhibitors = &self.net.transitions[binding.transition].inhibitors;
        binding.inputs.iter().all(|(&cell, &n)| marking[cell] >= n)
            && binding.tests.iter().all(|(&cell, &n)| marking[cell] < n)
            && inhibitors.iter().all(|it| self.tokens(marking, it.place) < it.threshold)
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
