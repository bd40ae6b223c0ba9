//! Distortion fields, from the fit to the grid file. `testdata/README.md` gives the truth.

use std::path::PathBuf;

use geo_crs::fit::{Solution, VerdictLevel};
use geo_datum::field::Part;
use geo_workflow::{Code, Diagnostic, export};
use tempfile::TempDir;

use crate::calibrate::SITE;
use crate::fitting::{flagged, job, level, solved, warnings};
use crate::support::{apply, assert_close, convert, numbers, options, refusal};

const BENT: &str = "fit bent/sk42-gk7.csv bent/wgs84.csv --source-crs sk42/gk7 --target-crs wgs84 --model translation";
const VALLEY: &str = "calibrate valley/gnss.csv valley/grid.csv --source-crs wgs84";
const OLD: &str = "id,e,n,h\nA,7450000,6175000,195\nB,7410000,6160000,195\nC,7490000,6200000,195\n";
const GNSS: &str = "id,lon,lat,h\nA,37.6,55.75,200\nB,37.65,55.77,200\nC,37.55,55.73,200\n";

fn with(job: &str, flags: &str) -> Solution {
    solved(&format!("{job} {flags}"), "")
}

/// Exports to a file of this name.
fn written(
    fit: &Solution,
    flags: &str,
    folder: &TempDir,
    name: &str,
) -> (PathBuf, Vec<Diagnostic>) {
    let (exported, path) = (
        export(fit, &options(flags)).unwrap(),
        folder.path().join(name),
    );
    std::fs::write(&path, exported.bytes).unwrap();
    (path, exported.diagnostics)
}

#[test]
fn neighbours_find_a_blunder_that_the_distortion_hides() {
    let plain = with(BENT, "--reject");
    assert!(flagged(&plain)[0].is_empty() && warnings(&plain) == [Code::SystematicResiduals]);
    let tilted = with(&BENT.replace("translation", "helmert"), "--distortion tin");
    assert!(warnings(&tilted).contains(&Code::DistortionTiltsFit));

    let found = with(BENT, "--distortion collocation");
    assert_eq!(
        (flagged(&found), warnings(&found)),
        ([vec!["B41"], vec![]], vec![Code::SuspectPoints])
    );
    let clean = with(BENT, "--distortion collocation --reject --exclude B7");
    assert_eq!(
        (flagged(&clean), level(&clean)),
        ([vec!["B41"], vec!["B7", "B41"]], VerdictLevel::Good)
    );
    let gain = clean
        .outline()
        .distortion
        .as_ref()
        .unwrap()
        .plan
        .as_ref()
        .unwrap();
    assert!(gain.without_field.unwrap().rms.0 > 0.3 && gain.with_field.unwrap().rms.0 < 0.03);
}

