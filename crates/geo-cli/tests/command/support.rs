//! Runs the command, and reads what it prints.

use std::io::{Seek, Write};
use std::process::Command;

pub(crate) struct Outcome {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

/// The command, in the repository's root, so that `testdata/…` names a sample.
pub(crate) fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_geodatum"));
    command
        .args(arguments)
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."));
    command
}

/// Runs with a text on standard input.
pub(crate) fn run(arguments: &[&str], input: &str) -> Outcome {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_bytes()).unwrap();
    stdin.rewind().unwrap();
    let output = command(arguments).stdin(stdin).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    // A message that was formatted into a string too early names its options as a library does.
    let stderr = text(output.stderr);
    assert!(
        !stderr.contains("ption `"),
        "an option is not spelled as a flag: {stderr}"
    );
    Outcome {
        status: output.status.code(),
        stdout: text(output.stdout),
        stderr,
    }
}

/// Splits arguments that have no spaces in them.
pub(crate) fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

#[track_caller]
pub(crate) fn succeed(arguments: &[&str], input: &str) -> Outcome {
    let outcome = run(arguments, input);
    assert_eq!(outcome.status, Some(0), "{arguments:?}: {}", outcome.stderr);
    outcome
}

/// Standard error of a run that must end with this status.
#[track_caller]
pub(crate) fn fail(status: i32, arguments: &[&str], input: &str) -> String {
    let outcome = run(arguments, input);
    assert_eq!(
        outcome.status,
        Some(status),
        "{arguments:?}: {}",
        outcome.stderr
    );
    outcome.stderr
}

/// Named columns of CSV, row by row. No quoted comma may stand before them.
pub(crate) fn numbers<const N: usize>(csv: &str, names: [&str; N]) -> Vec<[f64; N]> {
    let mut rows = csv.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = rows.next().unwrap();
    let columns = names.map(|name| header.iter().position(|&found| found == name).unwrap());
    rows.map(|row| columns.map(|column| row[column].parse().unwrap()))
        .collect()
}

#[track_caller]
pub(crate) fn assert_close<const N: usize>(got: &[[f64; N]], want: &[[f64; N]], tolerance: f64) {
    let mut pairs = got.as_flattened().iter().zip(want.as_flattened());
    assert!(
        got.len() == want.len() && pairs.all(|(a, b)| (a - b).abs() <= tolerance),
        "{got:?} is not {want:?}"
    );
}
