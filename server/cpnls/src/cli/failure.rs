//! Why a command stops, and the exit status that says so.

use std::io::{self, Write};

use annotate_snippets::{Group, Level, Renderer};

#[derive(Debug)]
pub enum Failure {
    /// The input has errors or passes a limit.
    Input(String),
    /// Wrong usage, or a file that cannot be read or written.
    Usage(String),
    /// Its cause has been printed, and this is the exit status.
    Reported(u8),
    /// The reader has seen enough, which is no error.
    ClosedPipe,
}

impl Failure {
    pub const INPUT_REPORTED: Failure = Failure::Reported(1);

    pub fn writing(name: &str, error: &io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::Usage(format!("cannot write {name}: {}", cause(error))),
        }
    }

    pub fn reading(name: &str, error: &io::Error) -> Failure {
        Failure::Usage(format!("cannot read {name}: {}", cause(error)))
    }

    /// Prints it, and returns the exit status.
    pub fn report(self) -> u8 {
        let (message, status) = match self {
            Failure::Input(message) => (message, 1),
            Failure::Usage(message) => (message, 2),
            Failure::Reported(status) => return status,
            Failure::ClosedPipe => return 0,
        };
        let group = Group::with_title(Level::ERROR.primary_title(message));
        tell(&Renderer::styled().render(&[group]));
        status
    }
}

/// The outcome of a command that has gone on past its failures.
pub fn outcome(status: u8) -> Result<(), Failure> {
    if status == 0 { Ok(()) } else { Err(Failure::Reported(status)) }
}

pub fn warn(message: &str) {
    tell(&Renderer::styled().render(&[Group::with_title(Level::WARNING.primary_title(message))]));
}

/// Prints a line to standard error. If that fails, there is nowhere left to say so.
pub fn tell(line: &str) {
    let _ = anstream::stderr().write_all(format!("{line}\n").as_bytes());
}

fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
