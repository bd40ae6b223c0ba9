//! `cargo xtask wheel`: builds the Python package, and tests it as its users get it.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell;

const PROJECT: &str = "crates/geo-python";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Also make the source package, and build the wheel from that
    #[arg(long)]
    source: bool,
    /// Build without optimisation, which serves only the tests
    #[arg(long, conflicts_with = "source")]
    quick: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let built = build_and_test(match args {
        Args { source: true, .. } => &["--release", "--sdist"],
        Args { quick: true, .. } => &["--locked"],
        _ => &["--release", "--locked"],
    })?;
    println!("the package in {} passes its tests", built.display());
    Ok(())
}

/// Builds with these flags of maturin, and returns the folder that holds the packages.
pub(crate) fn build_and_test(flags: &[&str]) -> Result<PathBuf> {
    let (project, wheels) = (
        shell::root().join(PROJECT),
        shell::root().join("target/wheels"),
    );
    if wheels.exists() {
        std::fs::remove_dir_all(&wheels)?;
    }
    // Outside the checkout, the tests can import nothing but what was installed.
    let scratch = tempfile::tempdir()?;
    shell::run(
        shell::command("python3")
            .args(["-m", "venv"])
            .arg(scratch.path()),
    )
    .context("the package needs Python 3.11 or later, with venv")?;
    let tool = |name: &str| {
        let mut tool = Command::new(scratch.path().join("bin").join(name));
        tool.current_dir(scratch.path())
            .env("PYTHONDONTWRITEBYTECODE", "1");
        tool
    };
    let install = |package: &str| {
        shell::run(tool("pip").args(["install", "--quiet", "--disable-pip-version-check", package]))
    };
    install("maturin")?;
    let mut maturin = tool("maturin");
    maturin
        .current_dir(&project)
        .args(["build", "--out"])
        .arg(&wheels);
    shell::run(maturin.args(flags))?;

    install(&format!("{}[test]", wheel_in(&wheels)?.display()))?;
    shell::run(
        tool("pytest")
            .args(["--quiet", "-p", "no:cacheprovider"])
            .arg(project.join("tests")),
    )?;
    shell::run(tool("stubtest").arg("geodatum._core"))?;
    Ok(wheels)
}

pub(crate) fn upload(wheels: &Path) -> Result<()> {
    let files = wheels.read_dir()?.map(|entry| Ok(entry?.path()));
    let files = files.collect::<Result<Vec<_>>>()?;
    shell::run(shell::command("twine").arg("upload").args(files))
}

fn wheel_in(folder: &Path) -> Result<PathBuf> {
    let mut files = folder.read_dir()?.flatten().map(|entry| entry.path());
    files
        .find(|file| file.extension().is_some_and(|extension| extension == "whl"))
        .context("maturin built no wheel")
}
