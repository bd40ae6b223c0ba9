use std::fmt::Write;
use std::num::NonZero;

use geo_io::{
    Block, CoordinateKind, PointStream, ReadError, ReadOptions, SystemHint, WriteOptions,
};

use crate::support::{copy, input, open, tidy, world};

#[test]
fn other_columns_follow_and_no_name_is_doubled() {
    let text = "note,E,lon,name,lat,n,sigma\n\" a \",1,37.5,A,55.5,2,0.010\n";
    let output = copy(
        open(text, &world()),
        &WriteOptions::new(CoordinateKind::Grid).with_decimals(1),
    )
    .unwrap();
    assert_eq!(
        output,
        b"id,e,n,note,E_input,n_input,sigma\nA,37.5,55.5,\" a \",1,2,0.010\n"
    );
}

#[test]
fn a_blank_height_stays_blank_unless_three_coordinates_are_needed() {
    let text = "e,n,h\n1,2,\n3,4,5\n";
    assert_eq!(
        tidy(text, &SystemHint::plain()),
        "e,n,h\n1.0,2.0,\n3.0,4.0,5.0\n"
    );

    let stream = open(text, &SystemHint::plain());
    assert_eq!(stream.head_points(), [[1.0, 2.0, 0.0], [3.0, 4.0, 5.0]]);
    let options = WriteOptions::new(CoordinateKind::Cartesian)
        .with_decimals(0)
        .with_third_coordinate(true)
        .with_added_columns(["sx"]);
    let mut output = Vec::new();
    let summary = stream
        .run(
            &options,
            &mut output,
            |block| block.added_column(0)[1] = 9.0,
            |_| {},
        )
        .unwrap();
    assert_eq!(output, b"x,y,z,sx\n1,2,0,\n3,4,5,9\n");
    assert_eq!((summary.points, summary.without_height), (2, 1));
}

/// Several chunks, with quoted line breaks throughout, and rows that fail in reading and in transforming.
#[test]
fn rows_and_faults_keep_their_order_on_any_number_of_threads() {
    let (mut text, mut want, mut bad_lines) = (
        String::from("id,x,y,note\r\n"),
        String::from("id,x,y,note\n"),
        Vec::new(),
    );
    for index in 0..30_000_u64 {
        let x = if index % 7001 == 7000 {
            "oops".into()
        } else {
            index.to_string()
        };
        write!(text, "P{index},{x},2,\"two\r\nlines\"\r\n").unwrap();
        if index % 7001 == 7000 || index % 5003 == 5002 {
            bad_lines.push(2 + 2 * index);
        } else {
            writeln!(want, "P{index},{index},2,\"two\r\nlines\"").unwrap();
        }
    }
    let transform = |block: &mut Block| {
        let failing: Vec<usize> = block.coordinates()[0]
            .iter()
            .enumerate()
            .filter(|(_, x)| **x % 5003.0 == 5002.0)
            .map(|(index, _)| index)
            .collect();
        failing
            .into_iter()
            .for_each(|index| block.fail(index, "too far"));
    };
    let options = WriteOptions::new(CoordinateKind::Cartesian).with_decimals(0);
    for threads in [1, 2, 5] {
        let stream = |skip| {
            let stream = PointStream::new(
                input(&text),
                &SystemHint::plain(),
                &ReadOptions::new().with_skip_bad(skip),
            );
            stream.unwrap().with_threads(NonZero::new(threads).unwrap())
        };
        let (mut output, mut lines) = (Vec::new(), Vec::new());
        let skipped = |error: ReadError| {
            let line = error
                .to_string()
                .split([' ', ':'])
                .nth(2)
                .unwrap()
                .parse::<u64>();
            lines.push(line.unwrap());
        };
        stream(true)
            .run(&options, &mut output, transform, skipped)
            .unwrap();
        assert!(output == want.as_bytes(), "{threads} threads");
        assert_eq!(lines, bad_lines);

        let error = stream(false)
            .run(&options, std::io::sink(), transform, |_| {})
            .unwrap_err();
        assert_eq!(error.to_string(), "points, line 10006: too far");
    }
}

/// A terminal gives more after its end of input, and waits for it.
#[test]
fn nothing_is_read_after_the_end_of_input() {
    struct Terminal(Vec<&'static [u8]>);
    impl std::io::Read for Terminal {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            self.0.remove(0).read(buffer)
        }
    }
    let input = geo_io::Input::new("typed", Terminal(vec![b"1 2\n", b"", b"3 4\n", b"", b""]));
    let stream = PointStream::new(input, &SystemHint::plain(), &ReadOptions::new()).unwrap();
    assert_eq!(stream.head_points(), [[1.0, 2.0, 0.0]]);
}

#[test]
fn a_point_left_as_nan_is_an_error() {
    let spoil = |block: &mut Block| block.coordinates()[1][0] = f64::NAN;
    let options = WriteOptions::new(CoordinateKind::Cartesian);
    let error = open("x,y\n1,2\n", &SystemHint::plain())
        .run(&options, std::io::sink(), spoil, |_| {})
        .unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("points, line 2: the point cannot be transformed")
    );
}
