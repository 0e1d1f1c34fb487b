//! The `cpnls` binary: a command line and a language server over the same crates.

mod cli;
mod decode;
mod interrupt;
mod job;
mod lsp;

/// Deep terms recurse deeply, above all in a debug build.
const STACK_BYTES: usize = 64 << 20;

fn main() -> std::process::ExitCode {
    // There a main thread has an eighth of the stack that it has elsewhere.
    if cfg!(windows)
        && let Ok(thread) = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(cli::run)
    {
        return thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    }
    cli::run()
}
