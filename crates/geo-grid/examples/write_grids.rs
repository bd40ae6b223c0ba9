//! Writes synthetic grids in every format into the folder that the first argument names.

use std::path::PathBuf;

use geo_grid::{Angle, Extent, HeightTable, Lattice, Metres, ShiftTable, Triangulation};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("name a folder")?);
    let write = |name: &str, bytes: Vec<u8>| std::fs::write(folder.join(name), bytes);

    // Across the antimeridian, and more than one tile of a TIFF each way.
    let extent = Extent::from_degrees(170.0, -48.0, -176.0, -34.0);
    let lattice = Lattice::covering(extent, [Angle::from_degrees(0.05); 2])?;
    let seconds = lattice
        .nodes()
        .map(|[x, y]| [0.5 + 0.2 * y.sin(), 6.0 + 0.3 * x.cos()]);
    let shifts = ShiftTable::new(
        lattice,
        seconds.map(|shift| shift.map(Angle::from_arcseconds)),
    )?
    .with_accuracies(lattice.nodes().map(|_| [Metres(0.02); 2]))?;
    write("shifts.gsb", shifts.to_ntv2())?;
    write("shifts.tif", shifts.to_geotiff()?)?;

    // The whole Earth, with a hole in the Pacific.
    let world = Extent::from_degrees(-180.0, -90.0, 179.0, 90.0);
    let lattice = Lattice::covering(world, [Angle::from_degrees(1.0); 2])?;
    let heights = lattice
        .nodes()
        .map(|[x, y]| match (x + 130.0).hypot(y + 40.0) {
            ..10.0 => Metres(f64::NAN),
            _ => Metres(30.0 * (x / 20.0).sin() + 20.0 * (y / 15.0).cos()),
        });
    let geoid = HeightTable::geoid(lattice, heights)?;
    write("geoid.gtx", geoid.to_gtx()?)?;
    write("geoid.tif", geoid.to_geotiff()?)?;

    let corners = vec![[10.0, 50.0], [11.0, 50.0], [11.0, 51.0], [10.0, 51.0]];
    let moved = corners
        .iter()
        .map(|[x, y]| [x + 1e-5 * y, y - 1e-7 * x * y])
        .collect();
    let network = Triangulation::new(corners, vec![[0, 1, 2], [0, 2, 3]])?
        .with_targets(moved)?
        .with_height_offsets(vec![0.1, 0.2, 0.4, 0.3])?;
    Ok(write("triangles.json", network.to_json().into_bytes())?)
}
