//! Where a result goes: standard output, or a file that is replaced only once it is whole.

use std::io::{self, IsTerminal, Stdout, Write};
use std::path::Path;

use geo_report::printable_lines;
use geo_workflow::Output;

use crate::failure::Failure;
use crate::interrupt;

/// The file that an argument names. None and `-` stand for a standard stream.
pub(crate) fn named_file(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != "-")
}

pub(crate) fn is_terminal(path: Option<&Path>) -> bool {
    named_file(path).is_none() && io::stdout().is_terminal()
}

pub(crate) fn open(path: Option<&Path>) -> Result<Output<'static>, Failure> {
    let Some(path) = named_file(path) else {
        return Ok(standard());
    };
    let mut leftovers = interrupt::leftovers();
    let output = Output::file(path)?;
    leftovers.extend(output.temporary_path().map(Path::to_owned));
    Ok(output)
}

pub(crate) fn standard() -> Output<'static> {
    match io::stdout() {
        stdout if stdout.is_terminal() => Output::writer("standard output", Terminal(stdout)),
        stdout => Output::stdout(stdout),
    }
}

/// Writes a whole result to a file, or to standard output.
pub(crate) fn write(path: Option<&Path>, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut output = open(path)?;
    let written = output.write_all(contents.as_ref());
    written.map_err(|error| output.failure(&error))?;
    Ok(output.finish()?)
}

pub(crate) fn print(text: &str) -> Result<(), Failure> {
    write(None, text)
}

/// Keeps control characters in users' text from the terminal.
struct Terminal(Stdout);

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = printable_lines(&String::from_utf8_lossy(bytes));
        self.0.write_all(text.as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
