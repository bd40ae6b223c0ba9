//! Running the benchmark, which is a workspace of its own in `xtask/bench`.

use anyhow::Result;

use crate::shell;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Time only the rows whose names hold this text
    row: Option<String>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let program = shell::build_release(&["--package", "geo-cli"], "geodatum")?;
    let bench = shell::build_release(
        &["--manifest-path", "xtask/bench/Cargo.toml"],
        "geodatum-bench",
    )?;
    shell::run(
        std::process::Command::new(bench)
            .arg(program)
            .args(&args.row),
    )
}
