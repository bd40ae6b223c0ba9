//! `cargo xtask tidy`: the rules of the workspace that the compiler does not check.

mod features;
mod imports;
mod layers;
mod packaging;

use anyhow::{Result, ensure};

use crate::shell;
use crate::workspace::{Package, Workspace};

/// All that the top level may hold, besides dot-files.
const TOP_LEVEL: [&str; 10] = [
    "CHANGELOG.md",
    "Cargo.lock",
    "Cargo.toml",
    "LICENSE-APACHE",
    "LICENSE-MIT",
    "README.md",
    "crates",
    "docs",
    "testdata",
    "xtask",
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Check the rules only, and compile nothing
    #[arg(long)]
    no_build: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let workspace = Workspace::load()?;
    let files = shell::git(&[
        "ls-files",
        "-z",
        "--cached",
        "--others",
        "--exclude-standard",
    ])?;
    let mut problems = layout_problems(files.split_terminator('\0'));
    problems.extend(features::problems()?);
    for package in &workspace.packages {
        problems.extend(package_problems(package)?);
        if !args.no_build {
            problems.extend(build_problems(package));
        }
    }
    ensure!(
        problems.is_empty(),
        "the workspace is not tidy:\n  {}",
        problems.join("\n  ")
    );
    println!("{} crates are tidy", workspace.packages.len());
    Ok(())
}

/// What is wrong with one crate's dependencies, imports, metadata and files.
pub(crate) fn package_problems(package: &Package) -> Result<Vec<String>> {
    let problems = [
        layers::problems(package)?,
        imports::problems(package)?,
        packaging::problems(package)?,
    ]
    .concat();
    Ok(problems
        .iter()
        .map(|problem| format!("{}: {problem}", package.name))
        .collect())
}

fn layout_problems<'a>(files: impl Iterator<Item = &'a str>) -> Vec<String> {
    let entries: std::collections::BTreeSet<_> =
        files.filter_map(|file| file.split('/').next()).collect();
    let stray = entries
        .iter()
        .filter(|entry| !entry.starts_with('.') && !TOP_LEVEL.contains(entry))
        .map(|entry| format!("{entry} does not belong at the top level; move or remove it"));
    let missing = TOP_LEVEL
        .iter()
        .filter(|entry| !entries.contains(*entry))
        .map(|entry| format!("{entry} is missing from the top level; add it"));
    stray.chain(missing).collect()
}

/// Checks the crate alone, since in a workspace build its neighbours switch features on for it.
fn build_problems(package: &Package) -> Vec<String> {
    let name = &package.name;
    let mut problems = Vec::new();
    for features in [Some("--no-default-features"), None, Some("--all-features")] {
        let label = features.unwrap_or("its default features");
        let arguments = ["check", "--quiet", "--package", name];
        if shell::run(shell::cargo().args(arguments).args(features)).is_err() {
            problems.push(format!(
                "{name}: does not build alone with {label}; see above"
            ));
        }
    }
    problems
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stray_and_missing_entries_once() {
        let files = [".ci/run", "scripts/a.py", "scripts/b.py"];
        assert_eq!(
            layout_problems(TOP_LEVEL[1..].iter().copied().chain(files)),
            [
                "scripts does not belong at the top level; move or remove it",
                "CHANGELOG.md is missing from the top level; add it",
            ]
        );
    }
}
