//! Read-only copies of diagrams, which threads walk while unfolding.

use rustc_hash::FxHashMap;

use super::engine::{Engine, LEAF};
use super::field::{Bit, bits_in_order};
use super::{Field, Node, Store};

/// A set with a node for every bit on every path, which numbers its members.
pub(crate) struct Layers {
    bits: Vec<Bit>,
    /// Node 0 is the empty set.
    nodes: Vec<Layer>,
    root: u32,
}

#[derive(Clone, Copy, Default)]
struct Layer {
    children: [u32; 2],
    low_members: u64,
    members: u64,
}

impl Layers {
    /// The set has fewer than 2^63 members.
    pub(crate) fn new(store: &Store, set: Node, fields: &[Field]) -> Layers {
        let nodes = vec![Layer::default(), Layer { members: 1, ..Layer::default() }];
        let mut layers = Layers { bits: bits_in_order(fields), nodes, root: 0 };
        layers.root = layers.copy(&store.engine.borrow(), set, 0, &mut FxHashMap::default());
        layers
    }

    fn copy(
        &mut self,
        engine: &Engine,
        set: Node,
        depth: usize,
        known: &mut FxHashMap<(Node, usize), u32>,
    ) -> u32 {
        if set.is_empty() || depth == self.bits.len() {
            return u32::from(!set.is_empty());
        }
        if let Some(&copied) = known.get(&(set, depth)) {
            return copied;
        }
        let (low, high) = engine.get(set).split(set, self.bits[depth].level);
        let children = [low, high].map(|child| self.copy(engine, child, depth + 1, known));
        let [low_members, high_members] = children.map(|child| self.nodes[child as usize].members);
        let members = low_members.saturating_add(high_members);
        self.nodes.push(Layer { children, low_members, members });
        known.insert((set, depth), self.nodes.len() as u32 - 1);
        self.nodes.len() as u32 - 1
    }

    /// The number of a member.
    pub(crate) fn rank(&self, values: &[u64]) -> u64 {
        let (mut node, mut rank) = (self.root, 0);
        for bit in &self.bits {
            let (layer, side) = (&self.nodes[node as usize], bit.of(values));
            rank += layer.low_members * side as u64;
            node = layer.children[side];
        }
        rank
    }

    /// Sets `values` to the member with this number, and `path` to the nodes on the way.
    pub(crate) fn seek(&self, mut rank: u64, values: &mut [u64], path: &mut Vec<u32>) {
        path.clear();
        let mut node = self.root;
        for bit in &self.bits {
            path.push(node);
            let layer = &self.nodes[node as usize];
            let side = usize::from(rank >= layer.low_members);
            rank -= layer.low_members * side as u64;
            bit.set(values, side);
            node = layer.children[side];
        }
    }

    /// Moves on to the next member, if there is one.
    pub(crate) fn step(&self, values: &mut [u64], path: &mut [u32]) {
        let high = |node: u32| self.nodes[node as usize].children[1];
        let can_turn = |&depth: &usize| self.bits[depth].of(values) == 0 && high(path[depth]) != 0;
        let Some(turn) = (0..path.len()).rev().find(can_turn) else { return };
        self.bits[turn].set(values, 1);
        let mut node = high(path[turn]);
        for (bit, visited) in self.bits.iter().zip(path).skip(turn + 1) {
            *visited = node;
            let children = self.nodes[node as usize].children;
            let side = usize::from(children[0] == 0);
            bit.set(values, side);
            node = children[side];
        }
    }
}

/// A multiset over some `free` fields that depends on other, `given` ones.
pub(crate) struct Frozen {
    free: Vec<Bit>,
    /// Node 0 is zero.
    nodes: Vec<FrozenNode>,
    root: u32,
}

#[derive(Clone, Copy)]
struct FrozenNode {
    level: u32,
    given: Option<Bit>,
    children: [u32; 2],
    value: u64,
}

/// Marks the nodes that hold nothing for the current `given` values, so each is tried once.
#[derive(Default)]
pub(crate) struct Scratch {
    barren_in: Vec<u64>,
    round: u64,
    is_stopped: bool,
    point: Vec<u64>,
}

impl Frozen {
    pub(crate) fn new(store: &Store, tokens: Node, given: &[Field], free: &[Field]) -> Frozen {
        let zero = FrozenNode { level: LEAF, given: None, children: [0; 2], value: 0 };
        let mut frozen = Frozen { free: bits_in_order(free), nodes: vec![zero], root: 0 };
        let known = &mut FxHashMap::from_iter([(Node::ZERO, 0)]);
        frozen.root = frozen.copy(&store.engine.borrow(), tokens, &bits_in_order(given), known);
        frozen
    }

