//! Compound systems. The geoids are synthetic planes, so the right heights follow by arithmetic.

use std::path::Path;

use geo_crs::{Crs, GridFolders, HeightOptions, Pipeline, Shift, ShiftError};
use geo_ellipsoid::HeightKind;
use geo_grid::{Angle, Extent, HeightTable, Lattice, Metres};

use crate::{assert_near, best, check, check_pipeline, crs};

const EUROPE: [f64; 4] = [-10.0, 34.0, 40.0, 64.0];
const YORK: [f64; 3] = [-1.0, 54.0, 100.0];

pub(crate) fn geoid_height([longitude, latitude, _]: [f64; 3]) -> f64 {
    40.0 + 2.0 * (latitude - 50.0) + longitude / 4.0
}

/// Writes that geoid, raised by `metres`, as GTX, and returns its path.
pub(crate) fn write_geoid(
    folder: &Path,
    name: &str,
    [west, south, east, north]: [f64; 4],
    metres: f64,
) -> String {
    let extent = Extent::from_degrees(west, south, east, north);
    let lattice = Lattice::covering(extent, [Angle::from_degrees(1.0); 2]).unwrap();
    let heights = lattice
        .nodes()
        .map(|[x, y]| Metres(geoid_height([x, y, 0.0]) + metres));
    let (path, table) = (
        folder.join(name),
        HeightTable::geoid(lattice, heights).unwrap(),
    );
    std::fs::write(&path, table.to_gtx().unwrap()).unwrap();
    path.to_str().unwrap().into()
}

fn through(
    source: &Crs,
    target: &Crs,
    point: [f64; 3],
    folder: &Path,
) -> Result<Pipeline, ShiftError> {
    let options = HeightOptions::new().grids(GridFolders::new().with_dir(folder));
    let shift = Shift::select(source, target, &[point], None)?;
    Pipeline::with_heights(source, target, &shift, &options.for_points(&[point]))
}

fn codes(pipeline: &Pipeline) -> Vec<&'static str> {
    pipeline
        .height_remarks()
        .map(|told| told.code().name())
        .collect()
}

/// The place is that of the same conversion without the heights, and the way back closes to 10 µm.
#[track_caller]
fn check_height(pipeline: &Pipeline, given: [f64; 3], height: f64) {
    let (source, target) = (pipeline.source(), pipeline.target());
    let plain =
        Pipeline::new(&source.horizontal(), &target.horizontal(), pipeline.shift()).unwrap();
    let [east, north, _] = plain.forward(given).unwrap();
    check_pipeline(pipeline, given, [east, north, height]);
    let back = pipeline.inverse(pipeline.forward(given).unwrap()).unwrap();
    let across = if source.kind() == geo_crs::CrsKind::Geographic {
        1e-10
    } else {
        1e-5
    };
    assert!(
        (0..3).all(|axis| (back[axis] - given[axis]).abs() < [across, across, 1e-5][axis]),
        "{back:?}"
    );
}

#[test]
fn one_vertical_datum_needs_no_geoid() {
    let melbourne = [320_000.0, 5_812_000.0, 100.0];
    check(
        "EPSG:28355+5711",
        "EPSG:7855+5711",
        melbourne,
        [320_000.490_63, 5_812_001.472_11, 100.0],
    );
    check(
        "EPSG:2260+6360",
        "EPSG:32115+5703",
        [65e4, 14e5, 300.0],
        [198_120.396_24, 426_720.853_44, 91.440_183],
    );
    // Here the datum shift would change an ellipsoidal height by 48 m.
    let pipeline = best("EPSG:4258+5701", "EPSG:7405", YORK);
    check_height(&pipeline, YORK, 100.0);
    assert_eq!(pipeline.forward(YORK).unwrap()[2], 100.0);
}

#[test]
fn offsets_slopes_depths_and_feet_are_epsgs() {
    for (horizontal, [from, to], given, height) in [
        (4258, [5728, 5730], [9.2, 46.3, 473.0], 472.812_644),
        (4258, [5730, 5728], [9.2, 46.3, 473.0], 473.187_356),
        (4611, [5738, 5739], [114.1, 22.3, 10.0], -10.146),
        (4246, [5790, 5614], [47.8, 29.3, 10.0], -17.257_218),
        (4299, [5754, 5731], [-7.0, 53.0, 100.0], 27.780_075),
    ] {
        let [source, target] = [from, to].map(|vertical| format!("EPSG:{horizontal}+{vertical}"));
        check(&source, &target, given, [given[0], given[1], height]);
    }
    let abroad = best("EPSG:4258+5728", "EPSG:4258+5730", [25.0, 60.0, 0.0]);
    assert_eq!(
        codes(&abroad),
        ["height-shift"],
        "without points, the area is not tested"
    );
    let folder = tempfile::tempdir().unwrap();
    let abroad = through(
        abroad.source(),
        abroad.target(),
        [25.0, 60.0, 0.0],
        folder.path(),
    )
    .unwrap();
    assert_eq!(
        codes(&abroad),
        ["height-shift", "outside-height-shift-area"]
    );
}

