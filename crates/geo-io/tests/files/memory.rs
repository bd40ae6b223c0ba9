//! Columns in memory, and the other columns of a stream.

use geo_ellipsoid::Metres;
use geo_io::{
    AxisOrder, Block, Cells, Column, Input, PointStream, PointTable, ReadOptions, SigmaKind,
    SystemHint, WriteOptions,
};

use crate::support::{columns, open, world, zone};

fn numbers(heading: &str, values: &[f64]) -> Column {
    Column {
        heading: heading.into(),
        cells: Cells::Numbers(values.into()),
    }
}

fn texts(heading: &str, cells: &[&str]) -> Column {
    Column {
        heading: heading.into(),
        cells: Cells::Texts(cells.iter().map(|&cell| cell.into()).collect()),
    }
}

fn table(
    given: Vec<Column>,
    system: &SystemHint,
    options: &ReadOptions,
) -> Result<PointTable, String> {
    PointTable::read(Input::from_columns("frame", given), system, options)
        .map_err(|error| error.to_string())
}

#[test]
fn columns_are_read_as_a_file_is() {
    let given = vec![
        texts("Name", &["#1", "Rp 2"]),
        texts("Breite", &["55°30′", "1,5"]),
        numbers("lon", &[0.1 + 0.2, 2.0]),
        numbers("H (cm)", &[f64::NAN, 50.0]),
    ];
    let read = table(given, &world(), &ReadOptions::new()).unwrap();
    assert_eq!(
        (
            read.name(0),
            &read.coordinates()[0][..2],
            read.coordinates()[1]
        ),
        ("#1", &[0.1 + 0.2, 55.5][..], [2.0, 1.5, 0.5])
    );
    let bare = vec![
        numbers("", &[1.0]),
        numbers("", &[2.0]),
        numbers("", &[3.0]),
    ];
    assert_eq!(
        table(bare, &SystemHint::plain(), &columns("n,e,h"))
            .unwrap()
            .coordinates(),
        [[2.0, 1.0, 3.0]]
    );
    let geometry = vec![texts("geometry", &["POINT Z (1 2 3)"])];
    assert_eq!(
        table(geometry, &world(), &ReadOptions::new())
            .unwrap()
            .coordinates(),
        [[1.0, 2.0, 3.0]]
    );
}

#[test]
fn a_bad_value_is_named_by_its_point() {
    let refusal = |latitudes: &[f64]| {
        table(
            vec![numbers("lat", latitudes), numbers("lon", &[1.0, 2.0])],
            &world(),
            &ReadOptions::new(),
        )
        .unwrap_err()
    };
    for bad in [91.0, f64::INFINITY, f64::NAN] {
        assert!(
            refusal(&[1.0, bad]).starts_with("frame, point 2: "),
            "{bad}"
        );
    }
    assert!(refusal(&[1.0]).contains("hold 1 and 2 values"));
}

#[test]
fn a_result_in_memory_keeps_every_bit_and_tells_what_was_only_carried() {
    let easts = Vec::from_iter((0..10_000).map(|index| f64::from(index) / 3.0));
    let same = |heading| numbers(heading, &[0.25; 10_000]);
    let input = Input::from_columns(
        "frame",
        vec![same("pdop"), same("n"), numbers("e", &easts), same("se")],
    );
    let stream = PointStream::new(input, &SystemHint::plain(), &ReadOptions::new()).unwrap();
    let (sigma, options) = (
        stream.find_column("se").unwrap(),
        WriteOptions::new(stream.kind()),
    );
    let (result, summary) = stream
        .collect(
            &options,
            |block: &mut Block| block.set_number(sigma, 0, 0.5, 1),
            |_| {},
        )
        .unwrap();
    assert_eq!(
        (summary.points, &result[0].column),
        (10_000, &numbers("e", &easts))
    );
    assert_eq!(
        Vec::from_iter(result.iter().map(|column| column.copy_of)),
        [None, None, Some(0), None]
    );
}

#[test]
fn a_sample_does_for_a_column_that_is_only_carried_and_bad_rows_keep_their_places() {
    let mut easts = Vec::from_iter((0..10_000).map(f64::from));
    (easts[7], easts[9_000]) = (f64::NAN, f64::INFINITY);
    let open = || {
        let codes = Column {
            heading: "code".into(),
            cells: Cells::Sample(vec!["tree".into(); Cells::SAMPLE]),
        };
        let input = Input::from_columns(
            "frame",
            vec![numbers("e", &easts), numbers("n", &[0.5; 10_000]), codes],
        );
        PointStream::new(
            input,
            &SystemHint::plain(),
            &ReadOptions::new().with_skip_bad(true),
        )
        .unwrap()
    };
    let options = WriteOptions::new(open().kind());
    let (result, summary) = open().collect(&options, |_| {}, |_| {}).unwrap();
    let Cells::Numbers(moved) = &result[0].column.cells else {
        panic!("{result:?}")
    };
    assert_eq!(
        (summary.skipped, result[2].copy_of, moved[9_001]),
        (2, Some(2), 9_001.0)
    );
    assert!(moved[7].is_nan() && moved[9_000].is_nan());

    let asked = open();
    asked.find_column("code").unwrap();
    let errors = [
        asked.collect(&options, |_| {}, |_| {}).err(),
        open().run(&options, Vec::new(), |_| {}, |_| {}).err(),
    ];
    assert!(
        errors
            .iter()
            .all(|error| error.as_ref().unwrap().to_string().contains("needed whole"))
    );
}

#[test]
fn a_stream_names_its_sigmas_east_first() {
    let stream = open(
        "id,X,Y,H,mx (mm),my (mm),mh\nA,6181724.5,7412088.5,1.5,,,\n",
        &zone(),
    );
    let (kind, found) = stream.sigma_columns().unwrap();
    assert_eq!(
        (
            kind,
            found.map(|column| stream.column_name(column.unwrap()))
        ),
        (SigmaKind::EastNorthUp, ["my (mm)", "mx (mm)", "mh"])
    );
    assert_eq!(
        (
            stream.x_is_north(),
            found.map(|column| stream.column_unit(column?))
        ),
        (true, [Some(Metres(1e-3)), Some(Metres(1e-3)), None])
    );
    assert!(
        open(
            "e,n,pdop\n1.5,2.5,3\n",
            &SystemHint::grid(AxisOrder::EastNorth)
        )
        .sigma_columns()
        .is_none()
    );
}
