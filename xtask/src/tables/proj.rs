//! The tables that PROJ computes.

use anyhow::{Result, bail, ensure};

use super::program::{credit, filter};
use super::table::Table;
use crate::shell;

const SOURCE: [&str; 3] = ["x", "y", "z"];
const TARGET: [&str; 3] = ["target_x", "target_y", "target_z"];
const MATRIX: [&str; 9] = [
    "m11", "m12", "m13", "m21", "m22", "m23", "m31", "m32", "m33",
];

/// A header field as PROJ parameters, one for each of its numbers.
fn parameters<const N: usize>(table: &Table, key: &str, names: [&str; N]) -> Result<String> {
    let pairs = names.iter().zip(table.numbers::<N>(key)?);
    Ok(pairs
        .map(|(name, value)| format!(" +{name}={value}"))
        .collect())
}

/// The parameters of a Helmert transformation, and the flag for an exact matrix.
fn seven_parameters(table: &Table) -> Result<String> {
    let convention = table.text("convention")?.replace('-', "_");
    let matrix = match table.text("matrix")? {
        "exact" => " +exact",
        "small-angle" => "",
        other => bail!("`{other}` is not a matrix; write `exact` or `small-angle`"),
    };
    let values = parameters(table, "parameters", ["x", "y", "z", "rx", "ry", "rz", "s"])?;
    Ok(format!("+convention={convention}{matrix}{values}"))
}

fn transform(table: &mut Table, operation: &str, columns: &[&str]) -> Result<()> {
    let time = if columns.len() == 3 { "-t 0" } else { "" };
    let results = filter(
        &format!("cct -d 10 {time} {operation}"),
        &table.lines(columns)?,
    )?;
    table.set_columns(&TARGET, &results)?;
    credit(table, &format!("PROJ, cct {operation}"), "cct")
}

pub(super) fn helmert(table: &mut Table) -> Result<()> {
    let (method, pivot) = match table.get("pivot") {
        Some(_) => (
            "molobadekas",
            parameters(table, "pivot", ["px", "py", "pz"])?,
        ),
        None => ("helmert", String::new()),
    };
    let operation = format!("+proj={method} {}{pivot}", seven_parameters(table)?);
    transform(table, &operation, &SOURCE)
}

pub(super) fn time_dependent_helmert(table: &mut Table) -> Result<()> {
    let rates = parameters(
        table,
        "rates",
        ["dx", "dy", "dz", "drx", "dry", "drz", "ds"],
    )?;
    let epoch = parameters(table, "reference-epoch", ["t_epoch"])?;
    let operation = format!("+proj=helmert {}{rates}{epoch}", seven_parameters(table)?);
    transform(table, &operation, &["x", "y", "z", "epoch"])
}

pub(super) fn affine(table: &mut Table) -> Result<()> {
    let names = [
        "s11", "s12", "s13", "s21", "s22", "s23", "s31", "s32", "s33",
    ];
    let matrix = parameters(table, "matrix", names)?;
    let translation = parameters(table, "translation", ["xoff", "yoff", "zoff"])?;
    transform(
        table,
        &format!("+proj=affine{matrix}{translation}"),
        &SOURCE,
    )
}

pub(super) fn geodetic_shift(table: &mut Table) -> Result<()> {
    let source = parameters(table, "source-ellipsoid", ["a", "rf"])?;
    let operation = match table.text("formula")? {
        "molodensky" => molodensky(table, &source)?,
        "abridged-molodensky" => molodensky(table, &source)? + " +abridged",
        // PROJ has no differential formulas, so they answer to the route that they approximate.
        _ => format!(
            "+proj=pipeline +step +proj=cart{source} +step +proj=helmert {} +step +inv +proj=cart{}",
            seven_parameters(table)?,
            parameters(table, "target-ellipsoid", ["a", "rf"])?
        ),
    };
    let lines = table.lines(&["longitude", "latitude", "height"])?;
    let results = filter(&format!("cct -d 15 -t 0 {operation}"), &lines)?;
    table.set_columns(
        &["target_longitude", "target_latitude", "target_height"],
        &results,
    )?;
    credit(table, &format!("PROJ, cct {operation}"), "cct")
}

