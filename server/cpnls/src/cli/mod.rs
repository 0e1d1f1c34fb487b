//! The command line, with one file for each command.

mod arguments;
mod check;
mod convert;
mod entry;
mod failure;
mod fmt;
mod input;
mod levels;
mod output;
mod progress;
mod query_file;
mod size;
mod snippet;
mod table;
mod unfold;
mod values;
mod verdicts;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use self::failure::Failure;

pub fn run() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Lsp { stdio: _ } => return crate::lsp::serve(),
        Command::Check(arguments) => check::run(&arguments),
        Command::Size(arguments) => size::run(&arguments),
        Command::Unfold(arguments) => unfold::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Completions { shell } => completions(shell),
    };
    ExitCode::from(outcome.map_or_else(Failure::report, |()| 0))
}

fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // Generating straight into a closed pipe would panic.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "cpnls", &mut script);
    output::print(&String::from_utf8_lossy(&script))
}

/// Keeps a value until the process ends, which frees it faster than dropping it would.
fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

/// Such as "1 arc" or "1,024 arcs".
fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", net::grouped(count), if count == 1 { "" } else { "s" })
}
