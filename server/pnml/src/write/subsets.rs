//! Subsets. PNML has them only as elements of partitions, which list every color of their sort.
//! A subset of a large sort is therefore spelled out where it is used.

use std::collections::{BTreeMap, BTreeSet};

use net::{
    Code, Color, Comparison, Condition, Guard, Interval, Multiset, Net, Problem, SortId, SortKind,
    Span, Subset, SubsetId,
};
use xml::{IdPool, quoted};

use super::Result;
use super::standard::constant;
use crate::boxes;

/// The most colors that are listed one by one: in a partition, or in one use of a subset.
const LISTED: usize = 100_000;

/// The largest sort whose subsets are given a partition.
const PARTITIONED: usize = 10_000;

/// The most boxes that are compared in pairs.
const COMPARED: usize = 1000;

type Colors = BTreeSet<Vec<u64>>;

pub struct Partition {
    pub id: String,
    pub name: String,
    /// The sort that it is, if the net has it as one.
    pub sort: Option<SortId>,
    pub of: SortId,
    pub parts: Vec<Part>,
}

pub struct Part {
    pub id: String,
    pub name: String,
    pub subset: Option<SubsetId>,
    pub colors: Colors,
}

/// The net's own partitions, then some for its other subsets. Disjoint subsets share one.
pub fn partitions(net: &Net, sort_ids: &[String], pool: &mut IdPool) -> Result<Vec<Partition>> {
    let size = |sort| boxes::volume(&boxes::whole(net, sort));
    let part = |subset: SubsetId, pool: &mut IdPool| {
        let (name, colors) = (net[subset].name.clone(), colors(&net[subset]));
        Part { id: pool.fresh(&name), name, subset: Some(subset), colors }
    };
    let mut partitions = Vec::new();
    let mut free: BTreeSet<SubsetId> = net.subset_ids().collect();
    for sort in net.sort_ids() {
        let SortKind::Partition { of, ref parts } = net[sort].kind else { continue };
        let (id, name) = (sort_ids[sort.index()].clone(), net[sort].name.clone());
        if size(of) > LISTED {
            let message = format!(
                "PNML lists each color of a partition, and {} has more than {LISTED}; \
                 test its parts with `in` instead",
                quoted(&name)
            );
            return Err(Box::new(Problem::new(Code::LimitExceeded, net[sort].site.name, message)));
        }
        parts.iter().for_each(|subset| _ = free.remove(subset));
        let parts = parts.iter().map(|&subset| part(subset, pool)).collect();
        partitions.push(Partition { id, name, sort: Some(sort), of, parts });
    }

    // For each sort: its newest partition, and the colors that one has left.
    let mut open: BTreeMap<SortId, (usize, Colors)> = BTreeMap::new();
    let (mut closed, mut listed) = (Vec::new(), 0);
    for subset in free.into_iter().filter(|&subset| size(net[subset].of) <= PARTITIONED) {
        let (of, part) = (net[subset].of, part(subset, pool));
        if !open.get(&of).is_some_and(|(_, rest)| rest.is_superset(&part.colors)) {
            listed += size(of);
            if listed > LISTED {
                break;
            }
            let all = boxes::colors(&boxes::whole(net, of)).collect();
            closed.extend(open.insert(of, (partitions.len(), all)));
            let id = pool.fresh(&format!("{}_parts", net[of].name));
            partitions.push(Partition { name: id.clone(), id, sort: None, of, parts: Vec::new() });
        }
        if let Some((index, rest)) = open.get_mut(&of) {
            part.colors.iter().for_each(|color| _ = rest.remove(color));
            partitions[*index].parts.push(part);
        }
    }
    for (index, colors) in closed.into_iter().chain(open.into_values()) {
        let partition = &mut partitions[index];
        if !colors.is_empty() {
            let id = pool.fresh(&format!("{}_others", net[partition.of].name));
            partition.parts.push(Part { name: id.clone(), id, subset: None, colors });
        }
    }
    Ok(partitions)
}

fn colors(subset: &Subset) -> Colors {
    subset.members.iter().flat_map(|member| boxes::colors(member)).collect()
}

