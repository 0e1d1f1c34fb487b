//! A P/T net held in memory, and the check that it is bisimilar to its colored net.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use fastrand::Rng;

use crate::ground::{Binding, Ground};
use crate::interpret::{Bag, add};
use crate::walk::State;
use crate::{Outcome, ensure};

/// How a step changes each P/T place, zeros left out.
type Effect = BTreeMap<usize, i64>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step {
    pub transition: usize,
    pub inputs: Bag,
    pub outputs: Bag,
    pub inhibitors: Bag,
}

impl Step {
    fn is_enabled(&self, marking: &[u64]) -> bool {
        self.inputs.iter().all(|(&place, &count)| marking[place] >= count)
            && self.inhibitors.iter().all(|(&place, &count)| marking[place] < count)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Flat {
    /// The P/T place of each cell, if it has one.
    pub class_of: Vec<Option<usize>>,
    /// The summation place of each colored place, if it has one.
    pub sum_of: Vec<Option<usize>>,
    /// The first P/T place of each colored place.
    pub starts: Vec<usize>,
    pub marking: Vec<u64>,
    pub steps: Vec<Step>,
}

impl Flat {
    pub fn nodes(&self) -> usize {
        self.marking.len() + self.steps.len()
    }

    /// In a place that the step resets, it is what is there afterwards.
    pub fn effect(&self, ground: &Ground, step: &Step) -> Effect {
        let is_reset = |place: usize| {
            ground.net.transitions[step.transition].resets.iter().any(|reset| {
                let at = reset.place.index();
                self.sum_of[at] == Some(place)
                    || self.class_of[ground.cells[at].clone()].contains(&Some(place))
            })
        };
        let mut effect: Effect = step.outputs.iter().map(|(&p, &n)| (p, n as i64)).collect();
        for (&place, &count) in step.inputs.iter().filter(|it| !is_reset(*it.0)) {
            *effect.entry(place).or_default() -= count as i64;
        }
        effect.retain(|_, change| *change != 0);
        effect
    }

    /// The tokens that stand for `cells`; `None` if one of them has no P/T place.
    pub fn image(&self, ground: &Ground, cells: impl Iterator<Item = (usize, u64)>) -> Option<Bag> {
        let mut image = Bag::new();
        for (cell, count) in cells.filter(|&(_, count)| count > 0) {
            add(&mut image, self.class_of[cell]?, count);
            if let Some(sum) = self.sum_of[ground.place_of(cell).index()] {
                add(&mut image, sum, count);
            }
        }
        Some(image)
    }

    pub fn marking_image(&self, ground: &Ground, marking: &[u64]) -> Option<Vec<u64>> {
        let image = self.image(ground, marking.iter().copied().enumerate())?;
        Some((0..self.marking.len()).map(|place| *image.get(&place).unwrap_or(&0)).collect())
    }

    pub fn effect_image(&self, ground: &Ground, binding: &Binding) -> Option<Effect> {
        let image = |bag: &Bag| self.image(ground, bag.iter().map(|(&cell, &n)| (cell, n)));
        let (inputs, outputs) = (image(&binding.inputs)?, image(&binding.outputs)?);
        let transition = binding.transition;
        Some(self.effect(ground, &Step { transition, inputs, outputs, inhibitors: Bag::new() }))
    }

    /// Summing tokens by class must be a bisimulation: each of `states` and its image have the
    /// same labelled steps, up to that sum. This keeps the token count of every colored place.
    pub fn check_bisimilar(&self, ground: &Ground, states: &[State]) -> Outcome {
        ensure!(
            self.marking_image(ground, &ground.marking).as_ref() == Some(&self.marking),
            "initial marking",
            "{:?} does not match the classes {:?}",
            self.marking,
            self.class_of
        );
        let mut moves = HashMap::new();
        let mut number = |transition: usize, effect: Option<Effect>| {
            let next = moves.len();
            *moves.entry((transition, effect)).or_insert(next)
        };
        let step_moves: Vec<usize> = self
            .steps
            .iter()
            .map(|step| number(step.transition, Some(self.effect(ground, step))))
            .collect();
        let mut binding_moves = vec![None; ground.bindings.len()];
        for state in states {
            let name = || ground.marking_name(&state.marking);
            let image = self.marking_image(ground, &state.marking);
            ensure!(image.is_some(), "bisimilar", "a token of {} has no P/T place", name());
            let image = image.unwrap_or_default();
            let mut offered: BTreeMap<usize, &Step> = (step_moves.iter().copied().zip(&self.steps))
                .filter(|(_, step)| step.is_enabled(&image))
                .collect();
            let priority = |step: &Step| ground.net.transitions[step.transition].priority;
            let highest = offered.values().map(|step| priority(step)).max();
            offered.retain(|_, step| Some(priority(step)) == highest);
            let mut matched = BTreeSet::new();
            for &index in &state.enabled {
                let binding = &ground.bindings[index];
                let wanted = *binding_moves[index].get_or_insert_with(|| {
                    number(binding.transition, self.effect_image(ground, binding))
                });
                ensure!(
                    offered.contains_key(&wanted),
                    "bisimilar",
                    "{} fires in {}, but no P/T transition does the same",
                    ground.binding_name(binding),
                    name()
                );
                matched.insert(wanted);
            }
            for (key, step) in offered {
                ensure!(
                    matched.contains(&key),
                    "bisimilar",
                    "{} can fire, but no binding does the same in {}",
                    self.step_name(ground, step),
                    name()
                );
            }
        }
        Ok(())
    }

    /// Markings that need not be reachable: a binding's input, each token swapped for one of its
    /// class. Both of the paper's methods hold for any marking over the colors that they keep.
    pub fn probes(&self, ground: &Ground) -> Vec<State> {
        const PROBES: usize = 40;
        let mut members = vec![Vec::new(); self.marking.len()];
        for (cell, class) in self.class_of.iter().enumerate() {
            class.iter().for_each(|&class| members[class].push(cell));
        }
        let is_kept = |b: &&Binding| b.inputs.keys().all(|&cell| self.class_of[cell].is_some());
        let kept: Vec<&Binding> = ground.bindings.iter().filter(is_kept).collect();
        let groups: Vec<_> = kept.chunk_by(|a, b| a.transition == b.transition).collect();
        let mut random = Rng::with_seed(0);
        let probe = |group: &&[&Binding]| {
            let mut marking = vec![0; ground.marking.len()];
            for (&cell, &count) in &group[random.usize(..group.len())].inputs {
                let members = &members[self.class_of[cell].expect("it is kept")];
                let moved = random.u64(0..=count);
                marking[members[random.usize(..members.len())]] += moved;
                marking[cell] += count - moved;
            }
            State::new(ground, marking)
        };
        groups.iter().cycle().take(PROBES).map(probe).collect()
    }

    fn step_name(&self, ground: &Ground, step: &Step) -> String {
        let term = |(&place, count): (&usize, &u64)| match self
            .class_of
            .iter()
            .position(|&class| class == Some(place))
        {
            Some(cell) => format!("{count}'class of {}", ground.cell_name(cell)),
            None => format!("{count}'sum"),
        };
        let side = |bag: &Bag| bag.iter().map(term).collect::<Vec<_>>().join(" + ");
        let name = &ground.net.transitions[step.transition].name;
        format!("the P/T transition {name}: {} -> {}", side(&step.inputs), side(&step.outputs))
    }
}
