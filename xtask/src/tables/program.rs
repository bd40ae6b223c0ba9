//! Passing lines of numbers through a program of GeographicLib or PROJ.

use std::io::{Seek, Write};

use anyhow::{Context, Result, ensure};

use super::table::Table;
use crate::shell;

/// Runs `command`, whose words spaces separate, and returns the words of each line of output.
pub(super) fn filter(command: &str, lines: &[String]) -> Result<Vec<Vec<String>>> {
    let mut input = tempfile::tempfile()?;
    writeln!(input, "{}", lines.join("\n"))?;
    input.rewind()?;
    let mut words = command.split_whitespace();
    let program = words.next().unwrap_or_default();
    let output = shell::output(shell::command(program).args(words).stdin(input))
        .context("the tables need valid rows, and Debian's geographiclib-tools and proj-bin")?;
    let failed = ["nan", "inf", "error"]
        .iter()
        .any(|word| output.to_lowercase().contains(word));
    ensure!(
        !failed && output.lines().count() == lines.len(),
        "`{command}` refused a row:\n{output}"
    );
    let words = |line: &str| line.split_whitespace().map(String::from).collect();
    Ok(output.lines().map(words).collect())
}

/// Records the source of a table's results, and the version that `program` reports.
pub(super) fn credit(table: &mut Table, source: &str, program: &str) -> Result<()> {
    let banner = shell::output(shell::command(program).arg("--version"))?;
    let version = banner
        .split([' ', ',', '\n'])
        .find(|word| word.starts_with(|c: char| c.is_ascii_digit()))
        .with_context(|| format!("`{program} --version` gives no version"))?;
    table.set_field("source", source);
    table.set_field("version", version);
    Ok(())
}
