//! The rows of the synthetic velocity grid and deformation model of `testdata/epochs`.

use anyhow::Result;
use geo_ellipsoid::{Ellipsoid, Geodetic};
use geo_grid::Deformation;
use geo_simd::Batch;

use crate::peers::Native;
use crate::table::{Row, Table};
use crate::{POINTS, Point, timing};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/epochs");

/// Each with its file, and whether it is the inverse.
const ROWS: [(&str, &str, bool); 4] = [
    (
        "Motion by a velocity grid, forward",
        "velocities.tif",
        false,
    ),
    ("Motion by a velocity grid, inverse", "velocities.tif", true),
    (
        "Motion by a deformation model, forward",
        "model.json",
        false,
    ),
    ("Motion by a deformation model, inverse", "model.json", true),
];

pub(crate) fn run(peers: &Native, table: &Table) -> Result<()> {
    for (name, file, inverse) in ROWS.into_iter().filter(|row| table.wants(row.0)) {
        let mut rng = fastrand::Rng::with_seed(4);
        let place = |_| {
            let position =
                Geodetic::from_degrees(57.1 + 3.8 * rng.f64(), 16.1 + 3.8 * rng.f64(), 100.0)?;
            Ok(Ellipsoid::GRS80.to_cartesian(position).into())
        };
        let (points, path) = (
            (0..POINTS).map(place).collect::<Result<Vec<Point>>>()?,
            format!("{FOLDER}/{file}"),
        );
        let model = Deformation::open(&path)?;
        // PROJ does not look for a model's grids beside it.
        let copy = tempfile::NamedTempFile::new()?;
        let listed = std::fs::read_to_string(format!("{FOLDER}/model.json"))?;
        std::fs::write(
            &copy,
            listed.replace("offsets.tif", &format!("{FOLDER}/offsets.tif")),
        )?;
        let operation = match model.is_velocity_grid() {
            true => format!("+proj=deformation +ellps=GRS80 +dt=20 +grids={path}"),
            false => format!(
                "+proj=pipeline +ellps=GRS80 +step +inv +proj=cart +step +proj=set +v_4=2020 \
                 +step +proj=defmodel +model={} +step +proj=set +v_4=2020 +step +proj=cart",
                copy.path().display()
            ),
        };
        let displacement = model.between(None, 2020.0)?;
        let (proj, expected) = peers.proj(&operation, inverse, &points)?;

        let work = |batch: Batch<'_>| {
            drop(if inverse {
                displacement.inverse_batch(batch)
            } else {
                displacement.forward_batch(batch)
            })
        };
        let (interleaved, moved) =
            timing::in_place(&points, |points| work(Batch::interleaved(points)));
        let gaps = moved
            .as_flattened()
            .iter()
            .zip(expected.as_flattened())
            .map(|(a, b)| (a - b).abs());
        Row {
            name,
            peers: vec![("PROJ", proj)],
            columns: Some(timing::on_columns(&points, work)),
            interleaved: Some(interleaved),
            error: Some(gaps.fold(0.0, f64::max)),
            ..Row::default()
        }
        .add_to(table);
    }
    Ok(())
}
