//! Blocks and comparisons. The expected values are scipy's, from `testdata/networks/make_networks.py`.

use geo_crs::fit::VerdictLevel;
use geo_workflow::options::StopOptions;
use geo_workflow::{
    BlockJob, BlockOutcome, Code, CompareJob, CompareOutcome, ControlInput, Error, Points,
};
use serde_json::from_value;

use crate::sample;
use crate::support::{apply, assert_close, contents, expected, options, refusal, text};

fn scans() -> Vec<Points> {
    (1..=4)
        .map(|scan| sample(&format!("networks/scan{scan}.csv")))
        .collect()
}

fn block(flags: &str, models: Vec<Points>, control: &str) -> Result<BlockOutcome, Error> {
    BlockJob {
        options: options(flags),
        ..BlockJob::new(models, Some(text(control)))
    }
    .run()
}

#[test]
fn a_block_is_the_dense_least_squares_solution() {
    let found = block("--model rigid", scans(), &contents("networks/control.csv")).unwrap();
    let (wanted, whole) = (
        &expected("networks")["block"],
        found.whole().solution().outline(),
    );
    assert_eq!(
        (whole.dof as u64, whole.verdict.level),
        (wanted["dof"].as_u64().unwrap(), VerdictLevel::Good)
    );
    assert_close(
        &[[whole.sigma0.unwrap()]],
        &[[wanted["sigma0"].as_f64().unwrap()]],
        1e-8,
    );
    assert_eq!(found.solution().points.len(), 12);
    for point in &found.solution().points {
        let [x, y, z, sx, sy, sz] = from_value(wanted["points"][&point.id].clone()).unwrap();
        assert_close(&[point.position.into()], &[[x, y, z]], 1e-7);
        // Held control has a thousandth of the scans' deviation.
        assert_close(
            &[point.spread.unwrap().sigmas.map(|sigma| sigma.0)],
            &[[sx, sy, sz]],
            2e-6,
        );
    }
}

