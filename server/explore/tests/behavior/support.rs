use std::path::{Path, PathBuf};
use std::sync::Arc;

use analysis::Cancellation;
use cpnls_explore::{Options, Outcome, Trace, Witness, verify};
use firing::{Game, Marking, Step};
use net::Net;

pub fn read(text: &str) -> Arc<Net> {
    let source = syntax::read(text, "test", &[]);
    assert_eq!(source.problems, []);
    source.net
}

pub fn shared(folder: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared").join(folder);
    if !path.is_dir() {
        eprintln!("skipped: there is no ../shared/{folder}");
    }
    path.is_dir().then_some(path)
}

pub fn explore(net: &Arc<Net>, options: Options) -> Outcome {
    let outcome = verify(
        net,
        &Default::default(),
        &Default::default(),
        &options,
        &Cancellation::default(),
        &mut |_| {},
    )
    .unwrap();
    let answers = outcome.answers.iter().map(|answer| &answer.witness);
    let pumps = outcome.places.iter().map(|place| &place.unbounded);
    let losses = outcome.transitions.iter().map(|transition| &transition.lost);
    for witness in answers.chain(pumps).chain(losses).flatten() {
        replay(net, witness.trace.as_ref().expect("every witness has a trace"));
    }
    if let Some(witness) = &outcome.deadlock {
        assert!(
            Game::new(net, None).unwrap().is_dead(&replay(net, witness.trace.as_ref().unwrap()))
        );
    }
    outcome
}

pub fn within(markings: u64) -> Options {
    Options { markings: Some(markings), ..Options::default() }
}

/// Goes round a loop three times.
pub fn replay(net: &Net, trace: &Trace) -> Marking {
    let game = Game::new(net, None).unwrap();
    let mut marking = game.initial().clone();
    let round = &trace.steps[trace.loop_start.unwrap_or(trace.steps.len())..];
    for step in trace.steps.iter().chain(round).chain(round) {
        game.fire(&mut marking, step).unwrap();
    }
    marking
}

/// Such as `t(1, a)`.
pub fn step_text(net: &Net, step: &Step) -> String {
    let (transition, variables) = (&net[step.transition], net[step.transition].variables());
    let values = net
        .split_binding(&variables, &step.binding)
        .map(|(id, color)| net.color_name(net[id].sort, color));
    match values.collect::<Vec<_>>().join(", ") {
        values if values.is_empty() => transition.name.clone(),
        values => format!("{}({values})", transition.name),
    }
}

/// A `|` stands before the loop.
pub fn trace_text(net: &Net, witness: &Option<Witness>) -> String {
    let trace = witness.as_ref().unwrap().trace.as_ref().unwrap();
    let mut words: Vec<_> = trace.steps.iter().map(|step| step_text(net, step)).collect();
    trace.loop_start.iter().for_each(|&start| words.insert(start, "|".to_owned()));
    words.join(" ")
}

pub fn length(witness: &Option<Witness>) -> usize {
    witness.as_ref().unwrap().trace.as_ref().unwrap().steps.len()
}

pub fn place(net: &Net, name: &str) -> usize {
    net.places.iter().position(|place| place.name == name).unwrap()
}

pub fn transition(net: &Net, name: &str) -> usize {
    net.transitions.iter().position(|transition| transition.name == name).unwrap()
}