    fn copy(
        &mut self,
        engine: &Engine,
        node: Node,
        given: &[Bit],
        known: &mut FxHashMap<Node, u32>,
    ) -> u32 {
        if let Some(&copied) = known.get(&node) {
            return copied;
        }
        let decision = engine.get(node);
        let value = engine.value(node);
        let children = match value {
            Some(_) => [0; 2],
            None => {
                [decision.low, decision.high].map(|child| self.copy(engine, child, given, known))
            }
        };
        let position = given.binary_search_by_key(&decision.level, |bit| bit.level);
        self.nodes.push(FrozenNode {
            level: decision.level,
            given: position.ok().map(|position| given[position]),
            children,
            value: value.unwrap_or_default() as u64,
        });
        known.insert(node, self.nodes.len() as u32 - 1);
        self.nodes.len() as u32 - 1
    }

    fn follow(&self, mut node: u32, given: &[u64]) -> u32 {
        while let Some(bit) = self.nodes[node as usize].given {
            node = self.nodes[node as usize].children[bit.of(given)];
        }
        node
    }

    /// The value, where there are no free fields.
    pub(crate) fn value(&self, given: &[u64]) -> u64 {
        self.nodes[self.follow(self.root, given) as usize].value
    }

    /// How many points of the free fields have tokens, or `u64::MAX` if more.
    pub(crate) fn count(&self, given: &[u64]) -> u64 {
        self.count_from(self.root, 0, given, &mut FxHashMap::default())
    }

    fn count_from(
        &self,
        node: u32,
        depth: usize,
        given: &[u64],
        known: &mut FxHashMap<(u32, usize), u64>,
    ) -> u64 {
        let node = self.follow(node, given);
        let Some(bit) = self.free.get(depth).filter(|_| node != 0) else {
            return (node != 0).into();
        };
        if let Some(&count) = known.get(&(node, depth)) {
            return count;
        }
        let here = &self.nodes[node as usize];
        let children = if here.level == bit.level { here.children } else { [node; 2] };
        let [low, high] = children.map(|child| self.count_from(child, depth + 1, given, known));
        *known.entry((node, depth)).or_insert(low.saturating_add(high))
    }

    /// Visits each point of the `width` free fields that has tokens.
    pub(crate) fn for_each(
        &self,
        given: &[u64],
        width: usize,
        scratch: &mut Scratch,
        visit: &mut impl FnMut(&[u64], u64),
    ) {
        self.try_for_each(given, width, scratch, &mut |point, count| {
            visit(point, count);
            true
        });
    }

    /// The same, until `visit` says to stop. It tells whether it went through all.
    pub(crate) fn try_for_each(
        &self,
        given: &[u64],
        width: usize,
        scratch: &mut Scratch,
        visit: &mut impl FnMut(&[u64], u64) -> bool,
    ) -> bool {
        scratch.is_stopped = false;
        scratch.round += 1;
        scratch.point.clear();
        scratch.point.resize(width, 0);
        if scratch.barren_in.len() < self.nodes.len() {
            scratch.barren_in.resize(self.nodes.len(), 0);
        }
        self.walk(self.root, 0, given, scratch, visit);
        !scratch.is_stopped
    }

    fn walk(
        &self,
        node: u32,
        depth: usize,
        given: &[u64],
        scratch: &mut Scratch,
        visit: &mut impl FnMut(&[u64], u64) -> bool,
    ) -> bool {
        let node = self.follow(node, given);
        if node == 0 || scratch.barren_in[node as usize] == scratch.round {
            return false;
        }
        let here = &self.nodes[node as usize];
        let Some(bit) = self.free.get(depth) else {
            scratch.is_stopped = !visit(&scratch.point, here.value);
            return true;
        };
        let children = if here.level == bit.level { here.children } else { [node; 2] };
        let mut found = false;
        for (side, child) in children.into_iter().enumerate() {
            if child != 0 && !scratch.is_stopped {
                bit.set(&mut scratch.point, side);
                found |= self.walk(child, depth + 1, given, scratch, visit);
            }
        }
        if !found {
            scratch.barren_in[node as usize] = scratch.round;
        }
        found
    }
}
