//! The rows of the distortion fields.

use anyhow::{Context, Result};
use geo_datum::Batch;
use geo_datum::field::{FieldEstimator, FieldMethod, Part, Residual};

use crate::peers::Native;
use crate::table::{Row, Table};
use crate::{POINTS, Point, timing};

/// About as many as a national network has, in a square of so many metres.
const CONTROL: usize = 1_000;
const SIDE: f64 = 5e5;

fn bent([x, y, z]: Point) -> Point {
    [
        x + (x / 7e4).sin() * (y / 9e4).cos(),
        y + (x / 1e5 + y / 8e4).cos(),
        z,
    ]
}

pub(crate) fn run(peers: &Native, table: &Table) -> Result<()> {
    let rows = [
        (
            "Distortion of 1,000 points by triangles (PROJ: tinshift)",
            FieldMethod::Tin,
        ),
        (
            "Distortion of 1,000 points by collocation (PROJ: the triangles)",
            FieldMethod::Collocation,
        ),
    ];
    if !rows.iter().any(|row| table.wants(row.0)) {
        return Ok(());
    }
    let mut rng = fastrand::Rng::with_seed(3);
    let mut scattered = |count: usize, margin: f64| -> Vec<Point> {
        let mut along = || margin + (SIDE - 2.0 * margin) * rng.f64();
        (0..count).map(|_| [along(), along(), 0.0]).collect()
    };
    let (control, points) = (scattered(CONTROL, 0.0), scattered(POINTS, SIDE / 10.0));
    let residuals: Vec<_> = control
        .iter()
        .map(|&point| Residual::new(point, bent(point)))
        .collect();

    let tin = FieldEstimator::new(FieldMethod::Tin).solve(&residuals)?;
    let triangles = tin
        .field()
        .and_then(|field| field.layer(Part::Plan)?.triangles());
    let vertices = control
        .iter()
        .map(|&point| [point[0], point[1], bent(point)[0], bent(point)[1]]);
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(
        file.path(),
        format!(
            r#"{{"file_type": "triangulation_file", "format_version": "1.0", "transformed_components": ["horizontal"],
            "vertices_columns": ["source_x", "source_y", "target_x", "target_y"], "vertices": {:?},
            "triangles_columns": ["idx_vertex1", "idx_vertex2", "idx_vertex3"], "triangles": {:?}}}"#,
            vertices.collect::<Vec<_>>(),
            triangles.context("the points span no triangle")?
        ),
    )?;
    let (proj, expected) = peers.proj(
        &format!("+proj=tinshift +file={}", file.path().display()),
        false,
        &points,
    )?;

    for (name, method) in rows.into_iter().filter(|row| table.wants(row.0)) {
        let fit = FieldEstimator::new(method).solve(&residuals)?;
        let field = fit.field().context("the distortion was taken for noise")?;
        let (interleaved, moved) = timing::in_place(&points, |points| {
            drop(field.forward_batch(Batch::interleaved(points)))
        });
        let gaps = moved
            .iter()
            .zip(&expected)
            .map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]));
        Row {
            name,
            peers: vec![("PROJ", proj)],
            interleaved: Some(interleaved),
            error: (method == FieldMethod::Tin).then(|| gaps.fold(0.0, f64::max)),
            ..Row::default()
        }
        .add_to(table);
    }
    Ok(())
}
