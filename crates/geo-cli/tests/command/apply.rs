use crate::fit::{SQUARE, json, transcript};
use crate::support::{assert_close, fail, numbers, succeed, words};

/// The point of a saved fit in testdata/fits, and PROJ's image of it.
fn expected(fit: &str) -> [[f64; 3]; 2] {
    let table = include_str!("../../../../testdata/fits/expected.csv");
    let row = table
        .lines()
        .position(|line| line.split(',').next() == Some(fit))
        .unwrap()
        - 1;
    [
        ["source_1", "source_2", "source_3"],
        ["target_1", "target_2", "target_3"],
    ]
    .map(|names| numbers(table, names)[row])
}

/// Runs a command on one point, to within 0.01 mm.
#[track_caller]
fn check(
    line: &str,
    (header, [a, b, c]): ([&str; 3], [f64; 3]),
    (names, wanted): ([&str; 3], [f64; 3]),
) {
    let moved = succeed(
        &words(&format!("{line} --decimals 7")),
        &format!("{}\n{a},{b},{c}\n", header.join(",")),
    )
    .stdout;
    let in_metres = |point: [f64; 3]| {
        if names[0] == "lon" {
            [point[0] * 1e5, point[1] * 1e5, point[2]]
        } else {
            point
        }
    };
    assert_close(
        &[in_metres(numbers(&moved, names)[0])],
        &[in_metres(wanted)],
        1e-5,
    );
}

const XYZ: [&str; 3] = ["x", "y", "z"];
const GRID: [&str; 3] = ["e", "n", "h"];
const DEGREES: [&str; 3] = ["lon", "lat", "h"];

#[test]
fn each_kind_of_solution_goes_both_ways_in_its_own_columns() {
    for (fit, from, to) in [
        ("affine9", XYZ, XYZ),
        ("mirrored", XYZ, XYZ),
        ("affine2d", GRID, GRID),
        ("systems", GRID, DEGREES),
        ("site", DEGREES, GRID),
        ("tmerc", DEGREES, GRID),
        ("lcc", DEGREES, GRID),
    ] {
        let [source, target] = expected(fit);
        check(
            &format!("apply testdata/fits/{fit}.json"),
            (from, source),
            (to, target),
        );
        check(
            &format!("apply testdata/fits/{fit}.json --inverse"),
            (to, target),
            (from, source),
        );
    }
}

#[test]
fn convert_runs_a_fit_in_the_direction_that_joins_the_datums() {
    let ([source, target], via) = (expected("systems"), "--via testdata/fits/systems.json");
    check(
        &format!("convert --from sk42/gk7 --to wgs84 {via}"),
        (GRID, source),
        (DEGREES, target),
    );
    check(
        &format!("convert --from wgs84 --to sk42/gk7 {via}"),
        (DEGREES, target),
        (GRID, source),
    );
}

/// For n points at a distance r from their centroid, the variance at d is sigma0² (1 + d² / r²) / n.
#[test]
fn sigmas_are_those_of_the_closed_form() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("fit.json");
    let path = path.to_str().unwrap();
    let fit = json(
        "fit",
        &SQUARE.replace("C,10,10,80,220", "C,10,10,80,220.01"),
    );
    std::fs::write(path, fit.to_string()).unwrap();
    let sigma = fit["sigma0"].as_f64().unwrap() * (3.0f64 / 4.0).sqrt();
    let there = succeed(
        &["apply", path, "--sigmas", "--decimals", "7"],
        "x,y\n15,5\n",
    )
    .stdout;
    assert_close(&numbers(&there, ["sx", "sy"]), &[[sigma; 2]], 1e-7);
    let back = succeed(
        &["apply", path, "--sigmas", "--inverse", "--decimals", "7"],
        "x,y\n90,230\n",
    )
    .stdout;
    assert_close(&numbers(&back, ["sx", "sy"]), &[[sigma / 2.0; 2]], 2e-6);
}

#[test]
fn sigmas_need_redundancy_in_the_positions() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("site.json");
    let two = "id,lat1,lon1,h1,e2,n2,h2\nA,55,37,100,0,0,86\nB,55.01,37,100,0,1113,86.01\n";
    std::fs::write(&path, json("calibrate --source-crs wgs84", two).to_string()).unwrap();
    assert!(
        fail(
            1,
            &["apply", path.to_str().unwrap(), "--sigmas"],
            "lat,lon\n55,37\n"
        )
        .contains("no redundancy")
    );
}

#[test]
fn a_tilting_fit_warns_of_blank_heights() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("fit.json");
    let on_its_side =
        "id,e1,n1,h1,e2,n2,h2\nA,0,0,0,0,0,0\nB,9,0,0,9,0,0\nC,0,9,0,0,0,9\nD,0,0,9,0,-9,0\n";
    std::fs::write(&path, json("fit", on_its_side).to_string()).unwrap();
    let apply = ["apply", path.to_str().unwrap()];
    assert!(
        succeed(&apply, "e,n,h\n1,2,3\n1,2,\n")
            .stderr
            .contains("right only at height 0")
    );
    assert!(fail(1, &apply, "e,n\n1,2\n").contains("add the heights"));
}

#[test]
fn other_columns_are_kept_and_no_height_is_made_up() {
    let moved = succeed(
        &words("apply testdata/fits/site.json --sigmas"),
        "id,lat,lon,se,code\nA,55.75,37.6,0.02,peg\n",
    )
    .stdout;
    assert!(
        moved.starts_with("id,e,n,se,sn,se_input,code\nA,") && moved.ends_with(",0.02,peg\n"),
        "{moved}"
    );
}

