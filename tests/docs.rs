//! The manual's examples work, and its links lead somewhere.
//!
//! - A `cpnet` fence is a net without errors.
//! - A fence with a file name after its language is written to that file.
//! - In a `console` fence each `$ cpnls` line is run, and prints the lines after it. A line `...`
//!   stands for any number of lines.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use cpnls_tests::{Profile, repository};

fn pages() -> Vec<PathBuf> {
    let docs = repository().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.chain([repository().join("README.md")]).collect()
}

/// The words after each opening fence, and the text inside.
fn fences(page: &str) -> impl Iterator<Item = (Vec<&str>, &str)> {
    page.split("\n```").skip(1).step_by(2).map(|fence| {
        let (head, body) = fence.split_once('\n').unwrap_or((fence, ""));
        (head.split_whitespace().collect(), body)
    })
}

fn matches(expected: &[&str], found: &[&str]) -> bool {
    match expected {
        [] => found.is_empty(),
        ["...", rest @ ..] => (0..=found.len()).any(|skipped| matches(rest, &found[skipped..])),
        [line, rest @ ..] => found.first() == Some(line) && matches(rest, &found[1..]),
    }
}

fn run_transcript(transcript: &str, cpnls: &Path, folder: &Path) -> usize {
    let transcript = format!("\n{transcript}");
    let commands: Vec<&str> = transcript.split("\n$ cpnls ").skip(1).collect();
    for command in &commands {
        let lines: Vec<&str> = command.lines().collect();
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("\"$0\" {}", lines[0])]).arg(cpnls).current_dir(folder);
        let output = shell.output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        let found: Vec<&str> = said.lines().collect();
        assert!(matches(&lines[1..], &found), "cpnls {command}\n\nbut it prints:\n{said}");
    }
    commands.len()
}

#[test]
fn examples_do_what_the_manual_says() {
    let cpnls = cpnls_tests::build(Profile::Debug).unwrap();
    let (mut nets, mut commands) = (0, 0);
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        let examples = repository().join("examples");
        std::os::unix::fs::symlink(examples, folder.path().join("examples")).unwrap();
        for (head, body) in fences(&fs::read_to_string(&page).unwrap()) {
            if let [_, name] = head[..] {
                fs::write(folder.path().join(name), body).unwrap();
            }
            match head.first() {
                Some(&"cpnet") => {
                    assert_eq!(syntax::read(body, "net", &[]).problems, [], "{body}");
                    nets += 1;
                }
                Some(&"console") => commands += run_transcript(body, &cpnls, folder.path()),
                _ => {}
            }
        }
    }
    assert!(nets >= 5 && commands >= 10, "only {nets} nets and {commands} commands were found");
}

#[test]
fn links_lead_to_files_and_headings() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|it: char| !it.is_alphanumeric() && it != '-', "")
    };
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            let is_sound = target.exists() && (heading.is_empty() || has_heading());
            assert!(is_sound, "{} links to {link}", page.display());
        }
    }
}
