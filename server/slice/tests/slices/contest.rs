//! The contest's queries, one at a time. `CPNLS_EVERY=1` takes all of those of the small nets.

use std::collections::HashMap;
use std::fs::read_to_string;
use std::path::{Path, PathBuf};

use explore::Verdict;
use net::{Formula, Net, Property, Question};

use crate::support::{nodes, setting, sliced, verdicts};

const KINDS: [&str; 7] = [
    "ReachabilityCardinality",
    "ReachabilityFireability",
    "CTLCardinality",
    "CTLFireability",
    "LTLCardinality",
    "LTLFireability",
    "UpperBounds",
];

fn contest() -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/contest");
    if !path.is_dir() {
        eprintln!("skipped: there is no ../shared/contest");
    }
    path.is_dir().then_some(path)
}

fn model(contest: &Path, name: &str) -> Net {
    let text = read_to_string(contest.join(format!("models/{name}.pnml"))).unwrap();
    Net::clone(&pnml::read(&text).nets[0].net)
}

fn queries_in(file: PathBuf, net: &Net) -> Vec<Property> {
    queries::read(&read_to_string(file).unwrap(), net).unwrap()
}

#[test]
fn slices_keep_the_verdicts_of_the_small_nets() {
    let Some(contest) = contest() else { return };
    let (every, mut compared) = (setting("CPNLS_EVERY", 13) as usize, 0);
    for folder in contest.join("queries").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let mut net = model(&contest, folder.file_name().unwrap().to_str().unwrap());
        let agreed = read_to_string(folder.join("verdicts.txt")).unwrap();
        let agreed: HashMap<_, _> = agreed.lines().filter_map(|it| it.split_once(' ')).collect();
        let all = KINDS.map(|kind| queries_in(folder.join(format!("{kind}.xml")), &net)).concat();
        for query in all.into_iter().step_by(every) {
            let Some(&expected) = agreed.get(query.name.as_str()) else { continue };
            net.properties = vec![query];
            let verdict = match verdicts(&sliced(&net).net, 1_000_000)[0] {
                Verdict::Unsupported if net.properties[0].name.contains("LTL") => continue,
                Verdict::Bound(tokens) => tokens.to_string(),
                other => format!("{other:?}").to_uppercase(),
            };
            assert_eq!(verdict, expected, "{}", net.properties[0].name);
            compared += 1;
        }
    }
    eprintln!("compared {compared} verdicts");
    assert!(compared * every > 1_500, "{compared}");
}

#[test]
fn slices_are_no_larger_than_those_of_other_tools() {
    let Some(contest) = contest() else { return };
    let table = read_to_string(contest.join("slices/sizes.tsv")).unwrap();
    let rows: Vec<Vec<_>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    let mut logarithms = 0.0;
    for rows in rows.chunk_by(|left, right| left[0] == right[0]) {
        let mut net = model(&contest, rows[0][0]);
        let all = queries_in(contest.join(format!("slices/{}.xml", rows[0][0])), &net);
        for row in rows {
            net.properties = all.iter().filter(|query| query.name == row[1]).cloned().collect();
            let slice = sliced(&net);
            let least = row[3..].iter().filter_map(|size| size.parse::<u64>().ok()).min().unwrap();
            assert!(nodes(&slice) <= least.max(2), "{row:?}: {}", nodes(&slice));
            if let Question::Holds(Formula::Constant(verdict)) = slice.net.properties[0].question {
                assert_eq!(verdict.to_string().to_uppercase(), row[2], "{row:?}");
            }
            logarithms += (nodes(&slice).max(1) as f64 / row[4].parse::<f64>().unwrap()).ln();
        }
    }
    assert!((logarithms / rows.len() as f64).exp() <= 0.4);
}