#[test]
fn each_model_is_saved_and_moves_its_own_points_onto_the_block() {
    let (found, folder) = (
        block("--model rigid", scans(), &contents("networks/control.csv")).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    found.save(folder.path(), &StopOptions::default()).unwrap();
    let file = folder.path().join("scan2.json");
    let pose = geo_workflow::load_fit(
        geo_workflow::FitFile::Path(&file),
        &geo_crs::GridFolders::new(),
    )
    .unwrap();
    let moved = apply(&pose, "", &contents("networks/scan2.csv"))
        .unwrap()
        .numbers(["e", "n", "H"]);
    let [e, n, h, ..]: [f64; 6] =
        from_value(expected("networks")["block"]["points"]["T6"].clone()).unwrap();
    assert_close(&moved[2..3], &[[e, n, h]], 0.004);
}

#[test]
fn wrong_control_is_found_and_a_loose_model_is_named() {
    let control = contents("networks/control.csv");
    let wrong = control.replace("T7,500067.4", "T7,500067.6");
    let kept = block("--model rigid", scans(), &wrong).unwrap();
    assert_eq!(
        kept.whole().solution().outline().verdict.level,
        VerdictLevel::Bad
    );
    let told = kept.whole().diagnostics();
    assert!(
        told.iter()
            .any(|told| told.to_string().contains("T7 in the control")),
        "{told:?}"
    );
    let mended = block("--model rigid --reject", scans(), &wrong).unwrap();
    assert!(mended.whole().solution().outline().sigma0.unwrap() < 0.002);

    let loose = Points::reader(
        "annex",
        "id,x,y,z\nT1,0,0,0\nT2,25,0,0\nX,3,9,1\n".as_bytes(),
    );
    let message = refusal(
        block("", scans().into_iter().chain([loose]).collect(), &control),
        Code::BlockNotJoined,
    );
    assert!(
        message.contains("annex") && message.contains("only 2"),
        "{message}"
    );
}

#[test]
fn a_rigid_model_in_millimetres_must_say_so() {
    let own = contents("networks/scan2.csv");
    let rows = own.lines().skip(1).map(|row| {
        let (name, cells) = row.split_once(',').unwrap();
        cells.split(',').fold(format!("\n{name}"), |row, cell| {
            format!("{row},{:.1}", 1e3 * cell.parse::<f64>().unwrap())
        })
    });
    let (rows, control) = (String::from_iter(rows), contents("networks/control.csv"));
    let with = |header: &str| {
        let mut models = scans();
        models[1] = text(&format!("{header}{rows}"));
        block("--model rigid", models, &control)
    };
    assert!(refusal(with("name,x,y,z"), Code::CannotFit).contains("their units"));
    let sigma0 = with("name,x (mm),y (mm),z (mm)")
        .unwrap()
        .whole()
        .solution()
        .outline()
        .sigma0;
    assert_close(
        &[[sigma0.unwrap()]],
        &[[expected("networks")["block"]["sigma0"].as_f64().unwrap()]],
        1e-8,
    );
}

#[test]
fn control_that_fits_either_way_up_is_a_question() {
    let (all, kept) = (
        contents("networks/control.csv"),
        ["name,", "T1,", "T7,", "T11,"],
    );
    let least = String::from_iter(
        all.split_inclusive('\n')
            .filter(|row| kept.iter().any(|start| row.starts_with(start))),
    );
    refusal(
        block("--model rigid", scans(), &least),
        Code::UprightAssumed,
    );
    let upright = block("--model rigid --accept upright-assumed", scans(), &least).unwrap();
    let point = &upright.solution().points[1];
    let [e, n, h, ..]: [f64; 6] =
        from_value(expected("networks")["block"]["points"][&point.id].clone()).unwrap();
    assert_close(&[point.position.into()], &[[e, n, h]], 0.02);
}

fn compare(flags: &str, surveys: [&str; 2]) -> CompareOutcome {
    CompareJob::with(
        ControlInput::Two(text(surveys[0]), text(surveys[1])),
        options(flags),
    )
    .run()
    .unwrap()
}

fn moved(outcome: &CompareOutcome) -> Vec<&str> {
    outcome
        .comparison()
        .points
        .iter()
        .filter(|point| point.moved)
        .map(|point| &*point.id)
        .collect()
}

#[test]
fn displacements_count_from_the_points_that_stayed() {
    let ([first, second], wanted) = (
        ["spring", "autumn"].map(|name| contents(&format!("networks/{name}.csv"))),
        expected("networks"),
    );
    let found = compare("--sigma 0.8mm", [&first, &second]);
    assert_eq!(moved(&found), ["P3", "P6"]);
    for point in &found.comparison().points {
        assert_close(
            &[point.vector],
            &[from_value(wanted["displacements"][&point.id].clone()).unwrap()],
            1e-7,
        );
    }
    assert_eq!(
        moved(&compare("--sigma 0.8mm --model rigid2d", [&first, &second])),
        ["P3"]
    );
    assert_eq!(
        moved(&compare("--sigma 0.8mm --model heights", [&first, &second])),
        ["P6"]
    );
}

#[test]
fn a_settlement_has_the_deviation_of_a_difference_from_a_mean() {
    let surveys = [
        "id,H\nA,10\nB,11\nC,12\nD,13\nE,14\n",
        "id,H\nA,20.0002\nB,20.9998\nC,22.0001\nD,22.9999\nE,23.9930\n",
    ];
    let found = compare("--sigma 0.3mm", surveys);
    assert_eq!(moved(&found), ["E"]);
    let sunk = &found.comparison().points[4];
    let (got, sigma) = (
        [sunk.vector[2], sunk.spread.unwrap().sigmas[2].0],
        0.0003 * f64::sqrt(2.0 * 1.25),
    );
    assert_close(&[got], &[[-0.007, sigma]], 1e-9);
}

#[test]
fn latitudes_and_longitudes_move_east_north_and_up() {
    let first = "id,lat,lon,h\nA,0,0,0\nB,0,0.002,9\nC,0.002,0,4\nD,0.002,0.002,0\nE,0.001,0.003,7\nF,0,0.001,0\n";
    let found = compare(
        "--sigma 1mm --source-crs wgs84",
        [first, &first.replace("F,0,0.001,0", "F,0,0.0010002,-0.01")],
    );
    assert_eq!(moved(&found), ["F"]);
    assert_close(
        &[found.comparison().points[5].vector],
        &[[6_378_137.0 * f64::to_radians(2e-7), 0.0, -0.01]],
        1e-7,
    );
}