#[test]
fn field_takes_the_true_distortion_out_and_every_route_agrees() {
    let (outcome, folder) = (
        job(&format!("{BENT} --distortion collocation --reject"), "").unwrap(),
        TempDir::new().unwrap(),
    );
    let (fit, path) = (outcome.solution(), folder.path().join("fit.json"));
    outcome.save(&path, &options("")).unwrap();
    let applied = apply(fit, "--decimals 7 --sigmas", OLD).unwrap();
    let got = applied.numbers(["lon", "lat"]);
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
        applied
            .numbers(["se", "sn"])
            .as_flattened()
            .iter()
            .all(|sigma| (0.008..0.02).contains(sigma))
    );

    let moved = apply(fit, "--decimals 7", OLD).unwrap().csv;
    let flat = apply(
        fit,
        "--decimals 7",
        &OLD.replace(",195", "").replace(",h", ""),
    )
    .unwrap()
    .csv;
    for back in [
        apply(fit, "--inverse --decimals 7", &moved),
        apply(fit, "--inverse --decimals 7", &flat),
        convert(
            &format!(
                "--from wgs84 --to sk42/gk7 --via {} --decimals 7",
                path.display()
            ),
            &moved,
        ),
    ] {
        assert_close(
            &back.unwrap().numbers(["e", "n"]),
            &numbers(OLD, ["e", "n"]),
            1e-6,
        );
    }

    for (format, name) in [("ntv2", "old.gsb"), ("geotiff", "old.tif")] {
        let (file, told) = written(fit, &format!("--format {format}"), &folder, name);
        assert!(
            told.len() == 1 && told[0].to_string().contains("the loss is at most 0.00"),
            "{told:?}"
        );
        let converted = convert(
            &format!(
                "--from sk42/gk7 --to wgs84 --via {} --decimals 5",
                file.display()
            ),
            OLD,
        );
        assert_close(&converted.unwrap().numbers(["lon", "lat"]), &got, 4.5e-8);
    }
    assert_eq!(
        written(fit, "--format ntv2 --spacing 20km", &folder, "coarse.gsb").1[1].code(),
        Code::ExportLossy
    );
    for (format, words) in [
        ("proj", "ntv2"),
        ("towgs84", "ntv2"),
        ("wkt2", "ntv2"),
        ("mapinfo", "ntv2"),
        ("gtx", "has none"),
    ] {
        assert!(
            refusal(
                export(fit, &options(&format!("--format {format}"))),
                Code::UnsuitableFit
            )
            .contains(words)
        );
    }
    let by_formula = format!(
        "--from sk42/gk7 --to wgs84 --via {} --formula differential",
        path.display()
    );
    assert!(
        convert(&by_formula, OLD)
            .unwrap_err()
            .to_string()
            .contains("formula")
    );

    let far = apply(fit, "--sigmas", "e,n,h\n7590000,6175000,195\n").unwrap();
    assert!(
        far.message(Code::OutsideControlArea).contains("fades") && far.numbers(["se"])[0][0] > 0.2
    );
}

#[test]
fn calibration_fits_a_local_geoid_and_leaves_the_positions_alone() {
    let (site, folder) = (
        with(VALLEY, "--distortion collocation"),
        TempDir::new().unwrap(),
    );
    assert!(site.field().unwrap().layer(Part::Plan).is_none());
    let heights = apply(&site, "--decimals 5", GNSS).unwrap().numbers(["h"]);
    assert_close(&heights, &[[185.4896], [185.5160], [185.5389]], 0.008);

    let geoid = geo_grid::HeightGrid::open(written(&site, "--format gtx", &folder, "valley.gtx").0)
        .unwrap();
    let mut points = numbers(GNSS, ["lon", "lat", "h"]);
    geoid.subtract_batch(&mut points).unwrap();
    assert_close(
        &Vec::from_iter(points.iter().map(|point| [point[2]])),
        &heights,
        0.005,
    );
    assert!(
        refusal(
            export(&site, &options("--format ntv2")),
            Code::UnsuitableFit
        )
        .contains("gtx")
    );
}

#[test]
fn few_points_get_no_collocation_but_triangles_keep_them() {
    let (plain, asked) = (
        with(SITE, "--exclude S9"),
        with(SITE, "--exclude S9 --distortion collocation"),
    );
    let middle = [37.603, 55.751, 200.0];
    assert!(warnings(&asked).contains(&Code::DistortionTooFewPoints));
    assert_eq!(asked.forward(middle), plain.forward(middle));

    let (kept, folder) = (with(SITE, "--distortion tin"), TempDir::new().unwrap());
    let applied = apply(
        &kept,
        "--decimals 7",
        include_str!("../../../../testdata/site/gnss.csv"),
    )
    .unwrap()
    .csv;
    // S1 has no height, and S2 no position.
    let complete = |text: &str| {
        let rows = text
            .lines()
            .filter(|row| !row.starts_with("S1,") && !row.starts_with("S2,"));
        numbers(&rows.collect::<Vec<_>>().join("\n"), ["e", "n", "h"])
    };
    assert_close(
        &complete(&applied),
        &complete(include_str!("../../../../testdata/site/grid.csv")),
        1e-6,
    );
    let file =
        geo_grid::Triangulation::open(written(&kept, "--format tinshift", &folder, "site.json").0)
            .unwrap();
    assert_close(
        &[file.forward(middle).unwrap()],
        &[kept.forward(middle).unwrap()],
        0.005,
    );
}
