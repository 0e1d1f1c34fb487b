//! Checks what the analysis says of places and transitions against enumeration.

use std::collections::BTreeSet;

use analysis::{Analysis, Blocker, Count, TokenBound};
use net::{PlaceId, TransitionId};

use crate::ground::{Binding, Ground};
use crate::interpret::Evaluator;
use crate::walk::{State, fired_bindings, marked_cells};
use crate::{Outcome, ensure};

pub fn may_reach(ground: &Ground, analysis: &Analysis, cell: usize) -> bool {
    analysis.may_reach(ground.place_of(cell), &ground.cell_ordinals(cell))
}

/// [`Analysis::is_live`] for each binding.
pub fn liveness(ground: &Ground, analysis: &Analysis) -> Vec<bool> {
    let is_live = |binding: &Binding| {
        analysis.is_live(TransitionId(binding.transition as u32), &ground.binding_ordinals(binding))
    };
    ground.bindings.iter().map(is_live).collect()
}

pub fn check_reachable(ground: &Ground, analysis: &Analysis, states: &[State]) -> Outcome {
    for cell in marked_cells(ground, states) {
        let is_kept = may_reach(ground, analysis, cell);
        ensure!(is_kept, "reachable", "{} is reached, but ruled out", ground.cell_name(cell));
    }
    Ok(())
}

pub fn check_fired(ground: &Ground, live: &[bool], states: &[State]) -> Outcome {
    for index in fired_bindings(ground, states) {
        let binding = &ground.bindings[index];
        ensure!(live[index], "live", "{} fires, but is called dead", ground.binding_name(binding));
    }
    Ok(())
}

/// No marking passes a token bound, or breaks an invariant over totals that is given as its reason.
pub fn check_bounds(ground: &Ground, analysis: &Analysis, states: &[State]) -> Outcome {
    for place in ground.net.place_ids() {
        let bounds = [
            analysis.sum_bound(&[(place, 1)], &Default::default()),
            analysis.color_bound(place, &Default::default()),
            analysis.sum_bound(&[(place, -1)], &Default::default()),
        ];
        for State { marking, .. } in states {
            let total = ground.tokens(marking, place) as i64;
            let of_one_color = marking[ground.cells[place.index()].clone()]
                .iter()
                .max()
                .map_or(0, |&it| it as i64);
            for (bound, value) in bounds.iter().zip([total, of_one_color, -total]) {
                let Some(TokenBound { most, reason }) = bound else { continue };
                let sum: i64 = reason
                    .shares
                    .iter()
                    .map(|it| it.weight * ground.tokens(marking, it.place) as i64)
                    .sum();
                let is_true = reason.shares.iter().any(|it| !it.counts_all)
                    || sum == reason.total
                    || sum < reason.total && !reason.is_constant;
                ensure!(
                    value <= *most && is_true,
                    "bounds",
                    "{} breaks {bound:?}",
                    ground.marking_name(marking)
                );
            }
        }
    }
    Ok(())
}

/// A figure that is not exact is an upper bound.
fn check_figure(what: &str, of: &str, claimed: &Count, found: usize, exact: bool) -> Outcome {
    let found = Count::from(found);
    let agrees = if exact { *claimed == found } else { *claimed >= found };
    ensure!(agrees, "figures", "{what} of {of}: {claimed}, but enumeration finds {found}");
    Ok(())
}

fn live_bindings<'a>(ground: &'a Ground, live: &'a [bool]) -> impl Iterator<Item = &'a Binding> {
    ground.bindings.iter().zip(live).filter_map(|(binding, live)| live.then_some(binding))
}

pub fn check_sizes(ground: &Ground, analysis: &Analysis, live: &[bool]) -> Outcome {
    for place in ground.net.place_ids() {
        let (name, size) = (&ground.net[place].name, analysis.place_size(place));
        let cells = ground.colors(place).into_iter();
        check_figure("colors", name, &size.colors, cells.len(), true)?;
        let reachable = cells.filter(|&cell| may_reach(ground, analysis, cell)).count();
        check_figure("reachable colors", name, &size.reachable, reachable, size.exact)?;
    }
    for transition in ground.net.transition_ids() {
        let (name, size) = (&ground.net[transition].name, analysis.transition_size(transition));
        let is_own = |binding: &&Binding| binding.transition == transition.index();
        let bindings = ground.bindings.iter().filter(is_own).count();
        check_figure("bindings", name, &size.bindings, bindings, size.exact)?;
        let live = live_bindings(ground, live).filter(is_own).count();
        check_figure("live bindings", name, &size.live, live, size.exact)?;
    }
    Ok(())
}

/// The answers behind hovers and diagnostics.
pub fn check_answers(ground: &Ground, analysis: &Analysis, live: &[bool]) -> Outcome {
    for place in ground.net.place_ids() {
        check_place_answers(ground, analysis, live, place)?;
    }
    for transition in ground.net.transition_ids() {
        let is_own = |binding: &&Binding| binding.transition == transition.index();
        let own: Vec<&Binding> = live_bindings(ground, live).filter(is_own).collect();
        check_transition_answers(ground, analysis, &own, transition)?;
    }
    Ok(())
}

