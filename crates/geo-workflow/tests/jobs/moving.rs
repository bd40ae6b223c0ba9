use std::sync::{Arc, Mutex};

use geo_io::ReadOptions;
use geo_workflow::{ConvertJob, Observer, Output, Points};

use crate::codes;

#[test]
fn a_bad_point_in_memory_spoils_no_other() {
    let mut points = [[39.0, 95.0, 0.0], [39.0, 0.0, 0.0]];
    let error = ConvertJob::new("wgs84", "wgs84/utm37n")
        .run_in_place(&mut points)
        .unwrap_err();
    assert_eq!(error.diagnostic().code(), geo_workflow::Code::BadPoint);
    assert!(points[0][0].is_nan());
    assert_eq!(points[1], [500_000.0, 0.0, 0.0]);
}

#[test]
fn an_observer_hears_of_every_row_and_byte_and_the_outcome_keeps_a_thousand() {
    let text = "lat,lon\n".to_owned() + &"55,37\n55,38\n95,37\n".repeat(1_500);
    let (folder, heard) = (
        tempfile::tempdir().unwrap(),
        Arc::new(Mutex::new((0, None))),
    );
    let [input, output] = ["in.csv", "out.csv"].map(|name| folder.path().join(name));
    std::fs::write(&input, &text).unwrap();
    let (rows, bytes) = (heard.clone(), heard.clone());
    let observer = Observer::new()
        .on_diagnostic(move |told| {
            rows.lock().unwrap().0 += usize::from(told.code() == geo_workflow::Code::RowSkipped)
        })
        .on_progress(move |progress| bytes.lock().unwrap().1 = Some(*progress));
    let points = Points::file(input).options(ReadOptions::new().with_skip_bad(true));
    let job = ConvertJob::new("wgs84", "wgs84/utm37n").observer(observer);
    let outcome = job.run(points, Output::file(&output).unwrap()).unwrap();

    assert_eq!((outcome.points(), outcome.skipped()), (3_000, 1_500));
    let kept = codes(outcome.diagnostics());
    assert_eq!(
        kept.iter().filter(|&&code| code == "row-skipped").count(),
        1_000
    );
    assert!(kept.contains(&"rows-skipped"));
    let (rows, Some(last)) = *heard.lock().unwrap() else {
        panic!("no progress was heard of")
    };
    let size = text.len() as u64;
    assert_eq!(
        (rows, last.bytes_read(), last.total_bytes()),
        (1_500, size, Some(size))
    );
    assert!(last.is_finished());
    assert_eq!(
        std::fs::read_to_string(output).unwrap().lines().count(),
        3_001
    );
}
