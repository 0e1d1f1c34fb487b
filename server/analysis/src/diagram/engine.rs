//! Node storage, the operation cache and the step counter.

use rustc_hash::FxHashMap;

use super::{Field, Fields};
use crate::Cancellation;
use crate::budget::{NODES, WASTED_STEPS};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node(u32);

impl Node {
    /// Zero everywhere: the empty set.
    pub(crate) const ZERO: Node = Node(0);
    /// One everywhere, even beyond the size of a field.
    pub(crate) const ONE: Node = Node(1);

    pub(crate) fn is_empty(self) -> bool {
        self == Node::ZERO
    }

    pub(super) fn id(self) -> u32 {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Budget,
    Overflow,
    IntegerOverflow,
    /// A term that must have a value has none.
    Undefined,
    Memory,
    Cancelled,
}

pub(super) const LEAF: u32 = u32::MAX;

/// A leaf keeps the halves of its value in `low` and `high`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Decision {
    pub(super) level: u32,
    pub(super) low: Node,
    pub(super) high: Node,
}

impl Decision {
    /// The two branches at `level`, which is not below the node's own.
    #[inline]
    pub(super) fn split(self, node: Node, level: u32) -> (Node, Node) {
        if self.level == level { (self.low, self.high) } else { (node, node) }
    }
}

/// An operation's tag, which is never 0, and its operands.
pub(super) type Key = [u32; 4];

#[derive(Clone, Copy)]
struct Cached {
    key: Key,
    result: Node,
}

const VACANT: Cached = Cached { key: [0; 4], result: Node::ZERO };
const LARGEST_CACHE: usize = 1 << 19;
const STEPS_BETWEEN_CHECKS: u64 = 2048;

#[derive(Clone)]
pub(super) struct Engine {
    nodes: Vec<Decision>,
    /// Open addressing. 0 is vacant, which is why `Node::ZERO` is never entered.
    unique: Vec<u32>,
    cache: Vec<Cached>,
    pub(super) cubes: FxHashMap<Fields, Node>,
    pub(super) renamings: FxHashMap<Fields, u32>,
    pub(super) differences: FxHashMap<(Field, Field, i64, i64), Node>,
    pub(super) named: FxHashMap<u32, Node>,
    pub(super) steps: u64,
    next_check: u64,
    limit: u64,
    wasted: u64,
    ample_steps: u64,
    /// What every budget is multiplied by.
    pub(super) effort: u64,
    pub(super) node_limit: usize,
    /// At this step it is as good as cancelled.
    pub(super) last_step: u64,
    pub(super) stop: Option<Stop>,
    pub(super) cancellation: Cancellation,
}

pub(super) struct Outer {
    limit: u64,
    steps: u64,
}

#[inline]
fn mix(first: u32, second: u32, third: u32) -> usize {
    let pair = u64::from(first) << 32 | u64::from(second);
    let hash = (pair ^ u64::from(third).wrapping_mul(0xC2B2_AE3D_27D4_EB4F)).rotate_left(23) ^ pair;
    (hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 36) as usize
}

