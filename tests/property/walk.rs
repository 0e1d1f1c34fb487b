//! Samples the markings of a net.

use std::collections::HashSet;

use fastrand::Rng;

use crate::ground::Ground;

/// Enough for a counter to go round the largest color set twice.
const MARKINGS: usize = 100;
const STEPS: usize = 400;

pub struct State {
    pub marking: Vec<u64>,
    /// Indices into [`Ground::bindings`].
    pub enabled: Vec<usize>,
}

impl State {
    pub fn new(ground: &Ground, marking: Vec<u64>) -> State {
        State { enabled: ground.enabled(&marking), marking }
    }
}

/// Reachable markings, the initial one first, by a random walk that restarts when it is stuck.
pub fn walk(ground: &Ground) -> Vec<State> {
    let mut random = Rng::with_seed(0);
    let mut seen = HashSet::from([ground.marking.clone()]);
    let mut states = vec![State::new(ground, ground.marking.clone())];
    let mut current = 0;
    for _ in 0..STEPS {
        match step(ground, &states[current], &mut random) {
            Some(marking) if seen.insert(marking.clone()) => {
                current = states.len();
                states.push(State::new(ground, marking));
            }
            _ => current = random.usize(..states.len()),
        }
        if states.len() == MARKINGS {
            break;
        }
    }
    states
}

/// Draws the transition first, so that one with many bindings does not starve the others.
fn step(ground: &Ground, state: &State, random: &mut Rng) -> Option<Vec<u64>> {
    let transition = |index: usize| ground.bindings[index].transition;
    let groups: Vec<_> = state.enabled.chunk_by(|&a, &b| transition(a) == transition(b)).collect();
    let group = random.choice(groups)?;
    Some(ground.fire(&state.marking, *random.choice(group)?))
}

/// The cells that hold a token in one of `states` or in a successor.
pub fn marked_cells(ground: &Ground, states: &[State]) -> Vec<usize> {
    let mut marked: Vec<bool> = ground.marking.iter().map(|&count| count > 0).collect();
    for binding in fired_bindings(ground, states) {
        ground.bindings[binding].outputs.keys().for_each(|&cell| marked[cell] = true);
    }
    (0..marked.len()).filter(|&cell| marked[cell]).collect()
}

pub fn fired_bindings(ground: &Ground, states: &[State]) -> Vec<usize> {
    let mut fired = vec![false; ground.bindings.len()];
    states.iter().flat_map(|state| &state.enabled).for_each(|&binding| fired[binding] = true);
    (0..fired.len()).filter(|&binding| fired[binding]).collect()
}
