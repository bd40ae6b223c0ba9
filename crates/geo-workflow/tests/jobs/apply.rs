use geo_workflow::{Code, Error};

use crate::support::{
    Moved, apply, assert_close, calibrate, convert, fit, numbers, refusal, saved, testdata,
};

const XYZ: [&str; 3] = ["x", "y", "z"];
const GRID: [&str; 3] = ["e", "n", "h"];
const DEGREES: [&str; 3] = ["lon", "lat", "h"];

/// The point of a saved fit in testdata/fits, and PROJ's image of it.
fn expected(fit: &str) -> [[f64; 3]; 2] {
    let table = std::fs::read_to_string(testdata("fits/expected.csv")).unwrap();
    let row = table
        .lines()
        .position(|line| line.split(',').next() == Some(fit))
        .unwrap()
        - 1;
    [
        ["source_1", "source_2", "source_3"],
        ["target_1", "target_2", "target_3"],
    ]
    .map(|names| numbers(&table, names)[row])
}

/// Runs a job on one point, to within 0.01 mm.
#[track_caller]
fn check(
    job: impl Fn(&str) -> Result<Moved, Error>,
    (header, [a, b, c]): ([&str; 3], [f64; 3]),
    (names, wanted): ([&str; 3], [f64; 3]),
) {
    let moved = job(&format!("{}\n{a},{b},{c}\n", header.join(","))).unwrap();
    let plan = if names == DEGREES { 1e5 } else { 1.0 };
    let in_metres = |[a, b, c]: [f64; 3]| [a * plan, b * plan, c];
    // The heading tells only the kind of height.
    let moved = numbers(&moved.csv.replacen(",H", ",h", 1), names);
    assert_close(&[in_metres(moved[0])], &[in_metres(wanted)], 1e-5);
}

#[test]
fn each_kind_of_solution_goes_both_ways_in_its_own_columns() {
    for (name, from, to) in [
        ("affine9", XYZ, XYZ),
        ("mirrored", XYZ, XYZ),
        ("affine2d", GRID, GRID),
        ("systems", GRID, DEGREES),
        ("site", DEGREES, GRID),
        ("tmerc", DEGREES, GRID),
        ("lcc", DEGREES, GRID),
    ] {
        let ([source, target], fit) = (expected(name), saved(name));
        check(
            |points| apply(&fit, "--decimals 7", points),
            (from, source),
            (to, target),
        );
        check(
            |points| apply(&fit, "--decimals 7 --inverse", points),
            (to, target),
            (from, source),
        );
    }
}

#[test]
fn convert_runs_a_fit_in_the_direction_that_joins_the_datums() {
    let [source, target] = expected("systems");
    let via = format!("--decimals 7 --via {}", testdata("fits/systems.json"));
    check(
        |points| convert(&format!("--from sk42/gk7 --to wgs84 {via}"), points),
        (GRID, source),
        (DEGREES, target),
    );
    check(
        |points| convert(&format!("--from wgs84 --to sk42/gk7 {via}"), points),
        (DEGREES, target),
        (GRID, source),
    );
}

/// For n points at a distance r from their centroid, the variance at d is sigma0² (1 + d² / r²) / n.
#[test]
fn sigmas_are_those_of_the_closed_form() {
    let square = fit(
        "",
        "id,x1,y1,x2,y2\nA,0,0,100,200\nB,10,0,100,220\nC,10,10,80,220.01\nD,0,10,80,200\n",
    );
    // Half of the squared error of one coordinate is left over, on four degrees of freedom.
    let sigma = (0.5 * 0.01f64.powi(2) / 4.0).sqrt() * (3.0f64 / 4.0).sqrt();
    let there = apply(&square, "--sigmas --decimals 7", "x,y\n15,5\n").unwrap();
    assert_close(&there.numbers(["sx", "sy"]), &[[sigma; 2]], 1e-7);
    let back = apply(&square, "--sigmas --inverse --decimals 7", "x,y\n90,230\n").unwrap();
    assert_close(&back.numbers(["sx", "sy"]), &[[sigma / 2.0; 2]], 2e-6);
}

#[test]
fn sigmas_need_redundancy_in_the_positions() {
    let two = "id,lat1,lon1,h1,e2,n2,h2\nA,55,37,100,0,0,86\nB,55.01,37,100,0,1113,86.01\n";
    let site = calibrate("--source-crs wgs84", two);
    assert!(
        refusal(apply(&site, "--sigmas", "lat,lon\n55,37\n"), Code::NoSigmas)
            .contains("no redundancy")
    );
}

