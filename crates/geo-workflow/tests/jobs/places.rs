//! Each row's own shift, epoch and velocity. Expected values are from PROJ 9.9.

use geo_workflow::{Code, ConvertJob, PointColumns};

use crate::support::{assert_close, convert, refusal};

const ARC_1950: &str = "--from EPSG:4209 --to wgs84";
const CHOMA: [f64; 2] = [26.980_006_985_838, -16.801_135_175_427];
const HARARE: [f64; 2] = [31.049_921_582_797, -17.831_157_816_556];

#[test]
fn a_row_far_down_gets_its_own_shift_and_the_note_counts_each() {
    let rows = format!("lon,lat\n{}31.05,-17.83\n", "26.98,-16.8\n".repeat(5_000));
    let moved = convert(ARC_1950, &rows).unwrap();
    assert_close(
        &moved.numbers(["lon", "lat"])[4_999..],
        &[CHOMA, HARARE],
        2e-9,
    );
    let note = String::from_iter(moved.told.iter().map(ToString::to_string));
    assert!(
        note.contains("5000 points: EPSG:1120") && note.contains("1 point: EPSG:6906"),
        "{note}"
    );
    assert_eq!(moved.warnings(), []);
}

#[test]
fn a_feature_takes_the_shift_of_its_middle() {
    let line = r#"{"type":"LineString","coordinates":[[26.98,-16.8],[24.0,-12.0],[31.05,-17.83]]}"#;
    let job = ConvertJob::new("EPSG:4209", "wgs84");
    let folder = tempfile::tempdir().unwrap();
    let output = geo_workflow::Output::file(folder.path().join("line.geojson")).unwrap();
    let outcome = job.run(crate::support::text(line), output).unwrap();
    let notes = outcome
        .diagnostics()
        .iter()
        .filter(|told| told.code() == Code::DatumShift);
    let notes = Vec::from_iter(notes.map(ToString::to_string));
    assert!(
        matches!(&notes[..], [note] if note.starts_with("datum shift: EPSG:1120")),
        "{notes:?}"
    );
}

#[test]
fn a_transformer_chooses_as_a_file_does() {
    let transformer = ConvertJob::new("EPSG:4209", "wgs84").prepare(None).unwrap();
    let (mut x, mut y, mut z) = ([26.98, 31.05], [-16.8, -17.83], [0.0; 2]);
    transformer
        .forward(PointColumns::new([&mut x, &mut y, &mut z]))
        .unwrap();
    assert_close(&[[x[0], y[0]], [x[1], y[1]]], &[CHOMA, HARARE], 2e-9);
    assert!(transformer.shift().is_none());
    assert_eq!(
        transformer
            .shift_at([31.05, -17.83, 0.0])
            .unwrap()
            .to_text(),
        "EPSG:6906"
    );
}

#[test]
fn an_epoch_far_down_is_used_or_asked_about() {
    let late = format!(
        "lon,lat,epoch\n{}13.4,52.5,2000.0\n",
        "13.4,52.5,\n".repeat(5_000)
    );
    let flags = "--from wgs84 --to etrs89";
    let moved = convert(&format!("{flags} --epoch 2024"), &late).unwrap();
    let alone = convert(&format!("{flags} --epoch 2000"), "lon,lat\n13.4,52.5\n").unwrap();
    assert_close(
        &moved.numbers(["lon", "lat"])[5_000..],
        &alone.numbers(["lon", "lat"]),
        2e-9,
    );
    refusal(convert(flags, &late), Code::EpochNeeded);
}

#[test]
fn velocities_become_those_of_the_target() {
    let with_the_plate = "x,y,z,vx,vy,vz\n4200000,170000,4780000,-0.013,0.018,0.010\n";
    let moved = convert(
        "--from itrf2014/xyz --to EPSG:7930 --epoch 2020",
        with_the_plate,
    )
    .unwrap();
    assert_close(&moved.numbers(["vx", "vy", "vz"]), &[[0.0; 3]], 0.002);
}

#[test]
fn velocities_beside_a_grid_lie_along_its_axes() {
    let flags = "--from wgs84/utm33n --to wgs84/utm33n --epoch 2000 --target-epoch 2100";
    let moved = convert(flags, "e,n,ve,vn\n300000,7500000,0.1,0\n").unwrap();
    assert_close(
        &moved.numbers(["e", "n", "ve", "vn"]),
        &[[300_010.0, 7_500_000.0, 0.1, 0.0]],
        2e-4,
    );
}
