//! What a point carries turns and scales with it. The fit is a quarter turn with a scale of 10, so
//! the right values follow by arithmetic. Scales and convergences are those of PROJ's `proj -V`.

use geo_crs::fit::Solution;
use geo_workflow::Code;

use crate::support::{apply, assert_close, convert, fit, refusal};

fn quarter_turn() -> Solution {
    fit(
        "",
        "id,x1,y1,z1,x2,y2,z2\nA,0,0,0,0,0,0\nB,9,0,0,0,90,0\nC,0,9,0,-90,0,0\nD,0,0,9,0,0,90\n",
    )
}

#[track_caller]
fn turned<const N: usize>(names: [&str; N], given: [f64; N], wanted: [f64; N]) {
    let row = given.map(|value| value.to_string()).join(",");
    let (turn, points) = (
        quarter_turn(),
        format!("x,y,z,{}\n1,2,3,{row}\n", names.join(",")),
    );
    let there = apply(&turn, "--decimals 9", &points).unwrap();
    assert_close(&there.numbers(names), &[wanted], 1e-8);
    assert_close(
        &apply(&turn, "--inverse --decimals 9", &there.csv)
            .unwrap()
            .numbers(names),
        &[given],
        1e-8,
    );
}

#[test]
fn each_quantity_goes_through_a_fit_and_back() {
    turned(["sigma"], [0.002], [0.02]);
    turned(
        ["sx", "sy", "sz", "cxy", "cxz", "cyz"],
        [0.1, 0.5, 0.2, 0.01, 0.002, -0.03],
        [5.0, 1.0, 2.0, -1.0, 3.0, 0.2],
    );
    turned(["nx", "ny", "nz"], [0.6, 0.0, 0.8], [0.0, 0.6, 0.8]);
    turned(["vx", "vy", "vz"], [0.01, 0.02, 0.03], [-0.2, 0.1, 0.3]);
    turned(
        ["omega", "phi", "kappa"],
        [10.0, 0.0, 0.0],
        [0.0, 10.0, 90.0],
    );
    turned(
        ["omega (gon)", "phi (gon)", "kappa (gon)"],
        [0.0, 0.0, 250.0],
        [0.0, 0.0, 350.0],
    );
    let names = [
        "r11", "r12", "r13", "r21", "r22", "r23", "r31", "r32", "r33",
    ];
    turned(
        names,
        [1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0],
    );
}

#[test]
fn a_normal_stays_square_to_a_stretched_surface() {
    let stretch = fit(
        "--model affine12",
        "id,x1,y1,z1,x2,y2,z2\nA,0,0,0,0,0,0\nB,9,0,0,36,0,0\nC,0,9,0,0,27,0\nD,0,0,9,0,0,9\n",
    );
    let moved = apply(&stretch, "", "x,y,z,nx,ny,nz\n1,2,3,5,5,0\n").unwrap();
    let length = 50f64.sqrt();
    assert_close(
        &moved.numbers(["nx", "ny", "nz"]),
        &[[0.6 * length, 0.8 * length, 0.0]],
        1e-4,
    );
}

#[test]
fn sigmas_get_the_names_of_their_new_axes() {
    let local = convert(
        "--from wgs84/xyz --to wgs84",
        "x,y,z,sx (mm),sy (mm),sz (mm)\n6378137,0,0,100,10,20\n",
    )
    .unwrap();
    assert_close(
        &local.numbers(["se", "sn", "sh"]),
        &[[0.01, 0.02, 0.1]],
        1e-9,
    );
    let back = convert("--from wgs84 --to wgs84/xyz", &local.csv).unwrap();
    assert_close(
        &back.numbers(["sx", "sy", "sz"]),
        &[[0.1, 0.01, 0.02]],
        1e-9,
    );

    let catalogue = convert(
        "--from sk42/gk7 --to sk42",
        "x,y,mx,my\n6181724,7500000,0.03,0.01\n",
    )
    .unwrap();
    assert_close(&catalogue.numbers(["se", "sn"]), &[[0.01, 0.03]], 1e-9);
}

#[test]
fn directions_follow_the_convergence_of_a_grid() {
    // At 18° E, 60° N, grid north of zone 33 is 2.59867269° east of true north, and the scale is 0.99994300.
    let points = "lat,lon,h,omega,phi,kappa,ve,vn\n60,18,0,0,0,30,0,0.02\n";
    let moved = convert("--from wgs84 --to EPSG:32633 --decimals 8", points).unwrap();
    assert_close(&moved.numbers(["kappa"]), &[[32.598_672_69]], 2e-5);
    let (sine, cosine) = 2.598_672_69f64.to_radians().sin_cos();
    assert_close(
        &moved.numbers(["ve", "vn"]),
        &[[-sine, cosine].map(|share| share * 0.02 * 0.999_943)],
        1e-8,
    );
}

#[test]
fn the_edge_of_a_zone_or_of_the_map_turns_nothing() {
    for (target, longitude) in [("wgs84/utm", 11.999_999), ("EPSG:3857", 179.999_999)] {
        let moved = convert(
            &format!("--from wgs84 --to {target}"),
            &format!("lat,lon,h,nx,ny,nz\n0,{longitude},0,1,0,0\n"),
        );
        assert!(moved.unwrap().csv.ends_with(",1,0,0\n"));
    }
}

#[test]
fn cells_that_are_blank_or_still_right_stay_as_they_are() {
    let moved = convert(
        "--from wgs84 --to sk42 --via 28,-130,-95",
        "lat,lon,se,sn\n55,37,,\n55,37,-1,-1\n",
    )
    .unwrap();
    assert!(
        moved.csv.contains(",,\n") && moved.csv.ends_with(",-1,-1\n"),
        "{}",
        moved.csv
    );
}

#[test]
fn what_cannot_be_turned_is_a_bad_row() {
    let partial = apply(&quarter_turn(), "", "x,y,z,vx,vy,vz\n1,2,3,0.1,,0.3\n");
    assert!(refusal(partial, Code::BadRow).contains("one component is missing"));
    let mirror = fit(
        "",
        "id,x1,y1,z1,x2,y2,z2\nA,0,0,0,0,0,0\nB,9,0,0,0,9,0\nC,0,9,0,9,0,0\nD,0,0,9,0,0,9\nE,5,5,5,5,5,5\n",
    );
    assert!(
        refusal(
            apply(&mirror, "", "x,y,z,omega,phi,kappa\n1,2,3,0,0,0\n"),
            Code::BadRow
        )
        .contains("mirrors")
    );
}
