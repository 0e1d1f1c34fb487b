//! The four reductions done by enumeration: the sizes that the analysis must reach.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use analysis::Reductions;

use crate::flat::{Flat, Step};
use crate::ground::{Binding, Ground};
use crate::interpret::{Bag, add};

/// What approximation and folding leave of a net.
pub struct Remainder {
    /// For each cell.
    pub reachable: Vec<bool>,
    /// For each binding.
    pub live: Vec<bool>,
    /// For each cell: no live binding changes it, so its arcs go.
    folded: Vec<bool>,
}

impl Remainder {
    pub fn new(ground: &Ground, reductions: Reductions) -> Remainder {
        let cells = ground.marking.len();
        let mut left = Remainder {
            reachable: (0..cells).map(|cell| ground.is_color(cell)).collect(),
            live: vec![true; ground.bindings.len()],
            folded: vec![false; cells],
        };
        loop {
            if reductions.approximation {
                left.approximate(ground);
            }
            if !reductions.folding || !left.fold(ground) {
                return left;
            }
        }
    }

    fn approximate(&mut self, ground: &Ground) {
        self.reachable = ground.marking.iter().map(|&count| count > 0).collect();
        let candidates = std::mem::replace(&mut self.live, vec![false; ground.bindings.len()]);
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (index, binding) in ground.bindings.iter().enumerate() {
                let is_new = candidates[index] && !self.live[index];
                if is_new && binding.inputs.keys().all(|&cell| self.reachable[cell]) {
                    binding.outputs.keys().for_each(|&cell| self.reachable[cell] = true);
                    (self.live[index], grew) = (true, true);
                }
            }
        }
    }

    /// Returns whether a binding died.
    fn fold(&mut self, ground: &Ground) -> bool {
        let mut increased = vec![false; ground.marking.len()];
        self.folded.fill(true);
        for (binding, _) in ground.bindings.iter().zip(&self.live).filter(|(_, live)| **live) {
            for cell in binding.touched() {
                increased[cell] |= binding.change(cell) > 0;
                self.folded[cell] &= binding.change(cell) == 0;
            }
        }
        let is_short =
            |(&cell, &count): (&usize, &u64)| !increased[cell] && count > ground.marking[cell];
        let before = self.live.clone();
        for (binding, live) in ground.bindings.iter().zip(&mut self.live) {
            *live &= !binding.inputs.iter().any(is_short);
        }
        self.live != before
    }

    fn folded_bindings(&self, ground: &Ground) -> Vec<Binding> {
        let unfolded = |bag: &Bag| {
            bag.iter().filter(|(cell, _)| !self.folded[**cell]).map(|(&c, &n)| (c, n)).collect()
        };
        let live = ground.bindings.iter().zip(&self.live).filter(|(_, live)| **live);
        live.map(|(binding, _)| Binding {
            transition: binding.transition,
            values: Vec::new(),
            inputs: unfolded(&binding.inputs),
            outputs: unfolded(&binding.outputs),
            tests: binding
                .tests
                .iter()
                .filter(|it| self.reachable[*it.0])
                .map(|(&c, &n)| (c, n))
                .collect(),
        })
        .collect()
    }
}

/// Gives equal keys equal numbers, from 0.
fn renumber<Key: Ord>(keys: impl Iterator<Item = Option<Key>>) -> (Vec<Option<usize>>, usize) {
    let mut numbers = BTreeMap::new();
    let mut number = |key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    };
    let numbered = keys.map(|key| key.map(&mut number)).collect();
    (numbered, numbers.len())
}

/// Two colors stay together while each can replace the other in every input, the other consumed
/// tokens unchanged, with the same output up to classes.
fn stable_partition(
    ground: &Ground,
    reachable: &[bool],
    bindings: &[Binding],
) -> (Vec<Option<usize>>, usize) {
    let mut contexts = HashMap::new();
    let mut uses = vec![Vec::new(); reachable.len()];
    for (index, binding) in bindings.iter().enumerate() {
        for &cell in binding.inputs.keys() {
            let less_one =
                |(&other, &count): (&usize, &u64)| (other, count - u64::from(other == cell));
            let others: Vec<_> = binding.inputs.iter().map(less_one).filter(|o| o.1 > 0).collect();
            let next = contexts.len();
            uses[cell].push((
                *contexts.entry((binding.transition, others, &binding.tests)).or_insert(next),
                index,
            ));
        }
    }
    let cells = 0..reachable.len();
    // A cell that is tested for several tokens stands alone.
    let mut tested = vec![Vec::new(); reachable.len()];
    for (index, binding) in bindings.iter().enumerate() {
        binding
            .tests
            .iter()
            .for_each(|(&cell, &n)| tested[cell].push((index, (n > 1).then_some(cell))));
    }
    let (mut class_of, mut count) = renumber(
        cells.clone().map(|cell| reachable[cell].then(|| (ground.place_of(cell), &tested[cell]))),
    );
    loop {
        let (outputs, _) = renumber(bindings.iter().map(|binding| {
            let mut output = Bag::new();
            for (&cell, &count) in &binding.outputs {
                add(&mut output, class_of[cell].expect("outputs are reachable"), count);
            }
            Some(output)
        }));
        let (finer, finer_count) = renumber(cells.clone().map(|cell| {
            let moves: BTreeSet<_> = uses[cell].iter().map(|&(c, b)| (c, outputs[b])).collect();
            Some((class_of[cell]?, moves))
        }));
        if finer_count == count {
            return (finer, count);
        }
        (class_of, count) = (finer, finer_count);
    }
}

pub fn unfold(ground: &Ground, reductions: Reductions) -> Flat {
    let left = Remainder::new(ground, reductions);
    let bindings = left.folded_bindings(ground);
    let (class_of, mut places) = if reductions.quotient {
        stable_partition(ground, &left.reachable, &bindings)
    } else {
        renumber(left.reachable.iter().enumerate().map(|(cell, kept)| kept.then_some(cell)))
    };
    let mut flat = Flat { class_of, ..Flat::default() };
    for place in ground.net.place_ids() {
        flat.sum_of.push(ground.is_inhibiting(place).then_some(places));
        places += usize::from(ground.is_inhibiting(place));
    }
    flat.marking = vec![0; places];
    flat.marking = flat.marking_image(ground, &ground.marking).expect("it is reachable");
    flat.steps = bindings.iter().map(|binding| step(ground, &flat, binding)).collect();
    if reductions.quotient {
        flat.steps.sort();
        flat.steps.dedup();
    }
    flat
}

fn step(ground: &Ground, flat: &Flat, binding: &Binding) -> Step {
    let image = |bag: &Bag| {
        flat.image(ground, bag.iter().map(|(&cell, &n)| (cell, n))).expect("it is reachable")
    };
    let class = |cell: usize| flat.class_of[cell].expect("it is reachable");
    let mut inhibitors: Bag = binding.tests.iter().map(|(&cell, &n)| (class(cell), n)).collect();
    for arc in &ground.net.transitions[binding.transition].inhibitors {
        let sum = flat.sum_of[arc.place.index()].expect("it inhibits");
        let threshold = inhibitors.entry(sum).or_insert(arc.threshold);
        *threshold = arc.threshold.min(*threshold);
    }
    let (inputs, outputs) = (image(&binding.inputs), image(&binding.outputs));
    Step { transition: binding.transition, inputs, outputs, inhibitors }
}
