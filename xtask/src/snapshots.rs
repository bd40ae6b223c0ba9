//! `cargo xtask snapshots`: a test and a snapshot for each reference table.
//!
//! The tests run on `snapshots/harness.rs`, which asserts a table's tolerances before insta sees
//! the values.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::shell;
use crate::tables::{self, entries, relative, table::Table};

const REMEDY: &str = "run `cargo xtask snapshots`";
/// The core crates, and the feature that their tests of tables need.
const CRATES: [(&str, Option<&str>); 5] = [
    ("geo-ellipsoid", None),
    ("geo-rotation", None),
    ("geo-adjust", None),
    ("geo-datum", Some("fit")),
    ("geo-proj", None),
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Only these crates [default: all five]
    #[arg(value_name = "CRATE", value_parser = CRATES.map(|row| row.0))]
    crates: Vec<String>,
    /// Write nothing, and fail if a test or a snapshot is stale, missing or orphaned
    #[arg(long)]
    check: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut problems = Vec::new();
    for folder in entries(&tables::directory())? {
        if CRATES.iter().all(|(name, _)| !folder.ends_with(name)) {
            problems.push(format!(
                "{} is not a core crate's folder; move it",
                relative(&folder)
            ));
        }
    }
    let is_chosen = |name: &str| args.crates.is_empty() || args.crates.iter().any(|it| it == name);
    for (name, feature) in CRATES.into_iter().filter(|row| is_chosen(row.0)) {
        problems.extend(refresh(name, feature, args.check)?);
    }
    problems.extend(run_tests(args));
    ensure!(
        problems.is_empty(),
        "the snapshots and the tables disagree:\n  {}",
        problems.join("\n  ")
    );
    println!("the snapshots are up to date");
    Ok(())
}

/// Brings one crate's files up to date, or only looks if `check` is set. Returns what is still wrong.
fn refresh(name: &str, feature: Option<&str>, check: bool) -> Result<Vec<String>> {
    let tests = shell::root().join(format!("crates/{name}/tests/tables"));
    let tables = table_names(&tables::directory().join(name))?;
    let mut problems = Vec::new();

    let (main, source) = (tests.join("main.rs"), test_source(&tables, feature));
    if fs::read_to_string(&main)
        .ok()
        .map(|text| text.replace('\r', ""))
        .as_ref()
        != Some(&source)
    {
        if check {
            problems.push(format!("{} is stale; {REMEDY}", relative(&main)));
        } else {
            fs::write(&main, source).with_context(|| relative(&main))?;
        }
    }
    for orphan in orphans(&tests.join("snapshots"), &tables)? {
        if check {
            problems.push(format!("{} has no table; {REMEDY}", relative(&orphan)));
        } else {
            fs::remove_file(orphan)?;
        }
    }

    Ok(problems)
}

/// Runs the tests of the tables, which write or compare the snapshots. Returns what is wrong.
fn run_tests(Args { crates, check }: &Args) -> Option<String> {
    let (mut test, check) = (shell::cargo(), *check);
    // The whole workspace shares its build with the other tests.
    test.args(["test", "--quiet", "--test", "tables"])
        .args(crates.is_empty().then_some("--workspace"))
        .args(crates.iter().flat_map(|name| ["--package", name]))
        .args(["--", "--nocapture", "--test-threads=1"])
        .env("INSTA_UPDATE", if check { "no" } else { "always" })
        .env("INSTA_OUTPUT", if check { "diff" } else { "none" })
        .env("INSTA_FORCE_PASS", "0")
        .env("INSTA_FORCE_UPDATE", "0");
    shell::run(&mut test).err().map(|_| match check {
        true => format!(
            "a table misses a tolerance or differs from its snapshot; see above, then {REMEDY}"
        ),
        false => "a table fails, and its snapshot was not written; see above".into(),
    })
}

fn table_names(folder: &Path) -> Result<Vec<String>> {
    let name = |path: &PathBuf| {
        let file = path.file_name().and_then(|file| file.to_str());
        let name = file
            .and_then(|file| file.strip_suffix(".csv"))
            .filter(|name| is_plain(name));
        let name = name.with_context(|| {
            format!(
                "{}: name a table like `utm-2.csv`, in lower case",
                relative(path)
            )
        })?;
        Table::read(path)?;
        Ok(name.to_owned())
    };
    entries(folder)?.iter().map(name).collect()
}

/// Whether the name can be that of a test, once its hyphens are underscores.
fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_lowercase())
        && name
            .chars()
            .all(|c| matches!(c, 'a'..='z' | '0'..='9' | '-'))
}

fn orphans(snapshots: &Path, tables: &[String]) -> Result<Vec<PathBuf>> {
    let mut files = if snapshots.exists() {
        entries(snapshots)?
    } else {
        Vec::new()
    };
    files.retain(|file| {
        tables
            .iter()
            .all(|name| !file.ends_with(format!("{name}.snap")))
    });
    Ok(files)
}

fn test_source(tables: &[String], feature: Option<&str>) -> String {
    let gate = feature.map_or(String::new(), |name| {
        format!("#![cfg(feature = \"{name}\")]\n")
    });
    let line = |name: &String| format!("    matches_{}: \"{name}\",\n", name.replace('-', "_"));
    let tests: String = tables.iter().map(line).collect();
    format!(
        "//! A test for each reference table. Written by `cargo xtask snapshots`; do not edit.\n\
         {gate}\n\
         #[path = \"../../../../xtask/src/snapshots/harness.rs\"]\n\
         mod harness;\n\
         mod kinds;\n\n\
         harness::tables! {{\n{tests}}}\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_snapshots_that_no_table_owns() {
        let folder = tempfile::tempdir().unwrap();
        let files = ["old-utm.snap", "utm.snap", "utm.snap.new"].map(|f| folder.path().join(f));
        files.iter().for_each(|file| fs::write(file, "").unwrap());
        let found = orphans(folder.path(), &["utm".into()]).unwrap();
        assert_eq!(found, [files[0].clone(), files[2].clone()]);
    }

    #[test]
    fn takes_only_names_that_can_name_a_test() {
        assert!(is_plain("lambert-2sp"));
        assert!(!["2sp", "Utm", "a_b", "a\"b", ""].into_iter().any(is_plain));
    }
}
