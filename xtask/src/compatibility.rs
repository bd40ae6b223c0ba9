//! `cargo xtask semver`: checks that no released public item has changed or gone.

use anyhow::{Context, Result};

use crate::shell::{self, git};
use crate::workspace::{Package, Workspace};

/// The first release, which has no tags.
const FIRST_RELEASE: &str = "199d435";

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

/// Compares a library with its latest tag, or else with the first release.
pub(crate) fn check(package: &Package) -> Result<()> {
    let name = &package.name;
    let tags = git(&[
        "tag",
        "--list",
        "--sort=-version:refname",
        &format!("{name}-v*"),
    ])?;
    let baseline = tags.lines().next().unwrap_or(FIRST_RELEASE);
    let library = format!("crates/{name}/src/lib.rs");
    if package.is_wheel() || git(&["ls-tree", "--name-only", baseline, &library])?.is_empty() {
        println!("{name} has no released Rust library to compare with");
        return Ok(());
    }
    shell::output(shell::cargo().args(["semver-checks", "--version"]))
        .context("run `cargo install --locked cargo-semver-checks`")?;
    // Whatever the new version is, a release may only add.
    let options = [
        "--release-type",
        "minor",
        "--all-features",
        "--baseline-rev",
        baseline,
    ];
    shell::run(
        shell::cargo()
            .args(["semver-checks", "--package", name])
            .args(options),
    )
    .with_context(|| format!("{name} breaks programs that were written for {baseline}"))
}
