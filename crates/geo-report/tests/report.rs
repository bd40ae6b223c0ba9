//! The text report and the page.

use std::io::Cursor;

use clap::Parser;
use geo_crs::fit::FitModel;
use geo_crs::{Crs, Pipeline, Shift};
use geo_datum::fit::Model;
use geo_datum::{Convention, Helmert, HelmertParameters};
use geo_diagnostic::Setting;
use geo_ellipsoid::Cartesian;
use geo_report::{Html, Residuals, TableFormat, Text};
use geo_workflow::options::{CalibrateOptions, FitOptions};
use geo_workflow::{CalibrateJob, ControlInput, FitJob, FitOutcome, Points};

const DATUM: &str = "fit testdata/sk42-wgs84/sk42-gk7.csv testdata/sk42-wgs84/wgs84.csv --source-crs sk42/gk7 --target-crs wgs84";
const RINNER: &str = "fit testdata/rinner/source.csv testdata/rinner/target.csv";
const SITE: &str = "calibrate testdata/site/gnss.csv testdata/site/grid.csv --source-crs wgs84";
const REGIONAL: &str = "calibrate testdata/regional/gnss.csv testdata/regional/grid.csv --source-crs wgs84 --target-crs sk42 --recover tmerc";
const SQUARE: &str =
    "id,x1,y1,x2,y2\nA,0,0,100,200\nB,10,0,100,220\nC,10,10,80,220\nD,0,10,80,200\n";

