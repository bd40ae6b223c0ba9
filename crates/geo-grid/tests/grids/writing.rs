use geo_grid::{
    Angle, Ellipsoid, Fallback, Geodetic, GridPointError, HeightGrid, HeightGridKind, HeightTable,
    Metres, ShiftGrid, ShiftTable, Triangulation,
};

use crate::support::{Point, assert_close, lattice};

/// Bilinear, so that interpolation gives it back exactly, in seconds east and north.
fn twisted([x, y]: [f64; 2]) -> [f64; 2] {
    let [x, y] = [x - 178.0, y + 40.0];
    [9.0 + x / 4.0 - x * y / 8.0, -6.0 + y / 2.0 + x * y / 16.0]
}

fn scattered(count: usize, [west, south, east, north]: [f64; 4]) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(15);
    let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
    let mut points: Vec<Point> = (0..count)
        .map(|_| [between(west, east), between(south, north), 7.0])
        .collect();
    points.extend([
        [west, south, 7.0],
        [west, north, 7.0],
        [east, south, 7.0],
        [east, north, 7.0],
    ]);
    points
}

/// With 289 by 273 nodes, each band of the TIFF has padded tiles at the right and at the bottom.
#[test]
fn written_shifts_read_back_across_tiles_and_the_antimeridian() {
    let sides = [177.0, -42.0, 181.5, -37.75];
    let lattice = lattice(sides, 1.0 / 64.0);
    let table = ShiftTable::new(
        lattice,
        lattice
            .nodes()
            .map(|node| twisted(node).map(Angle::from_arcseconds)),
    )
    .and_then(|table| table.with_accuracies(lattice.nodes().map(|_| [Metres(0.02), Metres(0.03)])))
    .unwrap()
    .with_datums(
        ("Old datum of 1949", Ellipsoid::KRASOVSKY),
        ("New", Ellipsoid::GRS80),
    )
    .with_epsg_codes([Some(4272), Some(4167)]);
    let ntv2 = table.to_ntv2();
    assert_eq!(&ntv2[80..96], b"SYSTEM_FOld datu");
    assert_eq!(
        ntv2[360..368],
        [0.03f32, 0.02].map(f32::to_le_bytes).concat()
    );

    let given = scattered(2000, sides);
    for (name, bytes) in [("a.gsb", ntv2), ("a.tif", table.to_geotiff().unwrap())] {
        let (grid, mut points) = (ShiftGrid::from_bytes(name, bytes).unwrap(), given.clone());
        assert_eq!(grid.extent(), lattice.extent());
        let wrapped = |longitude| Angle::from_degrees(longitude).wrapped().degrees();
        grid.forward_batch(&mut points).unwrap();
        for (&got, &[x, y, height]) in points.iter().zip(&given) {
            let [east, north] = twisted([x, y]).map(|seconds| seconds / 3600.0);
            assert_close(
                got,
                [wrapped(x + east), y + north, height],
                [1e-13; 3],
                name,
            );
        }
        // The corners have moved out of the grid, and still come back.
        grid.inverse_batch(&mut points).unwrap();
        for (&got, &[x, y, height]) in points.iter().zip(&given) {
            assert_close(got, [wrapped(x), y, height], [1e-12; 3], name);
        }
        let from_outside = Geodetic::from_degrees(-40.0, 177.001, 0.0).unwrap();
        assert!(matches!(
            grid.inverse(from_outside),
            Err(GridPointError::Outside { .. })
        ));
    }
}

#[test]
fn shifts_that_fold_have_no_inverse() {
    let lattice = lattice([0.0, 0.0, 1.0, 1.0], 0.5);
    let shifts = lattice
        .nodes()
        .map(|[x, _]| [3.0 * (x - 0.5), 0.0].map(Angle::from_degrees));
    let grid =
        ShiftGrid::from_bytes("a", ShiftTable::new(lattice, shifts).unwrap().to_ntv2()).unwrap();
    assert!(
        grid.inverse(Geodetic::from_degrees(0.5, 0.6, 0.0).unwrap())
            .is_err()
    );
}