/// One token of each member, without naming the subset. `usage` is where to report a refusal.
pub fn tokens(net: &Net, subset: &Subset, usage: Span) -> Result<Multiset> {
    let Subset { of, members, .. } = subset;
    let volume = members.iter().map(|member| boxes::volume(member)).fold(0, usize::saturating_add);
    if volume <= PARTITIONED {
        let one = |color: Vec<u64>| Multiset::One(constant(net, *of, &mut color.into_iter()));
        return Ok(Multiset::Sum(colors(subset).into_iter().map(one).collect()));
    }
    let mut budget = LISTED as u64;
    let products = members.iter().map(|member| product(net, *of, &mut member.iter(), &mut budget));
    let Some(sum) = products.collect::<Option<_>>().map(Multiset::Sum) else {
        let message = format!(
            "PNML has no intervals of colors, and listing {} takes more than {LISTED}; \
             only `in` on scalars, or on a tuple of them, can use so large a subset",
            quoted(&subset.name)
        );
        return Err(Box::new(Problem::new(Code::LimitExceeded, usage, message)));
    };
    if members.len() <= COMPARED && !overlap(members) {
        return Ok(sum);
    }
    // Subtraction stops at zero, so taking the complement twice leaves each member once.
    let complement = |tokens| Multiset::Difference(vec![Multiset::All(*of), tokens]);
    Ok(complement(complement(sum)))
}

fn overlap(members: &[Vec<Interval>]) -> bool {
    let meet = |(left, right): (&Interval, &Interval)| {
        left.first <= right.last && right.first <= left.last
    };
    let meets_earlier = |(index, member): (usize, &Vec<Interval>)| {
        members[..index].iter().any(|earlier| earlier.iter().zip(member).all(meet))
    };
    members.iter().enumerate().any(meets_earlier)
}

/// `None` if it would list more colors than `budget` has left.
fn product<'i>(
    net: &Net,
    sort: SortId,
    sides: &mut impl Iterator<Item = &'i Interval>,
    budget: &mut u64,
) -> Option<Multiset> {
    if let SortKind::Product(factors) = &net[sort].kind {
        let factors = factors.iter().map(|&factor| product(net, factor, sides, budget));
        return factors.collect::<Option<_>>().map(Multiset::Product);
    }
    let (&Interval { first, last }, size) = (sides.next()?, net.scalar_size(sort)?);
    let (inside, outside) = (last - first + 1, size - (last - first + 1));
    *budget = budget.checked_sub(inside.min(outside))?;
    let one = |ordinal| Multiset::One(Color::Constant { sort, ordinal });
    Some(if outside == 0 {
        Multiset::All(sort)
    } else if inside <= outside {
        Multiset::Sum((first..=last).map(one).collect())
    } else {
        let others = Multiset::Sum((0..first).chain(last + 1..size).map(one).collect());
        Multiset::Difference(vec![Multiset::All(sort), others])
    })
}

/// Membership as comparisons with the bounds of each box, without naming the subset.
pub fn membership(net: &Net, color: &Color, subset: &Subset, usage: Span) -> Result<Guard> {
    let (sorts, mut scalars) = (net.components(subset.of), Vec::new());
    push_leaves(color, &mut scalars);
    if scalars.len() < sorts.len() {
        // PNML cannot take a variable of a product sort apart.
        let (whole, part) = (tokens(net, subset, usage)?, Multiset::One(color.clone()));
        return Ok(Guard::Contains { sort: subset.of, whole, part });
    }
    let condition = |guard| Condition { guard, span: usage };
    let within = |member: &Vec<Interval>| {
        let mut bounds = Vec::new();
        for ((&scalar, &sort), &Interval { first, last }) in scalars.iter().zip(&sorts).zip(member)
        {
            let tests = [
                (first == last, Comparison::Equal, first),
                (first < last && first > 0, Comparison::GreaterOrEqual, first),
                (
                    first < last && Some(last + 1) < net.scalar_size(sort),
                    Comparison::LessOrEqual,
                    last,
                ),
            ];
            for (_, comparison, ordinal) in tests.into_iter().filter(|test| test.0) {
                let bound = Color::Constant { sort, ordinal };
                bounds.push(condition(Guard::Colors(comparison, scalar.clone(), bound)));
            }
        }
        condition(Guard::And(bounds))
    };
    let inside = Guard::Or(subset.members.iter().map(within).collect());
    // A transition binds the variables it mentions, so none may drop out with a trivial bound.
    let (mut before, mut after) = (BTreeSet::new(), BTreeSet::new());
    color.visit_variables(&mut |variable| _ = before.insert(variable));
    inside.visit_variables(&mut |variable| _ = after.insert(variable));
    let mention = Guard::Colors(Comparison::Equal, color.clone(), color.clone());
    Ok(if before == after {
        inside
    } else {
        Guard::And(vec![condition(inside), condition(mention)])
    })
}

fn push_leaves<'c>(color: &'c Color, leaves: &mut Vec<&'c Color>) {
    match color {
        Color::Tuple(colors) => colors.iter().for_each(|color| push_leaves(color, leaves)),
        leaf => leaves.push(leaf),
    }
}