#[test]
fn notes_and_errors() {
    let site = include_str!("../../../../testdata/fits/site.json");
    let edited = [
        site.replace(r#""version": 1"#, r#""version": 3"#),
        site.replace(r#""mirrored": false"#, r#""mirrored": true"#),
        site.replace("6378137.0", "6378245.0"),
    ];
    let from_input = "apply - testdata/site/gnss.csv";
    let moscow = "lat,lon,h\n55.75,37.6,150\n";
    insta::assert_snapshot!(transcript(&[
        (
            "apply testdata/fits/site.json --sigmas",
            "lat,lon\n55.75,37.6\n55.9,37.6\n"
        ),
        ("apply testdata/fits/lcc.json", "lat,lon,h\n56.8,60.6,150\n"),
        (
            "apply testdata/fits/helmert2d.json",
            "x,y,z\n412000,6179000,5\n"
        ),
        ("apply testdata/fits/helmert.json", "x,y\n1,2\n"),
        ("apply testdata/fits/helmert2d.json", moscow),
        (
            "apply testdata/fits/affine12.json --sigmas",
            "x,y,z\n1,2,3\n"
        ),
        ("apply testdata/site/gnss.csv", ""),
        (from_input, &edited[0]),
        (from_input, &edited[1]),
        (from_input, &edited[2]),
        (from_input, r#"{"format": "geodatum-fit", "version": 1"#),
        (from_input, "{}"),
        (
            "convert --from sk42 --to wgs84 --via testdata/fits/bursa-wolf.json",
            moscow
        ),
        (
            "convert --from sk95 --to wgs84 --via testdata/fits/systems.json",
            moscow
        ),
        (
            "convert --from sk42 --to wgs84 --via testdata/fits/site.json",
            moscow
        ),
    ]));
}

/// Saves the fit of some pairs, and applies it.
fn fit_and_apply(fit: &str, pairs: &str, flags: &str, points: &str) -> crate::support::Outcome {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("fit.json");
    std::fs::write(&path, json(fit, pairs).to_string()).unwrap();
    succeed(
        &[&["apply", path.to_str().unwrap()][..], &words(flags)].concat(),
        points,
    )
}

#[test]
fn a_mirror_shows_which_of_x_and_y_is_north() {
    let pairs = "id,e1,n1,x2,y2\nA,0,0,0,0\nB,9,0,0,9\nC,0,5,5,0\nD,9,7,7,9\n";
    let back = fit_and_apply("fit", pairs, "--inverse", "n,e\n2,1\n");
    assert_close(&numbers(&back.stdout, ["e", "n"]), &[[1.0, 2.0]], 1e-9);
}

#[test]
fn the_control_area_orders_unnamed_columns_or_there_is_a_warning() {
    let far = "id,e1,n1,e2,n2\nA,100,900,0,0\nB,109,900,9,0\nC,100,905,0,5\n";
    let moved = fit_and_apply("fit", far, "", "P 902.5 101.5\n");
    assert_close(&numbers(&moved.stdout, ["e", "n"]), &[[1.5, 2.5]], 1e-9);
    let near = "id,e1,n1,e2,n2\nA,0,0,0,0\nB,9,0,9,0\nC,0,5,0,5\n";
    assert!(
        fit_and_apply("fit", near, "", "x,y\n2,1\n")
            .stderr
            .contains("warning: x and y")
    );
}

#[test]
fn heights_in_another_unit_than_a_calibrations_are_converted() {
    let [source, [east, north, height]] = expected("site");
    let back = succeed(
        &words("apply testdata/fits/site.json --inverse"),
        &format!("e,n,h (ft)\n{east},{north},{}\n", height / 0.3048),
    );
    assert_close(&numbers(&back.stdout, ["h"]), &[[source[2]]], 1e-4);
}

#[test]
fn missing_heights_are_warned_of_in_the_points_and_in_the_fit() {
    let pairs = "id,lat1,lon1,h1,e2,n2,h2\nA,0,0,2500,0,0,0\nB,0,0.01,2500,1113.6,0,0\nC,0.01,0,2500,0,1106.2,0\nD,0.01,0.01,2500,1113.6,1106.2,0\n";
    let fit = "fit --source-crs wgs84";
    // The vertical there leans by 0.007° from the centre's, which is 0.31 m in 2,500.
    assert!(
        fit_and_apply(fit, pairs, "", "lat,lon\n0,0\n")
            .stderr
            .contains("up to 0.31 m elsewhere")
    );
    let with_height = "lat,lon,h\n0,0,2500\n";
    assert_eq!(fit_and_apply(fit, pairs, "", with_height).stderr, "");
    let ignoring = fit_and_apply(&format!("{fit} --ignore-heights"), pairs, "", with_height);
    assert!(ignoring.stderr.contains("use its positions only"));
}

#[test]
fn a_mirror_between_named_systems_is_warned_of_at_each_use() {
    let pairs = "id,e1,n1,e2,n2\nA,0,0,0,0\nB,9,0,0,9\nC,0,5,5,0\nD,9,7,7,9\n";
    let fit = "fit --model helmert2d --source-crs EPSG:27700 --target-crs EPSG:27700";
    assert!(
        fit_and_apply(fit, pairs, "", "e,n\n1,2\n")
            .stderr
            .contains("mirrors two named systems")
    );
}
