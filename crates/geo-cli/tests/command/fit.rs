use serde_json::Value;

use crate::support::{assert_close, fail, run, succeed, words};

pub(crate) const DATUM: &str = "fit testdata/sk42-wgs84/sk42-gk7.csv testdata/sk42-wgs84/wgs84.csv --source-crs sk42/gk7 --target-crs wgs84";
pub(crate) const RINNER: &str = "fit testdata/rinner/source.csv testdata/rinner/target.csv";

/// A quarter turn, a scale of 2 and a shift of (100, 200).
pub(crate) const SQUARE: &str =
    "id,x1,y1,x2,y2\nA,0,0,100,200\nB,10,0,100,220\nC,10,10,80,220\nD,0,10,80,200\n";

pub(crate) fn json(line: &str, input: &str) -> Value {
    serde_json::from_str(&succeed(&words(&format!("{line} --json")), input).stdout).unwrap()
}

pub(crate) fn parameters<const N: usize>(fit: &Value, names: [&str; N]) -> [[f64; N]; 1] {
    [names.map(|name| fit["parameters"][name]["value"].as_f64().unwrap())]
}

/// Each command line with its exit status and what it says on standard error.
pub(crate) fn transcript(cases: &[(&str, &str)]) -> String {
    let entry = |&(line, input): &(&str, &str)| {
        let outcome = run(&words(line), input);
        format!(
            "$ {line}\n{}[{}]\n\n",
            outcome.stderr,
            outcome.status.unwrap()
        )
    };
    cases.iter().map(entry).collect()
}

#[test]
fn rejects_the_planted_blunder_and_finds_the_true_shift() {
    let fit = json(
        &format!("{DATUM} --reject --convention coordinate-frame"),
        "",
    );
    let points = fit["points"].as_array().unwrap().iter();
    assert_eq!(
        points
            .filter(|point| point["used"] == false)
            .map(|point| &point["id"])
            .collect::<Vec<_>>(),
        ["T9"]
    );
    for (name, truth) in [
        ("tx", 23.57),
        ("ty", -140.95),
        ("tz", -79.8),
        ("rx", 0.0),
        ("ry", -0.35),
        ("rz", -0.79),
        ("s", -0.22),
    ] {
        let sigma = fit["parameters"][name]["sigma"].as_f64().unwrap();
        assert_close(&parameters(&fit, [name]), &[[truth]], 3.0 * sigma);
    }
}

#[test]
fn reads_pairs_and_qgis_points_from_standard_input() {
    let qgis = "mapX,mapY,sourceX,sourceY,enable\n100,200,0,0,1\n100,220,10,0,1\n80,220,10,10,1\n5,5,5,5,0\n";
    for input in [SQUARE, qgis] {
        let fit = json("fit", input);
        assert_eq!(fit["model"], "helmert2d");
        assert_close(
            &parameters(&fit, ["tx", "ty", "rz", "s"]),
            &[[100.0, 200.0, 324_000.0, 1e6]],
            1e-6,
        );
    }
}

#[test]
fn a_named_grid_and_plain_points_without_heights_are_fitted_in_the_plane() {
    let pairs = "id,e1,n1,e2,n2\nA,500000,6e6,0,0\nB,509000,6e6,9000,0\nC,500000,6009000,0,9000\n";
    let fit = json("fit --source-crs wgs84/utm37n", pairs);
    assert_close(
        &parameters(&fit, ["tx", "ty", "s"]),
        &[[-5e5, -6e6, 0.0]],
        1e-6,
    );
}

#[test]
fn a_grid_that_is_taken_for_straight_axes_is_warned_of() {
    let outcome = succeed(
        &words("fit testdata/site/gnss.csv testdata/site/grid.csv --source-crs wgs84"),
        "",
    );
    assert!(outcome.stderr.contains("use calibrate"));
}

#[test]
fn saves_what_json_prints_and_never_over_its_input() {
    let directory = tempfile::tempdir().unwrap();
    let [pairs, saved] = ["pairs.csv", "fit.json"]
        .map(|name| directory.path().join(name).to_str().unwrap().to_owned());
    std::fs::write(&pairs, SQUARE).unwrap();
    let printed = succeed(&["fit", &pairs, "--json", "--save", &saved], "").stdout;
    fail(1, &["fit", "--save", &saved], "id,x1,y1,x2,y2\nA,0,0,1,1\n");
    assert_eq!(std::fs::read_to_string(&saved).unwrap(), printed);
    fail(2, &["fit", &pairs, "--save", &pairs], "");
    assert_eq!(std::fs::read_to_string(&pairs).unwrap(), SQUARE);
}

