//! Rates, poles and correlated stations. The expected values are numpy's, from
//! `testdata/stations/make_stations.py`, and PROJ 9.5's.

use std::fmt::Write;

use geo_crs::fit::Solution;
use geo_workflow::options::FitOptions;
use geo_workflow::{Code, ControlInput, Error, FitJob};
use nalgebra::DMatrix;

use crate::sample;
use crate::support::{
    self, apply, assert_close, contents, convert, expected, loaded, options, refusal, testdata,
    text,
};

const SEVEN: [&str; 7] = ["tx", "ty", "tz", "rx", "ry", "rz", "s"];

fn fit(flags: &str, target: &str) -> Result<Solution, Error> {
    let input = ControlInput::Two(sample("stations/itrf2014.csv"), text(target));
    FitJob::with(input, options::<FitOptions>(flags))
        .run()
        .map(|outcome| outcome.solution().clone())
}

/// Within a thousandth of a standard deviation, which is what a SINEX file's digits allow.
#[track_caller]
fn assert_as_numpy(solution: &Solution, (prefix, names): (&str, &[&str]), case: &str) {
    let [values, sigmas]: [Vec<f64>; 2] =
        serde_json::from_value(expected("stations")[case].clone()).unwrap();
    for (index, name) in names.iter().enumerate() {
        let found = solution
            .outline()
            .parameters
            .get(&format!("{prefix}{name}"))
            .unwrap();
        assert_close(
            &[[found.value, found.sigma.unwrap()]],
            &[[values[index], sigmas[index]]],
            1e-3 * sigmas[index],
        );
    }
}

#[test]
fn fourteen_parameters_and_a_pole() {
    let found = fit("--model helmert14", &contents("stations/etrf2000.csv")).unwrap();
    assert_as_numpy(&found, ("", &SEVEN), "positions");
    assert_as_numpy(&found, ("d", &SEVEN), "rates");
    let pole = support::fit("--model euler-pole", &contents("stations/itrf2014.csv"));
    assert_as_numpy(&pole, ("d", &SEVEN[3..6]), "pole");
    refusal(
        fit("--model helmert14", &contents("stations/week.snx")),
        Code::VelocitiesNeeded,
    );
}

#[test]
fn saved_rates_apply_at_each_epoch() {
    let (saved, points) = (
        loaded("stations/helmert14.json"),
        "x,y,z,epoch\n3100000,1010000,5462000,2000\n3100000,1010000,5462000,2030\n",
    );
    let wanted = [
        [3100000.2429962982, 1009999.8982734946, 5461999.873829395],
        [3100000.7613503593, 1009999.482269636, 5461999.626321428],
    ];
    let there = apply(&saved, "--decimals 7", points).unwrap();
    assert_close(&there.numbers(["x", "y", "z"]), &wanted, 1e-6);
    let back = apply(&saved, "--decimals 7 --inverse", &there.csv).unwrap();
    assert_close(
        &back.numbers(["x", "y", "z"]),
        &[[3.1e6, 1.01e6, 5.462e6]; 2],
        1e-6,
    );
    let flags = format!(
        "--from itrf2014/xyz --to EPSG:7930 --decimals 7 --via {}",
        testdata("stations/helmert14.json")
    );
    assert_close(
        &convert(&flags, points).unwrap().numbers(["x", "y", "z"]),
        &wanted,
        1e-6,
    );

    let undated = "x,y,z\n3100000,1010000,5462000\n";
    refusal(apply(&saved, "", undated), Code::EpochNeeded);
    assert_close(
        &apply(&saved, "--decimals 7 --epoch 2030", undated)
            .unwrap()
            .numbers(["x", "y", "z"]),
        &wanted[1..],
        1e-6,
    );

    let flags = format!(
        "--from itrf2014/xyz@2010 --to itrf2014/xyz@2025 --decimals 7 --motion {}",
        testdata("stations/pole.json")
    );
    let moved = convert(&flags, undated).unwrap().numbers(["x", "y", "z"]);
    assert_close(
        &moved,
        &[[3099999.732354576, 1010000.2068630756, 5462000.113652345]],
        1e-6,
    );
    refusal(
        apply(&loaded("stations/pole.json"), "", undated),
        Code::UnsuitableFit,
    );
}

/// The sample's text before its matrix, and that matrix.
fn week() -> (String, DMatrix<f64>) {
    let whole = contents("stations/week.snx");
    let ((head, rest), mut matrix) = (
        whole.split_once("+SOLUTION/MATRIX").unwrap(),
        DMatrix::zeros(24, 24),
    );
    for line in rest.lines().filter(|line| line.starts_with(' ')) {
        let words = Vec::from_iter(
            line.split_whitespace()
                .map(|word| word.parse::<f64>().unwrap()),
        );
        for (column, &value) in (words[1] as usize - 1..).zip(&words[2..]) {
            matrix[(words[0] as usize - 1, column)] = value;
        }
    }
    matrix.fill_upper_triangle_with_lower_triangle();
    (head.into(), matrix)
}

