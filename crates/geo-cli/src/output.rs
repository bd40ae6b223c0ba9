//! Where a result goes: standard output, or a file that is replaced only once it is whole.

use std::io::{self, IsTerminal, Stdout, Write};
use std::path::Path;

use geo_io::AtomicFile;

use crate::failure::Failure;
use crate::{console, interrupt};

pub(crate) struct Output {
    name: String,
    target: Target,
}

enum Target {
    File(AtomicFile),
    Pipe(Stdout),
    Terminal(Stdout),
}

impl Output {
    /// Opens a file, or standard output for none or `-`. A file stays as it is until [`finish`](Self::finish).
    pub(crate) fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|&path| path != "-") else {
            let stdout = io::stdout();
            let target = if stdout.is_terminal() {
                Target::Terminal(stdout)
            } else {
                Target::Pipe(stdout)
            };
            return Ok(Self {
                name: "standard output".into(),
                target,
            });
        };
        let name = path.display().to_string();
        let file = AtomicFile::new(path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => Failure::data(format!(
                "cannot write {name}: its directory does not exist; create it first"
            )),
            _ => Failure::writing(&name, &error),
        })?;
        if let Some(temporary) = file.temporary_path() {
            interrupt::remove_on_interrupt(temporary);
        }
        Ok(Self {
            name,
            target: Target::File(file),
        })
    }

    pub(crate) fn is_terminal(&self) -> bool {
        matches!(self.target, Target::Terminal(_))
    }

    /// The failure for an error in writing here.
    pub(crate) fn failure(&self, error: &io::Error) -> Failure {
        Failure::writing(&self.name, error)
    }

    /// Writes the whole of a text, and finishes.
    pub(crate) fn finish_with(mut self, text: &str) -> Result<(), Failure> {
        self.write_all(text.as_bytes())
            .map_err(|error| self.failure(&error))?;
        self.finish()
    }

    /// Puts the file in its place.
    pub(crate) fn finish(self) -> Result<(), Failure> {
        let finished = match self.target {
            Target::File(file) => file.commit(),
            Target::Pipe(mut stdout) | Target::Terminal(mut stdout) => stdout.flush(),
        };
        finished.map_err(|error| Failure::writing(&self.name, &error))
    }
}

/// Writes a text to standard output.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    Output::open(None)?.finish_with(text)
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.target {
            Target::File(file) => file.write(bytes),
            Target::Pipe(stdout) => stdout.write(bytes),
            Target::Terminal(stdout) => {
                let text = console::printable_lines(&String::from_utf8_lossy(bytes));
                stdout.write_all(text.as_bytes()).map(|()| bytes.len())
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.target {
            Target::File(file) => file.flush(),
            Target::Pipe(stdout) | Target::Terminal(stdout) => stdout.flush(),
        }
    }
}
