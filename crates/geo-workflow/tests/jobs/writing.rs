//! What an output says of its points, and what it may replace.

use std::fs;
use std::path::Path;

use geo_workflow::options::{ConvertOptions, ReadingOptions, WritingOptions};
use geo_workflow::{Code, ConvertJob, Error, MoveOutcome, Output, Points, System};

use crate::support::{assert_close, convert, options, refusal, testdata};

/// The flags are those of the job, of reading and of writing.
fn run(
    [from, to]: [&str; 2],
    flags: [&str; 3],
    input: impl AsRef<Path>,
    output: &Path,
) -> Result<MoveOutcome, Error> {
    let source = if from.is_empty() {
        System::of_file()
    } else {
        from.into()
    };
    let points = Points::file(input.as_ref()).options(options::<ReadingOptions>(flags[1]));
    let output = Output::file(output)?.options(options::<WritingOptions>(flags[2]));
    ConvertJob::with(source, to, options::<ConvertOptions>(flags[0])).run(points, output)
}

#[test]
fn every_form_of_a_table_reads_back_quietly() {
    let given = "id,lat,lon,Elevation\nA,49.2875,-122.8125,30.48\n";
    let forms = [
        "--output-angles dms",
        "--output-angles packed --dialect excel-ru",
        "--output-angles nmea",
        "--output-angles grads --dialect tsv",
        "--output-height-unit ft",
    ];
    for form in forms {
        let written = convert(&format!("--from wgs84 --to wgs84 {form}"), given)
            .unwrap()
            .csv;
        let back = convert("--from wgs84 --to wgs84 --strict", &written).unwrap();
        assert_close(
            &back.numbers(["lon", "lat", "H"]),
            &[[-122.8125, 49.2875, 30.48]],
            1e-9,
        );
    }
}

#[test]
fn an_ending_that_is_not_written_is_refused() {
    let (folder, input) = (tempfile::tempdir().unwrap(), testdata("files/geodetic.csv"));
    let write = |name: &str, flags| {
        run(
            ["sk42"; 2],
            ["", "", flags],
            &input,
            &folder.path().join(name),
        )
    };
    for name in ["a.mif", "a.jxl", "a.copc.laz", "a.gpkg"] {
        refusal(write(name, ""), Code::BadOptions);
    }
    refusal(write("a.xlsx", "--dialect csv"), Code::BadOptions);
    refusal(write("a.geojsonl", ""), Code::KmlNotWgs84);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    write("a.pnt", "--dialect csv").unwrap();
    write("a.tsv", "").unwrap();
    assert!(
        fs::read_to_string(folder.path().join("a.tsv"))
            .unwrap()
            .starts_with("id\tlat\tlon\th\t")
    );
}

#[test]
fn a_file_is_replaced_only_if_nothing_of_it_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (
        folder.path().join("points.csv"),
        folder.path().join("./points.csv"),
    );
    let in_place = |accept| {
        run(
            ["wgs84"; 2],
            [accept, "--skip-bad", "--decimals 0"],
            &path,
            &link,
        )
    };
    for text in [
        "Survey\nlat,lon\n48.7,11.7\n",
        "lat,lon\n48.7,11.7\n4x,11\n",
        "lat,lon\n48.7,11.7\n\nChecked: A. B.\n",
    ] {
        fs::write(&path, text).unwrap();
        refusal(in_place(""), Code::WouldLoseData);
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
        in_place("--accept would-lose-data").unwrap();
        assert_eq!(
            fs::read_to_string(&path).unwrap(),
            "lat,lon\n48.70000,11.70000\n"
        );
        in_place("").unwrap();
    }
    let book = folder.path().join("book.xlsx");
    fs::copy(testdata("files/catalogue.xlsx"), &book).unwrap();
    refusal(
        run(["sk42/gk7"; 2], [""; 3], &book, &book),
        Code::WouldLoseData,
    );
}

#[test]
fn clouds_and_geojson_say_what_their_heights_are() {
    let folder = tempfile::tempdir().unwrap();
    let listed = folder.path().join("listed.csv");
    // The header and the second point's height, which is −3.5 m, as a second run reads them.
    let there_and_back = |input: &str, name: &str, to: &str, flags: [&str; 3]| {
        let output = folder.path().join(name);
        run(["", to], flags, testdata(input), &output)?;
        run(["", "sk42/gk7"], ["--strict", "", ""], &output, &listed)?;
        let text = fs::read_to_string(&listed).unwrap();
        let heights = Vec::from_iter(text.lines().map(|line| line.split(',').nth(2).unwrap()));
        Ok::<_, Error>((heights[0].to_owned(), heights[2].parse::<f64>().unwrap()))
    };
    for (input, name) in [
        ("files/cloud.las", "a.las"),
        ("files/cloud.laz", "a.laz"),
        ("files/cloud.las", "a.geojson"),
    ] {
        for (reading, heading) in [
            ("--height-kind ellipsoidal", "h"),
            ("--height-kind levelled", "H"),
            ("", "H"),
        ] {
            let (got, height) =
                there_and_back(input, name, "wgs84/utm37n", ["", reading, ""]).unwrap();
            assert!(
                got == heading && (height + 3.5).abs() < 2e-4,
                "{name} {reading}: {got} {height}"
            );
        }
    }
    let in_feet = ["", "", "--output-height-unit ft"];
    assert!(
        (there_and_back("files/cloud.las", "b.las", "sk42/gk7", in_feet)
            .unwrap()
            .1
            + 3.5)
            .abs()
            < 2e-4
    );
    for (input, name) in [
        ("files/cloud.laz", "b.laz"),
        ("files/cloud.las", "b.geojson"),
    ] {
        refusal(
            there_and_back(input, name, "sk42/gk7", in_feet),
            Code::CloudHeightUnit,
        );
    }
}