/// 64 columns close the circle exactly at the edge of a tile, and 90 inside one.
#[test]
fn written_heights_close_the_circle_and_keep_their_holes() {
    for step in [360.0 / 64.0, 4.0] {
        let lattice = lattice([0.0, 0.0, 360.0 - step, 2.0 * step], step);
        let height = |[x, y]: [f64; 2]| Metres(if y > 0.0 { f64::NAN } else { 8.0 + x / step });
        let table = HeightTable::offsets(lattice, lattice.nodes().map(height)).unwrap();
        let table = table
            .with_accuracies(lattice.nodes().map(|_| Metres(0.1)))
            .unwrap();
        for (bytes, kind) in [
            (table.to_gtx(), None),
            (table.to_geotiff(), Some(HeightGridKind::Offset)),
        ] {
            let grid = HeightGrid::from_bytes("a", bytes.unwrap()).unwrap();
            let at = |x: f64, y: f64| {
                grid.value(Geodetic::from_degrees(y * step, x * step, 0.0).unwrap())
            };
            assert_eq!(grid.kind(), kind);
            assert_eq!(at(-0.5, 0.5), Ok(Metres(8.0 + 0.5 * (360.0 / step - 1.0))));
            assert!(matches!(at(3.5, 1.5), Err(GridPointError::NoValue { .. })));
        }
    }
}

#[test]
fn values_that_make_no_grid_are_refused() {
    let lattice = lattice([0.0, 0.0, 1.0, 1.0], 1.0);
    assert!(ShiftTable::new(lattice, [[Angle::ZERO; 2]; 3]).is_err());
    assert!(ShiftTable::new(lattice, [[Angle::from_degrees(f64::NAN); 2]; 4]).is_err());
    assert!(
        HeightTable::geoid(lattice, [Metres(2000.0); 4])
            .unwrap()
            .to_gtx()
            .is_err()
    );
    for step in [0.0, -1.0, 1e-7, f64::NAN] {
        assert!(
            geo_grid::Lattice::covering(lattice.extent(), [Angle::from_degrees(step); 2]).is_err()
        );
    }
    assert!(Triangulation::new(vec![[0.0; 2]; 3], vec![[0, 1, 3]]).is_err());
}

/// A fan of thin triangles crosses every bucket of the index.
#[test]
fn a_written_network_keeps_its_vertices_and_an_affine_map() {
    let map = |[x, y]: [f64; 2]| [5e5 + 0.8 * x - 0.6 * y, 6e6 + 0.6 * x + 0.8 * y];
    let rim = (0..3000).map(|index| (f64::from(index) * 0.12).to_radians().sin_cos());
    let sources: Vec<_> = rim
        .map(|(sin, cos)| [1e3 * cos, 1e3 * sin])
        .chain([[0.0; 2]])
        .collect();
    let written = Triangulation::new(
        sources.clone(),
        (0..3000)
            .map(|index| [3000, index, (index + 1) % 3000])
            .collect(),
    )
    .and_then(|network| network.with_targets(sources.iter().copied().map(map).collect()))
    .and_then(|network| network.with_height_offsets(sources.iter().map(|xy| xy[0] / 1e4).collect()))
    .unwrap()
    .with_systems("EPSG:2393", "a \"site\"");
    let network = Triangulation::from_bytes("fan.json", written.to_json().into_bytes()).unwrap();
    assert_eq!(network.systems(), written.systems());

    let on_vertices = sources.iter().step_by(50).map(|&[x, y]| [x, y, 7.0]);
    for point @ [x, y, height] in scattered(200, [-700.0, -700.0, 700.0, 700.0])
        .into_iter()
        .chain(on_vertices)
    {
        let (moved, [east, north]) = (network.forward(point).unwrap(), map([x, y]));
        assert_close(moved, [east, north, height + x / 1e4], [1e-8; 3], "forward");
        assert_close(network.inverse(moved).unwrap(), point, [1e-8; 3], "back");
    }
    let outside = [900.0, 900.0, 0.0];
    assert_eq!(
        network.forward(outside).unwrap_err().to_string(),
        "the point is outside the triangles of fan.json"
    );
    let extended = written.with_fallback(Fallback::NearestSide).to_json();
    let extended = Triangulation::from_bytes("a", extended.into_bytes()).unwrap();
    assert_close(
        extended.forward(outside).unwrap(),
        [500_180.0, 6_001_260.0, 0.09],
        [1e-6; 3],
        "extended",
    );
}