#[test]
fn a_geoid_is_read_on_its_own_datum_under_any_of_its_names() {
    for name in ["uk_os_OSGM15_GB.tif", "ostn15_osgm15_gb.txt"] {
        let folder = tempfile::tempdir().unwrap();
        write_geoid(folder.path(), name, EUROPE, 0.0);
        for (source, told) in [("EPSG:4937", 1), ("wgs84", 2)] {
            let pipeline = through(&crs(source), &crs("EPSG:7405"), YORK, folder.path()).unwrap();
            check_height(&pipeline, YORK, 100.0 - geoid_height(YORK));
            assert_eq!(
                codes(&pipeline),
                ["height-shift", "geoid-datum-shift"][..told]
            );
        }
    }
}

#[test]
fn two_geoids_meet_on_the_ellipsoid() {
    let folder = tempfile::tempdir().unwrap();
    write_geoid(folder.path(), "uk_os_OSGM15_GB.tif", EUROPE, 0.0);
    write_geoid(folder.path(), "egm96_15.gtx", EUROPE, 0.75);
    let point = [465_000.0, 456_000.0, 100.0];
    let pipeline = through(
        &crs("EPSG:7405"),
        &crs("EPSG:27700+5773"),
        point,
        folder.path(),
    )
    .unwrap();
    check_height(&pipeline, point, 99.25);
}

#[test]
fn a_missing_geoid_is_named_and_a_worse_one_is_not_taken_in_silence() {
    let (folder, denver) = (tempfile::tempdir().unwrap(), [-105.0, 39.7, 1600.0]);
    let convert = || {
        through(
            &crs("EPSG:6319"),
            &crs("EPSG:6318+5703"),
            denver,
            folder.path(),
        )
    };
    // Alaska's does not stand in for it.
    write_geoid(
        folder.path(),
        "us_noaa_g2012ba0.tif",
        [-110.0, 35.0, -100.0, 45.0],
        0.0,
    );
    let message = convert().unwrap_err().to_string();
    assert!(
        message.contains("EPSG:9229")
            && message.contains("https://cdn.proj.org/us_noaa_g2018u0.tif"),
        "{message}"
    );

    write_geoid(
        folder.path(),
        "us_noaa_g2012bu0.tif",
        [-110.0, 35.0, -100.0, 45.0],
        0.0,
    );
    let older = convert().unwrap();
    let doubt = older.height_remarks().last().unwrap();
    assert!(doubt.level() == geo_crs::Level::Warning && doubt.to_string().contains("g2018u0"));
}

/// The Greek grid is on GRS 80, but its datum is 300 m from the Earth's centre.
#[test]
fn a_named_geoid_stands_on_the_satellite_datum() {
    let folder = tempfile::tempdir().unwrap();
    let geoid = write_geoid(folder.path(), "a geoid.gtx", EUROPE, 0.0);
    for (target, point) in [
        ("EPSG:2100", [23.7, 38.0, 200.0]),
        ("sk42/gk7", [37.6, 55.75, 200.0]),
    ] {
        let target = crs(target).with_geoid(&geoid).unwrap();
        let pipeline = through(&crs("wgs84"), &target, point, folder.path()).unwrap();
        check_height(&pipeline, point, 200.0 - geoid_height(point));
        assert_eq!(codes(&pipeline), ["height-shift"]);
    }
    let local = crs("sk42").with_geoid(&geoid).unwrap();
    let pipeline = through(&crs("sk42"), &local, [37.6, 55.75, 0.0], folder.path()).unwrap();
    assert_eq!(codes(&pipeline), ["geoid-datum-assumed"]);
}

