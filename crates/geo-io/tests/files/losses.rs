//! Nothing is left out in silence, wherever in the file it stands.

use geo_diagnostic::Code;
use geo_io::{
    AngleFormat, CoordinateKind, PointStream, PointTable, ReadOptions, StreamError, StreamSummary,
    WriteOptions,
};

use crate::support::{accepting, codes, input, names, read, stopped, world};

/// More rows than the head has, and than one chunk.
const MANY: usize = 9_000;

fn run(text: &str, options: &ReadOptions) -> Result<StreamSummary, Code> {
    let stream = PointStream::new(input(text), &world(), options)
        .map_err(|error| error.diagnostic().code())?;
    let outcome = stream.run(
        &WriteOptions::new(CoordinateKind::Geodetic),
        Vec::new(),
        |_| {},
        |_| {},
    );
    outcome.map_err(|error| match error {
        StreamError::Read(error) => error.diagnostic().code(),
        StreamError::Write(error) => panic!("{error}"),
    })
}

#[test]
fn a_column_that_is_filled_only_late_is_not_ignored() {
    let skipping = ReadOptions::new().with_skip_bad(true);
    let file = |header: &str, early: &str, late: &str| {
        format!(
            "{header}\n{}B,55.7,37.8,{late}\n",
            format!("A,55.7,37.8,{early}\n").repeat(MANY)
        )
    };
    let heights = file(
        "id,lat,lon,Ellipsoidal height,Elevation",
        ",135.5",
        "150.5,135.5",
    );
    assert_eq!(run(&heights, &skipping), Err(Code::ColumnsInferred));
    for text in [heights, file("id,lat,lon,sigma", "", "0.01")] {
        assert_eq!(
            stopped(PointTable::read(input(text), &world(), &skipping)),
            Code::ColumnsInferred
        );
    }
    // One that would not be used anyway may fill as it likes.
    let table = read(
        file(
            "id,lat,lon,Ellipsoidal height,Elevation",
            "150.5,",
            "151.5,135.5",
        ),
        &world(),
    )
    .unwrap();
    assert_eq!(table.coordinates()[MANY][2], 151.5);
}

#[test]
fn packed_angles_are_noticed_after_the_head_too() {
    let spread = String::from_iter((0..30).map(|step| {
        format!(
            "55.{:02}{:02}1,37.{:02}{:02}3\n",
            step * 2,
            step * 7 % 60,
            step,
            step * 11 % 60
        )
    }));
    let text = format!("lat,lon\n{}{spread}", "55.10101,37.10101\n".repeat(MANY));
    assert_eq!(run(&text, &ReadOptions::new()), Err(Code::AnglesLookPacked));
    assert_eq!(stopped(read(&text, &world())), Code::AnglesLookPacked);
    assert!(run(&text, &ReadOptions::new().with_angles(AngleFormat::Decimal)).is_ok());
    assert!(run(&(text + "55.7,37.1\n"), &ReadOptions::new()).is_ok());
}

#[test]
fn a_name_with_a_hash_is_a_point_or_a_comment_as_the_user_says() {
    for (header, before) in [("id,lat,lon\n", 0), ("id,lat,lon\n", MANY), ("", 0)] {
        let text = format!(
            "{header}{}#2,48.2N,11.5E\n3,48.3N,11.5E\n",
            "1,48.1N,11.5E\n".repeat(before)
        );
        assert_eq!(
            run(&text, &ReadOptions::new().with_skip_bad(true)),
            Err(Code::CommentedPoints)
        );
        let kept = PointTable::read(
            input(&text),
            &world(),
            &ReadOptions::new().with_hash_names(true),
        )
        .unwrap();
        assert_eq!(names(&kept)[before..], ["#2", "3"]);
        let summary = run(&text, &accepting(Code::CommentedPoints)).unwrap();
        assert_eq!(
            (summary.points, codes(summary.remarks())),
            (before as u64 + 1, vec!["commented-points"])
        );
    }
    assert_eq!(
        names(
            &read(
                "id,lat,lon\n#of 14 May\n# 2,48.2,11.5\n3,48.3,11.5\n",
                &world()
            )
            .unwrap()
        ),
        ["3"]
    );
}

#[test]
fn a_signature_is_no_row_but_a_point_without_coordinates_is() {
    let with = |footer: &str| read(format!("id;lat;lon\nA;55,75;37,6\n{footer}\n"), &world());
    for footer in [
        "\nСоставил: А. Б.",
        "Checked: J. Smith, 14.05.2024;;",
        "\nSurveyor;J. Smith;2024-05-14",
        "End of the list",
        "%------",
    ] {
        assert_eq!(with(footer).unwrap().len(), 1, "{footer}");
    }
    for row in [
        "B;;",
        "Old mill;;",
        "B;n/a;n/a",
        "\nB;5o;2",
        "B: 55,75 37,6",
        "\nB 55,75 37,6",
        "Rp 2",
    ] {
        assert_eq!(stopped(with(row)), Code::BadRow, "{row}");
    }
}

#[test]
fn a_run_tells_what_its_output_lacks() {
    let loss = |text| {
        run(text, &ReadOptions::new().with_skip_bad(true))
            .unwrap()
            .loss()
    };
    assert_eq!(loss("id,lat,lon\nA,48.7,11.7\n\n"), None);
    assert_eq!(
        loss("id,lat,lon\nA,48.7,11.7\nB,4x,11.7\n"),
        Some("its bad rows")
    );
    for text in [
        "Survey\nid,lat,lon\nA,48.7,11.7\n",
        "id,lat,lon\nA,48.7,11.7\n# bent\n",
    ] {
        assert_eq!(loss(text), Some("its titles and comments"));
    }
}

#[test]
fn a_comma_that_may_group_thousands_is_a_question_unless_the_file_shows_it() {
    let grid = geo_io::SystemHint::grid(geo_io::AxisOrder::EastNorth);
    assert_eq!(
        stopped(read("e\tn\n123,456\t234,567\n", &grid)),
        Code::DecimalMarkAssumed
    );
    let late = format!("e\tn\n{}123,456\t234,567\n", "100\t200\n".repeat(MANY));
    assert!(
        read(late, &grid)
            .unwrap_err()
            .to_string()
            .contains("decimals or for thousands")
    );
    for text in [
        "e\tn\tH\n123,456\t234,567\t345,678\n",
        "e\tn\tpdop\n123,456\t234,567\t1,5\n",
    ] {
        assert_eq!(read(text, &grid).unwrap().coordinates()[0][0], 123.456);
    }
}
