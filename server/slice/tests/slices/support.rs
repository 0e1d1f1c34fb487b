use std::sync::Arc;

use analysis::Cancellation;
use cpnls_slice::Slice;
use explore::{Options, Outcome, Verdict};
use net::Net;

pub fn read(text: &str) -> Net {
    let source = syntax::read(text, "test", &[]);
    assert_eq!(source.problems, [], "{text}");
    Net::clone(&source.net)
}

pub fn sliced(net: &Net) -> Slice {
    cpnls_slice::slice(net, &Cancellation::default()).unwrap()
}

pub fn nodes(slice: &Slice) -> u64 {
    let size = slice.analysis.as_ref().unwrap().size();
    (size.places + size.transitions).try_into().unwrap()
}

pub fn explored(net: &Net, markings: u64) -> Outcome {
    let options = Options {
        markings: Some(markings),
        only_properties: true,
        background: markings < 1_000,
        ..Options::default()
    };
    let net = Arc::new(net.clone());
    explore::verify(
        &net,
        &Default::default(),
        &Default::default(),
        &options,
        &Cancellation::default(),
        &mut |_| {},
    )
    .unwrap()
}

pub fn verdicts(net: &Net, markings: u64) -> Vec<Verdict> {
    explored(net, markings).answers.iter().map(|answer| answer.verdict).collect()
}

pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}