fn molodensky(table: &Table, source: &str) -> Result<String> {
    let [x, y, z, rest @ ..] = table.numbers::<7>("parameters")?;
    ensure!(
        rest == [0.0; 4],
        "Molodensky's formulas take no rotation or scale"
    );
    let [a, inverse_flattening] = table.numbers("source-ellipsoid")?;
    let [target_a, target_inverse_flattening] = table.numbers("target-ellipsoid")?;
    let da = target_a - a;
    let df = 1.0 / target_inverse_flattening - 1.0 / inverse_flattening;
    Ok(format!(
        "+proj=molodensky{source} +da={da} +df={df} +dx={x} +dy={y} +dz={z}"
    ))
}

/// The matrix, row by row, of turns by degrees about named axes, in the order that they act.
fn matrix_of_turns(turns: &[(char, f64)], convention: &str) -> Result<Vec<String>> {
    let mut command = String::from("cct -d 17 -t 0 +proj=pipeline");
    for (axis, degrees) in turns {
        let seconds = degrees * 3600.0;
        command +=
            &format!(" +step +proj=helmert +exact +convention={convention} +r{axis}={seconds}");
    }
    let columns = filter(&command, &["1 0 0", "0 1 0", "0 0 1"].map(String::from))?;
    Ok((0..9).map(|n| columns[n % 3][n / 3].clone()).collect())
}

fn set_matrices(table: &mut Table, matrices: &[Vec<String>]) -> Result<()> {
    table.set_columns(&MATRIX, matrices)?;
    credit(
        table,
        "PROJ, cct with one `+proj=helmert +exact` step for each turn",
        "cct",
    )
}

pub(super) fn euler(table: &mut Table) -> Result<()> {
    let mut matrices = Vec::new();
    for row in table.rows() {
        let angles = row.numbers(["first", "second", "third"])?;
        let mut turns: Vec<_> = row.text("sequence")?.chars().zip(angles).collect();
        matrices.push(if row.text("sense")? == "passive" {
            matrix_of_turns(&turns, "coordinate_frame")?
        } else {
            turns.reverse();
            matrix_of_turns(&turns, "position_vector")?
        });
    }
    set_matrices(table, &matrices)
}

pub(super) fn axis_angle(table: &mut Table) -> Result<()> {
    let mut matrices = Vec::new();
    for row in table.rows() {
        let [longitude, latitude, angle] =
            row.numbers(["axis_longitude", "axis_latitude", "angle"])?;
        // Bring the axis to x, turn about it, and take it back.
        let turns = [
            ('z', -longitude),
            ('y', latitude),
            ('x', angle),
            ('y', -latitude),
            ('z', longitude),
        ];
        matrices.push(matrix_of_turns(&turns, "position_vector")?);
    }
    set_matrices(table, &matrices)
}

/// By the PROJ inside pyproj, as Debian's is too old for the modified Krovak projection.
pub(super) fn projection(table: &mut Table) -> Result<()> {
    const SCRIPT: &str = "xtask/tables/project.py";
    let ellipsoid = parameters(table, "ellipsoid", ["a", "rf"])?;
    let definition = format!("{}{ellipsoid}", table.text("proj")?);
    let lines = table.lines(&["longitude", "latitude"])?;
    // Older releases have the equidistant cylindrical projection only on a sphere.
    let python = match table.text("version")? {
        crate::epsg::PROJ => crate::epsg::python()?,
        _ => "python3".into(),
    };
    let results = filter(&format!("{python} {SCRIPT} {definition}"), &lines)?;
    let columns = [
        "easting",
        "northing",
        "convergence",
        "scale",
        "parallel_scale",
    ];
    table.set_columns(&columns, &results)?;
    let version = shell::output(shell::command(&python).args([SCRIPT, "--version"]))?;
    table.set_field("source", &format!("PROJ, through pyproj: {definition}"));
    table.set_field("version", version.trim());
    Ok(())
}
