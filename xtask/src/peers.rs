//! Checking the library and the exports against PROJ and GDAL, which must be installed.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::shell;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Check only every Nth EPSG grid and shift
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroUsize,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    shell::run(shell::command("python3").args(["-c", "import pyproj"]))
        .context("the checks need pyproj; run `pip install pyproj`")?;
    shell::output(shell::command("ogrinfo").arg("--version"))
        .context("the checks need GDAL's programs; install gdal-bin")?;

    let pipelines = build(&[
        "--package",
        "geo-crs",
        "--no-default-features",
        "--example",
        "pipelines",
    ])?;
    let script = |name: &str| {
        let mut python = shell::command("python3");
        python.arg("-B").arg(format!("xtask/peers/{name}.py"));
        python
    };
    shell::run(script("definitions").arg(&pipelines))?;
    let command = build(&["--package", "geo-cli", "--bin", "geodatum"])?;
    shell::run(script("exports").arg(&command))?;
    shell::run(script("sweep").arg(&pipelines).arg(args.every.to_string()))
}

/// Builds one program and returns its path.
fn build(selection: &[&str]) -> Result<PathBuf> {
    let mut cargo = shell::cargo();
    cargo.args([
        "build",
        "--release",
        "--message-format=json-render-diagnostics",
    ]);
    let messages = shell::output(cargo.args(selection))?;
    let executable = |line: &str| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        message["executable"].as_str().map(PathBuf::from)
    };
    messages
        .lines()
        .rev()
        .find_map(executable)
        .context("cargo built no program")
}
