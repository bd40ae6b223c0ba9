//! `cargo xtask peers` runs the exports through PROJ and GDAL themselves.

use crate::calibrate::REGIONAL;
use crate::fit::{RINNER, json, transcript};
use crate::support::{assert_close, numbers, succeed, words};

fn export(fit: &str, format: &str) -> String {
    succeed(
        &words(&format!(
            "export testdata/fits/{fit}.json --format {format}"
        )),
        "",
    )
    .stdout
}

#[test]
fn an_exported_system_converts_as_the_fit_does() {
    let input = "lat,lon,h\n56.8,60.6,150\n";
    let near_moscow = "lat,lon,h\n55.7,38.2,150\n";
    let towgs84 = format!(
        "+proj=tmerc +lon_0=39 +x_0=7500000 +ellps=krass {}",
        export("systems", "towgs84")
    );
    let mut cases = vec![("systems.json --inverse", towgs84, near_moscow)];
    for format in ["wkt2", "mapinfo"] {
        cases.extend([
            (
                "systems.json --inverse",
                export("systems", format),
                near_moscow,
            ),
            ("tmerc.json", export("tmerc", format), input),
            ("lcc.json", export("lcc", format), input),
        ]);
    }
    for (fit, system, input) in cases {
        let applied = succeed(
            &words(&format!("apply testdata/fits/{fit} --decimals 6")),
            input,
        )
        .stdout;
        let converted = succeed(
            &[
                "convert",
                "--from",
                "wgs84",
                "--to",
                &system,
                "--decimals",
                "6",
            ],
            input,
        )
        .stdout;
        assert_close(
            &numbers(&converted, ["e", "n"]),
            &numbers(&applied, ["e", "n"]),
            1e-4,
        );
    }
}

/// These hold stored numbers only, and so are the same on every processor.
#[test]
fn texts() {
    let cases = [
        ("helmert", "proj"),
        ("all-methods", "proj"),
        ("mirrored", "proj"),
        ("systems", "proj"),
        ("lcc", "proj"),
        ("lcc", "wkt2"),
        ("lcc", "mapinfo"),
    ];
    insta::assert_snapshot!(
        cases
            .map(|(fit, format)| format!("{fit}: {}", export(fit, format)))
            .concat()
    );
}

#[test]
fn notes_and_refusals() {
    let turned = json(
        &format!("{RINNER} --source-crs sk42/xyz --target-crs wgs84/xyz"),
        "",
    )
    .to_string();
    let unshifted = json(&format!("{REGIONAL} --via none"), "").to_string();
    insta::assert_snapshot!(transcript(&[
        ("export - --format mapinfo", &unshifted),
        ("export testdata/fits/site.json --format wkt2", ""),
        ("export testdata/fits/site.json --format mapinfo", ""),
        ("export testdata/fits/tmerc.json --format towgs84", ""),
        ("export testdata/fits/helmert2d.json --format towgs84", ""),
        ("export testdata/fits/bursa-wolf.json --format towgs84", ""),
        ("export - --format towgs84", &turned),
    ]));
}
