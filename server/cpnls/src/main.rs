//! The `cpnls` binary: a command line and a language server over the same crates.

mod cli;
mod decode;

fn main() -> std::process::ExitCode {
    cli::run()
}
