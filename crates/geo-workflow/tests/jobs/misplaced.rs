//! Points that a mistake has put outside their system's area.

use geo_workflow::{Code, ConvertJob};

use crate::support::{apply, assert_close, convert, fit, refusal, saved};

const TO_UTM: &str = "--from wgs84 --to EPSG:32633";

#[test]
fn each_mistake_is_named() {
    for (flags, points, named) in [
        (TO_UTM, "lat,lon\n13.405,52.52", "exchanged"),
        (TO_UTM, "lat,lon\n0,0", "no fix"),
        (TO_UTM, "lat,lon\n52.52,33.5", "check the point"),
        (
            "--from EPSG:28407 --to sk42",
            "e,n\n412088.8,6181724.3",
            "EPSG:2497",
        ),
        (
            "--from EPSG:28407 --to sk42",
            "e,n\n8412088.8,4681724.3",
            "zone number 7",
        ),
        (
            "--from EPSG:25832 --to etrs89",
            "e,n\n32691000,5334000",
            "EPSG:4647",
        ),
        (
            "--from EPSG:32118 --to EPSG:4269",
            "e,n\n988406.2,211793.6",
            "were feet",
        ),
        (
            "--from EPSG:26913 --to EPSG:4269",
            "e,n\n1643227.7,14432059.4",
            "were feet",
        ),
        (
            "--from EPSG:2232 --to EPSG:4269",
            "e,n\n958117.1,516584.4",
            "were metres",
        ),
        (
            "--from wgs84/xyz --to wgs84",
            "x,y,z\n2850.5,2195.2,5248.8",
            "km below",
        ),
    ] {
        let message = refusal(
            convert(flags, &format!("{points}\n")),
            Code::OutsideSystemArea,
        );
        assert!(
            message.contains(named) && message.contains("accept=outside-system-area"),
            "{message}"
        );
    }
}

#[test]
fn an_extended_zone_is_quiet() {
    // Bergen and Vardø in zone 33, and Berlin in zone 32.
    for (grid, place) in [
        (25833, [5.32, 60.39]),
        (32633, [31.1, 70.37]),
        (32632, [13.405, 52.52]),
    ] {
        let there = convert(
            &format!("--from etrs89 --to EPSG:{grid} --strict"),
            &format!("lon,lat\n{},{}\n", place[0], place[1]),
        );
        let back = convert(
            &format!("--from EPSG:{grid} --to etrs89 --strict"),
            &there.unwrap().csv,
        );
        assert_close(&back.unwrap().numbers(["lon", "lat"]), &[place], 1e-8);
    }
}

#[test]
fn one_stray_row_counts_wherever_it_stands() {
    for before in [0, 700, 9_000] {
        // Bergen is outside too, and farther out in latitude, so the stray is at no edge of the rest.
        let rows = [
            "52.52,13.405\n".repeat(before),
            "13.405,52.52\n60.39,5.32\n5,15\n".into(),
        ];
        let points = format!("lat,lon\n{}", rows.concat());
        let line = format!("line {}", before + 2);
        assert!(refusal(convert(TO_UTM, &points), Code::OutsideSystemArea).contains(&line));

        let accepted = convert(&format!("{TO_UTM} --accept outside-system-area"), &points).unwrap();
        let told = accepted.message(Code::OutsideSystemArea);
        assert!(
            told.starts_with(&format!("1 of {} points", before + 3)) && told.contains(&line),
            "{told}"
        );

        let skipped = convert(&format!("{TO_UTM} --skip-bad"), &points).unwrap();
        assert_eq!(skipped.csv.lines().count(), before + 3);
    }
}

#[test]
fn points_in_memory_are_all_tested_before_any_is_changed() {
    let mut points = vec![[13.405, 52.52, 0.0]; 5_000];
    points[4_999] = [52.52, 13.405, 0.0];
    let message = refusal(
        ConvertJob::new("wgs84", "EPSG:32633").run_in_place(&mut points),
        Code::OutsideSystemArea,
    );
    assert!(
        message.contains("index 4999") && message.contains("longitude first"),
        "{message}"
    );
    assert_eq!(points[0], [13.405, 52.52, 0.0]);

    // With the latitude first, Tokyo is no position at all.
    let result = ConvertJob::new("wgs84", "EPSG:32654").run_in_place(&mut [[35.68, 139.77, 0.0]]);
    assert!(refusal(result, Code::OutsideSystemArea).contains("longitude first"));
}

#[test]
fn a_definition_without_an_area_stops_nothing() {
    let job = ConvertJob::new("+proj=tmerc +lon_0=15 +x_0=500000 +datum=WGS84", "wgs84");
    assert!(
        job.run_in_place(&mut [[2.5e6, 5.8e6, 0.0]])
            .unwrap()
            .diagnostics()
            .is_empty()
    );
    let exchanged = job.run_in_place(&mut [[2.5e6, 4e5, 0.0]]).unwrap();
    assert_eq!(
        crate::codes(exchanged.diagnostics()),
        ["outside-system-area"]
    );
}

#[test]
fn a_fit_asks_where_a_mistake_explains_a_far_point() {
    let site = fit(
        "",
        "id,e1,n1,e2,n2\nA,5000,2000,9000,14000\nB,5100,2000,9100,14000\nC,5000,2100,9000,14100\nD,5100,2100,9100,14100\n",
    );
    for (flags, point, named) in [
        ("", "9050,14050", "add option `inverse`"),
        ("--inverse", "5050,2050", "leave out option `inverse`"),
        ("", "2050,5050", "exchanged"),
        ("", "16568,6726", "were feet"),
        ("", "500000,6000000", "km from the control points"),
    ] {
        let points = format!("e,n\n{point}\n");
        assert!(
            refusal(apply(&site, flags, &points), Code::OutsideControlArea).contains(named),
            "{point}"
        );
        assert!(
            apply(
                &site,
                &format!("{flags} --accept outside-control-area"),
                &points
            )
            .is_ok()
        );
    }
    assert!(
        refusal(apply(&saved("site"), "", "e,n\n2534,5398\n"), Code::BadFile)
            .ends_with("add option `inverse`")
    );
    // A point that only lies beyond the site is moved, with a warning.
    assert_eq!(
        apply(&site, "", "e,n\n6000,2000\n").unwrap().warnings(),
        [Code::OutsideControlArea]
    );
}
