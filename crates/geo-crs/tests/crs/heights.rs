//! Compound systems. The geoids are synthetic planes, so the right heights follow by arithmetic.

use std::path::Path;

use geo_crs::{Crs, GridFolders, HeightOptions, Pipeline, Shift, ShiftError};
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
        .diagnostics()
        .map(|remark| remark.code())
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
    let doubt = older.diagnostics().last().unwrap();
    assert!(doubt.level() == RemarkLevel::Ambiguous && doubt.to_string().contains("g2018u0"));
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
        assert_eq!(codes(&pipeline), ["geoid"]);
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
    assert_eq!(codes(&pipeline), ["optional-grid-missing", "geoid"]);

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
fn compound_systems_are_read_in_every_form_and_written_back() {
    let geographic = r#"GEOGCS["NAD83",DATUM["North_American_Datum_1983",SPHEROID["GRS 1980",6378137,298.257222101]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]"#;
    let gdal = r#"VERT_CS["NAVD88 - Geoid12B (ftUS)",VERT_DATUM["NAVD 88",2005,AUTHORITY["EPSG","5103"]],UNIT["US survey foot",0.304800609601219],AXIS["Up",UP]]"#;
    let esri = r#"VERTCS["NAVD_1988",VDATUM["North_American_Vertical_Datum_1988"],PARAMETER["Vertical_Shift",0.0],PARAMETER["Direction",1.0],UNIT["Foot_US",0.3048006096012192]]"#;
    for text in [
        "EPSG:4269+6360".into(),
        "epsg:4269 + EPSG:6360".into(),
        "urn:ogc:def:crs,crs:EPSG::4269,crs:EPSG::6360".into(),
        format!(r#"COMPD_CS["both",{geographic},{gdal}]"#),
        format!("{geographic},{esri}"),
    ] {
        for system in [crs(&text), crs(&crs(&text).to_wkt().unwrap())] {
            let heights = system.vertical().unwrap();
            assert_eq!(
                (heights.epsg(), heights.datum_epsg()),
                (Some(6360), Some(5103)),
                "{text}"
            );
            assert!((system.height_unit().0 - 1200.0 / 3937.0).abs() < 1e-15);
        }
    }
    assert_eq!(
        crs("EPSG:27700+5701").to_string(),
        "EPSG:7405 OSGB36 / British National Grid + ODN height"
    );
    assert_eq!(
        crs("wgs84/utm32n+5773").to_string(),
        "EPSG:32632+5773 WGS 84 / UTM zone 32N + EGM96 height"
    );
    assert!(crs("EPSG:32632+4979").vertical().is_none());
    assert!(
        crs(&crs("EPSG:4611+5739").to_wkt().unwrap())
            .vertical()
            .unwrap()
            .is_depth()
    );

    let own = crs("sk42/gk7").with_geoid("my grids/a.gtx").unwrap();
    for text in [own.to_wkt().unwrap(), own.to_proj().unwrap()] {
        assert_eq!(crs(&text).vertical(), own.vertical(), "{text}");
    }
    assert!(crs("EPSG:7405").to_proj().is_err() && crs("EPSG:7405").to_mapinfo().is_err());
}
