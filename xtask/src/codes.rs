//! `cargo xtask codes`: the manual's list of the diagnostics' codes.

use std::fs;

use anyhow::{Result, ensure};
use geo_diagnostic::Code;

use crate::shell;

const PAGE: &str = "docs/codes.md";
const OPENING: &str = "\
# Codes

<!-- Written by `cargo xtask codes` from geo-diagnostic's `Code`; do not edit. -->

Each note, warning, question and error has one of these codes. A code keeps its meaning in every
release, while the wording of its message may improve. [command.md](command.md#questions-and-warnings)
tells how to answer a question.

| Code | Meaning |
|---|---|
";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Fail if the committed page differs from the generated one, and change nothing
    #[arg(long)]
    check: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut codes = Code::ALL.to_vec();
    codes.sort_by_key(|code| code.name());
    let rows = codes
        .iter()
        .map(|code| format!("| `{code}` | {} |\n", code.meaning()));
    let (page, path) = (
        OPENING.to_owned() + &rows.collect::<String>(),
        shell::root().join(PAGE),
    );
    if args.check {
        let is_current = fs::read_to_string(&path).is_ok_and(|old| old.replace('\r', "") == page);
        ensure!(is_current, "{PAGE} is stale; run `cargo xtask codes`");
    } else {
        fs::write(path, page)?;
    }
    println!("{PAGE} lists {} codes", codes.len());
    Ok(())
}
