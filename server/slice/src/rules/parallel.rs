//! Joins transitions that have the same arcs and priority, but for the names of their variables.
//!
//! Preserves everything: the same markings follow each other. Transitions with different guards
//! are joined only where no formula names either, and no trace is wanted.

use std::collections::BTreeSet;

use net::{Color, Condition, Guard, Net, Role, Site, Span, Term, TermMut, Transition, VariableId};
use rustc_hash::FxHashMap;

use super::Reach;
use crate::draft::Draft;
use crate::interest::Interest;
use crate::terms::substitute;

/// A joined guard has at most so many alternatives.
const MOST_ALTERNATIVES: usize = 32;

pub(super) fn apply(draft: &mut Draft<'_>, reach: Reach) -> bool {
    let mut neighborhoods = FxHashMap::<_, Vec<_>>::default();
    for id in draft.transitions() {
        let arcs = draft.net[id].arcs.iter();
        let mut ends: Vec<_> = arcs.map(|arc| (arc.place, arc.kind as u8)).collect();
        ends.sort_unstable();
        neighborhoods.entry(ends).or_default().push(id);
    }
    let (mut named, mut is_changed) = (Interest::new(draft).named, false);
    for group in neighborhoods.into_values().filter(|group| group.len() > 1) {
        let mut first_with = FxHashMap::default();
        for id in group {
            let own = Shape::new(&draft.net, &draft.net[id]);
            let first = *first_with.entry(own.arcs.clone()).or_insert(id);
            if first == id {
                continue;
            }
            let other = Shape::new(&draft.net, &draft.net[first]);
            if own.guard == other.guard {
                named[first.index()] |= named[id.index()];
                draft.replace(id, &[first]);
            } else if reach != Reach::Traceable
                && !named[id.index()]
                && !named[first.index()]
                && let Some(guard) = either(&draft.net[first], &other, &draft.net[id], &own)
            {
                draft.net[first].guard = guard;
                draft.remove(id);
            }
            is_changed |= draft.is_removed(id);
        }
    }
    is_changed
}

/// A transition as text, with its variables numbered as they come. Terms have no hash of their own.
struct Shape {
    arcs: String,
    guard: String,
    variables: Vec<VariableId>,
    /// How many of the variables the arcs have.
    on_arcs: usize,
}

impl Shape {
    fn new(net: &Net, transition: &Transition) -> Shape {
        let mut bare = transition.clone();
        bare.arcs.sort_by_key(|arc| (arc.place, arc.kind as u8));
        bare.arcs.iter_mut().for_each(|arc| arc.site = Site::default());
        let mut inhibitors: Vec<_> =
            bare.inhibitors.iter().map(|it| (it.place, it.threshold)).collect();
        inhibitors.sort_unstable();
        let resets = BTreeSet::from_iter(bare.resets.iter().map(|it| it.place));

        let mut variables = Vec::new();
        bare.rewrite(&mut |part| match part {
            TermMut::Color(Color::Variable(id)) if net[*id].role != Role::Bound => {
                variables.extend((!variables.contains(id)).then_some(*id));
                let number = variables.iter().take_while(|&other| other != id).count();
                *id = VariableId((net.variables.len() + number) as u32);
            }
            TermMut::Condition(condition) => condition.span = Span::default(),
            _ => {}
        });
        let guard = bare.guard.take();
        let on_arcs = bare.variables().len();
        let sorts: Vec<_> = variables.iter().map(|&id| net[id].sort).collect();
        Shape {
            arcs: format!(
                "{:?}",
                (&bare.arcs, inhibitors, resets, bare.priority, &sorts[..on_arcs])
            ),
            guard: format!("{:?}", (guard, &sorts[on_arcs..])),
            variables,
            on_arcs,
        }
    }
}

/// The guard, if any, that lets `first` do what either transition does.
fn either(
    first: &Transition,
    first_shape: &Shape,
    second: &Transition,
    second_shape: &Shape,
) -> Option<Option<Condition>> {
    let (Some(left), Some(right)) = (&first.guard, &second.guard) else { return Some(None) };
    // An undefined left side would hide the right one.
    if Term::from(left).may_be_undefined() || second_shape.variables.len() > second_shape.on_arcs {
        return None;
    }
    let names = first_shape.variables.iter().map(|&id| Color::Variable(id));
    let renaming: Vec<_> = second_shape.variables.iter().copied().zip(names).collect();
    let mut right = right.clone();
    TermMut::Condition(&mut right).rewrite(&mut substitute(&renaming));
    let mut parts = match &left.guard {
        Guard::Or(parts) => parts.clone(),
        _ => vec![left.clone()],
    };
    parts.push(right);
    let is_short = parts.len() <= MOST_ALTERNATIVES;
    is_short.then_some(Some(Condition { guard: Guard::Or(parts), span: left.span }))
}
