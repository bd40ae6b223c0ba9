//! The tables that GeographicLib's command-line tools compute.

use anyhow::{Result, ensure};
use num_rational::BigRational;

use super::exact;
use super::program::{credit, filter};
use super::table::{Table, number};

const POSITION: [&str; 2] = ["latitude", "longitude"];
const GEODETIC: [&str; 3] = ["latitude", "longitude", "height"];
const PROJECTED: [&str; 4] = ["easting", "northing", "convergence", "scale"];
const EXACT_PROJECTION: &str = "GeographicLib, TransverseMercatorProj (the exact projection)";

type Results = Vec<Vec<String>>;

/// Runs a tool on the table's ellipsoid, at its greatest precision.
fn tool(table: &Table, command: &str, lines: &[String]) -> Result<Results> {
    let [a, inverse_flattening] = table.numbers("ellipsoid")?;
    let flattening = if inverse_flattening == 0.0 {
        "0".into()
    } else {
        format!("1/{inverse_flattening}")
    };
    filter(&format!("{command} -e {a} {flattening} -p 10"), lines)
}

/// A line for each row, with its latitude in place of the `{}`.
fn at_latitudes(table: &Table, pattern: &str) -> Result<Vec<String>> {
    let latitudes = table.lines(&["latitude"])?;
    Ok(latitudes
        .iter()
        .map(|latitude| pattern.replace("{}", latitude))
        .collect())
}

pub(super) fn geocentric(table: &mut Table) -> Result<()> {
    let results = tool(table, "CartConvert", &table.lines(&GEODETIC)?)?;
    table.set_columns(&["x", "y", "z"], &results)?;
    credit(table, "GeographicLib, CartConvert", "CartConvert")
}

pub(super) fn topocentric(table: &mut Table) -> Result<()> {
    let [latitude, longitude, height] = table.numbers("origin")?;
    let command = format!("CartConvert -l {latitude} {longitude} {height}");
    let results = tool(table, &command, &table.lines(&GEODETIC)?)?;
    table.set_columns(&["east", "north", "up"], &results)?;
    geocentric(table)
}

pub(super) fn meridian(table: &mut Table) -> Result<()> {
    let [a, inverse_flattening] = table.numbers("ellipsoid")?;
    let axis_ratio = if inverse_flattening == 0.0 {
        1.0
    } else {
        1.0 - 1.0 / inverse_flattening
    };
    let geodesics = tool(table, "GeodSolve -i -E", &at_latitudes(table, "0 0 {} 0")?)?;
    let points = tool(table, "CartConvert", &at_latitudes(table, "{} 0 0")?)?;
    let mut results = Vec::new();
    for (geodesic, point) in geodesics.iter().zip(&points) {
        let (x, z) = (number(&point[0])?, number(&point[2])?);
        // The normal meets the axis after the distance N, and M = N³ b² / a⁴.
        let normal = x.hypot(z / axis_ratio.powi(2));
        let meridional = normal * (normal / a * axis_ratio).powi(2);
        let sign = if z < 0.0 { "-" } else { "" };
        results.push(vec![
            format!("{sign}{}", geodesic[2]),
            meridional.to_string(),
            normal.to_string(),
        ]);
    }
    table.set_columns(
        &["arc", "meridian_radius", "prime_vertical_radius"],
        &results,
    )?;
    credit(
        table,
        "GeographicLib, GeodSolve -E; the radii from the points of CartConvert",
        "GeodSolve",
    )
}

pub(super) fn auxiliary_latitudes(table: &mut Table) -> Result<()> {
    let [a, _] = table.numbers("ellipsoid")?;
    let mut results = Vec::new();
    for mercator in tool(table, "ConicProj -c 0 0", &at_latitudes(table, "{} 0")?)? {
        let isometric = number(&mercator[1])? / a;
        let conformal = isometric.sinh().atan().to_degrees();
        results.push(vec![conformal.to_string(), isometric.to_string()]);
    }
    table.set_columns(&["conformal", "isometric"], &results)?;
    credit(
        table,
        "GeographicLib, ConicProj (Mercator's northing over a)",
        "ConicProj",
    )
}

