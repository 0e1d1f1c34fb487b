//! Nothing is lost, whatever happens to an output.

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

use crate::support::{BINARY, Folder, MESH, Outcome, SORTER};

fn shell(folder: &Folder, script: &str) -> Outcome {
    folder.program("sh").args(["-c", script, BINARY]).output().unwrap().into()
}

#[test]
fn no_output_overwrites_an_input_or_another_output() {
    let folder = Folder::with_net(SORTER);
    folder.write("q.xml", "<property-set/>");
    symlink("net.cpnet", folder.path("soft")).unwrap();
    fs::hard_link(folder.path("net.cpnet"), folder.path("hard")).unwrap();
    for arguments in [
        "unfold net.cpnet -o ./net.cpnet",
        "unfold net.cpnet -o soft",
        "unfold soft --map hard",
        "unfold net.cpnet --queries q.xml --queries-out q.xml",
        "convert net.cpnet -o soft",
    ] {
        folder.run(arguments).fails(2, "is an input");
    }
    shell(&folder, "$0 unfold - -o net.cpnet < net.cpnet").fails(2, "is an input");
    shell(&folder, "$0 unfold net.cpnet >> net.cpnet").fails(2, "is an input");
    folder.run("unfold net.cpnet -o new --map ./new").fails(2, "two outputs");
    folder.run("unfold net.cpnet --map -").fails(2, "two outputs");
    assert_eq!(folder.read("net.cpnet"), SORTER);
    assert_eq!(folder.names(), ["hard", "net.cpnet", "q.xml", "soft"]);
}

#[test]
fn a_failed_write_leaves_every_old_file() {
    let folder = Folder::with_net(MESH);
    folder.write("out.pnml", "old net");
    folder.write("map.json", "old map");
    // A bound on the file size fails a write as a full disk does. The map fits, the net does not.
    let flags = "--naive -D N=8 -o out.pnml --map map.json";
    shell(&folder, &format!("trap '' XFSZ; ulimit -f 10; $0 unfold net.cpnet {flags}"))
        .fails(2, "cannot write out.pnml");
    folder
        .run("unfold net.cpnet -o out.pnml --map no/map.json")
        .fails(2, "folder no does not exist");
    folder.run("unfold net.cpnet -o new/").fails(2, "does not exist");
    folder.run("unfold net.cpnet -o .").fails(2, "cannot write .");
    assert_eq!([folder.read("out.pnml"), folder.read("map.json")], ["old net", "old map"]);
    assert_eq!(folder.names(), ["map.json", "net.cpnet", "out.pnml"]);
}

#[test]
fn a_signal_leaves_the_old_file_and_no_other() {
    let kill = cfg!(target_os = "linux").then_some("KILL");
    for signal in ["TERM"].into_iter().chain(kill) {
        let folder = Folder::with_net(MESH);
        folder.write("map.json", "old");
        // Once the net starts to arrive, the map is written and waits for its commit.
        let arguments = "unfold net.cpnet --naive -D N=100 --map map.json";
        let mut child = folder.command(arguments).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 1000]).unwrap();
        shell(&folder, &format!("kill -{signal} {}", child.id())).exits(0);
        assert!(!child.wait().unwrap().success());
        assert_eq!(folder.read("map.json"), "old");
        assert_eq!(folder.names(), ["map.json", "net.cpnet"], "{signal}");
    }
}

#[test]
fn links_and_permissions_stay() {
    let folder = Folder::with_net(SORTER);
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    folder.write("real", "old");
    fs::set_permissions(folder.path("real"), Permissions::from_mode(0o604)).unwrap();
    symlink("real", folder.path("link")).unwrap();
    symlink("made", folder.path("dangling")).unwrap();
    shell(&folder, "umask 027; $0 unfold net.cpnet -o link --map dangling").exits(0);
    assert!(folder.path("link").is_symlink() && folder.path("dangling").is_symlink());
    assert!(folder.read("real").starts_with("<?xml") && folder.read("made").starts_with('{'));
    assert_eq!([mode("real"), mode("made")], [0o604, 0o640]);
}

#[test]
fn pipes_and_open_streams_are_written_in_place() {
    let folder = Folder::with_net(SORTER);
    let expected = folder.run("unfold net.cpnet").exits(0).stdout;
    let piped = shell(&folder, "mkfifo pipe; cat pipe & $0 unfold net.cpnet -o pipe; wait");
    assert_eq!(piped.stdout, expected);
    assert!(fs::metadata(folder.path("pipe")).unwrap().file_type().is_fifo());
    shell(&folder, "echo log > log; $0 unfold net.cpnet -o /dev/stdout >> log").exits(0);
    assert_eq!(folder.read("log"), format!("log\n{expected}"));
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_verdict() {
    let folder = Folder::with_net(MESH);
    folder.write("wrong.cpnet", "place p: Nothing;");
    for (arguments, status) in [
        ("unfold net.cpnet --naive -D N=1000000 --limit 0", 0),
        ("size net.cpnet", 0),
        ("convert net.cpnet", 0),
        ("completions bash", 0),
        ("check wrong.cpnet --format json", 1),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let outcome = Outcome::from(folder.command(arguments).stdout(writer).output().unwrap());
        assert_eq!(outcome.exits(status).stderr, "", "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_standard_output_is_a_failure() {
    for command in ["unfold", "size", "check", "convert"] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let folder = Folder::with_net(SORTER);
        let output = folder.command(&format!("{command} net.cpnet")).stdout(full).output();
        Outcome::from(output.unwrap()).fails(2, "cannot write standard output");
    }
}

#[test]
fn plain_text_is_not_written_under_a_gzip_name() {
    let folder = Folder::with_net(SORTER);
    folder.run("unfold net.cpnet -o out.pnml.gz").fails(2, "not compressed");
    assert_eq!(folder.names(), ["net.cpnet"]);
}
