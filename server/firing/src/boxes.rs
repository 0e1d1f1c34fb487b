//! Multisets that are too large to list, such as `Host.all - 1'7`, as ranges of colors.

use net::{Evaluator, Interval, Multiset, Net, Ordinals, SortId, SortKind, SubsetId};

const MOST_BOXES: usize = 2_000;

type Sides = Vec<Interval>;

/// Disjoint boxes, each with the count of each of its colors. No count is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Boxes(Vec<(Sides, u64)>);

impl Boxes {
    /// The term has no free variables.
    pub(crate) fn new(net: &Net, evaluator: &Evaluator<'_>, tokens: &Multiset) -> Option<Boxes> {
        let of = |tokens| Boxes::new(net, evaluator, tokens);
        match tokens {
            Multiset::All(sort) => Boxes::of_sort(net, evaluator, *sort),
            Multiset::Subset(subset) => Boxes::of_subset(net, evaluator, *subset),
            Multiset::Scale(factor, tokens) => {
                let factor = evaluator.number(factor).ok()?.max(0) as u64;
                of(tokens)?.combined(&Boxes::default(), |count, _| count.checked_mul(factor))
            }
            Multiset::Sum(terms) => terms
                .iter()
                .try_fold(Boxes::default(), |sum, term| sum.combined(&of(term)?, u64::checked_add)),
            Multiset::Difference(terms) if !terms.is_empty() => {
                terms[1..].iter().try_fold(of(&terms[0])?, |left, term| {
                    left.combined(&of(term)?, |left, right| Some(left.saturating_sub(right)))
                })
            }
            Multiset::Product(factors) => {
                factors.iter().try_fold(Boxes::point(&[]), |front, back| front.times(&of(back)?))
            }
            Multiset::If(choice) => {
                let holds = evaluator.holds(&choice.condition).ok()?;
                of(if holds { &choice.then } else { &choice.otherwise })
            }
            _ => {
                let listed = evaluator.tokens(tokens).ok()?;
                let points = listed.iter().map(|(color, &count)| (Interval::points(color), count));
                Boxes::checked(points.collect())
            }
        }
    }

    fn of_sort(net: &Net, evaluator: &Evaluator<'_>, sort: SortId) -> Option<Boxes> {
        let product = |front: Boxes, factors: &[SortId]| {
            let of = |sort| Boxes::of_sort(net, evaluator, sort);
            factors.iter().try_fold(front, |front, &back| front.times(&of(back)?))
        };
        match net[sort].kind {
            SortKind::Subset(subset) => Boxes::of_subset(net, evaluator, subset),
            SortKind::List { item, .. } => {
                let (mut items, mut lists) = (Boxes::point(&[]), Vec::new());
                let item = Boxes::of_sort(net, evaluator, item)?;
                for length in 0..=net.capacity(sort) as u64 {
                    evaluator.spend(length * items.0.len() as u64).ok()?;
                    lists.extend(Boxes::point(&[length]).times(&items)?.0);
                    items = items.times(&item).filter(|_| lists.len() <= MOST_BOXES)?;
                }
                Boxes::checked(lists)
            }
            _ => match net.factors(sort) {
                Some(factors) => product(Boxes::point(&[]), &factors),
                None => {
                    let whole = Interval { first: 0, last: net.scalar_size(sort)? - 1 };
                    Some(Boxes(vec![(vec![whole], 1)]))
                }
            },
        }
    }

    fn of_subset(net: &Net, evaluator: &Evaluator<'_>, id: SubsetId) -> Option<Boxes> {
        let either = |left, right| Some(u64::from(left > 0 || right > 0));
        let mut members = Boxes::default();
        if let Some(rule) = &net[id].rule {
            members = members.combined(&Boxes::new(net, evaluator, rule)?, either)?;
        }
        let mut listed = net[id].members.iter().map(|sides| Boxes(vec![(sides.clone(), 1)]));
        listed.try_fold(members, |members, more| members.combined(&more, either))
    }

    fn point(color: &[u64]) -> Boxes {
        Boxes(vec![(Interval::points(color), 1)])
    }

