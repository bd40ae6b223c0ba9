//! The truth is that of testdata/synthetic.py.

use crate::fit::{json, parameters, transcript};
use crate::support::{assert_close, numbers, succeed, words};

pub(crate) const SITE: &str =
    "calibrate testdata/site/gnss.csv testdata/site/grid.csv --source-crs wgs84";
pub(crate) const REGIONAL: &str = "calibrate testdata/regional/gnss.csv testdata/regional/grid.csv --source-crs wgs84 --target-crs sk42 --recover tmerc";

#[test]
fn a_site_puts_its_true_origin_in_place() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("site.json");
    let path = path.to_str().unwrap();
    succeed(&[words(SITE), vec!["--save", path]].concat(), "");
    let moved = succeed(&["apply", path], "lat,lon,h\n55.75,37.6,150\n").stdout;
    assert_close(
        &numbers(&moved, ["e", "n", "h"]),
        &[[2000.0, 5000.0, 135.5]],
        0.005,
    );
}

#[test]
fn options_hold_the_scale_and_the_slopes() {
    let fit = json(&format!("{SITE} --fix s=0 --heights constant"), "");
    assert_eq!(parameters(&fit, ["s", "slope_e", "slope_n"]), [[0.0; 3]]);
    assert!(json(&format!("{SITE} --ignore-heights"), "")["parameters"]["dh"].is_null());
}

#[test]
fn a_regional_grid_gives_up_its_key() {
    assert_close(
        &parameters(&json(REGIONAL, ""), ["lon_0"]),
        &[[60.05]],
        5e-5,
    );
    let fit = json(&format!("{REGIONAL} --fix lon_0=60.05,k_0=1"), "");
    assert_close(
        &parameters(&fit, ["x_0", "y_0"]),
        &[[1_500_000.0, -5_911_057.63]],
        0.01,
    );
}

#[test]
fn errors() {
    let one = "id,lat1,lon1,h1,e2,n2,h2\nA,55,37,100,10,20,86\n";
    insta::assert_snapshot!(transcript(&[
        (
            "calibrate testdata/site/gnss.csv testdata/site/gnss.csv --source-crs wgs84",
            ""
        ),
        ("calibrate --source-crs wgs84 --fix k_0=1", one),
        (
            "calibrate --source-crs wgs84 --recover tmerc --fix lat_1=50",
            one
        ),
        (
            "calibrate --source-crs wgs84 --recover lcc --fix k_0=1,k=1",
            one
        ),
        ("calibrate --source-crs wgs84 --heights inclined", one),
        ("calibrate --source-crs wgs84 --exclude A", one),
        (
            "calibrate --source-crs wgs84 --heights constant",
            "id,lat1,lon1,e2,n2\nA,55,37,10,20\n"
        ),
    ]));
}
