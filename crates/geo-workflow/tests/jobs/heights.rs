//! A height keeps its kind and its unit. The geoid is a plane, so the right heights follow by arithmetic.

use geo_ellipsoid::HeightKind;
use geo_workflow::{ApplyJob, Code, ConvertJob, Output};
use tempfile::TempDir;

use crate::support::{
    apply, assert_close, calibrate, convert, fit, options, refusal, testdata, text,
};

/// The geoid is 14.55 m high here.
const POINT: &str = "id,lon,lat,h\nA,37.6,55.75,200\n";
const GPX: &str = r#"<gpx version="1.1"><wpt lat="55.75" lon="37.6"><ele>200</ele></wpt></gpx>"#;
/// PROJ's rise of an ellipsoidal height from SK-42 to WGS 84 there, by EPSG:5044.
const RISE: f64 = 4.566_95;

/// A folder in which the geoid passes for EGM96, and the flag that names it.
fn egm96() -> (TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(
        testdata("fits/geoid.gtx"),
        folder.path().join("us_nga_egm96_15.tif"),
    )
    .unwrap();
    let flag = format!("--grid-dir {}", folder.path().display());
    (folder, flag)
}

#[test]
fn a_datum_shift_changes_only_ellipsoidal_heights() {
    let to_wgs84 = "--from sk42 --to wgs84 --via EPSG:5044";
    for (header, flags, heading, height) in [
        ("lat,lon,h", "", "h", 200.0 + RISE),
        ("B,L,H", "", "h", 200.0 + RISE),
        ("lat,lon,z", "--height-kind ellipsoidal", "h", 200.0 + RISE),
        ("lat,lon,z", "", "H", 200.0),
        ("lat,lon,Elevation", "", "H", 200.0),
        ("lat,lon,h", "--height-kind levelled", "H", 200.0),
    ] {
        let there = convert(
            &format!("{to_wgs84} {flags} --strict"),
            &format!("{header}\n55.75,37.6,200\n"),
        )
        .unwrap();
        assert_close(&there.numbers([heading]), &[[height]], 1e-4);
        let back = convert(
            "--from wgs84 --to sk42 --via EPSG:5044 --strict",
            &there.csv,
        )
        .unwrap();
        assert_close(&back.numbers([heading]), &[[200.0]], 1e-4);
    }
}

#[test]
fn an_array_does_not_state_its_heights() {
    for (kind, height) in [
        (HeightKind::NotStated, 200.0),
        (HeightKind::Ellipsoidal, 200.0 + RISE),
    ] {
        let (mut job, mut points) = (
            ConvertJob::with("sk42", "wgs84", options("--via EPSG:5044")),
            [[37.6, 55.75, 200.0]],
        );
        job.options.height_kind = kind;
        job.run_in_place(&mut points).unwrap();
        assert_close(&[[points[0][2]]], &[[height]], 1e-4);
    }
}

#[test]
fn heights_have_the_unit_of_their_positions() {
    let metres = convert(
        "--from EPSG:2232 --to EPSG:26913 --strict",
        "e,n,Elevation\n3143422.537,1694827.344,3937\n",
    )
    .unwrap();
    assert_close(&metres.numbers(["H"]), &[[1200.0]], 1e-4);
    assert_close(
        &convert("--from EPSG:26913 --to EPSG:2232", &metres.csv)
            .unwrap()
            .numbers(["H"]),
        &[[3937.0]],
        1e-4,
    );
    let mut points = [[3_143_422.537, 1_694_827.344, 3937.0]];
    ConvertJob::new("EPSG:2232", "EPSG:4269")
        .run_in_place(&mut points)
        .unwrap();
    assert_close(&[[points[0][2]]], &[[1200.0]], 1e-9);
}

#[test]
fn a_geoid_lowers_the_targets_heights_and_raises_the_sources() {
    for (side, heading, height) in [("target", "H", 185.45), ("source", "h", 214.55)] {
        let flags = format!(
            "--from wgs84 --to wgs84/utm37n --{side}-geoid {}",
            testdata("fits/geoid.gtx")
        );
        assert_close(
            &convert(&flags, POINT).unwrap().numbers([heading]),
            &[[height]],
            1e-9,
        );
        let outside = refusal(
            convert(&flags, &format!("{POINT}B,39,55.75,200\n")),
            Code::BadRow,
        );
        assert!(
            outside.contains("line 3") && outside.contains("outside the grid geoid.gtx"),
            "{outside}"
        );
        assert_eq!(
            convert(&flags, "lon,lat\n39,55.75\n").unwrap().warnings(),
            [Code::GeoidUnused]
        );
    }
}

#[test]
fn levelled_heights_are_never_taken_for_ellipsoidal_ones() {
    let (_kept, grids) = egm96();
    for target in ["wgs84+5773", "wgs84/xyz", "EPSG:4979"] {
        let result = convert(
            &format!("--from wgs84 --to {target} {grids}"),
            "lat,lon,Elevation\n55.75,37.6,200\n",
        );
        assert!(refusal(result, Code::HeightKindNeeded).contains("height_kind"));
    }
    for contradiction in [
        "--from wgs84+5773 --height-kind ellipsoidal",
        "--from EPSG:4979 --height-kind levelled",
    ] {
        refusal(
            convert(&format!("{contradiction} --to wgs84 {grids}"), POINT),
            Code::HeightKindNeeded,
        );
    }
}