#[test]
fn a_tilting_fit_needs_heights() {
    let on_its_side = fit(
        "",
        "id,e1,n1,h1,e2,n2,h2\nA,0,0,0,0,0,0\nB,9,0,0,9,0,0\nC,0,9,0,0,0,9\nD,0,0,9,0,-9,0\n",
    );
    let blank = apply(&on_its_side, "", "e,n,h\n1,2,3\n1,2,\n");
    assert!(refusal(blank, Code::HeightMissing).contains("line 3"));
    assert!(
        refusal(apply(&on_its_side, "", "e,n\n1,2\n"), Code::HeightMissing)
            .contains("add the heights")
    );
}

#[test]
fn other_columns_are_kept_and_no_height_is_made_up() {
    let moved = apply(
        &saved("site"),
        "--sigmas",
        "id,lat,lon,se,code\nA,55.75,37.6,0.02,peg\n",
    )
    .unwrap()
    .csv;
    assert!(
        moved.starts_with("id,e,n,se,sn,se_input,code\nA,") && moved.ends_with(",0.02,peg\n"),
        "{moved}"
    );
}

#[test]
fn a_mirror_shows_which_of_x_and_y_is_north() {
    let mirror = fit(
        "",
        "id,e1,n1,x2,y2\nA,0,0,0,0\nB,9,0,0,9\nC,0,5,5,0\nD,9,7,7,9\n",
    );
    assert_close(
        &apply(&mirror, "--inverse", "n,e\n2,1\n")
            .unwrap()
            .numbers(["e", "n"]),
        &[[1.0, 2.0]],
        1e-9,
    );
}

#[test]
fn the_control_area_orders_unnamed_columns_or_there_is_a_question() {
    let far = fit(
        "",
        "id,e1,n1,e2,n2\nA,100,900,0,0\nB,109,900,9,0\nC,100,905,0,5\n",
    );
    assert_close(
        &apply(&far, "", "P 902.5 101.5\n")
            .unwrap()
            .numbers(["e", "n"]),
        &[[1.5, 2.5]],
        1e-9,
    );
    let near = fit("", "id,e1,n1,e2,n2\nA,0,0,0,0\nB,9,0,9,0\nC,0,5,0,5\n");
    refusal(apply(&near, "", "x,y\n2,1\n"), Code::FitAxesAmbiguous);
}

#[test]
fn heights_in_another_unit_than_a_calibrations_are_converted() {
    let [source, [east, north, height]] = expected("site");
    let back = apply(
        &saved("site"),
        "--inverse",
        &format!("e,n,h (ft)\n{east},{north},{}\n", height / 0.3048),
    );
    assert_close(&back.unwrap().numbers(["h"]), &[[source[2]]], 1e-4);
}

#[test]
fn missing_heights_are_told_of_in_the_points_and_in_the_fit() {
    let pairs = "id,lat1,lon1,h1,e2,n2,h2\nA,0,0,2500,0,0,0\nB,0,0.01,2500,1113.6,0,0\nC,0.01,0,2500,0,1106.2,0\nD,0.01,0.01,2500,1113.6,1106.2,0\n";
    let flags = "--source-crs wgs84 --model helmert";
    // The vertical there leans by 0.007° from the centre's, which is 0.31 m in 2,500.
    let flat = apply(&fit(flags, pairs), "", "lat,lon\n0,0\n").unwrap();
    assert!(
        flat.message(Code::HeightMissing)
            .contains("up to 0.31 m elsewhere")
    );
    let with_height = "lat,lon,h\n0,0,2500\n";
    assert_eq!(apply(&fit(flags, pairs), "", with_height).unwrap().told, []);
    let ignoring = apply(
        &fit(&format!("{flags} --ignore-heights"), pairs),
        "",
        with_height,
    )
    .unwrap();
    assert!(
        ignoring
            .message(Code::WeakHeights)
            .contains("use its positions only")
    );
}

#[test]
fn a_mirror_between_named_systems_is_told_at_each_use() {
    let pairs = "id,e1,n1,e2,n2\nA,0,0,0,0\nB,9,0,0,9\nC,0,5,5,0\nD,9,7,7,9\n";
    let mirror = fit(
        "--accept bad-fit --model helmert2d --source-crs EPSG:27700 --target-crs EPSG:27700",
        pairs,
    );
    assert_eq!(
        apply(&mirror, "", "e,n\n1,2\n").unwrap().warnings(),
        [Code::BadFit]
    );
}
