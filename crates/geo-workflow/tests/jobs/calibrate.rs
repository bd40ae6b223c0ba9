//! Calibrations, and fits of heights alone. The truth is that of `testdata/synthetic.py`.

use geo_crs::fit::FitModel;
use geo_workflow::{Code, export};

use crate::fitting::{job, parameters, solved, warnings};
use crate::support::{apply, assert_close, options, refusal};

pub(crate) const SITE: &str = "calibrate site/gnss.csv site/grid.csv --source-crs wgs84";
pub(crate) const REGIONAL: &str = "calibrate regional/gnss.csv regional/grid.csv --source-crs wgs84 --target-crs sk42 --recover tmerc";

#[test]
fn a_site_puts_its_true_origin_in_place_and_is_quiet() {
    let site = solved(SITE, "");
    let moved = apply(&site, "", "lat,lon,h\n55.75,37.6,150\n").unwrap();
    assert_close(
        &moved.numbers(["e", "n", "h"]),
        &[[2000.0, 5000.0, 135.5]],
        0.005,
    );
    assert!(warnings(&site).is_empty() && moved.told.is_empty());
}

#[test]
fn options_hold_the_scale_and_the_slopes() {
    let fit = solved(&format!("{SITE} --fix s=0 --heights constant"), "");
    assert_eq!(parameters(&fit, ["s", "slope_e", "slope_n"]), [[0.0; 3]]);
    assert!(
        solved(&format!("{SITE} --ignore-heights"), "")
            .outline()
            .heights()
            .is_none()
    );
}

#[test]
fn a_calibration_takes_an_origin_and_tolerances() {
    let fit = solved(
        &format!("{SITE} --origin 55.75,37.6 --tolerance 0.02,0.005"),
        "",
    );
    assert_close(
        &parameters(&fit, ["lat_0", "tx", "ty"]),
        &[[55.75, 2000.0, 5000.0]],
        0.005,
    );
    assert!(fit.outline().summary.vertical.unwrap().max.0 <= 0.005);
}

#[test]
fn a_regional_grid_gives_up_its_key() {
    assert_close(
        &parameters(&solved(REGIONAL, ""), ["lon_0"]),
        &[[60.05]],
        5e-5,
    );
    let fit = solved(&format!("{REGIONAL} --fix lon_0=60.05,k_0=1"), "");
    assert_close(
        &parameters(&fit, ["x_0", "y_0"]),
        &[[1_500_000.0, -5_911_057.63]],
        0.01,
    );
    assert_eq!(warnings(&fit), []);
}

#[test]
fn apply_says_what_its_sigmas_leave_out() {
    let fit = solved(
        "calibrate --source-crs wgs84 --sigma 0.01",
        "id,lat1,lon1,e2,n2\nA,0,37,10,20\n",
    );
    let moved = apply(&fit, "--sigmas", "lat,lon\n0,37.01\n").unwrap();
    assert!(
        moved
            .message(Code::SigmasOmitAssumptions)
            .contains("not estimated: rz, s")
    );
}

#[test]
fn a_geoid_asks_about_levelled_heights() {
    let line = format!(
        "calibrate --source-crs wgs84 --target-geoid {}",
        crate::support::testdata("fits/geoid.gtx")
    );
    let points = "id,lat,lon,Elevation\nA,55.75,37.6,150\n\nid,e,n,RL\nA,0,0,150\n";
    refusal(job(&line, points), Code::HeightKindNeeded);
    solved(&format!("{line} --source-height-kind ellipsoidal"), points);
}

/// The levelled heights are 47 m lower, and 1 m more for each degree north of 48°.
const BENCHMARKS: &str = "id,lat,lon,h,H\nA,48,11,500,453\nB,48.02,11,520,472.98\nC,48,11.03,480,433\nD,48.02,11.03,510,462.98\n";

#[test]
fn heights_alone_come_from_one_file_or_a_list_of_benchmarks() {
    let two_files = "id,lat,lon,h\nA,48,11,500\nB,48.02,11,520\nC,48,11.03,480\n\nid,H\nA,453\nB,472.98\nC,433\n";
    for (command, points) in [
        ("calibrate", BENCHMARKS),
        ("fit", BENCHMARKS),
        ("calibrate", two_files),
        ("fit", two_files),
    ] {
        let fit = solved(&format!("{command} --source-crs wgs84"), points);
        assert_eq!(fit.outline().model, FitModel::Heights);
        let moved = apply(&fit, "", "lat,lon,h\n48.01,11.012345678,600\n").unwrap();
        assert_close(
            &moved.numbers(["lat", "lon", "H"]),
            &[[48.01, 11.012345678, 552.99]],
            1e-9,
        );
    }
}

#[test]
fn heights_alone_are_exported_as_a_geoid_that_names_its_system() {
    let fit = solved(
        "calibrate --source-crs EPSG:4258 --target-crs EPSG:4258+7837",
        BENCHMARKS,
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    for format in ["gtx", "geotiff"] {
        let path = file.path().with_extension(format.replace("geotiff", "tif"));
        std::fs::write(
            &path,
            export(&fit, &options(&format!("--format {format}")))
                .unwrap()
                .bytes,
        )
        .unwrap();
        let (geoid, mut points) = (
            geo_grid::HeightGrid::open(&path).unwrap(),
            [[11.01, 48.01, 600.0]],
        );
        geoid.subtract_batch(&mut points).unwrap();
        assert_close(&points, &[[11.01, 48.01, 552.99]], 1e-4);
        assert!(format == "gtx" || geoid.epsg_codes()[1] == Some(7837));
        std::fs::remove_file(path).unwrap();
    }
    refusal(export(&fit, &options("--format wkt2")), Code::UnsuitableFit);
}

#[test]
fn errors() {
    let one = "id,lat1,lon1,h1,e2,n2,h2\nA,55,37,100,10,20,86\n";
    let cases = [
        ("--fix k_0=1", one),
        ("--recover tmerc --fix lat_1=50", one),
        ("--recover lcc --fix k_0=1,k=1", one),
        ("--recover lcc --fix y_0=0", one),
        ("--heights inclined", one),
        ("--exclude A", one),
        ("--origin first --target-crs EPSG:32637", one),
        ("--heights constant", "id,lat1,lon1,e2,n2\nA,55,37,10,20\n"),
        ("", "id,lat,lon\nA,55,37\n\nid,lat,lon\nA,55,37\n"),
        ("", "id,lat,lon\nA,55,37\n\nid,x,y\nA,10,20\n"),
        ("--recover tmerc", BENCHMARKS),
    ];
    let refusal = |(flags, points)| {
        let error = job(&format!("calibrate --source-crs wgs84 {flags}"), points).unwrap_err();
        format!("{flags}\n  {}: {error}\n", error.diagnostic().code())
    };
    insta::assert_snapshot!(cases.map(refusal).concat());
}
