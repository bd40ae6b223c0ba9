//! Fits, with their options written as the command's flags. `testdata/README.md` gives the truth.

use clap::Parser;
use geo_crs::fit::{FitModel, Solution, VerdictLevel};
use geo_datum::fit::Model;
use geo_workflow::options::{CalibrateOptions, ControlReadingOptions, FitOptions};
use geo_workflow::{CalibrateJob, Code, Error, FitJob, FitOutcome, Level};

use crate::sample;
use crate::support::{apply, assert_close, refusal, text};

pub(crate) const DATUM: &str =
    "fit sk42-wgs84/sk42-gk7.csv sk42-wgs84/wgs84.csv --source-crs sk42/gk7 --target-crs wgs84";
/// A quarter turn, a scale of 2 and a shift of (100, 200).
const SQUARE: &str =
    "id,x1,y1,x2,y2\nA,0,0,100,200\nB,10,0,100,220\nC,10,10,80,220\nD,0,10,80,200\n";

#[derive(Parser)]
#[command(no_binary_name = true)]
enum Job {
    Fit {
        files: Vec<String>,
        #[command(flatten)]
        options: FitOptions,
        #[command(flatten)]
        reading: ControlReadingOptions,
    },
    Calibrate {
        files: Vec<String>,
        #[command(flatten)]
        options: CalibrateOptions,
        #[command(flatten)]
        reading: ControlReadingOptions,
    },
}

/// Runs a job on two files of `testdata`, or else on one text of pairs, or on two with a blank line between them.
pub(crate) fn job(line: &str, points: &str) -> Result<FitOutcome, Error> {
    let input = |files: Vec<String>, reading: ControlReadingOptions| match (
        &files[..],
        points.split_once("\n\n"),
    ) {
        ([source, target], _) => reading.input(sample(source), Some(sample(target))),
        (_, Some((source, target))) => reading.input(text(source), Some(text(target))),
        _ => reading.input(text(points), None),
    };
    match Job::try_parse_from(line.split_whitespace()).unwrap() {
        Job::Fit {
            files,
            options,
            reading,
        } => FitJob::with(input(files, reading)?, options).run(),
        Job::Calibrate {
            files,
            options,
            reading,
        } => CalibrateJob::with(input(files, reading)?, options).run(),
    }
}

#[track_caller]
pub(crate) fn solved(line: &str, points: &str) -> Solution {
    job(line, points).unwrap().solution().clone()
}

#[track_caller]
pub(crate) fn parameters<const N: usize>(fit: &Solution, names: [&str; N]) -> [[f64; N]; 1] {
    [names.map(|name| fit.outline().parameters.get(name).unwrap().value)]
}

pub(crate) fn level(fit: &Solution) -> VerdictLevel {
    fit.outline().verdict.level
}

pub(crate) fn warnings(fit: &Solution) -> Vec<Code> {
    let warnings = fit
        .outline()
        .warnings
        .iter()
        .filter(|told| told.level() > Level::Note);
    warnings.map(|told| told.code()).collect()
}

/// The names of the points that are suspect, and of those that are not used.
pub(crate) fn flagged(fit: &Solution) -> [Vec<&str>; 2] {
    let points = fit.record().points.iter();
    [false, true].map(|unused| {
        let chosen = points
            .clone()
            .filter(|point| if unused { !point.used } else { point.suspect });
        chosen.map(|point| point.id.as_str()).collect()
    })
}

#[test]
fn rejects_the_planted_blunder_and_finds_the_true_shift() {
    let fit = solved(
        &format!("{DATUM} --reject --convention coordinate-frame"),
        "",
    );
    assert_eq!(
        (flagged(&fit)[1].as_slice(), warnings(&fit)),
        (&["T9"][..], vec![])
    );
    for (name, truth) in [
        ("tx", 23.57),
        ("ty", -140.95),
        ("tz", -79.8),
        ("rx", 0.0),
        ("ry", -0.35),
        ("rz", -0.79),
        ("s", -0.22),
    ] {
        let sigma = fit.outline().parameters.get(name).unwrap().sigma.unwrap();
        assert_close(&parameters(&fit, [name]), &[[truth]], 3.0 * sigma);
    }
}

#[test]
fn reads_pairs_and_qgis_points() {
    let qgis = "mapX,mapY,sourceX,sourceY,enable\n100,200,0,0,1\n100,220,10,0,1\n5,5,5,5,0\n";
    for input in [SQUARE, qgis] {
        let fit = solved("fit", input);
        assert_eq!(
            fit.outline().model,
            FitModel::Transformation(Model::Helmert2d)
        );
        assert_close(
            &parameters(&fit, ["tx", "ty", "rz", "s"]),
            &[[100.0, 200.0, 324_000.0, 1e6]],
            1e-6,
        );
    }
}

