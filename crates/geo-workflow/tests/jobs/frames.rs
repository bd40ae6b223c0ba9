//! Frames that move. The models are synthetic, and the expected values are PROJ 9.9's.

use geo_workflow::options::FitOptions;
use geo_workflow::{Code, ControlInput, Error, FitJob, FitOutcome};

use crate::codes;
use crate::support::{assert_close, convert, numbers, options, refusal, testdata, text};

const SWEDEN: &str = "x,y,z\n3100000,1010000,5462000\n";
const LATER: &str = "--from itrf2014/xyz@2010 --to itrf2014/xyz@2025 --decimals 6";

fn xyz(flags: &str, points: &str) -> Vec<[f64; 3]> {
    numbers(&convert(flags, points).unwrap().csv, ["x", "y", "z"])
}

#[test]
fn points_move_by_a_velocity_grid_or_a_plate() {
    let by_grid = format!("{LATER} --motion {}", testdata("epochs/velocities.tif"));
    assert_close(
        &xyz(&by_grid, SWEDEN),
        &[[3_099_999.943_852, 1_010_000.083_543, 5_462_000.221_936]],
        2e-6,
    );

    // The cross product with the pole of Altamimi and others 2017, in numpy.
    let by_plate = format!("{LATER} --motion itrf2014:AUST");
    assert_close(
        &xyz(&by_plate, "x,y,z\n-4052052.7,4212835.99,-2545104.6\n"),
        &[[-4052053.291005527, 4212835.911450287, -2545103.7890830403]],
        2e-6,
    );
    assert!(
        convert(&by_plate, SWEDEN)
            .unwrap_err()
            .to_string()
            .contains("far from the plate")
    );
    refusal(convert(LATER, SWEDEN), Code::VelocitiesNeeded);
}

#[test]
fn a_deformation_model_takes_each_point_at_its_epoch_and_has_a_true_inverse() {
    let model = testdata("epochs/model.json");
    let given = "lon,lat,h,epoch\n18.1,59.3,0,2005\n18.1,59.3,0,2012.5\n18.1,59.3,0,2020\n";
    let there = convert(
        &format!("--from EPSG:4977 --to EPSG:7912 --via {model} --decimals 7"),
        given,
    )
    .unwrap()
    .csv;
    let wanted = [
        [18.100_001_144_371, 59.300_000_822_260],
        [18.100_005_983_857, 59.300_004_299_556],
        [18.100_009_421_989, 59.300_006_769_942],
    ];
    assert_close(&numbers(&there, ["lon", "lat"]), &wanted, 1e-11);
    assert_close(
        &numbers(&there, ["h"]),
        &[[0.118], [0.617_016], [0.971_534]],
        1e-6,
    );

    let back = convert(
        &format!("--from EPSG:7912 --to EPSG:4977 --via inverse:{model} --decimals 7"),
        &there,
    )
    .unwrap()
    .csv;
    assert_close(&numbers(&back, ["lon", "lat"]), &[[18.1, 59.3]; 3], 1e-11);
}

#[test]
fn the_official_way_goes_by_its_model_or_names_it() {
    let (folder, flags) = (
        tempfile::tempdir().unwrap(),
        "--from itrf2014/xyz --to EPSG:4976 --epoch 2015-01-01",
    );
    assert!(refusal(convert(flags, SWEDEN), Code::DeformationLeftOut).contains("nkgrf17vel"));
    let accepted = convert(&format!("{flags} --accept deformation-left-out"), SWEDEN);
    assert_eq!(accepted.unwrap().warnings(), [Code::DeformationLeftOut]);

    std::fs::copy(
        testdata("epochs/velocities.tif"),
        folder.path().join("eur_nkg_nkgrf17vel.tif"),
    )
    .unwrap();
    let moved = xyz(
        &format!("{flags} --grid-dir {}", folder.path().display()),
        SWEDEN,
    );
    assert_close(
        &moved,
        &[[3_100_000.558_153, 1_009_999.588_335, 5_461_999.515_628]],
        2e-4,
    );
}

/// Stations that move alike, seen in a year from a frame that is shifted along x.
fn stations(year: f64, shift: f64, with_velocities: bool) -> String {
    let places = [
        [4.2e6, 1.7e5, 4.78e6],
        [3.1e6, 1.01e6, 5.462e6],
        [4.85e6, -3.6e5, 4.11e6],
        [4.64e6, 1.39e6, 4.13e6],
    ];
    let (years, [heading, cells]) = (
        year - 2000.0,
        if with_velocities {
            [",vx (mm/yr),vy (mm/yr),vz (mm/yr)", ",-13,18,10"]
        } else {
            [""; 2]
        },
    );
    let row = |(id, [x, y, z]): (usize, [f64; 3])| {
        format!(
            "P{id},{},{},{},{year}{cells}\n",
            x + shift - 0.013 * years,
            y + 0.018 * years,
            z + 0.01 * years
        )
    };
    format!(
        "id,x,y,z,epoch{heading}\n{}",
        String::from_iter(places.into_iter().enumerate().map(row))
    )
}

fn fit(flags: &str, has_velocities: [bool; 2]) -> Result<FitOutcome, Error> {
    let input = ControlInput::Two(
        text(&stations(2020.0, 0.0, has_velocities[0])),
        text(&stations(2005.0, 0.5, has_velocities[1])),
    );
    FitJob::with(
        input,
        options::<FitOptions>(&format!("--model translation {flags}")),
    )
    .run()
}

#[test]
fn a_fit_brings_both_sides_to_one_epoch_or_asks() {
    for (flags, has_velocities) in [
        ("", [true; 2]),
        ("", [true, false]),
        ("", [false, true]),
        ("--epoch 2012", [true; 2]),
    ] {
        let outcome = fit(flags, has_velocities).unwrap();
        let shift = ["tx", "ty", "tz"].map(|name| {
            outcome
                .solution()
                .record()
                .parameters
                .get(name)
                .unwrap()
                .value
        });
        assert_close(&[shift], &[[0.5, 0.0, 0.0]], 1e-6);
        assert!(codes(outcome.diagnostics()).contains(&"moved-to-epoch"));
    }
    refusal(fit("", [false; 2]), Code::EpochsDiffer);
    refusal(fit("--epoch 2012", [true, false]), Code::EpochsDiffer);
    assert!(fit("--accept epochs-differ", [false; 2]).is_ok());
}
