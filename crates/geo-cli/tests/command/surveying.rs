//! The options that surveyors use on a few points.

use crate::calibrate::SITE;
use crate::fit::{json, parameters};
use crate::support::{assert_close, fail, succeed, words};

/// A shift of (10, 20, 3), with B's height 2 m wrong.
fn pairs(usage: &str) -> String {
    let rows = [
        "A,400,0,50,410.004,19.997,53.01,",
        &format!("B,120,380,55,129.996,400.003,60,{usage}"),
        "C,-320,240,45,-310.002,260.004,47.99,HV",
        "D,-320,-240,52,-309.997,-220.003,55.015,both",
        "E,120,-380,48,129.999,-360.001,50.99,Horz and Vert",
    ];
    format!("id,e1,n1,h1,e2,n2,h2,use\n{}\n", rows.join("\n"))
}

#[test]
fn given_sigmas_find_a_height_that_the_scatter_cannot() {
    let blind = json("fit --heights inclined", &pairs(""));
    assert_eq!(blind["points"][1]["suspect"], false);
    assert_eq!(blind["verdict"]["level"], "doubtful");
    let seeing = json("fit --heights inclined --sigma 0.008,0.02", &pairs(""));
    assert_eq!(seeing["points"][1]["suspect"], true);
    assert_eq!(seeing["verdict"]["level"], "bad");
    assert_eq!(seeing["version"], 2);
}

#[test]
fn a_column_switches_a_height_off() {
    let fit = json("fit --heights constant", &pairs("plan"));
    assert_close(&parameters(&fit, ["dh"]), &[[3.00125]], 1e-9);
    let refusal = fail(1, &["fit"], &pairs("maybe"));
    assert!(
        refusal.contains("line 3") && refusal.contains("plan, height or none"),
        "{refusal}"
    );
}

#[test]
fn a_calibration_takes_an_origin_and_tolerances() {
    let fit = json(
        &format!("{SITE} --origin 55.75,37.6 --tolerance 0.02,0.005"),
        "",
    );
    assert_close(
        &parameters(&fit, ["lat_0", "tx", "ty"]),
        &[[55.75, 2000.0, 5000.0]],
        0.005,
    );
    assert!(fit["summary"]["vertical"]["max"].as_f64().unwrap() <= 0.005);
    let refusal = fail(
        2,
        &words(&format!("{SITE} --origin first --target-crs EPSG:32637")),
        "",
    );
    assert!(refusal.contains("--origin"), "{refusal}");
}

#[test]
fn apply_says_what_its_sigmas_leave_out() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("one.json");
    let path = path.to_str().unwrap();
    let calibrate = [
        words("calibrate --source-crs wgs84 --sigma 0.01 --save"),
        vec![path],
    ]
    .concat();
    succeed(&calibrate, "id,lat1,lon1,e2,n2\nA,0,37,10,20\n");
    // Half a degree of the equator is 55.7 km, where a transverse Mercator's scale has grown by 38 ppm.
    let said = succeed(&["apply", path, "--sigmas"], "lat,lon\n0,37.5\n").stderr;
    assert!(
        said.contains("not estimated: rz, s")
            && said.contains("55.7 km")
            && said.contains("38.1 ppm"),
        "{said}"
    );
}

#[test]
fn checks_that_say_nothing_are_shown_on_request() {
    let line = "fit testdata/sk42-wgs84/sk42-gk7.csv testdata/sk42-wgs84/wgs84.csv --source-crs sk42/gk7 --target-crs wgs84 --reject";
    for (flag, is_shown) in [("", false), (" --all-checks", true)] {
        let report = succeed(&words(&format!("{line}{flag}")), "").stdout;
        assert_eq!(
            ["Closing check", "Volume test", "Small-angle"].map(|check| report.contains(check)),
            [is_shown; 3]
        );
    }
}