#[test]
fn a_named_grid_and_plain_points_without_heights_are_fitted_in_the_plane() {
    let pairs = "id,e1,n1,e2,n2\nA,500000,6e6,0,0\nB,509000,6e6,9000,0\nC,500000,6009000,0,9000\n";
    let fit = solved("fit --source-crs wgs84/utm37n", pairs);
    assert_close(
        &parameters(&fit, ["tx", "ty", "s"]),
        &[[-5e5, -6e6, 0.0]],
        1e-6,
    );
}

#[test]
fn gnss_against_a_grid_without_a_system_is_a_calibration() {
    let site = "site/gnss.csv site/grid.csv --source-crs wgs84";
    let [fitted, calibrated] =
        ["fit", "calibrate"].map(|command| solved(&format!("{command} {site}"), ""));
    assert_eq!(fitted.outline().parameters, calibrated.outline().parameters);
    let in_space = solved(&format!("fit {site} --model helmert"), "");
    assert!(
        warnings(&in_space).contains(&Code::GridWithoutSystem)
            && level(&in_space) != VerdictLevel::Good
    );
}

/// Four points of a state grid and of a mine's, which is scaled by 200 ppm and has levels 1,000 m higher.
fn mine(header: &str) -> String {
    let row = |(name, [e, n, h]): (&str, [f64; 3])| {
        format!(
            "{name},{},{},{h},{},{},{}\n",
            352e3 + e,
            6597e3 + n,
            1.0002 * e,
            1.0002 * n,
            h + 1e3
        )
    };
    let rows = [
        ("A", [0.0, 0.0, 360.0]),
        ("B", [900.0, 50.0, 362.0]),
        ("C", [850.0, 700.0, 359.0]),
        ("D", [-40.0, 800.0, 361.0]),
    ];
    format!("{header}\n{}", rows.map(row).concat())
}

#[test]
fn levelled_heights_are_not_scaled() {
    let pairs = mine("id,e1,n1,RL1,e2,n2,RL2");
    let two_points = pairs.lines().take(3).collect::<Vec<_>>().join("\n");
    for (line, pairs) in [
        ("fit", &pairs),
        ("fit", &two_points),
        ("fit --source-crs EPSG:28351", &pairs),
        ("fit --fix rx=0,ry=0", &pairs),
    ] {
        let moved = apply(
            &solved(line, pairs),
            "--no-header",
            "e,n,RL\n352100,6597100,-640\n",
        )
        .unwrap();
        assert_eq!(moved.csv.trim(), "100.0200,100.0200,360.0000", "{line}");
    }
}

#[test]
fn holding_the_tilts_against_a_map_grid_means_level() {
    let fit = solved(
        "fit --source-crs EPSG:28351 --model helmert --fix rx=0,ry=0",
        &mine("id,e1,n1,h1,e2,n2,h2"),
    );
    assert_close(
        &parameters(&fit, ["rz", "s", "dh", "slope_e"]),
        &[[0.0, 200.0, 1e3, 0.0]],
        1e-5,
    );
    let datum = solved(&format!("{DATUM} --fix rx=0,ry=0,rz=0"), "");
    assert_eq!(
        datum.outline().model,
        FitModel::Transformation(Model::Helmert)
    );
}

#[test]
fn the_distances_show_the_unit_of_a_side_that_names_none() {
    let pairs = "id,e1,n1,e2,n2\nA,500000,6e6,0,0\nB,501200,6e6,3937,0\nC,500000,6001200,0,3937\n";
    let fit = solved("fit --source-crs wgs84/utm37n", pairs);
    assert_close(&parameters(&fit, ["s"]), &[[0.0]], 1e-6);
    assert_close(
        &apply(&fit, "--inverse", "e (m),n (m)\n600,0\n")
            .unwrap()
            .numbers(["e"]),
        &[[500_600.0]],
        1e-9,
    );
    // Whichever foot a heading means, it is that of the fit's own points.
    let in_feet = apply(&fit, "--inverse", "e (ft),n (ft)\n3937,0\n").unwrap();
    assert_close(&in_feet.numbers(["e"]), &[[501_200.0]], 1e-9);
}

#[test]
fn a_copy_under_another_name_counts_once() {
    let [a, b, c] = ["A,0,0,5,0\n", "B,9,0,14,0.01\n", "C,0,9,5.02,9\n"];
    let copy = |line: &str| format!("copy of {line}");
    let once = solved("fit", &format!("id,x1,y1,x2,y2\n{a}{b}{c}"));
    let twice = solved(
        "fit",
        &format!("id,x1,y1,x2,y2\n{a}{}{b}{c}{}", copy(a), copy(c)),
    );
    assert_eq!(twice.record().points, once.record().points);
    assert!(twice.outline().has_warning(Code::RepeatedPoints));
}

