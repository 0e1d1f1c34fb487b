//! Reads an [`Unfolding`] into memory, and checks what it promises about its counts.

use std::ops::Range;

use analysis::{Analysis, Count, FlatArc, Slot, Unfolding};
use fastrand::Rng;
use net::{PlaceId, TransitionId, VariableId};

use crate::flat::{Flat, Step};
use crate::ground::Ground;
use crate::interpret::{Bag, colors, colors_in_box, ordinals};
use crate::{Outcome, ensure};

struct Collector<'a> {
    ground: &'a Ground<'a>,
    unfolding: &'a Unfolding,
    flat: Flat,
}

pub fn collect(ground: &Ground, analysis: &Analysis) -> Outcome<Flat> {
    let unfolding = &analysis.unfolding()?;
    let flat = Flat { class_of: vec![None; ground.marking.len()], ..Flat::default() };
    let mut collector = Collector { ground, unfolding, flat };
    for place in ground.net.place_ids() {
        collector.add_place(place)?;
        let size = analysis.place_size(place);
        let found = (unfolding.place_count(place).into(), unfolding.sum_marking(place).is_some());
        ensure!(
            found == (size.classes.clone(), size.summed) || !size.exact && found.0 < size.classes,
            "counts",
            "{} unfolds to {found:?}, but its size is {size:?}",
            ground.net[place].name
        );
    }
    for transition in ground.net.transition_ids() {
        collector.add_transition(transition)?;
        let size = analysis.transition_size(transition);
        let found = Count::from(unfolding.transition_count(transition));
        ensure!(
            found == size.unfolded || !size.exact && found < size.unfolded,
            "counts",
            "{} unfolds to {found}, but its size is {size:?}",
            ground.net[transition].name
        );
    }
    let (flat, size) = (collector.flat, analysis.size());
    let (places, transitions) = (Count::from(flat.marking.len()), Count::from(flat.steps.len()));
    let is_bound = places <= size.places && transitions <= size.transitions;
    ensure!(
        (&places, &transitions) == (&size.places, &size.transitions) || !size.exact && is_bound,
        "counts",
        "the unfolding has {places} places and {transitions} transitions, not {size:?}"
    );
    Ok(flat)
}

/// Short ranges: from every offset of a short list, from some of a long one.
fn windows(length: u64) -> Vec<Range<u64>> {
    let mut random = Rng::with_seed(length);
    let mut starts: Vec<u64> = (0..=length).collect();
    random.shuffle(&mut starts);
    starts.truncate(24);
    starts.into_iter().map(|start| start..length.min(start + random.u64(1..5))).collect()
}

fn slice<'a, T>(items: &'a [T], range: &Range<u64>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}

impl Collector<'_> {
    fn add_place(&mut self, place: PlaceId) -> Outcome {
        let Collector { ground, unfolding, flat, .. } = self;
        let net::Place { name, sort, .. } = &ground.net[place];
        let (start, count) = (flat.marking.len(), unfolding.place_count(place));
        flat.starts.push(start);
        for class in 0..count {
            let boxes = unfolding.class_colors(place, class);
            ensure!(!boxes.is_empty(), "classes", "class {class} of {name} is empty");
            for color in boxes.iter().flat_map(|sides| colors_in_box(ground.net, *sort, sides)) {
                let cell = ground.cells[place.index()].start + color;
                let earlier = flat.class_of[cell].replace(start + class as usize);
                ensure!(earlier.is_none(), "classes", "{} is listed twice", ground.cell_name(cell));
            }
        }
        let markings: Vec<u64> = unfolding.markings(place, 0..count).collect();
        ensure!(markings.len() as u64 == count, "counts", "{name}: {count} but {markings:?}");
        for window in windows(count) {
            let part: Vec<u64> = unfolding.markings(place, window.clone()).collect();
            ensure!(part == slice(&markings, &window), "offsets", "{name} differs in {window:?}");
        }
        flat.marking.extend(markings);
        flat.sum_of.push(unfolding.sum_marking(place).map(|_| flat.marking.len()));
        flat.marking.extend(unfolding.sum_marking(place));
        Ok(())
    }

    fn add_transition(&mut self, transition: TransitionId) -> Outcome {
        let name = &self.ground.net[transition].name;
        let count = self.unfolding.transition_count(transition);
        let steps = self.steps(transition, 0..count)?;
        ensure!(steps.len() as u64 == count, "counts", "{name} yields {} of {count}", steps.len());
        for window in windows(count) {
            let part = self.steps(transition, window.clone())?;
            ensure!(part == slice(&steps, &window), "offsets", "{name} differs in {window:?}");
            if let Some(step) = part.first() {
                let mut cursor = self.unfolding.transitions(transition, window);
                cursor.advance();
                self.check_witness(step, &cursor.binding())?;
            }
        }
        self.flat.steps.extend(steps);
        Ok(())
    }

    fn steps(&self, transition: TransitionId, range: Range<u64>) -> Outcome<Vec<Step>> {
        let mut steps = Vec::new();
        let bound = self.unfolding.arc_bound(transition);
        let mut cursor = self.unfolding.transitions(transition, range.clone());
        while let Some(found) = cursor.advance() {
            let arcs = found.inputs.len() + found.outputs.len() + found.inhibitors.len();
            ensure!(arcs as u64 <= bound, "counts", "{found:?} has over {bound} arcs");
            ensure!((steps.len() as u64) < range.end - range.start, "counts", "passed {range:?}");
            steps.push(Step {
                transition: transition.index(),
                inputs: self.bag(&found.inputs)?,
                outputs: self.bag(&found.outputs)?,
                inhibitors: self.bag(&found.inhibitors)?,
            });
        }
        Ok(steps)
    }

    fn bag(&self, arcs: &[FlatArc]) -> Outcome<Bag> {
        let mut bag = Bag::new();
        for arc in arcs {
            let place = match arc.slot {
                Slot::Sum => self.flat.sum_of[arc.place.index()],
                Slot::Class(class) => (class < self.unfolding.place_count(arc.place))
                    .then(|| self.flat.starts[arc.place.index()] + class as usize),
            };
            let is_new = place.is_some_and(|place| bag.insert(place, arc.weight).is_none());
            ensure!(is_new && arc.weight > 0, "arcs", "{arc:?} is invalid among {arcs:?}");
        }
        Ok(bag)
    }

    /// The binding named for a P/T transition passes the guard and has the same effect.
    fn check_witness(&self, step: &Step, named: &[(VariableId, String)]) -> Outcome {
        let Ground { net, bindings, .. } = self.ground;
        let transition = &net.transitions[step.transition];
        let value = |variable: VariableId| {
            let (_, name) = named.iter().find(|(found, _)| *found == variable)?;
            let sort = net[variable].sort;
            colors(net, sort)
                .into_iter()
                .find(|&color| net.color_name(sort, &ordinals(net, sort, color)) == *name)
        };
        let values: Option<Vec<usize>> = transition.variables().into_iter().map(value).collect();
        let effect = bindings
            .iter()
            .find(|b| b.transition == step.transition && Some(&b.values) == values.as_ref())
            .and_then(|binding| self.flat.effect_image(self.ground, binding));
        ensure!(
            effect == Some(self.flat.effect(self.ground, step)),
            "witness",
            "{named:?} is not a binding of {} behind {step:?}",
            transition.name
        );
        Ok(())
    }
}
