//! The row of `geodatum convert`.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use geo_ellipsoid::Ellipsoid;
use geo_proj::GaussKruger;

use crate::conversions::{SK42_GK7, UTM37};
use crate::table::Row;
use crate::{Point, timing};

pub(crate) fn run(
    program: &Path,
    positions: &[Point],
    wanted: &dyn Fn(&str) -> bool,
) -> Result<()> {
    let name = "`geodatum convert` of the chain, text to text at 3 decimals, two threads";
    if !wanted(name) {
        return Ok(());
    }
    let mut grid = positions.to_vec();
    GaussKruger::six_degree(Ellipsoid::KRASOVSKY, 7)?.forward_batch(&mut grid)?;
    let mut file = tempfile::NamedTempFile::new()?;
    file.write_all(
        grid.iter()
            .map(|[e, n, h]| format!("{e:.3} {n:.3} {h:.3}\n"))
            .collect::<String>()
            .as_bytes(),
    )?;

    let mut ours = Command::new(program);
    ours.args([
        "convert",
        "--from",
        SK42_GK7,
        "--to",
        UTM37,
        "--columns",
        "e,n,h",
        "--decimals",
        "3",
        "--threads",
        "2",
    ])
    .arg(file.path());
    let mut theirs = Command::new("cs2cs");
    theirs
        .args(["-f", "%.3f"])
        .args(SK42_GK7.split(' '))
        .arg("+to")
        .args(UTM37.split(' '))
        .arg(file.path());

    // cs2cs leaves the heights of two-dimensional systems as they are.
    let plan = |command: &mut Command| -> Result<Vec<f64>> {
        let text = String::from_utf8(command.output()?.stdout)?;
        Ok(text
            .lines()
            .flat_map(|line| {
                line.split([',', ' ', '\t'])
                    .take(2)
                    .filter_map(|number| number.parse().ok())
            })
            .collect())
    };
    let (got, expected) = (plan(&mut ours)?, plan(&mut theirs)?);
    ensure!(
        got.len() == 2 * grid.len() && got.len() == expected.len(),
        "the two programs gave different numbers of points"
    );
    let error = got
        .iter()
        .zip(expected)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max);

    let time = |command: &mut Command| {
        timing::per_point(
            command,
            |_| {},
            |command| drop(command.stdout(Stdio::null()).stderr(Stdio::null()).status()),
        )
    };
    Row {
        name,
        peers: vec![("cs2cs", time(&mut theirs))],
        interleaved: Some(time(&mut ours)),
        error: Some(error),
        ..Row::default()
    }
    .print();
    Ok(())
}
