use std::time::Instant;

use analysis::Cancellation;
use cpnls_explore::{Options, Stop, Verdict, verify};

use crate::support::{explore, read, within};

fn switches(count: u32) -> std::sync::Arc<net::Net> {
    read(&format!(
        "color A = 1..{count}; var x: A; place off: A = A.all; place on: A;
        transition up {{ in off: x; read off: x + 1; out on: x; }}
        transition down {{ in on: x; out off: x; }}
        property some: reachable count(on) == 2;
        property back: always reachable count(on) == 0;"
    ))
}

#[test]
fn the_limit_is_on_the_markings_that_are_stored() {
    let [enough, one_short] = [31, 30].map(|markings| explore(&switches(5), within(markings)));
    assert_eq!((enough.stop, enough.markings), (None, 31));
    assert_eq!((one_short.stop, one_short.markings), (Some(Stop::Limit), 30));
    assert!(one_short.places.iter().all(|place| place.colors.is_none()));
    // An invariant gives both at most 5, but only `off` ever has that many.
    assert_eq!([one_short.places[0].is_bound, one_short.places[1].is_bound], [true, false]);
    assert!(one_short.transitions.iter().all(|transition| transition.live.is_none()));
}

#[test]
fn a_cancelled_search_keeps_what_it_knows() {
    let cancellation = Cancellation::default();
    let mut cancel = |progress: cpnls_explore::Progress| {
        if progress.markings > 1000 {
            cancellation.cancel();
        }
    };
    let outcome = verify(
        &switches(50),
        &Default::default(),
        &Default::default(),
        &Options::default(),
        &cancellation,
        &mut cancel,
    )
    .unwrap();
    assert_eq!(outcome.stop, Some(Stop::Cancelled));
    let verdicts: Vec<_> = outcome.answers.iter().map(|answer| answer.verdict).collect();
    assert_eq!(verdicts, [Verdict::True, Verdict::Unknown]);
    assert_eq!(crate::support::length(&outcome.answers[0].witness), 2);
}

#[test]
fn a_deadline_that_has_passed_gives_no_verdict() {
    let outcome =
        explore(&switches(50), Options { deadline: Some(Instant::now()), ..Options::default() });
    assert_eq!((outcome.stop, outcome.markings), (Some(Stop::Deadline), 0));
    assert!(outcome.answers.iter().all(|answer| answer.verdict == Verdict::Unknown));
}
