//! The paper's color approximation on listed values: the least sets of cells and events that are
//! closed under firing, if tokens were never used up.

use net::PlaceId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tree::Action;
use crate::{Engine, Tokens};

/// The marking that has any number of tokens in each cell that is reached.
struct Reached {
    /// By place.
    cells: Vec<Vec<u32>>,
    is_reached: Vec<bool>,
}

impl Reached {
    fn has(&self, cell: u32) -> bool {
        self.is_reached.get(cell as usize) == Some(&true)
    }
}

impl Tokens for Reached {
    fn count(&self, _: &Engine<'_>, cell: u32) -> u64 {
        if self.has(cell) { u64::MAX } else { 0 }
    }

    fn total(&self, _: PlaceId) -> u128 {
        0
    }

    fn fitting<'t>(
        &'t self,
        engine: &'t Engine<'_>,
        place: PlaceId,
        prefix: &'t [u64],
    ) -> impl Iterator<Item = Result<u32, &'t [u64]>> {
        let cells = self.cells[place.index()].iter().copied();
        cells.filter(move |&cell| engine.color(cell).1.starts_with(prefix)).map(Ok)
    }
}

struct Closure<'c, 'a> {
    engine: &'c mut Engine<'a>,
    reached: Reached,
    events: Vec<u32>,
    /// The nodes to look at.
    pending: Vec<u32>,
    /// By the cell that they lack.
    waiting: FxHashMap<u32, Vec<u32>>,
    /// By place, the nodes that match its tokens, each with how many it has seen.
    matching: Vec<Vec<(u32, usize)>>,
    /// Of those nodes. Several tokens may have one.
    children: FxHashSet<u32>,
}

/// The cells and the events. `None` if that takes more evaluator steps, or
/// `may_go_on` says no.
pub fn least_fixed_point(
    engine: &mut Engine<'_>,
    steps: u64,
    may_go_on: &dyn Fn() -> bool,
) -> Option<(Vec<u32>, Vec<u32>)> {
    let (net, initial, end) = (engine.net(), engine.initial().clone(), engine.spent() + steps);
    let mut closure = Closure {
        pending: net.firing_ids().map(|id| engine.root(id, &Vec::new())).collect(),
        engine,
        reached: Reached { cells: vec![Vec::new(); net.places.len()], is_reached: Vec::new() },
        events: Vec::new(),
        waiting: FxHashMap::default(),
        children: FxHashSet::default(),
        matching: vec![Vec::new(); net.places.len()],
    };
    for place in net.place_ids() {
        for color in initial.bag(place)?.keys() {
            let cell = closure.engine.cell(place, color);
            closure.reach(cell);
        }
    }
    while !closure.pending.is_empty() {
        while let Some(node) = closure.pending.pop() {
            (closure.engine.spent() < end && may_go_on()).then_some(())?;
            closure.visit(node)?;
        }
        net.place_ids().try_for_each(|place| closure.match_new_cells(place, end))?;
    }
    closure.events.sort_unstable();
    closure.events.dedup();
    Some((closure.reached.cells.concat(), closure.events))
}

impl Closure<'_, '_> {
    fn reach(&mut self, cell: u32) {
        let Reached { cells, is_reached } = &mut self.reached;
        is_reached.resize(self.engine.ground().owners.len(), false);
        if !std::mem::replace(&mut is_reached[cell as usize], true) {
            cells[self.engine.color(cell).0.index()].push(cell);
            self.pending.extend(self.waiting.remove(&cell).unwrap_or_default());
        }
    }

    fn visit(&mut self, node: u32) -> Option<()> {
        let (own, ground) = (&self.engine.tree.nodes[node as usize], self.engine.ground());
        let inputs =
            if let Action::Event(event) = own.action { &ground.inputs[event] } else { &[][..] };
        let tested = own.tests.iter().filter(|test| !test.is_inhibitor).map(|test| test.cell);
        if let Some(cell) =
            tested.chain(inputs.iter().map(|arc| arc.cell)).find(|&it| !self.reached.has(it))
        {
            self.waiting.entry(cell).or_default().push(node);
            return Some(());
        }
        match own.action {
            Action::Unlearned | Action::Guess(_) => {
                self.engine.learn(node, &self.reached);
                self.pending.push(node);
            }
            Action::Match { place, .. } => self.matching[place.index()].push((node, 0)),
            Action::Children(ref children, _) => self.pending.extend(children),
            Action::Event(event) if self.engine.fault(event).is_none() => {
                self.events.push(event);
                let brought = ground.changes[event].iter().filter(|change| change.by > 0);
                brought
                    .map(|it| it.cell)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .for_each(|it| self.reach(it));
            }
            Action::Event(_) | Action::Cut => return None,
        }
        Some(())
    }

    fn match_new_cells(&mut self, place: PlaceId, end: u64) -> Option<()> {
        let cells = &self.reached.cells[place.index()];
        for (node, seen) in &mut self.matching[place.index()] {
            self.engine.tree.spent += 1 + (cells.len() - *seen) as u64 / 8;
            for &cell in &cells[std::mem::replace(seen, cells.len())..] {
                if let Action::Match { ref prefix, pattern, .. } =
                    self.engine.tree.nodes[*node as usize].action
                    && self.engine.color(cell).1.starts_with(prefix)
                {
                    let child = self.engine.learn_match(*node, pattern, cell);
                    self.pending.extend(self.children.insert(child).then_some(child));
                    (self.engine.spent() < end).then_some(())?;
                }
            }
        }
        (self.engine.spent() < end).then_some(())
    }
}
