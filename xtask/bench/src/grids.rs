//! The rows of the grids: a synthetic NTv2 file and a synthetic geoid, of a national grid's size.

use anyhow::Result;
use geo_ellipsoid::{Angle, Geodetic, Metres};
use geo_grid::{Extent, GridPointError, HeightGrid, HeightTable, Lattice, ShiftGrid, ShiftTable};

use crate::Point;
use crate::conversions::{Bench, Data, Spellings};
use crate::peers::Native;

const NAMES: [&str; 3] = ["NTv2, forward", "NTv2, inverse", "Geoid"];

pub(crate) fn run(
    peers: &Native,
    positions: &[Point],
    wanted: &dyn Fn(&str) -> bool,
) -> Result<()> {
    if !NAMES.into_iter().any(wanted) {
        return Ok(());
    }
    let (bench, folder) = (Bench { peers, wanted }, tempfile::tempdir()?);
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
    let (grid, geoid) = (ShiftGrid::open(&ntv2)?, HeightGrid::open(&gtx)?);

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

    if wanted(NAMES[0]) {
        let one = |point| singly(point, |position| grid.forward(position));
        bench.row(
            NAMES[0],
            spelt(&shift_forwards),
            [given, shifted],
            |points| drop(grid.forward_batch(points)),
            one,
        )?;
    }
    if wanted(NAMES[1]) {
        let one = |point| singly(point, |position| grid.inverse(position));
        bench.row(
            NAMES[1],
            spelt(&shift),
            [shifted, given],
            |points| drop(grid.inverse_batch(points)),
            one,
        )?;
    }
    if wanted(NAMES[2]) {
        let one = |point| singly(point, |position| geoid.subtract(position));
        bench.row(
            NAMES[2],
            spelt(&lower_forwards),
            [given, lowered],
            |points| drop(geoid.subtract_batch(points)),
            one,
        )?;
    }
    Ok(())
}

fn singly(
    point: Point,
    convert: impl Fn(Geodetic) -> Result<Geodetic, GridPointError>,
) -> Option<Point> {
    let moved = convert(Geodetic::from_lon_lat_height(point).ok()?);
    moved.ok().map(Geodetic::to_lon_lat_height)
}
