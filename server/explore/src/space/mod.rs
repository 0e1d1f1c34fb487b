//! The reachable markings of the P/T net, stored in a few bytes each.

mod breadth;
mod layout;
mod rules;
mod sieve;
mod store;
mod totals;

use fixedbitset::FixedBitSet;
use net::flat::Test;
use net::{Formula, PlaceId, limits};

pub(crate) use breadth::Breadth;
use layout::{Layout, bits_for, unrolled};
use rules::Rules;
use store::Store;
use totals::Totals;

use crate::Stop;
use crate::flat::{FlatNet, Predicate, Run, View};
use crate::graph::Labels;
use crate::meter::Meter;

/// The markings that tell which places are seldom marked.
const SAMPLE: u32 = 2048;

/// Markings, each with the one that it was first reached from. One of them is *loaded*.
pub(crate) struct Space<'a> {
    net: &'a FlatNet,
    layout: Layout,
    rules: Rules,
    totals: Totals,
    store: Store,
    parents: Vec<u32>,
    /// The size at which the rules are next tuned.
    next_tuning: u32,
    /// The markings that were packed anew.
    repacked: u64,
    /// The first marking and transition that brought too many tokens, and the place.
    pub(crate) overflow: Option<(u32, u32, Option<PlaceId>)>,
    loaded: u32,
    enabled: Vec<u32>,
    enabled_probes: Vec<u32>,
    view: View,
    /// The places and the colored transitions that are not zero in `view`.
    viewed: [Vec<u32>; 2],
}