    fn checked(boxes: Vec<(Sides, u64)>) -> Option<Boxes> {
        (boxes.len() <= MOST_BOXES).then_some(Boxes(boxes))
    }

    fn times(&self, other: &Boxes) -> Option<Boxes> {
        let pairs = self.0.iter().flat_map(|front| other.0.iter().map(move |back| (front, back)));
        let joined = pairs.take(MOST_BOXES + 1).map(|((front, count), (back, times))| {
            Some(([&front[..], back].concat(), count.checked_mul(*times)?))
        });
        Boxes::checked(joined.collect::<Option<_>>()?)
    }

    /// Color by color.
    fn combined(&self, other: &Boxes, count: impl Fn(u64, u64) -> Option<u64>) -> Option<Boxes> {
        let mut result = Vec::new();
        for (own, left) in &self.0 {
            for (sides, right) in &other.0 {
                if let Some(shared) = intersection(own, sides) {
                    result.push((shared, count(*left, *right)?));
                }
            }
            let alone = count(*left, 0)?;
            result.extend(other.outside(own)?.into_iter().map(|sides| (sides, alone)));
        }
        for (sides, right) in &other.0 {
            let alone = count(0, *right)?;
            result.extend(self.outside(sides)?.into_iter().map(|sides| (sides, alone)));
        }
        result.retain(|&(_, count)| count > 0);
        result.sort_unstable();
        Boxes::checked(result)
    }

    /// The parts of `whole` that are in none of the boxes.
    fn outside(&self, whole: &Sides) -> Option<Vec<Sides>> {
        self.0.iter().try_fold(vec![whole.clone()], |parts, (hole, _)| {
            let parts: Vec<_> = parts.into_iter().flat_map(|part| without(part, hole)).collect();
            (parts.len() <= MOST_BOXES).then_some(parts)
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn count(&self, color: &[u64]) -> u64 {
        let within = |(side, &at): (&Interval, &u64)| side.contains(at);
        let found = self.0.iter().find(|(sides, _)| sides.iter().zip(color).all(within));
        found.map_or(0, |&(_, count)| count)
    }

    /// The sum of `weight` over the counts of all colors.
    pub(crate) fn sum(&self, weight: impl Fn(u64) -> u64) -> Option<u128> {
        self.0.iter().try_fold(0u128, |sum, (sides, count)| {
            let mut lengths = sides.iter().map(|side| u128::from(side.last - side.first) + 1);
            sum.checked_add(lengths.try_fold(weight(*count).into(), u128::checked_mul)?)
        })
    }

    pub(crate) fn colors(&self) -> impl Iterator<Item = (Ordinals, u64)> + '_ {
        self.0.iter().flat_map(|(sides, count)| {
            let first: Ordinals = sides.iter().map(|side| side.first).collect();
            let next = |color: &Ordinals| {
                let turn = (0..sides.len()).rfind(|&at| color[at] < sides[at].last)?;
                let mut next = color.clone();
                next[turn] += 1;
                (turn + 1..sides.len()).for_each(|at| next[at] = sides[at].first);
                Some(next)
            };
            std::iter::successors(Some(first), next).map(|color| (color, *count))
        })
    }
}

fn intersection(left: &Sides, right: &Sides) -> Option<Sides> {
    let shared = left.iter().zip(right).map(|(left, right)| {
        let (first, last) = (left.first.max(right.first), left.last.min(right.last));
        (first <= last).then_some(Interval { first, last })
    });
    shared.collect()
}

fn without(mut whole: Sides, hole: &Sides) -> Vec<Sides> {
    let Some(shared) = intersection(&whole, hole) else { return vec![whole] };
    let mut parts = Vec::new();
    for (at, inner) in shared.into_iter().enumerate() {
        let outer = whole[at];
        if outer.first < inner.first {
            whole[at] = Interval { last: inner.first - 1, ..outer };
            parts.push(whole.clone());
        }
        if inner.last < outer.last {
            whole[at] = Interval { first: inner.last + 1, ..outer };
            parts.push(whole.clone());
        }
        whole[at] = inner;
    }
    parts
}
