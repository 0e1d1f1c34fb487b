//! Runs a property on a range of seeds, and reports its failures on shrunk nets.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use net::Net;

use crate::generate::{generate, with_priorities_and_resets};
use crate::shrink::shrink;

pub const DEFAULT_CASES: u64 = 800;

pub struct Failure {
    /// Shrinking keeps this the same.
    pub check: &'static str,
    pub detail: String,
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<analysis::Error> for Failure {
    fn from(error: analysis::Error) -> Failure {
        Failure { check: "refused", detail: error.to_string() }
    }
}

macro_rules! ensure {
    ($holds:expr, $check:literal, $($detail:tt)+) => {
        if !$holds {
            return Err($crate::Failure { check: $check, detail: format!($($detail)+) });
        }
    };
}
pub(crate) use ensure;

fn setting(name: &str, default: u64) -> u64 {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{name} is not a number"));
    std::env::var(name).map_or(default, parse)
}

pub fn seeds() -> Range<u64> {
    let first = setting("CPNLS_SEED", 0);
    first..first + setting("CPNLS_CASES", DEFAULT_CASES)
}

thread_local! {
    static IS_QUIET: Cell<bool> = const { Cell::new(false) };
}

/// A panic is a failure like any other. Shrinking repeats it often, so it can be kept quiet.
fn attempt(property: &impl Fn(&Net) -> Outcome, net: &Net, is_quiet: bool) -> Outcome {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |info| {
            if !IS_QUIET.get() {
                usual(info);
            }
        }));
    });
    IS_QUIET.set(is_quiet);
    let outcome = catch_unwind(AssertUnwindSafe(|| property(net)));
    IS_QUIET.set(false);
    outcome.unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<&str>().map(|text| text.to_string());
        let detail = text.or_else(|| payload.downcast_ref::<String>().cloned()).unwrap_or_default();
        Err(Failure { check: "panic", detail })
    })
}

/// The first few failures of each check are shrunk and printed.
#[track_caller]
pub fn check_seeds(
    seeds: impl Iterator<Item = u64>,
    generate: fn(u64) -> Net,
    property: impl Fn(&Net) -> Outcome,
) {
    let shown = setting("CPNLS_SHOWN", 1) as usize;
    let mut failed = BTreeMap::<_, Vec<u64>>::new();
    for seed in seeds {
        let net = generate(seed);
        let Err(Failure { check, .. }) = attempt(&property, &net, true) else { continue };
        let seeds = failed.entry(check).or_default();
        seeds.push(seed);
        if seeds.len() <= shown {
            let fails = |net: &Net| attempt(&property, net, true).is_err_and(|f| f.check == check);
            let net = shrink(net, fails);
            let detail = attempt(&property, &net, false).err().map(|failure| failure.detail);
            let detail = detail.unwrap_or_else(|| "it does not fail every time".to_owned());
            println!("// CPNLS_SEED={seed} CPNLS_CASES=1 fails \"{check}\"\n// {detail}");
            println!("{}", syntax::print(&net));
        }
    }
    assert!(failed.is_empty(), "failing seeds, by check: {failed:?}");
}

#[track_caller]
pub fn for_all_nets(property: impl Fn(&Net) -> Outcome) {
    check_seeds(seeds(), generate, property);
}

/// Shapes that the generators seldom make.
const RARE: [&str; 3] = [
    "color N = int 0..5; var n: N; place p: N = 1; place q: N;
    transition t { in p: 5 - n; out q: n; } property four: reachable 4 in q;",
    "color A = 1..2; var x: A; place p: A = 1'1; place go: A = A.all;
    transition t { in go: x; unless p: 2'x; unless p: x; }",
    "place p, go = 1; place done, bad; transition r { in go; reset p; out done; }
    transition t { read p; in done; out bad; } property good: always bad == 0;",
];

/// The nets whose markings are few enough to list: processes, and those over tiny color sets.
#[track_caller]
pub fn for_all_behaviors(property: impl Fn(&Net) -> Outcome) {
    check_seeds(seeds(), crate::processes::generate, &property);
    check_seeds(seeds().filter(|seed| seed % 2 == 0), generate, &property);
    let rare = |index| Net::clone(&syntax::read(RARE[index as usize], "rare", &[]).net);
    check_seeds(0..RARE.len() as u64, rare, &property);
    for_all_with_priorities_and_resets(property);
}

#[track_caller]
pub fn for_all_with_priorities_and_resets(property: impl Fn(&Net) -> Outcome) {
    let process = |seed| with_priorities_and_resets(crate::processes::generate(seed), seed);
    check_seeds(seeds().step_by(2), process, &property);
    let tiny = |seed| with_priorities_and_resets(generate(seed), seed);
    check_seeds(seeds().filter(|seed| matches!(seed % 8, 0 | 2)), tiny, &property);
}