#[derive(Parser)]
#[command(no_binary_name = true)]
enum Job {
    Fit {
        files: Vec<String>,
        #[command(flatten)]
        options: FitOptions,
    },
    Calibrate {
        files: Vec<String>,
        #[command(flatten)]
        options: CalibrateOptions,
    },
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// Runs a job on two files of the repository, or else on a text of pairs.
fn outcome(line: &str, pairs: &str) -> FitOutcome {
    let file = |name: &String| {
        Points::reader(
            name,
            std::fs::File::open(format!("{}/../../{name}", env!("CARGO_MANIFEST_DIR"))).unwrap(),
        )
    };
    let input = |files: Vec<String>| match &files[..] {
        [source, target] => ControlInput::Two(file(source), file(target)),
        _ => ControlInput::Pairs(Points::reader(
            "standard input",
            Cursor::new(pairs.to_owned()),
        )),
    };
    let result = match Job::parse_from(words(line)) {
        Job::Fit { files, options } => FitJob::with(input(files), options).run(),
        Job::Calibrate { files, options } => CalibrateJob::with(input(files), options).run(),
    };
    result.unwrap()
}

fn flag(setting: &Setting) -> String {
    let value = setting.value().map(|value| format!(" {value}"));
    format!(
        "--{}{}",
        setting.name().replace('_', "-"),
        value.unwrap_or_default()
    )
}

fn text(line: &str, pairs: &str) -> String {
    Text::new(&outcome(line, pairs)).spelling(flag).to_string()
}

fn page(line: &str, pairs: &str) -> String {
    Html::new(&outcome(line, pairs)).to_string()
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
        let (report, fit) = (text(&line, ""), outcome(&line, ""));
        let (record, affine) = (fit.solution().record(), fit.solution().linear_part());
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
            let helmert = match record.model {
                FitModel::Transformation(Model::Helmert) => Helmert::exact(parameters),
                FitModel::Transformation(Model::BursaWolf) => Helmert::small_angle(parameters),
                _ => Helmert::small_angle(parameters)
                    .unwrap()
                    .about(centroid.into()),
            };
            let helmert = helmert.unwrap();
            for point in &record.points {
                let source = Cartesian::from(point.source);
                assert!(
                    (helmert.forward(source) - affine.forward(source))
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
            outcome(&format!("{line} {kind}"), ""),
        );
        let typed = names
            .split(' ')
            .map(|name| format!(" +{name}={}", row(&report, name)[0]));
        let system = format!(
            "+proj={kind} +datum=WGS84{}",
            typed.collect::<Vec<_>>().concat()
        );
        let system = Crs::parse(&system).unwrap();
        let typed = Pipeline::new(&system.geographic(), &system, &Shift::none()).unwrap();
        for place in [[60.7, 56.81, 0.0], [60.43, 56.85, 0.0], [60.6, 56.7, 0.0]] {
            let ([a, b, _], [c, d, _]) = (
                typed.forward(place).unwrap(),
                fit.solution().forward(place).unwrap(),
            );
            assert!((a - c).abs().max((b - d).abs()) < 1e-4, "{kind}");
        }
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
        (REGIONAL, "", "The points agree"),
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

#[test]
fn of_heights_alone() {
    let pairs = "id,lat1,lon1,h1,e2,n2,h2\nA,48,11,500,,,453.004\nB,48.02,11,520,,,472.95\nC,48,11.03,480,,,433.03\nD,48.02,11.03,510,,,462.988\nE,48.01,11.01,505,,,457.983\nF,48.005,11.02,490,,,443.01\n";
    insta::assert_snapshot!(coarse(&text("calibrate --source-crs wgs84", pairs)));
}

#[test]
fn checks_that_say_nothing_are_shown_on_request() {
    let fit = outcome(&format!("{DATUM} --reject"), "");
    for is_shown in [false, true] {
        let report = Text::new(&fit).all_checks(is_shown).to_string();
        assert_eq!(
            ["Closing check", "Volume test", "Small-angle"].map(|check| report.contains(check)),
            [is_shown; 3]
        );
    }
}

#[test]
fn the_page_shows_a_field_its_error_and_its_covariance() {
    let line = "calibrate testdata/valley/gnss.csv testdata/valley/grid.csv --source-crs wgs84 --distortion collocation";
    let (text, page) = (text(line, ""), page(line, ""));
    for part in [
        "heights, with the field",
        "heights, without the field",
        "positions look like noise",
    ] {
        assert!(text.contains(part), "{part}");
    }
    for part in [
        "Correction of the height",
        "Expected error of a new point",
        "class=\"empirical\"",
        "class=\"fitted\"",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("NaN") && !page.contains("+proj="));
}

#[test]
fn a_name_that_looks_like_an_option_is_not_spelled_as_one() {
    let pairs = SQUARE.replace("A,", "option `reject`,");
    assert!(text("fit", &pairs).contains("option `reject`"));
}

/// The text of the cell after the one with this label.
fn cell_after<'a>(page: &'a str, label: &str) -> &'a str {
    let rest = page.split_once(&format!(">{label}</td><td>")).unwrap().1;
    rest.split_once('<').unwrap().0
}

#[test]
fn the_values_for_a_controller_give_the_grid() {
    let site = outcome(SITE, "");
    let page = Html::new(&site).to_string();
    let value = |label: &str| cell_after(&page, label).parse::<f64>().unwrap();
    let degrees = |label: &str| {
        let text = cell_after(&page, label);
        let parts = text
            .split_terminator(['°', '′', '″'])
            .zip([1.0, 60.0, 3600.0]);
        let size: f64 = parts
            .map(|(part, count)| part.parse::<f64>().unwrap().abs() / count)
            .sum();
        if text.starts_with('-') { -size } else { size }
    };
    let projection = format!(
        "+proj=tmerc +datum=WGS84 +lat_0={} +lon_0={}",
        degrees("Origin latitude"),
        degrees("Origin longitude")
    );
    let [gnss, projection] = ["wgs84", &projection].map(|text| Crs::parse(text).unwrap());
    let point = [37.61, 55.757, 180.0];
    let [x, y, _] = Pipeline::new(&gnss, &projection, &Shift::none())
        .unwrap()
        .forward(point)
        .unwrap();

    let origin = [
        value("Horizontal origin, east"),
        value("Horizontal origin, north"),
    ];
    let ([x, y], (sin, cos)) = (
        [x - origin[0], y - origin[1]],
        degrees("Rotation").to_radians().sin_cos(),
    );
    let east = origin[0] + value("Translation east") + value("Scale factor") * (x * cos + y * sin);
    let north =
        origin[1] + value("Translation north") + value("Scale factor") * (y * cos - x * sin);
    let tilt = value("Slope east") * (east - value("Vertical origin, east"))
        + value("Slope north") * (north - value("Vertical origin, north"));
    let keyed = [east, north, point[2] + value("Vertical shift") + tilt / 1e6];
    let wanted = site.solution().forward(point).unwrap();
    assert!(
        (0..3).all(|axis| (keyed[axis] - wanted[axis]).abs() < 5e-4),
        "{keyed:?} is not {wanted:?}"
    );
}

#[test]
fn the_page_has_a_title_block_and_its_residuals_before_all_else() {
    let folder = format!("{}/../../testdata/fits", env!("CARGO_MANIFEST_DIR"));
    let page = page(
        "fit --project Mill<Lane> --author Ёлкин --sigma 1cm",
        SQUARE,
    );
    let place = |part: &str| page.find(part).unwrap_or_else(|| panic!("no {part}"));
    let parts = [
        "Mill&lt;Lane&gt;",
        "Ёлкин",
        "(UTC)",
        "Horizontal",
        "Target x",
        "220.0000",
        "<svg",
        "90°00′00.000″",
        "Signature",
    ];
    assert!(parts.map(place).is_sorted(), "{:?}", parts.map(place));

    // Python's zlib.crc32 gives this.
    let file = |name| Points::file(format!("{folder}/../rinner/{name}.csv"));
    let page = Html::new(&FitJob::new(file("source"), file("target")).run().unwrap()).to_string();
    assert!(page.contains("source.csv, CRC-32 a7c6eb23"));
}

#[test]
fn lengths_are_in_the_jobs_own_unit() {
    let rows =
        "A,0,0,0,0\nB,1000,0,1000,0\nC,1000,1000,1000,1000\nD,0,1000,0,1000\nE,500,500,500.5,500\n";
    for (header, heading, miss) in [
        (
            "id,e1 (ft),n1 (ft),e2 (ft),n2 (ft)",
            "Residuals in feet",
            "at most 0.4000 ft\n",
        ),
        (
            "id,e1,n1,e2,n2",
            "Residuals in the target's unit",
            "at most 0.4000\n",
        ),
    ] {
        let report = text("fit", &format!("{header}\n{rows}"));
        assert!(
            report.contains(heading)
                && report.contains(miss)
                && row(&report, "E").contains(&"-0.4000"),
            "{report}"
        );
    }
}

#[test]
fn the_table_of_residuals_keeps_names_as_text() {
    let pairs = "id,e1,n1,e2,n2\n=1+1,0,0,0,0\n\"a,b\",10,0,10,0\nC,10,10,10,10\nD,0,10,0,10\nE,5,5,5.3,5.4\n";
    let (fit, mut csv) = (outcome("fit --model translation", pairs), Vec::new());
    Residuals::new(&fit)
        .write(TableFormat::Csv, &mut csv)
        .unwrap();
    let lines = Vec::from_iter(str::from_utf8(&csv).unwrap().lines());
    assert!(lines[0].starts_with("id,horizontal,vertical,east,north,as_new,unit,status,source_e,"));
    assert!(lines[1].starts_with("'=1+1,0.1,,0.06,0.08,") && lines[2].starts_with("\"a,b\",0.1,"));
    assert!(
        lines[5].starts_with("E,0.4,,-0.24,-0.32,0.5,") && lines[5].ends_with(",5,5,,5.3,5.4,")
    );
    assert!(TableFormat::of_file("r.pdf".as_ref()).is_err());
}

#[test]
fn a_shift_between_frames_is_in_millimetres() {
    let rows = [
        [6.4e6, 0.0, 0.0],
        [0.0, 6.4e6, 0.0],
        [0.0, 0.0, 6.4e6],
        [-6.4e6, 0.0, 0.0],
    ]
    .map(|[x, y, z]| format!("{x},{y},{z},{},{y},{z}\n", x + 0.0042));
    let report = text("fit", &format!("x1,y1,z1,x2,y2,z2\n{}", rows.concat()));
    assert!(
        row(&report, "tx").contains(&"4.20")
            && row(&report, "tx").contains(&"mm")
            && row(&report, "rx").contains(&"mas"),
        "{report}"
    );
}

fn networks(name: &str) -> Points {
    let path = format!(
        "{}/../../testdata/networks/{name}",
        env!("CARGO_MANIFEST_DIR")
    );
    Points::reader(name, std::fs::File::open(path).unwrap())
}

#[test]
fn of_a_block() {
    let scans = (1..=4)
        .map(|scan| networks(&format!("scan{scan}.csv")))
        .collect();
    let block = geo_workflow::BlockJob::new(scans, Some(networks("control.csv")))
        .run()
        .unwrap();
    insta::assert_snapshot!(Text::new(&block).spelling(flag).to_string());
    assert!(Html::new(&block).to_string().matches("<ellipse").count() >= 7);
}

#[test]
fn of_a_comparison() {
    let mut job = geo_workflow::CompareJob::new(networks("spring.csv"), networks("autumn.csv"));
    job.options.network.sigma = Some([geo_ellipsoid::Metres(0.0008); 2]);
    let comparison = job.run().unwrap();
    insta::assert_snapshot!(Text::new(&comparison).spelling(flag).to_string());
    assert!(
        Html::new(&comparison)
            .to_string()
            .matches("<ellipse")
            .count()
            >= 8
    );
}
