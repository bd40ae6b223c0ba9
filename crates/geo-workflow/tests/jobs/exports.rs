//! `cargo xtask peers` runs the exports through PROJ and GDAL themselves.

use geo_crs::fit::Solution;
use geo_crs::{Crs, Pipeline, Shift};
use geo_workflow::export;

use crate::calibrate::REGIONAL;
use crate::fitting::solved;
use crate::support::{assert_close, options, saved};

fn text(fit: &Solution, format: &str) -> String {
    String::from_utf8(
        export(fit, &options(&format!("--format {format}")))
            .unwrap()
            .bytes,
    )
    .unwrap()
}

/// East and north of a position in WGS 84, in an exported system.
fn in_system(system: &str, place: [f64; 3]) -> [[f64; 2]; 1] {
    let (wgs84, system) = (Crs::from_epsg(4326).unwrap(), Crs::parse(system).unwrap());
    let shift = Shift::select(&wgs84, &system, &[place], None).unwrap();
    let [east, north, _] = Pipeline::new(&wgs84, &system, &shift)
        .unwrap()
        .forward(place)
        .unwrap();
    [[east, north]]
}

#[test]
fn an_exported_system_converts_as_the_fit_does() {
    let (urals, moscow, datum) = ([60.6, 56.8, 150.0], [38.2, 55.7, 150.0], saved("systems"));
    let [east, north, _] = datum.inverse(moscow).unwrap();
    let towgs84 = format!(
        "+proj=tmerc +lon_0=39 +x_0=7500000 +ellps=krass {}",
        text(&datum, "towgs84")
    );
    for system in [towgs84, text(&datum, "wkt2"), text(&datum, "mapinfo")] {
        assert_close(&in_system(&system, moscow), &[[east, north]], 1e-4);
    }
    for (fit, format) in ["tmerc", "lcc"]
        .into_iter()
        .flat_map(|name| [(saved(name), "wkt2"), (saved(name), "mapinfo")])
    {
        let [east, north, _] = fit.forward(urals).unwrap();
        assert_close(
            &in_system(&text(&fit, format), urals),
            &[[east, north]],
            1e-4,
        );
    }
}

#[test]
fn a_site_whose_x_is_north_is_exported_with_east_first() {
    let points = "id,lat,lon\nA,48,11\nB,48.001,11\nC,48,11.001\n\nid,x,y\nA,2000,5000\nB,2111.190,5000\nC,2000,5074.625\n";
    let site = solved("calibrate --source-crs wgs84", points);
    assert_close(
        &in_system(&text(&site, "wkt2"), [11.001, 48.0, 0.0]),
        &[[5074.625, 2000.0]],
        1e-3,
    );
}

#[test]
fn an_export_keeps_the_unit_that_a_header_gave_the_heights() {
    let pairs = "id,e1 (m),n1 (m),h1 (ft),e2 (m),n2 (m),h2 (m)\nA,0,0,5000,10,20,1524\nB,100,0,5100,110,20,1554.48\n";
    let matrix = text(&solved("fit", pairs), "matrix");
    let third: Vec<f64> = matrix
        .lines()
        .nth(2)
        .unwrap()
        .split(' ')
        .map(|number| number.parse().unwrap())
        .collect();
    assert_close(&[[third[2], third[3]]], &[[0.3048, 0.0]], 1e-9);
    let gnss = "id,lat,lon,h (ft)\nA,48,11,5000\n\nid,e,n,h\nA,0,0,1477\n";
    assert!(text(&solved("calibrate --source-crs wgs84", gnss), "proj").contains("+s33=0.3048"));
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
            .map(|(fit, format)| format!("{fit}: {}", text(&saved(fit), format)))
            .concat()
    );
}

#[test]
fn notes_and_refusals() {
    let turned = "fit rinner/source.csv rinner/target.csv --source-crs sk42/xyz --target-crs wgs84/xyz --accept outside-system-area";
    let cases = [
        (
            "unshifted",
            solved(&format!("{REGIONAL} --via none"), ""),
            "mapinfo",
        ),
        ("turned", solved(turned, ""), "towgs84"),
    ];
    let stored = [
        ("site", "wkt2"),
        ("geoid", "proj"),
        ("systems", "towgs84"),
        ("tmerc", "towgs84"),
        ("helmert2d", "towgs84"),
        ("bursa-wolf", "towgs84"),
    ];
    let told = |(name, fit, format): (&str, Solution, &str)| {
        let exported = export(&fit, &options(&format!("--format {format}")));
        let told = exported.map_or_else(
            |error| vec![error.diagnostic().clone()],
            |done| done.diagnostics,
        );
        format!(
            "{name} as {format}\n{}",
            String::from_iter(
                told.iter()
                    .map(|told| format!("  {}: {told}\n", told.level()))
            )
        )
    };
    let all = cases
        .into_iter()
        .chain(stored.map(|(name, format)| (name, saved(name), format)));
    insta::assert_snapshot!(String::from_iter(all.map(told)));
}
