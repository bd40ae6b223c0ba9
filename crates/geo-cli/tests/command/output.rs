use std::fs;
use std::process::Stdio;

use crate::support::{command, fail, succeed, words};

const TO_GRID: [&str; 5] = ["convert", "--from", "sk42", "--to", "sk42/gk7"];

#[test]
fn the_output_may_be_the_input_and_a_failed_run_leaves_it() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("points.csv");
    let name = path.to_str().unwrap();
    let in_place = [&TO_GRID[..], &[name, "-o", name]].concat();

    let spoilt = "lat,lon\n55.75,37.6\n55,oops\n";
    fs::write(&path, spoilt).unwrap();
    fail(1, &in_place, "");
    fail(
        1,
        &[&TO_GRID[..], &["--skip-bad", "-o", name]].concat(),
        "lat,lon\n55,oops\n",
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), spoilt);

    fail(1, &[&in_place[..], &["--skip-bad"]].concat(), "");
    succeed(
        &[
            &in_place[..],
            &["--skip-bad", "--accept", "would-lose-data"],
        ]
        .concat(),
        "",
    );
    assert_eq!(
        fs::read_to_string(&path).unwrap(),
        "e,n\n7412088.8357,6181724.2760\n"
    );
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[test]
fn the_extension_chooses_the_format() {
    let directory = tempfile::tempdir().unwrap();
    let [workbook, features] = ["out.XLSX", "out.geojson"]
        .map(|name| directory.path().join(name).to_str().unwrap().to_owned());
    succeed(
        &[&TO_GRID[..], &["-o", &workbook]].concat(),
        "id,lat,lon\n007,55.75,37.6\n",
    );
    let outcome = succeed(
        &[
            "convert",
            "--from",
            "sk42/gk7",
            "--to",
            "sk42",
            "--decimals",
            "1",
            &workbook,
            "-o",
            &features,
        ],
        "",
    );
    assert!(!outcome.stderr.contains("warning"), "{}", outcome.stderr);

    let json: serde_json::Value = serde_json::from_slice(&fs::read(features).unwrap()).unwrap();
    assert_eq!(
        json["crs"]["properties"]["name"],
        "urn:ogc:def:crs:EPSG::4284"
    );
    assert_eq!(
        json["features"][0]["geometry"]["coordinates"],
        serde_json::json!([37.6, 55.75])
    );
    assert_eq!(json["features"][0]["properties"]["id"], "007");
}

#[test]
fn standard_output_may_not_be_appended_to_the_input() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "lat,lon\n55.75,37.6\n").unwrap();
    for argument in [file.path().to_str().unwrap(), "-"] {
        let appending = fs::OpenOptions::new().append(true).open(&file).unwrap();
        let mut command = command(&[&TO_GRID[..], &[argument]].concat());
        let output = command
            .stdin(file.reopen().unwrap())
            .stdout(appending)
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1));
    }
    assert_eq!(fs::read_to_string(&file).unwrap(), "lat,lon\n55.75,37.6\n");
}

#[test]
fn threads_change_nothing() {
    let mut rng = fastrand::Rng::with_seed(5);
    let rows =
        (0..12_000).map(|_| format!("{},{}\n", 50.0 + 10.0 * rng.f64(), 36.0 + 6.0 * rng.f64()));
    let input: String = std::iter::once("lat,lon\n".to_owned())
        .chain(rows)
        .collect();
    let [one, three] = [1, 3].map(|threads| {
        succeed(
            &words(&format!(
                "convert --from wgs84 --to sk42/gk7 --decimals 10 --threads {threads}"
            )),
            &input,
        )
        .stdout
    });
    assert!(one == three && one.lines().count() == 12_001);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let arguments = [&TO_GRID[..], &["testdata/files/geodetic.csv"]].concat();
    let output = command(&arguments)
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!(
        (output.status.code(), output.stderr.as_slice()),
        (Some(0), &b""[..])
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = fs::OpenOptions::new()
        .write(true)
        .open("/dev/full")
        .unwrap();
    let arguments = [&TO_GRID[..], &["testdata/files/geodetic.csv"]].concat();
    let output = command(&arguments).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(
        output
            .stderr
            .starts_with(b"error: cannot write standard output: No space left")
    );
}