#[test]
fn a_files_own_vertical_system_stays_unless_the_target_names_another() {
    let (_kept, grids) = egm96();
    for (flags, heading, height) in [
        ("--to sk42/gk7", "H", 200.0),
        ("--from wgs84 --to wgs84+5773", "H", 200.0),
        ("--to EPSG:4979", "h", 214.55),
        ("--to wgs84+5773 --height-kind ellipsoidal", "H", 185.45),
    ] {
        assert_close(
            &convert(&format!("{flags} {grids}"), GPX)
                .unwrap()
                .numbers([heading]),
            &[[height]],
            1e-9,
        );
    }
}

#[test]
fn kml_gets_heights_above_the_sea() {
    let (folder, grids) = egm96();
    for (source, heading, height) in [
        ("wgs84", "h", ",185.45"),
        ("wgs84", "Elevation", ",200.0"),
        ("wgs84+5705", "H", ",200.0"),
    ] {
        let (path, points) = (
            folder.path().join("out.kml"),
            text(&format!("lat,lon,{heading}\n55.75,37.6,200\n")),
        );
        ConvertJob::with(source, "wgs84", options(&grids))
            .run(points, Output::file(&path).unwrap())
            .unwrap();
        assert!(
            std::fs::read_to_string(path).unwrap().contains(height),
            "{source} {heading}"
        );
    }
}

#[test]
fn no_output_replaces_a_file_that_the_run_reads() {
    let (folder, grids) = egm96();
    let (geoid, system) = (
        folder.path().join("us_nga_egm96_15.tif"),
        folder.path().join("site.txt"),
    );
    std::fs::write(&system, "EPSG:32637+5773").unwrap();
    let link = folder.path().join("same.csv");
    std::fs::hard_link(geoid, &link).unwrap();
    for path in [&link, &system] {
        let (before, job) = (
            std::fs::read(path).unwrap(),
            ConvertJob::with("wgs84", system.to_str().unwrap(), options(&grids)),
        );
        refusal(
            job.run(text(POINT), Output::file(path).unwrap()),
            Code::WouldLoseData,
        );
        assert_eq!(std::fs::read(path).unwrap(), before);
    }
}

/// Pairs around the point, whose second side has these headings and heights 30 m lower.
fn lowered_pairs(headings: &str, position: impl Fn([f64; 2]) -> [f64; 2]) -> String {
    let places = [
        [37.59, 55.74],
        [37.61, 55.74],
        [37.59, 55.76],
        [37.61, 55.76],
    ];
    let row = |(name, place @ [lon, lat]): (usize, [f64; 2])| {
        let [first, second] = position(place);
        format!("P{name},{lon},{lat},200,{first},{second},170\n")
    };
    format!(
        "id,lon1,lat1,h1,{headings}\n{}",
        places.into_iter().enumerate().map(row).collect::<String>()
    )
}

#[test]
fn a_fitted_datum_shift_changes_only_ellipsoidal_heights() {
    let (folder, grids) = egm96();
    let shift = fit(
        "--source-crs wgs84 --target-crs wgs84 --model helmert",
        &lowered_pairs("lon2,lat2,h2", |place| place),
    );
    for (points, heading, height) in [
        (POINT, "h", 170.0),
        ("lon,lat,Elevation\n37.6,55.75,200\n", "H", 200.0),
        (GPX, "H", 200.0),
    ] {
        assert_close(
            &apply(&shift, "--strict", points)
                .unwrap()
                .numbers([heading]),
            &[[height]],
            1e-3,
        );
    }
    let path = folder.path().join("out.kml");
    ApplyJob::with(&shift, options(&grids))
        .run(text(POINT), Output::file(&path).unwrap())
        .unwrap();
    assert!(std::fs::read_to_string(path).unwrap().contains(",155.45"));
}

#[test]
fn a_calibration_gets_the_ellipsoidal_heights_that_it_was_made_for() {
    let (_kept, grids) = egm96();
    let on_grid = |[lon, lat]: [f64; 2]| {
        let moved = convert(
            "--from wgs84 --to wgs84/utm37n",
            &format!("lon,lat\n{lon},{lat}\n"),
        );
        moved.unwrap().numbers(["e", "n"])[0]
    };
    let site = calibrate(
        "--source-crs wgs84 --target-height-kind levelled",
        &lowered_pairs("e2,n2,h2", on_grid),
    );
    assert_close(
        &apply(&site, &grids, GPX).unwrap().numbers(["H"]),
        &[[184.55]],
        1e-4,
    );
    let levelled = "lon,lat,Elevation\n37.6,55.75,200\n";
    assert!(
        refusal(apply(&site, "", levelled), Code::HeightKindNeeded)
            .contains("height_kind=ellipsoidal")
    );
    let there = apply(&site, "--height-kind ellipsoidal", levelled).unwrap();
    assert_close(
        &apply(&site, "--inverse --strict", &there.csv)
            .unwrap()
            .numbers(["h"]),
        &[[200.0]],
        1e-4,
    );
}
