//! The Model Checking Contest's state counts and verdicts, for its small nets.

use std::collections::HashMap;
use std::fs::read_to_string;
use std::sync::Arc;

use cpnls_explore::{Options, Verdict};
use net::Net;

use crate::support::{explore, shared, within};

const KINDS: [&str; 5] = [
    "ReachabilityCardinality",
    "ReachabilityFireability",
    "CTLCardinality",
    "CTLFireability",
    "UpperBounds",
];

/// Visits each net, with its queries as properties, and what is expected by their ids.
fn each_net(mut check: impl FnMut(&Arc<Net>, &HashMap<&str, &str>)) {
    let Some(contest) = shared("contest") else { return };
    for folder in contest.join("queries").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = folder.file_name().unwrap().to_str().unwrap();
        let text = read_to_string(contest.join(format!("models/{name}.pnml"))).unwrap();
        let mut net = Net::clone(&pnml::read(&text).nets[0].net);
        for kind in KINDS {
            let text = read_to_string(folder.join(format!("{kind}.xml"))).unwrap();
            net.properties.extend(queries::read(&text, &net).unwrap());
        }
        let verdicts = read_to_string(folder.join("verdicts.txt")).unwrap();
        check(&Arc::new(net), &verdicts.lines().filter_map(|it| it.split_once(' ')).collect());
    }
}

/// Returns how many are decided.
fn compare(net: &Net, outcome: &cpnls_explore::Outcome, expected: &HashMap<&str, &str>) -> usize {
    let decided = net.properties.iter().zip(&outcome.answers).filter(|(property, answer)| {
        let verdict = match answer.verdict {
            Verdict::Unknown => return false,
            Verdict::Bound(tokens) => tokens.to_string(),
            other => format!("{other:?}").to_uppercase(),
        };
        if let Some(&agreed) = expected.get(property.name.as_str()) {
            assert_eq!(verdict, agreed, "{}", property.name);
        }
        true
    });
    decided.count()
}

#[test]
fn state_counts_and_verdicts_are_the_contests() {
    each_net(|net, expected| {
        assert!(net.properties.iter().any(|it| expected.contains_key(it.name.as_str())));
        for quotient in [true, false] {
            let outcome = explore(net, Options { quotient, ..Options::default() });
            assert_eq!(compare(net, &outcome, expected), net.properties.len(), "{}", net.name);
            assert_eq!(outcome.markings.to_string(), expected["STATES"], "{}", net.name);
        }
    });
}

#[test]
fn a_part_of_the_markings_gives_no_wrong_verdict() {
    let (mut decided, mut asked) = (0, 0);
    each_net(|net, expected| {
        let outcome = explore(net, Options { background: true, ..within(40) });
        if outcome.stop.is_some() {
            decided += compare(net, &outcome, expected);
            asked += net.properties.len();
        }
    });
    assert!(4 * decided >= asked, "{decided} of {asked}");
}