impl Engine {
    pub(super) fn new(cancellation: Cancellation, ample_steps: u64) -> Engine {
        let mut engine = Engine {
            nodes: vec![Decision { level: LEAF, low: Node(0), high: Node(0) }],
            unique: vec![0; 1 << 10],
            cache: vec![VACANT; 1 << 9],
            cubes: FxHashMap::default(),
            renamings: FxHashMap::default(),
            differences: FxHashMap::default(),
            named: FxHashMap::default(),
            steps: 0,
            next_check: 0,
            limit: u64::MAX,
            wasted: 0,
            ample_steps,
            effort: 1,
            node_limit: NODES,
            last_step: u64::MAX,
            stop: None,
            cancellation,
        };
        engine.leaf(1);
        engine
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(super) fn get(&self, node: Node) -> Decision {
        self.nodes[node.0 as usize]
    }

    #[inline]
    pub(super) fn value(&self, node: Node) -> Option<i64> {
        let Decision { level, low, high } = self.get(node);
        (level == LEAF).then_some((u64::from(high.0) << 32 | u64::from(low.0)) as i64)
    }

    pub(super) fn leaf(&mut self, value: i64) -> Node {
        if value == 0 {
            return Node::ZERO;
        }
        let (low, high) = (Node(value as u32), Node((value >> 32) as u32));
        self.intern(Decision { level: LEAF, low, high })
    }

    /// `level` must be above both branches.
    #[inline]
    pub(super) fn decide(&mut self, level: u32, low: Node, high: Node) -> Node {
        if low == high { low } else { self.intern(Decision { level, low, high }) }
    }

    fn intern(&mut self, decision: Decision) -> Node {
        let mask = self.unique.len() - 1;
        let mut slot = mix(decision.low.0, decision.high.0, decision.level) & mask;
        while self.unique[slot] != 0 {
            if self.nodes[self.unique[slot] as usize] == decision {
                return Node(self.unique[slot]);
            }
            slot = (slot + 1) & mask;
        }
        let id = self.nodes.len() as u32;
        self.nodes.push(decision);
        self.unique[slot] = id;
        if self.nodes.len() * 2 > self.unique.len() {
            self.grow_unique();
        }
        Node(id)
    }

    #[cold]
    fn grow_unique(&mut self) {
        let factor = if self.unique.len() < 1 << 20 { 4 } else { 2 };
        self.unique = vec![0; self.unique.len() * factor];
        let mask = self.unique.len() - 1;
        for (id, decision) in self.nodes.iter().enumerate().skip(1) {
            let mut slot = mix(decision.low.0, decision.high.0, decision.level) & mask;
            while self.unique[slot] != 0 {
                slot = (slot + 1) & mask;
            }
            self.unique[slot] = id as u32;
        }
    }

    #[inline]
    fn cache_slot(&self, key: Key) -> usize {
        mix(key[1], key[2], key[3].wrapping_mul(61).wrapping_add(key[0])) & (self.cache.len() - 1)
    }

    /// The cached result, or nonsense once halted. A miss counts as a step.
    #[inline]
    pub(super) fn recall(&mut self, key: Key) -> Option<Node> {
        let cached = &self.cache[self.cache_slot(key)];
        if cached.key == key {
            return Some(cached.result);
        }
        self.is_out_of_steps().then_some(Node::ZERO)
    }

    /// Counts a step.
    #[inline]
    pub(super) fn is_out_of_steps(&mut self) -> bool {
        self.steps += 1;
        self.steps >= self.next_check && self.must_stop()
    }

    #[inline]
    pub(super) fn remember(&mut self, key: Key, result: Node) -> Node {
        if self.stop.is_none() {
            let slot = self.cache_slot(key);
            self.cache[slot] = Cached { key, result };
        }
        result
    }

    #[cold]
    fn must_stop(&mut self) -> bool {
        if self.cancellation.is_cancelled() || self.steps > self.last_step {
            self.stop = Some(Stop::Cancelled);
        } else if self.nodes.len() > self.node_limit {
            self.stop = Some(Stop::Memory);
        } else if self.steps >= self.limit {
            self.halt(Stop::Budget);
        }
        if self.stop.is_some() {
            return true;
        }
        self.next_check = self.limit.min(self.steps + STEPS_BETWEEN_CHECKS);
        if self.cache.len() < LARGEST_CACHE && self.steps > 6 * self.cache.len() as u64 {
            self.grow_cache();
        }
        false
    }

    fn grow_cache(&mut self) {
        let larger = vec![VACANT; self.cache.len() * 4];
        for cached in std::mem::replace(&mut self.cache, larger) {
            self.remember(cached.key, cached.result);
        }
    }

    pub(super) fn halt(&mut self, stop: Stop) -> Node {
        self.stop.get_or_insert(stop);
        self.next_check = 0;
        Node::ZERO
    }

    pub(super) fn is_strained(&self) -> bool {
        self.wasted / self.effort > WASTED_STEPS
            || self.steps / self.effort > self.ample_steps
            || self.nodes.len() > self.node_limit / 2
    }

    pub(super) fn begin_attempt(&mut self, steps: u64) -> Result<Outer, Stop> {
        if self.cancellation.is_cancelled() {
            self.halt(Stop::Cancelled);
        }
        self.stop.map_or(Ok(()), Err)?;
        let outer = Outer { limit: self.limit, steps: self.steps };
        self.limit = self.limit.min(self.steps.saturating_add(steps));
        self.next_check = self.next_check.min(self.limit);
        Ok(outer)
    }

    /// Running out of memory and being cancelled outlast the attempt.
    pub(super) fn end_attempt(&mut self, outer: Outer) -> Result<(), Stop> {
        self.limit = outer.limit;
        let Some(stop) = self.stop else { return Ok(()) };
        if !matches!(stop, Stop::Memory | Stop::Cancelled) {
            self.stop = None;
            self.wasted += self.steps - outer.steps;
        }
        Err(stop)
    }
}
