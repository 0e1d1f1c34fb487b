//! `CPNLS_SEED` and `CPNLS_CASES` choose the nets.

use analysis::Cancellation;
use cpnls_slice::{Slice, traceable_slice};
use explore::{Trace, Verdict};
use fastrand::Rng;
use firing::{Game, Step};
use net::Net;

use crate::generate::{net_text, with_questions};
use crate::support::{explored, setting, sliced, verdicts};

const QUESTIONS: usize = 8;
const MARKINGS: u64 = 300;

#[test]
fn slices_answer_as_the_whole_net_does() {
    let (first, cases) = (setting("CPNLS_SEED", 0), setting("CPNLS_CASES", 60));
    let (mut compared, mut replayed) = (0, 0);
    for seed in first..first + cases {
        let rng = &mut Rng::with_seed(seed);
        let text = net_text(rng);
        let whole = with_questions(rng, &text, QUESTIONS);
        let expected = verdicts(&whole, MARKINGS);
        if expected.contains(&Verdict::Unknown) {
            continue;
        }
        for asked in (0..QUESTIONS).map(|at| at..at + 1).chain([0..2, 2..5]) {
            let net = Net { properties: whole.properties[asked.clone()].to_vec(), ..whole.clone() };
            let traceable = traceable_slice(&net, &Cancellation::default()).unwrap();
            for (slice, has_traces) in [(sliced(&net), false), (traceable, true)] {
                let context = || {
                    let (questions, smaller) = (&net.properties, syntax::print(&slice.net));
                    format!("seed {seed}\n{text}\n{questions:?}\n{smaller}")
                };
                let answers = explored(&slice.net, MARKINGS).answers;
                for (answer, &expected) in answers.iter().zip(&expected[asked.clone()]) {
                    if answer.verdict != Verdict::Unknown {
                        assert_eq!(answer.verdict, expected, "{}", context());
                        compared += 1;
                    }
                    let trace = answer.witness.as_ref().and_then(|it| it.trace.as_ref());
                    if let Some(trace) = trace.filter(|_| has_traces) {
                        assert!(replay(&net, &slice, trace).is_some(), "{}", context());
                        replayed += trace.steps.len() as u64;
                    }
                }
            }
        }
    }
    eprintln!("compared {compared} verdicts, and replayed {replayed} steps");
    assert!(compared > 10 * cases && replayed > cases);
}

/// Fires a slice's trace in the whole net, and goes round its loop twice.
fn replay(net: &Net, slice: &Slice, trace: &Trace) -> Option<()> {
    let game = Game::new(net, None).ok()?;
    let mut marking = game.initial().clone();
    let round = &trace.steps[trace.loop_start.unwrap_or(trace.steps.len())..];
    for step in trace.steps.iter().chain(round) {
        let (transition, own) =
            (slice.origins[step.transition.index()], slice.net[step.transition].variables());
        let known =
            slice.net.split_binding(&own, &step.binding).map(|(id, it)| (id, it.into())).collect();
        let binding = game.bindings(&marking, transition, &known, 1).found.pop()?;
        game.fire(&mut marking, &Step { transition, binding }).ok()?;
    }
    Some(())
}
