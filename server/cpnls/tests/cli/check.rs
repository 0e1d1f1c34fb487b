use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{Folder, SORTER};

fn with_code<'a>(report: &'a Value, code: &str) -> Vec<&'a Value> {
    report["diagnostics"].as_array().unwrap().iter().filter(|found| found["code"] == code).collect()
}

#[test]
fn an_error_is_shown_in_its_line() {
    let folder = Folder::with_net("place think = 1;\r\ntransition é {\tin thnik; }\r\n");
    let outcome = folder.run("check net.cpnet").exits(1);
    expect![[r#"
        error[unknown-name]: unknown place `thnik`; did you mean `think`?
         --> net.cpnet:2:19
          |
        2 | transition é {    in thnik; }
          |                      ^^^^^
          |
          = help: Change to `think`
          = help: Declare `place thnik`"#]]
    .assert_eq(outcome.stdout.split("\n\n").find(|it| it.starts_with("error")).unwrap());
    assert!(outcome.stderr.starts_with("1 error, "), "{}", outcome.stderr);
}

#[test]
fn json_counts_lines_and_columns_from_one() {
    let report = Folder::with_net(SORTER).run("check net.cpnet --format json").exits(0).json();
    let mut dead = with_code(&report, "dead-transition")[0].clone();
    assert!(dead.as_object_mut().unwrap().remove("message").unwrap().is_string());
    let expected = json!({"file": "net.cpnet", "code": "dead-transition", "severity": "warning",
        "subject": "never", "line": 13, "column": 12});
    assert_eq!(dead, expected);
}

#[test]
fn severities_decide_the_exit_status() {
    let folder = Folder::with_net(SORTER);
    folder.run("check net.cpnet").exits(0);
    folder.run("check net.cpnet --deny warnings").exits(1);
    folder.run("check net.cpnet --severity unreachable-colors=error").exits(1);
    let off = folder.run("check net.cpnet --deny warnings --severity dead-transition=off").exits(0);
    assert!(!off.stdout.contains("dead-transition"));
    folder.run("check net.cpnet --severity dead-transiton=off").fails(2, "`dead-transition`?");
    folder.run("check net.cpnet --severity dead-transition=loud").fails(2, "not a severity");
}

#[test]
fn the_bound_for_a_large_unfolding_can_be_set() {
    let folder = Folder::with_net(SORTER);
    for (bound, found) in [(1, 1), (1000, 0)] {
        let outcome =
            folder.run(&format!("check net.cpnet --format json --large-unfolding {bound}"));
        assert_eq!(with_code(&outcome.json(), "large-unfolding").len(), found);
    }
}

#[test]
fn a_missing_file_does_not_hide_the_others() {
    let outcome = Folder::with_net("").feed("check gone.cpnet -", SORTER).exits(2);
    assert!(outcome.stderr.contains("cannot read gone.cpnet"), "{}", outcome.stderr);
    assert!(outcome.stdout.contains("<stdin>:13:12"), "{}", outcome.stdout);
}

#[test]
fn bytes_that_are_no_text_are_a_diagnostic() {
    let folder = Folder::with_net("");
    folder.write("broken.gz", [0x1f, 0x8b, 8, 0, 1, 2, 3]);
    folder.run("check broken.gz").fails(1, "broken.gz");
    let report = folder.run("check broken.gz --format json").exits(1).json();
    assert_eq!(with_code(&report, "unreadable").len(), 1);
}

#[test]
fn a_very_long_line_is_cut_and_keeps_its_column() {
    let padding = format!("/* {} */", "é".repeat(500_000));
    let folder = Folder::with_net(&format!("{padding} place p: Nothing; {padding}"));
    let stdout = folder.run("check net.cpnet").exits(1).stdout;
    assert!(stdout.len() < 2000, "{} bytes", stdout.len());
    assert!(
        stdout.contains("net.cpnet:1:500017") && stdout.contains("place p: Nothing;"),
        "{stdout}"
    );
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = Folder::with_net("place p: \"a\x1b[2Jb\"; // \x07\x1b[2J\n");
    let output = folder.command("check net.cpnet").env("CLICOLOR_FORCE", "1").output().unwrap();
    let stdout = String::from_utf8(output.stdout).unwrap();
    assert!(stdout.contains("error") && !stdout.contains("\x1b[2J") && !stdout.contains('\x07'));
}

#[test]
fn a_constant_must_be_in_some_file() {
    let folder = Folder::with_net(SORTER);
    folder.write("other.cpnet", "place p = 1;");
    folder.run("check other.cpnet net.cpnet -D N=4").exits(0);
    let outcome = folder.run("check other.cpnet -D N=4").exits(2);
    assert!(outcome.stderr.contains("no constant `N`"), "{}", outcome.stderr);
}

#[test]
fn wrong_usage_is_status_two() {
    let folder = Folder::with_net(SORTER);
    folder.run("").fails(2, "Usage");
    folder.run("check").fails(2, "<FILE>");
    folder.run("check - -").fails(2, "only one input");
    folder.run("check .").fails(2, "cannot read .");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Folder::with_net("").run(&format!("completions {shell}")).exits(0).stdout;
        assert!(script.contains("no-quotient"), "{shell}");
    }
}
