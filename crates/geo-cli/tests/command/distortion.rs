//! Distortion fields, from the fit to the grid file. `testdata/README.md` gives the truth.

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{assert_close, fail, numbers, succeed, words};

const BENT: &str = "fit testdata/bent/sk42-gk7.csv testdata/bent/wgs84.csv --source-crs sk42/gk7 --target-crs wgs84 --model translation";
const VALLEY: &str =
    "calibrate testdata/valley/gnss.csv testdata/valley/grid.csv --source-crs wgs84";
const SITE: &str = "calibrate testdata/site/gnss.csv testdata/site/grid.csv --source-crs wgs84";
const OLD: &str = "id,e,n,h\nA,7450000,6175000,195\nB,7410000,6160000,195\nC,7490000,6200000,195\n";
const GNSS: &str = "id,lon,lat,h\nA,37.6,55.75,200\nB,37.65,55.77,200\nC,37.55,55.73,200\n";

struct Saved {
    folder: TempDir,
    record: Value,
    stderr: String,
}

impl Saved {
    fn new(job: &str, options: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let done = succeed(&words(&format!("{job} {options} --json")), "");
        std::fs::write(folder.path().join("fit.json"), &done.stdout).unwrap();
        Self {
            record: serde_json::from_str(&done.stdout).unwrap(),
            stderr: done.stderr,
            folder,
        }
    }

    /// The words of a command, in which `@` starts the name of a file in the folder.
    fn spelled(&self, line: &str) -> Vec<String> {
        let folder = format!("{}/", self.folder.path().display());
        words(line)
            .iter()
            .map(|word| word.replace('@', &folder))
            .collect()
    }

    #[track_caller]
    fn run(&self, line: &str, input: &str) -> crate::support::Outcome {
        succeed(
            &self
                .spelled(line)
                .iter()
                .map(String::as_str)
                .collect::<Vec<_>>(),
            input,
        )
    }

    #[track_caller]
    fn refusal(&self, line: &str) -> String {
        fail(
            1,
            &self
                .spelled(line)
                .iter()
                .map(String::as_str)
                .collect::<Vec<_>>(),
            OLD,
        )
    }

    fn ids(&self, flag: &str, value: bool) -> Vec<&str> {
        let points = self.record["points"].as_array().unwrap().iter();
        points
            .filter(|point| point[flag] == value)
            .map(|point| point["id"].as_str().unwrap())
            .collect()
    }
}

#[test]
fn neighbours_find_a_blunder_that_the_distortion_hides() {
    let plain = Saved::new(BENT, "--reject");
    assert!(
        plain.ids("suspect", true).is_empty() && plain.stderr.contains("--distortion collocation")
    );

    let tilted = Saved::new(&BENT.replace("translation", "helmert"), "--distortion tin");
    assert!(
        tilted.stderr.contains("--model translation"),
        "{}",
        tilted.stderr
    );

    let flagged = Saved::new(BENT, "--distortion collocation");
    assert_eq!(flagged.ids("suspect", true), ["B41"]);
    assert!(flagged.ids("used", false).is_empty() && !flagged.stderr.contains("systematic"));

    let clean = Saved::new(BENT, "--distortion collocation --reject --exclude B7");
    assert_eq!(clean.ids("used", false), ["B7", "B41"]);
    assert_eq!(clean.ids("suspect", true), ["B41"]);
    assert_eq!(
        (&clean.record["version"], &clean.record["verdict"]["level"]),
        (&2.into(), &"good".into())
    );
    let rms = |key: &str| {
        clean.record["distortion"]["plan"][key]["rms"]
            .as_f64()
            .unwrap()
    };
    assert!(rms("without_field") > 0.3 && rms("with_field") < 0.03);
}

