//! What a source says and a P/T net cannot.

use crate::support::Folder;

const PRIORITIES: &str = include_str!("../nets/priorities.pnml");

#[test]
fn priorities_stop_a_command_that_must_keep_the_behavior() {
    let folder = Folder::with_net(PRIORITIES);
    for command in ["unfold", "convert"] {
        for flags in ["", "--ignore time"] {
            folder.run(&format!("{command} net.cpnet {flags}")).fails(1, "`--ignore priorities`");
        }
        for features in ["priorities", "time,priorities"] {
            let outcome = folder.run(&format!("{command} net.cpnet --ignore {features}")).exits(0);
            assert!(outcome.stdout.contains("slow") && !outcome.stderr.contains("warning["));
        }
    }
    folder.run("unfold net.cpnet --ignore guards").fails(2, "time, priorities");
}

#[test]
fn check_and_size_warn_and_go_on() {
    let folder = Folder::with_net(PRIORITIES);
    assert!(folder.run("size net.cpnet").exits(0).stderr.contains("warning[ignored-feature]"));
    assert!(folder.run("check net.cpnet").exits(0).stdout.contains("warning[ignored-feature]"));
    folder.run("check net.cpnet --deny warnings --ignore priorities").exits(0);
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
