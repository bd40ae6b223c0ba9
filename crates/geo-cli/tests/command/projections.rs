//! Zones for each point, factors and derived grids. Expected values are from PROJ 9.5.

use crate::support::{assert_close, fail, numbers, succeed, words};

const ZONED: &str = "id,e,n,zone\nA,500000,5500000,10N\nB,500000,5500000,11N\n";

#[test]
fn each_point_has_its_own_zone_there_and_back() {
    let places = "id,lon,lat\nA,-123,49.6\nB,5,60\nC,153,-33.9\n";
    let there = succeed(&words("convert --from wgs84 --to wgs84/utm"), places).stdout;
    let zones: Vec<_> = there
        .lines()
        .filter_map(|line| line.rsplit(',').next())
        .collect();
    assert_eq!(zones, ["zone", "10N", "32N", "56S"]);
    assert_close(&numbers(&there, ["e"])[2..], &[[500_000.0]], 1e-4);
    let back = succeed(&words("convert --from wgs84/utm --to wgs84"), &there).stdout;
    assert!(!back.contains("zone"), "{back}");
    assert_close(
        &numbers(&back, ["lon", "lat"]),
        &numbers(places, ["lon", "lat"]),
        1e-8,
    );
}

#[test]
fn zones_that_contradict_or_are_missing_are_refused() {
    for (source, text, cause) in [
        (
            "wgs84/utm10n",
            ZONED,
            "the zone `11N` is not that of EPSG:32610",
        ),
        ("wgs84/utm10s", ZONED, "the zone `10N` is not that of"),
        (
            "EPSG:2497",
            "e,n,zone\n500000,5500000,8\n",
            "the zone `8` is not that of",
        ),
        ("wgs84/utm", "e,n\n500000,5500000\n", "has no column `zone`"),
        (
            "wgs84/utm",
            "e,n,zone\n500000,5500000,10\n",
            "no UTM zone with its hemisphere",
        ),
    ] {
        let message = fail(1, &["convert", "--from", source, "--to", "wgs84"], text);
        assert!(message.contains(cause), "{source}: {message}");
    }
}

#[test]
fn the_letter_s_is_a_band_only_among_other_bands() {
    let command = words("convert --from wgs84/utm --to wgs84");
    let alone = fail(1, &command, "e,n,zone\n500000,4000000,11S\n");
    assert!(alone.contains("S in the column"), "{alone}");
    let bands = succeed(
        &command,
        "e,n,zone\n500000,4000000,11S\n500000,4600000,11T\n",
    );
    assert!(numbers(&bands.stdout, ["lat"])[0][0] > 36.0);
}

#[test]
fn factors_are_those_of_whichever_side_is_a_grid() {
    let there = succeed(
        &words("convert --from EPSG:4289 --to EPSG:28992 --factors"),
        "lon,lat,h\n6,53,638.4\n6,53,\n",
    )
    .stdout;
    assert_close(&numbers(&there, ["scale"])[..1], &[[0.999_972_559]], 1e-9);
    assert_close(
        &numbers(&there, ["convergence"])[..1],
        &[[0.486_341_39]],
        1e-7,
    );
    // The mean radius there is 6,383.3 km, so the height shortens lengths by 100 ppm.
    let last: Vec<_> = there
        .lines()
        .filter_map(|line| line.rsplit(',').next())
        .collect();
    assert_eq!(
        [last[0], &last[1][..8], last[2]],
        ["combined_scale", "0.999872", ""]
    );

    let back = succeed(
        &words("convert --from EPSG:5070 --to EPSG:4269 --factors"),
        "e,n\n-760465.7454,1923013.9799\n",
    )
    .stdout;
    assert_close(
        &numbers(&back, ["scale", "parallel_scale"]),
        &[[1.009_113_707, 0.990_968_603]],
        2e-9,
    );
}

#[test]
fn a_fit_on_a_newer_projection_is_saved_and_opens() {
    let line = "calibrate testdata/site/gnss.csv testdata/site/grid.csv --source-crs wgs84 --json";
    let grid = "+proj=sterea +lat_0=55.75 +lon_0=37.6 +datum=WGS84";
    let saved = succeed(&[words(line), vec!["--target-crs", grid]].concat(), "").stdout;
    let text = succeed(&words("export - --format projjson"), &saved).stdout;
    assert!(text.contains("Oblique Stereographic"), "{text}");
}
