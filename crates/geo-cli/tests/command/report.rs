//! The text report and the page.

use geo_datum::{Convention, Helmert, HelmertParameters};
use geo_ellipsoid::Cartesian;

use crate::calibrate::{REGIONAL, SITE};
use crate::fit::{DATUM, RINNER, SQUARE, json};
use crate::support::{assert_close, numbers, succeed, words};

fn text(line: &str, input: &str) -> String {
    succeed(&words(line), input).stdout
}

fn page(line: &str, input: &str) -> String {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("report.html");
    succeed(
        &[words(line), vec!["--report", path.to_str().unwrap()]].concat(),
        input,
    );
    std::fs::read_to_string(path).unwrap()
}

/// The cells after a name in a table of the report.
fn row<'a>(report: &'a str, name: &str) -> Vec<&'a str> {
    let mut rows = report.lines().map(words);
    rows.find(|cells| cells.first() == Some(&name)).unwrap()[1..].to_vec()
}

/// Masks the last three of five or more decimals, which may differ between processors.
fn coarse(report: &str) -> String {
    let word = |word: &str| match word.trim_end().split_once('.') {
        Some((whole, decimals))
            if decimals.len() >= 5 && decimals.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            format!(
                "{whole}.{}···{}",
                &decimals[..decimals.len() - 3],
                &word[word.trim_end().len()..]
            )
        }
        _ => word.to_owned(),
    };
    report.split_inclusive([' ', '\n']).map(word).collect()
}

#[test]
fn of_a_datum_fit() {
    insta::assert_snapshot!(coarse(&text(&format!("{DATUM} --reject --exclude T3"), "")));
}

#[test]
fn of_all_methods() {
    insta::assert_snapshot!(coarse(&text(&format!("{RINNER} --method all"), "")));
}

#[test]
fn of_a_chosen_model() {
    let pairs = "id,x1,y1,x2,y2\nA,0,0,100.01,200\nB,90,0,100,380.02\nC,80,70,-40,359.99\nD,0,60,-20.02,200\nE,30,20,60,260.01\n";
    insta::assert_snapshot!(coarse(&text("fit --model auto", pairs)));
}

#[test]
fn of_a_site() {
    insta::assert_snapshot!(coarse(&text(SITE, "")));
}

#[test]
fn of_a_recovered_grid() {
    insta::assert_snapshot!(coarse(&text(&format!("{REGIONAL} --fix k_0=1"), "")));
}

#[test]
fn retyping_a_fit_in_either_convention_loses_under_a_tenth_of_a_millimetre() {
    for line in [
        RINNER.to_owned(),
        DATUM.into(),
        format!("{DATUM} --model bursa-wolf"),
        format!("{DATUM} --model molodensky-badekas"),
    ] {
        let (report, fit) = (text(&line, ""), json(&line, ""));
        let matrix: [[f64; 3]; 3] = serde_json::from_value(fit["matrix"].clone()).unwrap();
        for (column, convention) in [
            (0, Convention::PositionVector),
            (2, Convention::CoordinateFrame),
        ] {
            let typed = |name| row(&report, name)[column].parse().unwrap();
            let parameters = HelmertParameters::from_published(
                convention,
                ["tx", "ty", "tz"].map(typed),
                ["rx", "ry", "rz"].map(typed),
                typed("s"),
            );
            let centroid = ["x", "y", "z"].map(|axis| row(&report, axis)[0].parse().unwrap());
            let helmert = match fit["model"].as_str() {
                Some("helmert") => Helmert::exact(parameters),
                Some("bursa-wolf") => Helmert::small_angle(parameters),
                _ => Helmert::small_angle(parameters)
                    .unwrap()
                    .about(centroid.into()),
            };
            let helmert = helmert.unwrap();
            for point in fit["points"].as_array().unwrap() {
                let source: [f64; 3] = serde_json::from_value(point["source"].clone()).unwrap();
                let image = [0, 1, 2].map(|axis| {
                    fit["translation"][axis].as_f64().unwrap()
                        + (0..3).map(|i| matrix[axis][i] * source[i]).sum::<f64>()
                });
                assert!(
                    (helmert.forward(source.into()) - Cartesian::from(image))
                        .length()
                        .0
                        < 1e-4,
                    "{line}"
                );
            }
        }
    }
}

