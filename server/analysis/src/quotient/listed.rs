//! The quotient by listing, for where diagrams run out of steps but few bindings are live.
//!
//! The pairs `(a, b)` with `b % a == 0` are few, but follow no pattern, so a relation between two
//! of them has no small diagram. Here each reachable color is a *cell* and each binding a list of
//! cells, and the same rule as in `replacement` is applied to those.

use rustc_hash::FxHashMap;

use super::{Classes, Flow, limits};
use crate::Count;
use crate::approximation::Approximation;
use crate::budget::LISTED_COLORS;
use crate::diagram::{Field, Frozen, Node, Op, Scratch, Store};
use crate::model::{Model, Side};

/// Cells or classes with their counts, sorted.
type Bag = Vec<(u32, u64)>;

struct Binding {
    transition: usize,
    values: Vec<u64>,
    /// By [`Side`].
    sides: [Bag; 3],
}

pub(crate) struct Lister<'a> {
    pub(crate) store: &'a Store,
    pub(crate) model: &'a Model,
    pub(crate) found: &'a Approximation,
    pub(crate) flows: &'a [Vec<Flow>],
}

/// The colors of each place, with their cells.
type Cells = Vec<FxHashMap<Vec<u64>, u32>>;

fn members(store: &Store, set: Node, fields: &[Field]) -> Vec<Vec<u64>> {
    let mut found = Vec::new();
    Frozen::new(store, set, &[], fields).for_each(
        &[],
        fields.len(),
        &mut Scratch::default(),
        &mut |it, _| found.push(it.to_vec()),
    );
    found
}

fn number<K: std::hash::Hash + Eq>(numbers: &mut FxHashMap<K, u32>, key: K) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(key).or_insert(next)
}

fn added(mut bag: Bag) -> Bag {
    bag.sort_unstable();
    let total = |same: &[(u32, u64)]| {
        (same[0].0, same.iter().fold(0, |sum: u64, &(_, count)| sum.saturating_add(count)))
    };
    bag.chunk_by(|one, other| one.0 == other.0).map(total).collect()
}

fn by_class(bag: &Bag, classes: &[u32]) -> Bag {
    added(bag.iter().map(|&(cell, count)| (classes[cell as usize], count)).collect())
}

