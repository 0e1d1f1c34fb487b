//! Removes the places that have the tokens for a step whenever its other places do.
//!
//! If a job's `ticket: x` is made and used up together with its way through `queued: x` and
//! `running: (x, worker)`, then `ticket` holds at least what those two do, the workers aside. A
//! transition that takes `(x, worker)` so always finds its ticket. The weights of such a sum come
//! from a linear program over the arcs as they are written, in which `x` and `y` never cancel.
//!
//! Preserves everything: such a place never stops a step, so the nets are bisimilar.

use std::collections::BTreeMap;

use analysis::farkas::{self, Form};
use net::{ArcKind, Multiset, Net, PlaceId, SortId};

use crate::draft::{Draft, Neighbors};
use crate::interest::Interest;
use crate::terms::{factor_sorts, factors, summands};

/// For the linear programs of one round, in places times transitions.
const ALLOWANCE: u64 = 3_000_000;
const LEAST_COST: u64 = 2_000;

/// A longer sum counts as one term.
const MOST_SUMMANDS: usize = 64;

/// The ways to see one place's colors as another's that are tried.
const MOST_VIEWS: usize = 6;

#[derive(Default)]
pub(super) struct Attempts {
    spent: u64,
}

pub(super) fn apply(draft: &mut Draft<'_>, attempts: &mut Attempts) -> bool {
    let (mentioned, mut is_changed) = (Interest::new(draft).mentioned, false);
    let mut neighbors = draft.neighbors();
    for place in draft.net.place_ids() {
        let around = &neighbors[place.index()];
        let has_company = |&id: &net::TransitionId| {
            draft.net[id].arcs.iter().any(|arc| arc.kind.consumes() && arc.place != place)
        };
        if mentioned[place.index()]
            || around.is_tested
            || around.consumers.is_empty()
            || !around.consumers.iter().all(has_company)
        {
            continue;
        }
        attempts.spent += LEAST_COST + (neighbors.len() * draft.transitions().len()) as u64;
        if attempts.spent > ALLOWANCE {
            break;
        }
        if is_implied(draft, place, &neighbors) {
            draft.cut_off(place, &std::mem::take(&mut neighbors[place.index()]));
            is_changed = true;
        }
    }
    is_changed
}

/// A place, seen as one of another sort.
struct View {
    place: PlaceId,
    /// Which of its factors make up the other sort; `None` for all, as they are.
    positions: Option<Vec<usize>>,
}

/// For each term, how often it counts with each view.
#[derive(Clone, Default)]
struct Balance(Vec<(Multiset, BTreeMap<usize, i128>)>);

impl Balance {
    fn add(&mut self, view: usize, times: i128, tokens: &[(i64, Multiset)]) {
        for (count, term) in tokens {
            let at = self.0.iter().position(|entry| entry.0 == *term).unwrap_or_else(|| {
                self.0.push((term.clone(), BTreeMap::new()));
                self.0.len() - 1
            });
            *self.0[at].1.entry(view).or_default() += times * i128::from(*count);
        }
    }

    fn forms(self) -> impl Iterator<Item = Form> {
        self.0.into_iter().map(|(_, form)| form.into_iter().filter(|term| term.1 != 0).collect())
    }
}

/// Looks for weights such that the others' tokens, less those of the place, never grow and leave
/// it enough for each consumer.
fn is_implied(draft: &Draft<'_>, place: PlaceId, neighbors: &[Neighbors]) -> bool {
    let net = &draft.net;
    let others = net.place_ids().filter(|&it| it != place);
    let others = others.filter(|other| !neighbors[other.index()].consumers.is_empty());
    let others = others.flat_map(|other| views(net, other, net[place].sort));
    let (mut initial, mut count) = (Balance::default(), 0);
    // What each transition adds to the difference, and what it lacks in the place.
    let mut steps = BTreeMap::<_, (Balance, Balance)>::new();
    for view in [View { place, positions: None }].into_iter().chain(others) {
        let arcs = neighbors[view.place.index()].movers().flat_map(|id| {
            let own = net[id].arcs.iter().filter(|arc| arc.place == view.place);
            own.map(move |arc| (id, arc))
        });
        let arcs = arcs.map(|(id, arc)| Some((id, arc.kind, seen(net, &view, &arc.tokens)?)));
        let arcs = arcs.collect::<Option<Vec<_>>>();
        let (Some(arcs), Some(marking)) = (arcs, seen(net, &view, &net[view.place].marking)) else {
            if view.place == place {
                return false;
            }
            continue;
        };
        let sign = if view.place == place { -1 } else { 1 };
        initial.add(count, sign, &marking);
        for (id, kind, tokens) in arcs {
            let (growth, lack) = steps.entry(id).or_default();
            match kind {
                ArcKind::In => growth.add(count, -sign, &tokens),
                ArcKind::Out => growth.add(count, sign, &tokens),
                ArcKind::Read | ArcKind::Unless => {}
            }
            if kind.consumes() {
                lack.add(count, -sign, &tokens);
            }
        }
        count += 1;
    }
    let mut limits = Vec::new();
    for (id, (growth, mut lack)) in steps {
        limits.extend(growth.forms());
        if neighbors[place.index()].consumers.contains(&id) {
            for (term, form) in &initial.0 {
                form.iter().for_each(|(&view, &times)| lack.add(view, times, &[(1, term.clone())]));
            }
            limits.extend(lack.forms());
        }
    }
    let goal: Vec<i128> = (0..count).map(|view| if view == 0 { -1 } else { 0 }).collect();
    farkas::exists(&goal, &limits, draft.cancellation)
}

fn views(net: &Net, place: PlaceId, wanted: SortId) -> Vec<View> {
    if net[place].sort == wanted {
        return vec![View { place, positions: None }];
    }
    let (own, mut choices) = (factor_sorts(net, net[place].sort), vec![Vec::new()]);
    for sort in factor_sorts(net, wanted) {
        let longer = choices.iter().flat_map(|chosen: &Vec<usize>| {
            let free = (0..own.len()).filter(|at| own[*at] == sort && !chosen.contains(at));
            free.map(|at| [chosen.as_slice(), &[at]].concat())
        });
        choices = longer.take(MOST_VIEWS).collect();
    }
    choices.into_iter().map(|positions| View { place, positions: Some(positions) }).collect()
}

/// The summands of some tokens of a view's place, as the view shows them.
fn seen(net: &Net, view: &View, tokens: &Multiset) -> Option<Vec<(i64, Multiset)>> {
    let mut terms = summands(tokens);
    if terms.len() > MOST_SUMMANDS {
        terms = vec![(1, tokens)];
    }
    let shown = |(count, term): (i64, &Multiset)| {
        let own = factors(net, term, net[view.place].sort);
        let Some(positions) = &view.positions else {
            return Some((count, own.map_or_else(|| term.clone(), Multiset::product)));
        };
        let own = own?;
        let mut hidden = (0..own.len()).filter(|at| !positions.contains(at));
        let count =
            hidden.try_fold(count, |count, at| count.checked_mul(net.evident_count(&own[at])?))?;
        Some((count, Multiset::product(positions.iter().map(|&at| own[at].clone()).collect())))
    };
    terms.into_iter().map(shown).collect()
}
