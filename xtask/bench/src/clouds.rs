//! The rows of point clouds, beside laspy with pyproj.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::conversions::{SK42_GK7, UTM37};
use crate::table::{Row, Table};
use crate::{POINTS, timing};

/// Three times the points of the other rows, so that starting the command hardly counts.
const TIMES: usize = 3;
const PEER_RUNS: usize = 3;

const ROWS: [(&str, &str); 2] = [
    (
        "las",
        "`geodatum convert` of the chain, LAS to LAS, all cores",
    ),
    (
        "laz",
        "`geodatum convert` of the chain, LAZ to LAZ, all cores",
    ),
];

/// What the peer's script prints.
fn peer(arguments: &[&str]) -> Result<String> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/clouds.py");
    let mut python = Command::new("python3");
    let output = python
        .arg(script)
        .args(arguments)
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(
        output.status.success(),
        "the rows of clouds need `pip install laspy[lazrs] pyproj`"
    );
    Ok(String::from_utf8(output.stdout)?.trim().to_owned())
}

pub(crate) fn run(program: &Path, table: &Table) -> Result<()> {
    for (extension, name) in ROWS.into_iter().filter(|(_, name)| table.wants(name)) {
        let folder = tempfile::tempdir()?;
        let folder_name = folder
            .path()
            .to_str()
            .context("the temporary folder's name is not UTF-8")?;
        let [given, ours, theirs] =
            ["given", "ours", "theirs"].map(|stem| format!("{folder_name}/{stem}.{extension}"));
        peer(&["make", &given, &(TIMES * POINTS).to_string()])?;
        let mut seconds = f64::INFINITY;
        for _ in 0..PEER_RUNS {
            seconds = seconds.min(peer(&["move", &given, &theirs, SK42_GK7, UTM37])?.parse()?);
        }
        let mut command = Command::new(program);
        command.args([
            "convert", "--from", SK42_GK7, "--to", UTM37, &given, "-o", &ours,
        ]);
        ensure!(command.output()?.status.success(), "{name} failed");
        let time = timing::per_point(&mut command, |_| {}, |command| drop(command.output()));
        Row {
            name,
            peers: vec![("laspy with pyproj", seconds * 1e9 / (TIMES * POINTS) as f64)],
            interleaved: Some(time / TIMES as f64),
            error: Some(peer(&["compare", &ours, &theirs])?.parse()?),
            ..Row::default()
        }
        .add_to(table);
    }
    Ok(())
}