#[test]
fn retyping_a_recovered_grid_loses_under_a_tenth_of_a_millimetre() {
    let line = "calibrate testdata/regional/gnss.csv testdata/regional/grid.csv --source-crs wgs84 --recover";
    for (kind, names) in [
        ("tmerc", "lat_0 lon_0 k_0 x_0 y_0"),
        ("lcc", "lat_0 lon_0 lat_1 k_0 x_0 y_0"),
    ] {
        let (report, fit) = (
            text(&format!("{line} {kind}"), ""),
            json(&format!("{line} {kind}"), ""),
        );
        let typed = names
            .split(' ')
            .map(|name| format!(" +{name}={}", row(&report, name)[0]));
        let system = format!(
            "+proj={kind} +datum=WGS84{}",
            typed.collect::<Vec<_>>().concat()
        );
        let points = ["testdata/regional/gnss.csv", "--decimals", "6"];
        let converted = succeed(
            &[
                &["convert", "--from", "wgs84", "--to", &system][..],
                &points,
            ]
            .concat(),
            "",
        )
        .stdout;
        let applied = succeed(&[&["apply", "-"][..], &points].concat(), &fit.to_string()).stdout;
        assert_close(
            &numbers(&converted, ["e", "n"]),
            &numbers(&applied, ["e", "n"]),
            1e-4,
        );
    }
}

#[test]
fn the_page_leads_with_its_verdict() {
    let one = "id,lat1,lon1,e2,n2\nA,55,37,10,20\n";
    for (line, input, verdict) in [
        (DATUM, "", "One point does not fit the others."),
        (
            &format!("{DATUM} --reject"),
            "",
            "Left out as blunders: T9.",
        ),
        (
            &format!("{DATUM} --exclude T9"),
            "",
            "check points contradict them",
        ),
        (REGIONAL, "", "none is suspect"),
        (
            "calibrate --source-crs wgs84",
            one,
            "too few points to check",
        ),
    ] {
        let page = page(line, input);
        assert!(
            page.split_once("<svg").unwrap().0.contains(verdict),
            "{line}"
        );
        assert!(
            page.contains("+proj=pipeline") && !page.contains("NaN") && !page.contains("<script")
        );
    }
}

#[test]
fn names_stay_text() {
    let pairs = SQUARE
        .replace("A,", "<script>&#60;,")
        .replace("B,", "\u{1b}[31m\u{202e}B,");
    let (report, page) = (text("fit", &pairs), page("fit", &pairs));
    assert!(
        report.contains("<script>&#60;")
            && page.contains("&lt;script&gt;&amp;#60;")
            && !page.contains("<script")
    );
    assert!(!(report + &page).contains(['\u{1b}', '\u{202e}']));
}

#[test]
fn a_large_network_lists_its_worst_points() {
    let mut rng = fastrand::Rng::with_seed(3);
    let point = |index: u32| {
        let [x, y, error] = [
            1e3 * rng.f64(),
            1e3 * rng.f64(),
            if index == 777 { 1.0 } else { 0.01 * rng.f64() },
        ];
        format!("P{index},{x},{y},{},{}\n", x + error, y + 0.01 * rng.f64())
    };
    let pairs = "id,x1,y1,x2,y2\n".to_owned() + &(0..5_000).map(point).collect::<String>();
    let (report, page) = (text("fit", &pairs), page("fit", &pairs));
    assert!(report.lines().count() < 100 && row(&report, "P777").contains(&"SUSPECT"));
    assert!(page.len() < 300_000 && page.contains("still in the fit: P777."));
}
