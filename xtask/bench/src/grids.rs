//! The rows of the grids: a synthetic NTv2 file and a synthetic geoid, of a national grid's size.

use anyhow::Result;
use geo_crs::{Crs, Pipeline, Shift, ShiftFinder};
use geo_ellipsoid::{Angle, Metres};
use geo_grid::{Extent, HeightTable, Lattice, ShiftTable};

use crate::Point;
use crate::conversions::{Bench, Data, Spellings};
use crate::peers::Native;
use crate::table::Table;

const NAMES: [&str; 3] = ["NTv2, forward", "NTv2, inverse", "Geoid"];

pub(crate) fn run(peers: &Native, positions: &[Point], table: &Table) -> Result<()> {
    if !NAMES.into_iter().any(|name| table.wants(name)) {
        return Ok(());
    }
    let (bench, folder) = (Bench { peers, table }, tempfile::tempdir()?);
    let [ntv2, gtx] = ["shifts.gsb", "geoid.gtx"].map(|name| folder.path().join(name));
    let lattice = Lattice::covering(
        Extent::from_degrees(35.0, 41.0, 43.0, 69.0),
        [Angle::from_degrees(0.1); 2],
    )?;
    let shifts = lattice
        .nodes()
        .map(|[x, y]| [-6.0 + 0.5 * y.sin(), 2.0 + 0.5 * x.cos()].map(Angle::from_arcseconds));
    std::fs::write(&ntv2, ShiftTable::new(lattice, shifts)?.to_ntv2())?;
    let heights = lattice
        .nodes()
        .map(|[x, y]| Metres(15.0 + 3.0 * (x + y).sin()));
    std::fs::write(&gtx, HeightTable::geoid(lattice, heights)?.to_gtx()?)?;
    let wgs84 = Crs::parse("wgs84")?;
    let by_grid = ShiftFinder::new(&wgs84, &wgs84).parse(&ntv2.to_string_lossy())?;
    let grid = Pipeline::new(&wgs84, &wgs84, &by_grid)?;
    let geoid = Pipeline::new(
        &wgs84,
        &wgs84.with_geoid(&gtx.to_string_lossy())?,
        &Shift::none(),
    )?;

    // A row whose results are angles runs PROJ's operation backwards, so `+inv` makes it forwards.
    let [shift, lower] = [("h", &ntv2), ("v", &gtx)]
        .map(|(kind, path)| format!("+proj={kind}gridshift +grids={}", path.display()));
    let spelt = |proj| Spellings {
        proj,
        geodesy: "",
        proj4rs: [""; 2],
    };
    let images = |operation| -> Result<Vec<Point>> {
        let radians = bench.images(spelt(operation), Data(positions, true))?;
        Ok(radians
            .iter()
            .map(|&[x, y, height]| [x.to_degrees(), y.to_degrees(), height])
            .collect())
    };
    let (shifted, lowered) = (images(&shift)?, images(&lower)?);
    let [given, shifted, lowered] =
        [positions, &shifted, &lowered].map(|points| Data(points, true));
    let [shift_forwards, lower_forwards] =
        [&shift, &lower].map(|operation| format!("{operation} +inv"));

    let rows = [
        (&shift_forwards, [given, shifted], &grid),
        (&shift, [shifted, given], &grid.inverted()),
        (&lower_forwards, [given, lowered], &geoid),
    ];
    for (name, (operation, ends, pipeline)) in NAMES.into_iter().zip(rows) {
        if table.wants(name) {
            bench.row(name, spelt(operation), ends, pipeline)?;
        }
    }
    Ok(())
}
