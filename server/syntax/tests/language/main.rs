//! The language from the outside: what sources mean, and what their errors say.

mod behavior;
mod errors;
mod limits;
mod meaning;
mod models;
mod printing;
mod recovery;
mod released;
mod teaching;
mod terms;

use cpnls_syntax::Source;
use net::Edit;

const PRELUDE: &str = "const N = 5;
color A = 1..N;
color Mode = enum { idle, busy };
color Seat = A * Mode;
subset Low of A = { 1..2 };
subset High of A = { 3, 4..5 };
color Side = partition { Low, High };
var x, y: A;
var m: Mode;
var s: Seat;
var b: bool;
place p: A;
place q: Seat;
place lock;
";

fn read(text: &str) -> Source {
    cpnls_syntax::read(text, "test", &[])
}

fn read_valid(text: &str) -> Source {
    let source = read(text);
    assert_eq!(source.problems, [], "{text}");
    source
}

fn apply(text: &str, edits: &[Edit]) -> String {
    let mut text = text.to_owned();
    edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    text
}

/// Each case after the prelude, then its errors and their fixes.
fn report(cases: &[&str]) -> String {
    let mut report = String::new();
    for case in cases {
        let text = format!("{PRELUDE}{case}");
        report += &format!("{}\n", case.replace('\n', "⏎"));
        for problem in read(&text).problems {
            let at = &text[problem.span.range()];
            report += &format!("  {} at «{at}»: {}\n", problem.code, problem.message);
            problem.fixes.iter().for_each(|fix| report += &format!("    {}\n", fix.title));
        }
    }
    report
}