#[test]
fn the_first_geoid_of_a_list_that_holds_a_point_serves_it() {
    let folder = tempfile::tempdir().unwrap();
    write_geoid(folder.path(), "west.gtx", [0.0, 50.0, 5.0, 55.0], 1.0);
    write_geoid(folder.path(), "all.gtx", EUROPE, 0.0);
    let target =
        crs("+proj=longlat +datum=WGS84 +geoidgrids=west.gtx,@absent.gtx,all.gtx +vunits=ft");
    let pipeline = through(&crs("wgs84"), &target, YORK, folder.path()).unwrap();
    assert_eq!(codes(&pipeline), ["optional-grid-missing", "height-shift"]);

    let given = [[2.0, 52.0, 100.0], [20.0, 52.0, 100.0], [60.0, 52.0, 100.0]];
    let mut points = given;
    let error = pipeline.forward_batch(&mut points).unwrap_err();
    assert!(
        error.to_string().contains("index 2")
            && error.to_string().contains("outside the grid west.gtx")
    );
    for (index, raised) in [1.0, 0.0].into_iter().enumerate() {
        let feet = (100.0 - geoid_height(given[index]) - raised) / 0.3048;
        assert_near(&target, points[index], [given[index][0], 52.0, feet]);
    }
}

#[test]
fn a_datum_shift_changes_only_ellipsoidal_heights() {
    let convert = |target: &str, kind| {
        let (source, target) = (crs("sk42/gk7"), crs(target));
        let shift = Shift::select(&source, &target, &[crate::MOSCOW_GK7], None)?;
        Pipeline::with_heights(&source, &target, &shift, &HeightOptions::new().kind(kind))
    };
    for (kind, height) in [
        (HeightKind::Ellipsoidal, 154.566_96),
        (HeightKind::Levelled, 150.0),
        (HeightKind::NotStated, 150.0),
    ] {
        let pipeline = convert("wgs84/utm37n", kind).unwrap();
        check_pipeline(
            &pipeline,
            crate::MOSCOW_GK7,
            [412_007.908_79, 6_179_150.405_21, height],
        );
        assert_eq!(pipeline.height_kind(), kind);
        let mut points = [crate::MOSCOW_GK7, [7_412_088.0, 1e6, 0.0]];
        assert_eq!(pipeline.forward_batch_counting(&mut points).outside, 1);
    }
    for target in ["wgs84/xyz", "EPSG:4979", "wgs84+5773"] {
        assert_eq!(
            convert(target, HeightKind::Levelled)
                .unwrap_err()
                .code()
                .name(),
            "height-kind-needed"
        );
    }
    let pipeline = convert("EPSG:4979", HeightKind::NotStated).unwrap();
    check_pipeline(&pipeline, crate::MOSCOW_GK7, crate::MOSCOW_WGS84);
}

#[test]
fn a_geoid_stands_on_the_datum_that_its_name_or_its_definition_gives() {
    let folder = tempfile::tempdir().unwrap();
    let on_bessel = write_geoid(
        folder.path(),
        "at_bev_GEOID_BESSEL_Oesterreich.tif",
        EUROPE,
        0.0,
    );
    write_geoid(folder.path(), "a.gtx", EUROPE, 0.0);
    let (etrs89, point) = (crs("EPSG:4937"), [14.0, 47.5, 1000.0]);
    let on_mgi = best("EPSG:4937", "EPSG:4312", point)
        .forward(point)
        .unwrap();
    let target = crs("etrs89").with_geoid(&on_bessel).unwrap();
    check_height(
        &through(&etrs89, &target, point, folder.path()).unwrap(),
        point,
        on_mgi[2] - geoid_height(on_mgi),
    );

    let moscow = crate::MOSCOW_WGS84;
    for (base, on) in [("WGS84", moscow), ("horizontal_crs", crate::MOSCOW)] {
        let target = crs(&format!(
            "+proj=longlat +ellps=krass +towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22 +geoidgrids=a.gtx +geoid_crs={base}"
        ));
        check_height(
            &through(&crs("wgs84"), &target, moscow, folder.path()).unwrap(),
            moscow,
            on[2] - geoid_height(on),
        );
        assert!(target.to_proj().unwrap().contains(base));
    }
}

/// EPSG:10520 subtracts its grid.
#[test]
fn a_named_grid_of_offsets_keeps_epsgs_sign() {
    let folder = tempfile::tempdir().unwrap();
    let path = write_geoid(
        folder.path(),
        "ca_nrc_HT2_2010v70_CGG2013a.tif",
        [-80.0, 40.0, -70.0, 50.0],
        0.0,
    );
    let (old, new, ottawa) = (
        crs("EPSG:8252+5713"),
        crs("EPSG:8252+9245"),
        [-75.7, 45.4, 100.0],
    );
    let shift = Shift::parse(&path, &old, &new, None).unwrap();
    let wanted = [ottawa[0], ottawa[1], 100.0 - geoid_height(ottawa)];
    check_pipeline(&Pipeline::new(&old, &new, &shift).unwrap(), ottawa, wanted);
    assert!(Shift::parse(&path, &new, &old, None).is_err());
}