#[test]
fn a_tilt_between_level_headings_is_no_blunder() {
    let pairs =
        "id,e1,n1,h1,e2,n2,h2\nA,0,0,0,0,0,0\nB,9,0,0,9,0,0\nC,0,9,0,0,0,9\nD,0,0,9,0,-9,0\n";
    let fit = solved("fit", pairs);
    assert_close(
        &[fit.forward([1.0, 2.0, 3.0]).unwrap()],
        &[[1.0, -3.0, 2.0]],
        1e-9,
    );
}

#[test]
fn a_pairs_sides_need_not_both_be_numbered() {
    for pairs in [
        "x,y,x1,y1\n0,0,5,0\n9,0,14,0\n",
        "x2,y2,x,y\n5,0,0,0\n14,0,9,0\n",
        "x,y,source_x,source_y\n5,0,0,0\n14,0,9,0\n",
        "x1,y1,sigma,x2,y2,sigma\n0,0,0.1,5,0,0.2\n9,0,0.1,14,0,0.2\n",
    ] {
        assert_close(&parameters(&solved("fit", pairs), ["tx"]), &[[5.0]], 1e-9);
    }
}

#[test]
fn a_small_angle_model_names_a_rotation_that_is_too_large() {
    let half_turn = "x1,y1,z1,x2,y2,z2\n0,0,0,0,0,0\n9,0,0,-9,0,0\n0,9,0,0,-9,0\n0,0,2,0,0,2\n";
    assert!(refusal(job("fit --model bursa-wolf", half_turn), Code::CannotFit).contains("helmert"));
}

/// A shift of (10, 20, 3), with B's height 2 m wrong.
pub(crate) fn five_points(usage: &str) -> String {
    let rows = [
        "A,400,0,50,410.004,19.997,53.01,",
        &format!("B,120,380,55,129.996,400.003,60,{usage}"),
        "C,-320,240,45,-310.002,260.004,47.99,HV",
        "D,-320,-240,52,-309.997,-220.003,55.015,both",
        "E,120,-380,48,129.999,-360.001,50.99,Horz and Vert",
    ];
    format!("id,e1,n1,h1,e2,n2,h2,use\n{}\n", rows.join("\n"))
}

#[test]
fn a_column_switches_a_height_off() {
    let fit = solved("fit --heights constant", &five_points("plan"));
    assert_close(&parameters(&fit, ["dh"]), &[[3.00125]], 1e-9);
    let refusal = refusal(job("fit", &five_points("maybe")), Code::BadUsage);
    assert!(
        refusal.contains("line 3") && refusal.contains("plan, height or none"),
        "{refusal}"
    );
}

/// The targets are 1 sigma off east and 2 north, in a pattern that no similarity takes up,
/// so the weighted squares sum to 4 · (1 + 4).
#[test]
fn standard_deviations_follow_their_axes_in_any_layout() {
    let rows = [
        (0.0, 0.0, 1.0),
        (90.0, 0.0, -1.0),
        (90.0, 90.0, 1.0),
        (0.0, 90.0, -1.0),
    ];
    let squares = |line: &str, header: &str, north_first: bool, sigmas: &str| {
        let row = |(east, north, sign): (f64, f64, f64)| {
            let (east, north) = (east + 5e5, north + 635e4);
            let [e, n] = [east + 0.01 * sign, north + 0.1 * sign];
            let [a, b] = if north_first { [n, e] } else { [e, n] };
            format!("{east},{north},0,{a},{b},0,{sigmas}\n")
        };
        let pairs = format!("e1,n1,h1,{header}\n{}", rows.map(row).concat());
        let fit = solved(line, &pairs);
        let record = fit.outline();
        record.sigma0.unwrap().powi(2) * record.dof as f64
    };
    let plane = "fit --model helmert2d";
    for (line, header, north_first, sigmas) in [
        (
            "fit --model translation",
            "e2,n2,h2,se,sn,sh",
            false,
            "0.01,0.05,1",
        ),
        (
            "fit --model translation",
            "x2,y2,z2,se,sn,sh",
            false,
            "0.01,0.05,1",
        ),
        (plane, "x2,y2,h2,se,sn,sh", true, "0.01,0.05,1"),
        (plane, "x2,y2,h2,mx,my,mh", true, "0.05,0.01,1"),
        (plane, "n2,e2,h2,sx,sy,sz", true, "0.05,0.01,1"),
        (plane, "e2,n2,h2,mx,my,mh", false, "0.05,0.01,1"),
        (
            plane,
            "e2,n2,h2,Easting RMS,Northing RMS,Height RMS",
            false,
            "0.01,0.05,1",
        ),
        (
            plane,
            "e2 (ft),n2 (ft),h2 (ft),se (ft),sn (ft),sh (ft)",
            false,
            "0.01,0.05,1",
        ),
    ] {
        let squares = squares(line, header, north_first, sigmas);
        assert!((squares - 20.0).abs() < 1e-3, "{header}: {squares}");
    }
}
