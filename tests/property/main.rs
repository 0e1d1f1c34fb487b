//! Holds the analysis to a brute-force interpreter, on seeded random nets.
//!
//! `CPNLS_SEED` is the first seed, `CPNLS_CASES` the number of nets, and `CPNLS_SHOWN` how many
//! failures of each kind are shrunk and printed.

mod claims;
mod collect;
mod counters;
mod coverage;
mod explicit;
mod flat;
mod formats;
mod generate;
mod ground;
mod integers;
mod interpret;
mod listed;
mod logic;
mod processes;
mod runner;
mod shrink;
mod slices;
mod verdicts;
mod walk;

use std::sync::Arc;

use analysis::{Analysis, Cancellation, Count, Reductions, Size};
use net::{Net, Question};

use explicit::Remainder;
use flat::Flat;
use generate::generate;
use ground::Ground;
use logic::Graph;
use runner::{Failure, Outcome, ensure, for_all_nets};

const APPROXIMATION: Reductions = Reductions { approximation: true, ..Reductions::NAIVE };
const QUOTIENT: Reductions = Reductions { quotient: true, ..Reductions::NAIVE };

fn analyze(net: &Net, reductions: Reductions) -> Outcome<Analysis> {
    Ok(Analysis::new(Arc::new(net.clone()), reductions, &Cancellation::default())?)
}

fn for_all_reductions(check: impl Fn(Reductions) -> Outcome) -> Outcome {
    (0..8).try_for_each(|bits| {
        let [approximation, folding, quotient] = [1, 2, 4].map(|bit| bits & bit != 0);
        let reductions = Reductions { approximation, folding, quotient };
        let explain = |Failure { check, detail }| Failure {
            check,
            detail: format!("{detail}, under {reductions:?}"),
        };
        check(reductions).map_err(explain)
    })
}

#[test]
fn every_unfolding_is_sound_and_counted() {
    for_all_nets(check_unfoldings);
}

#[test]
fn token_bounds_hold_and_keep_the_behavior() {
    runner::check_seeds(runner::seeds(), processes::generate, check_unfoldings);
}

#[test]
fn reductions_keep_priorities_and_resets() {
    runner::for_all_with_priorities_and_resets(check_unfoldings);
}

fn check_unfoldings(net: &Net) -> Outcome {
    let ground = Ground::new(net);
    let states = walk::walk(&ground);
    for_all_reductions(|reductions| {
        let analysis = analyze(net, reductions)?;
        let live = claims::liveness(&ground, &analysis);
        claims::check_reachable(&ground, &analysis, &states)?;
        claims::check_fired(&ground, &live, &states)?;
        claims::check_sizes(&ground, &analysis, &live)?;
        if reductions == Reductions::FULL {
            claims::check_bounds(&ground, &analysis, &states)?;
        }
        let flat = collect::collect(&ground, &analysis)?;
        flat.check_bisimilar(&ground, &states)?;
        if reductions.quotient && !reductions.folding {
            flat.check_bisimilar(&ground, &flat.probes(&ground))?;
        }
        Ok(())
    })
}

#[test]
fn properties_mean_the_same_on_every_unfolding() {
    for_all_nets(|net| {
        let ground = Ground::new(net);
        let graph = Graph::new(&ground, 40);
        let formulas = net.properties.iter().filter_map(|property| match &property.question {
            Question::Holds(formula) => Some((property, graph.holds(formula))),
            Question::Bound(_) => None,
        });
        let formulas: Vec<_> = formulas.collect();
        for_all_reductions(|reductions| {
            if formulas.is_empty() {
                return Ok(());
            }
            let analysis = analyze(net, reductions)?;
            let (unfolding, flat) = (analysis.unfolding()?, collect::collect(&ground, &analysis)?);
            for (property, expected) in &formulas {
                let found = unfolding.flatten(property)?;
                let is_same = matches!(&found, Question::Holds(it) if graph.holds_flat(it, &flat) == *expected);
                ensure!(is_same, "property", "{} becomes {found:?}", property.name);
            }
            Ok(())
        })
    });
}

#[test]
fn answers_agree_with_enumeration() {
    for_all_nets(|net| {
        let (ground, analysis) = (Ground::new(net), analyze(net, Reductions::FULL)?);
        claims::check_answers(&ground, &analysis, &claims::liveness(&ground, &analysis))
    });
}

#[test]
fn naive_size_and_least_approximation_are_exact() {
    for_all_nets(check_least_approximation);
}

fn check_least_approximation(net: &Net) -> Outcome {
    let ground = Ground::new(net);
    let (least, analysis) = (Remainder::new(&ground, APPROXIMATION), analyze(net, APPROXIMATION)?);
    ensure!(analysis.size().exact, "exact", "a budget ran out in the approximation");
    for (cell, &expected) in least.reachable.iter().enumerate().filter(|it| ground.is_color(it.0)) {
        let found = claims::may_reach(&ground, &analysis, cell);
        ensure!(found == expected, "least", "{} may reach: {found}", ground.cell_name(cell));
    }
    let live = claims::liveness(&ground, &analysis);
    for ((binding, found), expected) in ground.bindings.iter().zip(live).zip(least.live) {
        ensure!(found == expected, "least", "{} is live: {found}", ground.binding_name(binding));
    }
    let sizes = analyze(net, Reductions::FULL)?.sizes(&Cancellation::default())?;
    for (found, reductions) in
        [(sizes.naive, Reductions::NAIVE), (sizes.approximation, APPROXIMATION)]
    {
        let expected = size_of(&explicit::unfold(&ground, reductions));
        ensure!(found == expected, "sizes", "{found:?}, not {expected:?}, under {reductions:?}");
    }
    Ok(())
}

