//! Typed transformations, and saved calibrations as systems. The values follow by arithmetic, or
//! are PROJ's in testdata/fits/expected.csv.

use geo_crs::GridFolders;
use geo_crs::fit::Solution;
use geo_workflow::{Code, Error, FitFile, define, export, load_fit};

use crate::support::{apply, assert_close, convert, options, refusal, testdata};

/// As it comes back from FIT.json.
fn defined(flags: &str) -> Result<Solution, Error> {
    let mut json = Vec::new();
    define(&options(flags))?
        .solution()
        .write_json(&mut json, None)
        .unwrap();
    load_fit(
        FitFile::Reader("a fit", &mut &json[..]),
        &GridFolders::new(),
    )
}

fn of_matrix(text: &str) -> Result<Solution, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    defined(&format!("--matrix {}", file.path().display()))
}

#[test]
fn a_scale_and_a_turn_keep_the_base_point_and_only_shift_heights() {
    let ground = defined("--scale 2 --about 100,200 --rotation 90 --shift 1,2,3").unwrap();
    let there = apply(
        &ground,
        "",
        "e,n,h\n100,200,50\n110,200,50\n9000100,200,50\n",
    )
    .unwrap();
    let wanted = [[101.0, 202.0], [101.0, 222.0], [101.0, 18_000_202.0]];
    assert_close(&there.numbers(["e", "n"]), &wanted, 1e-6);
    assert!(
        there
            .csv
            .lines()
            .skip(1)
            .all(|line| line.ends_with(",53.0000"))
            && there.warnings().is_empty()
    );
    assert_close(
        &apply(&ground, "--inverse", &there.csv)
            .unwrap()
            .numbers(["e"]),
        &[[100.0], [110.0], [9_000_100.0]],
        1e-6,
    );
    refusal(defined("--scale 2"), Code::BadOptions);
    refusal(defined("--scale 0 --about 0,0"), Code::UnsuitableFit);
}

#[test]
fn typed_values_have_the_unit_that_is_named() {
    let (flags, in_feet) = ("--shift 10,0", "e (ft),n (ft)\n5,0\n");
    refusal(
        apply(&defined(flags).unwrap(), "", in_feet),
        Code::UnitOfFitUnknown,
    );
    let shift = defined(&format!("{flags} --unit ft")).unwrap();
    assert!(
        apply(&shift, "", in_feet)
            .unwrap()
            .csv
            .contains("\n15.0000,")
    );
    assert!(
        apply(&shift, "", "e (m),n (m)\n3.048,0\n")
            .unwrap()
            .csv
            .contains("\n20.0000,")
    );
}

#[test]
fn a_matrix_comes_back_from_its_export() {
    let rows = "0 -2 0 10\n2 0 0 20\n0 0 2 30\n0 0 0 1\n";
    let typed = of_matrix(&format!("# scan 1\n{}", rows.replace(' ', ", "))).unwrap();
    assert_eq!(typed.forward([1.0, 2.0, 3.0]).unwrap(), [6.0, 22.0, 36.0]);
    assert_eq!(
        export(&typed, &options("--format matrix")).unwrap().bytes,
        rows.as_bytes()
    );
    for (text, why) in [
        ("1 0 0 0  0 1 0 0  0 0 1 0  10 20 30 1", "transpose"),
        ("1 0 0 0  0 1 0 0  0 0 1 0  0 0 1 1 1", "4 × 4"),
        ("1 0 0 0  1 0 0 0  0 0 1 0  0 0 0 1", "cannot be used"),
        ("NaN 0 0 0  0 1 0 0  0 0 1 0", "cannot be used"),
    ] {
        assert!(refusal(of_matrix(text), Code::BadMatrix).contains(why));
    }
}

#[test]
fn a_saved_calibration_is_a_system_with_its_heights() {
    let table = std::fs::read_to_string(testdata("fits/expected.csv")).unwrap();
    for name in ["site", "feet", "on-utm", "lcc"] {
        let row = table
            .lines()
            .find_map(|line| line.strip_prefix(&format!("{name},")))
            .unwrap();
        let row: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
        let ([gnss, grid], site) = (
            [0, 3].map(|at| [row[at], row[at + 1], row[at + 2]]),
            testdata(&format!("fits/{name}.json")),
        );
        let points = format!("lon,lat,h\n{},{},{}\n", gnss[0], gnss[1], gnss[2]);
        let there = convert(&format!("--decimals 6 --from wgs84 --to {site}"), &points).unwrap();
        let moved: Vec<f64> = there
            .csv
            .lines()
            .nth(1)
            .unwrap()
            .split(',')
            .map(|cell| cell.parse().unwrap())
            .collect();
        assert_close(&[[moved[0], moved[1], moved[2]]], &[grid], 2e-4);
        let back = convert(
            &format!("--decimals 6 --from {site} --to wgs84"),
            &there.csv,
        )
        .unwrap();
        assert_close(&back.numbers(["lon", "lat", "h"]), &[gnss], 2e-6);
    }
    let to = |name: &str, points| {
        convert(
            &format!(
                "--from wgs84 --to {}",
                testdata(&format!("fits/{name}.json"))
            ),
            points,
        )
    };
    refusal(
        to("site", "lon,lat,elevation\n37.6,55.75,100\n"),
        Code::HeightKindNeeded,
    );
    for name in ["helmert", "tin", "geoid"] {
        assert!(
            to(name, "lon,lat\n37.6,55.75\n")
                .unwrap_err()
                .to_string()
                .contains("with apply")
        );
    }
}