impl<'a> Space<'a> {
    /// The initial marking has number 0.
    pub(crate) fn new(net: &'a FlatNet) -> Space<'a> {
        let layout = Layout::first(net);
        let mut initial = vec![0; layout.words()];
        net.places().for_each(|at| layout.write(&mut initial, at, net.initial[at as usize]));
        let store = Store::new(&initial);
        Space {
            net,
            rules: Rules::new(net, &layout, &frequencies(&layout, &store), false),
            totals: Totals::new(net, &layout),
            layout,
            store,
            parents: vec![0],
            next_tuning: SAMPLE,
            repacked: 0,
            overflow: None,
            loaded: 0,
            view: View::empty(net),
            viewed: Default::default(),
            enabled: Vec::new(),
            enabled_probes: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> u32 {
        self.store.len()
    }

    fn bytes(&self) -> usize {
        self.store.bytes() + 4 * self.parents.len()
    }

    /// Sets `enabled`. Returns the work.
    #[inline]
    fn load(&mut self, number: u32) -> usize {
        self.loaded = number;
        let work = self.rules.enabled(&self.layout, self.store.get(number), &mut self.enabled);
        let first_probe = self.net.first_probe;
        if first_probe < self.net.transitions().end {
            self.enabled_probes.clear();
            self.enabled_probes.extend(self.enabled.extract_if(.., |at| *at >= first_probe));
        }
        work
    }

    /// Sets `view` to the loaded marking. Returns the work.
    fn unpack(&mut self) -> usize {
        let Space { net, view, viewed: [places, origins], .. } = self;
        let (tokens, totals, owners) =
            (&mut view.tokens[..], &mut view.totals[..], &net.owners[..]);
        for place in places.drain(..) {
            tokens[place as usize] = 0;
            totals[owners[place as usize] as usize] = 0;
        }
        self.layout.each_marked(self.store.get(self.loaded), |place, count| {
            places.push(place);
            tokens[place as usize] = count;
            totals[owners[place as usize] as usize] += u128::from(count);
        });
        origins.drain(..).for_each(|origin| view.enabled[origin as usize] = 0);
        let enabled = self.enabled.iter().chain(&self.enabled_probes);
        origins.extend(enabled.map(|&at| net.origins[at as usize]));
        origins.iter().for_each(|&origin| view.enabled[origin as usize] += 1);
        view.is_dead = self.enabled.is_empty();
        4 * places.len() + 2 * origins.len()
    }

    /// Appends the marking after a transition that the loaded one enables. Returns false, and
    /// appends nothing, if a place needs more bits.
    #[inline]
    fn fire(&self, transition: u32, markings: &mut Vec<u64>) -> bool {
        let start = markings.len();
        let loaded = self.store.get(self.loaded);
        let fits = unrolled(
            loaded.len(),
            #[inline(always)]
            |words| self.rules.fire(transition, &loaded[..words], markings),
        );
        if !fits {
            markings.truncate(start);
        }
        fits
    }

    #[cold]
    fn tune(&mut self) {
        self.next_tuning = self.len().saturating_mul(8).max(SAMPLE);
        let frequencies = frequencies(&self.layout, &self.store);
        self.rules = Rules::new(self.net, &self.layout, &frequencies, self.len() >= SAMPLE);
    }

    /// Gives more bits to the places that overflow, and to the other colors of theirs. `others` are
    /// packed anew too. It stops if there are too many tokens, or too few bytes.
    #[cold]
    fn widen(
        &mut self,
        transition: u32,
        others: &mut Vec<u64>,
        most_bytes: u64,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        const MOST_BITS: u32 = limits::TOKENS.count_ones();
        let work = self.unpack();
        let mut wanted = vec![0; self.view.totals.len()];
        for change in &self.net.changes[transition] {
            let place = change.place as usize;
            let tokens = self.view.tokens[place].saturating_add_signed(change.by);
            if tokens > limits::TOKENS {
                let owner = Some(self.net.owners[place]);
                let owner = owner.filter(|&it| (it as usize) < self.net.colored_places());
                self.overflow.get_or_insert((self.loaded, transition, owner.map(PlaceId)));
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
        if 8 * layout.words() as u64 * u64::from(self.len()) > most_bytes {
            return Err(Stop::Limit);
        }
        self.store.repack(&self.layout, &layout);
        layout.repack(&self.layout, others);
        self.totals = Totals::new(self.net, &layout);
        self.layout = layout;
        self.tune();
        meter.spend(cost as usize * (20 + work))
    }

    /// The markings from the initial one to this one.
    pub(crate) fn path_to(&self, number: u32) -> Vec<u32> {
        crate::graph::path_to(&self.parents, number)
    }

    /// The transitions along a path of markings. It loads them in turn.
    pub(crate) fn steps_along(&mut self, path: &[u32]) -> Vec<u32> {
        let mut next = Vec::new();
        let steps = path.windows(2).map(|pair| {
            self.load(pair[0]);
            self.enabled.sort_unstable();
            let leads = |&&transition: &&u32| {
                next.clear();
                self.fire(transition, &mut next) && next == self.store.get(pair[1])
            };
            *self.enabled.iter().find(leads).expect("each marking of a path follows the last")
        });
        steps.collect()
    }

    pub(crate) fn run_to(&mut self, number: u32, is_shortest: bool) -> Run {
        Run { steps: self.steps_along(&self.path_to(number)), loop_start: None, is_shortest }
    }

    /// The tokens in each colored place.
    pub(crate) fn totals(&self, number: u32) -> Vec<u128> {
        let places = 0..self.net.colored_places() as u32;
        places.map(|place| self.totals.of(place, self.store.get(number))).collect()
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

impl Labels for Space<'_> {
    type Atom = Test;

    fn markings(&self) -> usize {
        self.len() as usize
    }

    fn satisfying(
        &mut self,
        formulas: &[&Formula<Test>],
        meter: &mut Meter<'_>,
    ) -> Result<Vec<FixedBitSet>, Stop> {
        let predicates: Vec<_> =
            formulas.iter().map(|it| Predicate::new(self.net, it, true)).collect();
        let size: usize = predicates.iter().map(Predicate::size).sum();
        let mut sets = vec![FixedBitSet::with_capacity(self.markings()); formulas.len()];
        for number in 0..self.len() {
            meter.spend(self.load(number) + self.unpack() + size)?;
            for (set, predicate) in sets.iter_mut().zip(&predicates) {
                set.set(number as usize, predicate.holds(&self.view));
            }
        }
        Ok(sets)
    }

    fn each_enabled(&mut self, marking: u32, visit: &mut dyn FnMut(usize)) -> usize {
        let work = self.load(marking);
        self.enabled.iter().for_each(|&at| visit(self.net.origins[at as usize] as usize));
        work
    }
}