fn size_of(flat: &Flat) -> Size {
    Size { places: flat.marking.len().into(), transitions: flat.steps.len().into(), exact: true }
}

fn check_no_larger_than_explicit(net: &Net, reductions: Reductions) -> Outcome {
    let net = &Net { properties: Vec::new(), ..net.clone() };
    let (found, expected) =
        (analyze(net, reductions)?.size(), explicit::unfold(&Ground::new(net), reductions));
    let is_small = &found.places + &found.transitions <= Count::from(expected.nodes());
    let expected = size_of(&expected);
    ensure!(found.exact, "exact", "a budget ran out: {found:?}");
    ensure!(
        found.places <= expected.places || is_small,
        "more places",
        "{found:?}, not {expected:?}"
    );
    ensure!(is_small, "more transitions", "{found:?}, not {expected:?}");
    Ok(())
}

#[test]
fn full_size_is_at_most_the_explicit_one() {
    for_all_nets(|net| check_no_larger_than_explicit(net, Reductions::FULL));
}

#[test]
fn quotient_size_is_at_most_the_explicit_one() {
    for_all_nets(|net| check_no_larger_than_explicit(net, QUOTIENT));
}

/// As when an arc is half typed: the front end drops it and marks both of its ends.
#[test]
fn a_lost_arc_causes_no_false_claim() {
    for_all_nets(|net| {
        let ground = Ground::new(net);
        let states = walk::walk(&ground);
        for transition in net.transition_ids() {
            let mut partial = net.clone();
            let Some(lost) = partial[transition].arcs.pop() else { continue };
            (partial[transition].damaged, partial[lost.place].damaged) = (true, true);
            let analysis = analyze(&partial, Reductions::FULL)?;
            claims::check_reachable(&ground, &analysis, &states)?;
            for index in walk::fired_bindings(&ground, &states) {
                let fired = net::TransitionId(ground.bindings[index].transition as u32);
                let is_dead =
                    fired != transition && analysis.transition_size(fired).live == Count::ZERO;
                ensure!(!is_dead, "live", "{} is called dead", net[fired].name);
            }
        }
        Ok(())
    });
}

#[test]
fn nine_different_variables_are_counted() {
    let differences = (0..9).flat_map(|i| (0..i).map(move |j| format!("v{i} != v{j}")));
    let text = format!(
        "color C = 1..9; var v0, v1, v2, v3, v4, v5, v6, v7, v8: C; transition t if {} {{}}",
        differences.collect::<Vec<_>>().join(" and ")
    );
    let analysis = analyze(&syntax::read(&text, "net", &[]).net, Reductions::NAIVE).ok().unwrap();
    assert_eq!(analysis.size().transitions, (1..=9_u32).product::<u32>().into());
}

#[test]
fn explicit_reductions_are_bisimilar() {
    for_all_nets(|net| {
        let ground = Ground::new(net);
        let states = walk::walk(&ground);
        explicit::unfold(&ground, Reductions::FULL).check_bisimilar(&ground, &states)?;
        let flat = explicit::unfold(&ground, QUOTIENT);
        flat.check_bisimilar(&ground, &flat.probes(&ground))
    });
}

#[test]
fn bisimulation_check_notices_wrong_nets() {
    type Fault = fn(&mut Flat);
    let faults: [(&str, Fault); 5] = [
        ("a lost transition", |flat| drop(flat.steps.pop())),
        ("a lost input", |flat| flat.steps.iter_mut().for_each(|step| _ = step.inputs.pop_last())),
        ("a lost output", |flat| {
            flat.steps.iter_mut().for_each(|step| _ = step.outputs.pop_last())
        }),
        ("lost inhibitors", |flat| flat.steps.iter_mut().for_each(|step| step.inhibitors.clear())),
        ("a wrong label", |flat| flat.steps.iter_mut().for_each(|step| step.transition = 0)),
    ];
    for (name, fault) in faults {
        let is_noticed = |seed: &u64| {
            let net = generate(2 * seed);
            let ground = Ground::new(&net);
            let mut flat = explicit::unfold(&ground, Reductions::FULL);
            fault(&mut flat);
            flat.check_bisimilar(&ground, &walk::walk(&ground)).is_err()
        };
        let noticed = (0..100).filter(is_noticed).count();
        assert!(noticed >= 10, "{name} is noticed in only {noticed} of 100 nets");
    }
}

#[test]
fn generator_covers_every_term_and_hard_case() {
    for (scale, parity) in [("tiny", 0), ("large", 1)] {
        let seeds = (0..runner::DEFAULT_CASES).filter(|seed| seed % 2 == parity);
        let found: Vec<_> = seeds.flat_map(|seed| coverage::features(&generate(seed))).collect();
        let is_missing = |feature: &&&str| !found.iter().any(|found| found == **feature);
        let missing: Vec<_> = coverage::FEATURES.iter().filter(is_missing).collect();
        assert!(missing.is_empty(), "no firing transition over {scale} sets has {missing:?}");
    }
}
