//! Expected values are from PROJ 9.5.

use crate::support::{assert_close, fail, numbers, succeed, words};

const MOSCOW: &str = "id,lat,lon,h\nA,55.75,37.6,150\n";

fn position(line: &str) -> (Vec<[f64; 2]>, String) {
    let outcome = succeed(&words(line), MOSCOW);
    (numbers(&outcome.stdout, ["lon", "lat"]), outcome.stderr)
}

#[test]
fn every_way_of_giving_one_shift_agrees_and_names_it() {
    let cases = [
        ("", "EPSG:5044"),
        ("--via EPSG:5044", "accuracy 3 m"),
        (
            "--via 23.57,-140.95,-79.8,0,-0.35,-0.79,-0.22 --convention coordinate-frame",
            "given parameters",
        ),
        (
            "--via 23.57,-140.95,-79.8,0,0.35,0.79,-0.22 --convention position-vector",
            "given parameters",
        ),
        ("--formula differential", "by the differential formula"),
    ];
    for (flags, named) in cases {
        let (got, notes) = position(&format!("convert --from sk42 --to wgs84 {flags}"));
        assert_close(&got, &[[37.598_125_556_8, 55.750_042_265_8]], 2e-9);
        assert!(notes.contains(named), "{flags}: {notes}");
    }
}

#[test]
fn a_formula_or_no_shift_on_request() {
    let (got, _) =
        position("convert --from sk42 --to wgs84 --via 28,-130,-95 --formula abridged-molodensky");
    assert_close(&got, &[[37.598_087_748_2, 55.749_966_561_0]], 1e-9);
    assert_eq!(
        position("convert --from sk42 --to wgs84 --via none").0,
        [[37.6, 55.75]]
    );
}

#[test]
fn a_shift_that_changes_with_time_needs_an_epoch() {
    let (line, point) = (
        "convert --from EPSG:7789 --to EPSG:7930",
        "4027894.006 307045.6 4919474.91\n",
    );
    assert!(fail(1, &words(line), point).contains("--epoch"));
    let outcome = succeed(&words(&format!("{line} --epoch 2020")), point);
    assert_close(
        &numbers(&outcome.stdout, ["x", "y", "z"]),
        &[[4_027_894.473_5, 307_045.114_85, 4_919_474.539_85]],
        1e-4,
    );
}

#[test]
fn points_outside_the_shifts_area_are_counted() {
    let outcome = succeed(
        &words("convert --from sk42 --to wgs84 --via EPSG:5044"),
        "lat,lon\n55,37\n-30,20\n",
    );
    assert!(
        outcome
            .stderr
            .contains("1 of 2 points lie outside the area of the datum shift"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn the_targets_area_settles_unnamed_axes() {
    for input in ["55.75 37.6\n", "37.6 55.75\n"] {
        let outcome = succeed(&words("convert --from wgs84 --to wgs84/utm37n"), input);
        assert_eq!(outcome.stdout, "e,n\n412125.4592,6179143.3236\n");
        assert_eq!(outcome.stderr.contains("swapped"), input.starts_with("37"));
    }
}

#[test]
fn geocentric_output_says_that_it_took_a_height_of_zero() {
    let outcome = succeed(
        &words("convert --from wgs84 --to wgs84/xyz --decimals 3"),
        "lat,lon\n55.75,37.6\n",
    );
    assert_eq!(
        outcome.stdout,
        "x,y,z\n2850566.720,2195231.899,5248826.870\n"
    );
    assert!(outcome.stderr.starts_with("warning: no height"));
}

#[test]
fn refusals() {
    let cases = [
        (
            1,
            vec![
                "convert",
                "--from",
                "+proj=longlat +ellps=krass",
                "--to",
                "wgs84",
            ],
        ),
        (1, words("convert --from missing.prj --to wgs84")),
        (
            2,
            words("convert --from sk42 --to wgs84 --via -1,2,3,4,5,6,7"),
        ),
        (
            2,
            words("convert --from sk42 --to wgs84 --via none --convention position-vector"),
        ),
        (2, words("convert --from sk42 --to sk42 -o out.ods")),
    ];
    let messages = cases
        .map(|(status, arguments)| fail(status, &arguments, MOSCOW))
        .concat();
    // The system's own words for a missing file differ from one to another.
    let ours: Vec<&str> = messages
        .lines()
        .map(|line| line.split_inclusive(".prj:").next().unwrap())
        .collect();
    insta::assert_snapshot!(ours.join("\n"));
}

#[test]
fn a_stray_point_is_noticed_however_late_it_comes() {
    let rows = format!("lat,lon\n{}37.6,55.75\n", "55.75,37.6\n".repeat(5_000));
    let said = succeed(&words("convert --from wgs84 --to wgs84/utm37n"), &rows).stderr;
    assert!(said.contains("some later points lie outside"), "{said}");
    assert!(said.contains("the point on line 5002"), "{said}");
}

#[test]
fn geojson_names_no_system_whose_angles_are_grads() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("paris.geojson");
    let line = words("convert --from EPSG:4275 --to EPSG:4807 -o");
    succeed(
        &[&line[..], &[path.to_str().unwrap()]].concat(),
        "lat,lon\n48.85,2.35\n",
    );
    assert!(!std::fs::read_to_string(path).unwrap().contains("4807"));
}

#[test]
fn an_easting_without_its_zone_is_diagnosed() {
    let said = succeed(
        &words("convert --from sk42/gk7 --to sk42"),
        "n,e\n6097788,436122\n",
    )
    .stderr;
    assert!(said.contains("lack their leading 7"), "{said}");
}
