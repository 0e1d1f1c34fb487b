//! The `cpnls` binary: a command line and a language server over the same crates.

mod cli;
mod decode;
mod lsp;

fn main() -> std::process::ExitCode {
    cli::run()
}
