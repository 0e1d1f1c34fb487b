//! The models and the seeded faults of `../shared`.

use std::fs::read_to_string;

use cpnls_explore::{Options, Verdict};

use crate::support::{explore, length, place, read, shared, transition};

fn rows(folder: &str, mut check: impl FnMut(&std::sync::Arc<net::Net>, &[&str])) {
    let Some(folder) = shared(folder) else { return };
    for line in read_to_string(folder.join("expected.tsv")).unwrap().lines().skip(1) {
        let row: Vec<&str> = line.split('\t').collect();
        check(&read(&read_to_string(folder.join(row[0])).unwrap()), &row);
    }
}

#[test]
fn every_seeded_fault_is_found() {
    rows("bugs", |net, row| {
        let outcome = explore(net, Options::default());
        match row[1] {
            "deadlock" => assert_eq!(length(&outcome.deadlock).to_string(), row[2], "{row:?}"),
            "unbounded-place" => {
                assert!(outcome.places[place(net, row[2])].unbounded.is_some(), "{row:?}");
            }
            _ => {
                let fired = outcome.transitions[transition(net, row[2])].fired;
                assert_eq!((outcome.stop, fired), (None, 0), "{row:?}");
            }
        }
    });
}

#[test]
fn every_model_has_its_counts_and_verdicts() {
    rows("models", |net, row| {
        for quotient in [true, false] {
            let outcome = explore(net, Options { quotient, ..Options::default() });
            let verdicts = net.properties.iter().zip(&outcome.answers).map(|(property, answer)| {
                assert_ne!(answer.verdict, Verdict::Unknown);
                format!("{}={}", property.name, answer.verdict == Verdict::True)
            });
            let verdicts = verdicts.collect::<Vec<_>>().join(" ");
            let counts = [outcome.markings, outcome.dead_markings].map(|count| count.to_string());
            assert_eq!([row[0], &counts[0], &counts[1], &verdicts], row);
            assert!(outcome.stop.is_none() && outcome.exact_colors);
        }
    });
}