#[test]
fn every_form_of_a_sinex_matrix_gives_generalised_least_squares() {
    let (head, covariance) = week();
    let correlation = covariance.map_with_location(|i, j, value| match i == j {
        true => value.sqrt(),
        false => value / (covariance[(i, i)] * covariance[(j, j)]).sqrt(),
    });
    let mut files = vec![contents("stations/week.snx").replace('\n', "\r\n")];
    for (form, matrix) in [
        ("INFO", covariance.clone().try_inverse().unwrap()),
        ("CORR", correlation),
        ("COVA", covariance),
    ] {
        let mut file = format!("{head}+SOLUTION/MATRIX_ESTIMATE U {form}\n*PARA1 PARA2\n");
        for (i, j) in (0..24).flat_map(|i| (i..24).map(move |j| (i, j))) {
            writeln!(file, "{:6}{:6} {:21.14E}", i + 1, j + 1, matrix[(i, j)]).unwrap();
        }
        files.push(file + "-SOLUTION/MATRIX_ESTIMATE\n%ENDSNX\n");
    }
    for file in files {
        assert_as_numpy(
            &fit("--model bursa-wolf", &file).unwrap(),
            ("", &SEVEN),
            "correlated",
        );
    }
}

#[test]
fn columns_of_covariances_weigh_their_own_point() {
    let listed = convert(
        "--from itrf2014/xyz --to itrf2014/xyz --decimals 5",
        &contents("stations/week.snx"),
    )
    .unwrap()
    .csv;
    assert!(
        listed.starts_with("id,x,y,z,sx,sy,sz,cxy,cxz,cyz,epoch\n"),
        "{listed}"
    );
    assert_as_numpy(
        &fit("--model bursa-wolf", &listed).unwrap(),
        ("", &SEVEN),
        "independent",
    );
    let message = refusal(
        fit("--model bursa-wolf", &listed.replacen("0.000003,", "3,", 1)),
        Code::BadRow,
    );
    assert!(message.contains("square metres"), "{message}");
}

#[test]
fn a_broken_or_huge_solution_is_refused() {
    let whole = contents("stations/week.snx");
    let message = |file: &str| fit("", file).unwrap_err().to_string();
    assert!(
        message(&whole[..whole.find("-SOLUTION/MATRIX").unwrap()]).contains("ends within a block")
    );
    assert!(message(&whole.replacen("    24 STAZ", " 10001 STAZ", 1)).contains("limit of 10000"));
    assert!(message(&whole.replacen("STAY", "STAX", 1)).contains("line 4"));
}

#[test]
fn a_solution_with_bare_returns_is_told_so() {
    let file = contents("stations/week.snx").replace('\n', "\r");
    let refusal = fit("--model bursa-wolf", &file).unwrap_err().to_string();
    assert!(refusal.contains("end in CR alone"), "{refusal}");
}

#[test]
fn a_station_list_gives_the_solution_that_holds_at_the_epoch() {
    let mut list = String::from(
        "   ITRF2014 STATION POSITIONS AT EPOCH 2015.0 AND VELOCITIES\n\nDOMES NB. SITE NAME   TECH. ID.\n-----\n",
    );
    for (row, line) in contents("stations/itrf2014.csv")
        .lines()
        .skip(1)
        .enumerate()
    {
        let cells = Vec::from_iter(line.split(','));
        let x = cells[1].parse::<f64>().unwrap();
        for (x, span) in [
            (x + 0.3, "1 00:000:00000 11:070:00000"),
            (x + 0.05, "2 11:070:00000 00:000:00000"),
        ] {
            writeln!(
                list,
                "1000{row}M001 Le Site 2  GNSS {} {x:.4} {} {} 0.001 0.001 0.001 {span}",
                cells[0], cells[2], cells[3]
            )
            .unwrap();
            writeln!(
                list,
                "1000{row}M001   {} .0001 .0001 .0001",
                cells[4..7].join(" ")
            )
            .unwrap();
        }
    }
    for (flags, shift) in [("", 0.05), ("--epoch 2009", 0.3)] {
        let found = fit(&format!("--model translation {flags}"), &list).unwrap();
        assert_close(
            &[[found.outline().parameters.get("tx").unwrap().value]],
            &[[shift]],
            1e-7,
        );
    }
}