impl Lister<'_> {
    /// The coarsest classes in place of these, and one binding for each distinct effect.
    pub(crate) fn quotient(&self, classes: &[Classes]) -> Option<(Vec<Classes>, Vec<Node>)> {
        let (store, model, found) = (self.store, self.model, self.found);
        let colors = model
            .places
            .iter()
            .zip(&found.reachable)
            .map(|(it, &set)| store.count(set, &it.fields));
        let live = model
            .transitions
            .iter()
            .zip(&found.live)
            .map(|(it, &set)| store.count(set, it.fields()));
        if colors.chain(live).sum::<Count>() > LISTED_COLORS.into() {
            return None;
        }
        let (cells, start) = self.cells()?;
        let bindings = self.bindings(&cells)?;
        let class_of =
            self.refine(&bindings, &self.uses(&bindings, &cells, classes, start.len())?, start)?;
        let classes = classes.iter().enumerate().map(|(place, old)| {
            let fields = &model.places[place].fields;
            let mut rows: Vec<_> = cells[place]
                .iter()
                .map(|(color, &cell)| (&color[..], i64::from(class_of[cell as usize]) + 1))
                .collect();
            Classes {
                relation: alike(store, &mut rows, old, fields),
                whole: None,
                splits: Vec::new(),
                rough: false,
                ..*old
            }
        });
        let (mut effects, mut kept) =
            (FxHashMap::default(), vec![Vec::new(); model.transitions.len()]);
        for binding in &bindings {
            let known = effects.len() as u32;
            let effect = binding.sides.each_ref().map(|bag| by_class(bag, &class_of));
            if number(&mut effects, (binding.transition, effect)) == known {
                kept[binding.transition].push((&binding.values[..], 1));
            }
        }
        let distinct = model
            .transitions
            .iter()
            .zip(&mut kept)
            .map(|(it, rows)| store.table(it.fields(), rows));
        Some((classes.collect(), distinct.collect()))
    }

    /// Also the first class of each cell.
    fn cells(&self) -> Option<(Cells, Vec<u32>)> {
        let (store, mut cells, mut classes, mut numbers) =
            (self.store, Cells::new(), Vec::new(), FxHashMap::default());
        for (index, place) in self.model.places.iter().enumerate() {
            let apart = if place.open {
                Node::ONE
            } else {
                limits::kept_apart(store, self.model, self.found, index)
            };
            let mut own = FxHashMap::default();
            for color in members(store, self.found.reachable[index], &place.fields) {
                let others = store.class_of(apart, &place.fields, &color);
                // A color that is apart from itself is apart from all.
                let alone = store.contains(others, &place.fields, &color).then_some(classes.len());
                own.insert(color, classes.len() as u32);
                classes.push(number(&mut numbers, (index, others, alone)));
            }
            cells.push(own);
        }
        store.halted().is_none().then_some((cells, classes))
    }

    fn bindings(&self, cells: &Cells) -> Option<Vec<Binding>> {
        let (store, mut bindings, scratch) = (self.store, Vec::new(), &mut Scratch::default());
        for (transition, compiled) in self.model.transitions.iter().enumerate() {
            let first = bindings.len();
            let live = members(store, self.found.live[transition], compiled.fields());
            bindings.extend(live.into_iter().map(|values| Binding {
                transition,
                values,
                sides: Default::default(),
            }));
            for flow in &self.flows[transition] {
                let port = &compiled.ports[flow.port];
                let tokens = Frozen::new(store, flow.weight, compiled.fields(), &port.fields);
                for Binding { values, sides, .. } in &mut bindings[first..] {
                    let whole = tokens.try_for_each(
                        values,
                        port.fields.len(),
                        scratch,
                        &mut |color, count| {
                            let cell = cells[port.place].get(color);
                            sides[flow.side as usize].extend(cell.map(|&cell| (cell, count)));
                            cell.is_some() && store.spend(1)
                        },
                    );
                    whole.then_some(())?;
                }
            }
        }
        for side in bindings.iter_mut().flat_map(|binding| &mut binding.sides) {
            *side = added(std::mem::take(side));
        }
        Some(bindings)
    }

    /// For each cell, the bindings that take it, each with a number for all else that it needs.
    fn uses(
        &self,
        bindings: &[Binding],
        cells: &Cells,
        classes: &[Classes],
        count: usize,
    ) -> Option<Vec<Vec<(u32, u32)>>> {
        let mut place_of = vec![0; count];
        cells.iter().enumerate().for_each(|(place, own)| {
            own.values().for_each(|&cell| place_of[cell as usize] = place)
        });
        let takes_whole = |transition: usize, place: usize| {
            let ports = &self.model.transitions[transition].ports;
            let mut inputs = self.flows[transition]
                .iter()
                .filter(|it| it.side == Side::Input && ports[it.port].place == place);
            classes[place].is_safe && inputs.all(|flow| flow.mentioned == 0)
        };
        let (mut uses, mut contexts) = (vec![Vec::new(); count], FxHashMap::default());
        for (index, Binding { transition, sides: [inputs, _, tests], .. }) in (0..).zip(bindings) {
            for (at, &(cell, _)) in inputs.iter().enumerate() {
                let mut others = inputs.clone();
                let is_whole = takes_whole(*transition, place_of[cell as usize]);
                if !is_whole {
                    others[at].1 -= 1;
                    others.retain(|&(_, count)| count > 0);
                }
                self.store.spend(others.len() as u64).then_some(())?;
                uses[cell as usize]
                    .push((number(&mut contexts, (transition, others, tests, is_whole)), index));
            }
        }
        Some(uses)
    }

    fn refine(
        &self,
        bindings: &[Binding],
        uses: &[Vec<(u32, u32)>],
        mut classes: Vec<u32>,
    ) -> Option<Vec<u32>> {
        let work =
            bindings.iter().flat_map(|it| &it.sides).map(Vec::len).sum::<usize>() + classes.len();
        while self.store.spend(work as u64) {
            let (mut outputs, mut signatures) = (FxHashMap::default(), FxHashMap::default());
            let output = |it: &Binding| {
                number(&mut outputs, by_class(&it.sides[Side::Output as usize], &classes))
            };
            let brought: Vec<u32> = bindings.iter().map(output).collect();
            let finer = uses.iter().zip(&classes).map(|(uses, &class)| {
                let mut moves: Vec<_> = uses
                    .iter()
                    .map(|&(context, binding)| (context, brought[binding as usize]))
                    .collect();
                moves.sort_unstable();
                moves.dedup();
                number(&mut signatures, (class, moves))
            });
            let finer: Vec<u32> = finer.collect();
            if std::mem::replace(&mut classes, finer) == classes {
                return Some(classes);
            }
        }
        None
    }
}

/// Relates the colors of `rows` that have the same number. Only shared classes are squared.
fn alike(store: &Store, rows: &mut Vec<(&[u64], i64)>, old: &Classes, fields: &[Field]) -> Node {
    let mut sizes = FxHashMap::<i64, usize>::default();
    rows.iter().for_each(|row| *sizes.entry(row.1).or_default() += 1);
    if sizes.len() == 1 && rows.len() > 1 {
        return Node::ONE;
    }
    rows.retain(|row| sizes[&row.1] > 1);
    let numbers = store.table(fields, rows);
    let other = store.change_lane(numbers, fields, 0, 1);
    let shared = store.and(store.support(numbers), store.support(other));
    store.or(old.discrete, store.without(shared, store.apply(Op::Differ, numbers, other)))
}
