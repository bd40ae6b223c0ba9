//! `cargo xtask semver`: checks that a crate's version suits the changes to its API.

use anyhow::{Context, Result};

use crate::shell::{self, git};
use crate::workspace::{Package, Workspace};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The crates to check [default: all]
    #[arg(value_name = "CRATE")]
    names: Vec<String>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let workspace = Workspace::load()?;
    for name in &args.names {
        check(workspace.package(name)?)?;
    }
    let all = workspace.packages.iter();
    all.filter(|_| args.names.is_empty()).try_for_each(check)
}

/// Compares a library with its latest tag.
pub(crate) fn check(package: &Package) -> Result<()> {
    let name = &package.name;
    let tags = git(&[
        "tag",
        "--list",
        "--sort=-version:refname",
        &format!("{name}-v*"),
    ])?;
    let Some(baseline) = tags.lines().next().filter(|_| !package.is_wheel()) else {
        println!("{name} has no tagged Rust library to compare with");
        return Ok(());
    };
    shell::output(shell::cargo().args(["semver-checks", "--version"]))
        .context("run `cargo install --locked cargo-semver-checks`")?;
    let options = ["--all-features", "--baseline-rev", baseline];
    shell::run(
        shell::cargo()
            .args(["semver-checks", "--package", name])
            .args(options),
    )
    .with_context(|| {
        format!("{name} needs a higher version for its changes since {baseline}; give --bump")
    })
}
