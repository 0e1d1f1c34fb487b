//! Random nets, small enough to enumerate.

mod computed;
mod properties;
mod sorts;
mod terms;

use fastrand::Rng;
use net::{
    Arc, ArcKind, Color, Inhibitor, Multiset, Net, Place, PlaceId, Site, SortId, SortKind, Span,
    Transition, VariableId,
};

use crate::interpret::{Evaluator, color_count};

/// The most assignments that the variables of one transition may have.
const ASSIGNMENTS: usize = 2500;

struct Generator {
    random: Rng,
    net: Net,
    /// The sorts that places and guards use, the common ones repeated.
    sorts: Vec<SortId>,
    /// The variables of the transition being made; `None` in an initial marking.
    variables: Option<Vec<VariableId>>,
    /// How often a term is unusual. Plain nets are those with many colors to merge.
    oddity: f64,
    /// It goes beyond symmetric nets.
    is_modern: bool,
    /// The variables of the binders around the term being made.
    bound: Vec<VariableId>,
    /// The term being made may read the marking.
    is_property: bool,
}

/// Odd seeds have color sets of 10 to 40 colors, even seeds of at most 5. Of each kind, every
/// other one is a symmetric net.
pub fn generate(seed: u64) -> Net {
    let mut random = Rng::with_seed(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let oddity = [0.02, 0.1, 0.2, 0.4][random.usize(..4)];
    let net = Net::new("Random");
    let mut generator = Generator {
        random,
        net,
        sorts: Vec::new(),
        variables: None,
        oddity,
        is_modern: seed % 4 >= 2,
        bound: Vec::new(),
        is_property: false,
    };
    generator.add_sorts(seed % 2 == 1);
    for _ in 0..generator.random.usize(2..=5) {
        generator.add_place();
    }
    for _ in 0..generator.random.usize(1..=4) {
        generator.add_transition();
    }
    for _ in 0..generator.pick(&[0, 0, 1, 2]) {
        generator.add_property();
    }
    generator.net
}

/// The net with a few priorities, or reset arcs, or both.
pub fn with_priorities_and_resets(mut net: Net, seed: u64) -> Net {
    let mut random = Rng::with_seed(!seed);
    let (has_priorities, has_resets) =
        [(true, false), (false, true), (true, true)][random.usize(..3)];
    for transition in &mut net.transitions {
        transition.priority =
            if has_priorities { [-1, 0, 0, 0, 1, 2][random.usize(..6)] } else { 0 };
        while has_resets && random.u8(..3) == 0 {
            let place = PlaceId(random.u32(..net.places.len() as u32));
            transition.resets.push(net::Reset { place, site: Site::default() });
        }
    }
    net
}

impl Generator {
    fn chance(&mut self, probability: f64) -> bool {
        self.random.f64() < probability
    }

    fn is_odd(&mut self) -> bool {
        self.chance(self.oddity)
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())]
    }

    fn any_sort(&mut self) -> SortId {
        self.sorts[self.random.usize(..self.sorts.len())]
    }

    fn any_place(&mut self) -> PlaceId {
        PlaceId(self.random.u32(..self.net.places.len() as u32))
    }

    fn size(&self, sort: SortId) -> usize {
        color_count(&self.net, sort)
    }

    fn factors(&self, sort: SortId) -> Option<Vec<SortId>> {
        match &self.net[sort].kind {
            SortKind::Product(factors) => Some(factors.clone()),
            _ => None,
        }
    }

    fn add_place(&mut self) -> PlaceId {
        let sort = self.any_sort();
        let is_marked = self.net.places.is_empty() || self.chance(0.65);
        let marking = if is_marked { self.marking(sort) } else { Multiset::EMPTY };
        self.add_marked_place(sort, marking)
    }

    fn add_marked_place(&mut self, sort: SortId, marking: Multiset) -> PlaceId {
        self.net.add_place(Place {
            name: format!("p{}", self.net.places.len()),
            label: None,
            sort,
            marking,
            marking_span: Span::default(),
            site: Site::default(),
            damaged: false,
        })
    }

    fn marking(&mut self, sort: SortId) -> Multiset {
        let variables = self.variables.take();
        let marking = match self.random.u8(..10) {
            0..=2 => Multiset::All(sort),
            3 => terms::times(2, Multiset::All(sort)),
            4 => Multiset::Subset(self.subset(sort)),
            5 => self.odd_tokens(sort, 2),
            6 => Multiset::One(self.constant(sort)),
            _ => Multiset::Sum(self.several(2..=5, |this| this.tokens(sort, 1))),
        };
        self.variables = variables;
        let is_defined = Evaluator::new(&self.net).tokens_of(&marking, sort).is_some();
        if is_defined { marking } else { Multiset::All(sort) }
    }

    fn several<T>(
        &mut self,
        count: std::ops::RangeInclusive<usize>,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.random.usize(count)).map(|_| make(self)).collect()
    }

    fn add_transition(&mut self) {
        self.variables = Some(Vec::new());
        let mut arcs = match self.random.u8(..10) {
            0 => self.counter(),
            1 => self.look_up(),
            2 => self.symmetric_sum(),
            3 if self.net.transitions.is_empty() => self.pair(),
            _ => Vec::new(),
        };
        let inputs =
            if arcs.is_empty() { [0, 1, 1, 1, 1, 2, 2, 3] } else { [0, 0, 0, 0, 0, 0, 1, 1] };
        for _ in 0..self.pick(&inputs) {
            let kind = if self.chance(0.2) { ArcKind::Read } else { ArcKind::In };
            let place = self.input_place();
            arcs.push(arc(kind, place, self.tokens(self.net[place].sort, 2)));
        }
        for _ in 0..self.pick(&[0, 1, 1, 1, 2, 2]) {
            let place = self.any_place();
            arcs.push(arc(ArcKind::Out, place, self.tokens(self.net[place].sort, 2)));
        }
        while self.is_modern && self.chance(0.2) {
            let place = self.any_place();
            arcs.push(arc(ArcKind::Unless, place, self.tokens(self.net[place].sort, 2)));
        }
        let guard = self.chance(0.5).then(|| self.condition(2));
        let inhibitors =
            if self.chance(0.2) { self.several(1..=2, Self::inhibitor) } else { vec![] };
        self.variables = None;
        self.net.add_transition(Transition {
            guard,
            arcs,
            inhibitors,
            ..Transition::new(format!("t{}", self.net.transitions.len()), Site::default())
        });
    }

    /// Mostly a place that can have tokens, so that most transitions fire.
    fn input_place(&mut self) -> PlaceId {
        loop {
            let place = self.any_place();
            let mut arcs = self.net.transitions.iter().flat_map(|transition| &transition.arcs);
            let is_fed = arcs.any(|arc| arc.place == place && arc.kind == ArcKind::Out);
            if is_fed || self.net[place].marking != Multiset::EMPTY || self.chance(0.2) {
                return place;
            }
        }
    }

    fn inhibitor(&mut self) -> Inhibitor {
        let place = if self.chance(0.2) { self.add_place() } else { self.any_place() };
        let about_full = self.size(self.net[place].sort) as u64;
        let threshold = self.pick(&[1, 1, 2, 3, 6, about_full, about_full + 1]);
        Inhibitor { place, threshold, site: Site::default() }
    }

    /// `in p: x; out p: x + 1`, in one component if `p` holds tuples.
    fn counter(&mut self) -> Vec<Arc> {
        let sort = self.any_sort();
        let start = Multiset::One(self.constant(sort));
        let place =
            if self.chance(0.7) { self.add_marked_place(sort, start) } else { self.any_place() };
        let before = self.pattern(self.net[place].sort);
        let after = self.advanced(before.clone());
        vec![
            arc(ArcKind::In, place, Multiset::One(before)),
            arc(ArcKind::Out, place, Multiset::One(after)),
        ]
    }

    fn advanced(&mut self, color: Color) -> Color {
        let Color::Tuple(mut colors) = color else { return self.shifted(color) };
        let index = self.random.usize(..colors.len());
        colors[index] = self.advanced(colors[index].clone());
        Color::Tuple(colors)
    }

    /// A place of tuples that is read, or taken from and given back to.
    fn look_up(&mut self) -> Vec<Arc> {
        let mut products = self.sorts.iter().copied().filter(|&sort| self.factors(sort).is_some());
        let Some(sort) = products.next() else { return Vec::new() };
        let rows = self.several(2..=12, |this| Multiset::One(this.constant(sort)));
        let table = self.add_marked_place(sort, Multiset::Sum(rows));
        let row = Multiset::One(self.pattern(sort));
        if self.chance(0.5) {
            vec![arc(ArcKind::Read, table, row)]
        } else {
            vec![arc(ArcKind::In, table, row.clone()), arc(ArcKind::Out, table, row)]
        }
    }

    /// `1'x + 1'y`, taken from one place and perhaps put in another.
    fn symmetric_sum(&mut self) -> Vec<Arc> {
        let (from, to) = (self.input_place(), self.any_place());
        let sort = self.net[from].sort;
        let sum = Multiset::Sum(self.several(2..=3, |this| Multiset::One(this.pattern(sort))));
        let mut arcs = vec![arc(ArcKind::In, from, sum.clone())];
        if self.net[to].sort == sort {
            arcs.push(arc(ArcKind::Out, to, sum));
        }
        arcs
    }

    /// `2'x`, from a place that has one color twice and perhaps another once.
    fn pair(&mut self) -> Vec<Arc> {
        let sort = self.any_sort();
        let tokens = [2, 1].map(|count| terms::times(count, Multiset::One(self.constant(sort))));
        let place = self.add_marked_place(sort, Multiset::Sum(tokens.into()));
        vec![arc(ArcKind::In, place, terms::times(2, Multiset::One(self.pattern(sort))))]
    }

    /// A variable that this transition does not have yet, if it can afford one.
    fn new_variable(&mut self, sort: SortId) -> Option<VariableId> {
        let used = self.variables.as_ref()?;
        let assignments: usize = used.iter().map(|&v| self.size(self.net[v].sort)).product();
        if assignments * self.size(sort)
            > if self.is_modern { ASSIGNMENTS / 4 } else { ASSIGNMENTS }
            || used.len() == 5
        {
            return None;
        }
        let free = self.net.variable_ids().find(|v| {
            self.net[*v].sort == sort && self.net[*v].role != net::Role::Bound && !used.contains(v)
        });
        let name = format!("x{}", self.net.variables.len());
        let variable = free.unwrap_or_else(|| {
            self.net.add_variable(net::Variable {
                role: net::Role::Declared,
                name,
                sort,
                site: Site::default(),
            })
        });
        self.variables.as_mut()?.push(variable);
        Some(variable)
    }

    fn old_variable(&mut self, sort: SortId) -> Option<VariableId> {
        let used = self.variables.iter().flatten().chain(&self.bound).chain(&self.bound).copied();
        let fitting: Vec<_> = used.filter(|&variable| self.net[variable].sort == sort).collect();
        self.random.choice(fitting)
    }
}

fn arc(kind: ArcKind, place: PlaceId, tokens: Multiset) -> Arc {
    Arc { kind, place, tokens, site: Site::default() }
}
