//! XML ids for names that may be any text.

use net::{Net, PlaceId, TransitionId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{continues_name, starts_name};

/// A distinct XML name for each place and transition: its own, if that is one.
///
/// Unfolded ids add `_N` or `_sum`. No two of those clash, since each splits at its last `_`
/// into its stem and its suffix.
#[derive(Clone, Debug)]
pub struct NodeIds {
    places: Vec<String>,
    transitions: Vec<String>,
}

impl NodeIds {
    pub fn new(net: &Net) -> NodeIds {
        let place_names = net.places.iter().map(|place| place.name.as_str());
        let names = place_names.chain(net.transitions.iter().map(|node| node.name.as_str()));
        let mut places: Vec<String> = names.clone().map(str::to_owned).collect();
        if !names.clone().all(is_xml_name) {
            let mut pool = IdPool::reserving(names.filter(|name| is_xml_name(name)));
            for id in places.iter_mut().filter(|id| !is_xml_name(id)) {
                *id = pool.fresh(id);
            }
        }
        let transitions = places.split_off(net.places.len());
        NodeIds { places, transitions }
    }

    pub fn place(&self, place: PlaceId) -> &str {
        &self.places[place.index()]
    }

    pub fn transition(&self, transition: TransitionId) -> &str {
        &self.transitions[transition.index()]
    }
}

/// Hands out XML names, each once.
pub struct IdPool {
    taken: FxHashSet<String>,
    /// The last number tried after each stem.
    numbers: FxHashMap<String, usize>,
}

impl IdPool {
    pub fn reserving<'n>(ids: impl Iterator<Item = &'n str>) -> IdPool {
        IdPool { taken: ids.map(str::to_owned).collect(), numbers: FxHashMap::default() }
    }

    /// As close to `name` as is valid and free.
    pub fn fresh(&mut self, name: &str) -> String {
        let mut stem = name.replace(|character| !continues_name(character), "_");
        if !stem.starts_with(starts_name) {
            stem.insert(0, '_');
        }
        let mut id = stem.clone();
        while !self.taken.insert(id.clone()) {
            let number = self.numbers.entry(stem.clone()).or_insert(1);
            *number += 1;
            id = format!("{stem}_{number}");
        }
        id
    }
}

fn is_xml_name(name: &str) -> bool {
    name.starts_with(starts_name) && name.chars().all(continues_name)
}