pub(super) fn transverse_mercator(table: &mut Table) -> Result<()> {
    project(table, "TransverseMercatorProj -k")?;
    credit(table, EXACT_PROJECTION, "TransverseMercatorProj")
}

pub(super) fn lambert(table: &mut Table) -> Result<()> {
    let [first, second] = match table.get("parallels") {
        Some(_) => table.numbers("parallels")?,
        None => [table.numbers::<2>("origin")?[0]; 2],
    };
    project(table, &format!("ConicProj -c {first} {second} -k"))?;
    credit(table, "GeographicLib, ConicProj", "ConicProj")
}

/// Runs a projection, given up to its scale, and moves its own origin to the table's.
fn project(table: &mut Table, command: &str) -> Result<()> {
    let [latitude, longitude] = table.numbers("origin")?;
    let [scale] = table.numbers("scale")?;
    let command = format!("{command} {scale} -l {longitude}");
    let at = |latitude: f64, longitude: f64| {
        anyhow::Ok(tool(table, &command, &[format!("{latitude} {longitude}")])?.remove(0))
    };
    let origin_northing = match table.get("parallels") {
        // ConicProj can put the apex itself 15 nm off, so follow a meridian's image to it.
        Some(_) if latitude.abs() == 90.0 => {
            let point = at(table.numbers::<2>("parallels")?[0], longitude + 90.0)?;
            let to_apex = number(&point[0])? / number(&point[2])?.to_radians().tan();
            exact::parse(&point[1])? + exact::parse(&to_apex.to_string())?
        }
        _ => exact::parse(&at(latitude, longitude)?[1])?,
    };
    let [east, north] = table
        .numbers("false-origin")?
        .map(|value| value.to_string());
    let offsets = [
        exact::parse(&east)?,
        exact::parse(&north)? - origin_northing,
    ];
    let mut results = tool(table, &command, &table.lines(&POSITION)?)?;
    for result in &mut results {
        shift(result, &offsets)?;
    }
    table.set_columns(&PROJECTED, &results)
}

fn shift(cells: &mut [String], offsets: &[BigRational]) -> Result<()> {
    for (cell, offset) in cells.iter_mut().zip(offsets) {
        *cell = exact::metres(&(exact::parse(cell)? + offset));
    }
    Ok(())
}

pub(super) fn gauss_kruger(table: &mut Table) -> Result<()> {
    let [width] = table.numbers("zone-width")?;
    ensure!(
        width == 6.0 || width == 3.0,
        "zones are 6° or 3° wide, not {width}°"
    );
    let mut results = Vec::new();
    for (row, line) in table.rows().zip(table.lines(&POSITION)?) {
        let [zone] = row.numbers(["zone"])?;
        // The first zone of either width is centred on 3° E.
        let command = format!(
            "TransverseMercatorProj -k 1 -l {}",
            3.0 + width * (zone - 1.0)
        );
        let mut result = tool(table, &command, &[line])?.remove(0);
        shift(&mut result, &[exact::parse(&format!("{zone}500000"))?])?;
        results.push(result);
    }
    table.set_columns(&PROJECTED, &results)?;
    credit(table, EXACT_PROJECTION, "TransverseMercatorProj")
}

/// On WGS 84, the only ellipsoid of GeoConvert.
pub(super) fn utm(table: &mut Table) -> Result<()> {
    let lines = table.lines(&POSITION)?;
    table.set_columns(
        &["zone", "easting", "northing"],
        &filter("GeoConvert -u -p 9", &lines)?,
    )?;
    table.set_columns(
        &["convergence", "scale"],
        &filter("GeoConvert -c -p 9", &lines)?,
    )?;
    credit(table, "GeographicLib, GeoConvert", "GeoConvert")
}
