//! Where results go: standard output, or a file that is replaced all at once.

use std::io::{self, Write};
use std::path::Path;

use unfold::{OutputFile, same_file};

use super::failure::Failure;
use super::input::is_standard;

const STDOUT: &str = "standard output";

/// Prints text that may be styled; the styles go unless a terminal shows them.
pub fn print_styled(text: &str) -> Result<(), Failure> {
    let mut styled =
        anstream::AutoStream::new(Vec::new(), anstream::AutoStream::choice(&io::stdout()));
    styled.write_all(text.as_bytes()).map_err(|error| Failure::writing(STDOUT, &error))?;
    print(&String::from_utf8_lossy(&styled.into_inner()))
}

/// A closed pipe is no failure here: the exit status should still judge the input.
pub fn print(text: &str) -> Result<(), Failure> {
    match Output::create(Path::new("-"))?.write_all(text.as_bytes()) {
        Err(Failure::ClosedPipe) => Ok(()),
        result => result,
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<(), Failure> {
    let json = serde_json::to_string_pretty(value);
    print(&(json.map_err(|error| Failure::writing(STDOUT, &error.into()))? + "\n"))
}

/// Refuses outputs that would overwrite an input or each other.
pub fn refuse_clashes(inputs: &[&Path], outputs: &[&Path]) -> Result<(), Failure> {
    // A redirected stream may be one of the files too.
    fn file<'a>(path: &'a Path, stream: &'static str) -> &'a Path {
        if is_standard(path) { Path::new(stream) } else { path }
    }
    for (position, &output) in outputs.iter().enumerate() {
        let written = file(output, "/dev/stdout");
        let name = name_of(output);
        if inputs.iter().any(|input| same_file(file(input, "/dev/stdin"), written)) {
            return Err(Failure::Usage(format!("{name} is an input; choose another output")));
        }
        let clashes = |&other: &&Path| {
            is_standard(other) && is_standard(output)
                || same_file(file(other, "/dev/stdout"), written)
        };
        if outputs[..position].iter().any(clashes) {
            return Err(Failure::Usage(format!("two outputs would go to {name}")));
        }
    }
    Ok(())
}

fn name_of(path: &Path) -> String {
    if is_standard(path) { STDOUT.to_owned() } else { path.display().to_string() }
}

pub struct Output {
    pub name: String,
    sink: Sink,
}

enum Sink {
    Stdout(io::Stdout),
    File(OutputFile),
}

impl Output {
    pub fn create(path: &Path) -> Result<Output, Failure> {
        let name = name_of(path);
        if is_standard(path) {
            return Ok(Output { name, sink: Sink::Stdout(io::stdout()) });
        }
        if path.extension().is_some_and(|extension| extension == "gz") {
            let advice = "output is not compressed; pipe it through `gzip` instead";
            return Err(Failure::Usage(format!("{name}: {advice}")));
        }
        let file = OutputFile::create(path).map_err(|error| Failure::writing(&name, &error))?;
        crate::interrupt::discard_on_interrupt(&file);
        Ok(Output { name, sink: Sink::File(file) })
    }

    pub fn writer(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::Stdout(stdout) => stdout,
            Sink::File(file) => file,
        }
    }

    pub fn failure(&self, error: &io::Error) -> Failure {
        Failure::writing(&self.name, error)
    }

    pub fn write_all(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        let writer = self.writer();
        writer.write_all(bytes).and_then(|()| writer.flush()).map_err(|error| self.failure(&error))
    }

    /// For a source file, which cannot be generated again: waits for the disk first.
    pub fn commit_durably(self) -> Result<(), Failure> {
        if let Sink::File(file) = &self.sink {
            file.sync().map_err(|error| self.failure(&error))?;
        }
        self.commit()
    }

    pub fn commit(self) -> Result<(), Failure> {
        match self.sink {
            Sink::Stdout(mut stdout) => stdout.flush(),
            Sink::File(file) => file.commit(),
        }
        .map_err(|error| Failure::writing(&self.name, &error))
    }
}
