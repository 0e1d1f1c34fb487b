//! Holds the analysis on listed values to the interpreter, from the fixed point and from exploring.

use std::sync::Arc;

use analysis::{Analysis, Cancellation, Listing, Reductions};
use firing::{Engine, least_fixed_point};
use net::{Net, Question};

use crate::explicit::Remainder;
use crate::ground::Ground;
use crate::logic::Graph;
use crate::runner::{Outcome, ensure, for_all_behaviors};
use crate::walk::{fired_bindings, marked_cells};
use crate::{APPROXIMATION, claims, collect};

const STATES: usize = 200;

fn check_unfolding(graph: &Graph, analysis: &Analysis) -> Outcome {
    let (ground, unfolding) = (graph.ground, analysis.unfolding()?);
    let flat = collect::collect(ground, analysis)?;
    flat.check_bisimilar(ground, &graph.states)?;
    claims::check_bounds(ground, analysis, &graph.states)?;
    for property in &ground.net.properties {
        if let (Question::Holds(formula), Question::Holds(found)) =
            (&property.question, unfolding.flatten(property)?)
        {
            let is_same = graph.holds_flat(&found, &flat) == graph.holds(formula);
            ensure!(is_same, "property", "{} becomes {found:?}", property.name);
        }
    }
    Ok(())
}

/// The cells that it says may be reached, and the bindings that may fire.
fn kept(ground: &Ground, analysis: &Analysis) -> [Vec<usize>; 2] {
    let cells = (0..ground.marking.len())
        .filter(|&it| ground.is_color(it) && claims::may_reach(ground, analysis, it));
    let live = claims::liveness(ground, analysis);
    [cells.collect(), (0..live.len()).filter(|&it| live[it]).collect()]
}

fn check(net: &Net) -> Outcome {
    let (ground, shared, never) =
        (&Ground::new(net), Arc::new(net.clone()), &Cancellation::default());
    let graph = &Graph::new(ground, STATES);
    let mut engine = Engine::new(net, None).expect("its marking is small");
    let (cells, events) =
        least_fixed_point(&mut engine, u64::MAX / 2, &|| true).expect("its sets are small");
    let listing = Listing { engine, cells, events, is_reached: false };
    let Remainder { reachable, live, .. } = Remainder::new(ground, APPROXIMATION);
    let expected =
        [reachable, live].map(|set| Vec::from_iter((0..set.len()).filter(|&it| set[it])));
    let found = kept(ground, &Analysis::listed(shared.clone(), &listing, APPROXIMATION, never)?);
    ensure!(found == expected, "least", "the fixed point has {found:?}, not {expected:?}");
    check_unfolding(graph, &Analysis::listed(shared.clone(), &listing, Reductions::FULL, never)?)?;
    if graph.is_complete {
        let reached = |reductions| {
            explore::analyze_reached(shared.clone(), reductions, explore::Patience::Moment, never)
                .map(|it| it.expect("it ends"))
        };
        let (found, expected) = (
            kept(ground, &reached(APPROXIMATION)?),
            [marked_cells, fired_bindings].map(|it| it(ground, &graph.states)),
        );
        ensure!(found == expected, "reached", "exploring finds {found:?}, not {expected:?}");
        check_unfolding(graph, &reached(Reductions::FULL)?)?;
    }
    Ok(())
}

#[test]
fn listed_values_give_what_enumeration_gives() {
    for_all_behaviors(check);
}
