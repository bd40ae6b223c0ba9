//! Expected values are from PROJ 9.5.

use geo_workflow::Code;

use crate::support::{assert_close, convert, refusal};

const MOSCOW: &str = "id,lat,lon,h\nA,55.75,37.6,150\n";

#[test]
fn every_way_of_giving_one_shift_agrees_and_names_it() {
    for (flags, named) in [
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
    ] {
        let moved = convert(&format!("--from sk42 --to wgs84 {flags}"), MOSCOW).unwrap();
        assert_close(
            &moved.numbers(["lon", "lat"]),
            &[[37.598_125_556_8, 55.750_042_265_8]],
            2e-9,
        );
        assert!(
            moved.message(Code::DatumShift).contains(named),
            "{flags}: {:?}",
            moved.told
        );
        assert_eq!(moved.warnings(), []);
    }
}

#[test]
fn a_formula_or_no_shift_on_request() {
    let position = |flags| {
        convert(&format!("--from sk42 --to wgs84 {flags}"), MOSCOW)
            .unwrap()
            .numbers(["lon", "lat"])
    };
    assert_close(
        &position("--via 28,-130,-95 --formula abridged-molodensky"),
        &[[37.598_087_748_2, 55.749_966_561_0]],
        1e-9,
    );
    assert_eq!(position("--via none"), [[37.6, 55.75]]);
}

#[test]
fn a_shift_that_changes_with_time_needs_an_epoch() {
    let (flags, point) = (
        "--from EPSG:7789 --to EPSG:7930",
        "4027894.006 307045.6 4919474.91\n",
    );
    assert!(refusal(convert(flags, point), Code::EpochNeeded).contains("option `epoch`"));
    let moved = convert(&format!("{flags} --epoch 2020"), point).unwrap();
    assert_close(
        &moved.numbers(["x", "y", "z"]),
        &[[4_027_894.473_5, 307_045.114_85, 4_919_474.539_85]],
        1e-4,
    );
}

#[test]
fn points_outside_the_shifts_area_are_counted() {
    let moved = convert(
        "--from sk42 --to wgs84 --via EPSG:5044 --accept outside-shift-area",
        "lat,lon\n55,37\n40,20\n",
    )
    .unwrap();
    assert!(
        moved
            .message(Code::OutsideShiftArea)
            .contains("1 of 2 points"),
        "{:?}",
        moved.told
    );
}

#[test]
fn the_targets_area_settles_unnamed_axes() {
    for input in ["55.75 37.6\n", "37.6 55.75\n"] {
        let moved = convert("--from wgs84 --to wgs84/utm37n", input).unwrap();
        assert_eq!(
            (&*moved.csv, moved.warnings()),
            ("e,n\n412125.4592,6179143.3236\n", vec![])
        );
    }
}

#[test]
fn geocentric_output_needs_every_height() {
    for points in [
        "lat,lon\n55.75,37.6\n",
        "lat,lon,h\n55.7,37.6,150\n55.75,37.6,\n",
    ] {
        refusal(
            convert("--from wgs84 --to wgs84/xyz", points),
            Code::HeightMissing,
        );
    }
    let moved = convert(
        "--from wgs84 --to wgs84/xyz --decimals 3 --accept height-missing",
        "lat,lon\n55.75,37.6\n",
    )
    .unwrap();
    assert_eq!(moved.csv, "x,y,z\n2850566.720,2195231.899,5248826.870\n");
    assert_eq!(moved.warnings(), [Code::HeightMissing]);
}