#[test]
fn field_takes_the_true_distortion_out_and_every_route_agrees() {
    let fit = Saved::new(BENT, "--distortion collocation --reject");
    let applied = fit.run("apply @fit.json - --decimals 7 --sigmas", OLD);
    let got = numbers(&applied.stdout, ["lon", "lat"]);
    // By PROJ, from the points less their synthetic distortion. 2e-7° is 13 mm east and 22 mm north.
    assert_close(
        &got,
        &[
            [38.203_025_553, 55.695_060_496],
            [37.571_993_057, 55.554_594_348],
            [38.838_188_133, 55.922_081_263],
        ],
        2e-7,
    );
    assert!(
        numbers(&applied.stdout, ["se", "sn"])
            .as_flattened()
            .iter()
            .all(|sigma| (0.008..0.02).contains(sigma))
    );

    let moved = fit.run("apply @fit.json - --decimals 7", OLD).stdout;
    for back in [
        "apply @fit.json - --inverse",
        "convert - --from wgs84 --to sk42/gk7 --via @fit.json",
    ] {
        let back = fit.run(&format!("{back} --decimals 7"), &moved).stdout;
        assert_close(&numbers(&back, ["e", "n"]), &numbers(OLD, ["e", "n"]), 1e-6);
    }
    let flat = OLD.replace(",195", "").replace(",h", "");
    let moved = fit.run("apply @fit.json - --decimals 7", &flat).stdout;
    let back = fit
        .run("apply @fit.json - --inverse --decimals 7", &moved)
        .stdout;
    assert_close(&numbers(&back, ["e", "n"]), &numbers(OLD, ["e", "n"]), 1e-6);

    for (format, file) in [("ntv2", "old.gsb"), ("geotiff", "old.tif")] {
        let said = fit
            .run(
                &format!("export @fit.json --format {format} -o @{file}"),
                "",
            )
            .stderr;
        assert!(
            said.contains("the loss is at most 0.00") && !said.contains("warning"),
            "{said}"
        );
        let converted = fit.run(
            &format!("convert - --from sk42/gk7 --to wgs84 --via @{file} --decimals 5"),
            OLD,
        );
        assert_close(&numbers(&converted.stdout, ["lon", "lat"]), &got, 4.5e-8);
    }
    let coarse = fit
        .run(
            "export @fit.json --format ntv2 --spacing 20km -o @coarse.gsb",
            "",
        )
        .stderr;
    assert!(
        coarse.contains("warning: the file differs from the fit by more than 5 mm"),
        "{coarse}"
    );

    for format in ["proj", "towgs84", "wkt2", "mapinfo"] {
        assert!(
            fit.refusal(&format!("export @fit.json --format {format}"))
                .contains("--format ntv2")
        );
    }
    assert!(
        fit.refusal("export @fit.json --format gtx -o @none.gtx")
            .contains("has none")
    );
    let by_formula = "convert - --from sk42/gk7 --to wgs84 --via @fit.json --formula differential";
    assert!(fit.refusal(by_formula).contains("formula"));

    let far = fit.run("apply @fit.json - --sigmas", "e,n,h\n7590000,6175000,195\n");
    assert!(
        far.stderr.contains("fades") && numbers(&far.stdout, ["se"])[0][0] > 0.2,
        "{}",
        far.stderr
    );
}

#[test]
fn calibration_fits_a_local_geoid_and_leaves_the_positions_alone() {
    let site = Saved::new(VALLEY, "--distortion collocation");
    assert!(
        site.stderr.contains("positions look like noise"),
        "{}",
        site.stderr
    );
    assert!(site.record["steps"]["distortion"]["plan"].is_null());
    let heights = numbers(
        &site.run("apply @fit.json - --decimals 5", GNSS).stdout,
        ["h"],
    );
    assert_close(&heights, &[[185.4896], [185.5160], [185.5389]], 0.008);

    site.run("export @fit.json --format gtx -o @valley.gtx", "");
    let geoid = geo_grid::HeightGrid::open(site.folder.path().join("valley.gtx")).unwrap();
    let mut points = numbers(GNSS, ["lon", "lat", "h"]);
    geoid.subtract_batch(&mut points).unwrap();
    assert_close(
        &points.iter().map(|point| [point[2]]).collect::<Vec<_>>(),
        &heights,
        0.005,
    );
    assert!(
        site.refusal("export @fit.json --format ntv2 -o @none.gsb")
            .contains("--format gtx")
    );
}

#[test]
fn few_points_get_no_collocation_but_triangles_keep_them() {
    let (plain, asked) = (
        Saved::new(SITE, "--exclude S9"),
        Saved::new(SITE, "--exclude S9 --distortion collocation"),
    );
    assert!(
        asked.stderr.contains("needs at least 8"),
        "{}",
        asked.stderr
    );
    assert_eq!(
        (&asked.record["version"], &asked.record["example"]),
        (&1.into(), &plain.record["example"])
    );

    let kept = Saved::new(SITE, "--distortion tin");
    let applied = kept
        .run("apply @fit.json testdata/site/gnss.csv --decimals 7", "")
        .stdout;
    let given = include_str!("../../../../testdata/site/grid.csv");
    // S1 has no height, and S2 no position.
    let complete = |text: &str| {
        let rows = text
            .lines()
            .filter(|row| !row.starts_with("S1,") && !row.starts_with("S2,"));
        numbers(&rows.collect::<Vec<_>>().join("\n"), ["e", "n", "h"])
    };
    assert_close(&complete(&applied), &complete(given), 1e-6);

    kept.run("export @fit.json --format tinshift -o @site.json", "");
    let file = geo_grid::Triangulation::open(kept.folder.path().join("site.json")).unwrap();
    let middle = "lon,lat,h\n37.603,55.751,200\n";
    let ours = numbers(
        &kept.run("apply @fit.json -", middle).stdout,
        ["e", "n", "h"],
    );
    assert_close(
        &[file.forward([37.603, 55.751, 200.0]).unwrap()],
        &ours,
        0.005,
    );
}

#[test]
fn page_shows_the_field_its_error_and_its_covariance() {
    let site = Saved::new(SITE, "");
    let text = site
        .run(
            &format!("{VALLEY} --distortion collocation --report @page.html"),
            "",
        )
        .stdout;
    assert!(
        text.contains("heights, with the field") && text.contains("heights, without the field")
    );
    let page = std::fs::read_to_string(site.folder.path().join("page.html")).unwrap();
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
