use std::path::{Path, PathBuf};

use geo_grid::{Angle, Batch, BatchError, Extent, GridFile, GridPointError, Lattice};

pub(crate) type Point = [f64; 3];

pub(crate) fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/grids/files")
        .join(name)
}

/// A file, points, and PROJ's results for them.
pub(crate) struct Case {
    pub(crate) name: &'static str,
    pub(crate) given: Vec<Point>,
    pub(crate) expected: Vec<Point>,
}

pub(crate) fn cases() -> Vec<Case> {
    let lines = include_str!("files/proj.txt").lines().skip(1);
    let rows: Vec<Vec<&str>> = lines.map(|line| line.split(' ').collect()).collect();
    let points = |rows: &[Vec<&str>], first: usize| {
        let point = |row: &Vec<&str>| [0, 1, 2].map(|axis| row[first + axis].parse().unwrap());
        rows.iter().map(point).collect()
    };
    let case = |rows: &[Vec<&'static str>]| Case {
        name: rows[0][0],
        given: points(rows, 1),
        expected: points(rows, 4),
    };
    rows.chunk_by(|one, next| one[0] == next[0])
        .map(case)
        .collect()
}

/// Runs a grid of any kind in the direction that PROJ calls forward, or against it.
pub(crate) fn run<'a>(
    file: &GridFile,
    points: impl Into<Batch<'a>>,
    forward: bool,
) -> Result<(), BatchError<GridPointError>> {
    match (file, forward) {
        (GridFile::Shift(grid), true) => grid.forward_batch(points),
        (GridFile::Shift(grid), false) => grid.inverse_batch(points),
        (GridFile::Height(grid), true) => grid.subtract_batch(points),
        (GridFile::Height(grid), false) => grid.add_batch(points),
        (GridFile::Translation(grid), true) => grid.forward_batch(points),
        (GridFile::Translation(grid), false) => grid.inverse_batch(points),
        (GridFile::Triangulation(grid), true) => grid.forward_batch(points),
        (GridFile::Triangulation(grid), false) => grid.inverse_batch(points),
        (GridFile::Deformation(_), _) => unreachable!("it needs a time"),
    }
}

pub(crate) fn lattice([west, south, east, north]: [f64; 4], step: f64) -> Lattice {
    let extent = Extent::from_degrees(west, south, east, north);
    Lattice::covering(extent, [Angle::from_degrees(step); 2]).unwrap()
}

#[track_caller]
pub(crate) fn assert_close(got: Point, expected: Point, tolerances: Point, context: &str) {
    let close = (0..3).all(|axis| (got[axis] - expected[axis]).abs() <= tolerances[axis]);
    assert!(close, "{context}: {got:?}, expected {expected:?}");
}