#[test]
fn errors() {
    insta::assert_snapshot!(transcript(&[
        ("fit testdata/site/gnss.csv testdata/site/grid.csv", ""),
        (
            "fit testdata/rinner/source.csv testdata/rinner/target.csv --source-crs wgs84/xyz --model rigid2d",
            ""
        ),
        ("fit - -", ""),
        ("fit", "id,x1,y1,x2,y2\nA,0,0,1,1\n"),
        ("fit --exclude E", SQUARE),
        ("fit --fix tz=0", SQUARE),
        ("fit --model auto --method all", SQUARE),
        ("fit --start 0,0,0,0,0,0,0", SQUARE),
        ("fit --source-columns id,x,y", SQUARE),
    ]));
}

/// The targets are 1 sigma off east and 2 north, in a pattern that no similarity takes up,
/// so the weighted squares sum to 4 · (1 + 4).
#[test]
fn standard_deviations_follow_their_axes_in_any_layout() {
    let rows = [
        (0.0, 0.0, 1.0),
        (90.0, 0.0, -1.0),
        (90.0, 90.0, 1.0),
        (0.0, 90.0, -1.0),
    ];
    let squares = |line: &str, header: &str, north_first: bool, sigmas: &str| {
        let row = |(east, north, sign): (f64, f64, f64)| {
            let (east, north) = (east + 5e5, north + 635e4);
            let [e, n] = [east + 0.01 * sign, north + 0.1 * sign];
            let [a, b] = if north_first { [n, e] } else { [e, n] };
            format!("{east},{north},0,{a},{b},0,{sigmas}\n")
        };
        let pairs = format!("e1,n1,h1,{header}\n{}", rows.map(row).concat());
        let fit = json(line, &pairs);
        fit["sigma0"].as_f64().unwrap().powi(2) * fit["dof"].as_f64().unwrap()
    };
    let plane = "fit --model helmert2d";
    for (line, header, north_first, sigmas) in [
        (
            "fit --model translation",
            "e2,n2,h2,se,sn,sh",
            false,
            "0.01,0.05,1",
        ),
        (
            "fit --model translation",
            "x2,y2,z2,se,sn,sh",
            false,
            "0.01,0.05,1",
        ),
        (plane, "x2,y2,h2,se,sn,sh", true, "0.01,0.05,1"),
        (plane, "x2,y2,h2,mx,my,mh", true, "0.05,0.01,1"),
        (plane, "n2,e2,h2,sx,sy,sz", true, "0.05,0.01,1"),
        (plane, "e2,n2,h2,mx,my,mh", false, "0.05,0.01,1"),
        (
            plane,
            "e2,n2,h2,Easting RMS,Northing RMS,Height RMS",
            false,
            "0.01,0.05,1",
        ),
        (
            plane,
            "e2 (ft),n2 (ft),h2 (ft),se (ft),sn (ft),sh (ft)",
            false,
            "0.01,0.05,1",
        ),
    ] {
        let squares = squares(line, header, north_first, sigmas);
        assert!((squares - 20.0).abs() < 1e-3, "{header}: {squares}");
    }
}

#[test]
fn a_pairs_sides_need_not_both_be_numbered() {
    for pairs in [
        "x,y,x1,y1\n0,0,5,0\n9,0,14,0\n",
        "x2,y2,x,y\n5,0,0,0\n14,0,9,0\n",
        "x,y,source_x,source_y\n5,0,0,0\n14,0,9,0\n",
        "x1,y1,sigma,x2,y2,sigma\n0,0,0.1,5,0,0.2\n9,0,0.1,14,0,0.2\n",
    ] {
        let shift = json("fit", pairs)["translation"][0].as_f64().unwrap();
        assert!((shift - 5.0).abs() < 1e-9, "{pairs}");
    }
}

#[test]
fn check_points_disprove_a_fit_that_has_no_redundancy() {
    let mirrored = "id,x1,y1,x2,y2\nA,0,0,0,0\nB,90,0,0,90\nC,0,50,50,0\n";
    let fit = json("fit --exclude C", mirrored);
    assert!(
        fit["warnings"]
            .to_string()
            .contains("miss by up to 100.000 m")
    );
}

#[test]
fn a_small_angle_model_names_a_rotation_that_is_too_large() {
    let half_turn = "x1,y1,z1,x2,y2,z2\n0,0,0,0,0,0\n9,0,0,-9,0,0\n0,9,0,0,-9,0\n0,0,2,0,0,2\n";
    assert!(fail(1, &words("fit --model bursa-wolf"), half_turn).contains("helmert"));
}
