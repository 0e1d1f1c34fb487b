//! The reachable markings of the P/T net, stored in a few bytes each.

mod breadth;
mod layout;
mod rules;
mod store;

use net::limits;

pub(crate) use breadth::Breadth;
use layout::{Layout, bits_for};
use rules::Rules;
use store::Store;

use crate::Stop;
use crate::flat::{FlatNet, View};
use crate::meter::Meter;

/// The markings that tell which places are seldom marked.
const SAMPLE: u32 = 2048;

/// Markings, each with the one that it was first reached from. One of them is *loaded*.
pub(crate) struct Space<'a> {
    net: &'a FlatNet,
    layout: Layout,
    rules: Rules,
    store: Store,
    pub(crate) parents: Vec<u32>,
    /// The size at which the rules are next tuned.
    next_tuning: u32,
    /// The markings that were packed anew.
    repacked: u64,
    loaded: u32,
    pub(crate) view: View,
    pub(crate) marked: Vec<u32>,
    pub(crate) enabled: Vec<u32>,
    scratch: Vec<u64>,
}

impl<'a> Space<'a> {
    /// The initial marking has number 0.
    pub(crate) fn new(net: &'a FlatNet) -> Space<'a> {
        let layout = Layout::first(net);
        let mut scratch = vec![0; layout.words()];
        net.places().for_each(|at| layout.write(&mut scratch, at, net.initial[at as usize]));
        let mut store = Store::new(layout.words());
        store.add(&scratch);
        Space {
            net,
            rules: Rules::new(net, &layout, &frequencies(&layout, &store)),
            layout,
            store,
            parents: vec![0],
            next_tuning: SAMPLE,
            repacked: 0,
            loaded: 0,
            view: View::empty(net),
            marked: Vec::new(),
            enabled: Vec::new(),
            scratch,
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> u32 {
        self.store.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.store.bytes() + 4 * self.parents.len()
    }

    /// Sets `view`, `marked` and `enabled`. Returns the work.
    #[inline]
    pub(crate) fn load(&mut self, number: u32) -> usize {
        let Space { net, view, marked, enabled, .. } = self;
        for place in marked.drain(..) {
            view.tokens[place as usize] = 0;
            view.totals[net.owners[place as usize] as usize] = 0;
        }
        enabled.iter().for_each(|&at| view.enabled[net.origins[at as usize] as usize] = 0);
        let words = self.store.get(number);
        self.layout.each_marked(words, |place, tokens| {
            marked.push(place);
            view.tokens[place as usize] = tokens;
            view.totals[net.owners[place as usize] as usize] += u128::from(tokens);
        });
        let work = self.rules.enabled(words, marked, enabled);
        enabled.iter().for_each(|&at| view.enabled[net.origins[at as usize] as usize] += 1);
        view.is_dead = enabled.is_empty();
        self.loaded = number;
        work + words.len() + 4 * marked.len() + 2 * enabled.len()
    }

    /// Fires a transition that is enabled in the loaded marking, and stores the result if it is
    /// new. It stops at the limit if that would make more than `most`, or too many tokens.
    #[inline]
    pub(crate) fn follow(
        &mut self,
        transition: u32,
        most: u32,
        meter: &mut Meter<'_>,
    ) -> Result<u32, Stop> {
        meter.work += 20 + 2 * self.scratch.len() as u64;
        while !self.fire(transition) {
            self.widen(transition, meter)?;
        }
        if let Some(number) = self.store.find(&self.scratch) {
            return Ok(number);
        }
        if self.len() >= most {
            return Err(Stop::Limit);
        }
        let number = self.store.add(&self.scratch);
        self.parents.push(self.loaded);
        if number == self.next_tuning {
            self.next_tuning = number.saturating_mul(8);
            self.tune();
        }
        Ok(number)
    }

    #[inline]
    fn fire(&mut self, transition: u32) -> bool {
        self.scratch.copy_from_slice(self.store.get(self.loaded));
        self.rules.fire(transition, &mut self.scratch)
    }

    #[cold]
    fn tune(&mut self) {
        self.rules = Rules::new(self.net, &self.layout, &frequencies(&self.layout, &self.store));
    }

    /// Gives more bits to the places that overflow, and to the other colors of theirs.
    #[cold]
    fn widen(&mut self, transition: u32, meter: &mut Meter<'_>) -> Result<(), Stop> {
        const MOST_BITS: u32 = limits::TOKENS.count_ones();
        let mut wanted = vec![0; self.view.totals.len()];
        for change in &self.net.changes[transition] {
            let place = change.place as usize;
            let tokens = self.view.tokens[place].saturating_add_signed(change.by);
            if tokens > limits::TOKENS {
                return Err(Stop::Limit);
            }
            if tokens > self.layout.fields[place].most() {
                let own = &mut wanted[self.net.owners[place] as usize];
                *own = (bits_for(tokens) * 3 / 2).min(MOST_BITS).max(*own);
            }
        }
        // Where places overflow one after the other, all grow at once.
        let cost = u64::from(self.len()) + self.net.origins.len() as u64;
        self.repacked += cost;
        if self.repacked > 4 * cost + 100_000 {
            let widest = wanted.iter().copied().max().unwrap_or(0);
            wanted.fill(widest);
        }
        let fields = self.layout.fields.iter().zip(&self.net.owners);
        let bits =
            fields.map(|(field, &owner)| field.mask.count_ones().max(wanted[owner as usize]));
        let layout = Layout::new(bits);
        self.store.repack(&self.layout, &layout);
        self.scratch.resize(layout.words(), 0);
        self.layout = layout;
        self.tune();
        meter.spend(cost as usize * (20 + 4 * self.marked.len()))
    }

    /// The markings from the initial one to this one.
    pub(crate) fn path_to(&self, number: u32) -> Vec<u32> {
        crate::graph::path_to(&self.parents, number)
    }

    /// The transitions along a path of markings. The last but one stays loaded.
    pub(crate) fn steps_along(&mut self, path: &[u32]) -> Vec<u32> {
        let steps = path.windows(2).map(|pair| {
            self.load(pair[0]);
            let mut enabled = self.enabled.clone();
            enabled.sort_unstable();
            let leads = |&at: &u32| self.fire(at) && self.scratch == self.store.get(pair[1]);
            enabled.into_iter().find(leads).expect("each marking of a path follows the last")
        });
        steps.collect()
    }

    /// By place, whether it has tokens in some marking.
    pub(crate) fn ever_marked(&self) -> Vec<bool> {
        let used = self.store.used_bits();
        self.layout.fields.iter().map(|field| field.read(&used) > 0).collect()
    }
}

/// How many of some markings have tokens in each place.
fn frequencies(layout: &Layout, store: &Store) -> Vec<u32> {
    let mut frequencies = vec![0; layout.fields.len()];
    for number in (0..store.len()).step_by(store.len().div_ceil(SAMPLE) as usize) {
        layout.each_marked(store.get(number), |place, _| frequencies[place as usize] += 1);
    }
    frequencies
}
