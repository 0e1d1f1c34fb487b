//! What a source says and a P/T net cannot.

use crate::support::Folder;

const TIMED: &str = include_str!("../nets/timed-false-alarm.tapn");

#[test]
fn time_stops_a_command_that_must_keep_the_behavior() {
    let folder = Folder::with_net(TIMED);
    for command in ["unfold", "convert"] {
        for flags in ["", "--ignore priorities"] {
            folder.run(&format!("{command} net.cpnet {flags}")).fails(1, "`--ignore time`");
        }
        for features in ["time", "time,priorities"] {
            let outcome = folder.run(&format!("{command} net.cpnet --ignore {features}")).exits(0);
            assert!(outcome.stdout.contains("alarm") && !outcome.stderr.contains("warning["));
        }
    }
    folder.run("unfold net.cpnet --ignore guards").fails(2, "time, priorities");
}

#[test]
fn check_and_size_warn_and_go_on() {
    let folder = Folder::with_net(TIMED);
    assert!(folder.run("size net.cpnet").exits(0).stderr.contains("warning[ignored-feature]"));
    assert!(folder.run("check net.cpnet").exits(0).stdout.contains("warning[ignored-feature]"));
    folder.run("check net.cpnet --deny warnings --ignore time").exits(0);
}

#[test]
fn an_unknown_element_is_named_once() {
    let folder = Folder::with_net(
        r#"<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet">
        <place id="p"><mood/></place><place id="q"><mood/></place></net></pnml>"#,
    );
    for command in ["unfold", "convert", "size"] {
        let said = folder.run(&format!("{command} net.cpnet")).exits(0).stderr;
        assert_eq!(said.matches("warning[ignored-element]").count(), 1, "{said}");
    }
}