fn check_place_answers(
    ground: &Ground,
    analysis: &Analysis,
    live: &[bool],
    place: PlaceId,
) -> Outcome {
    let (name, size) = (&ground.net[place].name, analysis.place_size(place));
    let cells = ground.colors(place);
    let reachable = cells.iter().copied().filter(|&cell| may_reach(ground, analysis, cell)).count();
    check_figure("listed colors", name, &analysis.reachable(place).count, reachable, true)?;
    let unreachable = analysis.unreachable(place).count;
    check_figure("unreachable colors", name, &unreachable, cells.len() - reachable, true)?;
    let classes = analysis.classes(place, cells.len());
    check_figure("classes", name, &size.classes, classes.len(), size.exact)?;
    let in_classes = classes.into_iter().map(|class| class.count).sum();
    check_figure("colors in classes", name, &in_classes, reachable, true)?;

    let changes = live_bindings(ground, live)
        .any(|b| b.touched().any(|cell| cells.contains(&cell) && b.change(cell) != 0));
    ensure!(!(changes && analysis.never_changes(place)), "answers", "{name} does change");
    for distinction in analysis.distinctions(place, 3) {
        let [one, other] = &distinction.colors;
        ensure!(one != other, "answers", "{name} tells {one} from itself");
    }
    for starvation in analysis.starvation(place).unwrap_or_default() {
        let arc = &ground.net[starvation.transition].arcs[starvation.arc];
        let fits =
            arc.place == place && arc.kind.produces() && starvation.colors.count <= unreachable;
        ensure!(fits, "answers", "{starvation:?} does not explain {name}");
    }
    Ok(())
}

fn check_transition_answers(
    ground: &Ground,
    analysis: &Analysis,
    live: &[&Binding],
    id: TransitionId,
) -> Outcome {
    let (transition, size) = (&ground.net[id], analysis.transition_size(id));
    let (name, variables) = (&transition.name, transition.variables());
    for (position, &variable) in variables.iter().enumerate() {
        let values: BTreeSet<usize> = live.iter().map(|binding| binding.values[position]).collect();
        let what = format!("values of {}", ground.net[variable].name);
        let claimed = analysis.variable_values(id, variable).count;
        check_figure(&what, name, &claimed, values.len(), size.exact)?;
    }
    for (index, arc) in transition.arcs.iter().enumerate() {
        let moved = |binding: &&Binding| {
            let evaluator = ground.evaluator(&variables, &binding.values);
            evaluator
                .tokens(&arc.tokens, ground.net[arc.place].sort)
                .expect("it is defined")
                .into_keys()
        };
        let colors: BTreeSet<usize> = live.iter().flat_map(moved).collect();
        let claimed = analysis.arc_colors(id, index).count;
        check_figure(&format!("colors on arc {index}"), name, &claimed, colors.len(), size.exact)?;
    }
    let bindings = ground.bindings.iter().filter(|b| b.transition == id.index()).count();
    let assignments = ground.assignments(&variables);
    let passes =
        |it: &&Evaluator| transition.guard.iter().all(|own| it.holds(&own.guard) == Some(true));
    let passing = assignments.iter().filter(passes).count();
    for output in analysis.undefined_outputs(id) {
        let arc = &transition.arcs[output.arc];
        let is_undefined =
            |it: &Evaluator| it.tokens_of(&arc.tokens, ground.net[arc.place].sort).is_none();
        let fits = assignments.iter().filter(passes).any(is_undefined) && output.reason.is_some();
        ensure!(fits, "answers", "{output:?} is not true of {name}");
    }
    if size.exact {
        let dead = analysis.dead_bindings(id).count;
        check_figure("dead bindings", name, &dead, bindings - live.len(), true)?;
        let blockers = analysis.blockers(id).causes;
        let fits = if bindings == 0 {
            let is_undefined = |blocker: &Blocker| matches!(blocker, Blocker::Undefined { .. });
            if passing == 0 {
                blockers == [Blocker::Guard]
            } else {
                blockers.iter().all(is_undefined)
            }
        } else {
            blockers.is_empty() == (live.len() == bindings) && !blockers.contains(&Blocker::Guard)
        };
        ensure!(fits, "answers", "{name} has {dead} of {bindings} dead, and blames {blockers:?}");
    }
    for constant in analysis.constant_guards(id).iter().filter(|constant| constant.whole) {
        let expected = if constant.value { assignments.len() } else { 0 };
        ensure!(passing == expected, "answers", "{name}'s guard is not always {}", constant.value);
    }
    for (arc, binding) in analysis.underflows(id) {
        let fits = !live.is_empty() && arc < transition.arcs.len();
        ensure!(fits, "answers", "arc {arc} of {name} does not go below zero for {binding}");
    }
    Ok(())
}
