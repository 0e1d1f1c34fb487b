//! The worked examples of *Methods for Efficient Unfolding of Colored Petri Nets*.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use analysis::{Analysis, Cancellation, Reductions};
use cpnls_tests::{Nodes, Sizes};
use net::Interval;

use crate::{CPNLS, cpnls, shared, succeed};

const APPROXIMATION: Reductions = Reductions { approximation: true, ..Reductions::NAIVE };
const QUOTIENT: Reductions = Reductions { quotient: true, ..Reductions::NAIVE };

fn box_colors(sides: &[Interval]) -> Vec<Vec<u64>> {
    sides.iter().fold(vec![Vec::new()], |prefixes, side| {
        let extend = |prefix: Vec<u64>| {
            (side.first..=side.last).map(move |ordinal| [&prefix[..], &[ordinal]].concat())
        };
        prefixes.into_iter().flat_map(extend).collect()
    })
}

/// A line for each place, with each of its P/T places in braces.
fn classes(file: &Path, reductions: Reductions) -> Vec<String> {
    let source = syntax::read(&std::fs::read_to_string(file).unwrap(), "net", &[]);
    assert_eq!(source.problems, []);
    let net = source.net;
    let analysis = Analysis::new(net.clone(), reductions, &Cancellation::default()).unwrap();
    let unfolding = analysis.unfolding().unwrap();
    let describe = |place: net::PlaceId| {
        let class = |class| {
            let boxes = unfolding.class_colors(place, class);
            let colors: BTreeSet<_> = boxes.iter().flat_map(|sides| box_colors(sides)).collect();
            let names: Vec<_> = colors.iter().map(|c| net.color_name(net[place].sort, c)).collect();
            format!("{{{}}}", names.join(" "))
        };
        let classes: BTreeSet<String> = (0..unfolding.place_count(place)).map(class).collect();
        format!("{}: {}", net[place].name, Vec::from_iter(classes).join(" "))
    };
    net.place_ids().map(describe).collect()
}

#[test]
fn figure_1_unfolds_with_a_summation_place_and_fires_once() {
    let Some(shared) = shared() else { return };
    let model = shared.join("nets/firing.cpnet");
    assert_eq!(Sizes::of(&CPNLS, &model).unwrap().naive, Nodes { places: 12, transitions: 2 });
    let folder = tempfile::tempdir().unwrap();
    let unfolded = folder.path().join("net.pnml");
    for switches in [&["--naive"][..], &[]] {
        succeed(cpnls("unfold", &model).args(switches).arg("-o").arg(&unfolded)).unwrap();
        let checker = shared.join("tools/ptcheck.py");
        let said = succeed(Command::new("python3").arg(checker).arg(&unfolded)).unwrap();
        assert_eq!(String::from_utf8_lossy(&said).trim(), "STATES 2");
    }
}

#[test]
fn figure_2_partition() {
    let Some(shared) = shared() else { return };
    let found = classes(&shared.join("nets/quotient.cpnet"), QUOTIENT);
    assert_eq!(found, ["p1: {1} {2} {3 4 5}", "p2: {1} {2 3 4 5}"]);
}

#[test]
fn table_1_partition() {
    let Some(shared) = shared() else { return };
    let by_second = (1..=4).map(|y| format!("{{(1, {y}) (2, {y}) (3, {y}) (4, {y})}}"));
    let p4 = format!("p4: {}", by_second.collect::<Vec<_>>().join(" "));
    let found = classes(&shared.join("nets/fixpoint.cpnet"), QUOTIENT);
    assert_eq!(found, ["p1: {1 2 3} {4}", "p2: {1} {2} {3} {4}", "p3: {1 2 3} {4}", &p4]);
}

#[test]
fn table_2_approximation() {
    let Some(shared) = shared() else { return };
    let found = classes(&shared.join("nets/fixpoint.cpnet"), APPROXIMATION);
    assert_eq!(found, ["p1: {1}", "p2: {1} {3} {4}", "p3: {1}", "p4: {(1, 1)} {(1, 3)} {(1, 4)}"]);
}

#[test]
fn figure_3_sizes() {
    let Some(shared) = shared() else { return };
    let sizes = Sizes::of(&CPNLS, &shared.join("nets/fixpoint.cpnet")).unwrap();
    let found = [sizes.naive, sizes.approximation, sizes.quotient].map(|nodes| nodes.to_string());
    assert_eq!(found, ["28/31", "8/7", "12/12"]);
    assert!(sizes.exact);
}
