//! The rows of `geodatum convert` and `geodatum fit` on text files, beside `cs2cs`.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use geo_ellipsoid::Ellipsoid;
use geo_proj::GaussKruger;
use tempfile::NamedTempFile;

use crate::conversions::{SK42_GK7, UTM37};
use crate::table::{Row, Table};
use crate::{Point, timing};

fn file_of(lines: impl Iterator<Item = String>) -> Result<NamedTempFile> {
    let mut file = NamedTempFile::new()?;
    file.write_all(String::from_iter(lines).as_bytes())?;
    Ok(file)
}

/// A file of the positions on the chain's first grid, and the peer's command for it.
fn cs2cs(positions: &[Point]) -> Result<(NamedTempFile, Command)> {
    let mut grid = positions.to_vec();
    GaussKruger::six_degree(Ellipsoid::KRASOVSKY, 7)?.forward_batch(&mut grid)?;
    let file = file_of(
        grid.iter()
            .map(|[e, n, h]| format!("{e:.3} {n:.3} {h:.3}\n")),
    )?;
    let mut theirs = Command::new("cs2cs");
    theirs
        .args(["-f", "%.3f"])
        .args(SK42_GK7.split(' '))
        .arg("+to")
        .args(UTM37.split(' '))
        .arg(file.path());

    Ok((file, theirs))
}

fn time(command: &mut Command) -> f64 {
    let run =
        |command: &mut Command| drop(command.stdout(Stdio::null()).stderr(Stdio::null()).status());
    timing::per_point(command, |_| {}, run)
}

/// Both files have names and standard deviations, and every point is tested.
pub(crate) fn fit(program: &Path, positions: &[Point], table: &Table) -> Result<()> {
    let name = "`geodatum fit` of weighted pairs, with every test (cs2cs: the chain)";
    if !table.wants(name) {
        return Ok(());
    }
    let (mut rng, mut places) = (fastrand::Rng::with_seed(4), positions.to_vec());
    Ellipsoid::WGS84.to_cartesian_batch(&mut places)?;
    let mut side = |shift: f64| {
        let rows = places.iter().enumerate().map(|(index, place)| {
            let [x, y, z] = place.map(|value| value + shift + 0.024 * rng.f64());
            format!("P{index},{x:.4},{y:.4},{z:.4},0.007\n")
        });
        file_of(std::iter::once("id,x,y,z,sigma\n".into()).chain(rows))
    };
    let (files, mut ours) = ([side(0.0)?, side(100.0)?], Command::new(program));
    ours.arg("fit").args(files.iter().map(NamedTempFile::path));
    ensure!(ours.output()?.status.success(), "{name} failed");
    let (_file, mut theirs) = cs2cs(positions)?;
    Row {
        name,
        peers: vec![("cs2cs", time(&mut theirs))],
        interleaved: Some(time(&mut ours)),
        ..Row::default()
    }
    .add_to(table);
    Ok(())
}

pub(crate) fn convert(program: &Path, positions: &[Point], table: &Table) -> Result<()> {
    let name = "`geodatum convert` of the chain, text to text at 3 decimals, two threads";
    if !table.wants(name) {
        return Ok(());
    }
    let (file, mut theirs) = cs2cs(positions)?;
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
        got.len() == 2 * positions.len() && got.len() == expected.len(),
        "the two programs gave different numbers of points"
    );
    let error = got
        .iter()
        .zip(expected)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max);

    Row {
        name,
        peers: vec![("cs2cs", time(&mut theirs))],
        interleaved: Some(time(&mut ours)),
        error: Some(error),
        ..Row::default()
    }
    .add_to(table);
    Ok(())
}
